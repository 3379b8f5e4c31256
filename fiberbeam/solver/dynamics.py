"""Implicit time stepping by the Bossak method (Wood, Bossak and Zienkiewicz 1980), with steps sized by their error.

Inertia and damping add convex terms to a step's potential, so the same descent solves it.
"""

import math
from typing import NamedTuple

from fiberbeam.compiling.compiled import Floats, entry, kernel
from fiberbeam.compiling.linking import ask
from fiberbeam.sections.bank import COUPLING, EA, EI, Bank
from fiberbeam.solver import damage
from fiberbeam.solver.damage import FRACTURE_BAND
from fiberbeam.solver.history import History, accept
from fiberbeam.solver.stepping import FINEST, HASTY, PATIENT, next_position, to_fracture
from fiberbeam.solver.system import ARRIVED, COLLAPSED, CONVERGED, LOAD, PAUSED, RAN_AWAY, STALLED, System, Vectors

# Enough numerical damping to still the modes that a step cannot resolve; the method stays second-order accurate.
_ALPHA = -0.1
_BETA, _GAMMA = (1.0 - _ALPHA) ** 2 / 4.0, 0.5 - _ALPHA


class Motion(NamedTuple):
    """One value for each unknown. Only those with mass have a velocity and an acceleration."""

    mass: Floats
    velocity: Floats
    acceleration: Floats
    start: Floats
    """Where the stage began."""


@kernel
def coast(vectors: Vectors, motion: Motion, dt: float, ratio: float) -> None:
    """Set the inertia of a step of `dt`, and predict its end by extending the last step `ratio` times."""
    for i in range(vectors.u.size):
        drift = (0.5 - _BETA / (1.0 - _ALPHA)) * dt * motion.acceleration[i]
        vectors.coasting[i] = vectors.committed[i] + dt * (motion.velocity[i] + drift)
        vectors.inertia[i] = (1.0 - _ALPHA) * motion.mass[i] / (_BETA * dt * dt)
        vectors.u[i] = vectors.committed[i] + ratio * vectors.increment[i]


@kernel
def acceleration(vectors: Vectors, motion: Motion, dt: float, i: int) -> float:
    """Newmark's relation, at the end of the trial step."""
    gained = vectors.u[i] - vectors.committed[i] - dt * motion.velocity[i]
    return (gained / (dt * dt) - (0.5 - _BETA) * motion.acceleration[i]) / _BETA


@kernel
def step_error(vectors: Vectors, motion: Motion, dt: float) -> tuple[float, float]:
    """The step's error (Zienkiewicz and Xie 1991) and the whole movement so far, both weighted by mass."""
    error = movement = 0.0
    for i in range(vectors.u.size):
        if motion.mass[i] > 0.0:
            error += motion.mass[i] * (acceleration(vectors, motion, dt, i) - motion.acceleration[i]) ** 2
            movement += motion.mass[i] * (vectors.u[i] - motion.start[i]) ** 2
    return (_BETA - 1.0 / 6.0) * dt * dt * math.sqrt(error), math.sqrt(movement)


@kernel
def move_on(vectors: Vectors, motion: Motion, dt: float) -> tuple[float, float]:
    """Update velocities and accelerations. Return the kinetic energy, and the furthest that any mass has gone."""
    kinetic = furthest = 0.0
    for i in range(vectors.u.size):
        if motion.mass[i] > 0.0:
            now = acceleration(vectors, motion, dt, i)
            motion.velocity[i] += dt * ((1.0 - _GAMMA) * motion.acceleration[i] + _GAMMA * now)
            motion.acceleration[i] = now
            kinetic += motion.mass[i] * motion.velocity[i] ** 2 / 2.0
            furthest = max(furthest, abs(vectors.u[i] - motion.start[i]))
    return kinetic, furthest


@entry
def renew_damping(bank: Bank, viscous: Floats, viscosity: float) -> None:
    """Damping follows each section's last tangent, less any softening: it never drives, and a yielded hinge has none.

    `viscosity` is the one that `bank.tangent` was found with.
    """
    for section in range(viscous.shape[1]):
        ea = max(bank.tangent[EA, section] - viscosity * viscous[EA, section], 0.0)
        ei = max(bank.tangent[EI, section] - viscosity * viscous[EI, section], 0.0)
        coupling, most = bank.tangent[COUPLING, section] - viscosity * viscous[COUPLING, section], math.sqrt(ea * ei)
        viscous[EA, section], viscous[COUPLING, section], viscous[EI, section] = ea, min(max(coupling, -most), most), ei
        for part in range(2):
            viscous[7 + part, section], viscous[5 + part, section] = (
                viscous[5 + part, section],
                bank.strain[part, section],
            )


@kernel
def rate_factor(viscous: Floats, ratio: float) -> float:
    """Set the strains that rates are measured from, and return the rate over (strain - those) / dt.

    This is the slope of a parabola through three states, in a step `ratio` times as long as the last: second order.
    """
    onward = ratio * ratio / (1.0 + 2.0 * ratio)
    for part in range(2):
        for section in range(viscous.shape[1]):
            last = viscous[5 + part, section]
            viscous[3 + part, section] = last + onward * (last - viscous[7 + part, section])
    return (1.0 + 2.0 * ratio) / (1.0 + ratio)


@entry
def swing(system: System, history: History, motion: Motion) -> int:
    """Step in time to the leg's goal, or until the structure has fallen, the solver fails or it is time to pause."""
    progress, vectors = system.progress[0], system.vectors
    progress.mode, finest = LOAD, FINEST * progress.longest
    while progress.steps < progress.pause_at:
        if progress.goal - progress.position <= 1e-9 * progress.longest:
            return ARRIVED
        time = next_position(progress)
        dt = time - progress.position
        last_resort = dt <= 1.001 * finest
        ratio = dt / progress.last_size if progress.last_size else 0.0
        coast(vectors, motion, dt, ratio)
        progress.factor = progress.full_factor * (time / progress.rise_time if time < progress.rise_time else 1.0)
        progress.viscosity = progress.damping_time / dt * rate_factor(system.viscous, ratio)
        progress.failure = ask(progress.solve_step, (system, PATIENT if last_resort else HASTY))
        if progress.failure != CONVERGED:
            if last_resort and progress.last_size == 0.0:
                return COLLAPSED if progress.failure == RAN_AWAY else STALLED
            progress.size, progress.last_size = max(dt / 4.0, finest), 0.0 if last_resort else progress.last_size
            continue

        error, movement = step_error(vectors, motion, dt)
        error /= progress.accuracy * max(movement, progress.peak_response)
        resized = dt * min(max(0.9 / (error + 1e-12) ** (1.0 / 3.0), 0.25), 2.0)
        if error > 3.0 and not last_resort:
            progress.size = max(resized, finest)
            continue
        if progress.usage > 1.0 + FRACTURE_BAND:
            if last_resort:
                damage.break_critical_bar(system.damage, system.bank, progress)
            progress.size = max(dt * min(to_fracture(progress), 0.9), finest)
            continue

        progress.kinetic, furthest = move_on(vectors, motion, dt)
        progress.position, progress.time = time, progress.time + dt
        accept(system, history)
        if progress.damping_time > 0.0:
            renew_damping(system.bank, system.viscous, progress.viscosity)
        progress.peak_response, progress.last_size = max(progress.peak_response, movement), dt
        # What has just broken lets go at once, which only a short step can follow.
        progress.size = (
            finest if progress.settling else min(max(resized * max(progress.size / dt, 1.0), finest), progress.longest)
        )
        if furthest > progress.headroom:
            return COLLAPSED
    return PAUSED
