"""A stage in time: its mass, period, damping and duration."""

import math
from dataclasses import replace

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import NEVER
from fiberbeam.errors import ModelError
from fiberbeam.solver import records
from fiberbeam.solver.dynamics import Motion, place_arm_masses, renew_damping, step_in_time
from fiberbeam.solver.mass import Mass, lumped_mass, translation
from fiberbeam.solver.plan import Applied, check_steps
from fiberbeam.solver.records import STEPS_A_PERIOD
from fiberbeam.solver.static_stage import ACCURACY_WITH_STEPS, PRELOAD_STEPS
from fiberbeam.solver.stepper import Stepper
from fiberbeam.solver.stepping import step_to_goal
from fiberbeam.solver.stopping import Stop
from fiberbeam.solver.system import restored
from fiberbeam.solver.vibration import excited_mode, first_flexibility, flexibility

# The error of one time step, as a share of the greatest displacement.
_TIME_ACCURACY, _TIME_ACCURACY_WITH_STEPS = 1e-4, 2e-3
_NO_GUIDE = 100  # The last step predicts nothing of one that is so many times longer.
_FEWEST_PERIODS, _MOST_PERIODS = 3, 100
# Cycles. The usual steps drift by 0.015 rad in each, which is let pass for a few. At the most, they are cut to a tenth.
_FEW_CYCLES, _CYCLES_OF_DRIFT, _MOST_CYCLES = 4, 2, 200
_SMALL_SAG = 0.1  # Of the depth. A beam that sags less gains under 3 % of its stiffness by stretching.
_STIFFENED = 0.97


def run_dynamic(stepper: Stepper, applied: Applied) -> Stop:
    stage, system, free = applied.stage, stepper.system, stepper.mesh.free
    applied.factor = 1.0 if stage.target is None else float(np.divide(stage.target, applied.resultant))
    lost = np.flatnonzero(system.damage.lost_at != NEVER)
    mass = lumped_mass(stepper.mesh, stepper.applied[: stepper.stage_number + 1], lost)
    applied.mass, applied.mass_on_arms = mass.on_nodes, mass.on_arms
    _set_masses(stepper, mass)
    push = applied.factor * system.vectors.pattern if system.vectors.pattern[:free].any() else system.vectors.held
    if stage.follows_a_record and (strongest := records.strongest_push(stepper.mesh, applied, mass))[:free].any():
        push = strongest
    elif not push[:free].any():  # Nothing pushes, but the masses still have a period.
        push = _every_way(mass)
    deflect = first_flexibility(stepper.mesh, lost, system.equations.sections.force[0])
    period, displacement = excited_mode(deflect, mass, push[:free])
    if not period:
        raise ModelError(
            f"stages[{applied.index}]: a dynamic stage takes its mass from the downward loads, and there are none "
            "that can move; add a load or masses, or set self_weight = true"
        )
    if stage.follows_a_record:
        return _follow(stepper, applied, mass, push, period, displacement)
    quickest = period
    if _may_stiffen(stepper, static := deflect(push[:free])):
        share, tangent_period = _let_down_slowly(stepper, applied, mass, push[:free].copy(), static)
        period, displacement = period * math.sqrt(share), displacement * share
        quickest = min(period, tangent_period)
    rise = quickest / 10 if stage.removal_time is None else stage.removal_time  # UFC 4-023-03
    planned = stage.duration or rise + _FEWEST_PERIODS * period
    _begin(stepper, applied, quickest, rise, displacement, planned / period)
    longest = planned / stage.steps if stage.steps else min(period / STEPS_A_PERIOD, planned / 50)
    fix = f"its period is {period:.3g} s, so give a shorter duration and removal_time, or fewer steps"
    check_steps(stepper.mesh, applied.index, planned / longest, stepper.progress.steps, fix)
    goals = [rise, planned] if 1e-6 * longest < rise < planned - 1e-6 * longest else [planned]
    if not stage.duration:
        goals += [planned + count * period for count in range(1, _MOST_PERIODS)]
    return _run_legs(stepper, [(goal, longest) for goal in goals], planned, mass, stepper.motion)


