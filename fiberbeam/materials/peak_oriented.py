"""Cycles on any envelope: elastic unloading, then a rounded (Bauschinger) return to the furthest point reached."""

import math
from collections import namedtuple

from fiberbeam.compiling.compiled import inlined

# The strain at zero stress, then three numbers each for tension and for compression, in that side's own sign:
# where its return curve starts, and the strain and stress of its furthest point (zero until it yields).
State = namedtuple("State", "plastic pull_start pull_reach pull_peak push_start push_reach push_peak")
FURTHEST_PULL = State._fields.index("pull_reach")


@inlined
def side_of(strain: float, old: State) -> float:
    """+1 where this strain pulls the fiber, -1 where it pushes."""
    return 1.0 if strain >= old.plastic else -1.0


@inlined
def follow(
    strain: float, envelope: float, slope: float, eps_y: float, fy: float, old: State, pinching: float
) -> tuple[float, float, State]:
    """Stress, tangent and new state, given the envelope at this strain and its yield point, on `side_of` it.

    Plastic flow always has the sign of the stress, so no cycle can create energy. `pinching` flattens the return,
    from the rounded curve at 0 to a straight line at 1.
    """
    sign, (plastic, pull_start, pull_reach, pull_peak, push_start, push_reach, push_peak) = side_of(strain, old), old
    x, modulus = sign * strain, fy / eps_y
    if pull_reach == 0.0 and push_reach == 0.0 and x <= eps_y:
        return sign * envelope, slope, old
    start, reach, peak = (pull_start, pull_reach, pull_peak) if sign > 0.0 else (push_start, push_reach, push_peak)
    reach, peak = (reach, peak) if reach > 0.0 else (eps_y, fy)
    if x >= reach:
        stress, tangent = envelope, slope
        pull_reach, pull_peak = (x, stress) if sign > 0.0 else (pull_reach, pull_peak)
        push_reach, push_peak = (push_reach, push_peak) if sign > 0.0 else (x, stress)
    elif peak > 0.0:
        # Menegotto and Pinto's curve with R = 2, bent just enough to pass through the furthest point.
        rise, full_rise = modulus * (x - start), modulus * (reach - start)
        bend = 1.0 / math.sqrt(1.0 + rise * rise * max(1.0 / (peak * peak) - 1.0 / (full_rise * full_rise), 0.0))
        stress, tangent = rise * bend, modulus * bend**3
        if pinching > 0.0:
            chord = modulus * peak / full_rise
            stress, tangent = stress + pinching * (chord * (x - start) - stress), tangent + pinching * (chord - tangent)
        elastic = modulus * (x - sign * plastic)
        if elastic < stress:
            return sign * elastic, modulus, old
    else:
        stress, tangent = 0.0, 0.0
    if stress > 0.0:  # A side with no strength opens as a gap, which has to close again.
        plastic = strain - sign * stress / modulus
        pull_start, push_start = (pull_start, -plastic) if sign > 0.0 else (plastic, push_start)
    return sign * stress, tangent, State(plastic, pull_start, pull_reach, pull_peak, push_start, push_reach, push_peak)
