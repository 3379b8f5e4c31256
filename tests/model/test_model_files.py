"""Reading models: units, the stored format, Python objects, JSON and `changes`."""

import copy
import json
import math
import tomllib
from pathlib import Path

import pytest

import fiberbeam as fb
from fiberbeam.inputs.units import convert

GENERAL, BEAM, FRAME = (Path(__file__).with_name(f"format_1_{form}.toml") for form in ("general", "beam", "frame"))


@pytest.mark.parametrize(
    ("text", "dimension", "number"),
    [
        ("6 m", "length", 6000),
        ("2ft", "length", 609.6),
        ("12.5", "length", 12.5),
        ("1 in^2", "area", 645.16),
        ("3 cm²", "area", 300),
        ("1 in**4", "second moment of area", 416231.4256),
        ("4 ksi", "stress", 27.579029),
        ("3e7 Pa", "stress", 30),
        ("30 N/mm2", "stress", 30),
        ("-1 kip", "force", -4448.2216),
        ("1 kip-ft", "moment", 1355817.9),
        ("2 kN m", "moment", 2e6),
        ("17500 kN*m/rad", "rotational stiffness", 1.75e10),
        ("1 kNm/deg", "rotational stiffness", 1e6 * 180 / math.pi),
        ("1 klf", "force per length", 14.593903),
        ("2500 kg/m^3", "density", 2.5e-9),
        ("20 ms", "time", 0.02),
        ("90°", "angle", math.pi / 2),
        ("27 %", "ratio", 0.27),
        ("3.5 mm/m", "ratio", 0.0035),
        ("30 rad/km", "curvature", 3e-5),
        ("0.03 1/m", "curvature", 3e-5),
    ],
)
def test_units(text, dimension, number):
    assert convert(text, dimension) == pytest.approx(number, rel=1e-7, abs=0)


@pytest.mark.parametrize(("path", "last"), [(GENERAL, 3), (BEAM, 10), (FRAME, 20)])
def test_stored_format_1_files_still_run(path, last):
    result = fb.run(path)
    assert result.summary["status"] == "completed"
    assert result.curve["displacement"][-1] == pytest.approx(last, rel=1e-3)


def test_stored_format_1_files_keep_their_meaning():
    model = fb.load(GENERAL)
    assert model.materials["bar"].eps_u == pytest.approx(0.1)
    assert model.sections["beam"].bars[1].area == pytest.approx(900)
    assert model.members["beam"].offsets == (225, (-225, 0))
    assert model.stages[1].target == pytest.approx((2, -2))
    x, rz = model.supports["d"].x, model.supports["d"].rz
    assert x.side("outward").stiffness == pytest.approx(1 / (1 / 5e5 + 1 / 9e5))
    assert [(x.side(way).gap, x.side(way).capacity) for way in ("outward", "inward")] == [(0, 2e6), (0.1, 1e6)]
    assert (rz.side("outward").gap, rz.side("inward").gap) == pytest.approx((0.001, 0))


def test_a_stored_format_1_frame_keeps_its_meaning():
    result = fb.run(fb.load(FRAME, {"removal.method": "dynamic"}))
    gravity = result.curve["stage"].tolist().index(1) - 1
    carried = sum(result.reaction(f"{line}0", "y")[gravity] for line in "ABC")
    assert carried == pytest.approx(9000 * (2 * 1.1 * 8 + 0.4 * (5 + 2)) + 3000 + 4000, rel=1e-5)
    assert result.curve["time"][-1] == pytest.approx(0.02)
    assert [result.summary["stages"][1][key] for key in ("removal_time", "damping")] == pytest.approx([0.005, 0.03])


def test_python_objects_equal_the_file():
    model = fb.Model(
        materials={"concrete": fb.Concrete(fc=30), "bar": fb.Rebar(fy=420, fu=620, eps_u=0.1)},
        sections={
            "beam": fb.Rectangle(
                width=150, height=300, material="concrete",
                bars=[fb.Bars(depth=depth, area=400, material="bar") for depth in (30, 270)],
            )
        },
        beam=fb.Beam(
            span=6000, section="beam", axial=fb.Spring(stiffness=1e6, gap=0.5), rotation="fixed", target=10, steps=10,
            pattern="uniform", line_load=1, middle_stub=250, end_stub=150, restraint_height=150,
            end_joint=fb.Interface(anchorage=fb.Anchorage(type="straight", length=600)),
            middle_joint=fb.Interface(anchorage=fb.Anchorage(type="continuous", length=250)),
            left=fb.BeamEnd(axial="fixed", end_stub=100, restraint_height=140),
            right=fb.BeamEnd(
                rotation=fb.RotationalSpring(stiffness=2e10, gap={"outward": 0.001, "inward": 0}),
                end_joint=fb.Interface(bearing=(10, 290)),
            ),
        ),
    )  # fmt: skip
    assert model == fb.load(BEAM)


@pytest.mark.parametrize("path", [GENERAL, BEAM])
def test_json_mappings_and_dumps_equal_the_file(path, tmp_path):
    model, table = fb.load(path), tomllib.loads(path.read_text())
    assert fb.load(table) == model
    for text in (json.dumps(table), model.model_dump_json()):
        (tmp_path / "model.json").write_text(text)
        assert fb.load(tmp_path / "model.json") == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_by_windows_editors_open(encoding, tmp_path):
    (tmp_path / "model.toml").write_text(BEAM.read_text(), encoding=encoding, newline="\r\n")
    assert fb.load(tmp_path / "model.toml") == fb.load(BEAM)


def test_changes_reach_any_key_and_leave_the_source_alone():
    changes = {
        "materials.concrete.fc": "35 MPa",
        "sections.beam.bars.0.area": 500,
        "sections.beam.bars[1].area": 600,
        "beam.rotation.stiffness": 1e10,
        "analysis.refine": 2,
    }
    table = tomllib.loads(BEAM.read_text())
    kept, model = copy.deepcopy(table), fb.load(table, changes)
    assert table == kept
    assert (model.materials["concrete"].fc, model.beam.rotation.stiffness, model.analysis.refine) == (35, 1e10, 2)
    assert [bars.area for bars in model.sections["beam"].bars] == [500, 600]
    assert fb.load(fb.load(BEAM), changes) == fb.load(BEAM, changes) == model


def test_objects_are_frozen_and_take_keywords_only():
    with pytest.raises(ValueError, match="frozen"):
        fb.Concrete(fc=30).fc = 40
    with pytest.raises(TypeError, match="Concrete takes keywords only"):
        fb.Concrete(30)