def _run_legs(stepper: Stepper, legs: list[tuple[float, float]], planned: float, mass: Mass, motion: Motion) -> Stop:
    """Each has its goal and its longest step. Those beyond the `planned` time only wait for a second swing."""
    progress = stepper.progress
    for goal, step in legs:
        if goal > planned and _has_swung_twice(stepper, mass):
            break
        if motion.records.size and step > _NO_GUIDE * progress.last_size:
            progress.last_size = 0.0
        if (stop := stepper.leg(step_in_time, goal, step, progress.position, planned, motion)) != Stop.ARRIVED:
            return stop
    return Stop.ARRIVED


def _set_masses(stepper: Stepper, mass: Mass) -> None:
    """They keep the velocities that an earlier stage left them."""
    system, motion = stepper.system, stepper.motion
    system.vectors.u[:] = system.vectors.committed
    system.equations.arm_masses.points["arm"] = mass.arms
    place_arm_masses(system)
    motion.on_nodes.mass[:], motion.on_arms.mass[:] = np.split(mass.lumped, [mass.on_nodes.size])
    for masses in (motion.on_nodes, motion.on_arms):
        masses.start[:] = masses.committed[:] = masses.moved


def _every_way(mass: Mass) -> Floats:
    """The forces for a unit acceleration along every axis at once."""
    axes = range(len(mass.mesh.formulation.translations))
    return mass.times(np.sum([translation(mass.mesh, axis) for axis in axes], axis=0))


def _begin(stepper: Stepper, applied: Applied, period: float, rise: float, displacement: float, cycles: float) -> None:
    stage = applied.stage
    damping = calibration.DAMPING if stage.damping is None else stage.damping
    periods = stage.damping_periods or (period,)
    applied.timing = {"period": period, "removal_time": rise, "damping": damping}
    time, rate = damping * periods[0] / math.pi, 0.0
    if len(periods) == 2:  # Rayleigh's, which has that share of critical at both.
        time, rate = time * periods[1] / sum(periods), 4 * math.pi * damping / sum(periods)
        applied.timing["damping_rate"] = rate
    accuracy = _TIME_ACCURACY * _for_phase(cycles, time * math.pi / period + rate * period / (4 * math.pi)) ** 3
    renew_damping(stepper.system)
    stepper.set(position=0.0, last_size=0.0, full_factor=applied.factor, rise_time=rise, peak_response=displacement)
    stepper.set(damping_time=time, damping_rate=rate, peak_kinetic=0.0)
    stepper.set(accuracy=(_TIME_ACCURACY_WITH_STEPS if stage.steps else accuracy) * stepper.step_scale**3)


def _for_phase(cycles: float, damping: float) -> float:
    """The share of their usual size at which steps drift by 0.03 rad in phase over a run of so many cycles.

    The drift grows with the square of the step, and with each cycle. Damping makes a structure forget it: the error
    n exp(-2 pi damping n) of a vibration that is n cycles old is greatest at n = 1 / (2 pi damping).
    """
    remembered = min(cycles, 1 / (math.tau * math.e * damping) if damping else math.inf)
    return 1.0 if remembered <= _FEW_CYCLES else math.sqrt(_CYCLES_OF_DRIFT / min(remembered, _MOST_CYCLES))


