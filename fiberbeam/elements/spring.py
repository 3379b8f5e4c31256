"""A spring from the ground to a node. Its axes stay the global ones, and its one section's strain is its movement."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.corotational_space import SIDE_BEND, SIDE_SWAY, TWIST
from fiberbeam.elements.element import Formulation
from fiberbeam.elements.plain import TERM

_COLUMN = {"x": STRETCH, "y": SWAY, "z": SIDE_SWAY, "rx": TWIST, "ry": SIDE_BEND, "rz": BEND}


def strains(springs: Records, direction: str) -> Floats:
    matrix = 0 * springs["strains"]
    matrix[:, 0, 0, _COLUMN[direction]] = 1.0
    return matrix


def shares(formulation: Formulation, springs: Records) -> Floats:
    """Of each of the node's directions in the strain."""
    return np.asarray(springs["strains"][:, 0, 0, [_COLUMN[direction] for direction in formulation.directions]])


def terms(formulation: Formulation, springs: Records, corotational: bool) -> Records:
    """Springs as plain elements. Each holds the tip of an arm, which turns with the node."""
    share, dofs = shares(formulation, springs), formulation.node_dofs(springs)[:, 1]
    found, arms = np.zeros(share.shape, TERM), springs["arms"][:, len(formulation.translations) :]
    found["section"], found["dof"], found["axis"] = springs["sections"][:, :1], dofs, np.arange(share.shape[1])
    found["linear"] = found["direct"] = share
    if formulation.in_space:
        found["linear"][:, 3:] += np.cross(arms, share[:, :3])
    else:
        (x, y), turn = arms.T, found[:, 2]
        turn["sine" if corotational else "linear"] += share[:, 1] * x - share[:, 0] * y
        turn["versine"] = -(share[:, 0] * x + share[:, 1] * y) * corotational
    return found.ravel()
