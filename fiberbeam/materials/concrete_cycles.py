"""Unloading, reloading and cracking, which the concrete laws share. Compression is positive in `reach` and `peak`."""

import math
from collections import namedtuple
from typing import Any

from fiberbeam.compiling.compiled import inlined
from fiberbeam.compiling.lanes import choose
from fiberbeam.materials.law import Points, Setting

_TINY = 1e-30  # Numerical: keeps a divisor from zero.
State = namedtuple("State", "reach widest")
"""The furthest shortening, and the widest opening of a crack."""


def marks(fc: float, crushing: float, softening: Points, cracking: float = math.inf) -> dict[str, Any]:
    """What the `Law` of every concrete says beside its parameters."""
    strains = {"crushing_strain": crushing, "cracking_strain": cracking}
    return {"strength": fc, "softening": softening, "carries_tension": False, **strains}


def ultimate_strain(fc: float) -> float:
    """The fib Model Code's crushing strain (Mansour 2016, Eq. 2.3)."""
    return min(3.5, 2.6 + 35 * (max(90 - fc, 0) / 100) ** 4) / 1000


def cracking(fc: float, ft: float, modulus: float, setting: Setting) -> tuple[float, float, float]:
    """Tensile strength, the strain where a crack is free of stress, and the strain where it starts.

    The slope is that of a crack which spends the fracture energy of the fib Model Code 2010 over half the section's
    depth (Ulfkjaer, Krenk and Brincker 1995). Bars spread the cracks; without any, one section takes the whole crack.
    """
    if ft == 0 or not setting.tension:
        return 0.0, 1.0, math.inf
    energy = 0.073 * fc**0.18
    return ft, ft / modulus + 2 * energy / (ft * setting.depth / 2), ft / modulus


@inlined
def karsan_jirsa(reach: float, peak: float, eps_c: float, modulus: float) -> float:
    """The strain left on unloading from (`reach`, `peak`), after Karsan and Jirsa (1969), never steeper than E."""
    ratio = reach / eps_c
    left = 0.145 * ratio * ratio + 0.13 * ratio if ratio < 2.0 else 0.84 + 0.71 * (ratio - 2.0)  # then its tangent
    return min(left * eps_c, reach - peak / modulus)


@inlined
def compression(strain: float, reach: float, peak: float, slope: float, plastic: float) -> tuple[float, float]:
    """Stress and tangent on the envelope, or on the straight line from its furthest point back to `plastic`."""
    if -strain >= reach:
        return -peak, slope
    if -strain < plastic:
        return 0.0, 0.0
    unloading = peak / max(reach - plastic, _TINY)
    return unloading * (strain + plastic), unloading


@inlined
def cyclic(
    strain: float, reach: float, peak: float, slope: float, plastic: float, widest: float, p: Any
) -> tuple[float, float, State]:
    """Stress, tangent and new state, for concrete that can crack. `p` has its `modulus`, `ft` and `eps_open`.

    A crack softens linearly to `eps_open`. Either side of `plastic`, the concrete unloads along a secant.
    """
    modulus, ft, eps_open = p.modulus, p.ft, p.eps_open
    opening, falling = strain + plastic, -ft / (eps_open - ft / modulus)
    widest, is_open = max(widest, opening), opening > 0.0
    new = State(reach, widest)
    # One division serves both sides, since dividing is what takes the time.
    height = choose(is_open, max(falling * (widest - eps_open), 0.0), peak)
    secant = height / max(choose(is_open, widest, reach - plastic), _TINY)
    if is_open:
        secant = min(secant, modulus)
        softens = (opening >= widest) & (secant > 0.0) & (secant < modulus)
        return secant * opening, falling if softens else secant, new
    return (-peak, slope, new) if -strain >= reach else (secant * opening, secant, new)
