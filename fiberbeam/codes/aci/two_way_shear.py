"""Two-way shear round a column: ACI 318-19, 22.6 and 8.4.4.2, quoted from memory."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from fiberbeam.codes.aci.one_way_shear import GREATEST_ROOT, size_factor
from fiberbeam.compiling.compiled import Floats

Quadrant = tuple[int, int]
"""The signs of x and z, from a column."""
ALL_ROUND = ((-1, -1), (-1, 1), (1, -1), (1, 1))  # Layout: the four quadrants.


def _perimeter(sides: tuple[float, float], depth: float, quadrants: Collection[Quadrant]) -> Floats:
    """Its straight pieces, as [piece, end, x or z]. Where the slab ends, it runs on to the column's outer face."""
    (x, z), pieces = (np.array(sides) + depth) / 2, []
    for a, b in quadrants:
        past_x = 0.0 if (-a, b) in quadrants or (-a, -b) in quadrants else sides[0] / 2
        past_z = 0.0 if (a, -b) in quadrants or (-a, -b) in quadrants else sides[1] / 2
        pieces += [[(a * x, -b * past_z), (a * x, b * z)], [(-a * past_x, b * z), (a * x, b * z)]]
    return np.array(pieces)


@lru_cache(maxsize=256)
def stresses(sides: tuple[float, float], depth: float, quadrants: frozenset[Quadrant]) -> Floats:
    """At each corner of the perimeter, for a unit force and for unit first moments along x and z, as [3, corner]."""
    pieces = _perimeter(sides, depth, quadrants)
    run = pieces[:, 1] - pieces[:, 0]
    lengths = np.abs(run).sum(axis=1)
    centroid = lengths @ pieces.mean(axis=1) / lengths.sum()
    in_plan = depth * lengths @ ((pieces.mean(axis=1) - centroid) ** 2 + run**2 / 12)
    inertia = in_plan + depth**3 / 12 * np.abs(run).sum(axis=0)  # Jc
    corners = pieces.reshape(-1, 2) - centroid
    size = np.ptp(corners, axis=0)
    by_shear = 1 - 1 / (1 + 2 / 3 * np.sqrt(size / size[::-1]))
    of_moments = (by_shear * corners / inertia).T
    return np.vstack([1 / (depth * lengths.sum()) - centroid @ of_moments, of_moments])


def strength(sides: tuple[float, float], depth: float, quadrants: Collection[Quadrant], fc: float) -> float:
    """The shear stress that concrete alone carries (Table 22.6.5.2)."""
    length = np.abs(np.diff(_perimeter(sides, depth, quadrants), axis=1)).sum()
    placed = {4: 40, 3: 30, 2: 30, 1: 20}[len(quadrants)]
    factor = min(0.33, 0.17 * (1 + 2 * min(sides) / max(sides)), 0.083 * (2 + placed * depth / length))
    return float(factor * size_factor(depth) * min(math.sqrt(fc), GREATEST_ROOT))


def plain_strength(sides: tuple[float, float], fc: float) -> float:
    """The same for a slab with no bars (Table 14.5.5.1)."""
    return min(0.22, 0.11 * (1 + 2 * min(sides) / max(sides))) * min(math.sqrt(fc), GREATEST_ROOT)
