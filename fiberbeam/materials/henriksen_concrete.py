"""Henriksen's (1999) concrete: a triangle whose base is a crushing displacement over a length. No tension."""

from typing import Literal, Self

from pydantic import model_validator

from fiberbeam.errors import ModelError
from fiberbeam.inputs.units import ConcreteStrength, Length, MaterialModulus
from fiberbeam.materials.bilinear_concrete import Parameters, update
from fiberbeam.materials.concrete_cycles import marks
from fiberbeam.materials.law import Law, Material, Setting


class HenriksenConcrete(Material):
    """Elastic to `fc`, then straight to no stress at the total strain `wc / length`. Stirrups do not change it."""

    type: Literal["henriksen_concrete"] = "henriksen_concrete"
    fc: ConcreteStrength
    E: MaterialModulus | None = None
    wc: Length = 4.0  # His fit for plain concrete
    length: Length | None = None

    def _strains(self, length: float) -> tuple[float, float]:
        peak, spent = self.fc / (self.E or 51000 * self.fc / (13 + self.fc)), self.wc / length  # DS 411's modulus
        if spent <= 1.01 * peak:
            raise ModelError(
                f"henriksen_concrete would snap back: wc over a length of {length:g} mm is not above "
                f"fc / E = {peak:.4g}; raise wc, or give a shorter length"
            )
        return peak, spent

    @model_validator(mode="after")
    def _softens_after_the_peak(self) -> Self:
        if self.length:
            self._strains(self.length)
        return self

    def law(self, setting: Setting) -> Law:
        fc, (peak, spent) = self.fc, self._strains(self.length or setting.depth)
        fall = 0.0 if setting.hold_peak else -fc / (spent - peak)
        # The triangle is the bilinear law without its plateau.
        parameters = Parameters(fc, fc / peak, peak, fall, 0.0, 1.0)
        return update.law(parameters, fc / peak, **marks(fc, spent, ((peak, 1.0), (spent, 0.0))))
