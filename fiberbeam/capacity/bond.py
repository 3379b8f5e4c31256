"""A bar under uniform bond: how it stretches inside concrete, and the mean strain at which it then breaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.materials.law import Law
from fiberbeam.materials.registry import respond
from fiberbeam.sections import outline

# Numerical: where to stop sampling a law that never yields, or never breaks.
_NOMINAL_YIELD, _NOMINAL_END = 0.01, 0.3
# Published: the further slips, in mm, that start and end the fall of a bar that pulls out (Shukri 2015, Eq. 2.13-2.15).
_FALL_STARTS, _FALL_ENDS = 2.0, 10.0
PULL_OUT = ((_FALL_STARTS, 1.0), (_FALL_ENDS, calibration.PULL_OUT_FRICTION))  # Exact: each with its share of force.
SLIDE = (_FALL_STARTS + _FALL_ENDS) / 2  # Exact: halfway down that fall, where a curtailed bar loses all its force.


@dataclass(frozen=True)
class Pulled:
    """A long bar pulled out of concrete, at rising strains of its loaded end."""

    strain: Floats
    stress: Floats
    length: Floats
    """Length over which bond takes up that stress."""
    slip: Floats
    """The bar's strain, integrated over that length."""
    yields_at: int

    def within(self, length: float) -> Floats:
        """The stretch of the first `length` of bar, if something holds it there."""
        return self.slip - np.interp(self.length - length, self.length, self.slip)


@lru_cache(maxsize=256)
def stretch(law: Law, diameter: float, elastic_bond: float, yielded_bond: float | None) -> Pulled:
    """Stress falls along the bar by 4 tau / D, with one bond stress where it has yielded and one where it has not.

    Without a `yielded_bond`, the elastic one fades as the yielded bar thins and its ribs leave the concrete.
    """
    eps_y = min(law.yield_strain, _NOMINAL_YIELD, law.fracture_strain / 1.001)
    end = law.fracture_strain if math.isfinite(law.fracture_strain) else _NOMINAL_END
    elastic, yielded = np.linspace(0, eps_y, 21), np.geomspace(eps_y, end, 101)[1:]
    strain = np.concatenate([elastic, yielded])
    stress = np.maximum.accumulate(respond(law, strain)[0])
    middle = (strain[1:] + strain[:-1]) / 2
    if yielded_bond is None:  # The Model Code 2010's factor for yielding, in its clause 6.1.1.3
        spent = np.maximum(middle - eps_y, 0) / (end - eps_y)
        fading = 1 - np.exp(-5 * spent ** ((2 - min(stress[-1] / law.strength, 1.9)) ** 2))
        bond = elastic_bond * (1 - 0.85 * fading)
    else:
        bond = np.where(middle < eps_y, elastic_bond, yielded_bond)
    step = np.diff(stress) * diameter / 4 / bond
    length, slip = (np.append(0, np.cumsum(part)) for part in (step, step * middle))
    return Pulled(strain, stress, length, slip, len(elastic) - 1)


def anchored(law: Law, diameter: float, fc: float, bond: float | None = None, yielded: float | None = None) -> Pulled:
    """A bar in its anchorage. The bond stresses that are not given are those of Sezen and Setzler (2008)."""
    bond = bond or math.sqrt(fc)
    return stretch(law, diameter, bond, yielded or bond / 2)


def effective_steel_ratio(polygon: Floats, layers: Sequence[tuple[float, float]], depth: float) -> float:
    """Round the bars at this `depth`, over Eurocode 2's effective area in tension: 2.5 times their cover to the centre.

    `layers` has the depth and the area of each layer in the outline `polygon`.
    """
    top, height = polygon[:, 1].max(), np.ptp(polygon[:, 1])
    cover = min(depth, height - depth)
    band = min(max(2.5 * cover, height / calibration.LEAST_TENSION_BAND), height / 2)
    middle = top - depth + math.copysign(band / 2 - min(cover, band), depth - height / 2)
    concrete = outline.slices(polygon, np.array([middle - band / 2, middle + band / 2]))[0][0]
    return sum(area for below, area in layers if abs(top - below - middle) <= 0.501 * band) / concrete


def embedded_fracture_strain(
    law: Law, diameter: float, steel_ratio: float, fc: float, depth: float, fades: bool
) -> float:
    """The mean strain between cracks when the bar breaks at one: the tension chord of Marti et al. (1998).

    `steel_ratio` is that of the concrete in tension around the bar. If bond `fades`, it goes on falling after yield.
    """
    if not math.isfinite(law.fracture_strain):
        return math.inf
    ft, cone = 0.3 * fc ** (2 / 3), calibration.CONE * diameter
    half_spacing = min(calibration.CRACK_SPACING * diameter * max(1 - steel_ratio, 0.0) / (4 * steel_ratio), depth) / 2
    if half_spacing <= cone:
        return law.fracture_strain
    # A cone of concrete breaks out at each crack face, which frees the bar there.
    bonded = stretch(law, diameter, 2 * ft, None if fades else ft).within(half_spacing - cone)[-1]
    return float(cone * law.fracture_strain + bonded) / half_spacing


def share_of_shift(law: Law) -> float:
    """Yield spreads along a hinge by hardening or by inclined cracks. The more the first does, the less is left."""
    gain = float(respond(law, law.fracture_strain)[0][0]) / law.strength - 1
    return max(1 - gain / calibration.HARDENING_WITHOUT_SHIFT, 0.0)
