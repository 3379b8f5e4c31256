"""Implicit time stepping by the Bossak method (Wood, Bossak and Zienkiewicz 1980), with steps sized by their error.

Inertia and damping add convex terms to a step's potential, so the same descent solves it.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, entry, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.vector import copy
from fiberbeam.fibers.strains import lower
from fiberbeam.materials.tabulated import interpolate
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.equations import arm_masses
from fiberbeam.solver.fallbacks import attempt_step, predict
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.stepping import FINEST, next_position
from fiberbeam.solver.stopping import Stop, stop_for
from fiberbeam.solver.system import CONVERGED, LOAD, Damping, System

# Enough numerical damping to still the modes that a step cannot resolve; the method stays second-order accurate.
_ALPHA = -0.1
_BETA, _GAMMA = (1.0 - _ALPHA) ** 2 / 4.0, 0.5 - _ALPHA


class Masses(Shared):
    """One value for each of some coordinates. Only those with mass have a velocity and an acceleration."""

    moved: Floats
    inertia: Floats
    predictor: Floats
    """These three are the system's own."""
    mass: Floats
    committed: Floats
    velocity: Floats
    acceleration: Floats
    start: Floats
    """Where the stage began."""
    shaken: Floats
    """How far each goes with a unit displacement of each ground."""


class Motion(Shared):
    on_nodes: Masses
    on_arms: Masses
    records: Floats
    """Rows: the time, the factor on the loads if they follow a series, and each ground's acceleration. Or none."""


def at_rest(system: System) -> Motion:
    """With no mass yet."""

    def masses(moved: Floats, inertia: Floats, predictor: Floats) -> Masses:
        inertia[:] = 0.0
        return Masses(moved, inertia, predictor, *np.zeros((5, moved.size)), np.zeros((0, 0)))  # type: ignore[call-arg]

    nodes, arms = system.vectors, system.equations.arm_masses
    on_nodes = masses(nodes.u, nodes.inertia, nodes.predictor)
    return Motion(on_nodes, masses(arms.moved, arms.inertia, arms.predictor), np.zeros((0, 0)))


@entry
def place_arm_masses(system: System) -> None:
    """Find where they are, at the start of a stage."""
    arm_masses.add_forces(system.equations)


@kernel
def set_inertia(masses: Masses, dt: float) -> None:
    """Set the inertia of a step of `dt`."""
    for i in range(masses.mass.size):
        drift = (0.5 - _BETA / (1.0 - _ALPHA)) * dt * masses.acceleration[i]
        masses.predictor[i] = masses.committed[i] + dt * (masses.velocity[i] + drift)
        masses.inertia[i] = (1.0 - _ALPHA) * masses.mass[i] / (_BETA * dt * dt)


@kernel
def follow_records(masses: Masses, records: Floats, rate: float, time: float, dt: float) -> None:
    """Add the ground's acceleration, and damping of `rate` times the mass, to the inertia."""
    grounds = len(masses.shaken)
    for ground in range(grounds):
        gain = interpolate(time, records[0], records[len(records) - grounds + ground])[0] * _BETA * dt * dt
        for i in range(masses.mass.size):
            masses.predictor[i] -= gain / (1.0 - _ALPHA) * masses.shaken[ground, i]
    share = rate * _GAMMA * dt / (1.0 - _ALPHA)
    for i in range(masses.mass.size if rate > 0.0 else 0):
        speed, gaining = masses.velocity[i], dt * masses.acceleration[i]
        # Where Newmark's relations would bring it to rest.
        resting = masses.committed[i] + dt * ((1.0 - _BETA / _GAMMA) * speed + (0.5 - _BETA / _GAMMA) * gaining)
        masses.predictor[i] = (masses.predictor[i] + share * resting) / (1.0 + share)
        masses.inertia[i] *= 1.0 + share


@inlined
def acceleration(masses: Masses, dt: float, i: int) -> float:
    """Newmark's relation, at the end of the trial step."""
    gained = masses.moved[i] - masses.committed[i] - dt * masses.velocity[i]
    return (gained / (dt * dt) - (0.5 - _BETA) * masses.acceleration[i]) / _BETA


@kernel
def step_error(motion: Motion, dt: float) -> tuple[float, float]:
    """The step's error (Zienkiewicz and Xie 1991) and the whole displacement so far, both weighted by mass."""
    error = displacement = 0.0
    for masses in (motion.on_nodes, motion.on_arms):
        for i in range(masses.mass.size):
            if masses.mass[i] > 0.0:
                error += masses.mass[i] * (acceleration(masses, dt, i) - masses.acceleration[i]) ** 2
                displacement += masses.mass[i] * (masses.moved[i] - masses.start[i]) ** 2
    return (_BETA - 1.0 / 6.0) * dt * dt * math.sqrt(error), math.sqrt(displacement)


