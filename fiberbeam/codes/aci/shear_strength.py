"""The nominal one-way shear strength of a reinforced-concrete section, by ACI 318-19, 22.5.

The strengths are the model's own, and no strength-reduction factor is applied.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.across import bars_across
from fiberbeam.materials.law import Material, Setting
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Circle, Section, Shape, web_width

_USUAL_DEPTH = 0.8  # Of the height: the code's effective depth of a circle.
_NEGLIGIBLE = 0.01  # Of the concrete's part: a shear so small that even a tie with no stirrups may carry it.
_WIDEST = 600.0  # The spacing of stirrups, in mm, however deep the member.


@dataclass(frozen=True)
class Web:
    """What resists shear. Each pair is for sagging, then for hogging."""

    depth: tuple[float, float]
    """Effective depth."""
    concrete: tuple[float, float]
    """The concrete's part without axial force."""
    stirrups: tuple[float, float]
    width: float
    gross_area: float
    fc: float

    def strength(self, axial: Floats, moment: Floats) -> Floats:
        """Under an axial force, tension positive (Table 22.5.5.1). Only the sign of the moment counts."""
        hogging = moment < 0
        area = self.width * np.where(hogging, *self.depth[::-1])
        squeeze = np.minimum(-axial / (6 * self.gross_area), 0.05 * self.fc)
        concrete = np.where(hogging, *self.concrete[::-1]) + squeeze * area
        return np.clip(concrete, 0.0, 0.42 * math.sqrt(self.fc) * area) + np.where(hogging, *self.stirrups[::-1])

    def usage(self, axial: Floats, shear: Floats, moment: Floats) -> Floats:
        """Shear over strength, which stays a number where tension leaves a web without stirrups no strength at all.

        Beyond one, such a web has the factor by which its shear and its tension must both fall to meet the strength.
        """
        shear, hogging = np.abs(shear), moment < 0
        concrete, area = np.where(hogging, *self.concrete[::-1]), self.width * np.where(hogging, *self.depth[::-1])
        plain = shear / np.maximum(self.strength(axial, moment), _NEGLIGIBLE * concrete)
        together = (shear + axial / (6 * self.gross_area) * area) / concrete
        is_bare = np.where(hogging, *self.stirrups[::-1]) == 0
        return np.where(is_bare & (axial > 0) & (plain > 1), np.clip(together, 1.0, plain), plain)


def both_ways(one: Floats, other: Floats) -> Floats:
    """The ratios of shear to strength along two axes, as one: their sum may reach 1.5 (22.5.1.11)."""
    return np.asarray(np.maximum.reduce([one, other, (one + other) / 1.5]))


def web(section: Section, materials: Mapping[str, Material], sideways: bool = False) -> Web | None:
    """None for a section that is not concrete with bars. `sideways`, its right side is taken as its top."""
    if not isinstance(section, Shape) or not section.all_bars():
        return None
    concrete = materials[section.material].law(Setting())
    if concrete.carries_tension or math.isinf(fc := concrete.strength):
        return None
    polygon, root = section.outline(), math.sqrt(fc)
    height, circular = float(np.ptp(polygon[:, 0 if sideways else 1])), isinstance(section, Circle)
    width = web_width(section, sideways)
    hoops, spacing = 0.0, math.inf  # Their yield force per length.
    if stirrups := section.stirrups:
        fy, spacing = materials[stirrups.material].law(Setting()).strength, stirrups.spacing
        hoops = stirrups.working_legs(section.legs_across() if sideways else None) * stirrups.bar_area() * fy / spacing

    def side(layers: list[tuple[float, float]]) -> tuple[float, float, float]:
        steel = sum(area for _, area in layers)
        depth = _USUAL_DEPTH * height if circular else sum(depth * area for depth, area in layers) / steel
        by_bars = 0.66 * (steel / (width * depth)) ** (1 / 3)
        # Table 9.7.6.2.2: stirrups count up to one spacing, and for over 0.33 sqrt(fc) only up to half of that.
        widest = min(depth / 2, _WIDEST) * (1 + 1e-9)
        crossing, most = hoops if spacing <= widest else 0.0, 0.66 if spacing <= widest / 2 else 0.33
        if crossing >= max(0.062 * root, 0.35) * width:  # The least shear reinforcement, 9.6.3.4.
            stress = max(0.17, by_bars) * root
        else:
            stress = by_bars * min(math.sqrt(2 / (1 + 0.004 * depth)), 1.0) * min(root, 8.3)
        return depth, stress * width * depth, min(crossing, most * root * width) * depth

    layers = [(bars.depth, bars.total_area()) for bars in section.all_bars()]
    if sideways:
        right, rows = polygon[:, 0].max(), ((bars_across(section, bars), bars) for bars in section.all_bars())
        layers = [(float(right - z), bars.total_area() / row.size) for row, bars in rows for z in row]
    bottom = [(depth, area) for depth, area in layers if depth >= height / 2]
    top = [(height - depth, area) for depth, area in layers if depth <= height / 2]
    # A face with no bars takes no moment to speak of, so the other's depth serves.
    depth, by_concrete, by_stirrups = zip(side(bottom or top), side(top or bottom), strict=True)
    return Web(depth, by_concrete, by_stirrups, width, outline.area(polygon), fc)
