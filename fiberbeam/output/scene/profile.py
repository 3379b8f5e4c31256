"""A section's outline as trapezoids, and the share of each fiber in the values that they show."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.sections import outline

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


def profile(section: FiberSection, most_layers: int, halved: bool = False) -> Profile:
    """Cover and core are averaged by area within a layer, and so are layers that must be merged.

    If it is `halved`, the parts of a layer on the two sides of the axis count as two layers.
    """
    groups = {index: group for index, group in enumerate(section.groups) if group.part != "bars"}
    if _is_elastic(section):
        levels = np.linspace(section.bottom, section.top, min(_ELASTIC_LAYERS, most_layers) + 1)
        middle = (levels[1:] + levels[:-1]) / 2
        flat = 1 + middle[:, None] / groups[0].y  # The straight line, or the plane, through its fibers.
        if halved:
            flat = np.vstack([flat + side * np.ptp(section.polygon[:, 0]) / 4 / groups[0].sideways for side in (-1, 1)])
        shares = {0: flat / groups[0].y.size}
    else:
        layers = section.levels.size - 1
        levels = section.levels[np.linspace(0, layers, min(layers, most_layers) + 1).round().astype(int)]
        rows = np.arange(1, levels.size)[:, None]
        areas = {index: (np.searchsorted(levels, group.y) == rows) * group.area for index, group in groups.items()}
        areas = _halves(areas, groups) if halved else areas
        total = np.hstack(list(areas.values())).sum(axis=1, keepdims=True)
        shares = {index: area / np.where(total > 0, total, 1) for index, area in areas.items()}

    hair, trapezoids, layer = 1e-9 * section.depth, [], []
    for low, high in pairwise(np.union1d(levels, _corner_heights(section.polygon))):
        if high - low > 100 * hair:
            below, above = outline.chords(section.polygon, low + hair), outline.chords(section.polygon, high - hair)
            for (left, right), (top_left, top_right) in zip(below, above, strict=True):
                trapezoids.append([(left, low), (right, low), (top_right, high), (top_left, high)])
                layer.append(np.searchsorted(levels, (low + high) / 2) - 1)
    whole, layers_of = np.array(trapezoids), np.array(layer)
    if halved:
        whole = np.concatenate([np.minimum(whole, [0, np.inf]), np.maximum(whole, [0, -np.inf])])
        solid = np.ptp(whole[..., 0], axis=1) > 1e3 * hair
        whole, layers_of = whole[solid], np.append(layers_of, layers_of + levels.size - 1)[solid]
    corners = whole.reshape(-1, 2)
    _, kept, quads = np.unique((corners / (1e3 * hair)).round(), axis=0, return_index=True, return_inverse=True)
    return Profile(corners[kept], quads.reshape(-1, 4), layers_of, shares)


def _halves(areas: dict[int, Floats], groups: dict[int, FiberGroup]) -> dict[int, Floats]:
    """Areas as [layer, fiber], for the left halves and then the right. A half with no fiber shows its whole layer."""
    sides = {
        index: np.vstack([area * (1 + side * np.sign(groups[index].sideways)) for side in (-1, 1)])
        for index, area in areas.items()
    }
    empty = ~np.hstack(list(sides.values())).any(axis=1, keepdims=True)
    return {index: np.where(empty, np.vstack([area, area]), sides[index]) for index, area in areas.items()}


def _is_elastic(section: FiberSection) -> bool:
    """An elastic section has two fibers, or four, at the radius of gyration of the rectangle that it is drawn as."""
    y = np.concatenate([group.y for group in section.groups])
    return y.size in (2, 4) and np.allclose(np.abs(y) * math.sqrt(12) / section.depth, 1, rtol=1e-9)


def _corner_heights(polygon: Floats) -> Floats:
    """Where the outline turns sharply, or stops rising or falling."""
    points = polygon @ [1, 1j]
    before, after = points - np.roll(points, 1), np.roll(points, -1) - points
    return polygon[(np.abs(np.angle(after * before.conj())) > _CORNER) | (before.imag * after.imag <= 0), 1]
