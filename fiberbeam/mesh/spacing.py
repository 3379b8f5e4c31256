"""Where elements end, and where their two sections sit."""

import math
from functools import lru_cache

import numpy as np

_ELASTIC_ELEMENTS = 10  # Numerical
# Element lengths in section depths: at a place where a hinge is likely, their growth with distance, and the longest.
_SHORTEST, _GROWTH, _LONGEST = 0.2, 0.45, 1.5  # Numerical
# Numerical: without an average, shorter ones would only crowd the softening into less length.
_SHORTEST_UNREGULARISED = 0.35
_MOST_IN_A_SLENDER_SPAN = 40  # Numerical
# Numerical: only a quarter is exact while the element is elastic, and less makes it too stiff.
_HINGE_SHARES = 0.15, 0.5

Rule = tuple[tuple[float, float], tuple[float, float]]
"""Two places from 0 to 1, and their weights. Each rule integrates an elastic element exactly."""
GAUSS: Rule = ((0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)), (0.5, 0.5))  # Exact
AT_START: Rule = ((0.0, 2 / 3), (0.25, 0.75))  # Exact
AT_END: Rule = ((1 / 3, 1.0), (0.75, 0.25))  # Exact


@lru_cache(maxsize=1024)
def divide(
    length: float, depth: float | None, asked: float | None, graded: bool, refine: int, regularize: bool
) -> tuple[float, ...]:
    """Element boundaries from 0 to `length`.

    `depth` is None for an elastic section. `asked` is the user's element length; if `graded`, only an upper limit.
    """
    if depth is None or not graded:
        count = max(1, round(length / asked)) if asked else _ELASTIC_ELEMENTS
        return tuple(np.linspace(0, length, count * refine + 1).tolist())
    x, shortest = np.linspace(0, length, 801), depth * (_SHORTEST if regularize else _SHORTEST_UNREGULARISED)
    longest = min(max(_LONGEST * depth, length / _MOST_IN_A_SLENDER_SPAN), asked or math.inf)
    density = 1 / np.minimum(shortest + _GROWTH * np.minimum(x, length - x), longest)
    elements = np.append(0, np.cumsum(density[1:] + density[:-1])) * x[1] / 2
    count = max(math.ceil(elements[-1] - 1e-6), 2 if length > shortest / 2 else 1) * refine
    return tuple(np.interp(np.linspace(0, elements[-1], count + 1), elements, x).tolist())


def through_stations(bounds: tuple[float, ...], stations: list[float]) -> tuple[float, ...]:
    """The same boundaries with one at each station, in place of the nearest that is not an end."""
    if not stations:
        return bounds
    moved = {int(np.abs(np.subtract(bounds, station)).argmin()) for station in stations} - {0, len(bounds) - 1}
    return tuple(sorted([*stations, *(bound for number, bound in enumerate(bounds) if number not in moved)]))


def hinged(share: float, end: str) -> Rule:
    """A rule whose section at one `end` stands for about this share of the element (Scott and Fenves 2006)."""
    share = min(max(share, _HINGE_SHARES[0]), _HINGE_SHARES[1])
    other = 0.5 / (1 - share)
    return ((0.0, other), (share, 1 - share)) if end == "start" else ((1 - other, 1.0), (1 - share, share))
