"""Figures that do not mislead: none is rounding noise, and none is rounded across the limit that judges it."""

import numpy as np

from fiberbeam.compiling.compiled import Floats

FORCE_NOISE = 1e-5
"""Of the largest load. The solver leaves a twentieth of this out of balance at a node, and a reaction gathers many."""
ROUNDING = 1e-9
"""Of the numbers that a figure was worked out from."""


def without_noise(values: Floats, noise: float) -> Floats:
    """Zero, and never negative zero, in place of what is no greater than `noise`."""
    return np.where(np.abs(values) <= noise, 0.0, values)


def digits_beside(value: float, limit: float, digits: int, style: str = "f") -> int:
    """The fewest digits, from these up, that show on which side of a limit a value lies."""

    def side(one: float, other: float) -> int:
        return int(one > other) - int(one < other)

    for enough in range(digits, 17):
        shown, bound = (float(f"{number:.{enough}{style}}") for number in (value, limit))
        if side(shown, limit) == side(shown, bound) == side(value, limit):
            return enough
    return digits


def beside(value: float, limit: float, digits: int, style: str = "f") -> str:
    """So that a ratio of 1.003, which fails, does not read as 1.00."""
    return f"{value:z.{digits_beside(value, limit, digits, style)}{style}}"


def percent(change: float, limit: float) -> str:
    """A signed change, whose size is judged against a limit."""
    return f"{change:+z.{digits_beside(100 * abs(change), 100 * limit, 1)}%}"
