"""Load and displacement control: sizing steps, landing on failures, and telling a collapse from a stall."""

import math

from fiberbeam.compiling.compiled import Record, entry, inlined, kernel
from fiberbeam.compiling.linking import ask
from fiberbeam.compiling.vector import add, copy, dot
from fiberbeam.solver.convergence import LEAP, furthest
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.system import (
    ARC,
    ARRIVED,
    COLLAPSED,
    CONVERGED,
    DIVERGED,
    JUMP,
    LOAD,
    MOVEMENT,
    PAUSED,
    RAN_AWAY,
    STALLED,
    System,
)

FINEST = 1 / 64
"""Steps are cut to this share of the longest for accuracy. What still changes abruptly then is a jump."""
HASTY, PATIENT = 40, 3000
"""Iterations for a step that could be cut instead, and for one that cannot."""
_FINEST_FOR_LOAD = 1 / 1024  # The last converged load is the capacity that users read.
_FINEST_AT_A_PEAK, _PEAK_ACCURACY = 1e-7, 0.002  # So is a peak, however many steps were asked for.
TORN_SHARE = 0.5  # A torn structure that carries less than this share of its greatest load has collapsed.
# Beams that snap through carry nothing for a while, and then hang: after this share of the way, the load must rise.
_SPENT_SHARE, _LONGEST_DIP, _RISING = 0.01, 0.25, 1e-5
_AFTER_A_BREAK = 1 / 4  # Of the longest step. What is left reloads steeply at first.
_CAUTIONS = (1.0, 200.0, 5000.0, 1.0)  # The last finds a leap again, if nothing shorter will do.


@inlined
def attempt_step(system: System, iterations: int) -> int:
    """Call `newton.solve_step`."""
    return ask(system.solve_step[0], (system, iterations))


@kernel
def predict(system: System, ratio: float) -> None:
    """Extend the last step by `ratio` times itself."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    copy(vectors.u, 1.0, vectors.committed)
    add(vectors.u, ratio, vectors.increment, vectors.u.size)
    trial.factor = progress.factor + ratio * progress.factor_change
    trial.guess = dot(vectors.pattern, vectors.u, vectors.u.size) if trial.mode == LOAD else trial.factor


@inlined
def next_position(progress: Record) -> float:
    """Steps land on every multiple of the longest step, and share the way there evenly."""
    way = 1.0 if progress.goal > progress.origin else -1.0
    mark = progress.origin + way * progress.longest * (
        math.floor(abs(progress.position - progress.origin) / progress.longest + 1e-6) + 1
    )
    if way * (progress.goal - mark) < 1e-6 * progress.longest:
        mark = progress.goal
    parts = math.ceil(abs(mark - progress.position) / progress.next_size - 1e-6)
    return mark if parts <= 1 else progress.position + (mark - progress.position) / parts


@inlined
def _landing(progress: Record, position: float) -> tuple[float, bool]:
    """Short of `position`, if a limit will be reached on the way; and whether it is."""
    if progress.to_limit < 0.999 * abs(position - progress.position):
        return progress.position + math.copysign(progress.to_limit, position - progress.position), True
    return position, False


@inlined
def resized(size: float, error: float) -> float:
    """The step that would just meet the accuracy. A straight prediction's error grows with the square of the step."""
    return size * min(max(0.9 / math.sqrt(error + 1e-12), 0.25), 2.0)


@inlined
def hides_a_peak(system: System) -> bool:
    """Whether the load, which was heading for a new height, may have got there and fallen again within this step."""
    trial, progress, way = system.trial, system.progress, math.copysign(1.0, system.trial.guess)
    hoped, highest = abs(trial.guess), max(progress.peak_response, way * trial.factor, progress.least_response)
    falls = way * trial.factor < way * progress.factor or system.equations.solving.negative_pivots > 0
    return trial.mode != LOAD and (falls or 1.05 * highest < hoped) and hoped > (1.0 + _PEAK_ACCURACY) * highest


@inlined
def has_fallen(system: System) -> bool:
    trial, progress = system.trial, system.progress
    if progress.control == LOAD:
        return False
    progress.spent = progress.falls_freely and trial.factor < _SPENT_SHARE * progress.peak_response
    if not progress.spent:
        progress.carried_until = progress.position
    down = abs(progress.position - progress.carried_until) > _LONGEST_DIP * abs(progress.carried_until)
    recovers = progress.factor_change > _RISING * progress.peak_response
    torn = system.damage.critical.torn and abs(trial.factor) < TORN_SHARE * progress.peak_response
    return (down and not recovers) or torn


@inlined
def solve_without_leaping(system: System, patient: bool) -> int:
    """A search on slopes alone can stride over a barrier, to where all is cracked or crushed and carries no force.

    So a step that turns a node far, or fails, is cut. If it cannot be, it is solved again in ever shorter strides.
    """
    trial, progress, vectors, free = system.trial, system.progress, system.vectors, system.equations.pivots.size
    factor, first, is_real = trial.factor, STALLED, False
    copy(vectors.predicted, 1.0, vectors.u[: free * patient])
    for attempt, caution in enumerate(_CAUTIONS):
        if is_real and caution > 1.0:
            continue
        if attempt > 0:
            copy(vectors.u, 1.0, vectors.predicted[:free])
        trial.factor, trial.caution = factor, caution
        outcome = attempt_step(system, PATIENT if patient else HASTY)
        is_real, trial.caution = trial.caution < caution or (outcome == RAN_AWAY and attempt > 0), 1.0
        first = outcome if attempt == 0 else first
        passing = trial.resumes and damage.overshoots(system.damage)  # More will break, so this is not where it ends.
        progress.leaps = progress.leaps or is_real
        trusted = attempt > 0 or passing or progress.leaps
        if outcome == CONVERGED and (trusted or furthest(vectors, free, 1.0, True) < LEAP):
            return CONVERGED
        if not patient:
            return DIVERGED if outcome == CONVERGED else outcome
        falls = first == RAN_AWAY and trial.mode == LOAD  # Under a given load, that is how a structure falls.
        if first != CONVERGED and (falls or is_real or progress.beyond_caution or attempt == len(_CAUTIONS) - 2):
            break
    progress.beyond_caution = True
    return first


