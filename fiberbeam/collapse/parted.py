"""Whether a structure reached its target only because nothing was left to resist."""

import numpy as np

from fiberbeam import calibration
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.curve import Curve
from fiberbeam.solver.solution import Solution


def parted_member(mesh: Mesh, solution: Solution, curve: Curve) -> str | None:
    """The member with the widest crack that no bar crosses, if the load has gone."""
    load = curve["load"][curve["stage"] == curve["stage"][-1]]
    top = int(np.abs(load).argmax())
    share = load[top:] / (load[top] or 1.0)
    if not (share.min() < calibration.PARTED_SHARE and share[-1] < calibration.RECOVERED_SHARE):
        return None
    holding = np.array([sum(g.y.size for g in kind.groups if g.law.carries_tension) for kind in mesh.kinds])[mesh.kind]
    holding -= np.bincount(solution.bars["section"][solution.bars["lost_at"] != NEVER], minlength=holding.size)
    depth = np.array([kind.depth for kind in mesh.kinds])[mesh.kind]
    strain = solution.history.strain[-1]
    if mesh.formulation.in_space:
        strain = strain.copy()
        strain[AXIAL] += np.abs(strain[SIDE_BENDING]) * np.array([kind.width for kind in mesh.kinds])[mesh.kind] / 2
    width = (strain[AXIAL] + np.abs(strain[BENDING]) * depth / 2) * mesh.weight * (holding == 0)
    if width.max() <= 0:
        return None
    return list(mesh.parts)[mesh.layout["member"][mesh.owner[width.argmax()]]]
