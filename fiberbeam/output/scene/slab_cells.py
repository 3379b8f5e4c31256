"""The cells of a floor as they are drawn: the strips that each has, and the corners that neighbours share."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh.floors.floor import FloorMesh
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.checks.connected import connected
from fiberbeam.model.places import TOUCHING, Floor, in_plan, nearest_on

_PAIRS = (0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)
_MOST_INSET = 0.7  # Of a corner's shortest side, so that a wide beam cannot turn a small cell inside out.


class SlabCells(NamedTuple):
    """A triangle has its last corner twice. Cells on the two sides of a beam or a wall share no corner."""

    strips: Indices
    """As [cell, the four sides and then the diagonals], by their numbers in `Mesh.parts`."""
    ways: np.ndarray
    """The direction of each of those."""
    angles: Floats
    """Each cell's `plan_angle`."""
    nodes: Indices
    """As [cell, corner], by their numbers in `Mesh.nodes`."""
    corners: Indices
    """As [cell, corner], by their numbers in `places`."""
    places: np.ndarray
    """In plan, at the faces of any beams."""


def slab_cells(mesh: Mesh) -> SlabCells:
    found, count = [], 0
    for floor, meshed in zip(mesh.structure.floors, mesh.floors, strict=True):
        own = _of_floor(mesh, floor, meshed)
        found.append(own._replace(corners=own.corners + count))
        count += own.places.size
    return SlabCells(*map(np.concatenate, zip(*found, strict=True)))


def _of_floor(mesh: Mesh, floor: Floor, meshed: FloorMesh) -> SlabCells:
    cells = [(*cell, cell[-1])[:4] for cell in meshed.cells]
    # Two slabs each have a strip where they meet.
    between: dict[frozenset[str], dict[tuple[str | None, float], int]] = {}
    for number, strip in enumerate(meshed.strips.values()):
        panel = mesh.structure.panels[strip.panel]
        between.setdefault(frozenset(strip.nodes), {})[panel.slab, panel.plan_angle] = number
    slabs, strips = [], []
    for cell in cells:
        pairs = [between.get(frozenset((cell[a], cell[b]))) or between[frozenset(cell[:2])] for a, b in _PAIRS]
        slabs.append(slab := Counter(slab for own in pairs for slab in own).most_common(1)[0][0])
        strips.append([own[slab] for own in pairs])

    numbers = {name: number for number, name in enumerate(mesh.nodes)}
    nodes = np.array([[numbers[name] for name in cell] for cell in cells])
    starts = mesh.places[nodes] @ (1, 0, 1j)
    ends = np.roll(starts, -1, axis=1)
    is_held, inset = _along_members(mesh, floor, starts, ends)
    corners = _shared_corners(nodes, is_held, slabs)
    places = np.zeros(corners.max() + 1, complex)
    places[corners] = starts
    return SlabCells(
        mesh.layout["member"][meshed.elements[strips]],
        np.array([strip.direction for strip in meshed.strips.values()])[strips],
        np.array([angle for _, angle in slabs]),
        nodes,
        corners,
        places + _to_faces(corners, ends - starts, inset),
    )


def _along_members(mesh: Mesh, floor: Floor, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Which sides are on a beam or a wall, and half the width of any beam. A slab runs on over a wall."""
    structure, is_held, inset = mesh.structure, np.zeros(starts.shape, bool), np.zeros(starts.shape)
    both = np.stack([starts, ends])
    for name in (*floor.beams, *floor.walls):
        first, last = (in_plan(structure.nodes[node]) for node in structure.members[name].nodes)
        half = mesh.kinds[mesh.layout["kinds"][mesh.members[name][len(mesh.members[name]) // 2], 0]].width / 2
        apart = np.abs(nearest_on(structure.roles[name].line or (first, last), both) - both).max(axis=0)
        is_held |= (is_on := (apart <= half + TOUCHING) & (starts != ends))
        if name in floor.beams:
            inset[is_on] = half
    return is_held, inset


def _shared_corners(nodes: Indices, is_held: np.ndarray, slabs: list[tuple[str | None, float]]) -> Indices:
    """A side that is not held joins the corners at both its ends to those of the next cell of the same slab."""
    at, sides, pairs = nodes.ravel().tolist(), {}, []
    for start in np.flatnonzero(~is_held).tolist():
        end, slab = start - start % 4 + (start + 1) % 4, slabs[start // 4]
        sides[at[start], at[end], slab] = start, end
        if other := sides.get((at[end], at[start], slab)):
            pairs += [(start, other[1]), (end, other[0])]
    return connected(nodes.size, pairs).reshape(-1, 4)


def _to_faces(corners: Indices, sides: np.ndarray, inset: Floats) -> np.ndarray:
    """The least move of each corner that takes it to the faces of the beams beside it."""
    count, is_on = corners.max() + 1, inset > 0
    inward = 1j * sides[is_on] / np.abs(sides[is_on])
    normals = np.column_stack([inward.real, inward.imag])
    matrix, wanted, room = np.zeros((count, 2, 2)), np.zeros((count, 2, 1)), np.full(count, np.inf)
    for ends in (corners, np.roll(corners, -1, axis=1)):
        np.add.at(matrix, ends[is_on], normals[:, :, None] * normals[:, None])
        np.add.at(wanted, ends[is_on], (normals * inset[is_on, None])[..., None])
        np.minimum.at(room, ends[sides != 0], _MOST_INSET * np.abs(sides[sides != 0]))
    moves = (np.linalg.pinv(matrix, 0.01) @ wanted)[..., 0] @ (1, 1j)
    return np.asarray(moves * room / np.maximum(np.abs(moves), room))
