"""One step: Newton's method, as a descent to a stable equilibrium. The numbers are those of docs/theory.md."""

import math

from fiberbeam.compiling.compiled import entry, inlined, kernel
from fiberbeam.compiling.vector import add, copy, dot
from fiberbeam.solver import moments
from fiberbeam.solver.convergence import LEAP, TOLERANCE, is_balanced, step_rotation, step_translation
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.equations.assembly import find_strains
from fiberbeam.solver.equations.factor import backward, factorise, forward
from fiberbeam.solver.forces import find_forces, impose, move
from fiberbeam.solver.line_search import longest_correction, search, slope
from fiberbeam.solver.system import (
    ARC,
    CONVERGED,
    DISPLACEMENT,
    DIVERGED,
    LOAD,
    RAN_AWAY,
    SMOOTH,
    UNSETTLED,
    UNSTABLE,
    System,
)

LAG, _MOST_LAG, _LOAD_ERROR = 0.002, 0.06, 0.002
"""How far a fiber's frozen strength may be from the one that the final strains call for: as a rule, and at most where
that moves the load by less than the last share."""
FLOOR = 1e-9
"""A cracked and yielded section has no stiffness. This share of its first keeps the matrix regular; no force has it."""
# A rotation stretches elements at first. The next iteration mends that faster than a search, unless it is far too much.
_FREE_ITERATIONS, _FREE_OVERSHOOT = 2, 5.0
_MOST_DESCENTS = 3  # Times the iterations of one, in all those of a step.
_FRUITLESS = 300  # Iterations that neither halve the least residual nor go any further.
_LENGTHENING = 1.05  # Of a short correction that ends still going downhill. So each is a twentieth of the way so far.
_PUSHES = (0.3, 3.0)  # Along an unstable mode, as multiples of how far the step has moved.


@entry
def solve_step(system: System, iterations: int) -> int:
    """From the predicted state, find equilibrium and the damage that goes with it."""
    trial, pushes, first_lag, first_factor = system.trial, 0, 0.0, 0.0
    allowed = max(system.progress.allowed_lag, LAG) if trial.mode == DISPLACEMENT else LAG
    _begin(system)
    while True:
        outcome = _descend(system, min(trial.iteration + iterations, _MOST_DESCENTS * iterations))  # 1 to 3
        if outcome != CONVERGED:
            return UNSETTLED if trial.iteration == _MOST_DESCENTS * iterations else outcome
        damage.find_averages(system.damage)
        lag = damage.update(system.damage, False)
        if lag > allowed:  # 4
            if first_lag == 0.0:
                first_lag, first_factor = lag, trial.factor
            damage.update(system.damage, True)
            find_forces(system)
        elif not trial.stable and trial.mode != ARC and pushes < len(_PUSHES):  # 5
            _find_unstable_mode(system, _PUSHES[pushes])
            move(system, 1.0)
            pushes += 1
        else:
            _learn_the_effect_of_lag(system, lag, first_lag, first_factor)
            damage.find_critical(system.damage)
            trial.passage = SMOOTH if trial.stable else UNSTABLE
            return CONVERGED


@inlined
def _begin(system: System) -> None:
    trial, vectors = system.trial, system.vectors
    impose(system)
    find_strains(system.equations)
    damage.find_averages(system.damage)
    damage.update(system.damage, True)
    find_forces(system)
    trial.iteration, trial.stiffening, trial.stable = 0, 0.0, True
    free = system.equations.pivots.size
    trial.shortfall = 0.0 if trial.mode == LOAD else trial.aim - dot(vectors.constraint, vectors.u, free)
    if abs(trial.shortfall) < 1e-12 * abs(trial.aim):
        trial.shortfall = 0.0


