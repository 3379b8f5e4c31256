"""Whether a frame survives. A run that cannot tell says so, and why."""

from dataclasses import dataclass, replace

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.curve import Curve
from fiberbeam.results.histories import first_reaching, greatest_until, last_stage, travel
from fiberbeam.solver.history import KINETIC
from fiberbeam.solver.solution import Solution

# Of the span. A curve that falls short of this deflection may yet rise again in catenary action.
_CATENARY_SEEN = 0.2
_AT_REST = 1e-5  # Of the greatest kinetic energy.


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


def _stalled(solution: Solution, before: str) -> str:
    """A stall says nothing of the structure, so the reason names it."""
    return f"the run stalled before {before}. {solution.message.removesuffix('.')}"


def judge_pushdown(mesh: Mesh, solution: Solution, curve: Curve, status: str, fall: Floats) -> Verdict:
    """`fall` is the history of the greatest deflection over a lost column."""
    loss, sudden, last = mesh.structure.loss, curve["dynamic_load"], len(fall) - 1.0
    assert loss is not None and loss.span
    if not last_stage(solution).size:
        if status == "collapsed":
            return Verdict(False, "it collapses before the bays over the lost column carry any load", last, None, 0.0)
        return Verdict(None, _stalled(solution, "the push began"), last)
    landing = first_reaching(fall, loss.headroom * (1 - 1e-9))
    end = last if landing is None else landing
    capacity = max(float(greatest_until(sudden, end)), 0.0)
    rising = curve["load"][-1] > sudden[-1]
    far = fall[-1] >= _CATENARY_SEEN * loss.span * (1 - 1e-9)
    whole = status == "collapsed" or landing is not None or (status == "completed" and far and not rising)
    peak = first_reaching(sudden, loss.demand) if 0 < loss.demand <= capacity else None
    survives: bool | None = None
    floors = "floors" if mesh.structure.strips else "beams"
    if loss.demand <= 0:
        reason = "the bays over the lost column carry no load to compare the capacity with"
    elif peak is not None:
        survives, reason = True, f"the {floors} absorb the work of the falling load"
    elif whole:
        survives, reason = False, f"the {floors} cannot absorb the work of the falling load"
    elif status == "stalled":
        reason = _stalled(solution, "the capacity had reached the load")
    else:
        trend = "was still rising" if rising else "may yet rise in catenary action"
        reason = f"the push ended below the load, but the capacity {trend}; raise removal.target"
    return Verdict(survives, reason, end, peak, capacity, not whole)


def judge_fall(mesh: Mesh, solution: Solution, curve: Curve, status: str, fall: Floats, turned: bool) -> Verdict:
    """`turned` tells whether the watched node has been seen to turn back."""
    rows, last = last_stage(solution), len(fall) - 1.0
    timing = solution.applied[-1].timing
    if status == "collapsed":
        return Verdict(False, "it falls" if timing else "it collapses under gravity with every column in place", last)
    if status == "stalled" or not timing:
        return Verdict(None, _stalled(solution, "the motion had been followed to its end"), last)
    if curve["time"][-1] <= timing["removal_time"]:
        return Verdict(None, "the time ran out before the column was gone; raise removal.duration", last)
    # The watched node can turn back while a beam's middle, or another column line, goes on falling.
    gravity = next(applied.load for applied in solution.applied if applied.index is not None)
    sinking = np.array([fall[rows], travel(mesh, solution, gravity, rows)])
    kinetic = solution.history.scalars[rows, KINETIC]
    if not (turned and (sinking[:, -1] < sinking.max(axis=1)).all()) and kinetic[-1] > _AT_REST * kinetic.max():
        return Verdict(None, "it was still moving down when the time ran out; raise removal.duration", last)
    return Verdict(True, "the fall is arrested", last, float(rows[fall[rows].argmax()]))


def until_it_punches(verdict: Verdict, curve: Curve, step: float, column: str) -> Verdict:
    """The run carries on, but a real slab would not, so nothing after that step counts."""
    capacity = verdict.capacity and max(float(greatest_until(curve["dynamic_load"], step)), 0.0)
    if verdict.capacity is not None and verdict.peak is not None and verdict.peak <= step:
        return replace(verdict, end=step, capacity=capacity, lower_bound=False)
    return Verdict(False, f"the slab punches round column {column}", step, None, capacity)
