"""The arch with bars near the soffit (Ibrahim 1994, Section 5-6)."""

import math
from typing import Self

from pydantic import model_validator

from fiberbeam.errors import ModelError
from fiberbeam.inputs.units import Area, Length, SteelStrength
from fiberbeam.methods.ibrahim.arch import Arch
from fiberbeam.methods.ibrahim.inputs import Strip
from fiberbeam.methods.ibrahim.plain import hinges_of, strong_concrete
from fiberbeam.methods.inputs import Value, checked

_BETA = 0.85  # The depth of the stress block, over that of the neutral axis.


class _Reinforced(Strip):
    steel_area: Area
    fy: SteelStrength
    depth: Length

    @model_validator(mode="after")
    def _bars_are_in_the_lower_half(self) -> Self:
        if not self.height / 2 < self.depth < self.height:
            raise ValueError(
                f"depth = {self.depth:g} mm is not in the lower half of the height, {self.height:g} mm; "
                "measure it from the top face to the bottom bars"
            )
        return self


def reinforced_arch(
    *,
    span: Value,
    height: Value,
    width: Value,
    fc: Value,
    steel_area: Value,
    fy: Value,
    depth: Value,
    stiffness: Value | None = None,
) -> Arch:
    """As `three_hinge_arch`, with yielding bars of `steel_area` at `depth` below the top face."""
    strip = checked(_Reinforced, locals(), "reinforced_arch")
    hinges = hinges_of(strip)
    plain = hinges.deflection()
    tension = strip.steel_area * strip.fy
    steel_block = tension / hinges.force_per_depth
    lever = strip.depth - steel_block / 2
    bending = 4 * tension * lever / strip.span
    if steel_block >= _BETA * strip.depth:
        raise _too_much_steel(steel_block, strip.depth)

    # The deflection, h - 2 rise, stays in the plain arch's proportion to the midspan moment,
    # C rise^2 + T (lever - rise). Ibrahim's iteration converges on the greater root.
    flexibility = 4 * plain / (hinges.load(plain) * strip.span)
    a, b = flexibility * hinges.force_per_depth, 2 - flexibility * tension
    discriminant = b**2 - 4 * a * (flexibility * tension * lever - strip.height)
    if discriminant < 0 or (rise := (math.sqrt(discriminant) - b) / (2 * a)) <= 0:
        raise ModelError(
            "steel_area: no arch can form. The load that yields the bars would, by this method, deflect the strip "
            f"until the hinges are in line. Bending alone carries {bending / 1e3:.4g} kN if they yield; "
            "run a [beam] model for more"
        )
    if (block := rise + steel_block) >= _BETA * strip.depth:
        raise _too_much_steel(block, strip.depth)

    deflection = strip.height - 2 * rise
    parts = {"arch": hinges.load(deflection), "steel": 4 * tension * (lever - rise) / strip.span}
    load = sum(parts.values())
    warnings = [*hinges.warnings(load), *strong_concrete(strip.fc)]
    if block > (balanced := _BETA * 600 / (600 + strip.fy) * strip.depth):
        warnings.append(
            f"the bars do not yield, so the load is too high: the stress block is {block:.1f} mm deep, "
            f"and they yield only up to {balanced:.1f} mm"
        )
    if load < bending:
        warnings.append(f"the load is below the {bending / 1e3:.4g} kN that bending alone carries if the bars yield")
    return Arch(
        load=load,
        deflection=deflection,
        thrust=hinges.thrust(deflection),
        block_depth=block,
        parts=parts,
        warnings=tuple(warnings),
        _hinges=hinges,
    )


def _too_much_steel(block: float, depth: float) -> ModelError:
    return ModelError(
        f"steel_area: the method needs bars that yield in tension, but a stress block {block:.4g} mm deep puts the "
        f"neutral axis below them, at a depth of {depth:g} mm; use less steel, or run a [beam] model"
    )
