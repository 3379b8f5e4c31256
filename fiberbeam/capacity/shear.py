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
        ("strut", "f8", 2),  # The force that crushes the compression zone of the cracked elastic section.
        ("concrete", "f8"),  # Forces per unit of depth: uncracked concrete, yielding stirrups, and crushing struts.
        ("stirrups", "f8"),
        ("crushing", "f8"),
        ("crossed", "f8"),  # The share of the stirrups that the worst crack meets.
        ("dowels", "f8"),
        ("yield_strain", "f8"),
        ("stiffening", "f8", 3),  # Of the bars, as `rebar.stiffening` gives it.
        ("height", "f8"),
        ("stirrup_strain", "f8"),  # At which they break.
        ("ductility", "f8"),
        ("tie", "f8"),  # The tension that yields all the bars.
        ("rigidity", "f8"),  # Uncracked, and the shear that cracks it with no axial force.
        ("cracking", "f8"),
        ("torque", "f8"),  # Zero unless it can fail in torsion. Shear can lower it to the least.
        ("least_torque", "f8"),
        ("torsional_rigidity", "f8"),
        ("fading_twist", "f8"),  # The angle over which that strength is lost.
        ("short_span", "f8"),  # The rest are fitted constants, which compiled code must not freeze.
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
_CRACKING_GAIN = 0.8 / 6  # Published: a sixth of the stress (ACI 318-19, 22.5.5.1), on b d = 0.8 Ag.
_RUBBLE = 1e-3  # Numerical: with no strength at all, a crack's faces would drift through each other.
_TAN = math.tan(math.radians(65))  # Published: the slope of the crack in a column (Elwood and Moehle 2005).


@inlined
def opening(web: Record, side: int, strain: float, curvature: float) -> tuple[float, float]:
    """The strain that opens the critical crack, and the hinge's plastic rotation over one height.

    `curvature` is positive. Only the elastic part of the strain counts in the first.
    """
    at_bars, control = strain + curvature * web.to_bars[side], max(strain + curvature * web.to_control[side], 0.0)
    if at_bars <= web.yield_strain:  # The theory's is that at a crack, without tension stiffening.
        starts, rise, fall = web.stiffening[0], web.stiffening[1], web.stiffening[2]
        more = min(rise * (at_bars - starts), fall * (web.yield_strain - at_bars))
        return control * (1.0 + more / at_bars) if more > 0.0 else control, 0.0
    elastic = web.yield_strain / at_bars
    return control * elastic, curvature * web.height * (1.0 - elastic) / web.ductility


@inlined
def direct_strut(web: Record, side: int, shear_span: float, axial: float) -> float:
    """What a strut from the load to the support adds. It is as deep as the compression zone, which tension takes away.

    A strut at a slope t carries t / (1 + t^2) of that zone's force as shear. The interlock stands for a slender span's.
    """
    slope = web.depth[side] / max(shear_span, calibration.SHORTEST_SHEAR_SPAN * web.depth[side])
    left = min(max(1.0 - axial / web.tie, 0.0), 1.0)
    return float(left * web.strut[side] * max(slope - 1.0 / web.short_span, 0.0) / (1.0 + slope**2))


@inlined
def strength(
    web: Record, side: int, widest: float, rotation: float, reversal: float, shear_span: float, axial: float
) -> tuple[float, float]:
    """The strength, and the stirrups' share of it.

    `widest` is the greatest `opening` so far. The hinge has had a `rotation` one way, and a smaller `reversal`.
    """
    depth, lever = web.depth[side], web.lever[side]
    sound = 1.0 / (1.0 + 0.5 * (rotation + reversal) / web.hinge_decay)
    # Only cracks that cross the struts, as reversed yielding makes them, can undo the truss at 45 degrees.
    uncrossed = 1.0 / (1.0 + reversal / web.hinge_decay)
    kept = max(sound**2, uncrossed / web.cotangent)  # A hinge weakens the concrete twice as fast as it does the truss.
    interlock = web.concrete * depth / (1.0 + web.size[side] * widest) * kept  # Muttoni and Fernandez Ruiz (2008)
    strut = direct_strut(web, side, shear_span, axial) * kept
    # Stirrups within half a lever arm of either end of the span stand in the strut, and carry nothing beside it.
    crack = min(web.crossed * web.cotangent * lever, max(shear_span - lever, 0.0))
    stirrups = web.stirrups * crack * max(sound, uncrossed / web.cotangent)
    truss = web.crossed * web.stirrups * lever * uncrossed  # At 45 degrees, and with no strut beside it.
    together = interlock + max(strut + stirrups, truss)
    whole = min(together, web.crushing * lever * kept)
    by_stirrups = (stirrups if strut + stirrups > truss else truss) / together
    return max(whole, web.dowels, calibration.KINK * axial), by_stirrups


@inlined
def delay_of_cracking(axial: float) -> float:
    """What compression adds to the shear that cracks a web (ACI 318-19, 22.5.5.1)."""
    return max(-axial, 0.0) * _CRACKING_GAIN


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
    return np.minimum(np.maximum((1.0 - share) / (1.0 - calibration.CRUSHING_ONSET), _RUBBLE), 1.0)
