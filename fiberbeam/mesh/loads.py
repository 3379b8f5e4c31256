"""Load vectors. Each has three rows, to be multiplied by 1, and by the cosine and sine of the unknown itself:
a force on a rigid arm keeps its direction, so its moment about the node changes as the arm turns."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.detailing import GRAVITY
from fiberbeam.model.directions import axis_and_sign
from fiberbeam.model.stages import NodeLoad, Stage

CONSTANT, COSINE, SINE = range(3)


def tributary(mesh: Mesh) -> tuple[np.ndarray, Floats, np.ndarray]:
    """For both ends of each element: its arm as x + iy, the length of member that the arm spans, and the axis."""
    arms = mesh.elements["arms"].reshape(-1, 2, 2) @ [1, 1j]
    axis = (mesh.elements["axis"] @ [1, 1j])[:, None]
    return arms, np.maximum((arms / axis).real * [1, -1], 0.0), axis


def from_line_loads(mesh: Mesh, intensity: np.ndarray) -> Floats:
    """The nodal loads of a load per length on each element, given as x + iy."""
    arms, spanned, axis = tributary(mesh)
    length, line, ends = mesh.elements["length"][:, None], intensity[:, None], mesh.elements["dofs"][:, :6]
    force = line * (length / 2 + spanned)
    lever = arms.conj() * line * (length + spanned) / 2
    clamping = (line / axis).imag * length**2 / 12 * [1, -1]
    load = np.zeros((3, mesh.unknowns))
    for row, dof, values in (
        (CONSTANT, 0, force.real), (CONSTANT, 1, force.imag), (CONSTANT, 2, clamping),
        (COSINE, 2, lever.imag), (SINE, 2, -lever.real),
    ):  # fmt: skip
        load[row] += np.bincount(ends[:, dof::3].ravel(), values.ravel(), mesh.unknowns)
    return load


def self_weight(mesh: Mesh) -> np.ndarray:
    return -1j * GRAVITY * mesh.layout["mass"]


def stage_loads(mesh: Mesh, stage: Stage) -> tuple[Floats, np.ndarray]:
    """A stage's loads on nodes, and its load per length on each element. By default: a unit force where it watches."""
    nodal, intensity = np.zeros((3, mesh.unknowns)), np.zeros(len(mesh.elements), complex)
    for load in stage.loads:
        if isinstance(load, NodeLoad):
            nodal[CONSTANT, mesh.nodes[load.node]] += load.x, load.y, load.rz
        else:
            elements = mesh.members[load.member]
            intensity[elements.start : elements.stop] += complex(load.x, load.y)
    if not stage.loads and stage.target is not None and stage.node is not None and stage.direction:
        axis, sign = axis_and_sign(stage.direction)
        nodal[CONSTANT, mesh.nodes[stage.node][axis]] = sign
    return nodal, intensity


def watched(mesh: Mesh, stage: Stage) -> Floats:
    """The weight of each unknown in the movement that a stage watches."""
    weights = np.zeros(mesh.unknowns)
    terms = [(term.node, term.direction, term.weight) for term in stage.gauge]
    if not terms and stage.node and stage.direction:
        terms = [(stage.node, stage.direction, 1.0)]
    for node, direction, weight in terms:
        axis, sign = axis_and_sign(direction)
        weights[mesh.nodes[node][axis]] += sign * weight
    return weights


def resultant(mesh: Mesh, load: Floats, direction: str) -> float:
    """The sum of a load's components along a direction."""
    axis, sign = axis_and_sign(direction)
    return sign * float(load[CONSTANT, np.unique(mesh.elements["dofs"][:, axis:6:3])].sum())