@inlined
def _learn_the_effect_of_lag(system: System, lag: float, first_lag: float, first_factor: float) -> None:
    """Among many hinges, the lag of one hardly moves the load, and the next step makes it up (Oliver et al. 2008).

    A step that descends again measures that effect. While none does, the allowance fades until one must.
    """
    trial, progress = system.trial, system.progress
    allowed = max(progress.allowed_lag, LAG)
    if first_lag > 0.0:
        effect = abs(trial.factor - first_factor) / max(progress.peak_response, abs(first_factor))
        allowed = min(min(progress.accuracy, _LOAD_ERROR) * first_lag / (effect + 1e-30), 2.0 * allowed, _MOST_LAG)
    elif lag > LAG:
        allowed *= 0.95
    progress.allowed_lag = allowed if trial.mode == DISPLACEMENT else LAG


@inlined
def _descend(system: System, last_iteration: int) -> int:
    """Find equilibrium with the damage held still."""
    trial, begun = system.trial, system.trial.iteration
    trial.least_residual, trial.reach, trial.gained_at = math.inf, 0.0, begun
    while trial.iteration < last_iteration:
        so_far = trial.iteration - begun
        if is_balanced(system) and so_far > 0 and trial.shortfall == 0.0:
            return CONVERGED
        if trial.gives_up and so_far > _FREE_ITERATIONS and _goes_in_circles(system):
            return DIVERGED
        if trial.shortening > 1.0 and step_rotation(system) > LEAP:
            trial.shortening = 1.0  # Short corrections have come this far downhill, so the leap is real.
        _renew_factor(system, so_far)  # 1
        factor = _find_direction(system)  # 2
        limit, first = longest_correction(system), slope(system, factor)
        if not (limit > 0.0 and math.isfinite(first)):
            return DIVERGED
        if trial.iteration > _FREE_ITERATIONS and _has_run_away(system):
            return RAN_AWAY
        free_to_go = so_far < _FREE_ITERATIONS and limit >= 1.0 and (trial.stable or trial.mode == ARC)
        overshoot = math.inf if trial.shortfall != 0.0 else (_FREE_OVERSHOOT if free_to_go else 0.0)
        _note_search(system, search(system, factor, first, limit, overshoot), limit)  # 3
    return DIVERGED


@inlined
def _renew_factor(system: System, so_far: int) -> None:
    """If the residual falls again as it last did, the descent ends, and the last factor is good enough for that."""
    trial = system.trial
    nearly = so_far > 0 and trial.stable and trial.residual**2 < TOLERANCE * trial.load * trial.last_residual
    trial.last_residual = trial.residual
    if not nearly or trial.mode == ARC:
        factorise(system.equations, trial.stiffening + FLOOR)


@inlined
def _start_solution(system: System, sides: int) -> None:
    """The forward half: for the residual, and with two `sides` for a unit of load too."""
    vectors, free = system.vectors, system.equations.pivots.size
    copy(vectors.step, -1.0, vectors.residual[:free])
    copy(vectors.per_load, 1.0, vectors.pattern[: free * (sides - 1)])
    forward(system.equations, sides)


