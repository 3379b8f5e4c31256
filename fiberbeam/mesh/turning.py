"""How the nodes have turned, found again from the history of the degrees of freedom."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh.mesh import Mesh


def crossing(turn: Floats) -> Floats:
    """The matrices that take an arm to `turn` cross it."""
    matrix = np.zeros((*turn.shape, 3))
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        matrix[..., k, j], matrix[..., j, k] = turn[..., i], -turn[..., i]
    return matrix


def finite(turn: Floats) -> Floats:
    """Rodrigues's formula, less the identity."""
    angle, cross = np.linalg.norm(turn, axis=-1)[..., None, None] / np.pi, crossing(turn)
    return np.asarray(np.sinc(angle) * cross + np.sinc(angle / 2) ** 2 / 2 * cross @ cross)


def swings(mesh: Mesh, u: Floats, rows: Indices, dofs: Indices) -> Floats:
    """The matrices that take an arm at a node to the displacement of its tip, as [row, ..., 3, 3].

    `u` is the whole history, since each step in space turns on from the last. `dofs` is [..., direction].
    """
    if not (mesh.corotational and mesh.formulation.in_space):
        turn = mesh.vectors(u[rows[:, None], dofs.ravel()].reshape(rows.size, *dofs.shape))[1]
        return finite(turn) if mesh.corotational else crossing(turn)
    found, swing = np.zeros((rows.size, *dofs.shape[:-1], 3, 3)), np.zeros((*dofs.shape[:-1], 3, 3))
    turns = np.diff(u[: rows.max(initial=0) + 1].take(dofs[..., 3:], axis=1), axis=0)
    for step, turn in enumerate(turns if dofs.size else (), start=1):
        more = finite(turn)
        found[rows == step] = swing = swing + more + more @ swing
    return found


def times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))
