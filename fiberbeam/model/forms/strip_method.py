"""How a load on a floor with no slab reaches its beams and walls, by Hillerborg's strip method.

The supports cut the floor into bays. Each part of a bay spans at right angles to its nearest support, on simple strips
that rest on that one and on the one opposite. A strip that meets none is a cantilever. A part that is nearest to the
end of a support takes any simple strip that crosses it, or else hangs from that end. So a load keeps its force and both
its moments, and one that covers a rectangle gives the usual triangles and trapezia.

Inside this module a place is the complex number x + iz, so that dividing by a direction turns the plan.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
lazy import shapely

type Place = tuple[float, float]
type _Shape = Any  # Of Shapely, which has no types.
type _Line = tuple[complex, complex]

_GAP = 500.0  # Guard: how far outside the floor's edge, in mm, the axis of a support may lie and still carry it.
_MOST = 9  # Numerical: the stretches on a support. A rectangular load on two rectangular bays can need this many.
_GRID, _THIN, _CLOSE = 1e-8, 1e-7, 1e-5  # Numerical: in mm, the rounding of places, a sliver, and "at the same place".
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)  # Numerical: Gauss's.


class Reaction(NamedTuple):
    """A load per length on a stretch of a support, from `first` to `last`. For a point load, both are the force."""

    support: int
    start: float
    end: float
    first: float
    last: float
    moment: tuple[float, float] = (0.0, 0.0)
    """The first moment about the stretch, along x and z, of load that hangs off to the side of it."""


class Strips:
    """One level's `floor`, on straight `supports`. Where these overlap, the earlier takes the load."""

    def __init__(self, floor: _Shape, supports: Sequence[tuple[Place, Place]]) -> None:
        self._ends = np.array([[complex(*start), complex(*end)] for start, end in supports], complex).reshape(-1, 2)
        self._lengths = np.abs(self._ends[:, 1] - self._ends[:, 0])
        if len(points := self._ends[self._lengths <= _CLOSE, 0]):
            raise ValueError(f"the support at {_named(points[0])} has no length")
        self._along = (self._ends[:, 1] - self._ends[:, 0]) / self._lengths
        self._floor, self._lines = shapely.buffer(floor, _CLOSE), shapely.STRtree(_lines(self._ends))
        cuts = _lines(self._ends + np.outer(self._along, [-_CLOSE, _CLOSE]))  # Rounding must not leave a bay open.
        faces = shapely.get_parts(_solid(shapely.polygonize([shapely.union_all([floor.boundary, *cuts])])))
        self._bays = shapely.simplify(faces[shapely.contains(floor, shapely.point_on_surface(faces))], _GRID)

    def reactions(self, loaded: _Shape) -> list[Reaction]:
        """Of a unit load on polygons, by area, or on lines, by length. It must be on the floor or along a support."""
        found: dict[int, list[list[_Load]]] = defaultdict(list)
        parts = self._on_bays(loaded) if shapely.get_dimensions(loaded) == 2 else self._along_lines(loaded, found)
        for bay, part in parts:
            # Like bays share their results, so each is measured from its corner, with only the supports beside it.
            corner, near = complex(*bay.bounds[:2]), np.sort(self._lines.query(bay, "dwithin", _GAP + _CLOSE))
            if not len(near):
                raise ValueError(f"no beam or wall carries the floor at {_named(_inside(part))}")
            first, along = self._ends[near, :1], self._along[near, None]
            seen = ((_places(bay) - first) / along).real
            cut = np.clip(np.c_[seen.min(1) - 2 * _GAP, seen.max(1) + 2 * _GAP], 0, self._lengths[near, None])
            lines = tuple(map(tuple, (np.round((first + cut * along - corner) / _GRID) * _GRID).tolist()))
            shape = _moved(bay, corner)
            for own, loads in _bay_loads(shape, lines, shape if part is bay else _moved(part, corner)).items():
                by = float(cut[own, 0])
                found[int(near[own])].append([_Load(one.start + by, one.end + by, *one[2:]) for one in loads])
        return [
            load.reaction(support, float(self._lengths[support]))
            for support, bays in sorted(found.items())
            for load in _fewest(_summed([load for bay in bays for load in bay]), _MOST * max(len(bays) // 2, 1))
        ]

    def _on_bays(self, loaded: _Shape) -> Iterator[tuple[_Shape, _Shape]]:
        if off := shapely.difference(loaded, self._floor):
            raise ValueError(f"the load at {_named(_inside(off))} is not on the floor")
        bays = self._bays[shapely.intersects(loaded, self._bays)]
        for bay, whole in zip(bays, shapely.covers(shapely.buffer(loaded, _THIN), bays), strict=True):
            if part := bay if whole else _common(bay, loaded):
                yield bay, part

    def _along_lines(self, loaded: _Shape, found: dict[int, list[list[_Load]]]) -> Iterator[tuple[_Shape, _Shape]]:
        """The pieces in each bay. Those along a support go straight to `found`."""
        lines, pieces, direct = self._lines.geometries, defaultdict(list), defaultdict(list)
        for ends, middle in _cut(loaded, np.concatenate([lines, self._bays])):
            near = np.sort(self._lines.query(middle, "dwithin", _CLOSE))
            under = [int(one) for one in near if np.abs(_local(ends, self._ends[one]).imag).max() <= _CLOSE]
            if under:
                start, end = sorted(_local(ends, self._ends[under[0]]).real.tolist())
                direct[under[0]].append(_Load(start, end, end - start))
            elif self._floor.intersects(middle):
                pieces[shapely.distance(middle, self._bays).argmin()].append(_pairs(ends))
            else:
                raise ValueError(f"the load at {_named(ends.mean())} is not on the floor")
        for support, loads in direct.items():
            found[support].append(loads)
        return ((self._bays[bay], shapely.MultiLineString(own)) for bay, own in pieces.items())


class _Load(NamedTuple):
    """On a stretch: its length times the load per length is a Legendre series in `force`, `tilt` and `bulge`."""

    start: float
    end: float
    force: float
    tilt: float = 0.0
    bulge: float = 0.0
    moment: complex = 0j

    def fitted(self, start: float, end: float) -> _Load:
        """The straight line with the force and moment of this load between two places within it."""
        length = self.end - self.start
        share, at = (end - start) / length, (start + end - self.start - self.end) / length
        mean = self.force + self.tilt * at + self.bulge * (3 * at**2 + share**2 - 1) / 2
        return _Load(start, end, share * mean, share**2 * (self.tilt + 3 * self.bulge * at), 0, share * self.moment)

    def reaction(self, support: int, length: float) -> Reaction:
        start, end = (min(max(at, 0.0), length) for at in self[:2])
        first, last = ((self.force + tilt) / (end - start or 1) for tilt in (-self.tilt, self.tilt))
        return Reaction(support, start, end, first, last, (self.moment.real, self.moment.imag))


class _Part(NamedTuple):
    """Of a bay. It rests on a `support`, and on any `opposite` one, or it hangs from a `tip` of the support."""

    shape: _Shape
    support: int
    origin: complex
    away: complex  # The gradient of the distance from the support, which is zero at the origin.
    opposite: int | None = None
    tip: bool = False


@lru_cache(maxsize=1024)
def _bay_loads(bay: _Shape, lines: tuple[_Line, ...], loaded: _Shape) -> dict[int, list[_Load]]:
    parts, found = _parts(bay, lines), defaultdict(list)
    shapes = np.array([part.shape for part in parts])
    if loaded.area:
        pieces = [(part, _common(part.shape, loaded)) for part in parts]
    else:
        pieces = [(parts[shapely.distance(at, shapes).argmin()], _lines(ends)) for ends, at in _cut(loaded, shapes)]
    for part, piece in pieces:
        for support, load in _carried(part, piece, lines) if piece else ():
            found[support].append(load)
    return {support: _summed(loads) for support, loads in found.items()}


def _carried(part: _Part, loaded: _Shape, lines: Sequence[_Line]) -> Iterator[tuple[int, _Load]]:
    """By the lever rule, strip by strip."""
    start, end = line = lines[part.support]
    along = (end - start) / abs(end - start)
    if part.tip:
        at, force = abs(part.origin - start), loaded.area or loaded.length
        yield part.support, _Load(at, at, force, moment=force * (complex(*loaded.centroid.coords[0]) - part.origin))
        return
    for stretch, force, moment in _slices(loaded, line):
        if part.opposite is None:
            yield part.support, _series(stretch, force, 1j * along * float(_WEIGHTS @ moment) / 2)
            continue
        opposite = _local(np.array(lines[part.opposite]), line)
        far = moment / _height(opposite, _gauss(stretch))
        yield part.support, _series(stretch, force - far)
        yield part.opposite, _series(_local(stretch + 1j * _height(opposite, stretch), opposite).real, far)


def _slices(loaded: _Shape, line: _Line) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Stretches of the `line`, with their length times the load beside each Gauss point, and times its moment."""
    if not loaded.area:
        ends = _local(_places(loaded), line)
        yield ends.real, np.full(len(_POINTS), loaded.length), loaded.length * _gauss(ends.imag)
        return
    edges = _local(_edges(shapely.orient_polygons(shapely.simplify(loaded, 2 * _GRID)).boundary), line)
    for start, end in pairwise(np.unique(edges.real)):
        if end - start > _THIN and len(crossed := edges[_crosses(edges, (start + end) / 2)]):
            heights = _height(crossed, _gauss(np.array([start, end]))[:, None])
            signs = np.sign(crossed[:, 0].real - crossed[:, 1].real) * (end - start)  # Green's theorem.
            yield np.array([start, end]), heights @ signs, heights**2 @ signs / 2


def _series(stretch: np.ndarray, values: np.ndarray, moment: complex = 0j) -> _Load:
    force, tilt, bulge = (np.polynomial.legendre.legvander(_POINTS, 2).T @ (_WEIGHTS * values) * [1, 3, 5] / 2).tolist()
    start, end = stretch.tolist()
    return _Load(min(start, end), max(start, end), force, tilt if start < end else -tilt, bulge, moment)


def _summed(loads: Sequence[_Load]) -> list[_Load]:
    """As straight lines that do not overlap, and point loads."""
    knots, index = [-np.inf], {}
    for at in sorted({at for load in loads for at in load[:2]}):
        if at - knots[-1] > _CLOSE:
            knots.append(at)
        index[at] = len(knots) - 1
    sums = defaultdict(list)
    for load in loads:
        own = knots[index[load.start] : index[load.end] + 1]
        if len(own) == 1:
            sums[own[0], own[0]].append(load._replace(tilt=0.0))
        for stretch in pairwise(own):
            sums[stretch].append(_Load(own[0], own[-1], *load[2:]).fitted(*stretch))
    return [
        _Load(*stretch, sum(one.force for one in own), sum(one.tilt for one in own), 0, sum(one.moment for one in own))
        for stretch, own in sorted(sums.items())
    ]


def _fewest(loads: Sequence[_Load], most: int) -> list[_Load]:
    """Joins neighbours that lie on one line, and then those that most nearly do, until few enough are left."""
    spread, whole = [load for load in loads if load.start < load.end], sum(load.force for load in loads)
    while len(spread) > 1:
        misfit, at, joined = min((error, at, one) for at, (error, one) in enumerate(map(_joined, pairwise(spread))))
        if misfit > _THIN * whole and len(spread) <= most:
            break
        spread[at : at + 2] = [joined]
    return spread + [load for load in loads if load.start == load.end and load.force > _THIN]


def _joined(pair: tuple[_Load, _Load]) -> tuple[float, _Load]:
    """About how much force it moves to replace two loads by one line with their force and moments, and that line."""
    start, end = pair[0].start, pair[1].end
    tilt = sum(one.tilt * (one.end - one.start) + 3 * one.force * (one.start + one.end - start - end) for one in pair)
    line = _Load(start, end, pair[0].force + pair[1].force, tilt / (end - start), 0, pair[0].moment + pair[1].moment)
    fits = ((one, line.fitted(one.start, one.end)) for one in pair)
    return sum(abs(a.force - b.force) + abs(a.tilt - b.tilt) + abs(a.moment - b.moment) / _GAP for a, b in fits), line


@lru_cache(maxsize=1024)
def _parts(bay: _Shape, lines: tuple[_Line, ...]) -> list[_Part]:
    """Past a support's end, distance is measured along it plus across it, so that the parts have straight edges."""
    drawn, reach = shapely.multilinestrings(_pairs(np.array(lines))), 2 * _GAP
    while not drawn.buffer(reach / 2).covers(bay):
        reach *= 2
    strips, tips, sides = list(_strips(bay, lines)), [], []
    for support, (start, end) in enumerate(lines):
        along = (end - start) / abs(end - start)
        for out in (1j * along, -1j * along):
            sides.append(_Part(_polygon([start, end, end + reach * out, start + reach * out]), support, start, out))
            for tip, past in ((start, -along), (end, along)):
                corner = _polygon([tip, tip + reach * past, tip + reach * out])
                tips.append(_Part(corner, support, tip, past + out, tip=True))
    if bay.convex_hull.area - bay.area < _THIN * bay.length and drawn.buffer(_CLOSE).covers(bay.boundary):
        tips = []  # For speed: no end is nearest to any part of a convex bay with supports all round it.
    parts: list[_Part] = []
    spanning, rest = [strip for strip in strips if strip.opposite is not None], bay
    for rivals, may_hang in ((strips + tips, False), (spanning, False), (sides + tips, True)):
        if rest and rivals:
            parts += [part for part in _nearest(rest, rivals) if may_hang or not part.tip]
            rest = _without(bay, [part.shape for part in parts])
    return parts


def _strips(bay: _Shape, lines: Sequence[_Line]) -> Iterator[_Part]:
    """All that leave each support at right angles, as far as the next support or the floor's edge."""
    ends, outline = np.array(lines), _edges(bay.boundary)
    corners = _places(shapely.union_all([bay.boundary, *_lines(ends)]))
    for support, line in enumerate(lines):
        length, bands = abs(line[1] - line[0]), defaultdict(list)
        along, others, edges = (line[1] - line[0]) / length, _local(ends, line), _local(outline, line)
        for start, end in pairwise(np.unique(np.clip(_local(corners, line).real, 0, length))):
            at = (start + end) / 2
            if end - start <= _THIN or not len(crossed := edges[_crosses(edges, at)]):
                continue
            met = np.flatnonzero(_crosses(others, at))
            for side in (1, -1):
                heights, spans = side * _height(crossed, at), side * _height(others[met], at)
                floor = [pair for pair in np.argsort(heights).reshape(-1, 2) if heights[pair[1]] > _CLOSE]
                span = spans[spans > _CLOSE].min(initial=np.inf)
                if not floor or heights[floor[0][0]] > min(_GAP, span - _CLOSE):
                    continue
                spanned = span <= heights[floor[0][1]] + _GAP
                opposite = int(met[np.abs(spans - span) <= _CLOSE][0]) if spanned else None
                top = crossed[floor[0][1]] if opposite is None else others[opposite]
                band = np.array([start, end, *(one + 1j * _height(top, one) for one in (end, start))])
                bands[side, opposite].append(_polygon(line[0] + along * band))
        for (side, opposite), own in bands.items():
            yield _Part(_solid(shapely.union_all(own, grid_size=_GRID)), support, line[0], 1j * side * along, opposite)


def _nearest(region: _Shape, rivals: Sequence[_Part]) -> Iterator[_Part]:
    """Each rival keeps what no other is nearer to. The earlier wins a tie."""
    shapes, lost = [_common(rival.shape, region) for rival in rivals], defaultdict(list)
    for one, other in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if one < other and (both := _common(shapes[one], shapes[other])):
            box = _places(both.envelope)
            first, second = (((box - rivals[i].origin) * rivals[i].away.conjugate()).real for i in (one, other))
            lead = second - first if np.abs(second - first).max() > _CLOSE else np.ones(len(box))
            lost[other].append(_common(both, _where_positive(box, lead)))
            lost[one].append(_common(both, _where_positive(box, -lead)))
    for index, (rival, shape) in enumerate(zip(rivals, shapes, strict=True)):
        if shape and (kept := _without(shape, lost[index])):
            yield rival._replace(shape=kept)


def _where_positive(ring: np.ndarray, values: np.ndarray) -> _Shape:
    """The part of a convex ring where a linear function, with these `values` at its corners, is above zero."""
    kept = []
    for (start, first), (end, last) in pairwise(zip(ring, values, strict=True)):
        if first > 0:
            kept.append(start)
        if (first > 0) != (last > 0):
            kept.append(start + (end - start) * first / (first - last))
    return _polygon(kept)


def _cut(loaded: _Shape, shapes: np.ndarray) -> Iterator[tuple[np.ndarray, _Shape]]:
    """The ends and the middle of each straight piece of some lines, cut where they meet the `shapes`."""
    for ends in _edges(loaded):
        if length := abs(ends[1] - ends[0]):
            near = shapes[shapely.dwithin(line := _lines(ends), shapes, _CLOSE)]
            corners = _local(_places(near), ends)
            meets = [*_local(_places(shapely.intersection(line, near)), ends), *corners[abs(corners.imag) <= _CLOSE]]
            knots = np.unique([0, *(at.real for at in meets if _CLOSE < at.real < length - _CLOSE), length])
            for stretch in pairwise(knots[np.diff(knots, prepend=-np.inf) > _CLOSE]):
                piece = ends[0] + (ends[1] - ends[0]) * np.array(stretch) / length
                yield piece, shapely.points(_pairs(piece.mean()))


def _local(places: np.ndarray, line: _Line | np.ndarray) -> np.ndarray:
    """Along the `line` from its start, and to its left."""
    return (places - line[0]) * abs(line[1] - line[0]) / (line[1] - line[0])


def _height(edges: np.ndarray, at: float | np.ndarray) -> np.ndarray:
    start, step = edges[..., 0], edges[..., 1] - edges[..., 0]
    return start.imag + (at - start.real) * step.imag / step.real


def _crosses(edges: np.ndarray, at: float) -> np.ndarray:
    return (edges[:, 0].real < at) != (edges[:, 1].real < at)


def _gauss(ends: np.ndarray) -> np.ndarray:
    return (ends[0] + ends[1] + (ends[1] - ends[0]) * _POINTS) / 2


def _solid(shape: _Shape) -> _Shape:
    """Its polygons, without the lines and slivers that rounding leaves."""
    if shape.geom_type == "Polygon" and shape.area > _THIN * shape.length:
        return shape
    parts = shapely.get_parts(shape)
    parts = parts[shapely.area(parts) > _THIN * shapely.length(parts)]
    return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()


def _common(one: _Shape, other: _Shape) -> _Shape:
    return _solid(shapely.intersection(one, other, grid_size=_GRID))


def _without(shape: _Shape, others: Sequence[_Shape]) -> _Shape:
    return _solid(shapely.difference(shape, _solid(shapely.union_all(others, grid_size=_GRID)), grid_size=_GRID))


def _moved(shape: _Shape, origin: complex) -> _Shape:
    return shapely.normalize(shapely.set_precision(shapely.transform(shape, lambda at: at - _pairs(origin)), _GRID))


def _polygon(corners: Sequence[complex] | np.ndarray) -> _Shape:
    return shapely.multipoints(_pairs(corners)).convex_hull if len(corners) else shapely.Polygon()


def _lines(ends: np.ndarray) -> _Shape:
    return shapely.linestrings(_pairs(ends))


def _edges(lines: _Shape) -> np.ndarray:
    return np.array([edge for line in shapely.get_parts(lines) for edge in pairwise(_places(line))])


def _pairs(places: Any) -> np.ndarray:
    return np.stack([np.real(places), np.imag(places)], axis=-1)


def _places(shape: _Shape) -> np.ndarray:
    return shapely.get_coordinates(shape) @ np.array([1, 1j])


def _inside(shape: _Shape) -> complex:
    return complex(*shape.point_on_surface().coords[0])


def _named(place: complex) -> str:
    return f"x = {place.real:.0f}, z = {place.imag:.0f} mm"
