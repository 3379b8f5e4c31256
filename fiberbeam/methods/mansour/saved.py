"""A result of the iterative method in a saved result."""

from collections.abc import Mapping
from typing import Any

from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.mansour.row import RowOfSections, Stretch
from fiberbeam.model.forms.beam import Beam
from fiberbeam.output.saving.archive import Arrays
from fiberbeam.output.saving.fields import take, tile
from fiberbeam.output.saving.sections import describe_section, restore_section

_OF_THE_BEAM = ("target", "load", "thrust", "spread", "end_moment", "end_rotation")
_OF_EACH_SECTION = ("axial", "shear", "moment", "strain", "curvature", "shape")
HISTORIES = (*_OF_THE_BEAM, *_OF_EACH_SECTION)
_ALONG = ("x", "weights", "unit_moment")


def restore(header: Mapping[str, Any], arrays: Arrays, rows: int) -> tuple[Beam, RowOfSections, dict[str, Floats]]:
    count, (start, end) = len(arrays["sections/x"]), map(float, header["faces"])
    x, weights, unit_moment = (take(arrays, f"sections/{key}", count) for key in _ALONG)
    stretches = [
        Stretch(slice(*one["sections"]), restore_section(one["fibers"]), bool(one["is_stub"]))
        for one in header["stretches"]
    ]
    runs = [range(one.rows.start, one.rows.stop) for one in stretches]
    if not tile(runs, count) or sum(not one.is_stub for one in stretches) != 1:
        raise ValueError("its stretches and sections do not match")
    beam = RowOfSections(x, weights, unit_moment, float(header["length"]), (start, end), stretches)
    histories = {key: take(arrays, f"steps/{key}", rows) for key in _OF_THE_BEAM}
    histories |= {key: take(arrays, f"steps/{key}", rows, count) for key in _OF_EACH_SECTION}
    return Beam.model_validate(header["beam"]), beam, histories


def describe(given: Beam, beam: RowOfSections, histories: Mapping[str, Floats]) -> tuple[dict[str, Any], Arrays]:
    stretches = [
        {"sections": (one.rows.start, one.rows.stop), "fibers": describe_section(one.fibers), "is_stub": one.is_stub}
        for one in beam.stretches
    ]
    header = {"beam": given.model_dump(), "length": beam.length, "faces": beam.faces, "stretches": stretches}
    arrays = {f"sections/{key}": getattr(beam, key) for key in _ALONG}
    return header, arrays | {f"steps/{key}": histories[key] for key in HISTORIES}
