"""Periods and shapes of vibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.mass import lumped_mass, translation
from fiberbeam.solver.plan import Applied
from fiberbeam.solver.vibration import first_flexibility, lowest_modes

MOST_MODES = 500


def find_modes(
    mesh: Mesh, applied: Sequence[Applied], lost: Indices, axial: Floats | None, count: int
) -> dict[str, Any]:
    """Without the `lost` elements. The sections' `axial` forces tell which springs bear."""
    if not 1 <= count <= MOST_MODES:
        raise ModelError(f"count = {count} asks for {'no' if count < 1 else 'too many'} modes; give 1 to {MOST_MODES}")
    if not (mass := lumped_mass(mesh, applied, lost)).moving.size:
        raise ModelError(
            "mass comes from the downward loads of load and dynamic stages, and there are none; "
            "add one, or give masses, or set self_weight = true"
        )
    periods, free = lowest_modes(first_flexibility(mesh, lost, axial), mass, count)
    linkage, lumped = mass.linkage[mass.moving], mass.lumped[mass.moving]
    shapes = np.pad(free, ((0, 0), (0, mesh.dof_count - mesh.free)))
    moved = shapes @ linkage.T
    greatest = np.take_along_axis(moved, np.abs(moved).argmax(axis=1)[:, None], axis=1)
    ways = mesh.formulation.translations
    along = {way: lumped * (linkage @ translation(mesh, axis)) for axis, way in enumerate(ways)}
    total, modal = {way: float(own.sum()) for way, own in along.items()}, moved**2 @ lumped
    return {
        "period": periods,
        "shape": {node: shapes[:, dofs] / greatest for node, dofs in mesh.nodes.items()},
        "mass": total,
        "mass_share": {way: (moved @ own) ** 2 / modal / (total[way] or 1.0) for way, own in along.items()},
    }
