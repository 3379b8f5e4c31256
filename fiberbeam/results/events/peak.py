"""The first peak of a curve."""

import math
from collections.abc import Sequence

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.results.curve import Curve, point
from fiberbeam.results.events.kinds import DAMAGE
from fiberbeam.results.summaries import Event, Peak
from fiberbeam.rounding import ROUNDING, without_noise

_DROP = 1e-3  # Numerical: a smaller fall is within the accuracy of the steps.
_LEAST_THRUST = 1e-3  # Numerical: of the greatest load. Below it, a beam is not acting as an arch.


def first_peak(curve: Curve, events: Sequence[Event], reverses: bool, snap: float) -> Peak:
    """The first peak of the last stage that ran. `limit_point` is false if the load has not been seen to fall from it.

    If the stage `reverses`, only its envelope counts. `snap` is the least displacement of a geometric snap-through.
    """
    rows = np.flatnonzero(curve["stage"] == curve["stage"][-1])
    moved = curve["displacement"][rows] - curve["displacement"][max(rows[0] - 1, 0)]
    if reverses and moved.any():
        onward = moved * np.sign(moved[np.flatnonzero(moved)[0]])
        rows = rows[onward >= np.maximum.accumulate(onward)]
    load = curve["load"][rows]
    load = load * np.sign(load[np.argmax(np.abs(load) > _DROP * np.abs(load).max())])
    if "thrust" in curve and (thrust := curve["thrust"][rows]).max() > _LEAST_THRUST * load.max():
        top = int(load[: thrust.argmax() + 1].argmax())
        falls = load[top:].min() < (1 - _DROP) * load[top]
    else:
        found = _first_limit_point(load, rows, curve["displacement"][rows], events, snap)
        top, falls = (int(load.argmax()), False) if found is None else (found, True)
    return {**point(curve, float(rows[top])), "limit_point": bool(falls)}


def first_swing(curve: Curve) -> Peak:
    """Where a dynamic stage's node first turns back. `limit_point` is false if it never did."""
    rows = np.flatnonzero(curve["stage"] == curve["stage"][-1])
    moved = curve["displacement"][rows] - curve["displacement"][max(rows[0] - 1, 0)]
    moved = without_noise(moved, ROUNDING * np.abs(curve["displacement"]).max())
    moved = moved * np.sign(moved[np.abs(moved).argmax()])
    record = np.maximum.accumulate(moved)
    # A shiver early in the swing is not its end.
    back = np.flatnonzero((moved < record * (1 - _DROP)) & (record > record[-1] / 2))
    return {**point(curve, float(rows[moved[: back[0] if back.size else None].argmax()])), "limit_point": back.size > 0}


def greatest_swing(curve: Curve) -> Peak:
    """Where the node is furthest from where the last stage found it. `limit_point` is false if that is at the end."""
    rows = np.flatnonzero(curve["stage"] == curve["stage"][-1])
    moved = np.abs(curve["displacement"][rows] - curve["displacement"][max(rows[0] - 1, 0)])
    top = int(moved.argmax())
    return {**point(curve, float(rows[top])), "limit_point": top < rows.size - 1}


def _first_limit_point(load: Floats, rows: Indices, moved: Floats, events: Sequence[Event], snap: float) -> int | None:
    """A dip is put down to cracking if the load soon recovers, before anything has crushed or broken."""
    cracked, damaged = (
        min((event["step"] for event in events if event["kind"] in kinds), default=math.inf)
        for kinds in (("cracking",), DAMAGE)
    )
    record, start = np.maximum.accumulate(load), 0
    while (below := start + np.flatnonzero(load[start:] < (1 - _DROP) * record[start:])).size:
        top = int(load[: below[0] + 1].argmax())
        above = below[0] + np.flatnonzero(load[below[0] :] > load[top])
        if above.size == 0 or not cracked <= rows[below[0]] < rows[above[0]] <= damaged:
            return top
        if abs(moved[above[0]] - moved[top]) > snap:
            return top
        start = int(above[0])
    return None
