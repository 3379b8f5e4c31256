"""The displacement of a place along a member."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings, times
from fiberbeam.mesh.uneven import beams_of, on_an_arm
from fiberbeam.solver.solution import Solution


def displacement_at(mesh: Mesh, solution: Solution, member: str, at: float) -> Floats:
    """As [step, direction], at a distance from the first node."""
    u, rows = solution.history.u, np.arange(solution.stage.size)
    if rigid := on_an_arm(mesh, member, at):
        dofs = mesh.node_dofs[rigid[:2]]
        moved, rotated = mesh.vectors(u[:, dofs])
        return np.hstack([moved + times(swings(mesh, u, rows, dofs[None])[:, 0], rigid[2]), rotated])[:, mesh.of_six]
    beams = beams_of(mesh, member)
    beam = beams[[max(int(np.searchsorted(mesh.layout["start"][beams], at, side="right")) - 1, 0)]]
    share = np.clip((at - mesh.layout["start"][beam]) / mesh.elements["length"][beam], 0.0, 1.0)
    return np.concatenate(_within(mesh, solution, rows, beam, share), axis=3)[:, 0, 0, mesh.of_six]


def displacements_within(mesh: Mesh, solution: Solution, rows: Indices, beams: Indices, s: Floats) -> Floats:
    """The displacement at shares `s` of beam elements, as [row, element, share, translation]."""
    return _within(mesh, solution, rows, beams, s)[0][..., : len(mesh.formulation.translations)]


def _within(mesh: Mesh, solution: Solution, rows: Indices, beams: Indices, s: Floats) -> tuple[Floats, Floats]:
    """The displacement and the rotation at shares `s` of beam elements, each as [row, element, share, x y or z].

    It is the element's cubic about its chord, and the sag that its own load gives an uncracked, clamped span.
    """
    u, dofs, axes = solution.history.u, mesh.node_dofs[beams], mesh.axes[beams]
    axis, swing, length = axes[:, :1], swings(mesh, u, rows, dofs), mesh.elements["length"][beams, None, None]
    ends, rotations = mesh.vectors(u[rows][:, dofs])
    ends = ends + times(swing, mesh.arms[beams])
    drift = np.diff(ends, axis=2) / length
    tangent = axis + times(swing, axis)
    chord, pointing = (axis + drift, tangent) if mesh.corotational else (axis, tangent - drift)
    normal = np.cross(chord, pointing)
    if mesh.corotational:  # From its sine to the angle itself.
        sine = np.linalg.norm(normal, axis=3, keepdims=True) + 1e-100
        normal *= np.arctan2(sine, (chord * pointing).sum(axis=3, keepdims=True)) / sine
    if (slips := mesh.formulation.inner_dofs(mesh.elements[beams])[:, 1:]).size:  # That part of the sway bends nothing.
        slid = u[rows][:, slips][:, :, None] @ axes[:, 1 : 1 + slips.shape[1]] / length
        if mesh.corotational:
            slid = slid + times(swing, slid).mean(axis=2, keepdims=True)
        normal = normal + np.cross(chord, slid)
    bend, s = np.cross(normal, chord), s[..., None]

    rigidity = np.array([(kind.rigidity[0], *kind.bending_rigidities) for kind in mesh.kinds])
    rigidity = np.where(rigidity > 0, rigidity, np.inf)[mesh.kind[mesh.elements["sections"][beams, 0]]]
    loads = np.tensordot(solution.factors()[rows], [one.line_loads(beams) for one in solution.applied], 1)
    given = times(axes, loads.swapaxes(0, 1)) / rigidity
    sag, skew = np.cross(np.cross(axis, given[..., None, 1:] @ axes[:, 1:]), chord) * length**3 / 24
    bow, skewed = s * (1 - s), sag + skew * (s - 0.5) / 5
    across = bow * (bend[:, :, :1] * (1 - s) - bend[:, :, 1:] * s + skewed * bow) * length
    along = bow * (given[0, ..., None, :1] + given[1, ..., None, :1] * (s - 0.5) / 3) * length**2 / 2 * chord
    slope = bow * (-3 * bend.sum(axis=2, keepdims=True) + skewed * (2 - 4 * s) + skew * bow / 5)
    return (
        ends[:, :, :1] * (1 - s) + ends[:, :, 1:] * s + across + along,
        rotations[:, :, :1] * (1 - s) + rotations[:, :, 1:] * s + np.cross(chord, slope),
    )
