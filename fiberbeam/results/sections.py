"""The sections along a member, and their forces."""

from collections.abc import Sequence

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.beam import levers
from fiberbeam.elements.element import JOINT, NEVER, is_flexural
from fiberbeam.elements.joint import SIDE_SLIDING, SLIDING
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING, TWISTING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings, times
from fiberbeam.results.summaries import MeshSize
from fiberbeam.solver.solution import Solution


def made_of_fibers(mesh: Mesh) -> Indices:
    """For each section, whether it is a real one, rather than a spring, a pin or a shear key."""
    return np.array([kind.depth > 0 for kind in mesh.kinds])[mesh.kind]


def along(mesh: Mesh, member: str) -> Indices:
    """A member's sections from its first node to its second, without its joints."""
    span = mesh.parts[member]
    elements = mesh.elements[span.start : span.stop]
    return elements["sections"][is_flexural(elements)].ravel().astype(int)


def forces_at(
    mesh: Mesh,
    solution: Solution,
    elements: Indices,
    positions: Floats,
    strains: bool = True,
    rows: Indices | slice = slice(None),
) -> dict[str, Floats]:
    """Axial force, shear, moment, strain and curvature at one position in each of some beam elements.

    Each is [step, element]. Without `strains` there are only the forces. `rows` chooses some of the steps.
    """
    history, steps = solution.history, np.arange(solution.stage.size)[rows]
    force, records = history.force[rows], mesh.elements.take(elements)
    (first, second), length = records["sections"].T, records["length"]
    share = (positions - mesh.place[first]) / (mesh.place[second] - mesh.place[first])
    off_centre = positions - mesh.layout["start"][elements] - length / 2

    def pair(values: Floats, row: int) -> tuple[Floats, Floats]:
        """At the first section, and the change from there to the second."""
        here, change = (_columns(values.reshape(len(values), -1), row * values.shape[2] + at) for at in (first, second))
        change -= here
        return here, change

    def between(values: Floats, row: int) -> Floats:
        here, change = pair(values, row)
        here += share * change
        return here

    # An element's own axial force is constant, and its moments are straight.
    found, (near, far), lever = {"axial": between(force, AXIAL)}, records["places"].T, levers(records)
    for row, side in _ways(mesh):
        moment, shear = pair(force, row)
        shear /= (far - near) * lever
        moment += shear * ((0.5 - near) * lever + off_centre)
        found |= {f"{side}shear": shear, f"{side}moment": moment}
    intensity, rises = np.array([applied.line_loads(elements) for applied in solution.applied]).swapaxes(0, 1)
    if (own := np.flatnonzero(intensity.any(axis=(0, 2)))).size:
        load, turned = _own_load(mesh, solution, elements[own], intensity[:, own], steps)
        at, span = off_centre[own], length[own]
        found["axial"][:, own] -= 0.0 if mesh.mean_axial else turned[0] * at
        for row, side in _ways(mesh):  # A simple span's forces, as it lies now, and the clamping moments it was given.
            found[f"{side}shear"][:, own] += turned[row] * at
            found[f"{side}moment"][:, own] += turned[row] * (at**2 / 2 - span**2 / 8) + load[row] * (span**2 / 12)
    if (own := np.flatnonzero(rises.any(axis=(0, 2)))).size:
        rise, at, span = _own_load(mesh, solution, elements[own], rises[:, own], steps)[1], off_centre[own], length[own]
        found["axial"][:, own] -= rise[0] * (at**2 / (2 * span) - span / 24)
        for row, side in _ways(mesh):  # A clamped span's forces, under a load that rises through zero at its middle.
            found[f"{side}shear"][:, own] += rise[row] * (at**2 / (2 * span) - span / 40)
            found[f"{side}moment"][:, own] += rise[row] * at * (at**2 / (6 * span) - span / 40)
    if mesh.formulation.in_space:
        found["torque"] = between(force, TWISTING)
    if strains:
        names = ("strain", "curvature", "side_curvature", "twist")[: 4 if mesh.formulation.in_space else 2]
        strain = history.strain[rows]
        found |= {name: between(strain, row) for row, name in enumerate(names)}
    lost_at = solution.elements_lost_at[elements]
    for values in found.values() if (lost := np.flatnonzero(lost_at != NEVER)).size else ():
        values[:, lost] *= steps[:, None] < lost_at[lost]
    return found


def _columns(history: Floats, columns: Indices) -> Floats:
    """Each column comes out in one piece, so that picking among them later is quick."""
    return history.T[columns].T


def _ways(mesh: Mesh) -> tuple[tuple[int, str], ...]:
    """The row of each curvature, and what starts the names that go with it."""
    return ((BENDING, ""), (SIDE_BENDING, "side_"))[: 1 + mesh.formulation.in_space]


def _own_load(
    mesh: Mesh, solution: Solution, elements: Indices, intensity: Floats, rows: Indices
) -> tuple[Sequence[Floats], Sequence[Floats]]:
    """The load per length on elements, as [axis, step, element]: on their first axes, and on those that they have."""
    axes, factors, u = mesh.axes[elements], solution.factors()[rows], solution.history.u
    on_axes = times(axes, intensity).T[: len(mesh.formulation.translations)]
    load = [(along @ factors.T).T for along in on_axes]
    if not mesh.corotational or mesh.mean_axial:
        return load, load
    if not mesh.formulation.in_space:
        first, second = (_columns(u, dofs) for dofs in mesh.node_dofs[elements, :, 2].T)
        turn = (first + second).T.take(rows, axis=1).T / 2
        cos, sin = np.cos(turn), np.sin(turn)
        return load, (cos * load[0] + sin * load[1], cos * load[1] - sin * load[0])
    back = swings(mesh, u, rows, mesh.node_dofs[elements]).mean(axis=2).swapaxes(2, 3)
    return load, list(load + times(axes, times(back, np.tensordot(factors, intensity, 1))).transpose(2, 0, 1))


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


def count_parts(mesh: Mesh) -> tuple[MeshSize, list[tuple[str, float]]]:
    """The size of a mesh, and the member and the place of each slip joint, automatic or not."""
    real, names = made_of_fibers(mesh), list(mesh.parts)
    cracks = (mesh.elements["kind"] == JOINT) & real[mesh.elements["sections"][:, 0]]
    counts: MeshSize = {
        "elements": int(is_flexural(mesh.elements).sum()),
        "unknowns": int(mesh.free),
        "sections": int(real.sum()),
        "fibers": sum(placed.points.size for placed in mesh.placed if placed.group.part != "spring"),
    }
    return counts, [(names[joint["member"]], float(joint["start"])) for joint in mesh.layout[cracks]]


def just_inside(start: float, end: float) -> tuple[float, float]:
    return start + 1e-6 * (end - start), end - 1e-6 * (end - start)


def elements_at(mesh: Mesh, members: Indices, positions: Floats) -> Indices:
    """The beam element at each position of a numbered member."""
    beams, starts = np.flatnonzero(is_flexural(mesh.elements)), mesh.layout["start"]
    apart = 2 * (np.ptp(starts) + mesh.elements["length"].max())
    ordered = mesh.layout["member"][beams] * apart + starts[beams]
    return beams[np.searchsorted(ordered, members * apart + positions, side="right") - 1]
