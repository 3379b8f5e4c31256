"""The law of a support spring or a shear key: "strain" is a displacement and "stress" a force."""

import math
from collections import namedtuple
from dataclasses import astuple, dataclass

from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law

Parameters = namedtuple("Parameters", "stiffness gap capacity back_stiffness back_gap back_capacity")
State = namedtuple("State", "slid")


@dataclass(frozen=True)
class Side:
    """One way of moving: free travel over `gap`, then `stiffness` up to `capacity`."""

    stiffness: float
    gap: float = 0.0
    capacity: float = math.inf


def law(positive: Side, negative: Side, typical_stiffness: float) -> Law:
    """`typical_stiffness` is that of the structure beside the spring; the solver scales its safeguards by it."""
    modulus = min(max(positive.stiffness, negative.stiffness), typical_stiffness)
    return update.law(Parameters(*astuple(positive), *astuple(negative)), modulus)


@fiber_law("spring", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    travel = strain - old.slid
    ahead, back = (1.0, p.stiffness, p.gap, p.capacity), (-1.0, p.back_stiffness, p.back_gap, p.back_capacity)
    sign, stiffness, gap, capacity = ahead if travel >= 0.0 else back
    squeeze = sign * travel - gap
    if squeeze < 0.0:
        return 0.0, 0.0, old
    if stiffness * squeeze <= capacity:
        return sign * stiffness * squeeze, stiffness, old
    return sign * capacity, 0.0, State(old.slid + sign * (squeeze - capacity / stiffness))  # It takes its gap along.
