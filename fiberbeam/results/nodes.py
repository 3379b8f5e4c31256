"""Displacements and reactions of the named nodes."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.spring import shares
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import is_rotation
from fiberbeam.model.vectors import Vector
from fiberbeam.solver.history import History


def displacement(mesh: Mesh, history: History, node: str, direction: str) -> Floats:
    axis, sign = mesh.axis_and_sign(direction)
    return sign * history.u[:, mesh.nodes[node][axis]]


def reaction(mesh: Mesh, history: History, node: str, direction: str) -> Floats:
    """The force of a support on the structure. A moment is taken about the point where the support acts."""
    axis, sign = mesh.axis_and_sign(direction)
    held = {support.axis: support.element for support in mesh.supports if support.node == node}
    if held.get(axis, 0) is not None:  # An inclined support's springs each have a share in it.
        springs = mesh.elements[mesh.springs_under(node)]
        return -sign * history.force[:, 0, springs["sections"][:, 0]] @ shares(mesh.formulation, springs)[:, axis] + 0.0
    force = history.reactions[:, mesh.nodes[node][axis] - mesh.free]
    if is_rotation(direction) and any(offset := mesh.structure.supports[node].offset):
        # A node that cannot rotate is fixed, so the solver's moment includes that of the fixed forces.
        for along in range(len(mesh.formulation.translations)):
            if held.get(along, 0) is None:
                lever = Vector(*offset).cross(Vector(*np.eye(3)[along]))[mesh.of_six[axis] - 3]
                force = force - lever * history.reactions[:, mesh.nodes[node][along] - mesh.free]
    return sign * force
