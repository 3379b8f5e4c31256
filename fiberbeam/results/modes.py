"""Periods and shapes of vibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.plan import Applied, lumped_mass
from fiberbeam.solver.vibration import first_flexibility, lowest_modes

MOST_MODES = 500


def find_modes(
    mesh: Mesh, applied: Sequence[Applied], lost: Indices, axial: Floats | None, count: int
) -> dict[str, Any]:
    """Without the `lost` elements. The sections' `axial` forces tell which springs bear."""
    if not 1 <= count <= MOST_MODES:
        raise ModelError(f"count = {count} asks for {'no' if count < 1 else 'too many'} modes; give 1 to {MOST_MODES}")
    if not (mass := lumped_mass(mesh, applied, lost)).any():
        raise ModelError(
            "mass comes from the downward loads of load and dynamic stages, and there are none; "
            "add one, or give masses, or set self_weight = true"
        )
    periods, free = lowest_modes(first_flexibility(mesh, lost, axial), mass[: mesh.free], count)
    moving = free[:, mass[: mesh.free] > 0]
    shapes = np.zeros((len(free), mesh.unknowns))
    shapes[:, : mesh.free] = free / np.take_along_axis(moving, np.abs(moving).argmax(axis=1)[:, None], axis=1)
    along = {way: np.unique(mesh.node_dofs[:, :, axis]) for axis, way in enumerate(mesh.formulation.translations)}
    total, modal = {way: float(mass[dofs].sum()) for way, dofs in along.items()}, shapes**2 @ mass
    return {
        "period": periods,
        "shape": {node: shapes[:, dofs] for node, dofs in mesh.nodes.items()},
        "mass": total,
        "mass_share": {way: (shapes[:, at] @ mass[at]) ** 2 / modal / (total[way] or 1.0) for way, at in along.items()},
    }
