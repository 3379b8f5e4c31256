"""How far the soffit of an elastic slab spreads, and the force that stops it (Ibrahim 1994, Chapter 3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator
lazy from scipy.special import spence

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.units import Length, MaterialModulus, Ratio
from fiberbeam.methods.answer import Answer, Quantity, Units, headline, table
from fiberbeam.methods.ibrahim.inputs import Load, Slab, Width
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.output.plots.palette import BLUE

_CRACKING_STRAIN = 0.6 / 5000  # Ibrahim's modulus of rupture over his E. Both go with sqrt(fc).
_POINTS = 201


class _Elastic(Slab):
    load: Load
    E: MaterialModulus


class _ElasticStrip(_Elastic):
    width: Width


class _Plate(_Elastic):
    poisson: Annotated[Ratio, Field(ge=0, lt=0.5)]
    position: Length | None

    @model_validator(mode="after")
    def _load_is_on_the_plate(self) -> Self:
        if self.position is not None and self.position >= self.span:
            raise ValueError(f"position must be less than the span, {self.span:g} mm; measure it from one support")
        return self


@dataclass(frozen=True, kw_only=True)
class EdgeSpread(Answer):
    """`spread` is the free outward displacement of the soffit at one edge: the mean of the two, if they differ."""

    spread: float = headline("length")
    stress: float = headline("stress")
    """At the soffit, to cancel the spread."""
    force: float
    """That gives this stress, from a third of the height below mid-depth. For a plate, per unit length of edge."""
    curve: Mapping[str, Floats] = table("length")
    """The soffit's `movement` along the span, at each `position` on it."""
    _force_dimension: str = field(repr=False)

    def _figures(self) -> dict[str, Quantity]:
        return super()._figures() | {"force": Quantity(self.force, self._force_dimension)}

    def _draw(self, ax: Any, units: Units) -> None:
        length = units["length"]
        ax.axhline(0, color="0.6", linewidth=0.8)
        ax.plot(self.curve["position"] / length.size, self.curve["movement"] / length.size, color=BLUE)
        ax.set_xlabel(f"Position on the span ({length.symbol})")
        ax.set_ylabel(f"Free movement of the soffit, to the right ({length.symbol})")
        ax.grid(color="0.92")


def strip_edge_spread(*, span: Value, height: Value, width: Value, load: Value, E: Value) -> EdgeSpread:
    """For a simply supported strip with `load` at midspan."""
    strip = checked(_ElasticStrip, locals(), "strip_edge_spread")
    position = np.linspace(0, strip.span, _POINTS)
    strain = 1.5 * strip.load * strip.span / (strip.E * strip.width * strip.height**2)  # At midspan.
    off_centre = position - strip.span / 2
    displacement = strain * off_centre * (1 - np.abs(off_centre) / strip.span)
    return _restrained(strip, position, displacement, strain, strip.width, "force")


def plate_edge_spread(
    *, span: Value, height: Value, load: Value, E: Value, poisson: Value = 0.2, position: Value | None = None
) -> EdgeSpread:
    """For a very long plate on two simple supports, on the line through a point `load` (Eq. 3-13).

    `position` is the load's distance from the left support; midspan by default.
    """
    plate = checked(_Plate, locals(), "plate_edge_spread")
    points = np.linspace(0, plate.span, _POINTS)
    at, angles = math.pi * (plate.position or plate.span / 2) / plate.span, math.pi * points / plate.span
    series = (_clausen(at + angles) + _clausen(at - angles)) / 2
    amplitude = 3 * (1 + plate.poisson) * plate.load * plate.span / (math.pi**2 * plate.E * plate.height**2)
    displacement = -amplitude * series
    # The strain under a point load is infinite, so cracking is judged by the mean.
    strain = (displacement[-1] - displacement[0]) / plate.span
    return _restrained(plate, points, displacement, strain, 1.0, "force per length")


def _clausen(angles: Floats) -> Floats:
    """The sum of sin(m angle) / m^2 over all m."""
    return np.asarray(spence(1 - np.exp(1j * angles)).imag)


def _restrained(
    slab: _Elastic, position: Floats, displacement: Floats, strain: float, width: float, dimension: str
) -> EdgeSpread:
    """Section 3-7. A triangle of pressure on the edge's lower half gives the soffit three times its mean stress."""
    spread = float(displacement[-1] - displacement[0]) / 2
    stress = slab.E * spread / (slab.span / 2)
    warnings = []
    if strain > _CRACKING_STRAIN:
        warnings.append(
            f"the free soffit's strain of {strain:.2g} is beyond the {_CRACKING_STRAIN:g} at which concrete cracks. "
            "A cracked slab spreads much further; use an arch for its thrust"
        )
    if slab.span < 10 * slab.height:
        warnings.append("the span is less than ten times the height, and the theory is that of thin slabs")
    return EdgeSpread(
        spread=spread,
        stress=stress,
        force=stress * width * slab.height / 3,
        curve={"position": position, "movement": displacement},
        warnings=tuple(warnings),
        _force_dimension=dimension,
    )
