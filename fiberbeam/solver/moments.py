"""Applied moments in space. One that keeps its direction has no potential, and makes the tangent unsymmetric.

The solver factorises the symmetric part. The rest is -[m] / 2 at the rotations of a node under a moment m, and is added
here by the identity of Sherman, Morrison and Woodbury. Without it, a large moment would not converge.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.vector import copy
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.uneven import uneven_loads
from fiberbeam.model.loads import MemberLoad, NodeLoad
from fiberbeam.solver.equations.factor import backward, forward
from fiberbeam.solver.equations.state import Equations

_MOST_NODES = 4  # Each costs three more solutions an iteration. Other nodes' moments converge only if they are small.
_LARGE = 0.25


class Moments(Shared):
    dofs: Indices
    """The rotations of the nodes with the greatest moments, three by three."""
    displacements: Floats
    """Under a unit moment on each of them, and then room for one more."""
    first_flexibility: Floats
    """Between them, in the unloaded structure."""
    skew: Floats
    matrix: Floats
    """Room for the small system of equations, with two right-hand sides."""


def build(mesh: Mesh, corotational: bool) -> Moments:
    sizes: dict[tuple[int, ...], float] = {}
    for stage in mesh.structure.stages if corotational and mesh.structure.in_space else ():
        for load in stage.loads:
            if isinstance(load, NodeLoad) and (size := math.hypot(load.rx, load.ry, load.rz)):
                at = tuple(mesh.nodes[load.node][3:])
                sizes[at] = sizes.get(at, 0.0) + size * (math.inf if load.node == stage.node else 1.0)
        if any(isinstance(load, MemberLoad) and (load.rx or load.ry or load.rz) for load in stage.loads):
            for point in uneven.points if (uneven := uneven_loads(mesh, stage)) else ():
                if size := math.hypot(*point["moment"]):
                    at = tuple(mesh.node_dofs[point["element"], point["end"], 3:])
                    sizes[at] = sizes.get(at, 0.0) + size
        if stage.node and not stage.loads and "r" in (stage.direction or ""):
            sizes[tuple(mesh.nodes[stage.node][3:])] = math.inf
    turning = map(np.array, sorted(sizes, key=sizes.__getitem__, reverse=True))
    dofs = np.array([own for own in turning if (own < mesh.free).sum() > 1][:_MOST_NODES], np.int64).ravel()
    count = dofs.size
    displacements = np.zeros((count + bool(count), mesh.dof_count))
    return Moments(
        dofs, displacements, np.zeros((count, count)), np.zeros((count, count)), np.zeros((count, count + 2))
    )


@kernel
def are_large(moments: Moments, internal: Floats) -> bool:
    """Whether they alone would turn a node by about half a radian. Energy then says nothing of what is stable."""
    skew, flexibility, size, trace = moments.skew, moments.first_flexibility, moments.dofs.size, 0.0
    for i in range(size):
        first = i - i % 3
        j, k = first + (i + 1) % 3, first + (i + 2) % 3
        skew[j, k], skew[k, j] = 0.5 * internal[moments.dofs[i]], -0.5 * internal[moments.dofs[i]]
    for i in range(size):
        for j in range(size):
            trace += _product(flexibility, skew, i, j) * _product(flexibility, skew, j, i)
    return -trace > 2.0 * _LARGE**2


@inlined
def _product(a: Floats, b: Floats, i: int, j: int) -> float:
    total = 0.0
    for k in range(b.shape[0]):
        total += a[i, k] * b[k, j]
    return total


@kernel
def correct(moments: Moments, equations: Equations, sides: int, definite: bool) -> None:
    """Turn the solutions with the symmetric tangent into those with the whole one. Call `are_large` first."""
    dofs, displacements, matrix, solved = moments.dofs, moments.displacements, moments.matrix, equations.sides
    size, free = dofs.size, equations.pivots.size
    copy(displacements[size], 1.0, solved[0, :free])
    for i in range(size):
        for j in range(free):
            solved[0, j] = 1.0 if j == dofs[i] else 0.0
        forward(equations, 1)
        backward(equations, definite)
        copy(displacements[i], 1.0, solved[0, :free])
    copy(solved[0], 1.0, displacements[size, :free])
    for i in range(size):
        is_first = moments.first_flexibility[i, i] == 0.0
        for j in range(size):
            if is_first:
                moments.first_flexibility[i, j] = displacements[j, dofs[i]]
            matrix[i, j] = 1.0 if i == j else 0.0
            for k in range(size):
                matrix[i, j] += moments.skew[i, k] * displacements[j, dofs[k]]
        for side in range(2):
            matrix[i, size + side] = 0.0
            for k in range(size if side < sides else 0):
                if dofs[k] < free:
                    matrix[i, size + side] += moments.skew[i, k] * solved[side, dofs[k]]
    _gauss_jordan(matrix)
    for side in range(sides):
        for i in range(size):
            for j in range(free):
                solved[side, j] -= matrix[i, size + side] * displacements[i, j]


@inlined
def _gauss_jordan(matrix: Floats) -> None:
    """Solve in place for the columns beyond the square."""
    size, width = matrix.shape
    for i in range(size):
        best = i
        for row in range(i + 1, size):
            best = row if abs(matrix[row, i]) > abs(matrix[best, i]) else best
        pivot = matrix[best, i]
        for j in range(width):
            matrix[best, j], matrix[i, j] = matrix[i, j], matrix[best, j] / pivot  # In this order, if they are one.
        for row in range(size):
            multiplier = 0.0 if row == i else matrix[row, i]
            for j in range(width):
                matrix[row, j] -= multiplier * matrix[i, j]
