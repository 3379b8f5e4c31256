"""A stage under load, displacement or arc-length control."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.stages import Stage
from fiberbeam.solver.arc_length import step_along_arc
from fiberbeam.solver.dynamics import at_rest
from fiberbeam.solver.plan import Applied, check_steps
from fiberbeam.solver.stepper import USUAL_STEPS, Stepper
from fiberbeam.solver.stepping import step_to_goal
from fiberbeam.solver.stopping import Stop
from fiberbeam.solver.system import LOAD

PRELOAD_STEPS, _LOAD_STEPS = 2, 50
# The share of the greatest response by which a step may miss its straight prediction.
_ACCURACY, ACCURACY_WITH_STEPS = 0.002, 0.02


def _usual_steps(stage: Stage) -> int:
    if stage.imposes:  # No load measures their error, so the steps are short from the start.
        return _LOAD_STEPS
    return PRELOAD_STEPS if stage.node is None else USUAL_STEPS if stage.moves_a_node else _LOAD_STEPS


def planned_steps(stage: Stage) -> float:
    """Of a static stage that starts from zero."""
    path = (0.0, *stage.target) if isinstance(stage.target, tuple) else (0.0, 1.0)
    reaches = sum(abs(b - a) for a, b in pairwise(path)) / (max(map(abs, path)) or 1.0)
    return stage.steps or _usual_steps(stage) * reaches


def check_planned_steps(mesh: Mesh, stages: Sequence[Applied]) -> None:
    """Before anything is solved, so each stage is taken to start from zero."""
    earlier = 0.0
    for applied in stages:
        steps = planned_steps(applied.stage)
        check_steps(mesh, applied.index, steps, earlier, "give fewer steps or a shorter list of targets")
        earlier += steps


def run_static(stepper: Stepper, applied: Applied) -> Stop:
    stage, vectors, progress = applied.stage, stepper.system.vectors, stepper.progress
    by_load, stepper.system.trial.viscosity = progress.control == LOAD, 0.0
    stepper.motion = at_rest(stepper.system)
    targets = np.atleast_1d(1.0 if stage.target is None else stage.target)
    if by_load:
        path = [0.0, *(targets if stage.target is None else targets / applied.resultant)]
    else:
        path = [float(vectors.watch @ vectors.committed), *targets]
    travel, size = float(np.abs(np.diff(path)).sum()), np.linalg.norm(vectors.pattern * vectors.scaling)
    accuracy = _ACCURACY if stage.steps is None and stage.node is not None else ACCURACY_WITH_STEPS
    stepper.set(position=path[0], kinetic=0.0, accuracy=accuracy * stepper.step_scale**2)
    if by_load:
        stepper.set(start_response=vectors.pattern @ vectors.committed, least_response=1e-300)
    else:
        stepper.set(start_response=0.0, least_response=1e3 * progress.least_load / size)
    reach = float(np.abs(np.subtract(path, path[0])).max())
    longest = travel / stage.steps if stage.steps else reach / _usual_steps(stage)
    loop, done = step_along_arc if stage.control == "arc_length" else step_to_goal, 0.0
    if stepper.is_pushing:
        stepper.system.criteria.reach = stepper.criteria.reach_in_a_push
        if len(stepper.criteria.pushed) > 1:
            return _push_several(stepper, applied, path[-1], longest, travel)
    for origin, goal in pairwise(path):
        if abs(goal - origin) > 1e-12 * travel:
            progress.last_size = 0.0
            if (stop := stepper.leg(loop, goal, longest, done, travel)) != Stop.ARRIVED:
                return stop
        done += abs(goal - origin)
    return Stop.ARRIVED


def _push_several(stepper: Stepper, applied: Applied, target: float, longest: float, travel: float) -> Stop:
    """Push the `pushed` nodes down until one of them reaches the target, and then watch the one that fell furthest.

    Any one of them may stand still or rise while another gives way, so their mean displacement controls the steps.
    """
    vectors, progress, pushed = stepper.system.vectors, stepper.progress, stepper.criteria.pushed
    count = len(pushed)
    dofs = [stepper.mesh.nodes[node][1] for node in pushed]

    def control(weights: Floats) -> None:
        vectors.watch[dofs] = -weights
        position = vectors.watch @ vectors.committed
        stepper.set(position=position, carried_until=progress.carried_until + position - progress.position)

    def leader() -> int:
        fall = -vectors.committed[dofs]
        return int((fall >= fall.max() - 1e-3 * abs(fall.max())).argmax())

    control(np.full(count, 1 / count))
    stop, progress.last_size = Stop.ARRIVED, 0.0
    while stop == Stop.ARRIVED and (left := target + vectors.committed[dofs[leader()]]) > 1e-6 * longest:
        # Even if one node makes all of it, so much of the mean leaves that node short of the target.
        if steps := left // (count * longest):
            stop = stepper.leg(step_to_goal, progress.position + steps * longest, longest, travel - left, travel)
        else:
            control(np.eye(count)[leader()])
            stop = stepper.leg(step_to_goal, target, longest, travel - left, travel)
    control(np.eye(count)[leader()])
    applied.stage = applied.stage.model_copy(update={"node": pushed[leader()]})
    return stop
