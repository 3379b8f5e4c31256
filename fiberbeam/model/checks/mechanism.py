"""Finding a structure that can move without straining, from its rigid parts alone, so that no stiffness hides it."""

import math
from collections.abc import Mapping

import numpy as np
lazy from scipy import sparse
lazy from scipy.sparse.linalg import splu

from fiberbeam.model.checks.connected import connected
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.members import ENDS, Member
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector

_MOST_DENSE = 300


def free_pins(structure: Structure) -> dict[str, list[str]]:
    """Nodes where every member is released, with the rotations that nothing restrains, which are undefined."""
    rigidly_joined = {node for member in structure.members.values() for node in member.nodes if member.turns(node)}
    rigidly_joined |= {node for node, support in structure.supports.items() if any(support.offset)}
    rigidly_joined |= {*structure.floor_nodes, *structure.links, *structure.links.values()}
    rotations = list(filter(is_rotation, structure.directions))
    free = {
        node: [axis for axis in rotations if not structure.is_restrained(node, axis)]
        for node in structure.nodes
        if node not in rigidly_joined
    }
    return {node: axes for node, axes in free.items() if axes}


def twisting_ends(structure: Structure, member: Member, pins: Mapping[str, list[str]]) -> tuple[bool, bool]:
    """Whether each end passes torsion. A release does, unless it is at one of the `free_pins`, where nothing takes it.

    A member between two of those is kept from spinning at its start, where it then has no torque.
    """
    if not structure.in_space or not member.releases:
        return structure.in_space, structure.in_space
    along = dict(zip(IN_SPACE[3:], structure.axes(member).along, strict=True))
    start, end = (math.hypot(*(along[axis] for axis in pins.get(node, ()))) < 1 - 1e-6 for node in member.nodes)
    return start or not end, end


def _lowest_mode(values: np.ndarray, columns: np.ndarray, size: int) -> tuple[float, np.ndarray]:
    """The least eigenvalue of the restraints' normal matrix, and its mode."""
    rows = np.broadcast_to(np.arange(len(values))[:, None], values.shape)
    if size <= _MOST_DENSE:
        constraints = np.zeros((len(values), size))
        np.add.at(constraints, (rows, columns), values)
        stiffness, modes = np.linalg.eigh(constraints.T @ constraints)
        return float(stiffness[0]), modes[:, 0]
    constraints = sparse.csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(values), size))
    factors = splu(sparse.csc_matrix(constraints.T @ constraints + 1e-13 * sparse.eye_array(size)))
    mode = np.random.default_rng(0).standard_normal(size)
    for _ in range(8):  # Inverse iteration: a free motion outgrows any other tenfold or more each time.
        mode = factors.solve(mode)
        mode /= np.linalg.norm(mode)
    return float(np.sum((constraints @ mode) ** 2)), mode


def mechanism(structure: Structure) -> str | None:
    """Describe a way in which the structure is free to move, if there is one. Gaps count as closed."""
    index = {name: number for number, name in enumerate(structure.nodes)}
    places, directions = np.array(list(structure.places.values())), structure.directions
    middle, own = places.mean(axis=0), [IN_SPACE.index(axis) for axis in directions]
    size, count = np.linalg.norm(places - middle, axis=1).max(), len(directions)
    rigid_joints, pins = [], []
    for number, member in enumerate(structure.members.values(), start=len(index)):
        for side, node in enumerate(member.nodes):
            if ENDS[side] in member.releases:
                pins.append((number, member, side))
            else:
                rigid_joints.append((number, index[node]))
    rigid_joints += [(index[node], index[other]) for node, other in structure.links.items()]
    for first, *others in filter(None, map(structure.joined_by, structure.floors)):
        rigid_joints += [(index[first], index[other]) for other in others]
    body = connected(len(index) + len(structure.members), rigid_joints)

    def motion(place: Vector | np.ndarray) -> np.ndarray:
        """The six displacements of a point, in terms of the degrees of freedom of its rigid body."""
        (x, y, z), displacements = np.subtract(place, middle) / size, np.eye(6)
        displacements[:3, 3:] = (0, z, -y), (-z, 0, x), (y, -x, 0)
        return displacements[:, own]

    # Each constraint is a row in the degrees of freedom of two bodies. For a support, the second part is zero.
    constraints: list[tuple[int, int, np.ndarray, np.ndarray]] = []
    zeros, unrestrained = np.zeros(count), free_pins(structure)
    for item, member, side in pins:
        displacements = motion(structure.faces(member)[side])
        rows = list(displacements[:3])
        if twisting_ends(structure, member, unrestrained)[side]:
            rows.append(structure.axes(member).along @ displacements[3:])
        constraints += [(item, index[member.nodes[side]], row, -row) for row in rows]
    for node, axes in unrestrained.items():
        constraints += [(index[node], 0, motion(middle)[IN_SPACE.index(axis)], zeros) for axis in axes]
    for node, support in structure.supports.items():
        displacements = motion(places[index[node]] + Vector(*support.offset))
        for cosines in support.restraints(directions).values():
            constraints.append((index[node], 0, cosines @ displacements, zeros))
    for spring in structure.springs.values():
        one, other = (index[node] for node in spring.nodes)
        for cosines in spring.restraints(structure.places).values():
            constraints.append((one, other, cosines @ motion(places[one]), -(cosines @ motion(places[other]))))
    pairs = body[np.array([row[:2] for row in constraints], int).reshape(-1, 2)]
    columns = (count * pairs[:, :, None] + np.arange(count)).reshape(-1, 2 * count)
    values = np.array([row[2:] for row in constraints]).reshape(-1, 2 * count)
    stiffness, mode = _lowest_mode(values, columns, count * (int(body.max()) + 1))
    if stiffness > 1e-12:
        return None
    displacements = np.abs([motion(place) @ mode.reshape(-1, count)[body[n]] for n, place in enumerate(places)])
    number, axis = divmod(int((displacements * np.repeat([1, 0.1], 3)).argmax()), 6)
    how = f"move along {'xyz'[axis]}" if axis < 3 else "rotate"
    if axis >= 3 and structure.in_space:
        how += f" about {'xyz'[axis - 3]}"
    return (
        f"supports: the structure is a mechanism: node {list(index)[number]!r} can {how} "
        "without straining anything. Add a support, or remove a release"
    )
