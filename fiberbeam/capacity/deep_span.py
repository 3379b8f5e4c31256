"""The shear strength of a deep span, by the two-parameter kinematic theory (Mihaylov, Bentz and Collins 2013).

The equations are reconstructed: the paper's own were not seen. docs/methods/mihaylov.md says what is confirmed.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from fiberbeam import calibration
from fiberbeam.capacity.shear import DIAGONAL_CRACKING, LEVER
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import (
    Area,
    BarDiameter,
    ConcreteStrength,
    Distance,
    Length,
    MaterialModulus,
    Ratio,
    SteelStrength,
)

DEEP = 2.5  # Guard: a span is deep if it is shorter than this many effective depths.
_SHORTEST, _LONGEST = 0.5, 3.0  # Guard: the shear spans that the method takes.

LoadShare = Annotated[Ratio, Field(gt=0, le=1)]


class Geometry(Spec):
    """One shear span, from the centre of the load to the centre of the support."""

    height: Length
    depth: Length
    shear_span: Length
    support_plate: Distance

    @model_validator(mode="after")
    def _is_a_deep_span(self) -> Self:
        if not self.height / 2 <= self.depth < self.height:
            raise ValueError(
                f"depth = {self.depth:g} mm is the effective depth of the tension bars; "
                f"put it between half of the height and the height, {self.height:g} mm"
            )
        ratio = f"shear_span = {self.shear_span:g} mm is {self.shear_span / self.depth:.3g} effective depths"
        if self.shear_span > _LONGEST * self.depth:
            raise ValueError(f"{ratio}, and the method ends at {_LONGEST:g}; analyse a slender span with fibers alone")
        if self.shear_span < _SHORTEST * self.depth:
            raise ValueError(f"{ratio}, and the method starts at {_SHORTEST:g}; check its unit, or use struts and ties")
        if self.support_plate / 2 >= self.shear_span:
            raise ValueError(f"support_plate = {self.support_plate:g} mm reaches under the load; shorten it")
        return self


@dataclass(frozen=True)
class State:
    """A span whose critical loading zone is at failure, with the shear that each mechanism then carries."""

    tie_strain: float
    crack_width: float
    deflection: float
    shares: dict[str, float]

    @property
    def shear(self) -> float:
        return sum(self.shares.values())


class Span(Geometry):
    """A shear span with its materials. `load_share` is its shear over the load on the plate."""

    width: Length
    load_plate: Length
    fc: ConcreteStrength
    steel_area: Area
    diameter: BarDiameter
    fy: SteelStrength
    Es: MaterialModulus
    aggregate: Distance
    stirrup_ratio: Annotated[Ratio, Field(ge=0)]
    fyv: SteelStrength | None
    load_share: LoadShare

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if (self.load_plate + self.support_plate) / 2 >= self.shear_span:
            raise ValueError("load_plate and support_plate leave no clear span for the crack; shorten them")
        if self.steel_area > 0.1 * self.width * self.depth:
            raise ValueError("steel_area is over 10 % of width times depth; check it, and the unit of width")
        if self.steel_area < 0.9 * math.pi * self.diameter**2 / 4:
            raise ValueError(f"steel_area is less than one bar of diameter = {self.diameter:g} mm; check both units")
        if self.stirrup_ratio > 0.04:
            raise ValueError(f"stirrup_ratio is a plain ratio; for a percentage, write '{self.stirrup_ratio:g} %'")
        if self.stirrup_ratio and self.fyv is None:
            raise ValueError("stirrup_ratio needs fyv, the stirrups' yield stress; add it")
        if self.aggregate > 64:
            raise ValueError(f"aggregate = {self.aggregate:g} mm is beyond any structural concrete; check its unit")
        return self

    @property
    def loaded_length(self) -> float:
        """The part of the loading plate that feeds this span."""
        return max(self.load_share * self.load_plate, 3 * self.aggregate)

    @property
    def cot(self) -> float:
        """Of the line from the inner edge of the support to the far end of the loaded length."""
        return (self.shear_span - (self.load_plate + self.support_plate) / 2 + self.loaded_length) / self.height

    @property
    def crack_angle(self) -> float:
        return max(math.atan2(1, self.cot), math.radians(calibration.FLATTEST_DEEP_CRACK))

    @property
    def clz_displacement(self) -> float:
        """The critical loading zone crushes at a strain of 0.0035, over three times the loaded length."""
        return 0.0105 * self.loaded_length * self.cot

    @property
    def cracked_length(self) -> float:
        """Of the tie, at the foot of the crack."""
        cover, ratio = self.height - self.depth, self.steel_area / (self.width * self.depth)
        crack_spacing = 0.28 * self.diameter / ratio * 2.5 * cover / self.depth
        return max(1.5 * cover / math.tan(self.crack_angle), crack_spacing)

    @property
    def dowel_length(self) -> float:
        return self.cracked_length + self.depth * (self.cot - 1 / math.tan(self.crack_angle))

    def demand(self, tie_strain: float) -> float:
        """The shear that stretches an elastic tie by so much."""
        return self.Es * self.steel_area * tie_strain * LEVER * self.depth / self.shear_span

    def state(self, tie_strain: float) -> State:
        b, d, fc, angle, clz = self.width, self.depth, self.fc, self.crack_angle, self.clz_displacement
        width = tie_strain * self.dowel_length / (2 * math.sin(angle)) + clz * math.cos(angle)
        shape = _between(2 * (2.5 - self.cot), 0, 1)
        roughness = self.aggregate * _between((70 - fc) / 10, 0, 1)  # Cracks run through the stones of strong concrete.
        stirrups = 0.0
        if self.fyv:
            strain = (clz + 0.25 * tie_strain * d / math.tan(angle) ** 2) / (LEVER * d)
            crossed = max(d / math.tan(angle) - self.cracked_length - 1.5 * self.loaded_length, 0)
            stirrups = min(self.stirrup_ratio, 0.15 * fc / self.fyv) * b * crossed * min(self.Es * strain, self.fyv)
        bars = round(self.steel_area / (math.pi * self.diameter**2 / 4))
        spare = _between(self.fy * (1 - (self.Es * tie_strain / self.fy) ** 2), 0, 500)
        shares = {
            "loading_zone": shape * 1.43 * fc**0.8 * b * self.loaded_length / (1 + self.cot**2),
            "interlock": 0.18 * math.sqrt(fc) * b * d / (0.31 + 24 * width / (roughness + 16)),
            "stirrups": stirrups,
            "dowels": bars * spare * self.diameter**3 / (3 * self.dowel_length),
        }
        return State(tie_strain, width, tie_strain * self.shear_span * self.cot + clz, shares)

    def failure(self) -> State:
        """Where the resistance meets the demand on an elastic tie, whether or not the tie would have yielded."""
        from scipy.optimize import brentq

        # Only the stirrups' share can grow with the strain, and 0.15 fc bounds their stress on the crack.
        most = self.state(0).shear + 0.15 * self.fc * self.width * self.depth / math.tan(self.crack_angle)
        return self.state(brentq(lambda e: self.state(e).shear - self.demand(e), 0, most / self.demand(1), xtol=1e-14))

    def spring(self) -> tuple[tuple[float, float], ...]:
        """Rows of [slip, shear] for a spring in series with fibers. This is an extension of the theory.

        The slip at failure is the theory's deflection less that of a cracked elastic beam, which the fibers supply.
        """
        end, b, d, a = self.failure(), self.width, self.depth, self.shear_span
        modulus = calibration.CONCRETE_MODULUS * math.sqrt(self.fc)
        steel = self.Es / modulus * self.steel_area / (b * d)
        axis = d * (math.sqrt(steel**2 + 2 * steel) - steel)
        bending = end.shear * a**3 / (3 * self.Es * self.steel_area * (d - axis) * (d - axis / 3))
        slip = max(end.deflection - bending, self.clz_displacement)
        cracking = min(DIAGONAL_CRACKING * math.sqrt(self.fc) * b * d, end.shear / 2)
        # Uncracked, G is E / 2.4 and five sixths of the area counts. A crack never makes the span stiffer.
        elastic = cracking * min(a / (modulus / 2.4 * b * self.height / 1.2), slip / end.shear / 2)
        falls, spent = calibration.DEEP_PLATEAU * slip, calibration.DEEP_SPENT * slip
        return (elastic, cracking), (slip, end.shear), (falls, end.shear), (spent, 0.0)


def _between(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)
