"""Reading a history at, and between, its converged steps."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh import loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.solution import Solution


def rows_from_start(solution: Solution, number: int) -> Indices:
    """The rows of one of the applied stages, led by the row that it starts from. None, if it took no step."""
    rows = np.flatnonzero(solution.stage[1:] == number) + 1
    return np.append(rows[:1] - 1, rows)


def last_stage(solution: Solution) -> Indices:
    return rows_from_start(solution, len(solution.applied) - 1)


def travel(mesh: Mesh, solution: Solution, load: Floats, rows: Indices) -> Floats:
    """The work that a constant load would do from the first of some rows to each."""
    work = loads.travel(mesh, load[None], solution.history.u, rows)[:, 0]
    return work - work[:1]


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
