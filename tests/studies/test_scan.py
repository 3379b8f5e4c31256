"""Scans of a two-bay frame of steel plate, whose beams form plastic mechanisms."""

import json

import pytest
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.results.beams import follow_beams
from fiberbeam.studies.column_loss.scan import scan
from fiberbeam.studies.sweep import sweep

SPAN, PLASTIC_MOMENT = 2000, 300 * 100 * 200**2 / 4
# Without an end column the beam is a cantilever. Without the middle one, two spans form three hinges.
CANTILEVER, DOUBLE_SPAN = 2 * PLASTIC_MOMENT / SPAN**2, 16 * PLASTIC_MOMENT / (2 * SPAN) ** 2
LOAD = 1.3 * CANTILEVER
FRAME = {
    "analysis": {"geometry": "linear"},
    "materials": {"steel": {"type": "bilinear_steel", "fy": 300, "E": 2e6}},
    "sections": {
        "plate": {"type": "rectangle", "width": 100, "height": 200, "material": "steel"},
        "post": {"type": "elastic", "E": 2e5, "area": 1e6, "inertia": 1e11},
    },
    "frame": {
        "bays": [SPAN, SPAN],
        "storeys": [400],
        "beam": "plate",
        "column": "post",
        "joints": "centreline",
        "line_load": LOAD,
    },
}


def test_each_columns_margin_is_that_of_its_mechanism():
    study = scan(FRAME, workers=1)
    columns = study.summary["columns"]
    expected = {"A1": CANTILEVER / LOAD, "B1": DOUBLE_SPAN / LOAD, "C1": CANTILEVER / LOAD}
    assert {name: column["margin"] for name, column in columns.items()} == approx(expected, rel=0.06)
    assert [column["survives"] for column in columns.values()] == [False, True, False]
    assert study.summary["survives"] is False and study.summary["weakest"] in ("A1", "C1")
    drawn = {line.get_xdata()[0]: line.get_color() for line in study.plot().lines if line.get_linewidth() > 5}
    assert [red > blue for red, _, blue, _ in drawn.values()] == [True, False, True]


def test_the_command_adds_dynamic_runs_and_resumes(tmp_path):
    (tmp_path / "f.json").write_text(json.dumps(FRAME))
    command = ["scan", str(tmp_path / "f.json"), "--columns", "A1,B1", "--out", str(tmp_path), "--workers", "1"]
    assert CliRunner().invoke(app, [*command, "--no-plot"]).exit_code == 0
    done = CliRunner().invoke(app, [*command, "--dynamic"])
    assert done.exit_code == 0 and "survives 1 of 2 losses" in done.output and "UFC 4-023-03" in done.output
    summary = json.loads((tmp_path / "scan.json").read_text())
    assert summary["reused"] == 2
    assert [column["dynamic"]["survives"] for column in summary["columns"].values()] == [False, True]
    assert (tmp_path / "scan.png").exists() and (tmp_path / "curves/B1_dynamic.csv").exists()


def test_a_sweep_of_a_frame_counts_failures_and_fits_the_margin():
    loads = [share * DOUBLE_SPAN for share in (0.5, 0.8, 1.25, 2)]
    study = sweep(fb.load(FRAME, {"removal.column": "B1"}), grid={"frame.line_load": loads}, workers=1)
    assert study.columns["survives"] == [True, True, False, False] and study.summary["survival"]["fails"] == 2
    fragility = study.fragility()
    assert fragility.summary["of"] == "margin" and fragility.summary["median"] == approx(1, rel=0.06)
    assert fragility.at(1)["least"] == 0.5


def test_a_wrong_column_or_model_is_refused():
    with pytest.raises(fb.ModelError, match="no column 'D1'"):
        scan(FRAME, columns=["A1", "D1"])
    beam = {"span": SPAN, "section": "plate", "axial": "free", "rotation": "free", "target": 1}
    with pytest.raises(fb.ModelError, match="have no column to lose"):
        scan(FRAME | {"frame": None, "beam": beam})


def typed(*depth):
    """The same frame in the general form. Its right-hand beam is in two pieces."""
    tops = {"A": 0, "B": SPAN, "C": 2 * SPAN}
    nodes = {f"{line}{level}": [x, 400 * level, *depth] for line, x in tops.items() for level in (0, 1)}
    beams = {"left": ["A1", "B1"], "near": ["B1", "cut"], "far": ["cut", "C1"]}
    return FRAME | {
        "frame": None,
        "sections": FRAME["sections"] | {"post": FRAME["sections"]["post"] | {"inertia_side": 1e11, "GJ": 1e16}},
        "nodes": nodes | {"cut": [SPAN + 50, 400, *depth]},
        "members": {f"post/{line}": {"nodes": [f"{line}0", f"{line}1"], "section": "post"} for line in tops}
        | {name: {"nodes": ends, "section": "plate"} for name, ends in beams.items()},
        "supports": {f"{line}0": "fixed" for line in tops},
        "stages": [{"control": "load", "loads": [{"member": name, "y": -LOAD} for name in beams]}],
    }


@pytest.mark.parametrize(("depth", "kind"), [((), "plane"), ((0,), "space")])
def test_the_general_form_is_scanned_and_assessed(tmp_path, depth, kind):
    study = scan(typed(*depth), workers=1)
    margins = [study.summary["columns"][f"post/{line}"]["margin"] for line in "ABC"]
    assert margins == approx([CANTILEVER / LOAD, DOUBLE_SPAN / LOAD, CANTILEVER / LOAD], rel=0.06)
    assert study.summary["message"].startswith("The structure") and f"A {kind} frame" in study.summary["scope"]
    study.write(tmp_path / "scan")
    assessment = fb.assess(typed(*depth) | {"removal": {"column": "post/B"}})
    assessment.write(tmp_path / "assessment")
    assert assessment.summary["survives"] and "loss of column post/B" in str(assessment)


def test_a_hinge_that_two_members_share_is_counted_whole():
    """The cantilever turns about its root, by its tip's fall over its span."""
    changes = {"removal": {"column": "post/C", "target": 200}}
    result = fb.run(fb.load(typed(), changes))
    hinges = follow_beams(result._mesh, result._solution, ("near", "far")).plastic_rotation[-1]
    assert hinges == approx([200 / SPAN] * 2, rel=0.06)
