import csv
import json

import pytest
from builders import ROOT, ready
from pytest import approx
from two_bays import lose, table
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app

OFFICE = str(ROOT / "models" / "frame.toml")
ONE_STOREY = {"frame.storeys": [3600], "frame.live": 12}


def office(changes):
    return fb.load(ready("frame"), {"frame.bays": [6000] * 4, **changes})


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


@pytest.fixture(scope="module")
def regular():
    return fb.assess(office({"removal.damping": 0}), bounds=False)  # The bounds are in test_estimates.py.


def test_the_energy_method_and_the_dynamic_analysis_agree_on_the_deflection(regular):
    energy, dynamic = regular.summary["pushdown"], regular.summary["dynamic"]
    assert regular.summary["survives"] and any(event["kind"] == "yield" for event in dynamic["sequence"])
    assert energy["peak_deflection"] == approx(dynamic["peak_deflection"], rel=0.1)
    assert regular.summary["peak_deflection"] == dynamic["peak_deflection"]


@pytest.mark.parametrize(("share", "survives"), [(0.9, True), (1.1, False)])
def test_they_agree_on_the_capacity(regular, share, survives):
    factor = share * regular.summary["margin"]
    heavier = {"frame.combination": {"dead": 1.2 * factor, "live": 0.5 * factor}, "removal.damping": 0}
    summary = fb.assess(office(heavier), bounds=False).summary
    assert summary["pushdown"]["survives"] is summary["dynamic"]["survives"] is summary["survives"] is survives


def test_one_run_decides_if_the_other_cannot():
    summary = fb.assess(table("elastic", 20, target=5)).summary
    assert summary["survives"] and "by the dynamic analysis alone" in summary["reason"]


def test_runs_that_disagree_leave_it_undecided():
    runs = {"pushdown": lose("plastic", 20), "dynamic": lose("plastic", 200, method="dynamic")}
    summary = fb.Assessment(runs).summary
    assert summary["survives"] is summary["peak_deflection"] is None
    assert "stands by the energy method and falls by the dynamic analysis" in summary["reason"]


def test_a_model_without_a_removal_is_refused():
    with pytest.raises(fb.ModelError, match="removal: there is no column to lose"):
        fb.assess(ready("su_b2"))


@pytest.mark.parametrize(
    ("settings", "status", "words"),
    [
        (["removal.target=200"], 0, "C1: survives"),
        (["frame.dead=70"], 1, "C1: does not survive"),
        (["removal.target=5", "removal.duration=0.03"], 3, "C1: undecided"),
    ],
)
def test_the_command(tmp_path, settings, status, words):
    settings = [*settings, *(f"{key}={value}" for key, value in ONE_STOREY.items())]
    done = command("assess", OFFICE, "--out", tmp_path, "--no-bounds", *(f"--set={setting}" for setting in settings))
    assert done.exit_code == status
    assert words in done.output and "not a check of compliance with UFC 4-023-03" in done.output
    assert json.loads((tmp_path / "assessment.json").read_text())["survives"] is {0: True, 1: False, 3: None}[status]
    assert (tmp_path / "assessment.png").stat().st_size and (tmp_path / "dynamic.csv").stat().st_size


def test_run_gives_the_verdict_and_the_sudden_loss_curve(tmp_path):
    done = command("run", OFFICE, "--out", tmp_path, "--no-vtk", "--set=removal.target=200", "--units=us")
    assert done.exit_code == 0
    assert "C1: survives" in done.output and "UFC 4-023-03" in done.output and "kN" not in done.output
    greatest = max(float(row["dynamic_load_kip"]) for row in csv.DictReader((tmp_path / "curve.csv").open()))
    assert greatest * 4448.222 == approx(json.loads((tmp_path / "summary.json").read_text())["removal"]["capacity"])
