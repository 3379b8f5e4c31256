"""Running a model's stages in turn, and keeping every converged step whatever happens."""

import numpy as np

from fiberbeam.compiling.threads import other_threads
from fiberbeam.mesh import imposed, loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import is_rotation
from fiberbeam.model.model import Model
from fiberbeam.rounding import beside
from fiberbeam.solver.damage.update import lose
from fiberbeam.solver.dynamic_stage import run_dynamic
from fiberbeam.solver.history import filled
from fiberbeam.solver.plan import Applied, elements_of, end_forces, loads_on, plan
from fiberbeam.solver.solution import Solution, Status
from fiberbeam.solver.static_stage import check_planned_steps, run_static
from fiberbeam.solver.stepper import Report, Stepper
from fiberbeam.solver.stepping import TORN_SHARE
from fiberbeam.solver.system import (
    ARC,
    ARRIVED,
    COLLAPSED,
    CONVERGED,
    HELD,
    LOAD,
    MOVEMENT,
    PATTERN,
    PAUSED,
    STALLED,
    UNSETTLED,
)

_CONTROLS = {"load": LOAD, "dynamic": LOAD, "displacement": MOVEMENT, "arc_length": ARC}
_SHARE_OF_RESTRAINT = 0.01


def solve(model: Model, mesh: Mesh, report: Report | None = None, step_scale: float = 1.0) -> tuple[Solution, bool]:
    """The solution, and whether Ctrl-C cut it short. `step_scale` multiplies the size of every step."""
    stages = plan(model, mesh)
    check_planned_steps(mesh, stages)
    stepper = Stepper(model, mesh, stages, report, step_scale)
    try:
        with other_threads(stepper.system.equations):
            for applied in stages:
                if (outcome := _run_stage(stepper, applied)) != ARRIVED:
                    return _solution(stepper, *_explain(stepper, outcome)), False
    except KeyboardInterrupt:
        return _solution(stepper, "stalled", f"The run was interrupted after {stepper.progress.steps} steps."), True
    return _solution(stepper, "completed", ""), False


def _run_stage(stepper: Stepper, applied: Applied) -> int:
    stage, system, vectors = applied.stage, stepper.system, stepper.system.vectors
    stepper.first_rows.append(stepper.progress.steps + 1)
    system.loads[HELD] += stepper.progress.factor * system.loads[PATTERN]
    system.loads[PATTERN] = applied.load
    _impose(stepper, applied)
    if stage.remove:
        _remove(stepper, applied)
    for vector, load in ((vectors.held, system.loads[HELD]), (vectors.pattern, system.loads[PATTERN])):
        vector[:] = loads.unturned(stepper.mesh, load)
    vectors.watch[:] = loads.watched(stepper.mesh, stage)
    # A gauge is chosen to follow what is unstable, as an arc does.
    control, dynamic = ARC if stage.gauge else _CONTROLS[stage.control], stage.control == "dynamic"
    stepper.set(control=control, dynamic=dynamic, factor=0.0, peak_response=0.0, led=0.0, spent=False)
    system.trial.factor, system.damage.critical.torn = 0.0, False
    outcome = run_dynamic(stepper, applied) if dynamic else run_static(stepper, applied)
    applied.factor = float(stepper.progress.factor)
    has_given_way = abs(applied.factor) < TORN_SHARE * stepper.progress.peak_response and control != LOAD
    if stepper.progress.spent or (outcome == STALLED and system.damage.critical.torn and has_given_way):
        system.trial.outcome, outcome = CONVERGED, COLLAPSED  # Its last state in equilibrium was already down.
    return outcome


def _impose(stepper: Stepper, applied: Applied) -> None:
    """Free strains stay on, as loads do. They need no force, so what restrains them sets the scale of the residual."""
    system, mesh, progress = stepper.system, stepper.mesh, stepper.progress
    if system.imposed.size:
        system.imposed[HELD] += progress.factor * system.imposed[PATTERN]
        system.imposed[PATTERN] = imposed.free_strains(mesh, applied.stage)
    progress.releasing = applied.index is None and imposed.is_prestressed(mesh)
    if progress.releasing or applied.stage.imposes:
        force = imposed.locked_in(mesh, None if progress.releasing else applied.stage)
        progress.largest_load = max(progress.largest_load, _SHARE_OF_RESTRAINT * force)


