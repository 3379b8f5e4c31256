"""The records that a stage in time may follow: of the ground's acceleration, or of a factor on its loads."""

import math
from itertools import pairwise

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.loads import CONSTANT
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import axis_and_sign
from fiberbeam.model.stages import Stage
from fiberbeam.solver.mass import Mass, translation
from fiberbeam.solver.plan import Applied

STEPS_A_PERIOD = 32
# A sampled record already sets short steps, and their error shortens them where the structure moves most.
_SAMPLED, _STEPS_A_PERIOD_IF_SAMPLED = 100, 8
_STEPS_IN_A_TABLE = 32  # At least so many in all, or a short pulse would lose part of its impulse.
_JUMP = 1e-3  # A jump becomes a ramp that lasts this share of the step after it.
_EVEN = 1e-6


def tables(stage: Stage) -> list[tuple[Floats, Floats]]:
    """The times and values of its series, if it has one, and then of each ground. They cover all time from zero."""
    found = []
    for record in (*filter(None, [stage.series]), *stage.grounds):
        times, values = map(np.array, record.readings())
        last = values[-1] if record is stage.series else 0.0
        found.append((np.r_[0.0, times[0], times, times[-1]], np.r_[0.0, 0.0, values, last]))
    return found


def length(stage: Stage) -> float:
    return max(float(times[-1]) for times, _ in tables(stage))


def shaken(mesh: Mesh, stage: Stage) -> Floats:
    """How far each DOF would go with a unit displacement of each ground, as [ground, DOF]."""
    moves = np.zeros((len(stage.grounds), mesh.dof_count))
    for row, ground in enumerate(stage.grounds):
        axis, sign = axis_and_sign(ground.direction, mesh.formulation.directions)
        moves[row] = sign * translation(mesh, axis)
    return moves


def strongest_push(mesh: Mesh, applied: Applied, mass: Mass) -> Floats:
    """The force on each DOF with each of the `tables` at its greatest value."""
    patterns = [applied.factor * applied.load[CONSTANT]] if applied.stage.series else []
    patterns += [-mass.times(moves) for moves in shaken(mesh, applied.stage)]
    pairs = zip(patterns, tables(applied.stage), strict=True)
    return np.sum([pattern * np.abs(values).max() for pattern, (_, values) in pairs], axis=0)


def share_of_static(stage: Stage, period: float) -> float:
    """A brief or quickly reversing push moves a structure only as far as its impulse throws it."""
    shares = [
        np.abs(np.cumsum(np.diff(times) * (values[1:] + values[:-1]) / 2)).max() / np.abs(values).max()
        for times, values in tables(stage)
        if values.any()
    ]
    return float(np.clip(max(shares, default=period) * 2 * math.pi / period, 1e-3, 1.0))


def longest_step(stage: Stage, period: float) -> float:
    sampled = max(times.size for times, _ in tables(stage)) > _SAMPLED
    return period / (_STEPS_A_PERIOD_IF_SAMPLED if sampled else STEPS_A_PERIOD)


def on_one_clock(stage: Stage, longest: float) -> Floats:
    """Rows of time and of each of the `tables`, without jumps."""
    ramped, settling = [], []
    for times, values in tables(stage):
        unique, first = np.unique(times, return_index=True)
        before, after = values[first], values[np.append(first[1:], times.size) - 1]
        ramp = _JUMP * np.minimum(np.append(np.diff(unique), np.inf), min(longest, np.ptp(times) / _STEPS_IN_A_TABLE))
        jumps = before != after
        clock, level = np.append(unique, (unique + ramp)[jumps]), np.append(before, after[jumps])
        ramped.append((np.sort(clock), level[np.argsort(clock)]))
        # Bossak's acceleration lags by a share of the last step's, so two more short steps let it catch up.
        settling += [(unique + count * ramp)[jumps] for count in (2, 3)]
    clock = np.unique(np.concatenate([*settling, *(times for times, _ in ramped)]))
    clock = clock[np.append(True, np.diff(clock) > 1e-12 * clock[1:])]
    return np.array([clock, *(np.interp(clock, *one) for one in ramped)])


def legs(clock: Floats, longest: float, ends: list[float]) -> list[tuple[float, float]]:
    """The goal and the longest step of each leg. Steps land on every reading, and on each of `ends`."""
    within = min(longest, clock[-1] / _STEPS_IN_A_TABLE)
    marks = np.union1d(clock[clock < ends[-1]], ends)
    marks = marks[np.append(np.diff(marks) > 1e-12 * marks[1:], True)]
    gaps = np.diff(marks)
    changes = np.flatnonzero(np.abs(np.diff(gaps)) > _EVEN * gaps[1:]) + 1
    found = []
    for first, last in pairwise([0, *changes.tolist(), gaps.size]):
        gap = (marks[last] - marks[first]) / (last - first)
        most = within if marks[first] < clock[-1] else longest
        found.append((float(marks[last]), float(gap / math.ceil(gap / most - _EVEN))))
    return found


def count_steps(planned: list[tuple[float, float]]) -> float:
    goals, sizes = np.transpose(planned)
    return float((np.diff(goals, prepend=0.0) / sizes).sum())
