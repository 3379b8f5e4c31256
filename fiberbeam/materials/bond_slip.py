"""Bond stress against slip, with friction and damage (Eligehausen, Popov and Bertero 1983, after Shukri 2015).

The stress moves elastically between a bound for each direction of slip. Sliding always has the sign of the stress, so
no cycle can create energy.
"""

import math
from collections import namedtuple
from typing import Annotated, Self

from pydantic import Field, model_validator

from fiberbeam.compiling.compiled import kernel
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, POSITIVE, Length, Ratio, Stress
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law

# Each direction has, in its own sign, its furthest slip, its damage and its friction.
State = namedtuple("State", "slip stress work out_reach out_damage out_friction in_reach in_damage in_friction")
_STRONGEST = 100.0  # Guard: in MPa.
Parameters = namedtuple("Parameters", "tau_max tau_3 s1 s2 s3 exponent stiffness friction damage knee")


class Bond(Spec):
    """Bond rises to `tau_max` at the slip `s1`, holds until `s2`, and falls to `tau_3` at `s3`.

    The default stresses are Eligehausen's, for confined concrete of 30 MPa; `tau_3` keeps its share of `tau_max`.
    `stiffness`, in MPa/mm, is that of unloading. `friction` is the share of `tau_3` that resists sliding back after a
    small slip. `damage` is the factor a in d = 1 - exp(-a (E / E0)^1.1); zero turns damage off.
    """

    tau_max: Annotated[Stress, POSITIVE] = 13.5
    tau_3: Annotated[Stress, NOT_NEGATIVE] | None = None
    s1: Length = 1.0
    s2: Length = 2.0
    s3: Length = 10.0
    exponent: Annotated[Ratio, Field(gt=0, lt=1)] = 0.4
    stiffness: Annotated[Ratio, POSITIVE] = 180.0
    friction: Annotated[Ratio, Field(ge=0, le=1)] = 0.1
    damage: Annotated[Ratio, NOT_NEGATIVE] = 1.2

    @model_validator(mode="after")
    def _points_are_in_order(self) -> Self:
        if self.tau_max > _STRONGEST:
            raise ValueError(f"tau_max = {self.tau_max:g} MPa is beyond any bar in concrete; check its unit")
        if (self.tau_3 or 0) > self.tau_max:
            raise ValueError(f"tau_3 = {self.tau_3:g} MPa is above tau_max = {self.tau_max:g} MPa; lower it")
        if not self.s1 <= self.s2 < self.s3:
            raise ValueError(f"the slips {self.s1:g}, {self.s2:g} and {self.s3:g} mm must rise from s1 to s3")
        if self.stiffness * self.s1 < self.tau_max:
            raise ValueError(f"stiffness must be at least tau_max / s1 = {self.tau_max / self.s1:g} MPa/mm; raise it")
        return self

    def law(self) -> Law:
        """Its "strain" is the slip in mm."""
        tau_3 = self.tau_max * 5 / 13.5 if self.tau_3 is None else self.tau_3
        # The power law starts vertical. Up to the knee it gives way to the line of unloading.
        knee = self.s1 * (self.tau_max / (self.stiffness * self.s1)) ** (1 / (1 - self.exponent))
        shape = (self.tau_max, tau_3, self.s1, self.s2, self.s3, self.exponent)
        return update.law(Parameters(*shape, self.stiffness, self.friction, self.damage, knee), self.stiffness)


@kernel
def _envelope(p: Parameters, slip: float) -> tuple[float, float]:
    """Shukri (2015), Eq. 2.12 to 2.15."""
    if slip <= p.knee:
        return p.stiffness * slip, p.stiffness
    if slip < p.s1:
        stress = p.tau_max * (slip / p.s1) ** p.exponent
        return stress, p.exponent * stress / slip
    if slip <= p.s2:
        return p.tau_max, 0.0
    if slip < p.s3:
        slope = (p.tau_3 - p.tau_max) / (p.s3 - p.s2)
        return p.tau_max + slope * (slip - p.s2), slope
    return p.tau_3, 0.0


@kernel
def _area(p: Parameters, slip: float) -> float:
    """Under the envelope of Eq. 2.12 to 2.15."""
    power = 1.0 + p.exponent
    rising = p.s1 * min(slip / p.s1, 1.0) ** power / power + max(slip - p.s1, 0.0)
    falling = min(max(slip - p.s2, 0.0), p.s3 - p.s2)
    lost = falling * falling / (2.0 * (p.s3 - p.s2)) + max(slip - p.s3, 0.0)
    return p.tau_max * rising - (p.tau_max - p.tau_3) * lost


@kernel
def _ahead(slip: float, old: State) -> tuple[float, float, float, float]:
    """The sign of the sliding, and that direction's furthest slip, damage and friction."""
    if slip >= old.slip:
        return 1.0, old.out_reach, old.out_damage, old.out_friction
    return -1.0, old.in_reach, old.in_damage, old.in_friction


@kernel
def resist(slip: float, p: Parameters, old: State) -> tuple[float, float]:
    """Bond stress and tangent."""
    sign, reach, damage, friction = _ahead(slip, old)
    x = sign * slip
    bound, slope = _envelope(p, max(x, reach))
    bound, slope = (1.0 - damage) * bound, (1.0 - damage) * slope
    if x < reach:  # The ribs bear again just short of where they were before.
        bound, slope = bound - p.stiffness * (reach - x), p.stiffness
    if bound < friction:
        bound, slope = friction, 0.0
    elastic = old.stress + p.stiffness * (slip - old.slip)
    return (elastic, p.stiffness) if sign * elastic < bound else (sign * bound, slope)


@kernel
def remember(slip: float, stress: float, p: Parameters, old: State) -> State:
    """The state at this slip and stress."""
    sign, reach, damage, friction = _ahead(slip, old)
    worn = sign * min(sign * slip, reach)
    work = old.work + abs(worn - old.slip - (resist(worn, p, old)[0] - old.stress) / p.stiffness) * friction
    if sign * slip > reach:
        work += (1.0 - damage) * (_area(p, sign * slip) - _area(p, reach))
        reach = sign * slip
    out_reach, in_reach = (reach, old.in_reach) if sign > 0.0 else (old.out_reach, reach)
    damage, furthest = 1.0 - math.exp(-p.damage * (work / _area(p, p.s3)) ** 1.1), max(out_reach, in_reach)
    share = p.friction + (1.0 - p.friction) * min(2.0 * furthest / p.s3, 1.0)
    friction = (1.0 - damage) * min(share * p.tau_3, _envelope(p, furthest)[0])
    if stress > 0.0:  # A direction weakens only while the stress is against it, so the stress never jumps.
        return State(slip, stress, work, out_reach, old.out_damage, old.out_friction, in_reach, damage, friction)
    return State(slip, stress, work, out_reach, damage, friction, in_reach, old.in_damage, old.in_friction)


@fiber_law("bond_slip", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    stress, tangent = resist(strain, p, old)
    return stress, tangent, remember(strain, stress, p, old)
