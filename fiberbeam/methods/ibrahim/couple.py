"""The arch with equal top and bottom bars, and with friction at its ends (Ibrahim 1994, Chapter 7)."""

import math
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, Area, ConcreteStress, Length, Moment, Ratio, SteelStrength
from fiberbeam.methods.ibrahim.arch import Arch
from fiberbeam.methods.ibrahim.inputs import Load, Strip
from fiberbeam.methods.ibrahim.plain import hinges_of, strong_concrete
from fiberbeam.methods.inputs import Value, checked


class _Friction(Spec):
    """Shear on the end face, `seat` away from the support's vertical reaction."""

    seat: Length
    bearing: Length
    coefficient: Annotated[Ratio, Field(ge=0, le=2)] = 0.6
    adhesion: ConcreteStress = 3.2
    thrust: Load | None = None

    def moment(self, width: float, thrust: float) -> float:
        """Ibrahim takes the mean of an upper limit, friction (Eq. 7-3), and a lower one, adhesion."""
        return self.seat * (self.coefficient * (self.thrust or thrust) + self.adhesion * self.bearing * width) / 2


class _Coupled(Strip):
    steel_area: Area
    fy: SteelStrength
    lever_arm: Length
    end_moment: Annotated[Moment, NOT_NEGATIVE] | None
    friction: _Friction | None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.lever_arm >= self.height:
            raise ValueError(
                f"lever_arm = {self.lever_arm:g} mm is not below the height, {self.height:g} mm; "
                "give the distance between the top and bottom bars"
            )
        if self.friction and self.end_moment is not None:
            raise ValueError("friction is a way to estimate end_moment; give only one of them")
        if self.friction and self.friction.bearing > self.height:
            raise ValueError(f"friction.bearing exceeds the height, {self.height:g} mm; give the depth that bears")
        return self


def steel_couple_arch(
    *,
    span: Value,
    height: Value,
    width: Value,
    fc: Value,
    steel_area: Value,
    fy: Value,
    lever_arm: Value,
    stiffness: Value | None = None,
    end_moment: Value | None = None,
    friction: Mapping[str, Value] | None = None,
) -> Arch:
    """As `three_hinge_arch`, with `steel_area` in each face, `lever_arm` apart, and a moment that resists at each end.

    Give `end_moment`, or `friction` to estimate it, or neither. `friction` has the keys `seat` (its width) and
    `bearing` (its depth), and optionally `coefficient` (0.6), `adhesion` (3.2 MPa) and `thrust` (the plain arch's).
    """
    strip = checked(_Coupled, locals(), "steel_couple_arch")
    hinges = hinges_of(strip)
    plain = hinges.deflection()
    rise = hinges.rise(plain)
    moment = strip.friction.moment(strip.width, hinges.thrust(plain)) if strip.friction else strip.end_moment or 0.0
    thrust_per_load, flexibility = _elastic_frame(strip, rise)
    from_steel = 4 * strip.steel_area * strip.fy * strip.lever_arm / strip.span
    from_ends = moment / (strip.span / 4 - thrust_per_load * rise)

    # One correction, as in the thesis: the added load deflects the arch, which then carries less.
    deflection = plain + flexibility * (from_steel + from_ends)
    if deflection >= strip.height:
        raise ModelError(
            f"{'steel_area' if from_steel > from_ends else 'friction' if strip.friction else 'end_moment'}: no arch "
            f"can form. The load that the bars and the ends add deflects the strip by {deflection:.4g} mm, which is "
            "more than its height; check them and their units, or run a [beam] model"
        )
    parts = {"arch": hinges.load(deflection), "steel": from_steel} | ({"end_moment": from_ends} if moment else {})
    load = sum(parts.values())
    warnings = [*hinges.warnings(load), *strong_concrete(strip.fc)]
    if (ratio := strip.steel_area / (strip.width * strip.height)) > 0.01:
        warnings.append(
            f"each face has {ratio:.1%} of steel, all taken to yield. Ibrahim's strips had under 0.3%, and his "
            "analyses gained little beyond 1%, so the load may be too high"
        )
    if from_ends > load / 3:
        warnings.append(f"the end moment supplies {from_ends / load:.0%} of the load; in Ibrahim's tests, 30% at most")
    return Arch(
        load=load,
        deflection=deflection,
        thrust=hinges.thrust(deflection) + thrust_per_load * (from_steel + from_ends),
        block_depth=hinges.rise(deflection),
        parts=parts,
        end_moment=moment,
        warnings=tuple(warnings),
        _hinges=hinges,
    )


def _elastic_frame(strip: Strip, rise: float) -> tuple[float, float]:
    """Thrust and deflection for a unit load on an uncracked two-pinned frame, on the springs.

    A reconstruction: Ibrahim gives this step only in Figures 7-4 and 7-5. It reproduces his tables.
    """
    span, axial = strip.span, 5000 * math.sqrt(strip.fc) * strip.width * strip.height
    bending = axial * strip.height**2 / 12
    spread_per_load = rise * span**2 / (12 * bending)
    spread_per_thrust = rise**2 * span / (3 * bending) + span / axial + 2 / strip.stiffness
    thrust = spread_per_load / spread_per_thrust
    return thrust, span**3 / (48 * bending) - thrust * spread_per_load
