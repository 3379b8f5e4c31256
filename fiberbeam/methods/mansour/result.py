"""The result of the iterative method."""

from collections.abc import Mapping
from typing import Any, Self, cast

import numpy as np

from fiberbeam.methods.mansour import saved
from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.limits import limits_of
from fiberbeam.methods.mansour.path import follow
from fiberbeam.methods.mansour.response import HalfBeamResponse, MirroredHalves
from fiberbeam.methods.mansour.scope import simplifications, symmetric_beam
from fiberbeam.methods.mansour.summary import summarise
from fiberbeam.model.model import Model
from fiberbeam.result import Progress, Result
from fiberbeam.results.response import Named
from fiberbeam.results.summaries import MeshSize, Summary
from fiberbeam.rounding import FORCE_NOISE, without_noise


class IterativeResult(HalfBeamResponse, Result):
    """Mansour's iterative model of a `[beam]`, solved."""

    @classmethod
    def _survey(cls, model: Model) -> tuple[MeshSize, list[tuple[str, float]], list[str]]:
        given = symmetric_beam(model)
        half = HalfBeam(model, given)
        counts: MeshSize = {"elements": None, "unknowns": None, "sections": half.x.size, "fibers": half.fiber_count}
        return counts, [], list(simplifications(model, given))

    @staticmethod
    def _build_mesh(model: Model) -> None:
        return None

    @classmethod
    def _solve(cls, model: Model, progress: Progress, step_scale: float, mesh: object) -> tuple[Self, bool]:
        result, given = object.__new__(cls), symmetric_beam(model)
        beam = HalfBeam(model, given)
        limits = limits_of(beam, model.sections[given.section])
        path = follow(beam, limits, given, step_scale, progress)
        result.model, result._given, result._beam = model, given, beam
        result._histories = {key: np.array([getattr(state, key) for state in path.states]) for key in saved.HISTORIES}
        load = result._history("load")
        thrust = without_noise(result._history("thrust"), FORCE_NOISE * np.abs(load).max())
        result.curve = Named(displacement=result._history("target"), load=load, thrust=thrust)
        result.curve |= {"load_factor": load.copy(), "stage": np.zeros(load.size, int)}
        result.summary = cast(Summary, Named(summarise(model, given, beam, limits, path, result.curve)))
        return result, path.cause == "interrupted"

    def _members(self) -> MirroredHalves:
        return MirroredHalves(self)

    def _describe(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return saved.describe(self._given, self._beam, self._histories)

    def _restore(self, header: Mapping[str, Any], arrays: Any, rows: int) -> None:
        self._given, self._beam, self._histories = saved.restore(header, arrays, rows)
