"""`fiberbeam new`, and the models that it offers."""

import shlex
from pathlib import Path

import pytest
from builders import ROOT
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.model.files.bundled import bundled


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fiberbeam(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_every_model_is_listed_with_its_title_under_its_command():
    starters, others, methods, _ = fiberbeam("new").stdout.split("\n\n")
    rows = [dict(line.split(maxsplit=1) for line in group.splitlines()[1:]) for group in (starters, others, methods)]
    assert list(rows[0]) == ["beam", "frame", "frame_us", "building", "core_building", "flat_slab", "general"]
    assert rows[1]["lee_frame"] == "Lee's frame: snap-through and snap-back"
    assert "three_hinge_arch" in rows[2] and "fiberbeam method" in methods
    assert sorted(name for group in rows for name in group) == sorted(p.stem for p in ROOT.glob("models/*.toml"))
    assert not files()


def test_every_data_file_belongs_to_a_model():
    needed = {name for model in bundled().values() for name in model.data}
    assert needed == {path.name for path in ROOT.glob("models/*") if path.suffix != ".toml"}


@pytest.mark.parametrize("name", ["beam", "frame", "general", "henriksen_curve"])
def test_the_commands_that_it_suggests_work(name):
    said = fiberbeam("new", name, "my work/first.toml").stdout
    commands = [shlex.split(line)[1:] for line in said.splitlines() if line.startswith("  fiberbeam")]
    assert commands
    for command in commands:
        ran = fiberbeam(*command, "--no-plot", *["--no-vtk"] * (command[0] == "run"))
        assert ran.exit_code == 0 and (name == "frame" or "Warning" not in ran.stdout), ran.output
    assert "models/" not in Path("my work/first.toml").read_text()


@pytest.mark.parametrize("name", ["beam", "frame"])
def test_the_keys_that_a_starter_has_commented_out_are_valid(name):
    fiberbeam("new", name)
    path = Path(f"{name}.toml")
    plain, lines = fb.load(path), path.read_text().splitlines()
    path.write_text("\n".join(line[2:] if line[:2] == "# " and line.split()[2] == "=" else line for line in lines))
    assert fb.load(path) != plain


def test_a_name_is_forgiving_and_a_folder_will_do():
    Path("here").mkdir()
    assert fiberbeam("new", "models/SU-B2.toml", "here").exit_code == 0
    assert files() == {"here/su_b2.toml": (ROOT / "models/su_b2.toml").read_text().encode()}


@pytest.mark.parametrize("in_the_way", ["henriksen_curve.toml", "henriksen_curve.csv"])
def test_nothing_is_overwritten_or_half_written(in_the_way):
    Path(in_the_way).write_text("mine")
    ran = fiberbeam("new", "henriksen_curve")
    assert ran.exit_code == 2 and f"{in_the_way} already exists" in ran.output
    assert files() == {in_the_way: b"mine"}


def test_two_copies_share_their_data():
    assert [fiberbeam("new", "henriksen_curve", name).exit_code for name in ("a.toml", "b.toml")] == [0, 0]
    assert sorted(files()) == ["a.toml", "b.toml", "henriksen_curve.csv"]


@pytest.mark.parametrize(
    ("words", "message"),
    [(["bean"], "Did you mean 'beam'?"), (["beam", "b.json"], "ends in .toml"), (["beam", "f/b.toml"], "cannot write")],
)
def test_mistakes(words, message):
    Path("f").write_text("")
    ran = fiberbeam("new", *words)
    assert ran.exit_code == 2 and message in ran.output
    assert list(files()) == ["f"]


@pytest.mark.parametrize(
    ("command", "name", "right"),
    [("run", "three_hinge_arch", "method"), ("check", "shukri_bj2", "method"), ("method", "su_b2", "run")],
)
def test_the_wrong_command_names_the_right_one(command, name, right):
    ran = fiberbeam(command, ROOT / "models" / f"{name}.toml")
    assert ran.exit_code == 2 and f"fiberbeam {right} " in ran.output
    assert len(ran.output.splitlines()) == 1
