"""Springs and loads on the tips of arms in space. An arm turns as the end of an element at its node does."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.elements.corotational_space import END_ROWS
from fiberbeam.elements.rotations import Triple, cross, plus, swing, turning_stiffness
from fiberbeam.elements.spring import shares
from fiberbeam.mesh.loads import CONSTANT, ON_ARMS
from fiberbeam.mesh.mesh import Mesh

ARM = np.dtype(
    [
        ("dofs", "i8", 3),  # The node's rotations.
        ("batch", "i8"),  # Where its orientation is in `Elements.now`.
        ("row", "i8"),
        ("lane", "i8"),
        ("term", "i8"),  # Of a spring: the first of its three terms in those rotations, its arm and its direction.
        ("arm", "f8", 3),
        ("direction", "f8", 3),
    ]
)


def at_nodes(mesh: Mesh, first: Indices) -> Records:
    """For the nodes with these first DOFs."""
    arms, batched = np.zeros(first.size if mesh.structure.in_space else 0, ARM), mesh.chains.elements
    if arms.size:
        known = np.zeros((mesh.dof_count, 6), int)
        for end in range(2):
            batch, lane = np.nonzero(batched >= 0)
            dofs = mesh.node_dofs[batched[batch, lane], end]
            known[dofs[:, 0]] = np.column_stack([dofs[:, 3:], batch, np.full(batch.size, END_ROWS * end), lane])
        arms["dofs"], (arms["batch"], arms["row"], arms["lane"]) = known[first, :3], known[first, 3:].T
    return arms


def of_members(mesh: Mesh, corotational: bool) -> Records:
    return at_nodes(mesh, np.unique(mesh.node_dofs[mesh.arms.any(axis=2) & corotational, 0]))


def of_springs(mesh: Mesh, springs: Indices, corotational: bool) -> Records:
    """`springs` are elements, in the order of their terms."""
    (offset,) = np.nonzero(mesh.arms[springs, 1].any(axis=1) & corotational)
    arms = at_nodes(mesh, mesh.node_dofs[springs[offset], 1, 0])
    if arms.size:
        arms["term"], arms["arm"] = 6 * offset + 3, mesh.arms[springs[offset], 1]
        arms["direction"] = shares(mesh.formulation, mesh.elements[springs[offset]])[:, :3]
    return arms


@inlined
def swing_at(arm: Record, now: Floats, tip: Triple) -> Triple:
    own = now[arm.batch, arm.row :, arm.lane]
    return swing(1.0 + own[0], (own[1], own[2], own[3]), tip)


@inlined
def unit(axis: int) -> Triple:
    return 1.0 if axis == 0 else 0.0, 1.0 if axis == 1 else 0.0, 1.0 if axis == 2 else 0.0


@kernel
def turn_springs(arms: Records, now: Floats, terms: Records, u: Floats) -> None:
    """Give the springs' terms the value, the slope and the curvature that they have in this orientation."""
    for arm in arms:
        first, along = (arm.arm[0], arm.arm[1], arm.arm[2]), (arm.direction[0], arm.direction[1], arm.direction[2])
        swung = swing_at(arm, now, first)
        tip = plus(first, 1.0, swung)
        for axis in range(3):
            term, curving = terms[arm.term + axis], turning_stiffness(along, tip, unit(axis))
            term.linear = cross(tip, along)[axis] + term.direct
            term.constant = along[axis] * swung[axis] - cross(tip, along)[axis] * u[term.dof]
            for other in range(3):
                term.curving[3 + other] = curving[other]


@kernel
def turn_load(arms: Records, now: Floats, load: Floats, acting: Floats) -> None:
    """Set the moments in `acting`, from a load as `mesh.loads` lays it out."""
    for arm in arms:
        x, y, z = arm.dofs[0], arm.dofs[1], arm.dofs[2]
        moment = load[CONSTANT, x], load[CONSTANT, y], load[CONSTANT, z]
        for axis in range(3):
            row = load[ON_ARMS + axis]
            moment = plus(moment, 1.0, cross(swing_at(arm, now, (row[x], row[y], row[z])), unit(axis)))
        acting[x], acting[y], acting[z] = moment