@kernel
def move_on(motion: Motion, dt: float) -> tuple[float, float]:
    """Update velocities and accelerations. Return the kinetic energy, and the furthest that any mass has gone."""
    kinetic = furthest = 0.0
    for masses in (motion.on_nodes, motion.on_arms):
        for i in range(masses.mass.size):
            if masses.mass[i] > 0.0:
                now = acceleration(masses, dt, i)
                masses.velocity[i] += dt * ((1.0 - _GAMMA) * masses.acceleration[i] + _GAMMA * now)
                masses.acceleration[i], masses.committed[i] = now, masses.moved[i]
                kinetic += masses.mass[i] * masses.velocity[i] ** 2 / 2.0
                furthest = max(furthest, abs(masses.moved[i] - masses.start[i]))
    return kinetic, furthest


@entry
def renew_damping(system: System) -> None:
    """Damping follows each section's last tangent, less any softening, so a yielded hinge has none."""
    sections, damping, pairs = system.equations.sections, system.damping, system.equations.sections.pairs
    for row in range(pairs.shape[0]):
        least = 0.0 if pairs[row, 0] == pairs[row, 1] else -math.inf
        for i in range(damping.tangent.shape[1]):
            own = sections.tangent[row, i] - system.trial.viscosity * damping.tangent[row, i]
            damping.tangent[row, i] = max(own, least)
    for row in range(pairs.shape[0]):
        a, b = pairs[row, 0], pairs[row, 1]
        for i in range(damping.tangent.shape[1] if a != b else 0):
            most = math.sqrt(damping.tangent[lower(a, a), i] * damping.tangent[lower(b, b), i])
            damping.tangent[row, i] = min(max(damping.tangent[row, i], -most), most)
    for row in range(sections.strain.shape[0]):
        copy(damping.before_last[row], 1.0, damping.last[row])
        copy(damping.last[row], 1.0, sections.strain[row])


@kernel
def rate_factor(damping: Damping, ratio: float) -> float:
    """Set the strains that rates are measured from, and return the rate over (strain - those) / dt.

    This is the slope of a parabola through three states, in a step `ratio` times as long as the last: second order.
    """
    onward = ratio * ratio / (1.0 + 2.0 * ratio)
    for row in range(damping.last.shape[0]):
        for i in range(damping.last.shape[1]):
            damping.origin[row, i] = damping.last[row, i] + onward * (
                damping.last[row, i] - damping.before_last[row, i]
            )
    return (1.0 + 2.0 * ratio) / (1.0 + ratio)


@entry
def step_in_time(system: System, history: History, motion: Motion) -> Stop:
    """Step in time to the leg's goal, or until the structure has fallen, the solver fails or it is time to pause."""
    trial, progress = system.trial, system.progress
    trial.mode, finest = LOAD, FINEST * progress.longest
    while progress.steps < progress.pause_at:
        if progress.goal - progress.position <= 1e-9 * progress.longest:
            return Stop.ARRIVED
        time = next_position(progress)
        dt = time - progress.position
        last_resort = dt <= 1.001 * finest
        ratio = dt / progress.last_size if progress.last_size else 0.0
        predict(system, ratio)
        trial.factor = progress.full_factor * (time / progress.rise_time if time < progress.rise_time else 1.0)
        if len(motion.records) > 1 + len(motion.on_nodes.shaken):
            trial.factor = progress.full_factor * interpolate(time, motion.records[0], motion.records[1])[0]
        for masses in (motion.on_nodes, motion.on_arms):
            set_inertia(masses, dt)
            follow_records(masses, motion.records, progress.damping_rate, time, dt)
        trial.viscosity = progress.damping_time / dt * rate_factor(system.damping, ratio)
        outcome = attempt_step(system, last_resort)
        if outcome != CONVERGED:
            if last_resort and progress.last_size == 0.0:
                return stop_for(outcome)
            progress.next_size, progress.last_size = max(dt / 4.0, finest), 0.0 if last_resort else progress.last_size
            continue

        error, displacement = step_error(motion, dt)
        error /= progress.accuracy * max(displacement, progress.peak_response)
        resized = dt * min(max(0.9 / (error + 1e-12) ** (1.0 / 3.0), 0.25), 2.0)
        if error > 3.0 and not last_resort:
            progress.next_size = max(resized, finest)
            continue
        if damage.overshoots(system.damage):
            if last_resort:
                damage.fail(system.damage, progress.steps + 1)
            progress.next_size = max(dt * min(damage.share_to_limit(system.damage), 0.9), finest)
            continue

        progress.kinetic, furthest = move_on(motion, dt)
        progress.position, progress.time = time, progress.time + dt
        accept(system, history)
        if progress.damping_time > 0.0:
            renew_damping(system)
        progress.peak_response, progress.last_size = max(progress.peak_response, displacement), dt
        # What has just broken lets go at once, which only a short step can follow.
        progress.next_size = (
            finest
            if progress.settling
            else min(max(resized * max(progress.next_size / dt, 1.0), finest), progress.longest)
        )
        progress.peak_kinetic = max(progress.peak_kinetic, progress.kinetic)
        if furthest > system.criteria.headroom:
            return Stop.FELL
        gathers_speed = progress.kinetic == progress.peak_kinetic
        if gathers_speed and furthest > system.criteria.hanging and system.damage.critical.torn:
            return Stop.GATHERS_SPEED
    return Stop.PAUSED
