"""A run in progress: the compiled stepping loops, called a few steps at a time."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.linking import address
from fiberbeam.compiling.threads import available_threads
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import ALL, LESSER
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.punching import released_energy
from fiberbeam.solver.dynamics import Motion, at_rest
from fiberbeam.solver.history import FACTOR, empty_history, longer
from fiberbeam.solver.newton import solve_step
from fiberbeam.solver.plan import Applied, most_steps
from fiberbeam.solver.setup import build_system
from fiberbeam.solver.stopping import Criteria, Stop
from fiberbeam.solver.system import CRITERIA
from fiberbeam.solver.waiting import wait_for

Report = Callable[[float], None]

USUAL_STEPS = 200
_FIBERS_A_THREAD = 20_000  # With fewer, passing data between cores costs what a second one gains.
_FIBERS_IN_CACHE = 50_000  # With more, writing their histories in every iteration costs more than one further pass.
_FIBER_STEPS_A_CALL = 4_000_000
_FIBERS_IN_A_QUICK_STEP = 50_000  # Below this a call soon returns, and a thread to wait on would only slow it.
_MOST_STEPS_OVER_PLAN, _MOST_WANDERING = 100, 10  # Times the planned steps: in all, and without coming nearer.
_FIRST_NUMBERS_KEPT = 20_000_000


class Options(NamedTuple):
    strut_angle: float | None = None
    report: Report | None = None
    """It is called now and then with the share done."""
    step_scale: float = 1.0
    """It multiplies the size of every step."""


class Stepper:
    """The solver's state while it works through the stages."""

    def __init__(self, mesh: Mesh, stages: list[Applied], criteria: Criteria, options: Options) -> None:
        self.mesh, self.applied, self.criteria = mesh, stages, criteria
        self.report, self.step_scale = options.report, options.step_scale
        self.most_steps = most_steps(mesh)
        fibers = sum(placed.points.size for placed in mesh.placed)
        threads = max(min(available_threads(), fibers // _FIBERS_A_THREAD), 1)
        self.system = build_system(mesh, mesh.corotational, threads, options.strut_angle)
        for key in CRITERIA.names or ():
            self.system.criteria[key] = getattr(criteria, key)
        self.system.equations.sections.keeping[0] = LESSER if fibers > _FIBERS_IN_CACHE else ALL
        self.system.solve_step[0] = address(solve_step, self.system, 0)
        self.progress, self.motion = self.system.progress, at_rest(self.system)
        self.history = empty_history(self.system, int(np.clip(_FIRST_NUMBERS_KEPT // mesh.dof_count, 8, 1024)))
        self.first_rows: list[int] = []
        """Of each stage that has begun."""
        self._steps_a_call = int(np.clip(_FIBER_STEPS_A_CALL // fibers, 4, 400))
        self._has_slow_steps = fibers > _FIBERS_IN_A_QUICK_STEP

    @property
    def stage_number(self) -> int:
        return len(self.first_rows) - 1

    @property
    def is_pushing(self) -> bool:
        """Whether this is the stage that pushes `Criteria.pushed`."""
        stage = self.applied[self.stage_number].stage
        return bool(self.criteria.pushed) and self.stage_number == len(self.applied) - 1 and stage.moves_a_node

    def set(self, **values: object) -> None:
        for name, value in values.items():
            self.progress[name] = value

    def leg(
        self, loop: Callable[..., Stop], goal: float, longest: float, done: float, whole: float, *more: Motion
    ) -> Stop:
        """Go from the present position to `goal`. `done` out of `whole` is how far the stage has got."""
        progress, origin = self.progress, float(self.progress.position)
        steps = max(math.ceil(abs(goal - origin) / (longest * self.step_scale) - 1e-6), 1)
        step = abs(goal - origin) / steps
        self.set(origin=origin, goal=goal, longest=step, next_size=step, to_limit=math.inf, opening=1 / 8)
        limit = min(progress.steps + _MOST_STEPS_OVER_PLAN * max(steps, USUAL_STEPS), self.most_steps)
        nearest, since, wandering = math.inf, 0, _MOST_WANDERING * max(steps, USUAL_STEPS)
        if self._has_slow_steps:  # It is compiled on this thread, where Ctrl-C can stop it.
            address(loop, self.system, self.history, *more)

        # Whether the push has shown enough is asked after every step, so that the mesh's size does not set its end.
        steps_a_call = 1 if self.criteria.enough and self.is_pushing else self._steps_a_call

        def report() -> None:
            if self.report:
                share = (done + abs(progress.position - origin)) / whole
                self.report((self.stage_number + min(share, 1.0)) / len(self.applied))

        while progress.steps < limit:
            if (left := abs(goal - progress.position)) < nearest - 1e-6 * step:
                nearest, since = left, int(progress.steps)
            elif progress.steps - since > wandering:
                break
            if progress.steps + 1 == len(self.history.u):
                self.history = longer(self.history, min(4 * len(self.history.u), self.most_steps + 1))
            progress.pause_at = min(progress.steps + steps_a_call, len(self.history.u) - 1, self.most_steps)
            work = partial(loop, self.system, self.history, *more)
            stop = wait_for(work, progress, report) if self._has_slow_steps else work()
            if stop == Stop.PAUSED and self._has_shown_enough():
                return Stop.ENOUGH
            report()
            if stop != Stop.PAUSED:
                return stop
        return Stop.HISTORY_FULL if progress.steps >= self.most_steps else Stop.WANDERS

    def _has_shown_enough(self) -> bool:
        enough, damage = self.criteria.enough, self.system.damage
        lost_at = damage.fracture.bars["lost_at"], damage.punching.connections["punched_at"]
        if not (enough and self.is_pushing and any((steps != NEVER).any() for steps in lost_at)):
            return False
        rows, pattern = slice(self.first_rows[-1] - 1, self.progress.steps + 1), self.system.vectors.pattern
        loaded, factor = np.flatnonzero(pattern), np.append(0.0, self.history.scalars[rows, FACTOR][1:])
        # Not a matrix product, whose own threads would then compete with the solver's.
        work = (self.history.u[rows, loaded] * pattern[loaded]).sum(axis=1)
        strain, force = self.history.strain[: rows.stop], self.history.force[: rows.stop]
        return enough(factor, work - work[0], released_energy(self.mesh, lost_at[1], strain, force)[rows])
