"""The work of the loads, and the work done on the sections."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.imposed import free_strains
from fiberbeam.mesh.loads import CONSTANT, travel
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results import shaking
from fiberbeam.solver.history import KINETIC
from fiberbeam.solver.solution import Solution

_NUMBERS_AT_ONCE = 30_000


def work(mesh: Mesh, solution: Solution) -> dict[str, Floats]:
    """Both by the trapezoidal rule. Where they part, the structure has jumped and the difference became motion."""
    history, factors = solution.history, solution.factors()
    loads = np.array([applied.load for applied in solution.applied])
    for number, applied in enumerate(solution.applied):
        if applied.stand_in is not None and applied.dropped is not None:
            loads[number, CONSTANT] -= applied.stand_in
    rows = np.arange(len(factors))
    external = work_done(factors, travel(mesh, loads, history.u, rows))
    for number, applied in enumerate(solution.applied):
        if applied.stand_in is not None and applied.dropped is not None:  # These change at once, not over a step.
            swap = history.u @ applied.stand_in - travel(mesh, applied.dropped[None], history.u, rows)[:, 0]
            external[1:] += np.cumsum(np.diff(swap) * (solution.stage[1:] >= number))
    kinetic = {"kinetic": history.scalars[:, KINETIC].copy()} if any(a.timing for a in solution.applied) else {}
    shaken, damped = shaking.work(mesh, solution)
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


def _internal(mesh: Mesh, solution: Solution) -> Floats:
    """A few steps at a time, so that nothing as large as the history is made."""
    force, strain, lost_at = solution.history.force, solution.history.strain, solution.elements_lost_at[mesh.owner]
    steps, lost = [np.zeros(1)], np.flatnonzero(lost_at < len(force))
    for first in range(0, len(force) - 1, count := max(_NUMBERS_AT_ONCE // force[0].size, 4)):
        rows = slice(first, first + count + 1)
        resisted = force[rows] * mesh.weight
        resisted[:, :, lost] *= first + np.arange(len(resisted))[:, None, None] < lost_at[lost]
        steps.append(np.einsum("ijk,ijk->i", resisted[1:] + resisted[:-1], np.diff(strain[rows], axis=0)) / 2)
    return np.cumsum(np.concatenate(steps))


def work_done(force: Floats, movement: Floats) -> Floats:
    steps = (force[1:] + force[:-1]) * np.diff(movement, axis=0) / 2
    return np.append(0.0, np.cumsum(steps.sum(axis=tuple(range(1, steps.ndim)))))
