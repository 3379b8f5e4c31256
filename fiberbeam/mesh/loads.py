"""Load vectors. A force on a rigid arm keeps its direction, so its moment about the node changes as the arm turns.

A load therefore has rows after its constant one. In the plane they are multiplied by the cosine and the sine of the
rotation itself. In space they hold, for x, y and z in turn, the force along that axis times its arm.
"""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings
from fiberbeam.model.forms.detailing import GRAVITY
from fiberbeam.model.loads import MemberLoad, NodeLoad
from fiberbeam.model.stages import Stage
from fiberbeam.model.vectors import Axes, Vector, cross

CONSTANT, COSINE, SINE = range(3)
ON_ARMS = 1
"""Layout: the first of the rows after the constant one."""
_BOTH_ENDS = np.array([[1.0], [-1.0]])  # Layout


def no_load(mesh: Mesh) -> Floats:
    return np.zeros((ON_ARMS + len(mesh.formulation.translations), mesh.dof_count))


def from_forces(mesh: Mesh, dofs: Indices, force: Floats, moment: Floats, levered: Floats) -> Floats:
    """Forces and moments at the nodes `dofs`. `levered` is each force along each axis times its arm: [..., axis, 3]."""
    load, parts = no_load(mesh), [(CONSTANT, dofs, np.concatenate([force, moment], axis=-1)[..., mesh.of_six])]
    if levered.any():
        first = _moment(levered)
        if mesh.formulation.in_space:
            parts += [(CONSTANT, dofs[..., 3:], first)]
            parts += [(ON_ARMS + axis, dofs[..., 3:], levered[..., axis, :]) for axis in range(3)]
        else:
            parts += [(COSINE, dofs[..., 2], first[..., 2]), (SINE, dofs[..., 2], -np.einsum("...ii", levered))]
    for row, where, values in parts:
        load[row] += np.bincount(where.ravel(), values.ravel(), mesh.dof_count)
    return load


def _moment(levered: Floats) -> Floats:
    return levered[..., (2, 0, 1), (1, 2, 0)] - levered[..., (1, 2, 0), (2, 0, 1)]


def _spanned(mesh: Mesh) -> Floats:
    """The length of its member that each arm spans, as [element, end, 1]."""
    return np.asarray(np.maximum((mesh.arms * mesh.axes[:, :1]).sum(axis=2, keepdims=True) * _BOTH_ENDS, 0.0))


def from_line_loads(mesh: Mesh, intensity: Floats) -> Floats:
    """The nodal loads of a load per length on each element, given as [element, x y or z]."""
    axis, line, length = mesh.axes[:, :1], intensity[:, None], mesh.elements["length"][:, None, None]
    spanned = _spanned(mesh)
    clamping = cross(axis, line) * length**2 / 12 * _BOTH_ENDS
    levered = (line * (length + spanned) / 2)[..., None] * mesh.arms[:, :, None]
    return from_forces(mesh, mesh.node_dofs, line * (length / 2 + spanned), clamping, levered)


def moments_along_arms(mesh: Mesh, intensity: Floats) -> Floats:
    """The first and second moments about the nodes of those loads' y, in lengths of the arm, as [2, element, end]."""
    on_face, spanned = mesh.elements["length"][:, None] / 2, _spanned(mesh)[..., 0]
    return intensity[:, 1:2] * np.array([on_face + spanned / 2, on_face + spanned / 3])


def self_weight(mesh: Mesh) -> Floats:
    return np.outer(mesh.layout["mass"], (0.0, -GRAVITY, 0.0))


