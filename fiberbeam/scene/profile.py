"""A section's outline as trapezoids, and the share of each fiber in the values that they show."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.sections import outline
from fiberbeam.sections.fibers import FiberSection

_ELASTIC_LAYERS = 8
_CORNER = math.radians(3)  # A gentler turn is part of a curve, which the layers follow well enough.


class Profile(NamedTuple):
    corners: Floats
    """Rows of [across, up]."""
    quads: Indices
    """Four corners each, anticlockwise."""
    layer: Indices
    """For each quad, the layer that it lies in."""
    shares: dict[int, Floats]
    """For each group that is not bars, by its index in the section: [layer, fiber]. A layer's shares sum to one."""


def profile(section: FiberSection, most_layers: int) -> Profile:
    """Cover and core are averaged by area within a layer, and so are layers that must be merged."""
    groups = {index: group for index, group in enumerate(section.groups) if group.part != "bars"}
    if _is_elastic(section):
        levels = np.linspace(section.bottom, section.top, min(_ELASTIC_LAYERS, most_layers) + 1)
        middle = (levels[1:] + levels[:-1]) / 2
        shares = {0: (1 + middle[:, None] / groups[0].y) / 2}  # The straight line through its two fibers.
    else:
        layers = section.levels.size - 1
        levels = section.levels[np.linspace(0, layers, min(layers, most_layers) + 1).round().astype(int)]
        rows = np.arange(1, levels.size)[:, None]
        areas = {index: (np.searchsorted(levels, group.y) == rows) * group.area for index, group in groups.items()}
        total = np.hstack(list(areas.values())).sum(axis=1, keepdims=True)
        shares = {index: area / np.where(total > 0, total, 1) for index, area in areas.items()}

    hair, trapezoids, layer = 1e-9 * section.depth, [], []
    for low, high in pairwise(np.union1d(levels, _corner_heights(section.polygon))):
        if high - low > 100 * hair:
            below, above = outline.chords(section.polygon, low + hair), outline.chords(section.polygon, high - hair)
            for (left, right), (top_left, top_right) in zip(below, above, strict=True):
                trapezoids.append([(left, low), (right, low), (top_right, high), (top_left, high)])
                layer.append(np.searchsorted(levels, (low + high) / 2) - 1)
    corners = np.reshape(trapezoids, (-1, 2))
    _, kept, quads = np.unique((corners / (1e3 * hair)).round(), axis=0, return_index=True, return_inverse=True)
    return Profile(corners[kept], quads.reshape(-1, 4), np.array(layer), shares)


def _is_elastic(section: FiberSection) -> bool:
    """An elastic section has just two fibers, at the radius of gyration of the rectangle that it is drawn as."""
    y = np.concatenate([group.y for group in section.groups])
    return y.size == 2 and np.allclose(y * math.sqrt(12) / section.depth, [-1, 1], rtol=1e-9)


def _corner_heights(polygon: Floats) -> Floats:
    """Where the outline turns sharply, or stops rising or falling."""
    points = polygon @ [1, 1j]
    before, after = points - np.roll(points, 1), np.roll(points, -1) - points
    return polygon[(np.abs(np.angle(after * before.conj())) > _CORNER) | (before.imag * after.imag <= 0), 1]
