"""`fiberbeam run`, as a user meets it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from scenes import B2, FORCE, INERTIA, LENGTH, E, cantilever
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.cli.options import read_changes

QUICK = ("--no-plot", "--no-vtk")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


def run(model, *options):
    if isinstance(model, dict):
        Path("model.json").write_text(json.dumps(model))
        model = "model.json"
    return CliRunner().invoke(app, ["run", str(model), *options], catch_exceptions=False)


def written(name="model"):
    folder = Path("out", name)
    return json.loads((folder / "summary.json").read_text()), (folder / "curve.csv").read_text().splitlines()


def pushed(geometry="linear", **stage):
    return cantilever(geometry=geometry) | {"stages": [{"node": "tip", **stage}]}


def figures(output, row):
    return [float(word) for word in re.search(rf"^{row}((?: +-?[\d.]+)+)", output, re.MULTILINE)[1].split()]


def test_the_specimen():
    ran = run(B2)
    assert ran.exit_code == 0
    for text in ("first yield", "first crushing", "catenary", "fracture", "(kN)", "(mm)", "Status: completed"):
        assert text in ran.stdout
    peak = written("su_b2")[0]["first_peak"]
    expected = [peak["displacement"], peak["load"] / 1000, peak["thrust"] / 1000]
    assert figures(ran.stdout, "first peak") == pytest.approx(expected, abs=0.051)
    for name in ("curve.png", "vtk/members.pvd", "vtk/bars.pvd", "vtk/centrelines.pvd"):
        assert Path("out/su_b2", name).is_file()


def test_us_units_and_changes():
    ran = run(cantilever(), "--units", "US", "--set", "stages[0].loads[0].y=-2 kip", *QUICK)
    deflection = 2 * 4448.22 * LENGTH**3 / (3 * E * INERTIA) / 25.4
    assert figures(ran.stdout, "last step") == pytest.approx([deflection, 2], rel=1e-3)
    assert "(kip)" in ran.stdout
    assert written()[1][0].startswith("step,displacement_in,load_kip")


def test_moments_and_rotations():
    ran = run(pushed(control="displacement", direction="rz", target=0.01), *QUICK)
    assert figures(ran.stdout, "last step") == pytest.approx([0.01, 0.01 * E * INERTIA / LENGTH / 1e6], rel=1e-3)
    assert "(kN m)" in ran.stdout
    assert "(rad)" in ran.stdout


def test_all_steps():
    model = pushed(control="displacement", direction="y", target=1, steps=110)
    model["members"]["arm"]["elements"] = 1
    run(model, "--all-steps", "--no-plot")
    assert len(list(Path("out/model/vtk/members").iterdir())) == written()[0]["steps"] + 1 > 110


def test_values_are_toml_or_else_text():
    values = {"35": 35, "35 MPa": "35 MPa", '"1"': "1", "false": False, "[1, 2.5]": [1, 2.5], "{gap=1}": {"gap": 1}}
    for text, value in (values | {"a=b": "a=b", "1\nb=2": "1\nb=2"}).items():
        assert read_changes([f"key={text}"]) == {"key": value}


def test_names_are_not_markup():
    title = r"[/bold] [red]A :smile: $\x{$"
    assert title in run(cantilever() | {"title": title}, "--no-vtk").stdout
    assert "[/b]" in run(cantilever() | {"[/b]": 1}).stderr


def test_a_collapse_is_a_result():
    model = pushed(control="load", direction="-y", target=FORCE)
    model["supports"]["root"] = {"x": "fixed", "y": "fixed", "rz": {"capacity": FORCE * LENGTH / 2}}
    ran = run(model, *QUICK)
    assert (ran.exit_code, written()[0]["status"]) == (0, "collapsed")
    assert "The structure collapsed" in ran.stdout


def test_a_stall_writes_everything():
    # To first order, a sideways load never shortens the member.
    ran = run(pushed(control="arc_length", direction="-x", target=10, loads=[{"node": "tip", "y": 1}]))
    summary, rows = written()
    assert (ran.exit_code, summary["status"], len(rows)) == (3, "stalled", summary["steps"] + 2)
    assert "The solver gave up" in ran.stdout
    assert Path("out/model/curve.png").is_file()
    assert Path("out/model/vtk/members.pvd").is_file()


def test_ctrl_c_keeps_the_converged_steps(monkeypatch):
    def press(share):
        raise KeyboardInterrupt

    solve = fb.run
    monkeypatch.setattr(fb, "run", lambda model, progress: solve(model, progress=press))
    ran = run(pushed(control="displacement", direction="y", target=[1, -1], steps=9), *QUICK)
    summary, rows = written()
    assert (ran.exit_code, len(rows)) == (130, summary["steps"] + 2)
    assert summary["final"]["displacement"] == pytest.approx(1)
    assert "interrupted" in ran.stdout


@pytest.mark.parametrize(
    ("model", "setting", "words"),
    [
        (B2, "beam.spam=1", ["beam", "spam", "span"]),
        (B2, "sections.beam.bars[1].depth=350", ["sections.beam", "bars[1]", "outside"]),
        (B2, "beam.span=6 kN", ["beam.span", "length"]),
        (B2, "materials.concrete.fc=nan", ["materials.concrete.fc", "finite"]),
        (B2, "materials.concrete.fc=30e6", ["materials.concrete.fc", "Pa"]),
        (cantilever(), "supports.root=pinned", ["mechanism"]),
        (pushed(control="arc_length", direction="y", target=1), "stages.0.loads=[{node='tip'}]", ["stages[0].loads"]),
        (B2, "fc", ["--set fc", "KEY=VALUE"]),
        ("absent.toml", "title=a", ["absent.toml", "cannot read"]),
    ],
)
def test_bad_input(model, setting, words):
    ran = run(model, "--set", setting)
    assert ran.exit_code == 2
    assert [word for word in words if word not in ran.stderr] == []
    assert not Path("out").exists()


@pytest.mark.parametrize(("out", "cause"), [("curve.csv/inside", "is not a folder"), (".", "did not write it")])
def test_the_folder_is_checked_before_solving(monkeypatch, out, cause):
    Path("curve.csv").write_text("mine")
    monkeypatch.setattr(fb, "run", lambda *args, **options: pytest.fail("It began to solve."))
    ran = run(B2, "--out", out)
    assert ran.exit_code == 2
    assert cause in ran.stderr
    assert Path("curve.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "text"),
    [(["--help"], "run"), (["run", "--help"], "--no-vtk"), (["--version"], f"fiberbeam {fb.__version__}")],
)
def test_help_imports_nothing_heavy(arguments, text):
    command = [sys.executable, "-X", "importtime", "-m", "fiberbeam", *arguments]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in ran.stderr.splitlines()}
    assert text in ran.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "pydantic", "pint", "scipy", "matplotlib", "meshio"}
