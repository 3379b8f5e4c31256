"""Finding a structure that can move without straining, from its rigid parts alone, so that no stiffness hides it."""

import math
from collections.abc import Mapping

import numpy as np

from fiberbeam.model.checks.connected import connected
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.members import ENDS, Member
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector

_MOST_DENSE = 300


def free_pins(structure: Structure) -> dict[str, list[str]]:
    """Nodes where every member is released, with the rotations that nothing else acts on, which then mean nothing."""
    turning = {node for member in structure.members.values() for node in member.nodes if member.turns(node)}
    turning |= {node for node, support in structure.supports.items() if any(support.offset)} | structure.floor_nodes
    rotations = list(filter(is_rotation, structure.directions))
    free = {
        node: [axis for axis in rotations if not structure.is_restrained(node, axis)]
        for node in structure.nodes
        if node not in turning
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


def _softest(values: np.ndarray, columns: np.ndarray, size: int) -> tuple[float, np.ndarray]:
    """The least eigenvalue of the restraints' normal matrix, and its mode."""
    rows = np.broadcast_to(np.arange(len(values))[:, None], values.shape)
    if size <= _MOST_DENSE:
        held = np.zeros((len(values), size))
        np.add.at(held, (rows, columns), values)
        stiffness, modes = np.linalg.eigh(held.T @ held)
        return float(stiffness[0]), modes[:, 0]
    from scipy import sparse
    from scipy.sparse.linalg import splu

    held = sparse.csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(values), size))
    factors = splu(sparse.csc_matrix(held.T @ held + 1e-13 * sparse.eye_array(size)))
    mode = np.random.default_rng(0).standard_normal(size)
    for _ in range(8):  # Inverse iteration: a free motion outgrows any other tenfold or more each time.
        mode = factors.solve(mode)
        mode /= np.linalg.norm(mode)
    return float(np.sum((held @ mode) ** 2)), mode


def mechanism(structure: Structure) -> str | None:
    """Describe a way in which the structure is free to move, if there is one. Gaps count as closed."""
    index = {name: number for number, name in enumerate(structure.nodes)}
    places, directions, loose = np.array(list(structure.places.values())), structure.directions, free_pins(structure)
    middle, own = places.mean(axis=0), [IN_SPACE.index(axis) for axis in directions]
    size, count = np.linalg.norm(places - middle, axis=1).max(), len(directions)
    welds, pins = [], []
    for number, member in enumerate(structure.members.values(), start=len(index)):
        for side, node in enumerate(member.nodes):
            if ENDS[side] in member.releases:
                pins.append((number, member, side))
            else:
                welds.append((number, index[node]))
    body = connected(len(index) + len(structure.members), welds)

    def motion(place: Vector | np.ndarray) -> np.ndarray:
        """The six movements of a point, from those that its rigid body has."""
        (x, y, z), moves = np.subtract(place, middle) / size, np.eye(6)
        moves[:3, 3:] = (0, z, -y), (-z, 0, x), (y, -x, 0)
        return moves[:, own]

    # Each restraint is a row in the motions of two bodies. A support's second body counts for nothing.
    held: list[tuple[int, int, np.ndarray, np.ndarray]] = []
    nothing = np.zeros(count)
    for item, member, side in pins:
        moves = motion(structure.faces(member)[side])
        twist = [structure.axes(member).along @ moves[3:]] if twisting_ends(structure, member, loose)[side] else []
        held += [(item, index[member.nodes[side]], row, -row) for row in (*moves[:3], *twist)]
    for node, axes in loose.items():
        held += [(index[node], 0, motion(middle)[IN_SPACE.index(axis)], nothing) for axis in axes]
    for node, support in structure.supports.items():
        moves = motion(places[index[node]] + Vector(*support.offset))
        held += [(index[node], 0, shares @ moves, nothing) for shares in support.restraints(directions).values()]
    for spring in structure.springs.values():
        one, other = (index[node] for node in spring.nodes)
        for shares in spring.restraints(structure.places).values():
            held.append((one, other, shares @ motion(places[one]), -(shares @ motion(places[other]))))
    pairs = body[np.array([row[:2] for row in held], int).reshape(-1, 2)]
    columns = (count * pairs[:, :, None] + np.arange(count)).reshape(-1, 2 * count)
    values = np.array([row[2:] for row in held]).reshape(-1, 2 * count)
    stiffness, mode = _softest(values, columns, count * (int(body.max()) + 1))
    if stiffness > 1e-12:
        return None
    moves = np.abs([motion(place) @ mode.reshape(-1, count)[body[n]] for n, place in enumerate(places)])
    number, axis = divmod(int((moves * np.repeat([1, 0.1], 3)).argmax()), 6)
    how = f"move along {'xyz'[axis]}" if axis < 3 else "rotate" + f" about {'xyz'[axis - 3]}" * structure.in_space
    return (
        f"supports: the structure is a mechanism: node {list(index)[number]!r} can {how} "
        "without straining anything. Add a support, or remove a release"
    )
