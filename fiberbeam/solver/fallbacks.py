"""Solving one static step. One that fails is cut by its caller; one that cannot be cut tries `FALLBACKS` in turn."""

import math
from enum import IntEnum, auto

from fiberbeam.compiling.compiled import inlined, kernel
from fiberbeam.compiling.linking import ask
from fiberbeam.compiling.vector import add, copy, dot
from fiberbeam.solver.convergence import LEAP, step_rotation
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.system import ARC, CONVERGED, DISPLACEMENT, DIVERGED, LOAD, RAN_AWAY, System

_ITERATIONS, _LAST_RESORT_ITERATIONS = 40, 3000
_SHORT, _SHORTEST = 200.0, 5000.0  # These divide the limit on an iteration's correction.


class Try(IntEnum):
    AS_PREDICTED = auto()
    NO_PREDICTOR = auto()
    """Start from the last state. An arc gives up its unstable path, and jumps to a stable one."""
    OTHER_CONTROL = auto()
    """Swap displacement control and work control. A hinge may form that does not move the watched node."""
    SHORT_CORRECTIONS = auto()
    """From the same start. A line search on slopes alone can leap over a ridge, to where all is cracked or crushed."""
    SHORTEST_CORRECTIONS = auto()
    THE_LEAP = auto()
    """Nothing nearer was found, so find the far state again, and accept it."""
    PERSIST = auto()
    """Go through them all again, without giving up a descent that seems to go in circles. A few of those do end."""


_FROM_THE_SAME_START = (Try.SHORT_CORRECTIONS, Try.SHORTEST_CORRECTIONS, Try.THE_LEAP)
_IN_TURN = (
    Try.AS_PREDICTED,
    *_FROM_THE_SAME_START,
    Try.NO_PREDICTOR,
    *_FROM_THE_SAME_START,
    Try.OTHER_CONTROL,
    *_FROM_THE_SAME_START,
)
FALLBACKS = (*_IN_TURN, Try.PERSIST, *_IN_TURN)


@inlined
def attempt_step(system: System, last_resort: bool) -> int:
    """Call `newton.solve_step`."""
    return ask(system.solve_step[0], (system, _LAST_RESORT_ITERATIONS if last_resort else _ITERATIONS))


@kernel
def predict(system: System, ratio: float) -> None:
    """Extend the last step by `ratio` times itself."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    copy(vectors.u, 1.0, vectors.committed)
    add(vectors.u, ratio, vectors.increment, vectors.u.size)
    trial.factor = progress.factor + ratio * progress.factor_change
    trial.guess = dot(vectors.pattern, vectors.u, vectors.u.size) if trial.mode == LOAD else trial.factor


@kernel
def take_step(system: System, position: float, ratio: float, last_resort: bool) -> int:
    """Solve for the state in which the controlled quantity is at `position`."""
    trial, progress, vectors, free = system.trial, system.progress, system.vectors, system.equations.pivots.size
    start, first, factor, is_real, falls, persists = FALLBACKS[0], DIVERGED, 0.0, False, False, False
    for fallback in FALLBACKS:
        if fallback == Try.PERSIST:
            if falls or first == RAN_AWAY:
                break
            persists = True
            continue
        is_fresh = fallback not in _FROM_THE_SAME_START
        if is_fresh:
            _start(system, fallback, position, ratio)
            copy(vectors.predicted, 1.0, vectors.u[: free if last_resort else 0])
            start, factor, is_real = fallback, trial.factor, False
        elif _can_help(fallback, first, is_real, progress.is_troubled or start != Try.AS_PREDICTED):
            copy(vectors.u, 1.0, vectors.predicted[:free])
        else:
            continue
        trial.factor, trial.shortening, trial.gives_up = factor, _shortening(fallback), not persists
        outcome = attempt_step(system, last_resort)
        if is_fresh:
            first = outcome
        elif (trial.shortening == 1.0 and fallback != Try.THE_LEAP) or outcome == RAN_AWAY:
            is_real = progress.leaps = True
        trial.shortening, trial.gives_up = 1.0, False

        is_solved = outcome == CONVERGED and not (is_fresh and _may_have_leapt(system))
        if is_solved or (first == RAN_AWAY and trial.mode == LOAD):  # Under a given load, that is how it falls.
            progress.work_control, progress.is_troubled = trial.work_control, start != Try.AS_PREDICTED
            return CONVERGED if is_solved else RAN_AWAY
        if not last_resort:
            break
        # Otherwise a jack holds only the watched node, and another control may yet follow the rest.
        falls |= first == RAN_AWAY and (trial.work_control != 0.0 or system.criteria.least_share > 0.0)
    if falls:
        return RAN_AWAY
    return DIVERGED if first == CONVERGED else first


@inlined
def _start(system: System, fallback: Try, position: float, ratio: float) -> None:
    """Set the predictor and the constraint."""
    trial, progress, vectors, free = system.trial, system.progress, system.vectors, system.equations.pivots.size
    if fallback == Try.AS_PREDICTED:
        trial.work_control = progress.work_control
    if fallback != Try.AS_PREDICTED or not trial.resumes:
        predict(system, ratio if fallback == Try.AS_PREDICTED else 0.0)
    if fallback == Try.NO_PREDICTOR and trial.mode == ARC:
        trial.mode = DISPLACEMENT
    if fallback == Try.OTHER_CONTROL and trial.work_control:
        trial.work_control = 0.0
    elif fallback == Try.OTHER_CONTROL and trial.mode != LOAD:
        way = (progress.goal - progress.position) * dot(vectors.pattern, vectors.increment, free)
        trial.work_control = math.copysign(1.0, way * dot(vectors.watch, vectors.increment, free))
    copy(vectors.constraint, 1.0, vectors.pattern if trial.work_control else vectors.watch)
    trial.aim = position
    if trial.mode == LOAD:
        trial.factor = position
    elif trial.work_control:
        work = dot(vectors.pattern, vectors.committed, free)
        reach = max(abs(progress.position), 10.0 * progress.longest)
        trial.aim = work + trial.work_control * abs(work * (position - progress.position)) / reach


@inlined
def _can_help(fallback: Try, first: int, leap_is_real: bool, is_troubled: bool) -> bool:
    """`first` is the outcome of the first try from this start. If that converged, it was by a leap."""
    if fallback == Try.THE_LEAP:
        return first == CONVERGED
    return not leap_is_real and (first == CONVERGED or not is_troubled)


@inlined
def _shortening(fallback: Try) -> float:
    if fallback == Try.SHORT_CORRECTIONS:
        return _SHORT
    return _SHORTEST if fallback == Try.SHORTEST_CORRECTIONS else 1.0


@inlined
def _may_have_leapt(system: System) -> bool:
    """It does not matter if more is about to break in mid-fall, since the step will not end here."""
    passing = system.trial.mode == LOAD and system.trial.resumes and damage.overshoots(system.damage)
    return step_rotation(system) >= LEAP and not (passing or system.progress.leaps)
