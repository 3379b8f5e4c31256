"""Popovics's concrete with the cycles of Martinez-Rueda and Elnashai (1997), scaled to a length (Shukri 2015)."""

import math
from collections import namedtuple
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fiberbeam.inputs.units import Length
from fiberbeam.materials.concrete_cycles import cracking, cyclic, marks
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Setting
from fiberbeam.materials.popovics import Popovics, curve

# Compression is positive in the history: the furthest point on the envelope, the strain left on unloading from it,
# the stress lost on coming back, the deepest share of that unloading so far, the last point, and the widest crack.
State = namedtuple("State", "reach peak plastic loss unloaded strain stress widest")
_TINY = 1e-30  # Numerical: keeps a divisor from zero.
Parameters = namedtuple("Parameters", "fc eps_c modulus n furthest scale ft eps_open")


class CyclicPopovics(Popovics):
    """Unloads on a parabola and reloads on a line to a lower stress.

    The curve is that of a test specimen of half-height `test_length`. With `length`, it is scaled to a prism that long.
    """

    type: Literal["cyclic_popovics"] = "cyclic_popovics"  # type: ignore[assignment]
    length: Length | None = None
    test_length: Length = 100.0

    @model_validator(mode="after")
    def _does_not_snap_back(self) -> Self:
        n = self._modulus() / (self._modulus() - self.fc / self.eps_c)
        # The steepest fall is E (n - 1)^2 / 4n. A longer prism gives back more length than its wedge slides.
        longest = self.test_length * (1 + 4 * n / (n - 1) ** 2)
        if self.length and self.length >= longest:
            raise ValueError(f"length = {self.length:.4g} mm would snap back; keep it under {longest:.4g} mm")
        return self

    def law(self, setting: Setting) -> Law:
        modulus, (fc, eps_c, crushing) = self._modulus(), self._peak_and_crushing(setting)
        n, scale = modulus / (modulus - fc / eps_c), self.test_length / (self.length or self.test_length)
        ft, eps_open, eps_crack = cracking(self.fc, self.ft, modulus, setting)
        x = np.concatenate([[crushing / eps_c, 1], 1 + np.geomspace(0.02, 200, 100)])
        shares = x * n / (n - 1 + x**n)
        strains = scale * x * eps_c + (1 - scale) * shares * fc / modulus  # Eq. 3.1
        softening = tuple(zip(strains[1:].tolist(), shares[1:].tolist(), strict=True))
        parameters = Parameters(fc, eps_c, modulus, n, 1.0 if setting.hold_peak else math.inf, scale, ft, eps_open)
        return update.law(parameters, modulus, **marks(fc, float(strains[0]), softening, eps_crack))


def _envelope(p: Parameters, strain: float) -> tuple[float, float, float]:
    """Stress, slope, and the test specimen's strain at that stress: Eq. 3.1 inverted by Newton's rule in a bracket."""
    modulus, scale = p.modulus, p.scale
    other = (strain - (1.0 - scale) * p.fc / modulus) / scale
    low, high = max(min(strain / scale, other), 0.0), max(strain / scale, other)
    tested = min(max(strain, low), high)
    stress, slope, rate = 0.0, modulus, 1.0
    for _ in range(100):
        stress, slope = curve(tested, p)
        miss, rate = scale * tested + (1.0 - scale) * stress / modulus - strain, scale + (1.0 - scale) * slope / modulus
        if abs(miss) <= 1e-14 * strain:
            break
        low, high = (low, tested) if miss > 0.0 else (tested, high)
        tested -= miss / rate
        if not low < tested < high:
            tested = 0.5 * (low + high)
    return stress, slope / rate, tested


def _plastic_strain(p: Parameters, strain: float, stress: float) -> float:
    """What the test specimen keeps on unloading from its envelope."""
    fc, eps_c, modulus = p.fc, p.eps_c, p.modulus
    if strain < eps_c and stress <= 0.35 * fc:
        return strain - stress / modulus  # Eq. 2.6
    corner = min(strain, 2.5 * eps_c)
    at_corner = stress if corner == strain else curve(corner, p)[0]
    common = math.sqrt(corner * eps_c) * max(eps_c / (eps_c + corner), 0.09 * corner / eps_c)  # Mander et al. (1988)
    left = corner - (corner + common) * at_corner / (at_corner + modulus * common)  # Eq. 2.7
    if strain > corner:  # In place of Eq. 2.8: the secant aims at the point where the corner's meets the elastic line.
        focus = at_corner * left / (modulus * (corner - left) - at_corner)
        left = focus * (modulus * strain - stress) / (modulus * focus + stress + _TINY)
    return min(left, strain - stress / modulus)


@fiber_law("cyclic_popovics", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    squeeze, reach, peak, plastic, loss, widest = -strain, old.reach, old.peak, old.plastic, old.loss, old.widest
    span = max(reach - plastic, _TINY)
    x = (squeeze - plastic) / span
    unloaded = min(max(old.unloaded, 1.0 - x), 1.0)
    turn = 1.0 - unloaded
    # Eq. 2.9 and 2.10. The loss grows as the square of the unloading, so the line encloses the parabola's area.
    rise = peak * (1.0 + turn) - loss * unloaded
    found, slope = peak * turn * turn + rise * (x - turn), rise / span
    if squeeze >= reach:
        bound, bound_slope, tested = _envelope(p, squeeze)
        if unloaded == 0.0 or reach == 0.0 or bound <= found:  # The line runs on until it meets the envelope.
            found, slope, unloaded = bound, bound_slope, 0.0
            reach, peak, plastic = squeeze, bound, p.scale * _plastic_strain(p, tested, bound)
            # Eq. 2.11. A loss of over a third would create energy.
            loss = min(bound - 0.9 * curve(tested / 0.9, p)[0], bound / 3.0)
    elif x <= 0.0:
        stress, slope, crack = cyclic(strain, reach, peak, 0.0, plastic, widest, p)
        found, widest = -stress, crack.widest
    elif unloaded > old.unloaded:
        found, slope = peak * x * x, 2.0 * peak * x / span
    else:  # Inner loops cross between the line and a parabola through its ends, at the first unloading slope.
        steepest, bend = 2.0 * peak / span, rise / (1.0 + turn)
        crossing = -math.inf if old.strain > reach else max(old.stress, 0.0) + steepest * (squeeze - old.strain)
        if crossing < found:
            found, slope = peak * turn * turn + bend * (x * x - turn * turn), 2.0 * bend * x / span
            if crossing > found:
                found, slope = crossing, steepest
    return -found, slope, State(reach, peak, plastic, loss, unloaded, squeeze, found, widest)
