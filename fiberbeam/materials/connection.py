"""The law of a slab's connection to its support, in one direction: "strain" is the slip and "stress" the force.

It is elastic until the solver finds that the slab has punched. Then it slides, at the force that the bars can carry.
"""

from collections import namedtuple

from fiberbeam.materials.fiber_law import fiber_law

Parameters = namedtuple("Parameters", "stiffness lasting peeling peeled hanging breaks tears")
"""A force that is never lost. That of the tension face's bars, and the slip that ends it. Then a `Hanging`'s three."""
State = namedtuple("State", "punched slid reach")
PUNCHED, PULLED_OFF = 1.0, 2.0  # Layout
"""What the solver sets `punched` to. A slab that has been pulled off its column sideways is held in no direction."""

# Numerical: mm. The bars take up their force over this slip. Rigid ones would stick and slide by turns.
_TAKEN_UP = 2.0
BROKEN = 1.1  # Numerical: integrity bars lose their force between the slip that breaks them and this times it.


def fading(slip: float, start: float, end: float) -> tuple[float, float]:
    """From one to none between two slips, and its slope."""
    if slip >= end:
        return 0.0, 0.0
    return (1.0, 0.0) if slip <= start else ((end - slip) / (end - start), -1.0 / (end - start))


def envelope(slip: float, p: Parameters) -> tuple[float, float]:
    cover, cover_slope = fading(slip, p.peeled / 2.0, p.peeled)
    whole, whole_slope = fading(slip, p.breaks, BROKEN * p.breaks)
    slope = p.hanging / p.breaks if slip < p.breaks else 0.0
    bars = slope * slip if slip < p.breaks else p.hanging
    if bars > p.tears:
        bars, slope = p.tears, 0.0
    return p.lasting + p.peeling * cover + bars * whole, p.peeling * cover_slope + slope * whole + bars * whole_slope


@fiber_law("connection", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    if old.punched == PULLED_OFF:
        return 0.0, 0.0, old
    reach = max(old.reach, abs(strain))
    most, slope = envelope(reach, p)
    loose = min(p.stiffness, (p.lasting + p.peeling + p.hanging) / _TAKEN_UP)
    stiffness = p.stiffness if old.punched == 0.0 else loose
    trial = stiffness * (strain - old.slid)
    if old.punched == 0.0 or abs(trial) <= most:
        return trial, stiffness, State(old.punched, old.slid, reach)
    force = most if trial > 0.0 else -most
    return force, slope if abs(strain) >= old.reach else 0.0, State(PUNCHED, strain - force / stiffness, reach)
