"""A spring from the ground to a node. Its axis stays along x, and it has one section, whose strain is its movement."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.plain import TERM

_ALONG = [STRETCH, SWAY, BEND]


def strains(springs: Records, axis: int) -> Floats:
    """For springs in x, y or rz."""
    matrix = 0 * springs["strains"]
    matrix[:, 0, 0, _ALONG[axis]] = 1.0
    return matrix


def terms(springs: Records, corotational: bool) -> Records:
    """Springs as plain elements. Each holds the tip of an arm, which turns with the node."""
    found, share = np.zeros((len(springs), 3), TERM), springs["strains"][:, 0, 0, _ALONG]
    (x, y), turn = springs["arms"][:, 2:].T, found[:, 2]
    found["section"], found["dof"], found["linear"] = springs["sections"][:, :1], springs["dofs"][:, 3:6], share
    turn["sine" if corotational else "linear"] += share[:, 1] * x - share[:, 0] * y
    turn["versine"] = -(share[:, 0] * x + share[:, 1] * y) * corotational
    return found.ravel()
