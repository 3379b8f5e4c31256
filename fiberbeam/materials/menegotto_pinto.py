"""Menegotto and Pinto's (1973) steel, with the curvature of Filippou, Popov and Bertero (1983)."""

import math
from typing import Annotated, Literal

from pydantic import Field

from fiberbeam.core.compiled import Floats, entry, inlined
from fiberbeam.core.units import Ratio
from fiberbeam.materials.bilinear_steel import TwoSlopeSteel
from fiberbeam.materials.law import Law, Setting

_STRAIN, _STRESS, _DIRECTION, _TURN_STRAIN, _TURN_STRESS, _HIGHEST, _LOWEST = range(7)
# The published law overshoots after a small unloading. So each direction keeps its outer curve, as a turning point and
# a roundness, and a curve that starts inside that one rejoins it (Filippou, Popov and Bertero 1983).
_RISING, _FALLING, STATES = 7, 10, 13


class MenegottoPinto(TwoSlopeSteel):
    """A smooth curve between the elastic and hardening lines, rounder after each plastic excursion."""

    type: Literal["menegotto_pinto"] = "menegotto_pinto"
    R0: Annotated[Ratio, Field(ge=2, le=50)] = 20.0

    def law(self, setting: Setting) -> Law:
        return Law(
            update, STATES, (self.fy, self.E, self.hardening, self.R0), self.E,
            yield_strain=self.fy / self.E, fracture_strain=self.eps_u or math.inf, strength=self.fy,
        )  # fmt: skip


@inlined
def _branch(p: Floats, strain: float, way: float, start: float, start_stress: float, r: float) -> tuple[float, float]:
    """Stress and tangent on the curve that leaves (`start`, `start_stress`) in the direction `way`."""
    modulus, b, span = p[1], p[2], _span(p, way, start, start_stress)
    x = abs(strain - start) / span
    power = min(x, 1e5) ** r
    bend = (1.0 + power) ** (-1.0 / r) if x < 1e5 else 1.0 / x
    stress = start_stress + way * modulus * span * x * (b + (1.0 - b) * bend)
    return stress, modulus * (b + (1.0 - b) * bend / (1.0 + power))


@inlined
def _span(p: Floats, way: float, start: float, start_stress: float) -> float:
    """The strain from a turn to where the elastic line meets the hardening line."""
    fy, modulus, b = p[0], p[1], p[2]
    return max((fy * (1.0 - b) + way * (b * modulus * start - start_stress)) / (1.0 - b), 1e-9 * fy) / modulus


@inlined
def _roundness(p: Floats, way: float, start: float, start_stress: float, highest: float, lowest: float) -> float:
    """Shukri (2015), Eq. 2.4, in yield strains."""
    eps_y = p[0] / p[1]
    furthest = max(highest, eps_y) if way > 0.0 else min(lowest, -eps_y)
    excursion = abs(furthest - start - way * _span(p, way, start, start_stress)) / eps_y
    return p[3] * (1.0 - 0.925 * excursion / (0.15 + excursion))


@entry
def update(p: Floats, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
    for i in range(strain.size):
        for row in range(old.shape[0]):
            new[row, i] = old[row, i]
        way, change = old[_DIRECTION, i], strain[i] - old[_STRAIN, i]
        turns = way == 0.0 or change * way < 0.0
        if turns:
            way = 1.0 if change >= 0.0 else -1.0
            new[_TURN_STRAIN, i], new[_TURN_STRESS, i] = old[_STRAIN, i], old[_STRESS, i]
            new[_HIGHEST, i] = max(old[_HIGHEST, i], old[_STRAIN, i])
            new[_LOWEST, i] = min(old[_LOWEST, i], old[_STRAIN, i])
        start, start_stress = new[_TURN_STRAIN, i], new[_TURN_STRESS, i]
        r = _roundness(p, way, start, start_stress, new[_HIGHEST, i], new[_LOWEST, i])
        stress[i], tangent[i] = _branch(p, strain[i], way, start, start_stress, r)
        if old.shape[0] == STATES:  # Results saved in format 1 have no rows for the outer curves.
            outer = _RISING if way > 0.0 else _FALLING
            origin, origin_stress, outer_r = old[outer, i], old[outer + 1, i], old[outer + 2, i]
            inside = outer_r > 0.0 and way * (start - origin) > 0.0
            if inside and turns:
                inside = way * (start_stress - _branch(p, start, way, origin, origin_stress, outer_r)[0]) <= 1e-9 * p[0]
            if inside:
                bound, slope = _branch(p, strain[i], way, origin, origin_stress, outer_r)
                if way * bound < way * stress[i]:
                    stress[i], tangent[i] = bound, slope
            else:
                new[outer, i], new[outer + 1, i], new[outer + 2, i] = start, start_stress, r
        new[_STRAIN, i], new[_STRESS, i], new[_DIRECTION, i] = strain[i], stress[i], way
