"""The capacity for sudden loss, from a pushdown by the balance of energy (Izzuddin et al. 2008)."""

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.histories import last_stage, travel
from fiberbeam.solver.damage.punching import released_energy
from fiberbeam.solver.solution import Solution


def is_pushdown(mesh: Mesh, solution: Solution) -> bool:
    return mesh.structure.loss is not None and solution.applied[-1].stage.control != "dynamic"


def dynamic_load(mesh: Mesh, solution: Solution, load: Floats) -> Floats:
    """For each row, the load that comes to rest there if it is applied at once: the static load's mean over its travel.

    The loads on the other bays stay constant during the push, so their work is already in the static curve.
    """
    sudden, rows = np.zeros(len(load)), last_stage(solution)
    if rows.size:
        moved, static = travel(mesh, solution, solution.applied[-1].load, rows), np.append(0.0, load[rows[1:]])
        history = solution.history
        released = released_energy(mesh, solution.punched_at, history.strain, history.force)[rows]
        sudden[rows[1:]] = _mean_load(static, moved, released * solution.applied[-1].resultant)
    return sudden


def is_past_the_capacity(factor: Floats, moved: Floats, released: Floats) -> bool:
    """Whether a push has shown that the structure survives, and its load has stayed well below the capacity."""
    capacity = _mean_load(factor, moved, released).max()
    since = max(int(np.argmax(moved >= (1 - calibration.STAYS_DOWN) * moved[-1])) - 1, 0)
    return bool(capacity > calibration.CLEAR_MARGIN and factor[since:].max() < calibration.PAST_THE_CAPACITY * capacity)


def _mean_load(load: Floats, moved: Floats, released: Floats) -> Floats:
    """The work absorbed up to each later point, over the displacement there. Punching has `released` some of it."""
    absorbed = np.cumsum((load[1:] + load[:-1]) / 2 * np.diff(moved) - released[1:])
    return np.asarray(absorbed / np.where(moved[1:] > 0, moved[1:], np.inf))
