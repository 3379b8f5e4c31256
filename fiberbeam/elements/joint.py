"""The joint of no length.

Its first section opens and rotates; dividing by that section's weight gives strains. Its second is the shear key.
"""

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY


def strains(joints: Records) -> Floats:
    matrix = 0 * joints["strains"]
    matrix[:, 0, 0, STRETCH] = matrix[:, 0, 1, BEND] = 1 / joints["weights"][:, 0]
    matrix[:, 1, 0, SWAY] = 1.0
    return matrix
