"""The fiber beam, with two sections.

Curvature is linear between the ends. One internal mode trades axial strain between the two sections until their axial
forces agree, so the element cannot lock, and it equals a force-based element without inverting a section's tangent.
Where the sections strain in shear, another is the slip across the element, and only the rest of the sway bends it.
"""

from collections.abc import Collection, Sequence

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.corotational_space import SIDE_BEND, SIDE_SWAY, TWIST
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING, TWISTING

# Each way that it bends: the row of its curvature, its bend, its sway, and the name of its shear.
_WAYS = (BENDING, BEND, SWAY, "shear"), (SIDE_BENDING, SIDE_BEND, SIDE_SWAY, "side_shear")


def strains(formulation: Formulation, beams: Records, lever: Floats, declared: Sequence[Collection[str]]) -> Floats:
    """The shear times `lever` is the difference of the end moments. It is the length, but for a sliver.

    `declared` has the strains of each beam's sections.
    """
    matrix, inverse = 0 * beams["strains"], 1 / beams["weights"].sum(axis=1)[:, None]
    axial, trade = matrix[:, :, AXIAL], len(formulation.directions)
    axial[..., STRETCH], axial[..., trade] = inverse, [2, -2] * beams["weights"][:, ::-1] * inverse**2
    for slip, (row, bend, sway, name) in enumerate(_WAYS[: 1 + formulation.in_space], start=trade + 1):
        curvature, shears = matrix[:, :, row], np.array([name in own for own in declared], bool)
        curvature[..., bend], curvature[..., sway] = inverse, _swayed(beams) * inverse / lever[:, None]
        if shears.any():  # A positive shear force, the slope of the moment, moves the second end down.
            curvature[shears, :, slip] = -curvature[shears, :, sway]
            matrix[shears, :, formulation.strains.names.index(name), slip] = -inverse[shears]
    if formulation.in_space:
        matrix[:, :, TWISTING, TWIST] = inverse
    return matrix


def _swayed(beams: Records) -> Floats:
    """The shape of the curvature in sway, scaled so that statics holds even for a rule that is not exact."""
    shape, weights = 6 - 12 * beams["places"], beams["weights"]
    return shape / ((weights * shape**2).sum(axis=1) / weights.sum(axis=1) / 12).round(12)[:, None]


def levers(beams: Records) -> Floats:
    """What `strains` was given."""
    first = beams["strains"][:, 0, BENDING]
    return _swayed(beams)[:, 0] * first[:, BEND] / first[:, SWAY]
