"""Spreading a section's layers across its width, so that it bends both ways and twists.

Each layer keeps its height and its area. So in space, a section that bends only up and down answers as in the plane.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import FiberGroup, FiberSection, Region
from fiberbeam.materials.elastic import Elastic
from fiberbeam.materials.law import Material, Setting
from fiberbeam.sections import outline, torsion
from fiberbeam.sections.composite import Composite
from fiberbeam.sections.reinforcement import Bars
from fiberbeam.sections.shapes import ElasticSection, Section, Shape

STRIPS = 6  # Numerical: the fibers across a layer, by default.
_CELLS, _CUTS = 2048, 4  # Numerical: a layer's area is counted in so many cells across it, at so many heights.
_CRACKED = 0.1  # Published: GJ over E J, for concrete that is cracked in bending (Model Code 1990).


def in_space(section: FiberSection, materials: Mapping[str, Material]) -> FiberSection:
    """The member's axis passes through the centroid of the outline."""
    source, middle = section.source, outline.properties(section.polygon).across
    assert source is not None
    others = [*section.others, elastic("twist", torsional_rigidity(source, materials))]
    if isinstance(source, ElasticSection):
        (group,), radius = section.groups, math.sqrt((source.inertia_side or source.inertia) / source.area)
        groups = [_spread(group, [(np.array([-radius, radius]), np.full(2, 0.5))] * 2)]
    elif all(shape.strips == 1 for shape in source.shapes().values()):
        groups = list(section.groups)
        others.append(elastic("side_bending", _side_rigidity(source, materials)))
    else:
        groups = [_spread(group, _places(group), middle) for group in section.groups]
        if unspread := [(shape, polygon) for shape, polygon in _parts(source) if shape.strips == 1]:
            others.append(elastic("side_bending", sum(_own_side_rigidity(*part, materials) for part in unspread)))
    return replace(section, groups=tuple(groups), polygon=section.polygon - [middle, 0], others=tuple(others))


def turned(section: FiberSection, angle: float) -> FiberSection:
    """A section in space, on axes whose y is turned by `angle` towards its side."""
    cos, sin = math.cos(angle), math.sin(angle)
    turn = np.array([[cos, sin], [-sin, cos]])  # Of rows of [z, y].

    def one(group: FiberGroup) -> FiberGroup:
        z, y = (np.column_stack([group.sideways, group.y]) @ turn).T
        return replace(group, y=y, z=z, polygon=None if group.polygon is None else group.polygon @ turn)

    polygon = section.polygon @ turn
    levels = np.array([polygon[:, 1].min(), polygon[:, 1].max()])
    return replace(section, groups=tuple(map(one, section.groups)), polygon=polygon, levels=levels)


def elastic(follows: str, rigidity: float) -> FiberGroup:
    """One fiber that resists one strain."""
    law = Elastic.model_construct(E=rigidity).law(Setting())
    return FiberGroup("web", "", law, np.zeros(1), np.ones(1), follows=follows)


def torsional_rigidity(section: Section, materials: Mapping[str, Material]) -> float:
    if section.GJ:
        return section.GJ
    if isinstance(section, ElasticSection):  # As an ellipse with these two inertias.
        flexibility = 1 / section.inertia + 1 / (section.inertia_side or section.inertia)
        return section.E / calibration.MODULUS_OVER_SHEAR * 4 / flexibility
    if isinstance(section, Shape):
        return _shear_modulus(section, materials) * section.torsion_constant()
    # A part that is given its own GJ gets the modulus that would make it so stiff by itself.
    moduli = [
        shape.GJ / torsion.rigidity([polygon], [1.0]) if shape.GJ else _shear_modulus(shape, materials)
        for shape, polygon in _parts(section)
    ]
    assert isinstance(section, Composite)
    return torsion.rigidity(section._placed(), moduli)


def _shear_modulus(shape: Shape, materials: Mapping[str, Material]) -> float:
    law = materials[shape.material].law(Setting())
    return law.modulus / calibration.MODULUS_OVER_SHEAR if law.carries_tension else _CRACKED * law.modulus


def _parts(section: Section) -> list[tuple[Shape, Floats]]:
    """Each shape, and what it fills of the section."""
    filled = section.filled() if isinstance(section, Composite) else [section.outline()]
    return list(zip(section.shapes().values(), filled, strict=True))


def _own_side_rigidity(shape: Shape, polygon: Floats, materials: Mapping[str, Material]) -> float:
    """Of one part, about its own centroid."""
    inertia = shape.inertia_side or outline.properties(polygon).inertia_side
    return materials[shape.material].law(Setting()).modulus * inertia


def _side_rigidity(section: Section, materials: Mapping[str, Material]) -> float:
    """About the centroid of the parts' axial rigidities, by the parallel-axis theorem."""
    parts = _parts(section)
    area, across = np.array([outline.properties(polygon)[:2] for _, polygon in parts]).T
    axial = area * [materials[shape.material].law(Setting()).modulus for shape, _ in parts]
    apart = across - np.average(across, weights=axial)
    return sum(_own_side_rigidity(*part, materials) for part in parts) + float(axial @ apart**2)


