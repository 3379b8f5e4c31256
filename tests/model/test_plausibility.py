"""A slip of units gets a warning, and a sound model gets none."""

import pytest
from builders import ROOT
from model.mutations import MODELS, STORED

import fiberbeam as fb
from fiberbeam.model.doubts.plausibility import warnings

B2, COLUMN = (ROOT / "models" / f"{name}.toml" for name in ("su_b2", "tanaka_column"))
BEAM, FRAME, GENERAL = STORED


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_sound_model_has_no_warning(path):
    assert warnings(fb.load(path)) == []


@pytest.mark.parametrize(
    ("source", "key", "value", "meant"),
    [
        (B2, "beam.target", 0.7, "0.7 m"),
        (B2, "beam.middle_stub", 0.25, "0.25 m"),
        (B2, "beam.axial.stiffness", 100, "100 kN/mm"),
        (B2, "beam.axial.capacity", 400, "400 kN"),
        (B2, "beam.rotation.stiffness", 17500, "17500 kN*m/rad"),
        (B2, "beam.rotation.gap", 0.27, "0.27 deg"),
        (B2, "beam.line_load", 12000, "12000 N/m"),
        (B2, "materials.concrete.fc", 4, "4 ksi"),
        (B2, "materials.concrete.E", 3600, "3600 ksi"),
        (B2, "sections.beam.bars[0].diameter", 0.014, "0.014 m"),
        (B2, "sections.beam.stirrups.diameter", 0.375, "0.375 in"),
        (BEAM, "sections.beam.bars[0].area", 4.6, "4.6 cm^2"),
        (FRAME, "removal.removal_time", 5, "5 ms"),
        (COLUMN, "stages[0].loads", [{"node": "top", "y": -819}], "-819 kN"),
    ],
)
def test_a_slip_is_named_with_its_likely_unit(source, key, value, meant):
    (warning,) = warnings(fb.load(source, {key: value}))
    assert warning.startswith(f"{key}:") and f"'{meant}'" in warning


def test_a_span_in_metres():
    (warning,) = warnings(fb.load(B2, {"beam.span": 6, "beam.middle_stub": 0, "beam.end_stub": 0}))
    assert warning.startswith("beam.span: 6 mm") and "'6 m'" in warning


def test_millimetres_written_as_metres():
    assert warnings(fb.load(COLUMN, {"nodes.top.1": "1650 m"}))[0].startswith("members.column: 1.65e+06 mm is over 300")
    assert "over twice the length" in warnings(fb.load(B2, {"beam.target": "700 m"}))[0]


@pytest.mark.parametrize("method", ["finite_element", "iterative"])
def test_the_summary_has_them(method):
    model = fb.load(B2, {"beam.target": 0.7, "analysis.method": method})
    assert fb.run(model).summary["warnings"][:1] == warnings(model) != []
