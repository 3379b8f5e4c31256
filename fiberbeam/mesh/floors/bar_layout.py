"""Where a slab's bars lie: within their `reach` of the supports that they cross, and in `band`s over the columns."""

from collections.abc import Sequence

import numpy as np
lazy import shapely

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.places import TOUCHING, Line, as_lines, coordinates, corners_of
from fiberbeam.sections.slab import SlabBars

_ALONG = np.linspace(-0.9, 0.9, 10)  # Numerical: the middles of a strip's tenths, in halves of its length.


class BarLayout:
    """`columns` are places, and `supports` the lines of beams, walls and held edges."""

    def __init__(self, columns: Sequence[complex], supports: Sequence[Line]) -> None:
        self._columns, self._supports = np.array(columns, complex), np.reshape(supports, (-1, 2))

    def share(self, bars: SlabBars, anchorage: float, way: complex, strips: np.ndarray, middles: np.ndarray) -> Floats:
        """The share of some strips' widths that has those bars of a layer which run in a `way`.

        `strips` has the two ends of each, and its width reaches to the middle of its cell. Bars that stop gain their
        strength evenly over their `anchorage`.
        """
        found, centres = np.ones(len(strips)), strips.mean(axis=1)
        if bars.reach is not None or bars.anchorage is not None:
            half = np.abs((np.diff(strips)[:, 0] / way).real) / 2
            distance = self._to_support(centres, way, 2 * half.max() + (bars.reach or 0.0) + anchorage)
            along, is_at_a_support = distance[:, None] + half[:, None] * _ALONG, distance <= half + TOUCHING
            # A strip at a support has the bars as they are there, however long the strip is.
            if bars.reach is not None:
                found *= np.where(is_at_a_support, 1.0, ((bars.reach - along) / anchorage).clip(0, 1).mean(axis=1))
            if bars.anchorage is not None:
                embedded = bars.anchorage + np.where(is_at_a_support[:, None], 0.0, along)
                found *= (embedded / anchorage).clip(0, 1).mean(axis=1)
        if bars.band is not None:
            near, far = ((self._from_column(middles, places) / way).imag for places in (centres, middles))
            low, high = np.minimum(near, far) - TOUCHING / 2, np.maximum(near, far) + TOUCHING / 2
            found *= np.nan_to_num(
                (np.minimum(high, bars.band / 2) - np.maximum(low, -bars.band / 2)) / (high - low)
            ).clip(0)
        return found

    def _from_column(self, near: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Each place, from the column that is nearest to another."""
        if not self._columns.size:
            return np.full(places.size, complex(np.nan, np.nan))
        tree = shapely.STRtree(shapely.points(coordinates(self._columns)))
        return np.asarray(places - self._columns[tree.nearest(shapely.points(coordinates(near)))])

    def _to_support(self, places: np.ndarray, way: complex, furthest: float) -> Floats:
        """Along the bars: to a line that they cross, or to the row of the nearest column."""
        found = np.nan_to_num(np.abs((self._from_column(places, places) / way).real), nan=np.inf)
        along = np.diff(self._supports)[:, 0] / way
        lines = as_lines(self._supports[np.abs(along.imag) > 0.1 * np.abs(along)])
        bars = as_lines(places[:, None] + np.array([-furthest, furthest]) * way)
        bar, line = shapely.STRtree(lines).query(bars, "dwithin", TOUCHING)
        met = corners_of(shapely.shortest_line(bars[bar], lines[line]))[::2]
        np.minimum.at(found, bar, np.abs(met - places[bar]))
        return np.asarray(found)
