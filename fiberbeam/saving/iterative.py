"""A result of the iterative method in a saved result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.beam import Beam
from fiberbeam.results.half_beam import HalfBeamResult, RowOfSections, Stretch
from fiberbeam.saving.archive import Arrays
from fiberbeam.saving.fields import take, tile
from fiberbeam.saving.sections import describe_section, restore_section

_OF_THE_BEAM = ("target", "load", "thrust", "spread", "end_moment", "end_rotation")
_OF_EACH_SECTION = ("axial", "shear", "moment", "strain", "curvature", "shape")
_ALONG = ("x", "weights", "unit_moment")


class SavedIterativeResult(HalfBeamResult):
    """It answers from stored histories."""

    def __init__(self, header: Mapping[str, Any], arrays: Arrays, rows: int) -> None:
        count, (start, end) = len(arrays["sections/x"]), map(float, header["faces"])
        x, weights, unit_moment = (take(arrays, f"sections/{key}", count) for key in _ALONG)
        stretches = [
            Stretch(slice(*one["sections"]), restore_section(one["fibers"]), bool(one["is_stub"]))
            for one in header["stretches"]
        ]
        runs = [range(one.rows.start, one.rows.stop) for one in stretches]
        if not tile(runs, count) or sum(not one.is_stub for one in stretches) != 1:
            raise ValueError("its stretches and sections do not match")
        self._given = Beam.model_validate(header["beam"])
        self._beam = RowOfSections(x, weights, unit_moment, float(header["length"]), (start, end), stretches)
        self._stored = {key: take(arrays, f"steps/{key}", rows) for key in _OF_THE_BEAM}
        self._stored |= {key: take(arrays, f"steps/{key}", rows, count) for key in _OF_EACH_SECTION}

    def _history(self, key: str) -> Floats:
        return np.array(self._stored[key])


def describe_iterative(result: HalfBeamResult) -> tuple[dict[str, Any], Arrays]:
    beam = result._beam
    stretches = [
        {"sections": (one.rows.start, one.rows.stop), "fibers": describe_section(one.fibers), "is_stub": one.is_stub}
        for one in beam.stretches
    ]
    header = {"beam": result._given.model_dump(), "length": beam.length, "faces": beam.faces, "stretches": stretches}
    arrays = {f"sections/{key}": getattr(beam, key) for key in _ALONG}
    return header, arrays | {f"steps/{key}": result._history(key) for key in (*_OF_THE_BEAM, *_OF_EACH_SECTION)}
