"""The fiber beam, with two sections.

Curvature is linear between the ends. One inner unknown trades axial strain between the two sections until their axial
forces agree, so the element cannot lock, and it equals a force-based element without inverting a section's tangent.
Where the sections strain in shear, another is the slip across the element, and only the rest of the sway bends it.
"""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, SLIP, STRETCH, SWAY, TRADE
from fiberbeam.sections.strains import AXIAL, BENDING, IN_PLANE_WITH_SHEAR

SHEAR = IN_PLANE_WITH_SHEAR.names.index("shear")


def strains(beams: Records, lever: Floats, shears: np.ndarray) -> Floats:
    """The shear times `lever` is the difference of the end moments. It is the length, but for a sliver."""
    matrix, inverse = 0 * beams["strains"], 1 / beams["weights"].sum(axis=1)[:, None]
    axial, curvature = matrix[:, :, AXIAL], matrix[:, :, BENDING]
    axial[..., STRETCH], axial[..., TRADE] = inverse, [2, -2] * beams["weights"][:, ::-1] * inverse**2
    curvature[..., BEND], curvature[..., SWAY] = inverse, (6 - 12 * beams["places"]) * inverse / lever[:, None]
    if shears.any():  # A positive shear force, the slope of the moment, moves the second end down.
        curvature[shears, :, SLIP], matrix[shears, :, SHEAR, SLIP] = -curvature[shears, :, SWAY], -inverse[shears]
    return matrix


def levers(beams: Records) -> Floats:
    """What `strains` was given."""
    first = beams["strains"][:, 0, BENDING]
    return (6 - 12 * beams["places"][:, 0]) * first[:, BEND] / first[:, SWAY]
