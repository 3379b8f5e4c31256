"""Elastic-plastic steel with linear kinematic hardening."""

import math
from collections import namedtuple
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fiberbeam.inputs.units import MaterialModulus, Ratio, SteelStrength, Strain
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "fy modulus hardening")
State = namedtuple("State", "plastic")


class TwoSlopeSteel(Material):
    """The parameters of a steel with an elastic and a hardening line."""

    fy: SteelStrength
    E: MaterialModulus = 200000.0
    hardening: Annotated[Ratio, Field(ge=0, lt=1)] = 0.0
    eps_u: Strain | None = None

    @model_validator(mode="after")
    def _yields_before_it_breaks(self) -> Self:
        if self.eps_u and self.eps_u <= self.fy / self.E:
            raise ValueError(f"eps_u must exceed fy / E = {self.fy / self.E:.4g}; raise it")
        return self

    def _marks(self) -> dict[str, float]:
        return {"strength": self.fy, "yield_strain": self.fy / self.E, "fracture_strain": self.eps_u or math.inf}


class BilinearSteel(TwoSlopeSteel):
    """`hardening` is the second slope over the first. Without `eps_u` the bar never breaks."""

    type: Literal["bilinear_steel"] = "bilinear_steel"

    def law(self, setting: Setting) -> Law:
        return update.law(Parameters(self.fy, self.E, self.hardening), self.E, **self._marks())


@fiber_law("bilinear_steel", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    slope, half_band = p.modulus * p.hardening, p.fy * (1.0 - p.hardening)
    trial, centre = p.modulus * (strain - old.plastic), slope * strain
    stress = min(max(trial, centre - half_band), centre + half_band)
    return stress, p.modulus if stress == trial else slope, State(old.plastic + (trial - stress) / p.modulus)
