"""The recommended concrete: it cracks, crushes over a physical length, gains from stirrups, and cycles."""

import math
from collections import namedtuple
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from fiberbeam import calibration
from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress, Distance, Length, MaterialModulus, Strain
from fiberbeam.materials.concrete_cycles import cracking, cyclic, karsan_jirsa, marks, ultimate_strain
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "fc eps_c modulus eps_knee f_knee eps_last f_last ft eps_open")
State = namedtuple("State", "reach widest relaxed")
"""The furthest shortening, the widest opening of a crack, and the strain that elastic unloading would leave."""


class Concrete(Material):
    """Sargin's curve to the peak, then linear softening over the crushing displacement `wc`.

    `aggregate` is the size of its largest stones, which roughen a crack in shear.
    """

    type: Literal["concrete"] = "concrete"
    fc: ConcreteStrength
    E: MaterialModulus | None = None
    ft: ConcreteStress | None = None
    eps_c: Strain | None = None
    wc: Length | None = None
    aggregate: Annotated[Distance, Field(le=64)] = calibration.AGGREGATE
    confines_with: ClassVar[float] = 690.0  # ACI 318, Table 20.2.2.4(a): stronger hoops do not yield in time.

    def _rise(self) -> tuple[float, float]:
        modulus = self.E or calibration.CONCRETE_MODULUS * math.sqrt(self.fc)
        least = max(calibration.LEAST_PEAK_STRAIN, calibration.PEAK_OVER_ELASTIC * self.fc / modulus)
        return modulus, self.eps_c or max(0.0007 * self.fc**0.31, least)  # Eurocode 2's strain at the peak

    @model_validator(mode="after")
    def _peak_is_beyond_the_elastic_strain(self) -> Self:
        modulus, eps_c = self._rise()
        if modulus * eps_c <= 1.01 * self.fc:
            raise ValueError(f"eps_c must exceed fc / E = {self.fc / modulus:.4g}; raise eps_c or E")
        return self

    def crushing_displacement(self) -> float:
        """Concretes take much the same energy to crush, so a stronger one is gone sooner (Jansen and Shah 1997)."""
        return self.wc or 2 * calibration.CRUSHING_ENERGY / self.fc

    def law(self, setting: Setting) -> Law:
        fc, (modulus, eps_c) = self.fc, self._rise()
        gain = 0.0 if self.wc else calibration.STRUT_GAIN
        delay = math.hypot(1, gain * setting.strut_slope)
        fall = delay * setting.ductility * self.crushing_displacement() / setting.depth
        crushing = max(ultimate_strain(fc), eps_c)
        knee, spent = (eps_c + fall / 2, 0.5), eps_c + fall
        if core := setting.confinement:
            fc, eps_c = core.strength(self.fc), core.peak_strain(self.fc, eps_c)
            to_half = fall / 2 * core.gain(self.fc)
            to_broken_hoop = max(delay * (setting.ductility * core.ultimate_strain(self.fc) - eps_c), fall / 2)
            crushing = eps_c + min(to_half, to_broken_hoop)
            left = 1 - (crushing - eps_c) / (2 * to_half)
            # Once a hoop has broken, what is left goes as fast as plain concrete does.
            knee, spent = (crushing, left), eps_c + min(2 * to_half, to_broken_hoop + left * fall)
        ft = 0.33 * math.sqrt(self.fc) if self.ft is None else self.ft  # Vecchio and Collins (1986)
        ft, eps_open, eps_crack = cracking(self.fc, ft, modulus, setting)
        f_knee, f_last = (fc, fc) if setting.hold_peak else (knee[1] * fc, 0.0)
        parameters = Parameters(fc, eps_c, modulus, knee[0], f_knee, spent, f_last, ft, eps_open)
        own = marks(fc, crushing, ((eps_c, 1.0), knee, (spent, 0.0)), eps_crack)
        return update.law(parameters, modulus, strut_gain=0.0 if setting.strut_slope else gain, **own)


def aggregate_of(material: Material) -> float:
    return material.aggregate if isinstance(material, Concrete) else calibration.AGGREGATE


def envelope(reach: float, p: Parameters) -> tuple[float, float]:
    """Stress and slope in compression, on first loading."""
    k = p.modulus * p.eps_c / p.fc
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
    return peak, slope


@fiber_law("concrete_2", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    """It unloads elastically and reloads along Karsan and Jirsa's line, so a cycle spends the area between the two."""
    reach = max(old.reach, -strain)
    peak, slope = envelope(reach, p)
    plastic = karsan_jirsa(reach, peak, p.eps_c, p.modulus)
    stress, tangent, new = cyclic(strain, reach, peak, slope, plastic, old.widest, p)
    elastic = min(p.modulus * (strain - old.relaxed), 0.0)
    unloads = (elastic > stress) & (-strain < reach)
    stress, tangent = (elastic, p.modulus if elastic < 0.0 else 0.0) if unloads else (stress, tangent)
    return stress, tangent, State(reach, new.widest, strain - stress * (1.0 / p.modulus))
