"""Searching along a direction for the place where the energy is nearly level."""

import math

from fiberbeam.compiling.compiled import inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, rows, spread
from fiberbeam.compiling.vector import copy, greater, greatest, total
from fiberbeam.solver.forces import move
from fiberbeam.solver.system import System

_FLAT = 0.5  # A search ends once the slope has fallen to this share.
_SEARCHES = 30


@inlined
def longest_correction(system: System) -> float:
    """The multiple of `step` that one iteration may take."""
    step, per_correction_limit, longest = (
        rows(system.vectors.step, 0),
        rows(system.vectors.per_correction_limit, 0),
        spread(0.0),
    )
    for i in range(system.equations.pivots.size // WIDTH):
        longest = greater(longest, abs(step[i]) * per_correction_limit[i])
    return 1.0 / greatest(longest) / system.trial.shortening


@kernel
def slope(system: System, factor: float) -> float:
    """The rate at which the energy changes along `step`, under this load factor."""
    vectors, found = system.vectors, spread(0.0)
    internal, held, pattern = rows(vectors.internal, 0), rows(vectors.held, 0), rows(vectors.pattern, 0)
    for i in range(system.equations.pivots.size // WIDTH):
        found += (internal[i] - held[i] - factor * pattern[i]) * rows(vectors.step, 0)[i]
    return total(found)


@inlined
def _curvature(system: System, distance: float) -> float:
    """How fast the slope changes here, so far along `step`, by the sections' tangents and the inertia."""
    sections, vectors, start, work = system.equations.sections, system.vectors, system.spare[0], 0.0
    for row in range(sections.pairs.shape[0]):
        a, b = sections.pairs[row, 0], sections.pairs[row, 1]
        for i in range(system.weight.size):
            product = (sections.strain[a, i] - start[a, i]) * (sections.strain[b, i] - start[b, i])
            work += (1.0 if a == b else 2.0) * system.weight[i] * sections.tangent[row, i] * product
    work /= distance * distance
    for i in range(system.equations.pivots.size if system.progress.dynamic else 0):
        work += vectors.inertia[i] * vectors.step[i] ** 2
    return work


@inlined
def search(system: System, factor: float, first: float, furthest: float, overshoot: float) -> float:
    """Move along `step` from a slope of `first`, and return the multiple taken.

    The first try will do unless the energy then rises `overshoot` times as steeply as it fell. With an `overshoot` of
    zero, the energy must be nearly level, as at any later try.
    """
    low, low_slope, high, high_slope = 0.0, first, math.inf, 0.0
    here, there, strain = 0.0, min(1.0, furthest), system.equations.sections.strain
    for row in range(strain.shape[0]):
        copy(system.spare[0, row], 1.0, strain[row])
    for attempt in range(_SEARCHES):
        move(system, there - here)
        if overshoot == math.inf or not first < 0.0:
            return there
        here, now = there, slope(system, factor)
        if abs(now) <= -_FLAT * first or (now < 0.0 and here >= furthest):
            break
        if attempt == 0 and overshoot > 0.0 and now <= -overshoot * first:
            break
        if now < 0.0:
            low, low_slope = here, now
        else:
            high, high_slope = here, now
        if high == math.inf:
            there = min(3.0 * here, furthest)
            continue
        # Most often a crack has closed or a bar unloads, and beyond that corner the slope is straight.
        there = here - now / _curvature(system, here) if now > 0.0 else low
        if not low + 0.02 * (high - low) < there < high - 0.05 * (high - low):
            margin = 0.02 if attempt == 0 else 0.25  # False position, kept off the ends, where a corner would pin it.
            there = low + (high - low) * min(max(low_slope / (low_slope - high_slope), margin), 1.0 - margin)
    return here
