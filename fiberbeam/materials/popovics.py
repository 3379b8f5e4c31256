"""Popovics's (1973) concrete, which with stirrups is Mander's confined curve (Mansour 2016, Eq. 2.5 to 2.8)."""

import math
from collections import namedtuple
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress, MaterialModulus, Strain
from fiberbeam.materials.concrete_cycles import State, cracking, cyclic, karsan_jirsa, marks, ultimate_strain
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "fc eps_c modulus n furthest ft eps_open")


class Popovics(Material):
    """One smooth curve through the peak, with Karsan-Jirsa unloading."""

    type: Literal["popovics"] = "popovics"
    fc: ConcreteStrength
    eps_c: Strain = 0.002
    E: MaterialModulus | None = None
    ft: ConcreteStress = 0.0

    @model_validator(mode="after")
    def _peak_is_beyond_the_elastic_strain(self) -> Self:
        if self.E and self.E * self.eps_c <= 1.01 * self.fc:
            raise ValueError(f"eps_c must exceed fc / E = {self.fc / self.E:.4g}; raise eps_c or E")
        return self

    def _modulus(self) -> float:
        return self.E or self.fc / self.eps_c * (1 + 1 / (0.058 * self.fc))  # Eq. 2.6

    def _peak_and_crushing(self, setting: Setting) -> tuple[float, float, float]:
        """The strength, the strain there, and the strain at which it crushes."""
        if not (core := setting.confinement):
            return self.fc, self.eps_c, max(ultimate_strain(self.fc), self.eps_c)
        eps_c = core.peak_strain(self.fc, self.eps_c)
        return core.strength(self.fc), eps_c, max(core.ultimate_strain(self.fc), eps_c)

    def law(self, setting: Setting) -> Law:
        modulus, (fc, eps_c, crushing) = self._modulus(), self._peak_and_crushing(setting)
        n = modulus / (modulus - fc / eps_c)
        ft, eps_open, eps_crack = cracking(self.fc, self.ft, modulus, setting)
        x = 1 + np.concatenate([[0], np.geomspace(0.02, 200, 100)])
        softening = tuple(zip((x * eps_c).tolist(), (x * n / (n - 1 + x**n)).tolist(), strict=True))
        parameters = Parameters(fc, eps_c, modulus, n, 1.0 if setting.hold_peak else math.inf, ft, eps_open)
        return update.law(parameters, modulus, **marks(fc, crushing, softening, eps_crack))


def curve(strain: float, p: Any) -> tuple[float, float]:
    """Stress and slope in compression (Eq. 2.5), level beyond `furthest` times the strain at the peak."""
    x, n = min(strain / p.eps_c, p.furthest), p.n
    power = x**n
    return p.fc * x * n / (n - 1.0 + power), p.fc / p.eps_c * n * (n - 1.0) * (1.0 - power) / (n - 1.0 + power) ** 2


@fiber_law("popovics", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach = max(old.reach, -strain)
    peak, slope = curve(reach, p)
    plastic = karsan_jirsa(reach, peak, p.eps_c, p.modulus)
    return cyclic(strain, reach, peak, slope, plastic, old.widest, p)