@inlined
def _find_direction(system: System) -> float:
    """Set `step`, and return the load factor that goes with it.

    Where the state is not stable, negative pivots are turned positive, so that the step leads downhill.
    """
    trial, vectors, equations, pivots = system.trial, system.vectors, system.equations, system.equations.pivots
    free, sides, factor = pivots.size, 1 if trial.mode == LOAD else 2, trial.factor
    _start_solution(system, sides)
    trial.stable = moments.are_large(system.moments, vectors.internal) or equations.solving.negative_pivots == 0
    is_past_a_peak = not trial.stable and equations.solving.negative_pivots == 1 and trial.mode != LOAD
    if is_past_a_peak:
        # The load falls as it moves; a rig that holds that displacement is still stable.
        flexibility = 0.0
        for i in range(free):
            flexibility += vectors.per_load[i] ** 2 / pivots[i]
        trial.stable = flexibility < 0.0
    if is_past_a_peak and not trial.stable and trial.mode == DISPLACEMENT and trial.work_control == 0.0:
        # The loads as a whole may spring back while the watched node goes on. A jack there still holds it.
        backward(equations, False)
        way = trial.factor * (system.progress.goal - system.progress.origin)
        trial.stable = way * dot(vectors.constraint, vectors.per_load, free) < 0.0
        _start_solution(system, sides)
    backward(equations, not trial.stable and trial.mode != ARC)
    if system.moments.dofs.size:
        moments.correct(system.moments, equations, sides, not trial.stable and trial.mode != ARC)
    if trial.mode != LOAD:
        missing = trial.shortfall - dot(vectors.constraint, vectors.step, free)
        change = missing / dot(vectors.constraint, vectors.per_load, free)
        add(vectors.step, change, vectors.per_load, free)
        factor += change
    if trial.iteration == 0 and system.progress.last_size == 0.0 and not trial.resumes:
        # With no step to extend, the tangent predicts.
        along = dot(vectors.pattern, vectors.u, free) + dot(vectors.pattern, vectors.step, free)
        trial.guess = along if trial.mode == LOAD else factor
    return factor


@inlined
def _has_run_away(system: System) -> bool:
    """Whether a part is falling or, having broken loose or twisted off under its load, is spinning."""
    is_loose = system.damage.critical.torn or (system.trial.mode == LOAD and system.damage.cracks.count[0] > 0)
    spins = is_loose and step_rotation(system) > math.tau
    return spins or step_translation(system) > system.criteria.reach


@inlined
def _goes_in_circles(system: System) -> bool:
    trial, reach = system.trial, step_translation(system)
    if trial.residual < trial.least_residual / 2.0:
        trial.least_residual, trial.gained_at = trial.residual, trial.iteration
    if reach > 1.02 * trial.reach:
        trial.reach, trial.gained_at = reach, trial.iteration
    return bool(trial.iteration > trial.gained_at + _FRUITLESS)


@inlined
def _note_search(system: System, taken: float, limit: float) -> None:
    trial = system.trial
    if taken == limit and trial.shortening > _LENGTHENING**2:
        trial.shortening /= _LENGTHENING
    trial.shortfall, trial.iteration = trial.shortfall * (1.0 - taken), trial.iteration + 1
    if taken < 0.1:  # A few limp sections are swallowing the step: stiffen them all a little.
        trial.stiffening = min(max(10.0 * trial.stiffening, 1e-6), 1e-2)
    elif taken >= 0.9:
        trial.stiffening = trial.stiffening / 10.0 if trial.stiffening > 1e-7 else 0.0


@kernel
def _find_unstable_mode(system: System, size: float) -> None:
    """Set `step` to a direction in which the energy curves down, `size` times as long as this step has been."""
    vectors, equations, pivots = system.vectors, system.equations, system.equations.pivots
    mode, other, free, found = vectors.step, vectors.per_load, pivots.size, 0
    copy(other, 1.0, vectors.pattern[:free])
    forward(equations, 2)
    for i in range(free):
        found += pivots[i] < 0.0
        mode[i] = math.sqrt(-pivots[i]) if pivots[i] < 0.0 and found == 1 else 0.0
        if equations.solving.negative_pivots > 1:
            other[i] = math.sqrt(-pivots[i]) if pivots[i] < 0.0 and found == 2 else 0.0
    backward(equations, False)
    if system.trial.mode != LOAD and dot(vectors.constraint, other, free) != 0.0:
        add(mode, -dot(vectors.constraint, mode, free) / dot(vectors.constraint, other, free), other, free)
    moved = length = 0.0
    for i in range(free):
        moved = max(moved, abs(vectors.u[i] - vectors.committed[i]) / vectors.scaling[i])
        length = max(length, abs(mode[i]) / vectors.scaling[i])
    copy(mode, size * moved / length, mode)
