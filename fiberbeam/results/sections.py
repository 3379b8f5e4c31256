"""The sections along a member, and their forces."""

from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.beam import levers
from fiberbeam.elements.element import BEAM, JOINT
from fiberbeam.elements.joint import SIDE_SLIDING, SLIDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings, times
from fiberbeam.sections.strains import AXIAL, BENDING, SIDE_BENDING, TWISTING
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

    # An element's own axial force is constant, and its moments are straight.
    records, found = mesh.elements[elements], {"axial": between(pair(force, AXIAL))}
    (near, far), lever = records["places"].T, levers(records)
    intensity, rises = np.array([applied.line_loads(elements) for applied in solution.applied]).swapaxes(0, 1)
    if loaded := intensity.any():
        load, turned = _own_load(mesh, solution, elements, intensity, np.arange(len(history.u))[rows])
        found["axial"] -= 0.0 if mesh.mean_axial else turned[0] * off_centre
    if varies := rises.any():
        rise = _own_load(mesh, solution, elements, rises, np.arange(len(history.u))[rows])[1]
        found["axial"] -= rise[0] * (off_centre**2 / (2 * length) - length / 24)
    for row, side in _ways(mesh):
        moments = pair(force, row)
        shear = (moments[1] - moments[0]) / ((far - near) * lever)
        moment = moments[0] + shear * ((0.5 - near) * lever + off_centre)
        if loaded:  # It adds the forces of a simple span, as it lies now, and the clamping moments that it was given.
            shear += turned[row] * off_centre
            moment += turned[row] * (off_centre**2 / 2 - length**2 / 8) + load[row] * length**2 / 12
        if varies:  # The forces of a clamped span under a load that rises through zero at its middle.
            shear += rise[row] * (off_centre**2 / (2 * length) - length / 40)
            moment += rise[row] * off_centre * (off_centre**2 / (6 * length) - length / 40)
        found |= {f"{side}shear": shear, f"{side}moment": moment}
    if mesh.formulation.in_space:
        found["torque"] = between(pair(force, TWISTING))
    if strains:
        names = ("strain", "curvature", "side_curvature", "twist")[: 4 if mesh.formulation.in_space else 2]
        strain = history.strain[rows]
        found |= {name: between(pair(strain, row)) for row, name in enumerate(names)}
    return {key: values * there for key, values in found.items()}


def _ways(mesh: Mesh) -> tuple[tuple[int, str], ...]:
    """The row of each curvature, and what starts the names that go with it."""
    return ((BENDING, ""), (SIDE_BENDING, "side_"))[: 1 + mesh.formulation.in_space]


def _own_load(
    mesh: Mesh, solution: Solution, elements: Indices, intensity: Floats, rows: Indices
) -> tuple[Floats, Floats]:
    """The load per length on elements, as [axis, step, element]: on their first axes, and on those that they have."""
    axes, factors, u = mesh.axes[elements], solution.factors()[rows], solution.history.u
    load = factors @ times(axes, intensity).transpose(2, 0, 1)
    if not mesh.corotational or mesh.mean_axial:
        return load, load
    if not mesh.formulation.in_space:
        turn = u[rows].take(mesh.node_dofs[elements, :, 2].T, axis=1).mean(axis=1)
        cos, sin = np.cos(turn), np.sin(turn)
        return load, np.array([cos * load[0] + sin * load[1], cos * load[1] - sin * load[0]])
    back = swings(mesh, u, rows, mesh.node_dofs[elements]).mean(axis=2).swapaxes(2, 3)
    return load, load + times(axes, times(back, np.tensordot(factors, intensity, 1))).transpose(2, 0, 1)


def is_pin(mesh: Mesh, joint: int) -> bool:
    groups = mesh.kinds[mesh.layout["kinds"][joint, 0]].groups
    return groups[0].part == "spring" and groups[0].y.size == 1


def joint_response(mesh: Mesh, solution: Solution, element: int) -> dict[str, Floats]:
    crack, key = mesh.elements["sections"][element]
    force, strain, length = solution.history.force, solution.history.strain, mesh.weight[crack]
    there = np.arange(len(force)) < solution.elements_lost_at[element]
    found = {"axial": force[:, AXIAL, crack] * there, "opening": strain[:, AXIAL, crack] * length}
    for (row, side), slides in zip(_ways(mesh), (SLIDING, SIDE_SLIDING), strict=False):
        found |= {
            f"{side}shear": -force[:, slides, key] * there,
            f"{side}moment": force[:, row, crack] * there,
            f"{side}sliding": -strain[:, slides, key],
            f"{side}rotation": strain[:, row, crack] * length,
        }
    return found | ({"torque": force[:, TWISTING, key] * there} if mesh.formulation.in_space else {})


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
