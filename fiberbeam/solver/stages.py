"""Running a model's stages in turn, and keeping every converged step whatever happens."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import NEVER
from fiberbeam.errors import ModelError
from fiberbeam.mesh import loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.model.stages import Stage
from fiberbeam.rounding import beside
from fiberbeam.solver.arc_length import follow
from fiberbeam.solver.assembly import HELD, PATTERN
from fiberbeam.solver.dynamics import Motion, renew_damping, swing
from fiberbeam.solver.history import empty_history, filled, longer
from fiberbeam.solver.jobs import helpers, threads_for
from fiberbeam.solver.plan import Applied, check_steps, elements_of, end_forces, loads_on, lumped_mass, most_steps, plan
from fiberbeam.solver.setup import build_system, lose
from fiberbeam.solver.solution import Solution, Status
from fiberbeam.solver.stepping import march
from fiberbeam.solver.system import ARC, ARRIVED, COLLAPSED, LOAD, MOVEMENT, PAUSED, UNSETTLED, restored
from fiberbeam.solver.vibration import excited_mode, first_flexibility, flexibility

Report = Callable[[float], None]

_CONTROLS = {"load": LOAD, "dynamic": LOAD, "displacement": MOVEMENT, "arc_length": ARC}
_STEPS = {LOAD: 50, MOVEMENT: 200, ARC: 200}
_PRELOAD_STEPS = 2
# The share of the greatest response by which a step may miss its straight prediction.
_ACCURACY, _ACCURACY_WITH_STEPS = 0.002, 0.02
# The error of one time step, as a share of the greatest movement.
_TIME_ACCURACY, _TIME_ACCURACY_WITH_STEPS = 1e-4, 2e-3
STEPS_A_PERIOD = 32
_FEWEST_PERIODS, _MOST_PERIODS = 3, 100
_DAMPING = 0.02  # Cracking and yield dissipate energy in the laws, so this is less than the 5 % of a linear analysis.
_SMALL_SAG = 0.1  # Of the depth. A beam that sags less gains under 3 % of its stiffness by stretching.
_STIFFENED = 0.97
_FIBER_STEPS_A_CALL = 4_000_000  # Python sees Ctrl-C, and reports progress, only between calls.
_MOST_STEPS_OVER_PLAN, _MOST_WANDERING = 100, 10  # Times the planned steps: in all, and without coming nearer.
_FIRST_NUMBERS_KEPT = 20_000_000


def _usual_steps(stage: Stage) -> int:
    return _STEPS[_CONTROLS[stage.control]] if stage.node is not None else _PRELOAD_STEPS


def planned_steps(stage: Stage) -> float:
    """Of a static stage that starts from zero."""
    path = (0.0, *stage.target) if isinstance(stage.target, tuple) else (0.0, 1.0)
    reaches = sum(abs(b - a) for a, b in pairwise(path)) / (max(map(abs, path)) or 1.0)
    return stage.steps or _usual_steps(stage) * reaches


class _Run:
    """The solver's state while it works through the stages."""

    def __init__(self, model: Model, mesh: Mesh, report: Report | None, step_scale: float) -> None:
        self.mesh, self.report, self.applied, self.step_scale = mesh, report, plan(model, mesh), step_scale
        self.most_steps = most_steps(mesh)
        self._check_static_steps()
        fibers = sum(placed.points.size for placed in mesh.placed)
        corotational = model.analysis.geometry == "corotational"
        self.system = build_system(mesh, corotational, threads_for(fibers), model.analysis.strut_angle)
        self.progress, self.motion = self.system.progress[0], Motion(*np.zeros((4, mesh.unknowns)))
        self.steps_a_call = int(np.clip(_FIBER_STEPS_A_CALL // fibers, 4, 400))
        self.history = empty_history(self.system, int(np.clip(_FIRST_NUMBERS_KEPT // mesh.unknowns, 8, 1024)))
        self.first_rows: list[int] = []
        self.number = 0

    def _check_static_steps(self) -> None:
        """Before anything is solved, so each stage is taken to start from zero."""
        earlier = 0.0
        for applied in self.applied:
            steps = planned_steps(applied.stage)
            check_steps(self.mesh, applied.index, steps, earlier, "give fewer steps or a shorter list of targets")
            earlier += steps

    def stage(self, number: int) -> int:
        applied, system, vectors = self.applied[number], self.system, self.system.vectors
        stage, self.number = applied.stage, number
        self.first_rows.append(self.progress["steps"] + 1)
        system.loads[HELD] += self.progress["committed_factor"] * system.loads[PATTERN]
        system.loads[PATTERN] = applied.load
        if stage.remove:
            self._remove(applied)
        for vector, load in ((vectors.held, system.loads[HELD]), (vectors.pattern, system.loads[PATTERN])):
            vector[:] = load[loads.CONSTANT] + load[loads.COSINE]
        vectors.watch[:] = loads.watched(self.mesh, stage)
        # A gauge is chosen to follow what is unstable, as an arc does.
        control, dynamic = ARC if stage.gauge else _CONTROLS[stage.control], stage.control == "dynamic"
        self._set(
            control=control, dynamic=dynamic, factor=0.0, committed_factor=0.0, peak_response=0.0, torn=False, led=0.0
        )
        outcome = self._dynamic(applied) if dynamic else self._static(applied)
        applied.factor = float(self.progress["committed_factor"])
        return outcome

    def _remove(self, applied: Applied) -> None:
        """Swap members for the forces that they exert, so that nothing moves until those are let go."""
        system, members, u = self.system, applied.stage.remove, self.system.vectors.committed
        gone = elements_of(self.mesh, members)
        applied.dropped = dropped = loads_on(self.mesh, self.applied[: self.number], gone)
        turn = u * self.progress["corotational"]
        carried = dropped[loads.CONSTANT] + dropped[loads.COSINE] * np.cos(turn) + dropped[loads.SINE] * np.sin(turn)
        applied.stand_in = end_forces(self.mesh, members, system.shop.packs, carried)
        system.loads[HELD] -= dropped
        system.loads[HELD, loads.CONSTANT] += applied.stand_in
        system.loads[PATTERN, loads.CONSTANT] -= applied.stand_in
        lose(system, gone, self.progress["steps"] + 1)

    def _static(self, applied: Applied) -> int:
        stage, vectors, progress, control = applied.stage, self.system.vectors, self.progress, self.progress["control"]
        for still in (vectors.inertia, self.motion.velocity, self.motion.acceleration):
            still[:] = 0.0
        targets = np.atleast_1d(1.0 if stage.target is None else stage.target)
        if control == LOAD:
            path = [0.0, *(targets if stage.target is None else targets / applied.resultant)]
        else:
            path = [float(vectors.watch @ vectors.committed), *targets]
        travel, size = float(np.abs(np.diff(path)).sum()), np.linalg.norm(vectors.pattern * vectors.per_lever)
        accuracy = _ACCURACY if stage.steps is None and stage.node is not None else _ACCURACY_WITH_STEPS
        self._set(
            position=path[0], viscosity=0.0, kinetic=0.0, accuracy=accuracy * self.step_scale**2,
            start_response=vectors.pattern @ vectors.committed if control == LOAD else 0.0,
            least_response=1e-300 if control == LOAD else 1e3 * progress["least_load"] / size,
        )  # fmt: skip
        default = _usual_steps(stage)
        longest = travel / stage.steps if stage.steps else float(np.abs(np.subtract(path, path[0])).max()) / default
        loop, done = follow if stage.control == "arc_length" else march, 0.0
        for origin, goal in pairwise(path):
            if abs(goal - origin) > 1e-12 * travel:
                progress["last_size"] = 0.0
                if (outcome := self._leg(loop, goal, longest, done, travel)) != ARRIVED:
                    return outcome
            done += abs(goal - origin)
        return ARRIVED

    def _dynamic(self, applied: Applied) -> int:
        stage, system, motion, free = applied.stage, self.system, self.motion, self.mesh.free
        applied.factor = 1.0 if stage.target is None else float(np.divide(stage.target, applied.resultant))
        lost = np.flatnonzero(system.damage.presence["lost_at"] != NEVER)
        motion.mass[:] = lumped_mass(self.mesh, self.applied[: self.number + 1], lost)
        motion.start[:] = system.vectors.committed
        push = applied.factor * system.vectors.pattern if system.vectors.pattern[:free].any() else system.vectors.held
        deflect = first_flexibility(self.mesh, lost, system.bank.force[0])
        period, movement = excited_mode(deflect, motion.mass[:free], push[:free])
        if not period:
            raise ModelError(
                f"stages[{applied.index}]: a dynamic stage takes its mass from the downward loads, and there are none "
                "that can move; add a load, or set self_weight = true"
            )
        quickest = period
        if self._may_stiffen(static := deflect(push[:free])):
            share, tangent_period = self._let_down_slowly(applied, push[:free].copy(), static)
            period, movement = period * math.sqrt(share), movement * share
            quickest = min(period, tangent_period)
        rise = quickest / 10 if stage.removal_time is None else stage.removal_time  # UFC 4-023-03
        damping = _DAMPING if stage.damping is None else stage.damping
        applied.timing = {"period": quickest, "removal_time": rise, "damping": damping}
        renew_damping(system.bank, system.viscous, float(self.progress["viscosity"]))
        self._set(
            position=0.0, last_size=0.0, full_factor=applied.factor, rise_time=rise, peak_response=movement,
            damping_time=damping * quickest / math.pi,
            accuracy=(_TIME_ACCURACY_WITH_STEPS if stage.steps else _TIME_ACCURACY) * self.step_scale**3,
        )  # fmt: skip
        planned = stage.duration or rise + _FEWEST_PERIODS * period
        longest = planned / stage.steps if stage.steps else min(period / STEPS_A_PERIOD, planned / 50)
        fix = f"its period is {period:.3g} s, so give a shorter duration and removal_time, or fewer steps"
        check_steps(self.mesh, applied.index, planned / longest, self.progress["steps"], fix)
        goals = [rise, planned] if 1e-6 * longest < rise < planned - 1e-6 * longest else [planned]
        more = [] if stage.duration else (planned + period * np.arange(1, _MOST_PERIODS)).tolist()
        for goal in goals + more:
            if goal > planned and self._has_swung_twice():
                break
            if (outcome := self._leg(swing, goal, longest, self.progress["position"], planned, motion)) != ARRIVED:
                return outcome
        return ARRIVED

    def _may_stiffen(self, static: Floats) -> bool:
        """Whether small-movement theory may miss what stops the fall: a tie's pull, or a support beyond a gap."""
        sag = np.abs(static[self.system.vectors.per_lever[: static.size] == 1.0]).max()
        depths = [kind.depth for kind in self.mesh.kinds if kind.depth]
        springs = [restraint for support in self.mesh.structure.supports.values() for _, restraint in support]
        sides = [[spring.side(way) for way in spring.ways] for spring in springs if hasattr(spring, "side")]
        return sag > _SMALL_SAG * min(depths) or any(one.gap or one != other for one, other in sides)

    def _let_down_slowly(self, applied: Applied, push: Floats, static: Floats) -> tuple[float, float]:
        """Try the stage statically, and undo that. Return the movement's share of `static`, and the period there.

        A structure that finds no rest is timed by how far it can fall.
        """
        vectors, free, kept = self.system.vectors, push.size, (self.history, self.report)
        sag = np.abs(static[vectors.per_lever[:free] == 1.0]).max()
        share, period = min(float(self.progress["headroom"]) / sag, 1.0), math.inf
        with restored(self.system):
            vectors.inertia[:], self.report = 0.0, None
            self._set(
                dynamic=False, position=0.0, last_size=0.0, viscosity=0.0, accuracy=_ACCURACY_WITH_STEPS,
                start_response=vectors.pattern @ vectors.committed, least_response=1e-300,
            )  # fmt: skip
            if self._leg(march, applied.factor, abs(applied.factor) / _PRELOAD_STEPS, 0.0, 1.0) == ARRIVED:
                moved = (vectors.committed - self.motion.start)[:free] @ push / (static @ push)
                share = min(share, moved) if moved > 1e-30 else share
                if moved < _STIFFENED:
                    period = excited_mode(flexibility(self.system, free), self.motion.mass[:free], push)[0] or period
        self.history, self.report = kept
        return share, period

    def _has_swung_twice(self) -> bool:
        """Whether the loads have been stopped, thrown back and stopped again: a second swing can break what held."""
        moved = self.history.u[self.first_rows[-1] : self.progress["steps"] + 1] @ self.system.vectors.pattern
        held_back = np.maximum.accumulate(moved) > moved
        turns = np.count_nonzero(np.diff(np.sign(np.diff(moved))) < 0)
        return bool(held_back[-1] and (turns >= 2 or held_back.mean() > 0.5))

    def _leg(
        self, loop: Callable[..., int], goal: float, longest: float, done: float, whole: float, *more: Motion
    ) -> int:
        """Go from the present position to `goal`. `done` out of `whole` is how far the stage has got."""
        progress, origin = self.progress, float(self.progress["position"])
        steps = max(math.ceil(abs(goal - origin) / (longest * self.step_scale) - 1e-6), 1)
        step = abs(goal - origin) / steps
        self._set(origin=origin, goal=goal, longest=step, size=step, opening=1 / 8)
        limit, outcome = progress["steps"] + _MOST_STEPS_OVER_PLAN * max(steps, _STEPS[MOVEMENT]), PAUSED
        limit = min(limit, self.most_steps)
        nearest, since, wandering = math.inf, 0, _MOST_WANDERING * max(steps, _STEPS[MOVEMENT])
        while outcome == PAUSED and progress["steps"] < limit:
            if (left := abs(goal - progress["position"])) < nearest - 1e-6 * step:
                nearest, since = left, int(progress["steps"])
            elif progress["steps"] - since > wandering:
                break
            if progress["steps"] + 1 == len(self.history.u):
                self.history = longer(self.history, min(4 * len(self.history.u), self.most_steps + 1))
            progress["pause_at"] = min(progress["steps"] + self.steps_a_call, len(self.history.u) - 1, self.most_steps)
            outcome = loop(self.system, self.history, *more)
            if self.report:
                share = (done + abs(progress["position"] - origin)) / whole
                self.report((self.number + min(share, 1.0)) / len(self.applied))
        return outcome

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            self.progress[name] = value

    def solution(self, status: Status, message: str) -> Solution:
        rows = int(self.progress["steps"]) + 1
        stage = np.maximum(np.searchsorted(self.first_rows, np.arange(rows), side="right") - 1, 0)
        return Solution(
            self.applied, filled(self.history, rows), stage, self.system.damage.bars,
            self.system.damage.presence["lost_at"].copy(), status, message,
            max(float(self.progress["largest_load"]), float(self.progress["least_load"])),
            {name: int(self.progress[name]) for name in ("evaluations", "factorisations")},
        )  # fmt: skip

    def explain(self, outcome: int) -> tuple[Status, str]:
        applied, progress = self.applied[self.number], self.progress
        where = "under its own weight" if applied.index is None else f"in stages[{applied.index}]"
        if applied.stage.control == "dynamic":
            where += f" after {progress['position']:.4g} s"
        elif progress["control"] == LOAD:
            share = progress["position"] / (progress["goal"] or progress["origin"])
            where += f" at {beside(100 * share, 100, 1)}% of its load"
        else:
            unit = "rad" if "rz" in (applied.stage.direction or "") and not applied.stage.gauge else "mm"
            where += f" at {progress['position']:.4g} {unit}"
        if outcome == COLLAPSED:
            cause = "nothing within reach can carry the load"
            if not progress["failure"] and applied.stage.control == "dynamic":
                cause = f"part of it has fallen {progress['headroom']:.4g} mm"
            elif not progress["failure"] and progress["torn"]:
                cause = "a member has torn through"
            elif not progress["failure"]:
                cause = "a part other than the watched node has fallen" if progress["led"] else "it carries no load"
            return "collapsed", f"The structure collapsed {where}: {cause}."
        if outcome == PAUSED and progress["steps"] >= self.most_steps:
            return "stalled", f"The solver gave up {where}: its history has reached the limit on its size."
        if outcome == PAUSED:
            return "stalled", f"The solver gave up {where}: the path does not approach the target."
        if progress["failure"] == UNSETTLED:
            return "stalled", f"The solver gave up {where}: crushing or friction would not settle."
        worst = np.abs(self.system.vectors.residual * self.system.vectors.per_lever)[: self.mesh.free].argmax()
        member = self.mesh.layout["member"][(self.mesh.elements["dofs"] == worst).any(axis=1)].max()
        name = list(self.mesh.members)[member]
        return "stalled", f"The solver gave up {where}: the smallest step left member {name!r} out of balance."


def solve(model: Model, mesh: Mesh, report: Report | None = None, step_scale: float = 1.0) -> tuple[Solution, bool]:
    """The solution, and whether Ctrl-C cut it short. `step_scale` multiplies the size of every step."""
    run = _Run(model, mesh, report, step_scale)
    try:
        with helpers(run.system.shop):
            for number in range(len(run.applied)):
                if (outcome := run.stage(number)) != ARRIVED:
                    return run.solution(*run.explain(outcome)), False
    except KeyboardInterrupt:
        return run.solution("stalled", f"The run was interrupted after {run.progress['steps']} steps."), True
    return run.solution("completed", ""), False
