"""The rotations and the tie forces of the beams over a lost column."""

from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import BEAM, JOINT
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strains import AXIAL, BENDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings, times
from fiberbeam.model.load_path import LoadPath
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import cross
from fiberbeam.results import sections
from fiberbeam.rounding import FORCE_NOISE, without_noise
from fiberbeam.solver.solution import Solution

_ASIDE = 0.05  # Of half the span. Unlike columns move the middle of the clear span off the slab's node.


@dataclass(frozen=True)
class Beams:
    """Histories as [step, beam]."""

    names: tuple[str, ...]
    chord_rotation: Floats
    hinges: Floats
    """The plastic rotations of the sagging, and of the hogging in the first half and in the second."""
    axial: Floats
    """At midspan, tension positive."""

    @property
    def plastic_rotation(self) -> Floats:
        return np.asarray(self.hinges.max(axis=0))


def follow_beams(mesh: Mesh, solution: Solution, names: tuple[str, ...]) -> Beams:
    if not names:  # A flat slab has none.
        none = np.zeros((3, solution.stage.size, 0))
        return Beams(names, none[0], none, none[0])
    structure, spans = mesh.structure, [mesh.members[name] for name in names]
    elements = np.concatenate([np.arange(span.start, span.stop) for span in spans])
    beam = np.repeat(np.arange(len(names)), [len(span) for span in spans])
    middle = np.array([sum(structure.extent(structure.members[name])) / 2 for name in names])

    def axial_at(positions: Floats) -> Floats:
        before = (mesh.elements["kind"][elements] == BEAM) & (mesh.layout["start"][elements] <= positions[beam])
        within = np.maximum.reduceat(elements * before, np.flatnonzero(np.diff(beam, prepend=-1)))
        return sections.forces_at(mesh, solution, within, positions, strains=False)["axial"]

    # The force jumps where a slab's strips join, so it is the mean of both sides of the middle.
    aside = np.where([name in structure.floor_beams for name in names], _ASIDE * middle, 0.0)
    axial = (axial_at(middle - aside) + axial_at(middle + aside)) / 2 if aside.any() else axial_at(middle)
    axial = without_noise(axial, FORCE_NOISE * solution.largest_load)
    plastic = _over_spans(structure, names, _plastic_rotation(mesh, solution, elements, beam, middle))
    return Beams(names, _chord_rotation(mesh, solution, names), plastic, axial)


def _over_spans(structure: Structure, names: tuple[str, ...], hinges: Floats) -> Floats:
    """A span has three hinges, however many members it is cut into. Each member that shares in one has all of it."""
    number = {name: n for n, name in enumerate(names)}
    for span in LoadPath(structure).spans:
        if len(own := [number[name] for name in span.members if name in number]) < 2:
            continue
        start, end = np.array([structure.faces(structure.members[names[n]]) for n in own]).transpose(1, 0, 2)
        centre = np.average((start + end) / 2, axis=0, weights=np.linalg.norm(end - start, axis=1))
        halves = [(start + share * (end - start) - centre) @ (end - start)[0] > 0 for share in (0.25, 0.75)]
        belongs_to, turns = np.vstack([np.full(len(own), 2), halves]), hinges[:, :, own]
        for hinge in range(3):
            parts = np.where((belongs_to == hinge)[:, None], turns, 0.0)
            turns = np.where(parts > 0, parts.sum(axis=(0, 2), keepdims=True), turns)
        hinges[:, :, own] = turns
    return hinges


def _chord_rotation(mesh: Mesh, solution: Solution, names: tuple[str, ...]) -> Floats:
    """The turn of the line from one face of each beam to the other."""
    structure, members = mesh.structure, [mesh.structure.members[name] for name in names]
    faces = np.array([structure.faces(member) for member in members])
    arms = faces - [[structure.places[node] for node in member.nodes] for member in members]
    u, dofs = solution.history.u, np.array([[mesh.nodes[node] for node in member.nodes] for member in members])
    now = faces + mesh.vectors(u.take(dofs, axis=1))[0]
    if arms.any():
        now += times(swings(mesh, u, np.arange(len(u)), dofs), arms)
    chord, first = now[:, :, 1] - now[:, :, 0], faces[:, 1] - faces[:, 0]
    return np.arctan2(np.linalg.norm(cross(chord, first), axis=2), (chord * first).sum(axis=2))


def _plastic_rotation(mesh: Mesh, solution: Solution, elements: Indices, beam: Indices, middle: Floats) -> Floats:
    """The curvature that sections have gained since they yielded, integrated over each of a beam's hinges.

    A beam has three hinges: the hogging in either half, and the sagging. The slip of a joint's bars counts.
    """
    kind, own = mesh.elements["kind"][elements], mesh.elements["sections"][elements].astype(int)
    pairs, joints = own[kind == BEAM].ravel(), own[kind == JOINT, 0]
    chosen, beam = np.append(pairs, joints), np.append(np.repeat(beam[kind == BEAM], 2), beam[kind == JOINT])
    near = _may_yield(mesh, solution, chosen)  # Most sections never come near it.
    chosen, beam = chosen[near], beam[near]
    strain, curvature = (solution.history.strain[:, part, chosen] for part in (AXIAL, BENDING))

    usage = np.zeros_like(strain)
    for number in np.unique(mesh.kind[chosen]):
        like = np.flatnonzero(mesh.kind[chosen] == number)
        stretch, bend, steel = strain[:, like], curvature[:, like], _steel(mesh.kinds[number])
        usage[:, like] = np.maximum.reduce([np.abs(stretch - y * bend) / limit for y, limit in steel])
    yielded = np.flatnonzero(usage.max(axis=0) >= 1)
    row = (usage[:, yielded] >= 1).argmax(axis=0)
    share = (1 - usage[row - 1, yielded]) / (usage[row, yielded] - usage[row - 1, yielded])
    at_yield = (1 - share) * curvature[row - 1, yielded] + share * curvature[row, yielded]
    chosen, beam = chosen[yielded], beam[yielded]
    after = np.arange(len(usage))[:, None] >= row
    turn = (curvature[:, yielded] - at_yield) * after * mesh.weight[chosen]
    of_beam, first_half = beam[:, None] == np.arange(middle.size), (mesh.place[chosen] < middle[beam])[:, None]
    sagging, hogging = np.maximum(turn, 0.0), np.maximum(-turn, 0.0)
    return np.array([sagging @ of_beam, hogging @ (of_beam & first_half), hogging @ (of_beam & ~first_half)])


def _may_yield(mesh: Mesh, solution: Solution, chosen: Indices) -> np.ndarray:
    """For each of some sections. Its range of strains includes the zero of the unloaded state, so it bounds them."""
    stretch, bend = (solution.strain_range[part, chosen] for part in (AXIAL, BENDING))
    found, kinds = np.zeros(chosen.size, bool), mesh.kind[chosen]
    for number in np.unique(kinds):
        for y, limit in _steel(mesh.kinds[number]):
            found |= (kinds == number) & (stretch + abs(y) * bend >= limit)
    return found


def _steel(section: FiberSection) -> list[tuple[float, float]]:
    """The height and the yield strain of the outermost fibers of each steel."""
    groups = [group for group in section.groups if group.part != "spring" and np.isfinite(group.law.yield_strain)]
    return [(y, group.law.yield_strain - group.prestrain) for group in groups for y in {group.y.min(), group.y.max()}]
