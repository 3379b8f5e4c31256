"""Running a model's stages in turn, and keeping every converged step whatever happens."""

import numpy as np

from fiberbeam.compiling.threads import other_threads
from fiberbeam.elements.element import NEVER
from fiberbeam.mesh import imposed, loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.convergence import TOLERANCE
from fiberbeam.solver.damage.update import lose
from fiberbeam.solver.dynamic_stage import run_dynamic
from fiberbeam.solver.history import filled
from fiberbeam.solver.plan import Applied, elements_of, end_forces, loads_on, on_members
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.static_stage import check_planned_steps, run_static
from fiberbeam.solver.stepper import Options, Stepper
from fiberbeam.solver.stopping import Criteria, Stop, Stopped
from fiberbeam.solver.system import ARC, DISPLACEMENT, HELD, LOAD, PATTERN

_CONTROLS = {"load": LOAD, "dynamic": LOAD, "displacement": DISPLACEMENT, "arc_length": ARC}
_SHARE_OF_RESTRAINT = 0.01


def solve(mesh: Mesh, stages: list[Applied], criteria: Criteria, options: Options) -> tuple[Solution, Stopped]:
    """Run the `stages` that `plan` has made, until they are done or there is a reason to stop."""
    check_planned_steps(mesh, stages)
    stepper, stop = Stepper(mesh, stages, criteria, options), Stop.ARRIVED
    try:
        with other_threads(stepper.system.equations):
            for applied in stages:
                if (stop := _run_stage(stepper, applied)) != Stop.ARRIVED:
                    break
    except KeyboardInterrupt:
        stop = Stop.INTERRUPTED
    return _solution(stepper), _stopped(stepper, stop)


def _run_stage(stepper: Stepper, applied: Applied) -> Stop:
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
    stepper.set(control=control, dynamic=dynamic, factor=0.0, peak_response=0.0, work_control=0.0, unloaded=False)
    system.trial.factor, system.damage.critical.torn = 0.0, False
    stop = run_dynamic(stepper, applied) if dynamic else run_static(stepper, applied)
    applied.factor = float(stepper.progress.factor)
    return stop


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
    lose(system.damage, gone, stepper.progress.steps + 1)
    # Nothing would resist the last step's residual on a node that is left bare.
    bare = ~on_members(mesh, np.flatnonzero(system.damage.lost_at != NEVER))
    residual = 2 * TOLERANCE * max(stepper.progress.largest_load, stepper.progress.least_load)
    applied.stand_in[bare & (np.abs(applied.stand_in * system.vectors.scaling) < residual)] = 0.0
    system.loads[HELD] -= dropped
    system.loads[HELD, loads.CONSTANT] += applied.stand_in
    system.loads[PATTERN, loads.CONSTANT] -= applied.stand_in


def _solution(stepper: Stepper) -> Solution:
    progress, damage, rows = stepper.progress, stepper.system.damage, int(stepper.progress.steps) + 1
    return Solution(
        applied=stepper.applied,
        history=filled(stepper.history, rows),
        stage=np.maximum(np.searchsorted(stepper.first_rows, np.arange(rows), side="right") - 1, 0),
        bars=damage.fracture.bars,
        elements_lost_at=damage.lost_at.copy(),
        largest_load=float(max(progress.largest_load, progress.least_load)),
        effort={name: int(stepper.system.equations.solving[name]) for name in ("evaluations", "factorisations")},
        shear_cracks=damage.cracks.all[: damage.cracks.count[0]].copy(),
        punched_at=damage.punching.connections["punched_at"].copy(),
    )


def _stopped(stepper: Stepper, stop: Stop) -> Stopped:
    mesh, progress, vectors, masses = stepper.mesh, stepper.progress, stepper.system.vectors, stepper.motion.on_nodes
    worst = np.abs(vectors.residual * vectors.scaling)[: mesh.free].argmax() if mesh.free else 0
    member = mesh.layout["member"][(mesh.elements["dofs"] == worst).any(axis=1)].max(initial=0)
    is_weak = abs(progress.factor) < stepper.criteria.torn_share * progress.peak_response
    return Stopped(
        reason=stop,
        stage=stepper.stage_number,
        position=progress.position,
        goal=progress.goal or progress.origin,
        releasing=progress.releasing,
        torn=stepper.system.damage.critical.torn,
        unloaded=progress.unloaded,
        weakened=is_weak and progress.control != LOAD,
        work_control=progress.work_control != 0,
        distance=stepper.criteria.headroom if stop == Stop.FELL else np.abs(masses.committed - masses.start).max(),
        member=list(mesh.parts)[member],
    )
