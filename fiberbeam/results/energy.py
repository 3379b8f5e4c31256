"""The work of the loads, and the work done on the sections."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, entry
from fiberbeam.mesh.imposed import free_strains
from fiberbeam.mesh.loads import CONSTANT, travel
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.histories import rows_from_start
from fiberbeam.solver import records
from fiberbeam.solver.history import KINETIC, TIME
from fiberbeam.solver.mass import Mass
from fiberbeam.solver.solution import Solution


def work(mesh: Mesh, solution: Solution) -> dict[str, Floats]:
    """Both by the trapezoidal rule. Where they part, the structure has jumped and the difference became motion."""
    history, factors = solution.history, solution.factors()
    loads, swapped = np.array([applied.load for applied in solution.applied]), dict[int, Floats]()
    for number, applied in enumerate(solution.applied):
        if applied.stand_in is not None and applied.dropped is not None:
            swapped[number] = applied.dropped.copy()
            swapped[number][CONSTANT] -= applied.stand_in
            loads[number, CONSTANT] -= applied.stand_in
    travelled = travel(mesh, np.array([*loads, *swapped.values()]), history.u, np.arange(len(factors)))
    external = work_done(factors, travelled[:, : len(loads)])
    for number, swap in zip(swapped, travelled.T[len(loads) :], strict=True):  # These change at once, not over a step.
        external[1:] -= np.cumsum(np.where(solution.stage[1:] >= number, np.diff(swap), 0.0))
    kinetic = {"kinetic": history.scalars[:, KINETIC].copy()} if any(a.timing for a in solution.applied) else {}
    shaken, damped = _shaking(mesh, solution)
    return {
        "external": external + shaken + _imposed(mesh, solution),
        "internal": _internal(mesh, solution) + damped,
        **kinetic,
    }


def _imposed(mesh: Mesh, solution: Solution) -> Floats:
    """The work of free strains and settlements, which is done against the forces that restrain them."""
    total, history = np.zeros(solution.stage.size), solution.history
    for number, applied in enumerate(solution.applied):
        if applied.stage.imposes:
            free = free_strains(mesh, applied.stage) * mesh.weight
            there = np.arange(total.size)[:, None] < solution.elements_lost_at[mesh.owner]
            resisted = np.einsum("ijk,jk,ik->i", history.force[:, : len(free)], free, there)
            total -= work_done(resisted, solution.factors()[:, number])
    return total


def _shaking(mesh: Mesh, solution: Solution) -> tuple[Floats, Floats]:
    """The ground's work on the masses as they move over it, and that lost to the damping which goes with mass."""
    given, lost = np.zeros((2, solution.stage.size))
    for number, applied in enumerate(solution.applied):
        stage, rate = applied.stage, (applied.timing or {}).get("damping_rate", 0.0)
        if applied.mass is None or applied.mass_on_arms is None:
            continue
        if not (stage.ground or rate) or not (rows := rows_from_start(solution, number)).size:
            continue
        u, time = solution.history.u[rows[0] : rows[-1] + 1], solution.history.scalars[rows, TIME]
        middle, grounds = (time[1:] + time[:-1]) / 2 - time[0], records.tables(stage)[1 if stage.series else 0 :]
        mass = Mass(mesh, applied.mass, applied.mass_on_arms)
        for moves, ground in zip(records.shaken(mesh, stage), grounds, strict=True):
            given[rows[1:]] -= np.interp(middle, *ground) * np.diff(u @ mass.times(moves))
        if rate:
            lost[rows[1:]] = rate * ((np.diff(u, axis=0) @ mass.linkage.T) ** 2 @ mass.lumped) / np.diff(time)
    return np.cumsum(given), np.cumsum(lost)


def _internal(mesh: Mesh, solution: Solution) -> Floats:
    history, steps = solution.history, np.zeros(solution.stage.size)
    _work_of_steps(history.force, history.strain, mesh.weight, solution.elements_lost_at[mesh.owner], steps)
    return np.cumsum(steps)


@entry
def _work_of_steps(force: Floats, strain: Floats, weight: Floats, lost_at: Indices, steps: Floats) -> None:
    for row in range(1, len(force)):
        work = 0.0
        for section in range(weight.size):
            if row <= lost_at[section]:
                there, own = 1.0 if row < lost_at[section] else 0.0, 0.0
                for part in range(force.shape[1]):
                    resisted = force[row - 1, part, section] + there * force[row, part, section]
                    own += resisted * (strain[row, part, section] - strain[row - 1, part, section])
                work += own * weight[section]
        steps[row] = work / 2


def work_done(force: Floats, displacement: Floats) -> Floats:
    steps = (force[1:] + force[:-1]) * np.diff(displacement, axis=0) / 2
    return np.append(0.0, np.cumsum(steps.sum(axis=tuple(range(1, steps.ndim)))))
