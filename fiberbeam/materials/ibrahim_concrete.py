"""Ibrahim's (1994, Eq. 5-5) cubic through Kupfer's measured curve, less its constant, and with a tail."""

import math
from collections import namedtuple
from typing import Literal

import numpy as np

from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress
from fiberbeam.materials.concrete_cycles import State, cracking, cyclic, karsan_jirsa, marks
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

# Published: the terms of the cubic of stress over fc (Ibrahim 1994, Eq. 5-5).
_LINEAR, _SQUARE, _CUBE = 1054.36, -324118.98, 23164711.79
_CUBIC = np.polynomial.Polynomial([0.0, _LINEAR, _SQUARE, _CUBE])  # Exact
_PEAK = (-_SQUARE - math.sqrt(_SQUARE**2 - 3 * _LINEAR * _CUBE)) / (3 * _CUBE)  # Exact: where its slope is zero.
_END = 0.00315  # Published: the strain at which that cubic ends, and its tangent takes over (Ibrahim 1994).
_END_SHARE, _END_SLOPE = float(_CUBIC(_END)), float(_CUBIC.deriv()(_END))
_SPENT = _END - _END_SHARE / _END_SLOPE
Parameters = namedtuple("Parameters", "fc eps_c modulus rise fall ft eps_open")


class IbrahimConcrete(Material):
    """One shape for every strength: a peak at a strain of 0.0021, and crushing at 0.00315."""

    type: Literal["ibrahim_concrete"] = "ibrahim_concrete"
    fc: ConcreteStrength
    ft: ConcreteStress = 0.0

    def law(self, setting: Setting) -> Law:
        fc, eps_c, crushing = self.fc, _PEAK, _END
        if core := setting.confinement:
            fc, eps_c = core.strength(self.fc), core.peak_strain(self.fc, _PEAK)
            crushing = max(core.ultimate_strain(self.fc), eps_c + _END - _PEAK)
        # A core stretches the rise and the fall separately. Each factor turns its strains into the cubic's.
        rise, fall = _PEAK / eps_c, (_END - _PEAK) / (crushing - eps_c)
        modulus = fc * _LINEAR * rise
        ft, eps_open, eps_crack = cracking(self.fc, self.ft, modulus, setting)
        fitted = np.linspace(_PEAK, _END, 17)
        strains = eps_c + (np.append(fitted, _SPENT) - _PEAK) / fall
        shares = np.append(_CUBIC(fitted) / _CUBIC(_PEAK), 0.0)
        softening = tuple(zip(strains.tolist(), shares.tolist(), strict=True))
        parameters = Parameters(fc, eps_c, modulus, rise, 0.0 if setting.hold_peak else fall, ft, eps_open)
        return update.law(parameters, modulus, **marks(fc * float(_CUBIC(_PEAK)), crushing, softening, eps_crack))


def _envelope(e: float) -> tuple[float, float]:
    """Stress over fc, and its slope."""
    if e >= _SPENT:
        return 0.0, 0.0
    if e >= _END:
        return _END_SLOPE * (e - _SPENT), _END_SLOPE
    return e * (_LINEAR + e * (_SQUARE + e * _CUBE)), _LINEAR + e * (2.0 * _SQUARE + 3.0 * e * _CUBE)


@fiber_law("ibrahim_concrete", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach = max(old.reach, -strain)
    share, slope = _envelope(reach * p.rise if reach < p.eps_c else _PEAK + (reach - p.eps_c) * p.fall)
    peak, slope = p.fc * share, p.fc * slope * (p.rise if reach < p.eps_c else p.fall)
    plastic = karsan_jirsa(reach, peak, p.eps_c, p.modulus)
    return cyclic(strain, reach, peak, slope, plastic, old.widest, p)