def _spread(group: FiberGroup, places: list[tuple[Floats, Floats]], middle: float = 0.0) -> FiberGroup:
    """`places` has, for each layer, where its fibers are and their shares of its area."""
    z, share = (np.concatenate(part) for part in zip(*places, strict=True))
    whole = group.layers(np.repeat(np.arange(group.y.size), [len(own) for own, _ in places]))
    polygon = None if group.polygon is None else group.polygon - [middle, 0]
    return replace(whole, z=np.round(z - middle, 9), area=whole.area * share, polygon=polygon)


@lru_cache(maxsize=256)  # The sections where bars are curtailed share their concrete.
def _places(group: FiberGroup) -> list[tuple[Floats, Floats]]:
    region = group.region
    assert region is not None
    if group.part == "bars":
        rows = [bars_across(region.shape, bars) + region.centre_line for bars in group.rows]
        return [(z, np.full(z.size, 1 / z.size)) for z in rows]
    if region.shape.strips == 1:
        return [(np.array([_centroid_across(region)]), np.ones(1))] * group.y.size
    layers = np.searchsorted(region.levels, group.y)
    return [_strips(region, region.levels[layer - 1], region.levels[layer]) for layer in layers]


def _centroid_across(region: Region) -> float:
    area, across, *_ = outline.properties(region.polygon)
    if region.hollow is None or not region.hollow.size:
        return across
    hollow = outline.properties(region.hollow)
    return (area * across - hollow.area * hollow.across) / (area - hollow.area)


def bars_across(shape: Shape, bars: Bars) -> Floats:
    """By default they are evenly spaced, with the least cover that any layer has from the top or the bottom."""
    if bars.across:
        return np.array(bars.across)
    polygon = shape.outline()
    height = float(polygon[:, 1].max())
    count = bars.count or (max(round(4 * bars.total_area() / (math.pi * bars.diameter**2)), 1) if bars.diameter else 2)
    solid = outline.chords(polygon, float(np.clip(height - bars.depth, 1e-6 * height, (1 - 1e-6) * height)))
    reached = np.append(0.0, np.cumsum(np.diff(solid)))
    cover = min(min(other.depth, height - other.depth) for other in shape.all_bars())
    cover = reached[-1] / 2 if count == 1 else min(cover, reached[-1] / (count + 1))
    return np.interp(np.linspace(cover, reached[-1] - cover, count), np.repeat(reached, 2)[1:-1], solid.ravel())


def _strips(region: Region, low: float, high: float) -> tuple[Floats, Floats]:
    """A layer that is narrower than its shape has fewer."""
    corners = region.polygon[:, 1] if region.hollow is None else np.append(region.polygon[:, 1], region.hollow[:, 1])
    bounds = np.unique([low, high, *corners[(corners > low) & (corners < high)]])
    if bounds.size > _CUTS + 1 or bounds.size == 2:
        bounds = np.unique([*np.linspace(low, high, _CUTS + 1), *bounds[[1, -2]]])
    stretches = []
    for level, thickness in zip((bounds[1:] + bounds[:-1]) / 2, np.diff(bounds) / (high - low), strict=True):
        for polygon, sign in ((region.polygon, 1), (region.hollow, -1)):
            ends = () if polygon is None else outline.chords(polygon, level).tolist()
            stretches += [(left, right, round(sign * thickness, 12)) for left, right in ends]
    strips, width = region.shape.strips or STRIPS, sum((right - left) * part for left, right, part in stretches)
    count = math.ceil(strips * width / np.ptp(region.polygon[:, 0]) - 1e-6)
    return _gauss_points(tuple(stretches), min(max(count, 2), strips))


@lru_cache(maxsize=1024)
def _gauss_points(stretches: tuple[tuple[float, float, float], ...], count: int) -> tuple[Floats, Floats]:
    """Gauss's rule for an area that is spread as these (left, right, thickness) say (Golub and Welsch 1969).

    Two points give a layer's inertia exactly. More of them crowd towards its edges, where a compression zone is.
    """
    left, right, thickness = np.array(stretches).T
    edges = np.linspace(left.min(), right.max(), _CELLS + 1)
    area = np.maximum(np.diff((np.clip(edges[:, None], left, right) - left) @ thickness), 0.0)
    cells, count = (edges[1:] + edges[:-1]) / 2, min(count, int(np.count_nonzero(area > 1e-9 * area.max())))
    before, now, diagonal, beside = np.zeros(_CELLS), np.sqrt(area / area.sum()), [], [0.0]
    for _ in range(count):
        diagonal.append(cells * now @ now)
        after = (cells - diagonal[-1]) * now - beside[-1] * before
        beside.append(float(np.linalg.norm(after)))
        before, now = now, after / (beside[-1] or 1.0)
    places, vectors = eigh_tridiagonal(diagonal, beside[1:-1])
    return places, vectors[0] ** 2
