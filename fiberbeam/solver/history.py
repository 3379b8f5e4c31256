"""Accepting a step: committing its state, recording it, and breaking what has reached its limit."""

from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, kernel
from fiberbeam.sections.bank import commit
from fiberbeam.solver import damage
from fiberbeam.solver.system import SMOOTH, System
from fiberbeam.solver.vector import add, copy

FACTOR, RESIDUAL, TIME, KINETIC, PASSAGE = range(5)


class History(NamedTuple):
    """A row for each converged step. Fiber stresses are not kept: they follow again from the strains."""

    scalars: Floats
    u: Floats
    reactions: Floats
    """At the fixed unknowns."""
    strain: Floats
    averaged: Floats
    force: Floats


def empty_history(system: System, rows: int) -> History:
    """Rows that are never written take no memory."""
    unknowns, sections = system.vectors.u.size, system.bank.strain.shape
    averaged = (2, system.damage.starts.size - 1)
    shapes = ((5,), (unknowns,), (unknowns - system.shop.pivots.size,), sections, averaged, sections)
    history = History(*(np.empty((rows, *shape)) for shape in shapes))
    for array in history:
        array[0] = 0.0
    return history


def longer(history: History, rows: int) -> History:
    grown = History(*(np.empty((rows, *array.shape[1:])) for array in history))
    for old, new in zip(history, grown, strict=True):
        new[: len(old)] = old
    return grown


def filled(history: History, rows: int) -> History:
    """The first rows. Where nothing is averaged, the strain stands for its average."""
    kept = History(*(array[:rows] for array in history))
    return kept if kept.averaged.size else kept._replace(averaged=kept.strain)


@kernel
def accept(system: System, history: History) -> None:
    progress, vectors, bank = system.progress[0], system.vectors, system.bank
    copy(vectors.increment, 1.0, vectors.u)
    add(vectors.increment, -1.0, vectors.committed, vectors.u.size)
    copy(vectors.committed, 1.0, vectors.u)
    commit(bank)
    damage.commit(system.damage, bank)
    progress.factor_change, progress.committed_factor = progress.factor - progress.committed_factor, progress.factor
    progress.largest_load, progress.committed_usage = progress.load, progress.usage

    row = progress.steps = progress.steps + 1
    history.scalars[row, FACTOR], history.scalars[row, RESIDUAL] = progress.factor, progress.residual
    history.scalars[row, TIME], history.scalars[row, KINETIC] = progress.time, progress.kinetic
    history.scalars[row, PASSAGE], progress.passage = progress.passage, SMOOTH
    copy(history.u[row], 1.0, vectors.u)
    copy(history.reactions[row], 1.0, vectors.residual[system.shop.pivots.size :])
    for part in range(2):
        copy(history.strain[row, part], 1.0, bank.strain[part])
        copy(history.averaged[row, part], 1.0, system.damage.averaged[part, : history.averaged.shape[2]])
        copy(history.force[row, part], 1.0, bank.force[part])

    # One loss at a time: the first may unload the next.
    progress.settling = damage.tear(system.damage, system.shop.packs.sections, bank.strain, progress)
    if not progress.settling and progress.usage >= 1.0 - damage.FRACTURE_BAND:
        damage.break_critical_bar(system.damage, bank, progress)
        progress.settling = True
