"""How a load on a floor with no slab reaches its beams and walls, by Hillerborg's strip method.

The supports cut the floor into bays. Strips leave each support at right angles, and rest on the next one or else are
cantilevers. Each part of a bay is carried by the strip whose support is nearest, and what no strip reaches hangs from
the nearest support. So a load keeps its force and both its moments, and one that covers a rectangle gives the usual
triangles and trapezia.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby, pairwise, product
from typing import Any, NamedTuple

import numpy as np
lazy import shapely

from fiberbeam import calibration
from fiberbeam.model.places import TOUCHING, Line, Region, as_lines, coordinates, corners_of, nearest_on, sides_of

_GAP = calibration.BEARING_GAP  # Read once, since the results are cached.
_MOST = 9  # Numerical: the stretches on a support. A rectangular load on two rectangular bays can need this many.
_GRID, _THIN, _CLOSE = 1e-8, 1e-7, 1e-5  # Numerical: in mm, the rounding of places, a sliver, and "at the same place".
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)  # Numerical: Gauss's.
_SERIES = np.polynomial.legendre.legvander(_POINTS, 2) * np.outer(_WEIGHTS, [1, 3, 5]) / 2  # Numerical: Legendre's.


class Reaction(NamedTuple):
    """A load per length on a stretch of a support, from `first` to `last`. For a point load, both are the force."""

    support: int
    start: float
    end: float
    first: float
    last: float
    moment: complex
    """The first moment about the stretch of load that hangs off to the side of it."""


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


class Strips:
    """One level's `floor`, on straight `supports`. Where these overlap, the earlier takes the load."""

    def __init__(self, floor: Region, supports: Sequence[Line]) -> None:
        self._ends = np.array(supports, complex).reshape(-1, 2)
        self._floor, self._lines = floor.buffer(TOUCHING), as_lines(self._ends)
        if len(points := self._lines[shapely.length(self._lines) <= _CLOSE]):
            raise ValueError(f"the support at {_named(points[0])} has no length")
        beyond = np.sign(np.diff(self._ends)) * [-_CLOSE, _CLOSE]  # Rounding must not leave a bay open.
        cuts = shapely.union_all([floor.boundary, *as_lines(self._ends + beyond)])
        faces = shapely.get_parts(_solid(shapely.polygonize([cuts])))
        self._bays = shapely.simplify(faces[shapely.contains(floor, shapely.point_on_surface(faces))], _GRID)
        self.reactions = cache(self._reactions)

    def _reactions(self, loaded: Region) -> list[Reaction]:
        """Of a unit load on polygons, by area, or on lines, by length."""
        if not self._floor.covers(loaded):
            raise ValueError(f"the load at {_named(loaded - self._floor)} is not on the floor")
        found, reactions = defaultdict(list), []
        for support, loads in self._loads(loaded):
            found[support].append(loads)
        for support, bays in sorted(found.items()):
            for load in _fewest(tuple(load for bay in bays for load in bay), _MOST * max(len(bays) // 2, 1)):
                start, end = (min(max(at, 0.0), self._lines[support].length) for at in load[:2])
                first, last = ((load.force + tilt) / (end - start or 1) for tilt in (-load.tilt, load.tilt))
                reactions.append(Reaction(support, start, end, first, last, load.moment))
        return reactions

    def _loads(self, loaded: Region) -> Iterator[tuple[int, list[_Load]]]:
        """On each support: from lines that run along it, and from each bay."""
        if not loaded.area:
            along, loaded = _cut(loaded, self._lines)
            for support, part in along.items():
                stretches = np.sort(_local(sides_of(part), self._ends[support]).real).tolist()
                yield support, [_Load(start, end, end - start) for start, end in stretches]
        whole = np.flatnonzero(shapely.equals_exact(loaded, self._bays, _GRID, normalize=True))  # The usual case.
        for index, part in (dict.fromkeys(whole, loaded) or _cut(loaded, self._bays, np.inf)[0]).items():
            bay = self._bays[index]
            if not len(near := np.flatnonzero(shapely.dwithin(bay, self._lines, _GAP + _CLOSE))):
                raise ValueError(f"no beam or wall carries the floor at {_named(part)}")
            sides = near[shapely.length(shapely.intersection(self._lines[near], bay.buffer(_CLOSE, 1))) > TOUCHING / 2]
            if len(sides) and shapely.multilinestrings(self._lines[sides]).buffer(_CLOSE, 1).covers(bay.boundary):
                near = sides  # They close it all round, so no other counts.
            corner = complex(*bay.bounds[:2])  # Measured from here, like bays share their results.
            lines = tuple(map(tuple, (np.round((self._ends[near] - corner) / _GRID) * _GRID).tolist()))
            for own, loads in _bay_loads(_moved(bay, corner), lines, _moved(part, corner)).items():
                yield int(near[own]), loads


@lru_cache(maxsize=1024)
def _bay_loads(bay: Region, lines: tuple[Line, ...], loaded: Region) -> dict[int, list[_Load]]:
    (strips, zones), found = _zones(bay, lines), defaultdict(list)
    parts, rest = _cut(loaded, zones)
    carried = (one for index, part in parts.items() for one in _carried(part, strips[index], lines))
    for support, load in (*carried, *_hung(rest, np.array(lines))):
        found[support].append(load)
    return {support: _summed(loads) for support, loads in found.items()}


class _Strip(NamedTuple):
    """A convex band on one `side` of a `support`. It rests on an `opposite` one, or else it is a cantilever."""

    corners: list[complex]
    support: int
    side: int
    opposite: int | None


@lru_cache(maxsize=1024)
def _zones(bay: Region, lines: tuple[Line, ...]) -> tuple[list[_Strip], np.ndarray]:
    """The strips of a bay, and the part of each where no other is nearer to its support. The earlier wins a tie."""
    strips, lost = list(_strips(bay, lines)), defaultdict(list)
    bands = np.array([_polygon(strip.corners) for strip in strips], object)
    for one, other in shapely.STRtree(bands).query(shapely.buffer(bands, -_CLOSE), "intersects").T:
        corners = strips[other].corners
        far, near = (strips[i].side * _local(corners, lines[strips[i].support]).imag for i in (one, other))
        if np.abs(far - near).max() > _CLOSE:
            lost[one].append(_polygon(_where_positive(corners, far - near)))
        elif other < one:
            lost[one].append(bands[other])
    return strips, np.array([_without(band, lost[index]) for index, band in enumerate(bands)], object)


def _strips(bay: Region, lines: tuple[Line, ...]) -> Iterator[_Strip]:
    """All that leave each support at right angles, as far as the next support or the floor's edge."""
    every, count = np.concatenate([lines, sides_of(bay)]), len(lines)
    corners = corners_of(shapely.union_all(as_lines(every)))
    for (support, line), side in product(enumerate(lines), (1, -1)):
        edges, way = _local(every, line), line[1] - line[0]
        stretches = pairwise(_distinct(np.clip(_local(corners, line).real, 0, abs(way)), _THIN))
        for top, run in groupby(stretches, partial(_far_end, edges, count, side)):
            if top is not None:
                foot = np.ravel(list(run))[[0, -1]]
                band = np.r_[foot, (foot + 1j * _height(edges[top], foot))[::-1]]
                if top >= count:  # A cantilever stops where its whole width is nearer to the end of another support.
                    ends = edges[:count][side * edges[:count].imag > TOUCHING]
                    reach = np.abs(ends - foot[:, None]).max(axis=0) ** 2 / (2 * side * ends.imag)
                    band = np.array(_where_positive(band, reach.min(initial=bay.length + _GAP) - side * band.imag))
                yield _Strip(list(line[0] + np.sign(way) * band), support, side, top if top < count else None)


def _far_end(edges: np.ndarray, supports: int, side: int, stretch: tuple[float, float]) -> int | None:
    """The edge at which a strip ends, if it has any floor. The `edges` are the supports, and then the bay's sides."""
    met = np.flatnonzero(_crosses(edges, at := sum(stretch) / 2))
    crossed = sorted(zip((side * _height(edges[met], at)).tolist(), met.tolist(), strict=True))
    spans = [(depth, edge) for depth, edge in crossed if edge < supports and depth > _CLOSE]
    span, outline = spans[0][0] if spans else np.inf, [one for one in crossed if one[1] >= supports]
    for (enters, _), (leaves, free) in zip(outline[::2], outline[1::2], strict=True):
        if leaves > _CLOSE and enters <= min(_GAP, span - _CLOSE):
            return min(edge for depth, edge in spans if depth <= span + _CLOSE) if span <= leaves + _GAP else free
    return None


def _carried(loaded: Region, strip: _Strip, lines: Sequence[Line]) -> Iterator[tuple[int, _Load]]:
    """As a cantilever, or by the lever rule."""
    start, end = line = lines[strip.support]
    for stretch, force, moment in _slices(loaded, line):
        if strip.opposite is None:
            yield strip.support, _series(stretch, force, complex(1j * np.sign(end - start) * (_WEIGHTS @ moment) / 2))
            continue
        opposite = _local(lines[strip.opposite], line)
        far = moment / _height(opposite, _gauss(stretch))
        yield strip.support, _series(stretch, force - far)
        yield strip.opposite, _series(_local(stretch + 1j * _height(opposite, stretch), opposite).real, far)


def _slices(loaded: Region, line: Line) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Stretches of the `line`, with their length times the load beside each Gauss point, and times its moment."""
    edges = _local(sides_of(shapely.orient_polygons(loaded.simplify(2 * _GRID))), line)
    if not loaded.area:
        for ends, length in zip(edges, np.abs(np.diff(edges)), strict=True):
            yield ends.real, length.repeat(len(_POINTS)), length * _gauss(ends.imag)
        return
    for stretch in map(np.array, pairwise(_distinct(edges.real, _THIN))):
        crossed = edges[_crosses(edges, stretch.mean())]
        heights = _height(crossed, _gauss(stretch)[:, None])
        signs = np.sign(crossed[:, 0].real - crossed[:, 1].real)  # Green's theorem.
        if (heights @ signs).max() > _THIN:
            yield stretch, heights @ signs * np.ptp(stretch), heights**2 @ signs / 2 * np.ptp(stretch)


def _hung(loaded: Region, lines: np.ndarray) -> Iterator[tuple[int, _Load]]:
    """What is nearest to each end of a support is one piece, which puts a force and a moment on the nearest support."""
    if not loaded:
        return
    ends = np.array(list({np.round(end): end for end in lines.ravel()}.values()))
    cells = [corners_of(loaded.envelope.buffer(TOUCHING, join_style="mitre").envelope).tolist()] * len(ends)
    for (index, end), other in product(enumerate(ends.tolist()), ends.tolist()):
        if other != end:
            cell = cells[index]
            cells[index] = _where_positive(cell, [((at - (end + other) / 2) / (end - other)).real for at in cell])
    for part in _cut(loaded, np.array([_polygon(cell) for cell in cells]), np.inf)[0].values():
        force, centre = part.area or part.length, corners_of(part.centroid)[0]
        feet = nearest_on((lines[:, 0], lines[:, 1]), centre)
        support = _first_least(np.abs(feet - centre))
        at = float(abs(feet[support] - lines[support, 0]))
        yield support, _Load(at, at, force, moment=complex(force * (centre - feet[support])))


def _series(stretch: np.ndarray, values: np.ndarray, moment: complex = 0j) -> _Load:
    (start, end), (force, tilt, bulge) = stretch.tolist(), (values @ _SERIES).tolist()
    return _Load(min(start, end), max(start, end), force, tilt if start < end else -tilt, bulge, moment)


def _summed(loads: Sequence[_Load]) -> list[_Load]:
    """As straight lines that do not overlap, and point loads."""
    knots, sums = _distinct([load[:2] for load in loads], _CLOSE), defaultdict(list)
    for load in loads:
        own = knots[bisect(knots, load.start) - 1 : bisect(knots, load.end)]
        if len(own) == 1:
            sums[own[0], own[0]].append(load._replace(tilt=0.0, bulge=0.0)[2:])
        for stretch in pairwise(own):
            sums[stretch].append(_Load(own[0], own[-1], *load[2:]).fitted(*stretch)[2:])
    return [_Load._make((*stretch, *map(sum, zip(*own, strict=True)))) for stretch, own in sorted(sums.items())]


@lru_cache(maxsize=1024)
def _fewest(given: tuple[_Load, ...], most: int) -> list[_Load]:
    """Their sum. Neighbours that lie on one line are joined, then those that most nearly do, until few are left."""
    loads = _summed(given)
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
    fits, span = ((one, line.fitted(one.start, one.end)) for one in pair), end - start
    return sum(abs(a.force - b.force) + abs(a.tilt - b.tilt) + abs(a.moment - b.moment) / span for a, b in fits), line


def _cut(loaded: Region, shapes: np.ndarray, within: float = _CLOSE) -> tuple[dict[int, Region], Region]:
    """The part of a load on each shape, and the rest. A piece of line is on the first nearest, `within` a distance."""
    near = np.flatnonzero(shapely.dwithin(loaded, shapes, 2 * TOUCHING))
    if loaded.area:
        parts = dict(zip(near.tolist(), shapely.intersection(loaded, shapes[near], grid_size=_GRID), strict=True))
        parts = {index: solid for index, part in parts.items() if part.area and (solid := _solid(part))}
        left = loaded.area - sum(part.area for part in parts.values()) > _THIN * loaded.length
        return parts, _without(loaded, shapes[near]) if left else shapely.MultiPolygon()
    pieces, rest = defaultdict[int, list[np.ndarray]](list), list[np.ndarray]()
    for start, end in (side for side in sides_of(loaded) if side[0] != side[1]):
        meets, length = shapely.intersection(as_lines([start, end]), shapes[near]), abs(end - start)
        places = _local(corners_of([*meets, *shapes[near]]), (start, end))
        knots = [0, length, *(at.real for at in places if abs(at.imag) <= _CLOSE < at.real < length - _CLOSE)]
        for piece in pairwise(start + (end - start) * at / length for at in _distinct(knots, _CLOSE)):
            gaps = shapely.distance(shapely.points(coordinates(np.linspace(*piece, 3))), shapes[near, None]).max(axis=1)
            (pieces[int(near[_first_least(gaps)])] if (gaps <= within).any() else rest).append(coordinates(piece))
    return {index: shapely.MultiLineString(own) for index, own in pieces.items()}, shapely.MultiLineString(rest)


def _where_positive(corners: Any, values: Any) -> list[complex]:
    """The part of a convex polygon where a linear function, with these `values` at its corners, is above zero."""
    kept = []
    for at, (end, last) in enumerate(zip(corners, values, strict=True)):
        start, first = corners[at - 1], values[at - 1]
        if (first > 0) != (last > 0):
            kept.append(start + (end - start) * first / (first - last))
        if last > 0:
            kept.append(end)
    return kept


def _local(places: Any, line: Line | np.ndarray) -> np.ndarray:
    """Along the `line` from its start, and across it."""
    return (np.asarray(places) - line[0]) / np.sign(line[1] - line[0])


def _height(edges: np.ndarray, at: float | np.ndarray) -> np.ndarray:
    start, step = edges[..., 0], edges[..., 1] - edges[..., 0]
    return start.imag + (at - start.real) * step.imag / step.real


def _crosses(edges: np.ndarray, at: float) -> np.ndarray:
    return (edges[:, 0].real < at) != (edges[:, 1].real < at)


def _gauss(ends: np.ndarray) -> np.ndarray:
    return (ends[0] + ends[1] + (ends[1] - ends[0]) * _POINTS) / 2


def _distinct(values: Any, apart: float) -> list[float]:
    return [at for before, at in pairwise([-np.inf, *sorted(np.ravel(values).tolist())]) if at - before > apart]


def _first_least(distances: np.ndarray) -> int:
    return int(np.argmax(distances <= distances.min() + _THIN))


def _solid(shape: Region) -> Region:
    """Its polygons, without the lines and slivers that rounding leaves."""
    parts = shapely.get_parts(shape)
    return shapely.multipolygons(parts[shapely.area(parts) > _THIN * shapely.length(parts)]) or shapely.MultiPolygon()


def _without(shape: Region, others: Any) -> Region:
    return _solid(shapely.difference(shape, _solid(shapely.union_all(others, grid_size=_GRID)), grid_size=_GRID))


def _moved(shape: Region, origin: complex) -> Region:
    return shapely.set_precision(shapely.transform(shape, lambda at: at - coordinates(origin)), _GRID).normalize()


def _polygon(corners: list[complex]) -> Region:
    hull = shapely.multipoints(coordinates(corners)).convex_hull
    return hull if hull.area else shapely.Polygon()


def _named(shape: Region) -> str:
    return "x = {:.0f}, z = {:.0f} mm".format(*shape.point_on_surface().coords[0])
