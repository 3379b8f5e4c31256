"""Finding a structure that can move without straining, from its rigid parts alone, so that no stiffness hides it."""

import numpy as np

from fiberbeam.model.connected import connected
from fiberbeam.model.members import ENDS
from fiberbeam.model.stages import AXES
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import is_free

_WORDS = ("move along x", "move along y", "rotate")
_MOST_DENSE = 300


def free_pins(structure: Structure) -> set[str]:
    """Nodes where every member is released and nothing else acts on the rotation, which then means nothing."""
    turning = {node for member in structure.members.values() for node in member.nodes if member.turns(node)}
    turning |= {node for node, support in structure.supports.items() if any(support.offset) or not is_free(support.rz)}
    return set(structure.nodes) - turning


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
    places = np.array([complex(*point) for point in structure.nodes.values()])
    middle = places.mean()
    size = np.abs(places - middle).max()
    welds, pins = [], []
    for number, member in enumerate(structure.members.values(), start=len(index)):
        for side, node in enumerate(member.nodes):
            if ENDS[side] in member.releases:
                pins.append((number, index[node], structure.faces(member)[side]))
            else:
                welds.append((number, index[node]))
    body = connected(len(index) + len(structure.members), welds)

    def motion(place: complex) -> np.ndarray:
        """x, y and rotation of a point, from the three of its rigid body."""
        arm = (place - middle) / size
        return np.array([[1, 0, -arm.imag], [0, 1, arm.real], [0, 0, 1]])

    # Each restraint is a row in the motions of two bodies. A support's second body counts for nothing.
    held: list[tuple[int, int, np.ndarray, np.ndarray]] = []
    nothing = np.zeros(3)
    for item, node_number, place in pins:
        held += [(item, node_number, row, -row) for row in motion(place)[:2]]
    held += [(index[node], 0, motion(0)[2], nothing) for node in free_pins(structure)]
    for node, support in structure.supports.items():
        rows = zip(motion(places[index[node]] + complex(*support.offset)), AXES, strict=True)
        held += [(index[node], 0, row, nothing) for row, axis in rows if not is_free(getattr(support, axis))]
    pairs = body[np.array([row[:2] for row in held], int).reshape(-1, 2)]
    columns = (3 * pairs[:, :, None] + np.arange(3)).reshape(-1, 6)
    stiffness, mode = _softest(np.array([row[2:] for row in held]).reshape(-1, 6), columns, 3 * int(body.max()) + 3)
    if stiffness > 1e-12:
        return None
    moves = np.abs([motion(place) @ mode.reshape(-1, 3)[body[n]] for n, place in enumerate(places)]) * [1, 1, 0.1]
    number, axis = divmod(int(moves.argmax()), 3)
    return (
        f"supports: the structure is a mechanism: node {list(index)[number]!r} can {_WORDS[axis]} "
        "without straining anything. Add a support, or remove a release"
    )
