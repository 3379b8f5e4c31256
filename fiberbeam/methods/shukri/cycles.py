"""Stepping through a cyclic history, and measuring the curve that it gives."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats

_GROWTH = 0.1  # A step grows by this share of the way from the last reversal.


def steps(targets: Floats, finest: float) -> Iterator[tuple[float, bool]]:
    """The way from zero through `targets`, and whether each step ends on one.

    Steps are short after a reversal, where the stiffness changes fastest.
    """
    coarsest = max(10 * finest, float(np.abs(targets).max()) / 100)
    at = reversal = direction = 0.0
    for target in targets.tolist():
        if (target - at) * direction < 0:
            reversal = at
        direction = float(np.sign(target - at)) or direction
        while abs(target - at) > 1.2 * (size := min(finest + _GROWTH * abs(at - reversal), coarsest)):
            at += direction * size
            yield at, False
        at = target
        yield at, True


def turning_points(history: Floats) -> list[int]:
    """Where a history reverses, and its end."""
    moving = np.flatnonzero(np.diff(history))
    signs = np.sign(np.diff(history)[moving])
    return [*moving[1:][signs[1:] != signs[:-1]].tolist(), history.size - 1]
