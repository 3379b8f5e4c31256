"""The mesh check and its command."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from builders import EI, FIRST_ORDER, PLASTIC_MOMENT, PLATE, ROOT, L, apply, cantilever, push, ready, run
from matplotlib.figure import Figure
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app

RUNS = ("as_given", "refined", "half_steps")
ELASTIC = cantilever(push("tip", "-y", 10)) | {"analysis": {"geometry": "linear"}}
# To first order, a sideways load never shortens the member.
STALLS = ELASTIC | {"stages": [push("tip", "-x", 10, "arc_length", loads=[{"node": "tip", "y": 1}])]}
# One element has no section at the root, so it misses most of the yielding there.
TOO_COARSE = cantilever(apply({"node": "tip", "y": -0.98 * PLASTIC_MOMENT / L}), elements=1) | {
    "materials": PLATE["materials"],
    "sections": {"rod": PLATE["sections.rod"]},
}


@pytest.fixture(scope="module")
def b2():
    return fb.mesh_check(ready("su_b2"))


def test_the_specimen_holds(b2):
    assert b2.passed and b2
    assert {key: row["tolerance"] for key, row in b2.summary["comparisons"].items()} == {
        "first_peak": 0.02,
        "first_fracture": 0.05,
        "work": 0.10,
    }
    given, refined, halved = (b2.summary["runs"][name] for name in RUNS)
    assert refined["sections"] > 3 * given["sections"] == 3 * halved["sections"]
    assert halved["steps"] > 1.5 * given["steps"]
    curve = b2.results["as_given"].curve
    assert given["work"] == approx(np.trapezoid(curve["load"], curve["displacement"]))


def test_the_plot_has_each_run_on_the_given_axes(b2):
    ax = Figure().add_subplot()
    assert b2.plot(ax, units="us") is ax
    assert (ax.get_ylabel(), ax.get_title().splitlines()[-1]) == ("Load (kip)", "Mesh check: holds")
    for line, name in zip(ax.lines, RUNS, strict=True):
        assert line.get_xdata() == approx(b2.results[name].curve["displacement"] / 25.4)


def test_a_model_with_no_peak_or_fracture_says_what_was_not_checked():
    shares = []
    check = fb.mesh_check(fb.load(ELASTIC, {"analysis.refine": 2}), progress=shares.append)
    load = 3 * EI * 10 / L**3
    assert check.passed
    assert check.results["refined"].model.analysis.refine == 8
    assert list(check.summary["comparisons"]) == ["first_peak", "work"]
    assert [check.summary["runs"]["refined"][key] for key in ("first_peak", "work")] == approx([load, load * 10 / 2])
    assert len(check.summary["warnings"]) == 2
    assert f"{load / 1e3:.4g} kN" in str(check)
    assert shares == sorted(shares) and shares[-1] == approx(1)


def test_work_that_is_given_back_still_counts():
    assert fb.mesh_check(ELASTIC | {"stages": [push("tip", "-y", [10, 0])]}).passed


def test_under_load_control_the_movement_is_checked():
    check = fb.mesh_check(TOO_COARSE)
    comparisons = check.summary["comparisons"]
    assert comparisons["first_peak"]["holds"]
    assert not comparisons["greatest_displacement"]["holds"]
    assert not check.passed


def test_a_frame_that_loses_a_column_suddenly_is_checked_on_its_movement_in_time():
    frame = {"bays": [4000, 4000], "storeys": [3000], "beam": "rod", "column": "rod", "line_load": 0.2}
    removal = {"column": "B1", "method": "dynamic", "removal_time": 0.01, "duration": 0.3}
    check = fb.mesh_check({"sections": ELASTIC["sections"], "frame": frame, "removal": removal})
    assert check.passed
    assert "greatest_displacement" in check.summary["comparisons"]
    assert check.plot(Figure().add_subplot()).get_xlabel() == "Time (s)"


def three_runs():
    return {name: run(ELASTIC, {"analysis.refine": 4 if name == "refined" else 1}) for name in RUNS}


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize(("status", "verdict"), [("stalled", "stalled"), ("collapsed", "drifts")])
def test_a_run_that_ends_otherwise_never_passes_though_its_figures_agree(name, status, verdict):
    results = three_runs()
    results[name].summary["status"] = status
    check = fb.MeshCheck(results)
    assert all(row["holds"] for row in check.summary["comparisons"].values())
    assert (check.passed, check.summary["verdict"]) == (False, verdict)


@pytest.mark.parametrize("name", RUNS)
def test_a_fracture_in_one_run_alone_is_a_miss(name):
    results = three_runs()
    results[name].summary["events"].append({"kind": "fracture", **results[name].summary["final"]})
    check = fb.MeshCheck(results)
    assert not check.passed
    assert "none" in check.table()


@pytest.mark.parametrize("name", RUNS[1:])
@pytest.mark.parametrize(("factor", "holds"), [(1.019, True), (0.981, True), (1.021, False), (0.979, False)])
def test_the_limit_on_the_peak(name, factor, holds):
    results = three_runs()
    results[name].summary["first_peak"]["load"] *= factor
    assert fb.MeshCheck(results).passed == holds


def test_a_mesh_that_did_not_change_never_passes():
    assert not fb.MeshCheck(dict.fromkeys(RUNS, run(ELASTIC, FIRST_ORDER))).passed


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(model, *options):
        Path("model.json").write_text(json.dumps(model))
        return CliRunner().invoke(app, ["mesh-check", "model.json", *options], catch_exceptions=False)

    return invoke


def test_the_command_prints_its_verdict_and_writes_its_files(command):
    ran = command(ELASTIC | {"title": r"[bold] $\nosuch{$"}, "--units", "us", "--set", "stages.0.target=20")
    folder = Path("out/model-mesh-check")
    summary = json.loads((folder / "mesh_check.json").read_text())
    assert ran.exit_code == 0
    assert all(text in ran.stdout for text in ("[bold]", "The answer holds", "kip in", "fracture was not checked"))
    assert (summary["format"], summary["verdict"]) == (1, "holds")
    assert summary["runs"]["half_steps"]["first_peak"] == approx(3 * EI * 20 / L**3)
    assert sorted(path.stem for path in folder.glob("*.csv")) == sorted(RUNS)
    assert (folder / "mesh_check.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("model", "status", "text"),
    [
        (TOO_COARSE, 1, "The answer drifts"),
        (STALLS | {"members": {"rod": ELASTIC["members"]["rod"] | {"elements": 1}}}, 3, "No verdict"),
        (ELASTIC | {"analysis": {"refine": 17}}, 2, "analysis.refine: the mesh check multiplies it by 4"),
    ],
    ids=["drifts", "stalled", "too fine"],
)
def test_the_exit_status(command, model, status, text):
    ran = command(model, "--no-plot", "--out", "here")
    assert ran.exit_code == status
    assert text in ran.output
    assert Path("here").exists() == (status != 2)


def test_the_command_leaves_a_users_file_alone(command):
    Path("refined.csv").write_text("mine")
    assert command(ELASTIC, "--out", ".").exit_code == 2
    assert Path("refined.csv").read_text() == "mine"


def test_the_python_in_the_docs_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/mesh-check.md").read_text(), re.DOTALL)[1], names)
    assert names["check"].passed
