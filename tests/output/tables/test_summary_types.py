"""Real summaries have exactly the keys and the types that are declared."""

import json

import pytest
from builders import ROOT, apply, cantilever, ready
from buildings.small import CONCRETE, building
from pydantic import TypeAdapter, ValidationError
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.output.tables.files import plain
from fiberbeam.results import summaries
from fiberbeam.results.events.kinds import KINDS

BARS = [{"depth": depth, "count": 2, "diameter": 16, "material": "bar"} for depth in (50, 350)]
FRAME = {
    "analysis": {"geometry": "linear"},
    "materials": {
        "concrete": {"type": "concrete", "fc": 40},
        "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.075},
    },
    "sections": {"one": {"type": "rectangle", "width": 300, "height": 400, "material": "concrete", "bars": BARS}},
    "frame": {"bays": [3000, 3000], "storeys": [3000], "beam": "one", "column": "one", "line_load": 20},
    "removal": {"column": "B1"},
}


def check(kind, summary):
    """As JSON, since that is what users keep. Nothing is converted, except a whole number to a float."""
    TypeAdapter(kind).validate_python(json.loads(json.dumps(summary)), strict=True, extra="forbid")


def test_a_beam(su_b2):
    assert su_b2.summary["max_thrust"] and su_b2.summary["shear"]
    check(summaries.Summary, su_b2.summary)


def test_the_check_refuses_a_key_too_many_or_too_few_at_any_depth(su_b2):
    for change in (lambda one: one.update(lode=1.0), lambda one: one.pop("load"), lambda one: one.update(load=None)):
        summary = plain(su_b2.summary)
        change(summary["events"][0])
        with pytest.raises(ValidationError):
            check(summaries.Summary, summary)


def test_a_wrong_key_is_answered_with_the_right_ones(su_b2):
    with pytest.raises(KeyError, match="first_peak"):
        su_b2.summary["frist_peak"]


def test_a_record_in_time():
    ground = {"direction": "y", "times": [0, 0.01, 0.02], "accelerations": [0, 1000, 0]}
    stages = (
        apply({"node": "tip", "y": -1000}),
        {"control": "dynamic", "ground": ground, "damping_periods": [0.1, 0.02]},
    )
    summary = fb.run(cantilever(*stages)).summary
    assert {"follows", "damping_rate"} <= summary["stages"][-1].keys()
    check(summaries.Summary, summary)


def test_a_flat_slab():
    summary = fb.run(building(CONCRETE, {"building.beam": None, "removal": {"column": "A1-1", "target": 60}})).summary
    assert summary["slabs"]["punching"] and any("panel" in event for event in summary["events"])
    check(summaries.Summary, summary)


def test_a_comparison_and_the_iterative_method():
    study = fb.compare(ready("su_b2"))
    assert study.summary["beyond"] and study.results["refined"].summary["limit"]
    check(summaries.ComparisonSummary, study.summary)
    check(summaries.Summary, study.results["refined"].summary)


def test_an_assessment_and_its_runs():
    study = fb.assess(FRAME)
    assert study.summary["ductility"] and study.summary["failure"] and study.summary["pushdown"]["first_limit"]
    check(summaries.AssessmentSummary, study.summary)
    for result in study.results.values():
        check(summaries.Summary, result.summary)


def test_a_strengthening_and_its_scan():
    study = fb.strengthen(FRAME, vary="one.top", columns="B1", margin=0.1, dynamic=True, bounds=False, workers=1)
    check(summaries.StrengtheningSummary, study.summary)


def test_the_alternate_path_method():
    check(summaries.AlternatePathSummary, fb.alternate_path(FRAME, columns=["B1"]).summary)


def test_a_sweep_its_cases_and_its_fragility():
    study = fb.sweep(FRAME, grid={"frame.line_load": [10, 20, 40]}, workers=1)
    check(summaries.SweepSummary, study.summary)
    check(summaries.FragilitySummary, study.fragility().summary)
    check(summaries.CaseSummary, study.cases[0].summary)


def test_an_envelope_and_its_cases():
    cases = {"load_cases": {"dead": [{"node": "tip", "y": -1000}]}, "combinations": {"uls": {"dead": 1.4}}}
    study = fb.envelope(cantilever() | cases, workers=1)
    check(summaries.EnvelopeSummary, study.summary)
    check(summaries.CaseSummary, study.cases[0].summary)


def test_the_checks_of_a_model_and_of_its_mesh():
    check(summaries.CheckSummary, fb.check(FRAME).summary)
    check(summaries.MeshCheckSummary, fb.mesh_check(cantilever(apply({"node": "tip", "y": -5000}))).summary)


def test_a_section(tmp_path):
    arguments = ["section", str(ROOT / "models" / "su_b2.toml"), "--out", str(tmp_path / "out")]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    check(summaries.SectionSummary, json.loads((tmp_path / "out" / "section.json").read_text()))


def test_the_codes_that_paraview_states_rely_on():
    codes = {"crushing": 1, "bar_buckling": 2, "core_crushing": 3, "pull_out": 4, "fracture": 5, "shear": 6}
    assert {key: KINDS[key].code for key in codes} == codes
    given = [kind.code for kind in KINDS.values() if kind.code]
    assert len(given) == len(set(given))
