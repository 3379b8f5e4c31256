"""The joint of no length.

Its first section opens and rotates; dividing by that section's weight gives strains. Its second is the shear key.
"""

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.corotational_space import SIDE_BEND, SIDE_SWAY, TWIST
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING, TWISTING

SLIDING, SIDE_SLIDING = AXIAL, SIDE_BENDING
"""The rows in which the key has its displacements across the member."""


def strains(formulation: Formulation, joints: Records) -> Floats:
    matrix, inverse = 0 * joints["strains"], 1 / joints["weights"][:, 0]
    matrix[:, 0, AXIAL, STRETCH] = matrix[:, 0, BENDING, BEND] = inverse
    matrix[:, 1, SLIDING, SWAY] = 1.0
    if formulation.in_space:
        matrix[:, 0, SIDE_BENDING, SIDE_BEND] = inverse
        matrix[:, 1, SIDE_SLIDING, SIDE_SWAY] = matrix[:, 1, TWISTING, TWIST] = 1.0
    return matrix
