"""The edges that a floor's cells must follow: those of its panels, and the centre lines of its beams and walls."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
lazy import shapely

from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.forms.detailing import Faces
from fiberbeam.model.places import (
    TOUCHING,
    Floor,
    Line,
    as_lines,
    crossing,
    heading,
    in_plan,
    merged,
    nearest_on,
    sides_of,
)
from fiberbeam.model.structure import Structure

_CRACK = 10.0  # Numerical: mm. A narrower gap between two edges is rounding. A wider one may be a movement joint.
_BLADE = 1.5  # Numerical: times its half width, the furthest that a long column draws in the edges round it.
Pair = tuple[int, int]
"""Two points, the lower number first."""


def pair(one: int, other: int) -> Pair:
    return (one, other) if one < other else (other, one)


@dataclass
class Edge:
    """What runs along it, and half the width of that."""

    beam: str | None = None
    wall: str | None = None
    half_width: float = 0.0


@dataclass
class Footprint:
    """The rectangle round a point that columns, beams or walls fill, in axes whose x points along `heading`."""

    heading: complex = 1
    low: complex = 0
    high: complex = 0
    columns: list[str] = field(default_factory=list)

    def widen(self, direction: complex, back: float, forward: float, side: float) -> None:
        """To take in a rectangle whose x points in a direction, if that is square to its own."""
        if self.low == self.high:
            self.heading = direction
        if abs(((turn := direction / self.heading) ** 2).imag) < 0.04:
            corners = np.array([self.low, self.high, complex(-back, -side) * turn, complex(forward, side) * turn])
            self.low = complex(corners.real.min(), corners.imag.min())
            self.high = complex(corners.real.max(), corners.imag.max())

    def nearest(self, to: complex) -> complex:
        """Its point that is nearest to another, both being measured from its own."""
        own, low, high = to / self.heading, self.low, self.high
        return complex(min(max(own.real, low.real), high.real), min(max(own.imag, low.imag), high.imag)) * self.heading


class Edges:
    """`points` are in plan, and the first are the floor's own nodes. An edge that ends on another cuts it there.

    A panel's edge that lies within a column or a beam is drawn in to its centre, so that no cell is inside one.
    """

    def __init__(
        self, structure: Structure, floor: Floor, faces: Mapping[str, Faces], heads: Mapping[str, Head]
    ) -> None:
        self._structure, self._faces, self._floor, self._heads = structure, faces, floor, heads
        self.points = [in_plan(structure.nodes[node]) for node in floor.nodes]
        self.between: dict[Pair, Edge] = {}
        self._number = {node: number for number, node in enumerate(floor.nodes)}
        self.footprints = {number: self._of_columns(node) for node, number in self._number.items()}
        members = ((number, name) for node, number in self._number.items() for name in structure.meeting[node])
        self._piers = {self.points[n]: self._side(name) for n, name in members if structure.roles[name].kind == "wall"}
        """The places of those that hold the slab at one point, and half their thickness."""
        self._snap = (floor.top - floor.y) / 2
        regions = [structure.panels[name].region for name in floor.panels]
        self._slab = merged(regions, _CRACK)
        self._slits = (merged(regions, 3 * self._snap) - self._slab).buffer(-TOUCHING)
        lines: list[tuple[Pair, Edge]] = []
        for name in floor.beams:
            start, end = map(self._number.__getitem__, structure.members[name].nodes)
            lines.append(((start, end), Edge(beam=name, half_width=self._side(name))))
        self._reaches = [self._reach(number, lines) for number in range(len(self.points))]
        for name in floor.walls:
            start, end = map(self._drawn_in, structure.roles[name].line or ())
            lines.append(((start, end), Edge(wall=name, half_width=self._side(name))))
            for number in (start, end):
                self._reaches[number] = max(self._reaches[number], self._side(name) + TOUCHING)
        drops = [head.drop() & self._slab for head in heads.values() if head.given.drop]
        sides = [side for region in (*regions, *drops) for side in sides_of(region)]
        pieces = (pair(*ends) for side in sides for ends in pairwise(map(self._drawn_in, self._past_piers(side))))
        lines += [(ends, Edge()) for ends in dict.fromkeys(pieces)]
        lines = [line for line in lines if line[0][0] != line[0][1]]
        self._cut(lines)
        self._add_crossings()

    def _side(self, member: str) -> float:
        return self._faces[self._structure.members[member].section].side

    def _of_columns(self, node: str) -> Footprint:
        """The joint is as large as the columns below and above it. A column's top face looks along its own -x."""
        found, structure = Footprint(), self._structure
        for name in structure.meeting[node]:
            if structure.roles[name].kind == "column":
                column = structure.members[name]
                faces = self._faces[column.segments[0].section if column.segments else column.section]
                found.widen(heading(column.roll), *faces)
                found.columns.append(name)
        if (head := self._heads.get(node)) and head.given.capital:
            found.widen(head.heading, head.size.real / 2, head.size.real / 2, head.size.imag / 2)
        return found

    def _reach(self, number: int, beams: list[tuple[Pair, Edge]]) -> float:
        """How near an edge must come to a node to be drawn in to it."""
        own, place = self.footprints[number], self.points[number]
        faces = [-own.low.real, -own.low.imag, own.high.real, own.high.imag]
        if shapely.intersects_xy(self._slab, place.real, place.imag):  # Or else the slab must be drawn out to it.
            faces = [min(face, _BLADE * min(faces)) for face in faces]
        halves = [edge.half_width for ends, edge in beams if number in ends]
        return max(*faces, *halves, self._piers.get(place, 0.0)) + TOUCHING

    def _past_piers(self, side: Line) -> list[complex]:
        """Its ends, and the piers on it. It must go through those, wherever its ends are drawn to."""
        on_it = (at for at, half in self._piers.items() if abs(nearest_on(side, at) - at) <= half + TOUCHING)
        return [side[0], *sorted(on_it, key=lambda at: abs(at - side[0])), side[1]]

    def _drawn_in(self, place: complex) -> int:
        """The point that stands for the corner of a wall or a panel."""
        apart = np.abs(np.array(self.points, complex) - place) / self._reaches
        if apart.size and apart.min() <= 2**0.5:
            return int(apart.argmin())
        is_at_a_slit = self._slits.dwithin(shapely.Point(place.real, place.imag), _CRACK)
        return self.add(place, _CRACK / 2**0.5 if is_at_a_slit else self._snap)

    def add(self, place: complex, reach: float = TOUCHING) -> int:
        self.points.append(place)
        self._reaches.append(reach)
        return len(self.points) - 1

    def line(self, ends: Pair) -> Line:
        return self.points[ends[0]], self.points[ends[1]]

    def _cut(self, lines: list[tuple[Pair, Edge]]) -> None:
        """A beam is cut only by points within its own width. Other edges go through any node that they pass."""
        points, reaches = np.array(self.points), np.array(self._reaches)
        widths = np.zeros(points.size)
        for whole, edge in lines:
            left, is_free = [whole], np.arange(points.size) >= (len(self._floor.nodes) if edge.beam else 0)
            is_free[list(whole)] = False
            for ends in left:  # A piece that has been drawn aside may pass other points.
                start, end = self.line(ends)
                along = ((points - start) / (end - start)).real
                aside = np.abs(nearest_on((start, end), points) - points)
                within = np.maximum(edge.half_width + TOUCHING, 0.0 if edge.beam else np.maximum(reaches, widths))
                is_on = is_free & (aside <= within) & (along > 1e-9) & (along < 1 - 1e-9)
                if inner := sorted(np.flatnonzero(is_on).tolist(), key=along.__getitem__):
                    widths[inner], is_free[inner] = np.maximum(widths[inner], edge.half_width + TOUCHING), False
                    left += pairwise([ends[0], *inner, ends[1]])
                else:
                    self._join(pair(*ends), edge)

    def _join(self, ends: Pair, edge: Edge) -> None:
        known = self.between.get(ends, Edge())
        wider = max(known.half_width, edge.half_width)
        self.between[ends] = Edge(known.beam or edge.beam, known.wall or edge.wall, wider)

    def split(self, ends: Pair, inner: list[int]) -> None:
        """At some points, which are in order from its first."""
        edge = self.between.pop(ends)
        for piece in pairwise([ends[0], *inner, ends[1]]):
            self._join(pair(*piece), edge)

    def _add_crossings(self) -> None:
        pairs, on = list(self.between), dict[Pair, list[int]]()
        lines = as_lines([self.line(ends) for ends in pairs])
        for one, other in shapely.STRtree(lines).query(lines, "crosses").T.tolist():
            if one < other and set(pairs[one]).isdisjoint(pairs[other]):
                place = crossing(self.line(pairs[one]), self.line(pairs[other]))
                place = (
                    complex(*shapely.intersection(lines[one], lines[other]).centroid.coords[0])
                    if place is None
                    else place
                )
                apart = np.abs(np.array(self.points) - place)
                number = int(apart.argmin()) if apart.min() < self._snap else self.add(place)
                for ends in (pairs[one], pairs[other]):
                    on.setdefault(ends, []).extend({number} - set(ends))
        for ends, inner in on.items():
            self.split(ends, sorted(set(inner), key=lambda number: abs(self.points[number] - self.points[ends[0]])))
