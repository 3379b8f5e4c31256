"""The nominal one-way shear strength of a reinforced-concrete section, by ACI 318-19, 22.5.

The strengths are the model's own, and no strength-reduction factor is applied.
"""

import math
from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats

CIRCLE_DEPTH = 0.8  # Published: a circle's effective depth over its diameter (ACI 318-19, 22.5.2.2).
GREATEST_ROOT = 8.3  # Published: the greatest sqrt(fc) that counts in shear, in MPa (ACI 318-19, 22.5.3.1).
_WIDEST = 600.0  # Published: the widest spacing of stirrups that counts, in mm (ACI 318-19, Table 9.7.6.2.2).
_NEGLIGIBLE = 0.01  # Numerical: a shear below this share of Vc is none, even in a tie with no stirrups.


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


def contributions(
    width: float, depth: float, steel_area: float, fc: float, hoops: float, spacing: float
) -> tuple[float, float]:
    """Vc without axial force (Table 22.5.5.1), and Vs. `hoops` is the stirrups' yield force per length."""
    root, by_bars = math.sqrt(fc), 0.66 * (steel_area / (width * depth)) ** (1 / 3)
    # Table 9.7.6.2.2: stirrups count up to one spacing, and for over 0.33 sqrt(fc) only up to half of that.
    widest = min(depth / 2, _WIDEST) * (1 + 1e-9)
    crossing, most = hoops if spacing <= widest else 0.0, 0.66 if spacing <= widest / 2 else 0.33
    if crossing >= max(0.062 * root, 0.35) * width:  # The least shear reinforcement, 9.6.3.4.
        stress = max(0.17, by_bars) * root
    else:
        stress = by_bars * size_factor(depth) * min(root, GREATEST_ROOT)
    return stress * width * depth, min(crossing, most * root * width) * depth


def size_factor(depth: float) -> float:
    """Lambda_s (22.5.5.1.3)."""
    return min(math.sqrt(2 / (1 + 0.004 * depth)), 1.0)
