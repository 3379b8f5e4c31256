"""Load and displacement control: sizing steps, and landing on peaks and failures."""

import math

from fiberbeam.compiling.compiled import Record, entry, inlined
from fiberbeam.compiling.vector import dot
from fiberbeam.solver.convergence import total_translation
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.fallbacks import take_step
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.stopping import Stop, has_lost_its_load, stop_for
from fiberbeam.solver.system import CONVERGED, JUMP, LOAD, System

FINEST = 1 / 64
"""Steps are cut to this share of the longest for accuracy. What still changes abruptly then is a jump."""
_FINEST_FOR_LOAD = 1 / 1024  # The last converged load is the capacity that users read.
_FINEST_AT_A_PEAK, _PEAK_ACCURACY = 1e-7, 0.002  # So is a peak, however many steps were asked for.
_AFTER_A_BREAK = 1 / 4  # Of the longest step. What is left reloads steeply at first.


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


@entry
def step_to_goal(system: System, history: History) -> Stop:
    """Step towards the leg's goal until it is reached, the structure or the solver fails, or it is time to pause."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    dof_count = vectors.u.size
    finest = progress.longest * (_FINEST_FOR_LOAD if progress.control == LOAD else FINEST)
    while progress.steps < progress.pause_at:
        if not progress.settling and abs(progress.goal - progress.position) <= 1e-9 * progress.longest:
            return Stop.ARRIVED
        position, lands = _landing(progress, progress.position if progress.settling else next_position(progress))
        size = abs(position - progress.position)
        trial.mode, last_resort = progress.control, size <= 1.001 * finest
        outcome = take_step(system, position, size / progress.last_size if progress.last_size else 0.0, last_resort)
        trial.resumes = False
        if outcome != CONVERGED:
            if last_resort:
                return stop_for(outcome)
            progress.next_size = max(size / 4.0, finest)
            continue

        response = dot(vectors.pattern, vectors.u, dof_count) if trial.mode == LOAD else trial.factor
        scale = max(progress.peak_response, abs(response - progress.start_response))
        error = abs(response - trial.guess) / (progress.accuracy * max(scale, progress.least_response))
        if error > 3.0 and not last_resort:
            progress.next_size = max(resized(size, error), finest)
            continue
        if size > _FINEST_AT_A_PEAK * progress.longest and progress.work_control == 0.0 and hides_a_peak(system):
            progress.next_size = size / 2.0
            continue
        if damage.overshoots(system.damage):
            if size > finest / 16.0 and not (error > 3.0 and trial.mode == LOAD):
                progress.to_limit = size * damage.share_to_limit(system.damage)
            else:  # It breaks in mid-jump, so this state is never reached.
                trial.resumes = True
                damage.fail_in_jump(system.damage, progress.steps + 1, trial.mode == LOAD)
            continue

        jumped = progress.settling or error > 3.0
        if error > 3.0 and not progress.settling:
            trial.passage = JUMP
        progress.to_limit = max(size * damage.steps_to_limit(system.damage), finest / 16.0) if size else math.inf
        accept(system, history)
        reached = position if trial.mode == LOAD else dot(vectors.watch, vectors.u, dof_count)
        if progress.work_control:
            if total_translation(system) > system.criteria.headroom:
                return Stop.FELL
            if size > 0.0 and (reached - progress.position) / (position - progress.position) > 0.5:
                progress.work_control = 0.0
        progress.position = position if abs(reached - position) < 1e-6 * progress.longest else reached
        progress.peak_response, progress.last_size = scale, 0.0 if jumped or progress.settling else size
        if size == 0.0:
            progress.next_size = min(progress.next_size, _AFTER_A_BREAK * progress.longest)
        elif not lands or error > 1.0:
            tried = max(size, min(progress.next_size, 2.0 * size))
            progress.next_size = min(max(resized(tried, error), finest), progress.longest)
        if not progress.settling and has_lost_its_load(system):
            return Stop.LOST_LOAD
    return Stop.PAUSED
