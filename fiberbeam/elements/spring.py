"""A spring to a node, from the ground or from another. It keeps its direction, and its strain is its displacement."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.corotational_space import SIDE_BEND, SIDE_SWAY, TWIST
from fiberbeam.elements.element import Formulation
from fiberbeam.elements.plain import TERM

_COLUMN = {"x": STRETCH, "y": SWAY, "z": SIDE_SWAY, "rx": TWIST, "ry": SIDE_BEND, "rz": BEND}


def strains(springs: Records, directions: tuple[str, ...], shares: tuple[float, ...]) -> Floats:
    """`shares` are of the six directions in space, of which a node has `directions`."""
    matrix = 0 * springs["strains"]
    for direction, share in zip(_COLUMN, shares, strict=True):
        if direction in directions:
            matrix[:, 0, 0, _COLUMN[direction]] = share
    return matrix


def shares(formulation: Formulation, springs: Records) -> Floats:
    """Of each of the node's directions in the strain."""
    return np.asarray(springs["strains"][:, 0, 0, [_COLUMN[direction] for direction in formulation.directions]])


def first_terms(formulation: Formulation, springs: Records) -> Records:
    """For springs between nodes: the first node's displacement counts against the second's. It has no arm."""
    found = terms(formulation, springs, False)
    found["dof"], found["linear"] = formulation.node_dofs(springs)[:, 0].ravel(), -found["direct"]
    found["direct"] = found["linear"]
    return found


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
        turn["versine"] = -(share[:, 0] * x + share[:, 1] * y) if corotational else 0.0
    return found.ravel()
