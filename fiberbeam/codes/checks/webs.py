"""A section's web, as ACI 318 sees it."""

import math
from collections.abc import Mapping

import numpy as np

from fiberbeam.codes.aci.one_way_shear import CIRCLE_DEPTH, Web, contributions
from fiberbeam.fibers.across import bars_across
from fiberbeam.materials.law import Material, Setting
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Circle, Section, Shape, web_width


def web(section: Section, materials: Mapping[str, Material], sideways: bool = False) -> Web | None:
    """None for a section that is not concrete with bars. `sideways`, its right side is taken as its top."""
    if not isinstance(section, Shape) or not section.all_bars():
        return None
    concrete = materials[section.material].law(Setting())
    if concrete.carries_tension or math.isinf(fc := concrete.strength):
        return None
    polygon, width = section.outline(), web_width(section, sideways)
    height, circular = float(np.ptp(polygon[:, 0 if sideways else 1])), isinstance(section, Circle)
    hoops, spacing = 0.0, math.inf  # Their yield force per length.
    if stirrups := section._shear_steel(sideways):
        fy, spacing = materials[stirrups.material].law(Setting()).strength, stirrups.spacing
        hoops = stirrups.working_legs() * stirrups.bar_area() * fy / spacing

    def side(layers: list[tuple[float, float]]) -> tuple[float, float, float]:
        steel = sum(area for _, area in layers)
        depth = CIRCLE_DEPTH * height if circular else sum(depth * area for depth, area in layers) / steel
        return depth, *contributions(width, depth, steel, fc, hoops, spacing)

    layers = [(bars.depth, bars.total_area()) for bars in section.all_bars()]
    if sideways:
        right, rows = polygon[:, 0].max(), ((bars_across(section, bars), bars) for bars in section.all_bars())
        layers = [(float(right - z), bars.total_area() / row.size) for row, bars in rows for z in row]
    bottom = [(depth, area) for depth, area in layers if depth >= height / 2]
    top = [(height - depth, area) for depth, area in layers if depth <= height / 2]
    # A face with no bars takes no moment to speak of, so the other's depth serves.
    depth, by_concrete, by_stirrups = zip(side(bottom or top), side(top or bottom), strict=True)
    return Web(depth, by_concrete, by_stirrups, width, outline.area(polygon), fc)