@kernel
def take_step(system: System, position: float, ratio: float, patient: bool) -> int:
    """Solve for the state in which the controlled quantity is at `position`."""
    trial, progress, vectors, free = system.trial, system.progress, system.vectors, system.equations.pivots.size
    outcome, led, falls = STALLED, progress.led, False
    for attempt in range(3 if patient else 1):
        if attempt > 0 or not trial.resumes:
            predict(system, ratio if attempt == 0 else 0.0)
        if attempt == 1 and trial.mode == ARC:  # No unstable path goes on from here, so jump to a stable one.
            trial.mode = MOVEMENT
        if attempt == 2 and led != 0.0:
            led = 0.0
        elif attempt == 2 and trial.mode != LOAD:
            # The watched node cannot lead, as when a hinge forms elsewhere. Let the loads themselves move on.
            way = (progress.goal - progress.position) * dot(vectors.pattern, vectors.increment, free)
            led = math.copysign(1.0, way * dot(vectors.watch, vectors.increment, free))
        copy(vectors.constraint, 1.0, vectors.pattern if led else vectors.watch)
        trial.aim = position
        if trial.mode == LOAD:
            trial.factor = position
        elif led:
            travel = dot(vectors.pattern, vectors.committed, free)
            reach = max(abs(progress.position), 10.0 * progress.longest)
            trial.aim = travel + led * abs(travel * (position - progress.position)) / reach
        outcome = solve_without_leaping(system, patient)
        if outcome == CONVERGED or (outcome == RAN_AWAY and trial.mode == LOAD):
            progress.led = led
            progress.beyond_caution = progress.beyond_caution and attempt > 0
            break
        falls = falls or (outcome == RAN_AWAY and (led != 0.0 or progress.falls_freely))
    trial.outcome = RAN_AWAY if falls and outcome != CONVERGED else outcome
    return trial.outcome


@entry
def step_to_goal(system: System, history: History) -> int:
    """Step towards the leg's goal until it is reached, the structure or the solver fails, or it is time to pause."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    unknowns = vectors.u.size
    finest = progress.longest * (_FINEST_FOR_LOAD if progress.control == LOAD else FINEST)
    while progress.steps < progress.pause_at:
        if not progress.settling and abs(progress.goal - progress.position) <= 1e-9 * progress.longest:
            return ARRIVED
        position, lands = _landing(progress, progress.position if progress.settling else next_position(progress))
        size = abs(position - progress.position)
        trial.mode, last_resort = progress.control, size <= 1.001 * finest
        outcome = take_step(system, position, size / progress.last_size if progress.last_size else 0.0, last_resort)
        trial.resumes = False
        if outcome != CONVERGED:
            if last_resort:
                return COLLAPSED if outcome == RAN_AWAY else STALLED
            progress.next_size = max(size / 4.0, finest)
            continue

        response = dot(vectors.pattern, vectors.u, unknowns) if trial.mode == LOAD else trial.factor
        scale = max(progress.peak_response, abs(response - progress.start_response))
        error = abs(response - trial.guess) / (progress.accuracy * max(scale, progress.least_response))
        if error > 3.0 and not last_resort:
            progress.next_size = max(resized(size, error), finest)
            continue
        if size > _FINEST_AT_A_PEAK * progress.longest and progress.led == 0.0 and hides_a_peak(system):
            progress.next_size = size / 2.0
            continue
        if damage.overshoots(system.damage):
            if size > finest / 16.0 and not (error > 3.0 and trial.mode == LOAD):
                progress.to_limit = size * damage.share_to_limit(system.damage)
            else:  # It breaks in mid-jump, so this state is never reached.
                trial.resumes = trial.mode == LOAD
                damage.fail_in_jump(system.damage, progress.steps + 1, trial.resumes)
            continue

        jumped = progress.settling or error > 3.0
        if error > 3.0 and not progress.settling:
            trial.passage = JUMP
        progress.to_limit = max(size * damage.steps_to_limit(system.damage), finest / 16.0) if size else math.inf
        accept(system, history)
        reached = position if trial.mode == LOAD else dot(vectors.watch, vectors.u, unknowns)
        if progress.led:
            if furthest(vectors, unknowns, 0.0, False) > progress.headroom:
                return COLLAPSED
            if size > 0.0 and (reached - progress.position) / (position - progress.position) > 0.5:
                progress.led = 0.0
        progress.position = position if abs(reached - position) < 1e-6 * progress.longest else reached
        progress.peak_response, progress.last_size = scale, 0.0 if jumped or progress.settling else size
        if size == 0.0:
            progress.next_size = min(progress.next_size, _AFTER_A_BREAK * progress.longest)
        elif not lands or error > 1.0:
            tried = max(size, min(progress.next_size, 2.0 * size))
            progress.next_size = min(max(resized(tried, error), finest), progress.longest)
        if not progress.settling and has_fallen(system):
            return COLLAPSED
    return PAUSED
