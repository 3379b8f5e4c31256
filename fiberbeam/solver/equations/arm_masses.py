"""The inertia of masses on rigid arms, which swing round their nodes through any angle."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Record, inlined, kernel
from fiberbeam.elements.rotations import Triple, cross, dot, plus, times
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.ordering import slots
from fiberbeam.solver.equations import arms
from fiberbeam.solver.equations.state import ArmMasses, Equations

_POINT = np.dtype(
    [
        ("dofs", "i8", 6),  # Its node's. In the plane, a fixed one stands for those that it lacks.
        ("slots", "i8", (6, 6)),  # Where their entries are in `Junctions.values`.
        ("arm", "f8", 3),  # From the node to the point: unloaded, and in the trial state.
        ("turned", "f8", 3),
    ]
)


def build(mesh: Mesh, corotational: bool) -> ArmMasses:
    dofs = mesh.node_dofs[mesh.ends_on_arms]
    points = np.zeros(len(dofs), _POINT)
    points["dofs"] = mesh.free
    points["dofs"][:, mesh.of_six] = dofs
    own = points["dofs"] - mesh.chains.inside
    points["slots"] = slots(mesh.chains.pattern, own[:, :, None], own[:, None, :])
    nodes = arms.at_nodes(mesh, dofs[:, 0] if corotational else dofs[:0, 0])
    return ArmMasses(points, nodes, *np.zeros((3, 3 * len(points))))


@inlined
def _swing(equations: Equations, index: int) -> Triple:
    """How far the rotation of its node moves a point."""
    masses, u = equations.arm_masses, equations.u
    point = masses.points[index]
    arm = point.arm[0], point.arm[1], point.arm[2]
    if masses.nodes.size:
        return arms.swing_at(masses.nodes[index], equations.elements.now, arm)
    rotation = u[point.dofs[3]], u[point.dofs[4]], u[point.dofs[5]]
    if not equations.solving.corotational:
        return cross(rotation, arm)
    across = cross((0.0, 0.0, 1.0), arm)
    return plus(times(math.sin(rotation[2]), across), -2.0 * math.sin(rotation[2] / 2.0) ** 2, arm)


@kernel
def add_forces(equations: Equations) -> None:
    """Find where the points are, and add their inertia forces to `internal`."""
    masses = equations.arm_masses
    for index in range(masses.points.size):
        point, swung, first = masses.points[index], _swing(equations, index), 3 * index
        for axis in range(3):
            masses.moved[first + axis] = equations.u[point.dofs[axis]] + swung[axis]
            point.turned[axis] = point.arm[axis] + (swung[axis] if equations.solving.corotational else 0.0)
        moved, predictor = masses.moved[first:], masses.predictor[first:]
        force = times(
            masses.inertia[first], (moved[0] - predictor[0], moved[1] - predictor[1], moved[2] - predictor[2])
        )
        moment = cross((point.turned[0], point.turned[1], point.turned[2]), force)
        for axis in range(3):
            equations.internal[point.dofs[axis]] += force[axis]
            equations.internal[point.dofs[3 + axis]] += moment[axis]


@inlined
def _velocity(point: Record, direction: int) -> Triple:
    """Of the point, when its node moves or turns at a unit rate in one of the six directions."""
    if direction < 3:
        return arms.unit(direction)
    return cross(arms.unit(direction - 3), (point.turned[0], point.turned[1], point.turned[2]))


@kernel
def add_stiffness(equations: Equations) -> None:
    """Add the points' inertia to the junctions' matrix."""
    masses = equations.arm_masses
    for index in range(masses.points.size):
        point, inertia = masses.points[index], masses.inertia[3 * index]
        for row in range(6 if inertia > 0.0 else 0):
            for column in range(row + 1):
                entry = inertia * dot(_velocity(point, row), _velocity(point, column))
                equations.junctions.values[point.slots[row, column]] += entry
                if row == column:
                    equations.diagonal[point.dofs[row]] += entry
