"""The sections along a member, and their forces."""

from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.beam import levers
from fiberbeam.elements.element import BEAM, JOINT
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.sections.strains import AXIAL, BENDING
from fiberbeam.solver.solution import Solution


def made_of_fibers(mesh: Mesh) -> Indices:
    """For each section, whether it is a real one, rather than a spring, a pin or a shear key."""
    return np.array([kind.depth > 0 for kind in mesh.kinds])[mesh.kind]


def along(mesh: Mesh, member: str) -> Indices:
    """A member's sections from its first node to its second, without its joints."""
    span = mesh.members[member]
    elements = mesh.elements[span.start : span.stop]
    return elements["sections"][elements["kind"] == BEAM].ravel().astype(int)


def forces(mesh: Mesh, solution: Solution, sections: Indices) -> dict[str, Floats]:
    """Axial force, shear, moment, axial strain and curvature of sections of beam elements, as [step, section]."""
    return forces_at(mesh, solution, mesh.owner[sections], mesh.place[sections])


def forces_at(
    mesh: Mesh,
    solution: Solution,
    elements: Indices,
    positions: Floats,
    strains: bool = True,
    rows: Indices | slice = slice(None),
) -> dict[str, Floats]:
    """The same at any one position in each of some beam elements; without `strains`, only the forces.

    `rows` chooses some of the steps.
    """
    history = solution.history
    force = history.force[rows]
    first, second = mesh.elements["sections"][elements].T
    apart, length = mesh.place[second] - mesh.place[first], mesh.elements["length"][elements]
    share, off_centre = (positions - mesh.place[first]) / apart, positions - mesh.layout["start"][elements] - length / 2
    there = np.arange(len(history.u))[rows, None] < solution.elements_lost_at[elements]

    def pair(values: Floats, row: int) -> tuple[Floats, Floats]:
        flat, start = values.reshape(len(values), -1), row * values.shape[2]  # `take` is quick only on whole rows.
        return flat.take(start + first, axis=1), flat.take(start + second, axis=1)

    def between(ends: tuple[Floats, Floats]) -> Floats:
        return (1 - share) * ends[0] + share * ends[1]

    # An element's own axial force is constant, and its moment straight.
    moments, records = pair(force, BENDING), mesh.elements[elements]
    (near, far), lever = records["places"].T, levers(records)
    shear = (moments[1] - moments[0]) / ((far - near) * lever)
    moment = moments[0] + shear * ((0.5 - near) * lever + off_centre)
    found = {"axial": between(pair(force, AXIAL)), "shear": shear, "moment": moment}
    intensity = np.array([applied.intensity[elements] for applied in solution.applied])
    if intensity.any():
        # A member load adds the forces of a simple span, as it lies now, and the clamping moments that it was given.
        turned = load = solution.factors()[rows] @ (intensity / (records["axis"] @ [1, 1j]))
        if mesh.corotational and not mesh.mean_axial:
            turns = [history.u[rows].take(records["dofs"][:, end], axis=1) for end in (2, 5)]
            turned = load * np.exp(-0.5j * (turns[0] + turns[1]))
        found["axial"] -= 0.0 if mesh.mean_axial else turned.real * off_centre
        found["shear"] += turned.imag * off_centre
        found["moment"] += turned.imag * (off_centre**2 / 2 - length**2 / 8) + load.imag * length**2 / 12
    if strains:
        strain = history.strain[rows]
        found |= {"strain": between(pair(strain, AXIAL)), "curvature": between(pair(strain, BENDING))}
    return {key: values * there for key, values in found.items()}


def joint_response(mesh: Mesh, solution: Solution, element: int) -> dict[str, Floats]:
    crack, key = mesh.elements["sections"][element]
    force, strain, length = solution.history.force, solution.history.strain, mesh.weight[crack]
    there = np.arange(len(force)) < solution.elements_lost_at[element]
    return {
        "axial": force[:, AXIAL, crack] * there,
        "shear": -force[:, AXIAL, key] * there,
        "moment": force[:, BENDING, crack] * there,
        "opening": strain[:, AXIAL, crack] * length,
        "sliding": -strain[:, AXIAL, key],
        "rotation": strain[:, BENDING, crack] * length,
    }


def count_parts(mesh: Mesh) -> tuple[dict[str, Any], list[tuple[str, float]]]:
    """The size of a mesh, and the member and the place of each slip joint, automatic or not."""
    real, names = made_of_fibers(mesh), list(mesh.members)
    cracks = (mesh.elements["kind"] == JOINT) & real[mesh.elements["sections"][:, 0]]
    counts = {
        "elements": int((mesh.elements["kind"] == BEAM).sum()),
        "unknowns": int(mesh.free),
        "sections": int(real.sum()),
        "fibers": sum(placed.points.size for placed in mesh.placed if placed.group.part != "spring"),
    }
    return counts, [(names[joint["member"]], float(joint["start"])) for joint in mesh.layout[cracks]]