def _remove(stepper: Stepper, applied: Applied) -> None:
    """Swap members for the forces that they exert, so that nothing moves until those are let go."""
    system, mesh, members = stepper.system, stepper.mesh, applied.stage.remove
    gone, last = elements_of(mesh, members), np.array([stepper.progress.steps])
    applied.dropped = dropped = loads_on(mesh, stepper.applied[: stepper.stage_number], gone)
    carried = loads.turned(mesh, dropped[None], stepper.history.u, last)[0]
    applied.stand_in = end_forces(mesh, members, system.equations.chains, carried)
    system.loads[HELD] -= dropped
    system.loads[HELD, loads.CONSTANT] += applied.stand_in
    system.loads[PATTERN, loads.CONSTANT] -= applied.stand_in
    lose(system.damage, gone, stepper.progress.steps + 1)


def _solution(stepper: Stepper, status: Status, message: str) -> Solution:
    progress, damage, rows = stepper.progress, stepper.system.damage, int(stepper.progress.steps) + 1
    stage = np.maximum(np.searchsorted(stepper.first_rows, np.arange(rows), side="right") - 1, 0)
    effort = {name: int(stepper.system.equations.solving[name]) for name in ("evaluations", "factorisations")}
    return Solution(
        stepper.applied, filled(stepper.history, rows), stage, damage.fracture.bars, damage.lost_at.copy(), status,
        message, float(max(progress.largest_load, progress.least_load)), effort,
        damage.shear.cracks[: damage.shear.count[0]].copy(),
    )  # fmt: skip


def _explain(stepper: Stepper, outcome: int) -> tuple[Status, str]:
    applied, progress = stepper.applied[stepper.stage_number], stepper.progress
    failure, torn = stepper.system.trial.outcome, stepper.system.damage.critical.torn
    where = "under its own weight" if applied.index is None else f"in stages[{applied.index}]"
    where = "as its prestress was released" if progress.releasing else where
    if applied.stage.control == "dynamic":
        where += f" after {progress.position:.4g} s"
    elif progress.control == LOAD:
        share = progress.position / (progress.goal or progress.origin)
        where += f" at {beside(100 * share, 100, 1)}% of its load"
    else:
        unit = "rad" if is_rotation(applied.stage.direction) and not applied.stage.gauge else "mm"
        where += f" at {progress.position:.4g} {unit}"
    if outcome == COLLAPSED:
        cause = "nothing within reach can carry the load"
        if not failure and applied.stage.control == "dynamic":
            gone, motion = "moved" if applied.stage.follows_a_record else "fallen", stepper.motion.on_nodes
            cause = f"part of it has {gone} {progress.headroom:.4g} mm"
            if torn and (far := np.abs(motion.committed - motion.start).max()) < progress.headroom:
                cause = f"a member has torn through, and it has {gone} {far:.4g} mm and is still gathering speed"
        elif not failure and torn:
            cause = "a member has torn through"
        elif not failure:
            cause = "a part other than the watched node has fallen" if progress.led else "it carries no load"
        return "collapsed", f"The structure collapsed {where}: {cause}."
    if outcome == PAUSED and progress.steps >= stepper.most_steps:
        return "stalled", f"The solver gave up {where}: its history has reached the limit on its size."
    if outcome == PAUSED:
        return "stalled", f"The solver gave up {where}: the path does not approach the target."
    if failure == UNSETTLED:
        return "stalled", f"The solver gave up {where}: crushing or friction would not settle."
    worst = np.abs(stepper.system.vectors.residual * stepper.system.vectors.per_lever)[: stepper.mesh.free].argmax()
    member = stepper.mesh.layout["member"][(stepper.mesh.elements["dofs"] == worst).any(axis=1)].max()
    name = list(stepper.mesh.members)[member]
    return "stalled", f"The solver gave up {where}: the smallest step left member {name!r} out of balance."
