"""Dividing a floor into cells. They are rectangles, except along a skew edge or round a column with no beams.

Nodes lie where the lines of each slab's ruling cross, and along its edges. Delaunay's triangles between those are then
paired into the most nearly rectangular cells that they make.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
lazy import shapely
lazy from scipy.spatial import Delaunay

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.mesh.floors.edges import Edge, Edges, Footprint, Pair, pair
from fiberbeam.model.division import CLEARANCE, Ruling, divide
from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.forms.detailing import Faces
from fiberbeam.model.places import TOUCHING, Bays, Floor, Region, as_lines, coordinates, corners_of, heading, merged
from fiberbeam.model.structure import Structure

_MOST_SKEW = 0.7  # Numerical: the cosine of the sharpest corner that a cell of four may have.
_MOST_HALVINGS = 8  # Numerical: of an edge that the triangles do not follow.
_STRAIGHT = 0.87  # Numerical: the cosine of the turn in a wall from which it has a corner.
_ROUND = np.array([-1.0, 0.0, 1.0])  # Layout: the lines round a column, in cells.


def _lattice(along_x: Floats, along_z: Floats) -> np.ndarray:
    return (along_x[:, None] + 1j * along_z).ravel()


class Cell(NamedTuple):
    panel: str
    corners: tuple[int, ...]
    """Three or four points, turning from x towards z."""


class Cells(Edges):
    """`all` of a floor's cells, and the `rulings` for each `plan_angle` among its panels.

    The points `round_columns` are the corners of the cells that touch a column with no deep beam, or one of the
    `wall_ends`.
    """

    def __init__(
        self, structure: Structure, floor: Floor, faces: Mapping[str, Faces], heads: Mapping[str, Head]
    ) -> None:
        super().__init__(structure, floor, faces, heads)
        self._regions = np.array([structure.panels[name].region for name in floor.panels])
        self._angles = [structure.panels[name].plan_angle for name in floor.panels]
        self.wall_ends: dict[int, str] = {}
        self._bare = self._bare_columns() | self._bare_wall_ends()
        self._widen()
        self.rulings = {angle: self._ruling(angle, bays) for angle, bays in floor.bays.items()}
        self._bays, self._panel_of = self._enclosed()
        self.round_columns: set[int] = set()
        self._divide_edges()
        self._add_inner_points()
        self.all = list(self._paired(*self._triangles()))
        self._widen()
        if not floor.rigid_joints:
            self.footprints = {n: Footprint(columns=own.columns) for n, own in self.footprints.items()}

    def _bare_columns(self) -> dict[int, Footprint]:
        """Those that the slab alone rests on, each with the size of the cells that touch it.

        Those cells set the width of the strips that join it, so their size is physical: it is the column's own,
        spread at 45 degrees to the slab's middle plane. The diagonals carry the moment that passes by torsion.
        """
        thickness = 2 * (self._floor.top - self._floor.y)
        sizes = {node: head.size + thickness * (1 + 1j) for node, head in self._heads.items() if head.column}
        return {self._number[node]: Footprint(self._heads[node].heading, -size, size) for node, size in sizes.items()}

    def _bare_wall_ends(self) -> dict[int, Footprint]:
        """The same for the ends and corners of walls that no beam or column meets. The shear gathers there too."""
        leaving: dict[int, list[tuple[complex, Edge]]] = {}
        for (a, b), edge in self.between.items():
            way = (self.points[b] - self.points[a]) / abs(self.points[b] - self.points[a])
            for point, own in ((a, way), (b, -way)) if edge.wall else ():
                leaving.setdefault(point, []).append((own, edge))
        found, thickness = {}, 2 * (self._floor.top - self._floor.y)
        for point, ((way, edge), *others) in leaving.items():
            goes_on = len(others) > 1 or any((other / way).real < -_STRAIGHT for other, _ in others)
            if point >= len(self._floor.nodes) and not goes_on:
                size = max(calibration.WALL_END * thickness, 2 * edge.half_width + thickness) * (1 + 1j)
                found[point], self.wall_ends[point] = Footprint(way, -size, size), str(edge.wall)
        return found

    def _widen(self) -> None:
        """A beam may be wider than its column."""
        for ends, edge in self.between.items():
            start, end = self.line(ends)
            for point in ends if edge.half_width else ():
                own = self.footprints.setdefault(point, Footprint())
                own.widen((end - start) / abs(end - start), 0.0, 0.0, edge.half_width)

    def _ruling(self, angle: float, bays: tuple[Bays, Bays]) -> Ruling:
        axes = heading(angle), 1j * heading(angle)
        return Ruling([self._lines(own, axis) for own, axis in zip(bays, axes, strict=True)], angle)

    def _extents(self, bounds: tuple[float, ...], axis: complex) -> Floats:
        """How far the joints on each line reach from it, as [line, back or forward]."""
        found = np.zeros((len(bounds), 2))
        for point in range(len(self._floor.nodes) if self._floor.rigid_joints else 0):
            own = self.footprints[point]
            for line in np.flatnonzero(np.abs(np.subtract(bounds, (self.points[point] / axis).real)) < TOUCHING):
                far = 1e3 * abs(own.high - own.low) * axis
                found[line] = np.maximum(found[line], [abs((own.nearest(way) / axis).real) for way in (-far, far)])
        return found

    def _lines(self, bays: Bays, axis: complex) -> Floats:
        """Each bay is divided evenly between the faces of its widest columns. An overhang has more such cells."""
        faces, lines = self._extents(bays.bounds, axis), [bays.bounds[0]]
        for bay, ((start, end), count) in enumerate(zip(pairwise(bays.bounds), bays.cells, strict=True)):
            near, far = np.minimum([faces[bay, 1], faces[bay + 1, 0]], (end - start) / 4)
            lines += [*np.linspace(start + near, end - far, count + 1)[1:-1], end]
        reached = (corners_of(self._slab) / axis).real
        first, last = (
            (bays.bounds[1] - bays.bounds[0]) / bays.cells[0],
            (bays.bounds[-1] - bays.bounds[-2]) / bays.cells[-1],
        )
        before = np.arange(lines[0] - first, reached.min() + CLEARANCE * first, -first)[::-1]
        return np.concatenate([before, lines, np.arange(lines[-1] + last, reached.max() - CLEARANCE * last, last)])

    def _enclosed(self) -> tuple[np.ndarray, list[int]]:
        """The areas between the edges that have a slab, and the panel of each."""
        lines = shapely.node(shapely.multilinestrings(as_lines([self.line(ends) for ends in self.between])))
        areas = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        area, panel = shapely.STRtree(self._regions).query(areas)
        shared = shapely.area(shapely.intersection(areas[area], self._regions[panel])) / shapely.area(areas[area])
        owners = {int(area[n]): int(panel[n]) for n in np.argsort(shared)}
        kept = np.flatnonzero(np.bincount(area, shared, areas.size) > 0.5)
        return areas[kept], [owners[n] for n in kept.tolist()]

    def _divide_edges(self) -> None:
        pairs = list(self.between)
        middles = shapely.points(coordinates([sum(self.line(ends)) / 2 for ends in pairs]))
        beside: dict[int, dict[float, None]] = {}
        for edge, bay in shapely.STRtree(self._bays).query(middles, "dwithin", TOUCHING).T.tolist():
            beside.setdefault(edge, {})[self._angles[self._panel_of[bay]]] = None
        for number, ends in enumerate(pairs):
            if number not in beside:
                del self.between[ends]
                continue
            start, end = self.line(ends)
            first, last = self._past_its_cell(ends[0], end), self._past_its_cell(ends[1], start)
            inner = divide(
                ((first or [start])[0], (last or [end])[0]), [self.rulings[angle] for angle in beside[number]]
            )
            points = [self.add(place) for place in (*first, *inner, *last)]
            self.round_columns.update(points[: len(first)], points[len(points) - len(last) :])
            self.split(ends, points)

    def _past_its_cell(self, point: int, to: complex) -> list[complex]:
        """Where an edge leaves the cells that touch a bare column, if it is long enough to."""
        if (cells := self._bare.get(point)) is None:
            return []
        own = (to - self.points[point]) / cells.heading
        sizes = max(abs(own.real) / cells.high.real, abs(own.imag) / cells.high.imag)
        return [self.points[point] + own * cells.heading / sizes] if sizes > 2 + CLEARANCE else []

    def _add_inner_points(self) -> None:
        """The corners of the cells round each bare column, and then the ruling's crossings."""
        slab, first = merged(self._bays), len(self.points)
        for point, cells in self._bare.items():
            ring = _lattice(_ROUND * cells.high.real, _ROUND * cells.high.imag) * cells.heading
            self._add_clear(self.points[point] + ring, slab, partial(np.multiply, 2**0.5 / abs(cells.high)))
        self.round_columns.update(range(first, len(self.points)))
        for angle, ruling in self.rulings.items():
            own = merged([bay for bay, n in zip(self._bays, self._panel_of, strict=True) if self._angles[n] == angle])
            places = _lattice(*ruling.lines) * ruling.heading
            for point, cells in self._bare.items():
                apart = (places - self.points[point]) / cells.heading / (1 + CLEARANCE / 2)
                places = places[(np.abs(apart.real) > cells.high.real) | (np.abs(apart.imag) > cells.high.imag)]
            self._add_clear(places, own, ruling.counted)

    def _add_clear(self, places: np.ndarray, region: Region, counted: Callable[[np.ndarray], np.ndarray]) -> None:
        """Those of some places in a region that are clear of every edge and point. `counted` gives places in cells."""
        places = places[shapely.contains_xy(region, places.real, places.imag)]
        edges = as_lines(counted(np.array([self.line(ends) for ends in self.between])))
        points, offered = (shapely.points(coordinates(counted(own))) for own in (np.array(self.points), places))
        near, _ = shapely.STRtree(np.append(edges, points)).query(offered, "dwithin", CLEARANCE)
        for place in np.delete(places, near).tolist():
            self.add(place)

    def _triangles(self) -> tuple[Indices, Indices]:
        """Those within the slab, and the bay of each. An edge that they do not follow is halved until they do."""
        for _ in range(_MOST_HALVINGS):
            # In the slab's own axes, so that turning the building changes nothing.
            own = ((np.array(self.points) - self.points[0]) / heading(self._angles[0])).round(3)
            far = 3 * np.abs(own).max() * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
            triangles = Delaunay(coordinates(np.append(own, far))).simplices
            sides = {pair(a, b) for three in triangles.tolist() for a, b in pairwise([*three, three[0]])}
            if not (missed := [ends for ends in self.between if ends not in sides]):
                triangles = triangles[(triangles < own.size).all(axis=1)]
                middles = shapely.points(coordinates(np.array(self.points)[triangles].mean(axis=1)))
                inside, bay = shapely.STRtree(self._bays).query(middles, "within")
                return triangles[inside], bay
            for ends in missed:
                self.split(ends, [self.add(sum(self.line(ends)) / 2)])
        place = self.points[missed[0][0]]
        raise ModelError(
            f"building.floors: at level {self._floor.level}, the edges of slabs, beams or walls all but touch near "
            f"x = {place.real:.0f}, z = {place.imag:.0f} mm; make them meet, or set them further apart"
        )

    def _paired(self, triangles: Indices, bays: Indices) -> Iterator[Cell]:
        """Delaunay's turn from x towards z. Each cell starts at the corner that is lowest along its slab's axes."""
        rows, opposite = triangles.tolist(), dict[Pair, tuple[int, int]]()
        for number, (a, b, c) in enumerate(rows):
            opposite |= {(a, b): (number, c), (b, c): (number, a), (c, a): (number, b)}
        shared = [(a, b) for a, b in opposite if a < b and (b, a) in opposite and (a, b) not in self.between]
        fours = np.array([(a, opposite[b, a][1], b, opposite[a, b][1]) for a, b in shared], int).reshape(-1, 4)
        sides = np.diff(np.array(self.points)[fours][:, [3, 0, 1, 2, 3, 0]])
        turns = sides[:, 1:] / sides[:, :-1]
        skew = np.where((turns.imag > 0).all(axis=1), np.abs(turns.real / np.abs(turns)).max(axis=1), 1.0).round(4)
        cells: dict[int, list[int]] = dict(enumerate(rows))
        for number in np.argsort(skew, kind="stable")[: (skew < _MOST_SKEW).sum()].tolist():
            (one, _), (other, _) = opposite[shared[number]], opposite[shared[number][::-1]]
            if len(cells.get(one, ())) == len(cells.get(other, ())) == 3:
                cells[one] = fours[number].tolist()
                del cells[other]
        found = []
        for number, corners in cells.items():
            panel = self._panel_of[bays[number]]
            own = [self.points[corner] / heading(self._angles[panel]) for corner in corners]
            first = min(range(len(own)), key=lambda n: round(own[n].real + 1.01 * own[n].imag, 1))
            order = panel, round(own[first].real, 1), round(own[first].imag, 1), round(sum(own).real, 1)
            found.append((order, Cell(self._floor.panels[panel], (*corners[first:], *corners[:first]))))
        return (cell for _, cell in sorted(found))
