"""The recommended concrete: it cracks, crushes over a physical length, gains from stirrups, and cycles."""

import math
from collections import namedtuple
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fiberbeam.materials.concrete_cycles import (
    CRUSHING_DISPLACEMENT,
    State,
    cracking,
    cyclic,
    karsan_jirsa,
    ultimate_strain,
)
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.reading.units import ConcreteStrength, ConcreteStress, Length, MaterialModulus, Strain

_CORE_RESIDUAL = 0.2  # Share of the strength that stirrups keep in a crushed core (Kent and Park 1971).
Parameters = namedtuple("Parameters", "fc eps_c modulus eps_knee f_knee eps_last f_last ft eps_open")


class Concrete(Material):
    """Sargin's curve to the peak, then linear softening over the crushing displacement `wc`."""

    type: Literal["concrete"] = "concrete"
    fc: ConcreteStrength
    E: MaterialModulus | None = None
    ft: ConcreteStress | None = None
    eps_c: Strain | None = None
    wc: Length = CRUSHING_DISPLACEMENT
    confined_as_beam: ClassVar[bool] = True

    def _rise(self) -> tuple[float, float]:
        modulus = self.E or 4700 * math.sqrt(self.fc)  # ACI 318
        # Eurocode 2's strain at the peak, kept beyond the elastic strain when a low modulus is given.
        return modulus, self.eps_c or max(0.002, 0.0007 * self.fc**0.31, 1.2 * self.fc / modulus)

    @model_validator(mode="after")
    def _peak_is_beyond_the_elastic_strain(self) -> Self:
        modulus, eps_c = self._rise()
        if modulus * eps_c <= 1.01 * self.fc:
            raise ValueError(f"eps_c must exceed fc / E = {self.fc / modulus:.4g}; raise eps_c or E")
        return self

    def law(self, setting: Setting) -> Law:
        fc, (modulus, eps_c), fall = self.fc, self._rise(), self.wc / setting.depth
        crushing = max(ultimate_strain(fc), eps_c)
        knee, last = (eps_c + fall / 2, 0.5), (eps_c + fall, 0.0)
        if core := setting.confinement:
            fc, eps_c = core.strength(self.fc), core.peak_strain(self.fc, eps_c)
            # Mander's curve as a chord, to where a stirrup breaks or half the strength is gone; no worse than plain.
            r, x = modulus / (modulus - fc / eps_c), np.geomspace(1, max(core.ultimate_strain(self.fc) / eps_c, 1), 200)
            shares = x * r / (r - 1 + x**r)
            left = max(float(shares[-1]), 0.5)
            crushing = max(eps_c * float(np.interp(-left, -shares, x)), eps_c + fall / 2)
            knee, last = (crushing, left), (crushing + fall * (left - _CORE_RESIDUAL), _CORE_RESIDUAL)
        ft = 0.33 * math.sqrt(self.fc) if self.ft is None else self.ft  # Vecchio and Collins (1986)
        ft, eps_open, eps_crack = cracking(self.fc, ft, modulus, setting)
        f_knee, f_last = (fc, fc) if setting.hold_peak else (knee[1] * fc, last[1] * fc)
        return update.law(
            Parameters(fc, eps_c, modulus, knee[0], f_knee, last[0], f_last, ft, eps_open), modulus,
            cracking_strain=eps_crack, crushing_strain=crushing, softening=((eps_c, 1.0), knee, last),
            strength=fc, carries_tension=False,
        )  # fmt: skip


@fiber_law("concrete", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach, k = max(old.reach, -strain), p.modulus * p.eps_c / p.fc
    first_fall = (p.f_knee - p.fc) / (p.eps_knee - p.eps_c)
    second_fall = (p.f_last - p.f_knee) / (p.eps_last - p.eps_knee)
    if reach < p.eps_c:  # Eurocode 2, Eq. 3.14
        x = reach / p.eps_c
        inverse = 1.0 / (1.0 + (k - 2.0) * x)
        peak = p.fc * x * (k - x) * inverse
        slope = (p.fc * (k - 2.0 * x) - peak * (k - 2.0)) * inverse / p.eps_c
    elif reach < p.eps_knee:
        peak, slope = p.fc + first_fall * (reach - p.eps_c), first_fall
    elif reach < p.eps_last:
        peak, slope = p.f_knee + second_fall * (reach - p.eps_knee), second_fall
    else:
        peak, slope = p.f_last, 0.0
    plastic = karsan_jirsa(reach, peak, p.eps_c, p.modulus)
    return cyclic(strain, reach, peak, slope, plastic, old.widest, p.modulus, p.ft, p.eps_open)
