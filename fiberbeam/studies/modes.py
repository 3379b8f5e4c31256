"""The periods of a model, without running it."""

from itertools import takewhile

import numpy as np

from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.model.files.loading import Source, load_unloaded
from fiberbeam.results.modes import find_modes
from fiberbeam.results.response import Named
from fiberbeam.solver.plan import plan


def modes(model: Source, count: int = 6) -> Named:
    """The longest `period`s of the intact, uncracked structure, with each one's `shape` and `mass_share`.

    The mass is that of `masses`, of self-weight, and of the downward loads before any member is removed. The model
    needs no stages.
    """
    intact = load_unloaded(model).model_copy(update={"removal": None})
    mesh = build_mesh(intact)
    applied = list(takewhile(lambda one: not one.stage.remove, plan(intact, mesh)))
    for one in applied:
        one.factor = one.planned_factor()
    return Named(find_modes(mesh, applied, np.zeros(0, int), None, count))
