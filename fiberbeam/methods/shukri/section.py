"""The section of Shukri's hinge as users describe it, and the prism of concrete round each bar."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress, Force, Length, MaterialModulus, Strain
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.methods.shukri.inputs import Diameter, Steel


class Layer(Spec):
    """Bars whose centres are `depth` below the top face. Their own `steel` replaces the hinge's."""

    depth: Length
    count: Annotated[Count, Field(ge=1, le=1000)]
    diameter: Diameter
    steel: Steel | None = None

    @property
    def bar_area(self) -> float:
        return math.pi * self.diameter**2 / 4


class HingeSection(Spec):
    width: Length
    height: Length
    bars: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=50)]
    steel: Steel
    bond: Bond = Bond()
    fc: ConcreteStrength
    Ec: MaterialModulus | None = None
    ft: ConcreteStress | None = None
    eps_c: Strain | None = None
    test_length: Length
    spacing: Length | None = None
    compression: Force

    @property
    def modulus(self) -> float:
        return self.Ec or 4700 * math.sqrt(self.fc)  # ACI 318

    @property
    def tensile_strength(self) -> float:
        return 0.3 * self.fc ** (2 / 3) if self.ft is None else self.ft  # Eurocode 2

    @property
    def peak_strain(self) -> float:
        """Unless given: 0.002, or more where a strong concrete would otherwise be nearly straight up to its peak."""
        return self.eps_c or max(0.002, 1.5 * self.fc / self.modulus)

    def prism_area(self, layer: Layer) -> float:
        """The concrete round one bar: the bar and twice its cover deep, but only halfway to the next layer."""
        reach = min(layer.depth, self.height - layer.depth)
        gaps = [(other.depth - layer.depth) / 2 for other in self.bars]
        above, below = (min([reach, *(sign * gap for gap in gaps if sign * gap > 0)]) for sign in (-1, 1))
        beside = sum(other.count for other in self.bars if other.depth == layer.depth)
        return (above + below) * self.width / beside - layer.bar_area

    @model_validator(mode="after")
    def _makes_a_section(self) -> Self:
        for index, layer in enumerate(self.bars):
            if not layer.diameter / 2 <= layer.depth <= self.height - layer.diameter / 2:
                raise ValueError(f"bars[{index}] lies outside the height of {self.height:g} mm; check depth and units")
            if layer.count * layer.diameter > self.width or self.prism_area(layer) < layer.bar_area:
                raise ValueError(f"bars[{index}] leaves too little concrete round each bar; check width and count")
        if self.tensile_strength >= self.fc / 2:
            raise ValueError(f"ft = {self.ft:g} MPa is over half of fc; lower it, or check its unit")
        if not 1.01 * self.fc / self.modulus < self.peak_strain < 0.02:
            raise ValueError(f"eps_c must lie between fc / Ec = {self.fc / self.modulus:.4g} and 0.02; check all three")
        if self.ft == 0 and self.spacing is None:
            raise ValueError("with ft = 0 the cracks have no spacing of their own; give spacing")
        if self.spacing and self.spacing < max(layer.diameter for layer in self.bars):
            raise ValueError(f"spacing = {self.spacing:g} mm is less than a bar's diameter; check its unit")
        return self
