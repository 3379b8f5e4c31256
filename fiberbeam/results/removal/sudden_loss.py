"""The capacity for sudden loss, from a pushdown by the balance of energy (Izzuddin et al. 2008)."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh import loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.solution import Solution


def is_pushdown(mesh: Mesh, solution: Solution) -> bool:
    return mesh.structure.loss is not None and solution.applied[-1].stage.control != "dynamic"


def last_stage(solution: Solution) -> Indices:
    """The rows of the push or of the fall, led by the row that it starts from. None, if it took no step."""
    rows = np.flatnonzero(solution.stage[1:] == len(solution.applied) - 1) + 1
    return np.append(rows[:1] - 1, rows)


def travel(mesh: Mesh, solution: Solution, load: Floats, rows: Indices) -> Floats:
    """The work that a constant load would do from the first of some rows to each."""
    work = loads.travel(mesh, load[None], solution.history.u, rows)[:, 0]
    return work - work[:1]


def dynamic_load(mesh: Mesh, solution: Solution, load: Floats) -> Floats:
    """For each row, the load that comes to rest there if it is applied at once: the static load's mean over its travel.

    The loads on the other bays stay constant during the push, so their work is already in the static curve.
    """
    sudden, rows = np.zeros(len(load)), last_stage(solution)
    if rows.size:
        moved, static = travel(mesh, solution, solution.applied[-1].load, rows), np.append(0.0, load[rows[1:]])
        absorbed = np.cumsum((static[1:] + static[:-1]) / 2 * np.diff(moved))
        sudden[rows[1:]] = absorbed / np.where(moved[1:] > 0, moved[1:], np.inf)
    return sudden


def first_reaching(values: Floats, level: float) -> float | None:
    """The fractional row at which a history first reaches a level."""
    row = int((values >= level).argmax())
    if values[row] < level:
        return None
    return row - float((values[row] - level) / (values[row] - values[row - 1])) if row else 0.0


def at_step(values: Floats, step: float) -> Floats:
    """A history at a fractional row."""
    before = int(step)
    return values[before] + (step - before) * (values[min(before + 1, len(values) - 1)] - values[before])


def greatest_until(values: Floats, step: float) -> Floats:
    return np.maximum(values[: int(step) + 1].max(axis=0), at_step(values, step))