def stage_loads(mesh: Mesh, stage: Stage) -> tuple[Floats, Floats]:
    """A stage's loads on nodes, and its even load per length on elements. By default: a unit force where it watches."""
    nodal, intensity = no_load(mesh), np.zeros((len(mesh.elements), 3))
    for load in stage.loads:
        if isinstance(load, NodeLoad):
            nodal[CONSTANT, mesh.nodes[load.node]] += [getattr(load, axis) for axis in mesh.formulation.directions]
        elif isinstance(load, MemberLoad) and load.is_even:
            elements = mesh.parts[load.member]
            own = Axes(*map(Vector._make, mesh.axes[elements.start].tolist()))
            intensity[elements.start : elements.stop] += load.forces(own)[0]
    if not stage.loads and stage.target is not None and stage.node is not None and stage.direction:
        axis, sign = mesh.axis_and_sign(stage.direction)
        nodal[CONSTANT, mesh.nodes[stage.node][axis]] = sign
    return nodal, intensity


def unturned(mesh: Mesh, load: Floats) -> Floats:
    """A load as it acts on the unloaded structure."""
    return load[..., CONSTANT, :] + (0.0 if mesh.formulation.in_space else load[..., COSINE, :])


def _on_arms(mesh: Mesh, loads: Floats) -> tuple[Indices, Floats]:
    """In space: the nodes where any of some loads is on an arm, and their rows there, as [load, node, axis, 3]."""
    dofs = mesh.node_dofs[np.asarray(loads[:, ON_ARMS:].any(axis=(0, 1)))[mesh.node_dofs].any(axis=2)]
    dofs = dofs[np.unique(dofs[:, 0], return_index=True)[1]]
    return dofs, loads[:, ON_ARMS:, dofs[:, 3:]].swapaxes(1, 2)


def turned(mesh: Mesh, loads: Floats, u: Floats, rows: Indices) -> Floats:
    """A load for each of some rows of the history `u`, as it acts there."""
    acting = unturned(mesh, loads)
    if mesh.corotational and mesh.formulation.in_space:
        dofs, levered = _on_arms(mesh, loads)
        acting[:, dofs[:, 3:]] += _moment(levered @ swings(mesh, u, rows, dofs).swapaxes(2, 3))
    elif mesh.corotational:
        arms = np.flatnonzero(loads[:, ON_ARMS:].any(axis=(0, 1)))
        turn = u[np.ix_(rows, arms)]
        acting[:, arms] += loads[:, COSINE, arms] * (np.cos(turn) - 1) + loads[:, SINE, arms] * np.sin(turn)
    return acting


def travel(mesh: Mesh, loads: Floats, u: Floats, rows: Indices) -> Floats:
    """The work that each of some constant loads would have done by some rows of the history `u`, as [row, load]."""
    work = (u @ unturned(mesh, loads).T)[rows]
    if mesh.corotational and mesh.formulation.in_space:
        dofs, levered = _on_arms(mesh, loads)
        work += np.tensordot(swings(mesh, u, rows, dofs), levered, ((1, 2, 3), (1, 2, 3)))
        work -= np.tensordot(u.take(dofs[:, 3:], axis=1)[rows], _moment(levered), ((1, 2), (1, 2)))
    elif mesh.corotational:
        arms = np.flatnonzero(loads[:, ON_ARMS:].any(axis=(0, 1)))
        turn = u[np.ix_(rows, arms)]
        work += (np.sin(turn) - turn) @ loads[:, COSINE, arms].T + (1 - np.cos(turn)) @ loads[:, SINE, arms].T
    return work


def watched(mesh: Mesh, stage: Stage) -> Floats:
    """The weight of each degree of freedom in the displacement that a stage watches."""
    weights = np.zeros(mesh.dof_count)
    terms = [(term.node, term.direction, term.weight) for term in stage.gauge]
    if not terms and stage.node and stage.direction:
        terms = [(stage.node, stage.direction, 1.0)]
    for node, direction, weight in terms:
        axis, sign = mesh.axis_and_sign(direction)
        weights[mesh.nodes[node][axis]] += sign * weight
    return weights


def resultant(mesh: Mesh, load: Floats, direction: str) -> float:
    """The sum of a load's components along a direction."""
    axis, sign = mesh.axis_and_sign(direction)
    return sign * float(load[CONSTANT, mesh.points[:, axis]].sum())
