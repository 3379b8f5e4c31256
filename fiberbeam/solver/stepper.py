"""A run in progress: the compiled stepping loops, called a few steps at a time."""

import math
from collections.abc import Callable

import numpy as np

from fiberbeam.compiling.linking import address
from fiberbeam.compiling.threads import available_threads
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import ALL, LESSER
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.solver.dynamics import Motion, at_rest
from fiberbeam.solver.history import FACTOR, empty_history, longer
from fiberbeam.solver.newton import solve_step
from fiberbeam.solver.plan import Applied, most_steps
from fiberbeam.solver.setup import build_system
from fiberbeam.solver.system import ARRIVED, MOVEMENT, PAUSED
from fiberbeam.solver.waiting import wait_for

Report = Callable[[float], None]

USUAL_STEPS = 200
_FIBERS_A_THREAD = 20_000  # With fewer, passing data between cores costs what a second one gains.
_FIBERS_IN_CACHE = 50_000  # With more, writing their histories in every iteration costs more than one further pass.
_FIBER_STEPS_A_CALL = 4_000_000
_MOST_STEPS_OVER_PLAN, _MOST_WANDERING = 100, 10  # Times the planned steps: in all, and without coming nearer.
_PAST_THE_CAPACITY = 0.85
_FIRST_NUMBERS_KEPT = 20_000_000


class Stepper:
    """The solver's state while it works through the stages. `step_scale` multiplies the size of every step."""

    def __init__(
        self, model: Model, mesh: Mesh, stages: list[Applied], report: Report | None, step_scale: float
    ) -> None:
        self.mesh, self.report, self.applied, self.step_scale = mesh, report, stages, step_scale
        self.most_steps = most_steps(mesh)
        fibers = sum(placed.points.size for placed in mesh.placed)
        threads = max(min(available_threads(), fibers // _FIBERS_A_THREAD), 1)
        self.system = build_system(mesh, mesh.corotational, threads, model.analysis.strut_angle)
        self.system.equations.sections.keeping[0] = LESSER if fibers > _FIBERS_IN_CACHE else ALL
        self.system.solve_step[0] = address(solve_step, self.system, 0)
        self.progress, self.motion = self.system.progress, at_rest(self.system)
        self.history = empty_history(self.system, int(np.clip(_FIRST_NUMBERS_KEPT // mesh.unknowns, 8, 1024)))
        self.first_rows: list[int] = []
        """Of each stage that has begun."""
        self._steps_a_call = int(np.clip(_FIBER_STEPS_A_CALL // fibers, 4, 400))

    @property
    def stage_number(self) -> int:
        return len(self.first_rows) - 1

    def set(self, **values: object) -> None:
        for name, value in values.items():
            self.progress[name] = value

    def leg(
        self, loop: Callable[..., int], goal: float, longest: float, done: float, whole: float, *more: Motion
    ) -> int:
        """Go from the present position to `goal`. `done` out of `whole` is how far the stage has got."""
        progress, origin = self.progress, float(self.progress.position)
        steps = max(math.ceil(abs(goal - origin) / (longest * self.step_scale) - 1e-6), 1)
        step = abs(goal - origin) / steps
        self.set(origin=origin, goal=goal, longest=step, next_size=step, to_limit=math.inf, opening=1 / 8)
        limit, outcome = progress.steps + _MOST_STEPS_OVER_PLAN * max(steps, USUAL_STEPS), PAUSED
        limit = min(limit, self.most_steps)
        nearest, since, wandering = math.inf, 0, _MOST_WANDERING * max(steps, USUAL_STEPS)
        address(loop, self.system, self.history, *more)  # Compiled on this thread, where Ctrl-C can stop it.

        def report() -> None:
            if self.report:
                share = (done + abs(progress.position - origin)) / whole
                self.report((self.stage_number + min(share, 1.0)) / len(self.applied))

        while outcome == PAUSED and progress.steps < limit:
            if (left := abs(goal - progress.position)) < nearest - 1e-6 * step:
                nearest, since = left, int(progress.steps)
            elif progress.steps - since > wandering:
                break
            if progress.steps + 1 == len(self.history.u):
                self.history = longer(self.history, min(4 * len(self.history.u), self.most_steps + 1))
            progress.pause_at = min(progress.steps + self._steps_a_call, len(self.history.u) - 1, self.most_steps)
            outcome = wait_for(lambda: loop(self.system, self.history, *more), progress, report)
            if outcome == PAUSED and self._has_shown_enough():
                return ARRIVED
            report()
        return outcome

    def _has_shown_enough(self) -> bool:
        """The capacity for sudden loss is the greatest mean load. Past it, slabs break slowly, bar by bar."""
        loss = self.mesh.structure.loss
        if not (loss and loss.ends_early and self.progress.control == MOVEMENT):
            return False
        if (self.system.damage.fracture.bars["lost_at"] == NEVER).all():
            return False
        rows, pattern = slice(self.first_rows[-1] - 1, self.progress.steps + 1), self.system.vectors.pattern
        loaded, factor = np.flatnonzero(pattern), self.history.scalars[rows, FACTOR].copy()
        # Not a matrix product, whose own threads would then compete with the solver's.
        travel = (self.history.u[rows, loaded] * pattern[loaded]).sum(axis=1)
        factor[0] = 0.0
        mean = np.cumsum((factor[1:] + factor[:-1]) / 2 * np.diff(travel)) / np.maximum(travel[1:] - travel[0], 1e-300)
        return bool(mean.max() > 1.02 and factor[-1] < _PAST_THE_CAPACITY * mean.max())
