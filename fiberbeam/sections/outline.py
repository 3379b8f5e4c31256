"""Plane polygons, as rows of [across, up], and their horizontal slices."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats

_CIRCLE_SIDES = 180  # Numerical


def box(width: float, bottom: float, top: float) -> Floats:
    return np.array([[-width / 2, bottom], [width / 2, bottom], [width / 2, top], [-width / 2, top]])


def disc(diameter: float, centre: float) -> Floats:
    """A polygon with the height and the area of a circle."""
    angle = np.arange(_CIRCLE_SIDES) * (step := 2 * np.pi / _CIRCLE_SIDES)
    return diameter / 2 * np.column_stack([np.cos(angle) * step / np.sin(step), np.sin(angle)]) + [0, centre]


def joined(rings: Sequence[Floats]) -> Floats:
    """Several rings, the holes clockwise, as one polygon. Each bridge between two is crossed both ways, and so adds
    nothing to an integral along the edges. A ring begins with its first corner twice, and ends on it."""
    if len(rings) == 1:
        return rings[0]
    return np.vstack([*([ring[0], *ring, ring[0]] for ring in rings), *(ring[0] for ring in rings[-2:0:-1])])


def rings(polygon: Floats) -> list[Floats]:
    """The reverse of `joined`."""
    found = []
    while len(polygon) > 3 and polygon[0].tolist() == polygon[1].tolist():
        end = 2 + int((polygon[2:] == polygon[0]).all(axis=1).argmax())
        found.append(polygon[1:end])
        polygon = polygon[end + 1 :]
    return found or [polygon]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def anticlockwise(polygon: Floats) -> Floats:
    return polygon if _cross(polygon, np.roll(polygon, -1, axis=0)).sum() >= 0 else polygon[::-1]


def crosses_itself(polygon: Floats) -> bool:
    edge = np.roll(polygon, -1, axis=0) - polygon
    to_start = _cross(edge[:, None], polygon[None] - polygon[:, None])
    straddles = to_start * np.roll(to_start, -1, axis=1) < -1e-12 * np.ptp(polygon) ** 4
    return bool((straddles & straddles.T).any())


def slices(polygon: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Area and first moment about zero of an anticlockwise polygon between each two rising `levels`.

    By Green's theorem they are the integrals of z dy and z y dy along the parts of the edges inside each band.
    """
    (z0, y0), (z1, y1) = polygon.T, np.concatenate([polygon[1:], polygon[:1]]).T
    slope = (z1 - z0) / np.where(y1 == y0, np.inf, y1 - y0)
    low, high = levels[:-1, None], levels[1:, None]
    start, end = np.minimum(np.maximum(y0, low), high), np.minimum(np.maximum(y1, low), high)
    middle, rise = (start + end) / 2, end - start
    area = (z0 + slope * (middle - y0)) * rise
    return area.sum(axis=1), (area * middle + slope * rise**3 / 12).sum(axis=1)


def _crossings(polygon: Floats, level: float) -> list[float]:
    """Where the edges cross one level, from the left. Most outlines have too few corners for arrays to pay."""
    edges = (edge for ring in rings(polygon) for edge in pairwise(ring.tolist() + ring[:1].tolist()))
    return sorted(
        z0 + (z1 - z0) * (level - y0) / (y1 - y0) for (z0, y0), (z1, y1) in edges if (y0 <= level) != (y1 <= level)
    )


def chords(polygon: Floats, level: float) -> Floats:
    """The [left, right] ends of each solid stretch of the polygon at one level."""
    return np.array(_crossings(polygon, float(level))).reshape(-1, 2)


def width_at(polygon: Floats, level: float) -> float:
    ends = _crossings(polygon, float(level))
    return sum((right - left for left, right in zip(ends[::2], ends[1::2], strict=True)), 0.0)


def inset(polygon: Floats, distance: float) -> Floats | None:
    """An anticlockwise polygon with every edge moved inward, or None if that turns it inside out."""
    edge = np.roll(polygon, -1, axis=0) - polygon
    normal = edge[:, ::-1] * [-1, 1] / np.hypot(*edge.T)[:, None]
    before = np.roll(normal, 1, axis=0)
    if ((normal * before).sum(axis=1) < 1e-12 - 1).any():  # An edge doubles back on the one before.
        return None
    moved = polygon + distance * (normal + before) / (1 + (normal * before).sum(axis=1))[:, None]
    kept = ((np.roll(moved, -1, axis=0) - moved) * edge).sum(axis=1) > 0
    return moved if kept.all() and not crosses_itself(moved) else None


class Properties(NamedTuple):
    """`across` is where the centroid is, and the inertias are about it."""

    area: float
    across: float
    inertia: float
    inertia_side: float


def properties(polygon: Floats) -> Properties:
    a, b = polygon, np.roll(polygon, -1, axis=0)
    twice = _cross(a, b)
    whole = twice.sum() / 2
    centre = twice @ (a + b) / (6 * whole)
    side, upright = twice @ (a * a + a * b + b * b) / 12 - whole * centre**2
    return Properties(float(whole), float(centre[0]), float(upright), float(side))


def outermost(y: Floats, z: Floats) -> list[tuple[float, float]]:
    """Of some points, as (y, z), those that are furthest out in any of 32 directions."""
    if not z.any():
        return [(float(y.min()), 0.0), (float(y.max()), 0.0)]
    angle = (np.arange(32)[:, None] + 0.01) * np.pi / 16
    chosen = np.unique((y * np.cos(angle) + z * np.sin(angle)).argmax(axis=1))
    return list(zip(y[chosen].tolist(), z[chosen].tolist(), strict=True))


def area(polygon: Floats) -> float:
    return float(slices(polygon, np.array([0, polygon[:, 1].max()]))[0][0])


def centroid(polygon: Floats) -> float:
    """Its height above the bottom face."""
    (whole,), (moment,) = slices(polygon, np.array([0, polygon[:, 1].max()]))
    return float(moment / whole)
