"""`fiberbeam view` and `Result.view`."""

import json

import numpy as np
import pytest
from PIL import Image
from scenes import B2, cantilever
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.output.viewer import graphics
from fiberbeam.output.viewer.series import Series


@pytest.fixture(scope="module")
def result():
    model = cantilever() | {"title": "A $x^$ | b"}
    model["stages"][0]["steps"] = 3
    return fb.run(model)


@pytest.fixture
def folder(result, tmp_path):
    result.write(tmp_path / "run", plot=False)
    return tmp_path / "run"


@pytest.fixture
def can_draw():
    if not graphics._window_class():
        pytest.skip("OpenGL is not available")


def view(*arguments):
    return CliRunner().invoke(app, ["view", *map(str, arguments)])


def structure_in(picture):
    """The part of a picture between its captions and its legend."""
    return np.asarray(picture.convert("RGB"), int)[100:520]


def test_a_cantilever_is_red_on_top_and_blue_below_from_every_source(can_draw, result, folder, tmp_path):
    result.save(tmp_path / "kept.fiberbeam")
    (tmp_path / "model.json").write_text(result.model.model_dump_json(exclude_unset=True))
    result.view(tmp_path / "python.png")
    seen = structure_in(Image.open(tmp_path / "python.png"))
    redness = seen[:, 150, 0] - seen[:, 150, 2]
    assert np.flatnonzero(redness > 40).max() < np.flatnonzero(redness < -40).min()
    for source in (folder, tmp_path / "kept.fiberbeam", tmp_path / "model.json"):
        assert view(source, "--out", tmp_path / "new" / "view.png").exit_code == 0
        assert np.array_equal(structure_in(Image.open(tmp_path / "new" / "view.png")), seen)


def test_an_animation_has_a_picture_for_each_step_and_the_tip_goes_down(can_draw, result, folder, tmp_path):
    assert view(folder, "--out", tmp_path / "view.gif", "--field", "stress").exit_code == 0
    tips = []
    with Image.open(tmp_path / "view.gif") as animation:
        for frame in range(animation.n_frames):
            animation.seek(frame)
            tips.append(np.flatnonzero(structure_in(animation)[:, 1000].min(axis=1) < 250).mean())
    assert len(tips) == result.summary["steps"] + 1
    assert (np.diff(tips) > 0).all()


def test_the_slider_changes_the_step(can_draw, folder):
    from fiberbeam.output.viewer.stage import Stage

    stage = Stage(series := Series(folder), "strain", None, "si", off_screen=True)
    stage.show(len(series.steps) - 1)
    slider = stage.add_slider(len(series.steps) - 1)
    slider.GetRepresentation().SetValue(1.2)
    slider.InvokeEvent("InteractionEvent")
    assert stage.plotter.actors["caption"].GetInput().startswith("Step 1:")
    stage.plotter.close()


def test_no_display_is_a_message(folder, monkeypatch):
    monkeypatch.setattr(graphics, "_window_class", lambda: "vtkOSOpenGLRenderWindow")
    done = view(folder)
    assert done.exit_code == 2
    assert "no display" in done.output and "--out view.png" in done.output


def test_a_crash_in_opengl_is_a_message(result, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(graphics, "_TRIAL", "import os; os._exit(139)")
    monkeypatch.setattr(graphics, "_window_class", graphics._window_class.__wrapped__)
    done = view(folder, "--out", tmp_path / "view.png")
    assert done.exit_code == 2
    assert "OpenGL is not available" in done.output
    with pytest.raises(RuntimeError, match="OpenGL"):
        result.view(tmp_path / "view.png")
    assert not (tmp_path / "view.png").exists()


def test_bad_input_is_named_and_leaves_the_old_picture(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(graphics, "_window_class", lambda: "vtkOSOpenGLRenderWindow")
    (old := tmp_path / "view.png").write_bytes(b"old")

    def refused(words, *arguments):
        done = view("--out", old, *arguments)
        assert (done.exit_code, old.read_bytes()) == (2, b"old")
        assert words in done.output

    refused("ends in .png", folder, "--out", tmp_path / "view.mp4")
    refused("strain", folder, "--field", "strian")
    refused("no step 99", folder, "--step", 99)
    refused("positive number", folder, "--scale", 0)
    refused("already solved", folder, "--set", "title=x")
    refused("no ParaView series", tmp_path)
    refused("iterative method", B2.with_name("mansour_study.toml"))
    (folder / "vtk" / "members" / "step_000000.vtu").unlink()
    refused("step_000000.vtu is missing or damaged", folder)
    (folder / "summary.json").write_text(json.dumps([]))
    refused("damaged", folder)
