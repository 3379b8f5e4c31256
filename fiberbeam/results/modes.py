"""Periods and shapes of vibration."""

from typing import Any

import numpy as np

from fiberbeam.elements.element import NEVER
from fiberbeam.errors import ModelError
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.plan import lumped_mass
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.vibration import first_flexibility, lowest_modes


def find_modes(mesh: Mesh, solution: Solution, count: int) -> dict[str, Any]:
    if count < 1:
        raise ValueError(f"count = {count} asks for no modes; give 1 or more")
    lost = np.flatnonzero(solution.elements_lost_at != NEVER)
    mass = lumped_mass(mesh, solution.applied, lost)[: mesh.free]
    if not mass.any():
        raise ModelError("mass comes from the downward loads of load and dynamic stages, and there are none; add one")
    periods, free = lowest_modes(first_flexibility(mesh, lost, solution.history.force[-1, 0]), mass, count)
    moving = free[:, mass > 0]
    shapes = np.zeros((len(free), mesh.unknowns))
    shapes[:, : mesh.free] = free / np.take_along_axis(moving, np.abs(moving).argmax(axis=1)[:, None], axis=1)
    return {"period": periods, "shape": {node: shapes[:, dofs] for node, dofs in mesh.nodes.items()}}
