"""The fiber beam, with two sections.

Curvature is linear between the ends. The inner unknown trades axial strain between the two sections until their axial
forces agree, so the element cannot lock, and it equals a force-based element without inverting a section's tangent.
"""

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.element import BEND, INNER, STRETCH, SWAY


def strains(beams: Records, lever: Floats) -> Floats:
    """The shear times `lever` is the difference of the end moments. It is the length, but for a sliver."""
    matrix, inverse = 0 * beams["strains"], 1 / beams["weights"].sum(axis=1)[:, None]
    axial, curvature = matrix[:, :, 0], matrix[:, :, 1]
    axial[..., STRETCH], axial[..., INNER] = inverse, [2, -2] * beams["weights"][:, ::-1] * inverse**2
    curvature[..., BEND], curvature[..., SWAY] = inverse, (6 - 12 * beams["places"]) * inverse / lever[:, None]
    return matrix


def levers(beams: Records) -> Floats:
    """What `strains` was given."""
    first = beams["strains"][:, 0, 1]
    return (6 - 12 * beams["places"][:, 0]) * first[:, BEND] / first[:, SWAY]


def bowing(length: Floats) -> tuple[Floats, Floats]:
    """The cubic through both ends is longer than its projection by (a sway^2 + b bend^2) / 2. These are a and b."""
    return 1.2 / length, length / 12
