"""Prestressing steel, by the power formula of Mattock (1979) as Devalapura and Tadros (1992) use it, from memory."""

import math
from collections import namedtuple
from typing import Literal, Self

from pydantic import model_validator

from fiberbeam.inputs.units import MaterialModulus, SteelStrength, Strain
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

# Published: the strain at fy, and fy over fu, of low-relaxation strand (ASTM A416).
_PROOF_STRAIN, _PROOF_SHARE = 0.01, 0.9
_KNEE = 1.04  # Published: the strand's two lines meet at this times fy (Devalapura and Tadros 1992).
_SHARPEST = 60.0  # Numerical: the greatest power that is tried.
Parameters = namedtuple("Parameters", "modulus knee hardening power fu")
State = namedtuple("State", "furthest plastic")


class Strand(Material):
    """Seven-wire strand, or other steel without a yield plateau. `fy` is its stress at 1 % (default: 0.9 `fu`)."""

    type: Literal["strand"] = "strand"
    fu: SteelStrength = 1860.0
    fy: SteelStrength | None = None
    E: MaterialModulus = 196500.0
    eps_u: Strain = 0.035

    def _proof(self) -> float:
        return self.fy or _PROOF_SHARE * self.fu

    @model_validator(mode="after")
    def _points_are_in_order(self) -> Self:
        if not self._proof() < min(self.fu, 0.98 * self.E * _PROOF_STRAIN):
            raise ValueError(f"fy = {self._proof():g} MPa, the stress at 1 %, must be below fu and E / 100; lower it")
        if self.eps_u < 1.5 * _PROOF_STRAIN:
            raise ValueError(f"eps_u = {self.eps_u:g} is too little for a prestressing steel; give at least 0.015")
        return self

    def _shaped(self, power: float) -> Parameters:
        """The curve of this sharpness that ends at `fu`."""
        knee, elastic = min(_KNEE * self._proof(), (self._proof() + self.fu) / 2), self.E * self.eps_u
        rounded = (1 + (elastic / knee) ** power) ** (-1 / power)
        return Parameters(self.E, knee, (self.fu / elastic - rounded) / (1 - rounded), power, self.fu)

    def law(self, setting: Setting) -> Law:
        low, high = 1.0, _SHARPEST
        for _ in range(40):  # A sharper curve is higher at 1 %.
            middle = math.sqrt(low * high)
            is_low = _curve(_PROOF_STRAIN, self._shaped(middle))[0] < self._proof()
            low, high = (middle, high) if is_low else (low, middle)
        return update.law(
            self._shaped(high), self.E, yield_strain=_PROOF_STRAIN, fracture_strain=self.eps_u, strength=self._proof()
        )


def _curve(strain: float, p: Parameters) -> tuple[float, float]:
    base = 1.0 + (p.modulus * min(strain, 1.0) / p.knee) ** p.power
    rounded = (1.0 - p.hardening) * base ** (-1.0 / p.power)
    stress = p.modulus * strain * (p.hardening + rounded)
    return (stress, p.modulus * (p.hardening + rounded / base)) if stress < p.fu else (p.fu, 0.0)


@fiber_law("strand", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    """It unloads along its first slope. In compression, which a tendon hardly meets, it keeps no set."""
    if strain >= old.furthest:
        stress, slope = _curve(strain, p)
        return stress, slope, State(strain, strain - stress / p.modulus)
    if strain >= old.plastic:
        return p.modulus * (strain - old.plastic), p.modulus, old
    stress, slope = _curve(old.plastic - strain, p)
    return -stress, slope, old
