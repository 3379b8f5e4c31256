"""What a moving ground adds to a result: the shear at the base, and the work of shaking."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results import nodes
from fiberbeam.results.histories import rows_from_start
from fiberbeam.solver import records
from fiberbeam.solver.history import TIME
from fiberbeam.solver.mass import Mass
from fiberbeam.solver.solution import Solution


def base_shear(mesh: Mesh, solution: Solution, number: int, direction: str) -> Floats:
    """The force of the structure on its supports along a direction, less what that was when the stage began."""
    total = -np.sum([nodes.reaction(mesh, solution.history, node, direction) for node in mesh.structure.supports], 0)
    return np.asarray(total - total[rows_from_start(solution, number)[:1]].sum())


def work(mesh: Mesh, solution: Solution) -> tuple[Floats, Floats]:
    """That of the ground on the masses as they move over it, and that lost to the damping which goes with mass."""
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
