"""How a cell's concrete and bars are shared among the strips along its sides and diagonals."""

import math
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
lazy from scipy.optimize import nnls

from fiberbeam import calibration

_LEAST = 0.05  # Numerical: of a cell's area. No strip has less, so that none can be crushed by rounding.


class Widths(NamedTuple):
    """Of one strip between two `corners`: those of its concrete, and of the slab whose bars along x and z it takes."""

    corners: tuple[int, int]
    concrete: float
    along_x: float
    along_z: float


@lru_cache(maxsize=4096)
def widths_in(corners: tuple[complex, ...]) -> list[Widths]:
    """For a cell of three or four corners in its slab's axes. Its sides come first, and then any diagonals."""
    count, places = len(corners), np.array(corners)
    pairs = [(n, (n + 1) % count) for n in range(count)] + ([(0, 2), (3, 1)] if count == 4 else [])
    strips = np.array([places[b] - places[a] for a, b in pairs])
    bars = _bars(places)
    own = (
        (bars[0][a, b] * abs(strip), bars[1][a, b] * abs(strip)) for (a, b), strip in zip(pairs, strips, strict=True)
    )
    return [
        Widths(ends, float(width), *map(float, steel))
        for ends, width, steel in zip(pairs, _concrete(strips), own, strict=True)
    ]


def area(corners: np.ndarray) -> float:
    return float((corners.conj() * np.roll(corners, -1)).imag.sum() / 2)


def _concrete(strips: np.ndarray) -> np.ndarray:
    """An uncracked plate is alike in all directions when its twisting rigidity is a third of its bending one.

    A rectangle has Hrennikoff's (1941) widths. Any other cell has those that come nearest to such a plate.
    """
    a, b = np.abs(strips[:2]).tolist()
    if strips.size == 6 and abs(strips[0] + strips[2]) + abs((strips[1] / strips[0]).real) * a < 1e-3 * min(a, b):
        twisting = min(1 / 3, calibration.MOST_IN_DIAGONALS * min(a / b, b / a) ** 2)
        sides = b / 2 * (1 - twisting * (a / b) ** 2), a / 2 * (1 - twisting * (b / a) ** 2)
        return np.array([*sides, *sides, *[twisting * math.hypot(a, b) ** 3 / (2 * a * b)] * 2])
    # A strip's stiffness is a constant, and terms in twice and four times its direction. The plate has only the first.
    ways, whole = strips / np.abs(strips), area(np.cumsum(strips[: 4 if strips.size == 6 else 3]))
    terms = np.array([10 * ways.real**0, 2 * (ways**2).real, 2 * (ways**2).imag, (ways**4).real, (ways**4).imag])
    evenly = 0.1 * np.eye(ways.size)  # Of the widths that fit equally well, it takes the most even.
    volumes = nnls(np.vstack([terms, evenly]), np.append(10 * 8 / 3, np.zeros(4 + ways.size)))[0]
    return np.asarray(np.maximum(volumes, _LEAST) * whole / np.abs(strips))


def _bars(corners: np.ndarray) -> np.ndarray:
    """Between each two corners, over their distance, as [x or z, corner, corner].

    A triangle's are those that give its nodes the forces of an even tension in the bars. So a crack in any direction
    meets just the steel of Johansen's yield criterion. A cell of four is Delaunay's two triangles.
    """
    found, threes = np.zeros((2, corners.size, corners.size)), [[0, 1, 2]]
    if corners.size == 4:
        angles = np.abs(np.angle((np.roll(corners, 1) - corners) / (np.roll(corners, -1) - corners)))
        threes = [[0, 1, 2], [2, 3, 0]] if angles[1] + angles[3] <= math.pi else [[1, 2, 3], [3, 0, 1]]
    for three in threes:
        own = corners[three]
        slopes = 1j * (np.roll(own, 1) - np.roll(own, -1)) / (2 * area(own))  # Of the area coordinates.
        for a, b in combinations(range(3), 2):
            shares = -area(own) * np.array([slopes[a].real * slopes[b].real, slopes[a].imag * slopes[b].imag])
            found[:, three[a], three[b]] = found[:, three[b], three[a]] = found[:, three[a], three[b]] + shares
    return found
