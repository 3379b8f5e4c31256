"""Arc-length control, which follows the path through limit points and snap-back on the true tangent.

The arc is measured in the sections' strain energy, so it needs no scale between loads, movements and rotations, and it
keeps growing in a softening hinge while the rest of the structure springs back.
"""

from fiberbeam.compiling.compiled import Record, entry, inlined, kernel
from fiberbeam.compiling.linking import ask
from fiberbeam.sections.bank import COUPLING, EA, EI
from fiberbeam.solver import assembly, damage, jobs
from fiberbeam.solver.damage import FRACTURE_BAND
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.stepping import FINEST, HASTY, has_fallen, predict, resized, take_step, to_fracture
from fiberbeam.solver.system import (
    ARC,
    ARRIVED,
    COLLAPSED,
    CONVERGED,
    FORK,
    MOVEMENT,
    PAUSED,
    RAN_AWAY,
    STALLED,
    UNSTABLE,
    System,
)
from fiberbeam.solver.vector import copy, dot

_FINEST_ARC = 1 / 512
_OPENING_STEP = 1 / 8
_FORKED = 2  # One unstable step at the greatest load may have rounded a peak. After two, the path has forked.


@inlined
def _climbs_unstably(progress: Record) -> bool:
    return progress.passage == UNSTABLE and abs(progress.factor) > progress.peak_response


@kernel
def aim_along_the_last_step(system: System, ratio: float) -> None:
    """Predict, and constrain the correction to be normal to the last step's strains."""
    progress, vectors, bank, rigidity = system.progress[0], system.vectors, system.bank, system.rigidity
    work = system.damage.averaged  # Free until the step is solved.
    predict(vectors, progress, -1.0)
    jobs.run(system.shop, jobs.DEFORM)
    for part in range(2):
        copy(work[part], 1.0, bank.strain[part])
    predict(vectors, progress, 0.0)
    jobs.run(system.shop, jobs.DEFORM)
    for section in range(work.shape[1]):
        axial, curvature = bank.strain[0, section] - work[0, section], bank.strain[1, section] - work[1, section]
        ea, coupling, ei = bank.tangent[EA, section], bank.tangent[COUPLING, section], bank.tangent[EI, section]
        softens = (
            system.damage.softened[section] or (ea * axial + 2 * coupling * curvature) * axial < -ei * curvature**2
        )
        weight = 1e-6 if progress.focused and not softens else 1.0
        work[0, section], work[1, section] = bank.force[0, section], bank.force[1, section]
        bank.force[0, section] = weight * (rigidity[EA, section] * axial + rigidity[COUPLING, section] * curvature)
        bank.force[1, section] = weight * (rigidity[COUPLING, section] * axial + rigidity[EI, section] * curvature)
    # The gradient at the middle of the step, so that a rigid rotation adds nothing to it.
    predict(vectors, progress, ratio / 2.0)
    jobs.run(system.shop, jobs.DEFORM)
    assembly.gather(system)
    copy(vectors.constraint, 1.0, vectors.internal)
    for part in range(2):  # Friction starts from the real forces.
        copy(bank.force[part], 1.0, work[part])
    predict(vectors, progress, ratio)
    progress.aim = dot(vectors.constraint, vectors.u, vectors.u.size)


@entry
def follow(system: System, history: History) -> int:
    """Follow the path until the watched node reaches its goal, something fails, or it is time to pause."""
    progress, vectors = system.progress[0], system.vectors
    unknowns, way = vectors.u.size, 1.0 if progress.goal > progress.origin else -1.0
    while progress.steps < progress.pause_at:
        remaining = way * (progress.goal - progress.position)
        if not progress.settling and remaining <= 1e-9 * progress.longest:
            return ARRIVED
        if progress.last_size == 0.0:
            # With no path to extend (at the start, after a fracture, at a fork or a sharp corner), push the node.
            progress.mode = MOVEMENT
            push = 0.0 if progress.settling else min(progress.opening * progress.longest, remaining)
            outcome = take_step(system, progress.position + way * push, 0.0, True)
            if outcome != CONVERGED:
                return COLLAPSED if outcome == RAN_AWAY else STALLED
            progress.led = 0.0
            error = abs(progress.factor - progress.guess) / max(abs(progress.factor), progress.least_response)
            overshot = progress.usage > 1.0 + FRACTURE_BAND
            if (overshot or (error > 0.01 and progress.peak_response == 0.0)) and push > FINEST**2 * progress.longest:
                progress.opening /= 4.0
                continue
            if overshot:
                damage.break_critical_bar(system.damage, system.bank, progress)
                continue
            size = progress.size = progress.longest_arc = 0.0 if progress.settling else push
            progress.opening = _OPENING_STEP
            if progress.unstable_steps == _FORKED and progress.passage != UNSTABLE:
                progress.passage = FORK
        else:
            size, error = _arc_step(system, way, remaining)
            if size == 0.0:
                continue
            progress.size, progress.longest_arc = resized(size, error), max(progress.longest_arc, size)

        progress.unstable_steps = progress.unstable_steps + 1 if _climbs_unstably(progress) else 0
        accept(system, history)
        progress.position = dot(vectors.watch, vectors.u, unknowns)
        progress.peak_response = max(progress.peak_response, abs(progress.factor))
        progress.last_size = 0.0 if progress.settling or progress.unstable_steps == _FORKED else size
        if not progress.settling and has_fallen(progress):
            return COLLAPSED
    return PAUSED


@kernel
def _arc_step(system: System, way: float, remaining: float) -> tuple[float, float]:
    """Try one step. Return its size and error, or a size of zero after preparing another try."""
    progress, vectors = system.progress[0], system.vectors
    unknowns, finest = vectors.u.size, _FINEST_ARC * progress.longest_arc
    pace = way * dot(vectors.watch, vectors.increment, unknowns)
    ratio = min(max(progress.size, finest) / progress.last_size, progress.longest / abs(pace))
    progress.mode = ARC
    if ratio * pace >= remaining:
        ratio = remaining / pace
        outcome = take_step(system, progress.goal, ratio, False)
    else:
        aim_along_the_last_step(system, ratio)
        outcome = progress.failure = ask(progress.solve_step, (system, HASTY))
    size, moved = ratio * progress.last_size, way * (dot(vectors.watch, vectors.u, unknowns) - progress.position)
    scale = max(progress.peak_response, abs(progress.factor), progress.least_response)
    error = max(
        abs(progress.factor - progress.guess) / (progress.accuracy * scale),
        abs(moved - ratio * pace) / (0.1 * progress.longest),
    )
    # A stable structure that sheds load without damage is only retracing an elastic line.
    unloads = abs(progress.factor) < abs(progress.committed_factor) and moved < 0.0
    retraces = unloads and progress.negative_pivots == 0 and progress.crushing == 0.0
    overshot = progress.usage > 1.0 + FRACTURE_BAND
    if (
        outcome != CONVERGED
        or retraces
        or moved > remaining + 1e-6 * progress.longest
        or (error > 3.0 and size > finest)
        or (_climbs_unstably(progress) and progress.unstable_steps < _FORKED and size > 8.0 * finest)
    ):
        if outcome != CONVERGED or retraces:
            progress.focused = not progress.focused
        progress.size = size / 2.0
    elif overshot:
        progress.size = size * to_fracture(progress)
    else:
        progress.tries = 0
        return size, error
    if size <= 1.001 * finest:
        progress.tries += 1
        if progress.tries > 2:
            progress.last_size, progress.tries = 0.0, 0
    return 0.0, 0.0
