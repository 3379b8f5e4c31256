"""The shear strength of a section as it deforms, and what is left once it has failed. See docs/shear.md."""

import math
from typing import Any

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Record, Records, inlined

RESISTANCE = np.dtype(
    [
        ("depth", "f8", 2),  # The effective depth. Each pair is for positive, then for negative curvature.
        ("lever", "f8", 2),
        ("to_bars", "f8", 2),  # From the axis towards the face in tension: the outer bars, and the control fiber.
        ("to_control", "f8", 2),
        ("size", "f8", 2),  # The critical crack's width over its roughness, for a unit strain.
        ("concrete", "f8"),  # Forces per unit of depth: uncracked concrete, yielding stirrups, and crushing struts.
        ("stirrups", "f8"),
        ("crushing", "f8"),
        ("crossed", "f8"),  # The share of the stirrups that the worst crack meets.
        ("dowels", "f8"),
        ("yield_strain", "f8"),
        ("height", "f8"),
        ("stirrup_strain", "f8"),  # At which they break.
        ("ductility", "f8"),
        ("squash", "f8"),  # The compression that fills the whole section with a stress block.
        ("short_span", "f8"),  # The rest are fitted constants, which compiled code must not freeze.
        ("yielded_crack", "f8"),
        ("hinge_decay", "f8"),
        ("cotangent", "f8"),
        ("slip_over_drift", "f8"),
    ],
    align=True,
)
Resistance = Records
"""One such record."""

LEVER = 0.9  # Published: the lever arm over the effective depth (Eurocode 2, 6.2.3).
DIAGONAL_CRACKING = 0.17  # Published: the shear stress that cracks a web, over sqrt(fc) (ACI 318-19, 22.5.5.1).
_TAN = math.tan(math.radians(65))  # Published: the slope of the crack in a column (Elwood and Moehle 2005).


@inlined
def opening(web: Record, side: int, strain: float, curvature: float) -> tuple[float, float]:
    """The strain that opens the critical crack, and the hinge's plastic rotation over one height.

    `curvature` is positive. Yield opens the cracks of bending, and that of shear far less.
    """
    at_bars, control = strain + curvature * web.to_bars[side], max(strain + curvature * web.to_control[side], 0.0)
    if at_bars <= web.yield_strain:
        return control, 0.0
    elastic = web.yield_strain / at_bars
    plastic = (1.0 - elastic) / web.ductility
    return control * (elastic + web.yielded_crack * plastic), curvature * web.height * plastic


@inlined
def strength(
    web: Record, side: int, widest: float, rotation: float, reversal: float, shear_span: float, axial: float
) -> tuple[float, float]:
    """The strength, and the stirrups' share of it.

    `widest` is the greatest `opening` so far. The hinge has had a `rotation` one way, and a smaller `reversal`.
    """
    depth, lever = web.depth[side], web.lever[side]
    strut = max(web.short_span * depth / max(shear_span, calibration.SHORTEST_SHEAR_SPAN * depth), 1.0)
    concrete = strut * web.concrete * depth / (1.0 + web.size[side] * widest)  # Muttoni and Fernandez Ruiz (2008)
    sound = 1.0 / (1.0 + 0.5 * (rotation + reversal) / web.hinge_decay)
    # A thrust leans from one compression zone to the next (Priestley, Verma and Xiao 1994), in place of the interlock.
    leaning = -axial * max(1.0 + axial / web.squash, 0.0) * web.height / (2.0 * max(shear_span, depth))
    concrete = max(concrete, sound * leaning)
    # Only cracks that cross the struts, as reversed yielding makes them, can undo the truss at 45 degrees.
    uncrossed = 1.0 / (1.0 + reversal / web.hinge_decay)
    stirrups = web.crossed * web.stirrups * lever * max(web.cotangent * sound, uncrossed)
    whole = min(concrete + stirrups, web.crushing * lever * max(sound, uncrossed / web.cotangent))
    return max(whole, web.dowels, calibration.KINK * axial), stirrups / (concrete + stirrups)


@inlined
def fading_slip(web: Record, stirrups_share: float) -> float:
    """The slip over which a failed web loses its strength. Stirrups hold the crack until they break."""
    stirrups_stretch = stirrups_share * web.stirrup_strain * max(web.lever[0], web.lever[1])
    return web.ductility * (calibration.BRITTLE_SLIP * web.height + stirrups_stretch)


@inlined
def crushing_slip(web: Record, axial: float) -> float:
    """The slip at which friction on the crack can no longer hold up the axial load (Elwood and Moehle 2005)."""
    holding = web.stirrups * max(web.lever[0], web.lever[1]) * _TAN + web.dowels
    drift = 0.04 * (1.0 + _TAN**2) / (_TAN + max(-axial, 0.0) / holding)
    return web.ductility * max(web.slip_over_drift * drift, calibration.LEAST_CRUSHING_SLIP) * web.height


@inlined
def left_after_slip(share: Any) -> Any:
    """What the concrete and the bars at the crack can carry in compression, after this share of `crushing_slip`."""
    return np.minimum(np.maximum((1.0 - share) / (1.0 - calibration.CRUSHING_ONSET), 0.0), 1.0)
