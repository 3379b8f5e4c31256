"""The shear strength of a section as it stretches and turns, and what is left once it has failed. See docs/shear.md."""

import math
from typing import Any

import numpy as np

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
        ("short_span", "f8"),  # These three are `calibration`'s.
        ("yielded_crack", "f8"),
        ("hinge_decay", "f8"),
    ],
    align=True,
)
Resistance = Records
"""One such record."""

COT = 2.5
"""Of the flattest struts (Eurocode 2, 6.2.3)."""
_STEEPEST = 0.5  # Shorter spans, in effective depths, gain no more.
_KINK = 0.2  # The slope at which bars in tension can carry shear across a crack with no help from the concrete.
_BRITTLE_SLIP = 0.01  # Of the height: the slip that ends the interlock in a web without stirrups.
_TAN = math.tan(math.radians(65))  # Of the crack in a column (Elwood and Moehle 2005).
_COLUMN = 4.5  # Heights. Their columns were 6.4 heights long, and about 70 % of the drift is taken to be slip.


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
    web: Record, side: int, widest: float, turned: float, turned_back: float, shear_span: float, axial: float
) -> tuple[float, float]:
    """The strength, and the stirrups' share of it.

    `widest` is the greatest `opening` so far. The hinge has `turned` one way, and less far `turned_back` the other.
    """
    depth, lever = web.depth[side], web.lever[side]
    strut = max(web.short_span * depth / max(shear_span, _STEEPEST * depth), 1.0)
    concrete = strut * web.concrete * depth / (1.0 + web.size[side] * widest)  # Muttoni and Fernandez Ruiz (2008)
    sound = 1.0 / (1.0 + 0.5 * (turned + turned_back) / web.hinge_decay)
    # A thrust leans from one compression zone to the next (Priestley, Verma and Xiao 1994), in place of the interlock.
    leaning = -axial * max(1.0 + axial / web.squash, 0.0) * web.height / (2.0 * max(shear_span, depth))
    concrete = max(concrete, sound * leaning)
    # Only cracks that cross the struts, as reversed yielding makes them, can undo the truss at 45 degrees.
    uncrossed = 1.0 / (1.0 + turned_back / web.hinge_decay)
    stirrups = web.crossed * web.stirrups * lever * max(COT * sound, uncrossed)
    whole = min(concrete + stirrups, web.crushing * lever * max(sound, uncrossed / COT))
    return max(whole, web.dowels, _KINK * axial), stirrups / (concrete + stirrups)


@inlined
def fading_slip(web: Record, stirrups_share: float) -> float:
    """The slip over which a failed web loses its strength. Stirrups hold the crack until they break."""
    return web.ductility * (
        _BRITTLE_SLIP * web.height + stirrups_share * web.stirrup_strain * max(web.lever[0], web.lever[1])
    )


@inlined
def crushing_slip(web: Record, axial: float) -> float:
    """The slip at which friction on the crack can no longer hold up the axial load (Elwood and Moehle 2005)."""
    holding = web.stirrups * max(web.lever[0], web.lever[1]) * _TAN + web.dowels
    drift = 0.04 * (1.0 + _TAN**2) / (_TAN + max(-axial, 0.0) / holding)
    return web.ductility * max(_COLUMN * drift, 2.0 * _BRITTLE_SLIP) * web.height


@inlined
def left_after_slip(share: Any) -> Any:
    """What the concrete and the bars at the crack can carry in compression, after this share of `crushing_slip`."""
    return np.minimum(np.maximum(2.0 - 2.0 * share, 0.0), 1.0)
