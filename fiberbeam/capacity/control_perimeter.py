"""The line round a support on which a slab's punching shear is judged (Model Code 2010, 7.3.5.2)."""

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np
lazy import shapely

_LONGEST_SIDE, _NEAR_A_HOLE = 3.0, 5.0  # Published: in effective depths (Model Code 2010, 7.3.5.2).
# Published: one-way shear over punching, both before the crack opens (Muttoni and Fernandez Ruiz 2008; Muttoni 2008).
_ONE_WAY = (1 / 3) / (3 / 4)
_PIECES = 96  # Numerical: a line is cut into about so many, to find those that a hole shades.
_TOUCHING = 0.01  # Numerical: mm.


class ControlPerimeter(NamedTuple):
    """Places in plan are x + i z."""

    length: float
    centroid: complex
    diameter: float
    """That of a circle with the area inside it."""
    share: float
    """Of the line that would close round the support."""


def _places(line: Any) -> np.ndarray:
    return np.asarray(shapely.get_coordinates(line) @ (1, 1j))


def _moved(area: Any, by: complex) -> Any:
    return shapely.transform(area, lambda points: points + np.array([by.real, by.imag]))


def flush_with(slab: Any, support: Any, reach: float) -> Any:
    """The slab near a support. An edge that is drawn through the support is moved out to its outer faces."""
    near = slab.intersection(support.buffer(reach).envelope)
    corners = shapely.points(shapely.get_coordinates(support.convex_hull))
    beyond = {complex(np.round(-np.diff(_places(line))[0], 3)) for line in shapely.shortest_line(corners, near)}
    shifts = (share * way for way in beyond for share in (0.5, 1.0) if way)
    return shapely.union_all([near, *(_moved(near, by) for by in shifts)], grid_size=_TOUCHING)


def control_perimeter(
    support: Any, slab: Any, holes: Any, way: complex, distance: float, depth: float | None
) -> ControlPerimeter:
    """At a `distance` from a support whose x points along `way`. It runs out to an edge where that is shorter.

    Given the `depth`, only three of a straight side count in full, since the shear gathers at the corners. The rest of
    it has a slab's strength in one-way shear.
    """
    closed = support.buffer(distance, quad_segs=6)
    far, areas = closed.length / 2, [closed]
    if not slab.covers(closed.buffer(far / 2)):
        for x, z in product((-far, 0, far), repeat=2):
            copies = [_moved(closed, by * way) for by in (0j, x + 0j, z * 1j, complex(x, z))]
            areas.append(shapely.union_all(copies).convex_hull)
    lines = shapely.intersection(shapely.boundary(areas), slab)
    line, area = min(zip(lines, areas, strict=True), key=lambda one: round(one[0].length, 1) or math.inf)
    found = measured(line, support, holes, depth)
    return found._replace(
        diameter=math.sqrt(4 / math.pi * area.intersection(slab).area), share=line.length / closed.length
    )


def measured(line: Any, support: Any, holes: Any, depth: float | None) -> ControlPerimeter:
    """Less what lies between the support and a hole near it."""
    parts = shapely.get_parts(
        shapely.simplify(
            shapely.line_merge(shapely.multilinestrings([part for part in shapely.get_parts(line) if part.length])),
            _TOUCHING,
        )
    )
    places, lengths, centre = [np.zeros(0, complex)], [np.zeros(0)], _places(support.centroid)[0]
    for corners in map(_places, parts):
        for start, side in zip(corners, np.diff(corners), strict=False):
            count = math.ceil(_PIECES * abs(side) / line.length)
            places.append(start + side * (np.arange(count) + 0.5) / count)
            beyond = max(abs(side) - _LONGEST_SIDE * (depth or math.inf), 0.0)
            lengths.append(np.full(count, (abs(side) - (1 - _ONE_WAY) * beyond) / count))
    place, length = np.concatenate(places), np.concatenate(lengths)
    if depth and not holes.is_empty:
        ends = place + (_NEAR_A_HOLE - 0.5) * depth * (place - centre) / np.abs(place - centre)
        rays = np.stack([np.full_like(ends, centre), ends], axis=1)
        beside = holes.difference(support.buffer(_TOUCHING))
        length[shapely.intersects(shapely.linestrings(rays.real, rays.imag), beside)] = 0.0
    centroid = complex(length @ place / length.sum()) if length.any() else centre
    return ControlPerimeter(float(length.sum()), centroid, math.inf, 1.0)
