"""Accepting a step: committing its state, recording it, and breaking what has reached its limit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fiberbeam.compiling.compiled import Floats, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.vector import add, copy
from fiberbeam.fibers.integration import commit
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.equations.assembly import commit_orientations, keep_histories
from fiberbeam.solver.system import SMOOTH, System

FACTOR, RESIDUAL, TIME, KINETIC, PASSAGE = range(5)


class History(Shared):
    """A row for each converged step. Fiber stresses are not kept: they follow again from the strains."""

    scalars: Floats
    u: Floats
    reactions: Floats
    """At the fixed DOFs."""
    strain: Floats
    averaged: Floats
    force: Floats

    def __iter__(self) -> Iterator[Floats]:
        return iter(self.parts().values())


def empty_history(system: System, rows: int) -> History:
    """Rows that are never written take no memory."""
    dof_count, sections = system.vectors.u.size, system.equations.sections.strain.shape
    averaged = system.damage.average.used.shape
    shapes = ((5,), (dof_count,), (dof_count - system.equations.pivots.size,), sections, averaged, sections)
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
    return kept if kept.averaged.size else replace(kept, averaged=kept.strain)


@kernel
def accept(system: System, history: History) -> None:
    trial, progress, vectors, sections = system.trial, system.progress, system.vectors, system.equations.sections
    copy(vectors.increment, 1.0, vectors.u)
    add(vectors.increment, -1.0, vectors.committed, vectors.u.size)
    copy(vectors.committed, 1.0, vectors.u)
    keep_histories(system.equations)
    commit(sections)
    commit_orientations(system.equations.elements)
    damage.commit(system.damage)
    progress.factor_change, progress.factor = trial.factor - progress.factor, trial.factor
    progress.largest_load, progress.leaps = trial.load, False

    row = progress.steps = progress.steps + 1
    history.scalars[row, FACTOR], history.scalars[row, RESIDUAL] = trial.factor, trial.residual
    history.scalars[row, TIME], history.scalars[row, KINETIC] = progress.time, progress.kinetic
    history.scalars[row, PASSAGE], trial.passage = trial.passage, SMOOTH
    copy(history.u[row], 1.0, vectors.u)
    copy(history.reactions[row], 1.0, vectors.residual[system.equations.pivots.size :])
    for part in range(sections.strain.shape[0]):
        copy(history.strain[row, part], 1.0, sections.strain[part])
        copy(history.force[row, part], 1.0, sections.force[part])
    for part in range(history.averaged.shape[1]):
        copy(history.averaged[row, part], 1.0, system.damage.average.used[part])
    progress.settling = damage.fail_if_due(system.damage, row + 1)
