"""Where each member is and what it carries at one step. A point on the page is x + iy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import is_flexural
from fiberbeam.output.scene.bending import dot, end_bend
from fiberbeam.output.scene.projection import Projection, Vectors, grid_labels, supported_places
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.results.response import Response
from fiberbeam.results.sections import forces_at

_SHARES = np.linspace(0, 1, 9)  # Of an element: enough for a parabola or a cubic to look smooth.


@dataclass(frozen=True, eq=False)
class Forces:
    """Along the flexible part of a member, unloaded. They are zero where it is not `there` any more."""

    position: Floats
    points: Vectors
    axis: complex
    values: dict[str, Floats]
    there: bool
    top: complex = 1j
    side: complex = 0j


@dataclass(frozen=True, eq=False)
class Pieces:
    """Short lines, as [piece, point], that make up the members and their rigid offsets."""

    points: Vectors
    moved: Vectors
    member: np.ndarray
    rigid: np.ndarray
    there: np.ndarray
    framed: np.ndarray | np.bool_ = np.True_
    """Which are of members, and not of the strips of slabs."""


class Members:
    """The centre lines of a result's members, as its diagrams draw them."""

    def __init__(self, result: Response) -> None:
        self.result = result

    def names(self) -> list[str]:
        return list(self.result._mesh.parts)

    def framed(self) -> list[str]:
        """The names, but for the strips of slabs."""
        return list(self.result._mesh.members) if self.result.in_space else self.names()

    @cached_property
    def seen(self) -> Projection:
        return Projection(self.result._mesh.structure)

    def grid_labels(self) -> list[tuple[str, complex]]:
        return [(name, complex(self.seen(place))) for name, place in grid_labels(self.result._mesh.structure)]

    def supported_points(self) -> Vectors:
        return self.seen(supported_places(self.result._mesh.structure))

    def largest_load(self) -> float:
        """The scale of the noise in a member, or at a step, that carries nothing."""
        return self.result._solution.largest_load

    def depth(self, member: str, position: float) -> float:
        """Of the section at a position."""
        mesh = self.result._mesh
        own = np.flatnonzero(np.isin(mesh.owner, mesh.parts[member]) & (mesh.place == position))
        return max(mesh.kinds[kind].depth for kind in mesh.kind[own])

    def forces(self, member: str, row: int) -> Forces:
        mesh, solution = self.result._mesh, self.result._solution
        span = np.array(mesh.parts[member])
        elements = np.repeat(span[is_flexural(mesh.elements[span])], _SHARES.size)
        along = np.resize(_SHARES, elements.size) * mesh.elements["length"][elements]
        position, (axis, top, side) = mesh.layout["start"][elements] + along, self.seen(mesh.axes[elements[0]])
        found = forces_at(mesh, solution, elements, position, strains=False, rows=np.array([row]))
        values = {key: rows[0] for key, rows in found.items()}
        there = bool((row < solution.elements_lost_at[elements]).any())
        return Forces(
            position, self.seen(mesh.layout["origin"][elements]) + along * axis, axis, values, there, top, side
        )

    def pieces(self, row: int) -> Pieces:
        skeleton, large, s = Skeleton(self.result), self.result._corotational, _SHARES[:, None]
        slices, (moved, swing) = np.concatenate([skeleton.beams, skeleton.framed(skeleton.arms)]), skeleton.motion(row)
        (first, second), rigid = slices["stations"].T[..., None], slices["section"] < 0
        chord, drift = skeleton.place[second] - skeleton.place[first], moved[second] - moved[first]
        length = np.sqrt(dot(chord, chord))
        a, b = (end_bend(chord / length, drift / length, swing[end], large) for end in (first, second))
        bulge = np.cross((1 - s) * a - s * b, chord + drift if large else chord) * s * (1 - s)
        bulge = np.where(rigid[:, None, None], 0.0, bulge)
        points, moves = self.seen(skeleton.place[first] + s * chord), self.seen(moved[first] + s * drift + bulge)
        member = slices["member"]
        return Pieces(points, moves, member, rigid, row < slices["lost_at"], member < len(skeleton.mesh.members))
