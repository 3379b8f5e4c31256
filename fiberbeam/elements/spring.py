"""A spring from the ground to a node. Its axis stays along x, and it has one section, whose strain is its movement."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEND, STRETCH, SWAY


def strains(axis: int) -> Floats:
    """For a spring in x, y or rz."""
    matrix = np.zeros((2, 2, 4))
    matrix[0, 0, (STRETCH, SWAY, BEND)[axis]] = 1.0
    return matrix