def _follow(stepper: Stepper, applied: Applied, mass: Mass, push: Floats, period: float, static: float) -> Stop:
    """Go through the stage's records. `push` is their greatest force, and `static` the displacement under it."""
    stage, mesh, progress = applied.stage, stepper.mesh, stepper.progress
    rise = 0.0 if stage.series else period / 10 if stage.removal_time is None else stage.removal_time
    size = float(np.linalg.norm(push * stepper.system.vectors.scaling))
    progress.largest_load = max(progress.largest_load, size)
    # The greatest swing may come after a pulse has ended.
    planned = stage.duration or records.length(stage) + (0.0 if stage.ground else _FEWEST_PERIODS * period)
    _begin(stepper, applied, period, rise, static * records.share_of_static(stage, period), planned / period)
    longest = min(records.longest_step(stage, period), planned / (stage.steps or 1))
    table = records.on_one_clock(stage, longest)
    rises = 0 < rise < planned and stepper.system.vectors.pattern.any()
    legs = records.legs(table[0], longest, [rise, planned] if rises else [planned])
    fix = f"its period is {period:.3g} s, so give a shorter duration, or a record with fewer readings"
    check_steps(mesh, applied.index, records.count_steps(legs), progress.steps, fix)
    shaken = records.shaken(mesh, stage)
    on_arms = replace(stepper.motion.on_arms, shaken=np.ascontiguousarray(shaken @ mass.linkage[mesh.dof_count :].T))
    motion = Motion(replace(stepper.motion.on_nodes, shaken=shaken), on_arms, table)
    if not (stage.duration or stage.ground):
        legs += [(planned + count * period, longest) for count in range(1, _MOST_PERIODS)]
    return _run_legs(stepper, legs, planned, mass, motion)


def _may_stiffen(stepper: Stepper, static: Floats) -> bool:
    """Whether small-displacement theory may miss what stops the fall: a tie's pull, or a support beyond a gap."""
    sag = np.abs(static[stepper.system.vectors.scaling[: static.size] == 1.0]).max()
    depths = [kind.depth for kind in stepper.mesh.kinds if kind.depth]
    structure = stepper.mesh.structure
    springs = [restraint for one in (*structure.supports.values(), *structure.springs.values()) for _, restraint in one]
    sides = [[spring.side(way) for way in spring.ways] for spring in springs if hasattr(spring, "side")]
    return sag > _SMALL_SAG * min(depths) or any(one.gap or one != other for one, other in sides)


def _let_down_slowly(
    stepper: Stepper, applied: Applied, mass: Mass, push: Floats, static: Floats
) -> tuple[float, float]:
    """Try the stage statically, and undo that. Return the displacement's share of `static`, and the period there.

    A structure that finds no rest is timed by how far it can fall.
    """
    vectors, free, kept = stepper.system.vectors, push.size, stepper.history
    sag = np.abs(static[vectors.scaling[:free] == 1.0]).max()
    share, period = min(stepper.criteria.headroom / sag, 1.0), math.inf
    with restored(stepper.system):
        vectors.inertia[:] = stepper.system.equations.arm_masses.inertia[:] = stepper.system.trial.viscosity = 0.0
        stepper.set(dynamic=False, position=0.0, last_size=0.0, accuracy=ACCURACY_WITH_STEPS)
        stepper.set(start_response=vectors.pattern @ vectors.committed, least_response=1e-300)
        longest = abs(applied.factor) / PRELOAD_STEPS
        if stepper.leg(step_to_goal, applied.factor, longest, 0.0, math.inf) == Stop.ARRIVED:
            moved = (vectors.committed - stepper.motion.on_nodes.start)[:free] @ push / (static @ push)
            share = min(share, moved) if moved > 1e-30 else share
            if moved < _STIFFENED:
                period = excited_mode(flexibility(stepper.system, free), mass, push)[0] or period
    stepper.history = kept
    return share, period


def _has_swung_twice(stepper: Stepper, mass: Mass) -> bool:
    """Whether the loads have been stopped, thrown back and stopped again: a second swing can break what held."""
    pattern = stepper.system.vectors.pattern
    weights = pattern if pattern.any() else _every_way(mass)  # A support that moves puts no load on.
    moved = stepper.history.u[stepper.first_rows[-1] : stepper.progress.steps + 1] @ weights
    held_back = np.maximum.accumulate(moved) > moved
    turns = np.count_nonzero(np.diff(np.sign(np.diff(moved))) < 0)
    return bool(held_back[-1] and (turns >= 2 or held_back.mean() > 0.5))
