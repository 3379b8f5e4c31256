"""Arc-length control, which follows the path through limit points and snap-back on the true tangent.

The arc is measured in the sections' strain energy, so it needs no scale between loads, displacements and rotations,
and it keeps growing in a softening hinge while the rest of the structure springs back.
"""

from fiberbeam.compiling.compiled import Floats, entry, inlined, kernel
from fiberbeam.compiling.vector import copy, dot
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.equations.assembly import assemble_forces, find_strains
from fiberbeam.solver.fallbacks import attempt_step, predict, take_step
from fiberbeam.solver.forces import add_product
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.stepping import FINEST, resized
from fiberbeam.solver.stopping import Stop, has_lost_its_load, stop_for
from fiberbeam.solver.system import ARC, CONVERGED, DISPLACEMENT, FORK, UNSTABLE, System

_FINEST_ARC = 1 / 512
_OPENING_STEP = 1 / 8
_FORKED = 2  # One unstable step at the greatest load may have rounded a peak. After two, the path has forked.


@inlined
def _climbs_unstably(system: System) -> bool:
    return system.trial.passage == UNSTABLE and abs(system.trial.factor) > system.progress.peak_response


@inlined
def _softens(system: System, before: Floats, section: int) -> bool:
    """Whether a section is crushing, or its tangent does negative work on its strain since `before`."""
    sections, work = system.equations.sections, 0.0
    for row in range(sections.pairs.shape[0]):
        a, b = sections.pairs[row, 0], sections.pairs[row, 1]
        product = (sections.strain[a, section] - before[a, section]) * (
            sections.strain[b, section] - before[b, section]
        )
        work += (1.0 if a == b else 2.0) * sections.tangent[row, section] * product
    return system.damage.crushing.softened[section] or work < 0.0


@kernel
def _strains_at(system: System, ratio: float) -> None:
    predict(system, ratio)
    find_strains(system.equations)


@inlined
def aim_along_the_last_step(system: System, ratio: float) -> None:
    """Predict, and constrain the correction to be normal to the last step's strains."""
    vectors, sections, (before, real) = system.vectors, system.equations.sections, (system.spare[0], system.spare[1])
    _strains_at(system, -1.0)
    for row in range(before.shape[0]):
        copy(before[row], 1.0, sections.strain[row])
        copy(real[row], 1.0, sections.force[row])
        copy(sections.force[row], 0.0, before[row])
    _strains_at(system, 0.0)
    add_product(sections.pairs, system.rigidity, 1.0, sections.strain, before, sections.force)
    for section in range(before.shape[1] if system.progress.focused else 0):
        for row in range(0 if _softens(system, before, section) else before.shape[0]):
            sections.force[row, section] *= 1e-6
    _strains_at(system, ratio / 2.0)  # The gradient at the middle of the step, so that a rigid rotation adds nothing.
    assemble_forces(system.equations)
    copy(vectors.constraint, 1.0, vectors.internal)
    for row in range(before.shape[0]):  # Friction starts from the real forces.
        copy(sections.force[row], 1.0, real[row])
    predict(system, ratio)
    system.trial.aim = dot(vectors.constraint, vectors.u, vectors.u.size)


@entry
def step_along_arc(system: System, history: History) -> Stop:
    """Follow the path until the watched node reaches its goal, something fails, or it is time to pause."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    dof_count, way = vectors.u.size, 1.0 if progress.goal > progress.origin else -1.0
    while progress.steps < progress.pause_at:
        remaining = way * (progress.goal - progress.position)
        if not progress.settling and remaining <= 1e-9 * progress.longest:
            return Stop.ARRIVED
        if progress.last_size == 0.0:
            # With no path to extend (at the start, after a fracture, at a fork or a sharp corner), push the node.
            trial.mode = DISPLACEMENT
            push = 0.0 if progress.settling else min(progress.opening * progress.longest, remaining)
            outcome = take_step(system, progress.position + way * push, 0.0, True)
            if outcome != CONVERGED:
                return stop_for(outcome)
            progress.work_control = 0.0
            error = abs(trial.factor - trial.guess) / max(abs(trial.factor), progress.least_response)
            overshot = damage.overshoots(system.damage)
            if (overshot or (error > 0.01 and progress.peak_response == 0.0)) and push > FINEST**2 * progress.longest:
                progress.opening /= 4.0
                continue
            if overshot:
                damage.fail(system.damage, progress.steps + 1)
                continue
            size = progress.next_size = progress.longest_arc = 0.0 if progress.settling else push
            progress.opening = _OPENING_STEP
            if progress.unstable_steps == _FORKED and trial.passage != UNSTABLE:
                trial.passage = FORK
        else:
            size, error = _arc_step(system, way, remaining)
            if size == 0.0:
                continue
            progress.next_size, progress.longest_arc = resized(size, error), max(progress.longest_arc, size)

        progress.unstable_steps = progress.unstable_steps + 1 if _climbs_unstably(system) else 0
        accept(system, history)
        progress.position = dot(vectors.watch, vectors.u, dof_count)
        progress.peak_response = max(progress.peak_response, abs(trial.factor))
        progress.last_size = 0.0 if progress.settling or progress.unstable_steps == _FORKED else size
        if not progress.settling and has_lost_its_load(system):
            return Stop.LOST_LOAD
    return Stop.PAUSED


@kernel
def _arc_step(system: System, way: float, remaining: float) -> tuple[float, float]:
    """Try one step. Return its size and error, or a size of zero after preparing another try."""
    trial, progress, vectors = system.trial, system.progress, system.vectors
    dof_count, finest = vectors.u.size, _FINEST_ARC * progress.longest_arc
    pace = way * dot(vectors.watch, vectors.increment, dof_count)
    ratio = min(max(progress.next_size, finest) / progress.last_size, progress.longest / abs(pace))
    trial.mode = ARC
    if ratio * pace >= remaining:
        ratio = remaining / pace
        outcome = take_step(system, progress.goal, ratio, False)
    else:
        aim_along_the_last_step(system, ratio)
        outcome = attempt_step(system, False)
    size, moved = ratio * progress.last_size, way * (dot(vectors.watch, vectors.u, dof_count) - progress.position)
    scale = max(progress.peak_response, abs(trial.factor), progress.least_response)
    error = max(
        abs(trial.factor - trial.guess) / (progress.accuracy * scale),
        abs(moved - ratio * pace) / (0.1 * progress.longest),
    )
    # A stable structure that sheds load without damage is only retracing an elastic line.
    unloads = abs(trial.factor) < abs(progress.factor) and moved < 0.0
    retraces = unloads and system.equations.solving.negative_pivots == 0 and system.damage.critical.crushing == 0.0
    overshot = damage.overshoots(system.damage)
    if (
        outcome != CONVERGED
        or retraces
        or moved > remaining + 1e-6 * progress.longest
        or (error > 3.0 and size > finest)
        or (_climbs_unstably(system) and progress.unstable_steps < _FORKED and size > 8.0 * finest)
    ):
        if outcome != CONVERGED or retraces:
            progress.focused = not progress.focused
        progress.next_size = size / 2.0
    elif overshot:
        progress.next_size = size * damage.share_to_limit(system.damage)
    else:
        progress.tries = 0
        return size, error
    if size <= 1.001 * finest:
        progress.tries += 1
        if progress.tries > 2:
            progress.last_size, progress.tries = 0.0, 0
    return 0.0, 0.0
