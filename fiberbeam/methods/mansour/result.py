"""The result of the iterative method."""

from collections.abc import Callable

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.limits import limits_of
from fiberbeam.methods.mansour.path import follow
from fiberbeam.methods.mansour.scope import symmetric_beam
from fiberbeam.methods.mansour.summary import summarise
from fiberbeam.model.model import Model
from fiberbeam.results.half_beam import HalfBeamResult
from fiberbeam.results.result import Named
from fiberbeam.rounding import FORCE_NOISE, without_noise


class IterativeResult(HalfBeamResult):
    """Mansour's iterative model of a `[beam]`, solved."""

    def __init__(self, model: Model, progress: Callable[[float], None] | None = None, step_scale: float = 1.0) -> None:
        self.model, self._given = model, symmetric_beam(model)
        given = self._given
        self._beam = beam = HalfBeam(model, given)
        limits = limits_of(beam, model.sections[given.section])
        self._path = follow(beam, limits, float(np.max(given.target)), given.steps, step_scale, progress)
        load = self._history("load")
        thrust = without_noise(self._history("thrust"), FORCE_NOISE * np.abs(load).max())
        self.curve = Named(
            displacement=self._history("target"), load=load, thrust=thrust, load_factor=load.copy(),
            stage=np.zeros(load.size, int),
        )  # fmt: skip
        self.summary = Named(summarise(model, given, beam, limits, self._path, self.curve))

    def _history(self, key: str) -> Floats:
        return np.array([getattr(state, key) for state in self._path.states])
