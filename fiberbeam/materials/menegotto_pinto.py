"""Menegotto and Pinto's (1973) steel, with the curvature of Filippou, Popov and Bertero (1983)."""

from collections import namedtuple
from typing import Annotated, Literal

from pydantic import Field

from fiberbeam.inputs.units import Ratio
from fiberbeam.materials.bilinear_steel import TwoSlopeSteel
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Setting

Parameters = namedtuple("Parameters", "fy modulus hardening R0")
# The published law overshoots after a small unloading. So each direction keeps its outer curve, as a reversal point and
# a roundness, and a curve that starts inside that one rejoins it (Filippou, Popov and Bertero 1983).
State = namedtuple(
    "State", "strain stress way start start_stress highest lowest up up_stress up_r down down_stress down_r"
)


class MenegottoPinto(TwoSlopeSteel):
    """A smooth curve between the elastic and hardening lines, rounder after each plastic excursion."""

    type: Literal["menegotto_pinto"] = "menegotto_pinto"
    R0: Annotated[Ratio, Field(ge=2, le=50)] = 20.0

    def law(self, setting: Setting) -> Law:
        return update.law(Parameters(self.fy, self.E, self.hardening, self.R0), self.E, **self._marks())


def _curve(
    p: Parameters, strain: float, way: float, start: float, start_stress: float, r: float
) -> tuple[float, float]:
    """Stress and tangent on the curve that leaves (`start`, `start_stress`) in the direction `way`."""
    modulus, b, span = p.modulus, p.hardening, _span(p, way, start, start_stress)
    x = abs(strain - start) / span
    power = min(x, 1e5) ** r
    bend = (1.0 + power) ** (-1.0 / r) if x < 1e5 else 1.0 / x
    stress = start_stress + way * modulus * span * x * (b + (1.0 - b) * bend)
    return stress, modulus * (b + (1.0 - b) * bend / (1.0 + power))


def _span(p: Parameters, way: float, start: float, start_stress: float) -> float:
    """The strain from a reversal to where the elastic line meets the hardening line."""
    fy, modulus, b = p.fy, p.modulus, p.hardening
    return max((fy * (1.0 - b) + way * (b * modulus * start - start_stress)) / (1.0 - b), 1e-9 * fy) / modulus


def _roundness(p: Parameters, way: float, start: float, start_stress: float, highest: float, lowest: float) -> float:
    """Shukri (2015), Eq. 2.4, in yield strains."""
    eps_y = p.fy / p.modulus
    furthest = max(highest, eps_y) if way > 0.0 else min(lowest, -eps_y)
    excursion = abs(furthest - start - way * _span(p, way, start, start_stress)) / eps_y
    return p.R0 * (1.0 - 0.925 * excursion / (0.15 + excursion))


@fiber_law("menegotto_pinto_2", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    way, start, start_stress, highest, lowest = old.way, old.start, old.start_stress, old.highest, old.lowest
    if reverses := way == 0.0 or (strain - old.strain) * way < 0.0:
        way, start, start_stress = 1.0 if strain >= old.strain else -1.0, old.strain, old.stress
        highest, lowest = max(highest, old.strain), min(lowest, old.strain)
    r = _roundness(p, way, start, start_stress, highest, lowest)
    stress, tangent = _curve(p, strain, way, start, start_stress, r)
    up, down = (old.up, old.up_stress, old.up_r), (old.down, old.down_stress, old.down_r)
    origin, origin_stress, outer_r = up if way > 0.0 else down
    inside = outer_r > 0.0 and way * (start - origin) > 0.0
    if inside and reverses:
        inside = way * (start_stress - _curve(p, start, way, origin, origin_stress, outer_r)[0]) <= 1e-9 * p.fy
    if inside:
        bound, slope = _curve(p, strain, way, origin, origin_stress, outer_r)
        if way * bound < way * stress:
            stress, tangent = bound, slope
    else:
        up, down = ((start, start_stress, r), down) if way > 0.0 else (up, (start, start_stress, r))
    return stress, tangent, State(strain, stress, way, start, start_stress, highest, lowest, *up, *down)
