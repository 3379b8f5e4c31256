"""`fiberbeam check`: what it says, and where it draws things."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from builders import ROOT, L, apply, cantilever, concrete, push, ready
from matplotlib.figure import Figure
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.model.files.bundled import bundled


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check(name, *options):
    return CliRunner().invoke(app, ["check", str(ROOT / "models" / f"{name}.toml"), *options], catch_exceptions=False)


def drawn(model, units="si"):
    """The points of each stroke, by its name in the legend."""
    ax = fb.check(model).plot(Figure().add_subplot(), units=units)
    strokes = {}
    for collection in ax.collections:
        strokes.setdefault(collection.get_label(), []).extend(path.vertices for path in collection.get_paths())
    return strokes


def test_it_describes_and_draws_a_beam():
    ran = check("su_b2")
    assert ran.exit_code == 0
    # 1000 and 100 kN/mm in series, and six bars of 14 mm.
    for words in ("x 90.91 kN/mm after 0.5 mm", f"bars {6 * math.pi * 49:.1f} mm2", "middle along -y, to 700 mm"):
        assert words in ran.stdout
    assert Path("out/su_b2-check/model.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(Path("out/su_b2-check/check.json").read_text())["joints"] == 4


def test_its_counts_are_those_of_the_run(su_b2):
    iterative = fb.load(ready("su_b2"), {"analysis.method": "iterative", "beam.target": 5})
    for result in (su_b2, fb.run(iterative)):
        summary = fb.check(result.model).summary
        assert (summary["sections"], summary["fibers"]) == (result.summary["sections"], result.summary["fibers"])


def test_it_totals_the_gravity_load():
    changes = {"self_weight": False, "removal.method": "dynamic"}
    floors, roof = 1.2 * 22 + 0.5 * 12, 1.2 * 22 + 0.5 * 4
    report = fb.check(fb.load(ready("frame"), changes)).report()
    assert f"in all {-23 * (2 * floors + roof):.0f} kN along y" in report and "removes C1" in report


def test_a_doubtful_value_is_a_warning():
    ran = check("su_b2", "--set", "materials.concrete.fc=4", "--no-plot")
    assert ran.exit_code == 0 and "Warning: materials.concrete" in ran.stdout
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("su_b2", "beam.section=bean", "Did you mean 'beam'?"),
        ("lee_frame", "analysis.method=iterative", "only a [beam]"),
        ("lee_frame", 'stages.0.loads=[{node="foot", y=1}]', "act only on supports"),
    ],
)
def test_it_refuses_what_a_run_would(name, setting, message):
    ran = check(name, "--set", setting)
    assert ran.exit_code == 2 and message in ran.output
    assert not Path("out").exists()


@pytest.mark.parametrize("name", [name for name, model in bundled().items() if not model.is_method])
def test_every_bundled_model_is_drawn(name):
    strokes = drawn(ready(name))
    assert any(label.startswith("Stage") for label in strokes)
    assert all(np.isfinite(points).all() for paths in strokes.values() for points in paths)


def test_joints_and_bars_are_where_the_model_has_them():
    strokes = drawn(ready("su_b2"), "us")
    assert sorted(25.4 * joint[0, 0] for joint in strokes["Slip joint"]) == approx([150, 2875, 3125, 5850])
    assert sorted(25.4 * bar[0, 1] for bar in strokes["Bars"]) == approx([-123, -123, 123, 123])


def test_the_lost_column_is_marked():
    (column,) = drawn(ready("frame"))["Removed"]
    assert [*column.min(axis=0), *column.max(axis=0)] == approx([11750, 0, 12250, 4000 - 275])


def test_the_top_face_of_a_column_is_its_left_one():
    column = cantilever(push("tip", "x", 10)) | concrete()
    bar = [{"depth": 40, "area": 300, "material": "bar"}]
    (line,) = drawn(fb.load(column, {"nodes.tip": [0, L], "sections.rod.bars": bar}))["Bars"]
    assert line[:, 0] == approx(40 - 150)


@pytest.mark.parametrize(
    ("stage", "along"),
    [
        (apply({"node": "tip", "x": 3, "y": -4}), (0.6, -0.8)),
        (apply({"node": "tip", "x": 3}), (1, 0)),
        (apply({"member": "rod", "y": 2}), (0, 1)),
        (push("tip", "y", [-5, 5]), (0, -1)),
    ],
)
def test_arrows_point_the_way_that_the_load_acts(stage, along):
    (tip, tail), head, *_ = next(paths for label, paths in drawn(cantilever(stage)).items() if "Stage" in label)
    assert head[1] == approx(tip)
    assert (tip - tail) / math.dist(tip, tail) == approx(along)


def test_every_shape_of_section_and_any_name_can_be_drawn():
    name, bars = r"$\nothing$", [{"depth": 250, "count": 4, "diameter": 12, "material": "bar"}]
    channel = [[0, 0], [80, 0], [80, 200], [220, 200], [220, 0], [300, 0], [300, 300], [0, 300]]
    ring = {"depth": 40, "count": 7, "diameter": 12, "material": "bar"}
    sections = {
        name: {"type": "polygon", "points": channel, "material": "concrete", "bars": bars},
        "rod": {"type": "circle", "diameter": 300, "material": "concrete", "ring": ring},
    }
    model = cantilever(apply({"node": "tip", "rz": 1e6}), segments=[{"section": name, "end": 500}]) | concrete()
    from matplotlib import pyplot

    figure = fb.check(model | {"title": name, "sections": sections}).plot().figure.figure
    pyplot.close(figure)
    figure.savefig("model.png")
    centres = [[patch.center for patch in ax.patches if hasattr(patch, "center")] for ax in figure.subfigs[1].axes]
    assert [math.dist(centre, (0, 150)) for centre in centres[0]] == approx([110] * 7)
    assert len(centres[1]) == 4 and all(76 <= abs(across) <= 144 for across, _ in centres[1])  # In the two webs.
