"""The step at which a fiber first reaches a limit, which lies between two converged ones."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, entry
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.solver.solution import Solution

STRAIN, EITHER_WAY, SHORTENING = range(3)
"""What is held against a limit: the strain, its size, or how far it has fallen from the greatest so far."""


class Fiber(NamedTuple):
    y: float
    z: float
    prestrain: float = 0.0


def first_crossings(usage: Floats) -> Iterator[tuple[int, float]]:
    """For each column that reaches one, the fractional row where it first does."""
    columns = np.flatnonzero(usage.max(axis=0) >= 1)
    rows = (usage[:, columns] >= 1).argmax(axis=0)
    before, after = usage[rows - 1, columns], usage[rows, columns]
    return zip(columns.tolist(), (rows - 1 + (1 - before) / (after - before)).tolist(), strict=True)


def fiber_crossings(
    solution: Solution, sections: range, fiber: Fiber, limit: float, measure: int = STRAIN, averaged: bool = False
) -> Iterator[tuple[int, float]]:
    """Each section in which the fiber reaches a limit, and the step. A negative limit is compression."""
    strains, steps = solution.history.averaged if averaged else solution.history.strain, np.full(len(sections), np.nan)
    ranges = solution.averaged_range if averaged else solution.strain_range
    _first_steps(strains, ranges, sections.start, np.array(fiber, float), float(limit), measure, steps)
    return ((section, step) for section, step in zip(sections, steps.tolist(), strict=True) if not math.isnan(step))


@entry
def _first_steps(
    strains: Floats, ranges: Floats, first: int, fiber: Floats, limit: float, measure: int, steps: Floats
) -> None:
    y, z, prestrain = fiber[0], fiber[1], fiber[2]
    sideways = SIDE_BENDING if z else BENDING  # In the plane there is no such row, and `z` is zero.
    for section in range(first, first + steps.size):
        # Each range includes the zero of the unloaded state, so no strain and no fall can exceed this.
        reach = ranges[AXIAL, section] + abs(y) * ranges[BENDING, section] + abs(z) * ranges[sideways, section]
        if reach + abs(prestrain) < abs(limit):
            continue  # Most sections never come near.
        before, greatest = 0.0, 0.0
        for row in range(len(strains)):
            strain = strains[row, AXIAL, section] - y * strains[row, BENDING, section]
            strain += prestrain - z * strains[row, sideways, section]
            greatest = max(greatest, strain)
            if measure == SHORTENING:
                strain = greatest - strain
            elif measure == EITHER_WAY:
                strain = abs(strain)
            usage = strain / limit
            if usage >= 1:
                steps[section - first] = max(row - 1 + (1 - before) / (usage - before), 0.0)
                break
            before = usage
