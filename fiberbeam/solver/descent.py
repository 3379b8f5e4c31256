"""One step: descend to a stable equilibrium, by Newton directions and a search along each for zero slope."""

import math

from fiberbeam.compiling.compiled import Floats, Record, entry, inlined, kernel, spliced
from fiberbeam.compiling.lanes import WIDTH, if_below, rows, spread
from fiberbeam.solver import assembly, damage, jobs
from fiberbeam.solver.factor import backward, forward
from fiberbeam.solver.system import (
    ARC,
    CONVERGED,
    DIVERGED,
    LOAD,
    RAN_AWAY,
    SMOOTH,
    UNSETTLED,
    UNSTABLE,
    Matrix,
    System,
    Vectors,
    Workshop,
)
from fiberbeam.solver.vector import add, copy, dot, greater, greatest, total

TOLERANCE = 5e-7
"""The greatest out-of-balance force that a step may keep, over the largest load so far."""
LAG = 0.002
"""The most by which a fiber's frozen strength may differ from the one that the final strains call for."""
FLOOR = 1e-9
"""A cracked and yielded section has no stiffness. This share of its first keeps the matrix regular; no force has it."""
# The error of an element's stretch over the greatest movement: as a rule, and at worst after its sines and cosines.
_ROUNDING, _WORST_ROUNDING = 4e-16, 2e-15
_PERSISTENT = 30  # Iterations after which what is left can only be rounding.
_FAR_OUT = 1e6  # No rounding makes a residual this many times the tolerance.
_FREE_ITERATIONS = 2  # A rotation stretches elements at first; the next iteration mends that faster than a search does.
_FLAT = 0.5  # A search ends once the slope has fallen to this share.
_SEARCHES = 30
_KICKS = 2


