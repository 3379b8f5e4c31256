"""Outlines that are joined or cut out of one another. Only sections with holes or several parts come here."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.sections import outline

_SLIVER = 1e-7  # Numerical: of the size, squared: what rounding leaves between edges that should meet.


def as_region(polygon: Floats) -> Any:
    """As Shapely has it."""
    import shapely

    parts = (shapely.make_valid(shapely.Polygon(ring)) for ring in outline.rings(polygon))
    return reduce(shapely.symmetric_difference, parts)


def _outline(region: Any) -> Floats:
    """It has no rows if the region is empty."""
    from shapely import get_parts
    from shapely.geometry.polygon import orient

    least = _SLIVER * np.hypot(*np.ptp(np.reshape(region.bounds, (2, 2)), axis=0)) ** 2
    pieces = [orient(piece) for piece in get_parts(region) if piece.area > least]
    rings = [np.array(ring.coords[:-1]) for piece in pieces for ring in (piece.exterior, *piece.interiors)]
    return outline.joined(rings) if rings else np.zeros((0, 2))


def union(polygons: Sequence[Floats]) -> Floats:
    return _outline(reduce(lambda whole, part: whole | part, map(as_region, polygons)))


def without(polygon: Floats, others: Sequence[Floats]) -> Floats:
    if not others:
        return polygon
    return _outline(reduce(lambda left, other: left - other, map(as_region, others), as_region(polygon)))


def common(polygon: Floats, other: Floats) -> Floats:
    return _outline(as_region(polygon) & as_region(other))
