"""The recommended steel: Mander's (1983) plateau and hardening (Mansour 2016, Eq. 2.10 to 2.12), with fracture."""

from collections import namedtuple
from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import model_validator

from fiberbeam import calibration
from fiberbeam.compiling.compiled import inlined
from fiberbeam.compiling.power import power
from fiberbeam.inputs.units import MaterialModulus, SteelStrength, Strain
from fiberbeam.materials import concrete
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.grades import of_grade
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.materials.peak_oriented import State, follow, side_of

_HARDENING = 0.02  # Published: the hardening modulus of mild steel, over E (Mansour 2016).
_PARABOLA = 2.0  # Published: the power of a parabola of hardening (Priestley, Seible and Calvi 1996).
_BETWEEN_CRACKS = 0.4  # Published: the concrete's mean stress over ft, under a lasting load (Eurocode 2, 7.3.4).
Parameters = namedtuple("Parameters", "fy eps_y fu eps_sh eps_u power starts rise fall")
"""Tension stiffening, as a stress in the bar, has the slope `rise` from the strain `starts`, and then `fall`."""


class Rebar(Material):
    """Give `eps_u`, the strain at `fu`, or `elongation`, measured after fracture over five diameters; or a `grade`."""

    type: Literal["rebar"] = "rebar"
    fy: SteelStrength
    fu: SteelStrength
    eps_u: Strain | None = None
    elongation: Strain | None = None
    E: MaterialModulus = 200000.0
    eps_sh: Strain | None = None
    E_sh: MaterialModulus | None = None
    grade: str | None = None

    _implied = staticmethod(of_grade)

    def _uniform_strain(self) -> float:
        if self.elongation is None:
            return self.eps_u or 0.0
        return max(self.elongation - calibration.NECK, self.elongation / (1 + calibration.BRITTLE_NECK))

    @model_validator(mode="after")
    def _points_are_in_order(self) -> Self:
        if (self.eps_u is None) == (self.elongation is None):
            raise ValueError("give either eps_u (the strain at fu) or elongation (after fracture), and not both")
        if self.fu < self.fy:
            raise ValueError(f"fu = {self.fu:g} is below fy = {self.fy:g}; raise fu")
        if self._uniform_strain() <= self.fu / self.E:
            raise ValueError(f"the strain at fu must exceed fu / E = {self.fu / self.E:.4g}; raise eps_u or elongation")
        if self.eps_sh and not 0.999 * self.fy / self.E <= self.eps_sh < self._uniform_strain():
            raise ValueError(f"eps_sh must lie between fy / E = {self.fy / self.E:.4g} and the strain at fu")
        return self

    def law(self, setting: Setting) -> Law:
        eps_y, eps_u, gain = self.fy / self.E, self._uniform_strain(), self.fu - self.fy
        eps_sh = max(eps_y, self.eps_sh or min(calibration.PLATEAU_END, calibration.PLATEAU_SHARE * eps_u))
        exponent = (self.E_sh or _HARDENING * self.E) * (eps_u - eps_sh) / gain if gain else 1.0  # Eq. 2.11 and 2.12
        if not self.E_sh:  # With little hardening, the default modulus would spend it all at once.
            lowered = exponent * gain / (calibration.FULL_HARDENING * self.fy)
            exponent = min(exponent, max(_PARABOLA, lowered), calibration.GREATEST_HARDENING_POWER)
        exponent = max(1.0, exponent)  # Below 1 the curve would end vertical.
        neck = 5 * min(calibration.NECK, calibration.BRITTLE_NECK * eps_u)  # In diameters.
        parameters = Parameters(self.fy, eps_y, self.fu, eps_sh, eps_u, exponent, 0.0, 0.0, 0.0)
        return update.law(parameters, self.E, yield_strain=eps_y, fracture_strain=eps_u, strength=self.fy, neck=neck)


def embedded(steel: Law, matrix: Law, steel_ratio: float) -> Law:
    """With tension stiffening. Its strain is then the mean along the bar, and its stress is that at a crack.

    The concrete between the cracks takes over as their own tension fades. Its part is gone when the bar yields, so it
    adds nothing to the strength. `steel_ratio` is that of the concrete in tension round the bars.
    """
    bar, own = Parameters(*steel.parameters), concrete.Parameters(*matrix.parameters)
    if not (own.ft and own.eps_open < bar.eps_y):
        return steel
    rising, falling = _BETWEEN_CRACKS * (own.eps_open - own.ft / own.modulus), bar.eps_y - own.eps_open
    added = min(_BETWEEN_CRACKS * own.ft / steel_ratio, steel.modulus * falling / 2)  # It keeps half its stiffness.
    stiffened = bar._replace(starts=own.eps_open - rising, rise=added / rising, fall=added / falling)
    return replace(steel, parameters=tuple(stiffened))


def stiffening(law: Law) -> tuple[float, float, float]:
    """Its `starts`, `rise` and `fall`, as what the strain at a crack has beyond the mean. Other laws have none."""
    if not law.neck:
        return 0.0, 0.0, 0.0
    own = Parameters(*law.parameters)
    return own.starts, own.rise / law.modulus, own.fall / law.modulus


@inlined
def envelope(x: float, p: Any) -> tuple[float, float]:
    """Stress and slope on first loading, either way."""
    if x <= p.eps_y:
        stress, slope = p.fy * x / p.eps_y, p.fy / p.eps_y
    elif x <= p.eps_sh:
        stress, slope = p.fy, 0.0
    elif x < p.eps_u:
        to_gain = (p.fu - p.fy) * power((p.eps_u - x) / (p.eps_u - p.eps_sh), p.power)
        stress, slope = p.fu - to_gain, p.power * to_gain / (p.eps_u - x)
    else:  # Only the solver breaks a bar, between converged states.
        stress, slope = p.fu, 0.0
    return stress, slope


@fiber_law("rebar_2", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    stress, slope = envelope(side_of(strain, old) * strain, p)
    rising, falling = p.rise * (strain - p.starts), p.fall * (p.eps_y - strain)
    if (rising > 0.0) & (falling > 0.0):
        stress, slope = stress + min(rising, falling), slope + (p.rise if rising < falling else -p.fall)
    return follow(strain, stress, slope, p.eps_y, p.fy, old, 0.0)