@kernel
def balance(vectors: Vectors, diagonal: Floats, free: int, progress: Record, iteration: int) -> bool:
    """Find the residual, with the load factor that fits best if it is unknown, and say whether it is small enough."""
    internal, held, pattern = rows(vectors.internal, 0), rows(vectors.held, 0), rows(vectors.pattern, 0)
    per_lever, residual = rows(vectors.per_lever, 0), rows(vectors.residual, 0)
    fit = pattern_size = held_size = worst = spread(0.0)
    for i in range(free // WIDTH):
        weight = per_lever[i] * per_lever[i]
        fit += weight * pattern[i] * (internal[i] - held[i])
        pattern_size += weight * pattern[i] * pattern[i]
        held_size += weight * held[i] * held[i]
    if progress.mode != LOAD:
        progress.factor = total(fit) / total(pattern_size)
    applied = max(abs(progress.factor) * math.sqrt(total(pattern_size)), math.sqrt(total(held_size)))
    progress.load = max(progress.largest_load, applied)
    for i in range(vectors.u.size // WIDTH):
        residual[i] = internal[i] - held[i] - progress.factor * pattern[i]
        if i < free // WIDTH:
            worst = greater(worst, abs(residual[i]) * per_lever[i])
    progress.residual, allowed = greatest(worst), TOLERANCE * max(progress.load, progress.least_load)
    if not math.isfinite(total(fit)):
        return False
    if progress.residual <= allowed or progress.residual > _FAR_OUT * allowed:
        return progress.residual <= allowed
    # Nothing finer can be asked than the force that the last digit of a displacement makes.
    u, stiffness, furthest, excess = rows(vectors.u, 0), rows(diagonal, 0), spread(0.0), spread(0.0)
    for i in range(free // WIDTH):
        furthest = greater(furthest, abs(u[i]) / per_lever[i])
    digit = (_ROUNDING if iteration < _PERSISTENT else _WORST_ROUNDING) * greatest(furthest)
    for i in range(free // WIDTH):
        excess = greater(
            excess,
            if_below(abs(residual[i]), digit * stiffness[i] * per_lever[i], 0.0, abs(residual[i])) * per_lever[i],
        )
    return greatest(excess) <= allowed


@spliced
def newton_direction(system: System, shortfall: float, anew: bool) -> tuple[bool, float]:
    """Set `step`, and return whether the state is stable and the change of the load factor.

    Where it is not stable, negative pivots are turned positive, so that the step leads downhill.
    """
    progress, vectors, pivots = system.progress[0], system.vectors, system.shop.pivots
    free, step, per_load = pivots.size, vectors.step, vectors.per_load
    progress.sides = 1 if progress.mode == LOAD else 2
    copy(step, -1.0, vectors.residual[:free])
    copy(per_load, 1.0, vectors.pattern[: free * (progress.sides - 1)])
    forward(system.shop, system.matrix, anew)
    stable = progress.negative_pivots == 0
    if progress.negative_pivots == 1 and progress.mode != LOAD:
        # Past a peak the load falls as it moves; a rig that holds that movement is still stable.
        flexibility = 0.0
        for i in range(free):
            flexibility += per_load[i] ** 2 / pivots[i]
        stable = flexibility < 0.0
    backward(system.shop, system.matrix, not stable and progress.mode != ARC)
    if progress.mode == LOAD:
        return stable, 0.0
    change = (shortfall - dot(vectors.constraint, step, free)) / dot(vectors.constraint, per_load, free)
    add(step, change, per_load, free)
    return stable, change


@kernel
def unstable_mode(vectors: Vectors, shop: Workshop, matrix: Matrix, size: float) -> None:
    """Set `step` to a direction in which the energy curves down, `size` times as long as this step has been."""
    progress, pivots, free, mode, other = (
        shop.progress[0],
        shop.pivots,
        shop.pivots.size,
        vectors.step,
        vectors.per_load,
    )
    progress.sides, found = 2, 0
    copy(other, 1.0, vectors.pattern[:free])
    forward(shop, matrix, False)
    for i in range(free):
        found += pivots[i] < 0.0
        mode[i] = math.sqrt(-pivots[i]) if pivots[i] < 0.0 and found == 1 else 0.0
        if progress.negative_pivots > 1:
            other[i] = math.sqrt(-pivots[i]) if pivots[i] < 0.0 and found == 2 else 0.0
    backward(shop, matrix, False)
    if progress.mode != LOAD and dot(vectors.constraint, other, free) != 0.0:
        add(mode, -dot(vectors.constraint, mode, free) / dot(vectors.constraint, other, free), other, free)
    moved = length = 0.0
    for i in range(free):
        moved = max(moved, abs(vectors.u[i] - vectors.committed[i]) / vectors.per_lever[i])
        length = max(length, abs(mode[i]) / vectors.per_lever[i])
    copy(mode, size * moved / length, mode)


@inlined
def measure(vectors: Vectors, free: int) -> float:
    """The multiple of `step` that one iteration may take."""
    step, per_stride, longest = rows(vectors.step, 0), rows(vectors.per_stride, 0), spread(0.0)
    for i in range(free // WIDTH):
        longest = greater(longest, abs(step[i]) * per_stride[i])
    return 1.0 / greatest(longest)


@kernel
def furthest_turned(vectors: Vectors, free: int) -> float:
    """The most that this step has turned any node."""
    u, committed, per_lever, turned = (
        rows(vectors.u, 0),
        rows(vectors.committed, 0),
        rows(vectors.per_lever, 0),
        spread(0.0),
    )
    for i in range(free // WIDTH):
        turned = greater(turned, if_below(abs(per_lever[i] - 1.0), 1e-12, 0.0, abs(u[i] - committed[i])))
    return greatest(turned)


@kernel
def furthest_moved(vectors: Vectors, free: int, since: float) -> float:
    """The furthest that anything has moved: in this step if `since` is 1, or altogether if it is 0."""
    moved = 0.0
    for i in range(free):
        if vectors.per_lever[i] == 1.0:
            moved = max(moved, abs(vectors.u[i] - since * vectors.committed[i]))
    return moved


@inlined
def slope_of(vectors: Vectors, factor: float, free: int) -> float:
    """The rate at which the energy changes along `step`."""
    internal, held, pattern = rows(vectors.internal, 0), rows(vectors.held, 0), rows(vectors.pattern, 0)
    step, slope = rows(vectors.step, 0), spread(0.0)
    for i in range(free // WIDTH):
        slope += (internal[i] - held[i] - factor * pattern[i]) * step[i]
    return total(slope)


@inlined
def move(system: System, distance: float) -> None:
    if distance != 0.0:
        add(system.vectors.u, distance, system.vectors.step, system.shop.pivots.size)
        jobs.run(system.shop, jobs.DEFORM)
    assembly.respond(system)


@spliced
def search(system: System, factor: float, first: float, furthest: float, lenient: bool) -> float:
    """Move along `step` to where the energy is nearly level, from a slope of `first`. Return the multiple taken."""
    vectors, free = system.vectors, system.shop.pivots.size
    low, low_slope, high, high_slope = 0.0, first, math.inf, 0.0
    here, there = 0.0, min(1.0, furthest)
    for attempt in range(_SEARCHES):
        move(system, there - here)
        if lenient or not first < 0.0:
            return there
        here, slope = there, slope_of(vectors, factor, free)
        if abs(slope) <= -_FLAT * first or (slope < 0.0 and here >= furthest):
            break
        if slope < 0.0:
            low, low_slope = here, slope
        else:
            high, high_slope = here, slope
        if high == math.inf:
            there = min(3.0 * here, furthest)
        else:  # False position, kept off the ends of the bracket, where a stiff contact would pin it.
            margin = 0.02 if attempt == 0 else 0.25
            there = low + (high - low) * min(max(low_slope / (low_slope - high_slope), margin), 1.0 - margin)
    return here


@entry
def solve_step(system: System, iterations: int) -> int:
    """From the predicted state, find equilibrium and the crushing that goes with it."""
    progress, vectors, shop, bank = system.progress[0], system.vectors, system.shop, system.bank
    free = shop.pivots.size
    jobs.run(shop, jobs.DEFORM)
    damage.average(system.damage, bank.strain)
    damage.soften(system.damage, bank, True)
    move(system, 0.0)
    shift, stable, kicks, fresh, outcome = 0.0, True, 0, 0, DIVERGED
    before = 0.0
    shortfall = 0.0 if progress.mode == LOAD else progress.aim - dot(vectors.constraint, vectors.u, free)
    for iteration in range(iterations):
        if balance(vectors, shop.diagonal, free, progress, iteration) and iteration > 0 and shortfall == 0.0:
            damage.average(system.damage, bank.strain)
            lag, progress.crushing = damage.soften(system.damage, bank, False)
            if lag > LAG:
                damage.soften(system.damage, bank, True)
                distance, outcome = 0.0, UNSETTLED
            elif stable or progress.mode == ARC or kicks == _KICKS:
                damage.find_critical_bar(system.damage, bank, progress)
                progress.passage = SMOOTH if stable else UNSTABLE
                return CONVERGED
            else:  # Balanced on a ridge, as a straight column is beyond its buckling load.
                distance, kicks = 1.0, kicks + 1
                unstable_mode(vectors, shop, system.matrix, 0.3 if kicks == 1 else 3.0)
            move(system, distance)
            balance(vectors, shop.diagonal, free, progress, iteration)
            fresh = iteration

        progress.shift = shift + FLOOR
        # If the residual falls again as it last did, the step ends, and the last factor is good enough for that.
        nearly = iteration > fresh and stable and progress.residual**2 < TOLERANCE * progress.load * before
        before = progress.residual
        stable, change = newton_direction(system, shortfall, not nearly or progress.mode == ARC)
        furthest, first = measure(vectors, free) / progress.caution, slope_of(vectors, progress.factor + change, free)
        if not (furthest > 0.0 and math.isfinite(first)):
            return DIVERGED
        if iteration > _FREE_ITERATIONS and furthest_moved(vectors, free, 1.0) > progress.runaway:
            return RAN_AWAY
        if iteration == 0 and progress.last_size == 0.0:
            along = dot(vectors.pattern, vectors.u, free) + dot(vectors.pattern, vectors.step, free)
            progress.guess = along if progress.mode == LOAD else progress.factor + change

        early = iteration - fresh < _FREE_ITERATIONS and furthest >= 1.0 and (stable or progress.mode == ARC)
        taken = search(system, progress.factor + change, first, furthest, early or shortfall != 0.0)
        shortfall *= 1.0 - taken
        if taken < 0.1:  # A few limp sections are swallowing the step: stiffen them all a little.
            shift = min(max(10.0 * shift, 1e-6), 1e-2)
        elif taken >= 0.9:
            shift = shift / 10.0 if shift > 1e-7 else 0.0
    return outcome
