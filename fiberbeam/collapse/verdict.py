"""The one verdict: whether a run completed, collapsed or stalled, and whether the structure survives its loss.

The solver only says why it stopped. Nothing after this module changes what it decides.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import is_rotation
from fiberbeam.results import connections, nodes
from fiberbeam.results.curve import Curve
from fiberbeam.results.histories import first_reaching, greatest_until, last_stage, travel
from fiberbeam.results.summaries import Ending, Outcome, Removal
from fiberbeam.rounding import beside
from fiberbeam.solver.history import KINETIC
from fiberbeam.solver.plan import Applied
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.stopping import Stop, Stopped

METHODS = {"pushdown": "the energy method", "dynamic": "the dynamic analysis"}
PUSHED_ON = "The structure carries the actual load. To find the margin, the push went on until it could carry no more."
_AT_REST = 1e-5  # Numerical: of the greatest kinetic energy.
_STALLS = {
    Stop.DIVERGED: "the smallest step left member {member!r} out of balance",
    Stop.UNSETTLED: "crushing or friction would not settle",
    Stop.WANDERS: "the path does not approach the target",
    Stop.HISTORY_FULL: "its history has reached the limit on its size",
}


def judge_run(mesh: Mesh, solution: Solution, curve: Curve, stopped: Stopped) -> Ending:
    """A stall says nothing about the structure, unless its last state in equilibrium was already down."""
    if stopped.reason == Stop.INTERRUPTED:
        return {"status": "stalled", "message": f"The run was interrupted after {solution.stage.size - 1} steps."}
    applied = solution.applied[stopped.stage]
    is_free = any(kind == "tearing" for kind, *_ in connections.failures(mesh, solution))
    if cause := _cause_of_collapse(
        stopped, applied, "a slab has torn free" if is_free else "a member has torn through"
    ):
        return {"status": "collapsed", "message": f"The structure collapsed {_where(stopped, applied)}: {cause}."}
    if stopped.reason in _STALLS:
        cause = _STALLS[stopped.reason].format(member=stopped.member)
        return {"status": "stalled", "message": f"The solver gave up {_where(stopped, applied)}: {cause}."}
    stage = solution.applied[solution.stage[-1]].stage
    goes_one_way = stage.control != "dynamic" and np.size(stage.target or 0.0) == 1
    if goes_one_way and (member := _parted_member(mesh, solution, curve)):  # Nothing was left to resist.
        cause = f"no bar crosses an open crack in member {member!r}"
        return {"status": "collapsed", "message": f"The structure collapsed: {cause}."}
    return {"status": "completed", "message": ""}


def _cause_of_collapse(stopped: Stopped, applied: Applied, torn: str) -> str | None:
    gone = f"has {'moved' if applied.stage.follows_a_record else 'fallen'} {stopped.distance:.4g} mm"
    if stopped.reason == Stop.GATHERS_SPEED:
        return f"{torn}, and it {gone} and is still gathering speed"
    if stopped.reason == Stop.FELL and applied.stage.control == "dynamic":
        return f"part of it {gone}"
    had_given_way = stopped.reason in (Stop.DIVERGED, Stop.UNSETTLED) and stopped.torn and stopped.weakened
    if stopped.reason in (Stop.LOST_LOAD, Stop.FELL) or stopped.unloaded or had_given_way:
        if stopped.torn:
            return torn
        return "a part other than the watched node has fallen" if stopped.work_control else "it carries no load"
    return "nothing within reach can carry the load" if stopped.reason == Stop.RAN_AWAY else None


def _parted_member(mesh: Mesh, solution: Solution, curve: Curve) -> str | None:
    """The member with the widest crack that no bar crosses, if the load has gone."""
    load = curve["load"][curve["stage"] == curve["stage"][-1]]
    top = int(np.abs(load).argmax())
    share = load[top:] / (load[top] or 1.0)
    if not (share.min() < calibration.PARTED_SHARE and share[-1] < calibration.RECOVERED_SHARE):
        return None
    holding = np.array([sum(g.y.size for g in kind.groups if g.law.carries_tension) for kind in mesh.kinds])[mesh.kind]
    holding -= np.bincount(solution.bars["section"][solution.bars["lost_at"] != NEVER], minlength=holding.size)
    depth = np.array([kind.depth for kind in mesh.kinds])[mesh.kind]
    strain = solution.history.strain[-1]
    if mesh.formulation.in_space:
        strain = strain.copy()
        strain[AXIAL] += np.abs(strain[SIDE_BENDING]) * np.array([kind.width for kind in mesh.kinds])[mesh.kind] / 2
    width = (strain[AXIAL] + np.abs(strain[BENDING]) * depth / 2) * mesh.weight * (holding == 0)
    if width.max() <= 0:
        return None
    return list(mesh.parts)[mesh.layout["member"][mesh.owner[width.argmax()]]]


def _where(stopped: Stopped, applied: Applied) -> str:
    stage = applied.stage
    where = "under its own weight" if applied.index is None else f"in stages[{applied.index}]"
    if stopped.releasing:
        where = "as its prestress was released"
    if stage.control == "dynamic":
        return f"{where} after {stopped.position:.4g} s"
    if not stage.moves_a_node:
        return f"{where} at {beside(100 * stopped.position / stopped.goal, 100, 1)}% of its load"
    return f"{where} at {stopped.position:.4g} {'rad' if is_rotation(stage.direction) and not stage.gauge else 'mm'}"


@dataclass(frozen=True)
class Run:
    """A run in which a column is lost."""

    mesh: Mesh
    solution: Solution
    curve: Curve
    ending: Ending
    turned: bool
    """Whether the watched node of a dynamic run has been seen to turn back."""

    @cached_property
    def fall(self) -> Floats:
        """The history of the greatest deflection over a lost column."""
        assert self.mesh.structure.loss
        heads = self.mesh.structure.loss.heads
        falls = [nodes.displacement(self.mesh, self.solution.history, node, "-y") for node in heads]
        return np.array(falls).max(axis=0)


@dataclass(frozen=True)
class Verdict:
    """Steps are rows of the history, and may lie between two."""

    survives: bool | None
    reason: str
    end: float
    """The last step that counts."""
    peak: float | None = None
    """The step at which the frame comes to rest."""
    capacity: float | None = None
    lower_bound: bool = False
    """A longer push might find more capacity."""


def judge_loss(run: Run) -> Verdict:
    """A run that cannot tell says so, and why."""
    return _judge_pushdown(run) if "dynamic_load" in run.curve else _judge_fall(run)


def _stalled(run: Run, before: str) -> str:
    return f"the run stalled before {before}. {run.ending['message'].removesuffix('.')}"


def _judge_pushdown(run: Run) -> Verdict:
    loss, status, fall, last = run.mesh.structure.loss, run.ending["status"], run.fall, len(run.fall) - 1.0
    assert loss is not None and loss.span
    if not last_stage(run.solution).size:
        if status == "collapsed":
            return Verdict(False, "it collapses before the bays over the loss carry any load", last, None, 0.0)
        return Verdict(None, _stalled(run, "the push began"), last)
    landing, sudden = first_reaching(fall, loss.headroom * (1 - 1e-9)), run.curve["dynamic_load"]
    end = last if landing is None else landing
    capacity = max(float(greatest_until(sudden, end)), 0.0)
    rising = run.curve["load"][-1] > sudden[-1]
    far = fall[-1] >= calibration.CATENARY_SEEN * loss.span * (1 - 1e-9)
    whole = status == "collapsed" or landing is not None or (status == "completed" and far and not rising)
    peak = first_reaching(sudden, loss.demand) if 0 < loss.demand <= capacity else None
    survives: bool | None = None
    floors = "floors" if run.mesh.floors else "beams"
    if loss.demand <= 0:
        reason = "the bays over the loss carry no load to compare the capacity with"
    elif peak is not None:
        survives, reason = True, f"the {floors} absorb the work of the falling load"
    elif whole:
        survives, reason = False, f"the {floors} cannot absorb the work of the falling load"
    elif status == "stalled":
        reason = _stalled(run, "the capacity had reached the load")
    else:
        trend = "was still rising" if rising else "may yet rise in catenary action"
        reason = f"the push ended below the load, but the capacity {trend}; raise removal.target"
    return Verdict(survives, reason, end, peak, capacity, not whole)


def _judge_fall(run: Run) -> Verdict:
    solution, status, fall, last = run.solution, run.ending["status"], run.fall, len(run.fall) - 1.0
    rows, timing = last_stage(solution), solution.applied[-1].timing
    if status == "collapsed":
        return Verdict(False, "it falls" if timing else "it collapses under gravity with every member in place", last)
    if status == "stalled" or not timing:
        return Verdict(None, _stalled(run, "the motion had been followed to its end"), last)
    if run.curve["time"][-1] <= timing["removal_time"]:
        return Verdict(None, "the time ran out before the member was gone; raise removal.duration", last)
    # The watched node can turn back while a beam's middle, or another column line, goes on falling.
    gravity = next(applied.load for applied in solution.applied if applied.index is not None)
    sinking = np.array([fall[rows], travel(run.mesh, solution, gravity, rows)])
    kinetic = solution.history.scalars[rows, KINETIC]
    if not (run.turned and (sinking[:, -1] < sinking.max(axis=1)).all()) and kinetic[-1] > _AT_REST * kinetic.max():
        return Verdict(None, "it was still moving down when the time ran out; raise removal.duration", last)
    first = np.flatnonzero(run.curve["time"])[0] - 1  # Of columns that go in turn, any may fall furthest.
    return Verdict(True, "the fall is arrested", last, float(first + fall[first:].argmax()))


def agreed(answers: Mapping[str, Outcome]) -> tuple[bool | None, str]:
    """Whether it survives by both `METHODS` together, and why."""
    decided = {method: answer["survives"] for method, answer in answers.items() if answer["survives"] is not None}
    if len(set(decided.values())) > 1:
        holds, falls = (METHODS[method] for method in sorted(decided, key=decided.__getitem__, reverse=True))
        return None, f"it stands by {holds} and falls by {falls}, so do not count on it"
    if len(decided) == len(answers):
        return decided["dynamic"], "the energy method and the dynamic analysis agree"
    doubts = "; ".join(f"{METHODS[m]} cannot tell: {a['reason']}" for m, a in answers.items() if m not in decided)
    if not decided:
        return None, doubts
    ((method, survives),) = decided.items()
    return survives, f"by {METHODS[method]} alone; {doubts}"


def is_pushed_on(removal: Removal | None) -> bool:
    """Whether the end of a run lies beyond the actual load, which the frame carries."""
    return bool(removal and removal["method"] == "pushdown" and removal["survives"])


def is_pushed_to_failure(status: str, removal: Removal | None) -> bool:
    return status == "collapsed" and is_pushed_on(removal)
