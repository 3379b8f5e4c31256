"""Searching along a direction for the place where the energy is nearly level."""

import math

from fiberbeam.compiling.compiled import inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, rows, spread
from fiberbeam.compiling.vector import greater, greatest, total
from fiberbeam.solver.forces import move
from fiberbeam.solver.system import System

_FLAT = 0.5  # A search ends once the slope has fallen to this share.
_SEARCHES = 30


@inlined
def longest_stride(system: System) -> float:
    """The multiple of `step` that one iteration may take."""
    step, per_stride, longest = rows(system.vectors.step, 0), rows(system.vectors.per_stride, 0), spread(0.0)
    for i in range(system.equations.pivots.size // WIDTH):
        longest = greater(longest, abs(step[i]) * per_stride[i])
    return 1.0 / greatest(longest) / system.trial.caution


@kernel
def slope(system: System, factor: float) -> float:
    """The rate at which the energy changes along `step`, under this load factor."""
    vectors, found = system.vectors, spread(0.0)
    internal, held, pattern = rows(vectors.internal, 0), rows(vectors.held, 0), rows(vectors.pattern, 0)
    for i in range(system.equations.pivots.size // WIDTH):
        found += (internal[i] - held[i] - factor * pattern[i]) * rows(vectors.step, 0)[i]
    return total(found)


@inlined
def search(system: System, factor: float, first: float, furthest: float, lenient: bool) -> float:
    """Move along `step` from a slope of `first`, and return the multiple taken. If `lenient`, the first try will do."""
    low, low_slope, high, high_slope = 0.0, first, math.inf, 0.0
    here, there = 0.0, min(1.0, furthest)
    for attempt in range(_SEARCHES):
        move(system, there - here)
        if lenient or not first < 0.0:
            return there
        here, now = there, slope(system, factor)
        if abs(now) <= -_FLAT * first or (now < 0.0 and here >= furthest):
            break
        if now < 0.0:
            low, low_slope = here, now
        else:
            high, high_slope = here, now
        if high == math.inf:
            there = min(3.0 * here, furthest)
        else:  # False position, kept off the ends of the bracket, where a stiff contact would pin it.
            margin = 0.02 if attempt == 0 else 0.25
            there = low + (high - low) * min(max(low_slope / (low_slope - high_slope), margin), 1.0 - margin)
    return here
