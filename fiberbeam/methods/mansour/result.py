"""The result of the iterative method."""

from collections.abc import Mapping
from typing import Any, Self, cast

import numpy as np

from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.limits import limits_of
from fiberbeam.methods.mansour.path import follow
from fiberbeam.methods.mansour.response import HalfBeamResponse, MirroredHalves
from fiberbeam.methods.mansour.row import RowOfSections, Stretch
from fiberbeam.methods.mansour.scope import simplifications, symmetric_beam
from fiberbeam.methods.mansour.summary import summarise
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.model import Model
from fiberbeam.output.saving.fields import take, tile
from fiberbeam.output.saving.sections import describe_section, restore_section
from fiberbeam.result import Progress, Result
from fiberbeam.results.response import Named
from fiberbeam.results.summaries import MeshSize, Summary
from fiberbeam.rounding import FORCE_NOISE, without_noise

_OF_THE_BEAM = ("target", "load", "thrust", "spread", "end_moment", "end_rotation")
_OF_EACH_SECTION = ("axial", "shear", "moment", "strain", "curvature", "shape")
_HISTORIES = (*_OF_THE_BEAM, *_OF_EACH_SECTION)
_ALONG = ("x", "weights", "unit_moment")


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
    def _solve(
        cls, model: Model, progress: Progress, step_scale: float, mesh: object, stages: object
    ) -> tuple[Self, bool]:
        result, given = object.__new__(cls), symmetric_beam(model)
        beam = HalfBeam(model, given)
        limits = limits_of(beam, model.sections[given.section])
        path = follow(beam, limits, given, step_scale, progress)
        result.model, result._given, result._beam = model, given, beam
        result._histories = {key: np.array([getattr(state, key) for state in path.states]) for key in _HISTORIES}
        load = result._history("load")
        thrust = without_noise(result._history("thrust"), FORCE_NOISE * np.abs(load).max())
        result.curve = Named(displacement=result._history("target"), load=load, thrust=thrust)
        result.curve |= {"load_factor": load.copy(), "stage": np.zeros(load.size, int)}
        result.summary = cast(Summary, Named(summarise(model, given, beam, limits, path, result.curve)))
        return result, path.cause == "interrupted"

    def _members(self) -> MirroredHalves:
        return MirroredHalves(self)

    def _describe(self) -> tuple[dict[str, Any], dict[str, Any]]:
        beam = self._beam
        stretches = [
            {"sections": (s.rows.start, s.rows.stop), "fibers": describe_section(s.fibers), "is_stub": s.is_stub}
            for s in beam.stretches
        ]
        header = {"beam": self._given.model_dump(), "length": beam.length, "faces": beam.faces, "stretches": stretches}
        arrays = {f"sections/{key}": getattr(beam, key) for key in _ALONG}
        return header, arrays | {f"steps/{key}": self._histories[key] for key in _HISTORIES}

    def _restore(self, header: Mapping[str, Any], arrays: Any, rows: int) -> None:
        count, (start, end) = len(arrays["sections/x"]), map(float, header["faces"])
        x, weights, unit_moment = (take(arrays, f"sections/{key}", count) for key in _ALONG)
        stretches = [
            Stretch(slice(*one["sections"]), restore_section(one["fibers"]), bool(one["is_stub"]))
            for one in header["stretches"]
        ]
        runs = [range(one.rows.start, one.rows.stop) for one in stretches]
        if not tile(runs, count) or sum(not one.is_stub for one in stretches) != 1:
            raise ValueError("its stretches and sections do not match")
        self._beam = RowOfSections(x, weights, unit_moment, float(header["length"]), (start, end), stretches)
        self._histories = {key: take(arrays, f"steps/{key}", rows) for key in _OF_THE_BEAM}
        self._histories |= {key: take(arrays, f"steps/{key}", rows, count) for key in _OF_EACH_SECTION}
        self._given = Beam.model_validate(header["beam"])
