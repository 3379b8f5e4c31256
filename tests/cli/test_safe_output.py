"""Every command that writes a folder keeps the last output whole, and the user's files and text as they are."""

import csv
import errno
import json
import os
import signal
from contextlib import nullcontext
from pathlib import Path

import pytest
from builders import ROOT
from typer.testing import CliRunner

from fiberbeam.cli import app, terminal
from fiberbeam.output.writing.folder import LIST, replacing

BEAM, FRAME = (str(ROOT / "tests" / "model" / f"format_1_{form}.toml") for form in ("beam", "frame"))
SHORT = [str(ROOT / "models" / "su_b2.toml"), "--set", "beam.target=5", "--set", "beam.steps=2"]
COMMANDS = {
    "run": [BEAM, "--no-plot", "--no-vtk"],
    "check": [BEAM],
    "section": [BEAM, "--no-plot"],
    "method": [str(ROOT / "models" / "three_hinge_arch.toml"), "--no-plot"],
    "compare": [*SHORT, "--no-plot"],
    "mesh-check": [BEAM, "--no-plot"],
    "assess": [FRAME, "--no-plot"],
    "scan": [FRAME, "--no-plot", "--workers", "1"],
    "sweep": [BEAM, "--no-plot", "--workers", "1", "--grid", "materials.concrete.fc=30,35"],
}


def invoke(command, folder, *more):
    arguments = [command, *COMMANDS[command], "--out", str(folder), *more]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def held(folder):
    """All but a sweep's saved cases, each of which is whole and is named after its own model."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.parent.name != "cases")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_full_disk_or_ctrl_c_leaves_the_last_output(command, tmp_path, monkeypatch):
    with replacing(tmp_path) as new:
        (new / "stale.csv").write_text("of an earlier run")
    (tmp_path / "notes.txt").write_text("mine")
    before, write_text = held(tmp_path), Path.write_text
    for trouble, status in ((OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt(), 130)):

        def fail_at_the_last_file(path, *text, trouble=trouble, **options):
            if path.name == LIST:
                raise trouble
            return write_text(path, *text, **options)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_text", fail_at_the_last_file)
            assert invoke(command, tmp_path).exit_code == status
        assert held(tmp_path) == before
    assert invoke(command, tmp_path).exit_code == 0
    after = held(tmp_path)
    assert after.keys() == {*json.loads(after[LIST])["files"], LIST, "notes.txt"}
    assert "stale.csv" not in after and after["notes.txt"] == b"mine"


def test_a_request_to_end_waits_until_the_files_are_in_place(tmp_path, monkeypatch):
    replace, seen = os.replace, []
    before = signal.signal(signal.SIGTERM, lambda *_: seen.append(sorted(path.name for path in tmp_path.glob("*.csv"))))
    monkeypatch.setattr(os, "replace", lambda *paths: (signal.raise_signal(signal.SIGTERM), replace(*paths)))
    try:
        with replacing(tmp_path) as new:
            (new / "a.csv").touch()
            (new / "b.csv").touch()
    finally:
        signal.signal(signal.SIGTERM, before)
    assert seen == [["a.csv", "b.csv"]]


def test_a_title_stays_text(tmp_path):
    titles = ["=1+1", "../../up", "\x1b[2J"]
    grid = "title=" + ",".join(map(json.dumps, titles))
    shown = invoke("sweep", tmp_path / "a" / "b", "--grid", grid, "--set", f"title={json.dumps(titles[2])}").output
    assert "\\x1b[2J" in shown and "\x1b[2J" not in shown
    assert all(path.is_relative_to(tmp_path / "a" / "b") for path in tmp_path.rglob("*") if path.is_file())
    with (tmp_path / "a" / "b" / "results.csv").open() as file:
        assert {row["title"] for row in csv.DictReader(file)} == {"'=1+1", *titles[1:]}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_file_that_is_open_in_excel_is_named_and_loses_neither_output(command, tmp_path, monkeypatch):
    with replacing(tmp_path) as new:
        (new / "a.csv").write_text("of an earlier run")
        (new / "curve.csv").write_text("of an earlier run")
    before, replace = held(tmp_path), os.replace

    def as_windows_does(source, target):
        if tmp_path / "curve.csv" in (source, target):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_windows_does)
    ran = invoke(command, tmp_path)
    assert ran.exit_code == 2 and f"{tmp_path / 'curve.csv'} is" in ran.output and str(tmp_path / "new") in ran.output
    kept = held(tmp_path / "new")
    assert len(kept) > 1 and kept.keys() == {*json.loads(kept[LIST])["files"], LIST}
    assert held(tmp_path) == before | {f"new/{name}": content for name, content in kept.items()}


@pytest.mark.parametrize("command", ["run", "compare", "mesh-check", "assess", "scan", "sweep"])
def test_ctrl_c_while_solving_keeps_the_finished_output(command, tmp_path, monkeypatch):
    def press(share):
        raise KeyboardInterrupt

    assert invoke(command, tmp_path).exit_code == 0
    before = held(tmp_path)
    for module in ("work", "local"):  # So that a batch reports only when a case has finished, however slow the machine.
        monkeypatch.setattr(f"fiberbeam.studies.batch.{module}.REPORT_EVERY", 600)
    monkeypatch.setattr(terminal, "progress_bar", lambda doing: nullcontext(press if "Solving" in doing else None))
    for title, place in (("second", "interrupted"), ("third", "interrupted-2")):
        ran = invoke(command, tmp_path, "--set", f"title={title}")
        assert ran.exit_code == 130 and held(tmp_path).items() >= before.items()
        if name := {"run": "summary.json", "scan": "scan.json", "sweep": "sweep.json"}.get(command):
            assert json.loads((tmp_path / place / name).read_text())["title"] == title
            assert f"Results are in {tmp_path / place}" in ran.output
