"""Whether a trial state is in equilibrium, and how far it has moved."""

import math

from fiberbeam.compiling.compiled import inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, if_below, rows, spread
from fiberbeam.compiling.vector import greater, greatest, total
from fiberbeam.solver.system import LOAD, System, Vectors

TOLERANCE = 5e-7
"""The greatest out-of-balance force that a step may keep, over the largest load so far."""
LEAP = 0.2
"""A step that turns a node by more than this, in rad, may have passed over a ridge of the energy."""
# The error of an element's stretch over the greatest displacement: as a rule, and at worst after its sines and cosines.
_ROUNDING, _WORST_ROUNDING = 4e-16, 2e-15
_PERSISTENT = 30  # Iterations after which what is left can only be rounding.
_FAR_OUT = 1e6  # No rounding makes a residual this many times the tolerance.


@kernel
def is_balanced(system: System) -> bool:
    """Find the residual, with the load factor that fits best if it is unknown, and say whether it is small enough."""
    trial, vectors, free = system.trial, system.vectors, system.equations.pivots.size
    internal, held, pattern = rows(vectors.internal, 0), rows(vectors.held, 0), rows(vectors.pattern, 0)
    scaling, residual = rows(vectors.scaling, 0), rows(vectors.residual, 0)
    fit = pattern_size = held_size = worst = spread(0.0)
    for i in range(free // WIDTH):
        weight = scaling[i] * scaling[i]
        fit += weight * pattern[i] * (internal[i] - held[i])
        pattern_size += weight * pattern[i] * pattern[i]
        held_size += weight * held[i] * held[i]
    if trial.mode != LOAD:
        trial.factor = total(fit) / total(pattern_size)
    factor = trial.factor
    applied = max(abs(factor) * math.sqrt(total(pattern_size)), math.sqrt(total(held_size)))
    trial.load = max(system.progress.largest_load, applied)
    for i in range(vectors.u.size // WIDTH):
        residual[i] = internal[i] - held[i] - factor * pattern[i]
        if i < free // WIDTH:
            worst = greater(worst, abs(residual[i]) * scaling[i])
    trial.residual, allowed = greatest(worst), TOLERANCE * max(trial.load, system.progress.least_load)
    if not math.isfinite(total(fit)) or trial.residual > _FAR_OUT * allowed:
        return False
    return trial.residual <= allowed or _beyond_rounding(system) <= allowed


@inlined
def _beyond_rounding(system: System) -> float:
    """Nothing finer can be asked than the force that the last digit of a displacement makes."""
    vectors, count, stiffness = (
        system.vectors,
        system.equations.pivots.size // WIDTH,
        rows(system.equations.diagonal, 0),
    )
    u, scaling, residual = rows(vectors.u, 0), rows(vectors.scaling, 0), rows(vectors.residual, 0)
    furthest = excess = spread(0.0)
    for i in range(count):
        furthest = greater(furthest, abs(u[i]) / scaling[i])
    digit = (_ROUNDING if system.trial.iteration < _PERSISTENT else _WORST_ROUNDING) * greatest(furthest)
    for i in range(count):
        size = abs(residual[i])
        excess = greater(excess, if_below(size, digit * stiffness[i] * scaling[i], 0.0, size) * scaling[i])
    return greatest(excess)


@kernel
def _greatest(vectors: Vectors, free: int, since: float, of_rotations: float) -> float:
    u, committed, scaling = rows(vectors.u, 0), rows(vectors.committed, 0), rows(vectors.scaling, 0)
    most = spread(0.0)
    for i in range(free // WIDTH):
        weight = if_below(abs(scaling[i] - 1.0), 1e-12, 1.0 - of_rotations, of_rotations)
        most = greater(most, weight * abs(u[i] - since * committed[i]))
    return greatest(most)


@inlined
def step_translation(system: System) -> float:
    """The greatest of any node in this step."""
    return _greatest(system.vectors, system.equations.pivots.size, 1.0, 0.0)


@inlined
def step_rotation(system: System) -> float:
    return _greatest(system.vectors, system.equations.pivots.size, 1.0, 1.0)


@inlined
def total_translation(system: System) -> float:
    return _greatest(system.vectors, system.equations.pivots.size, 0.0, 0.0)
