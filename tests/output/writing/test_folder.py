"""A folder holds one whole output, and the user's own files."""

import errno
import os
import shutil
import signal

import pytest
from scenes import cantilever

import fiberbeam as fb
from fiberbeam.output.writing.folder import LIST, replacing

OLD, NEW = {"a.csv": "old", "deep/er/b.vtu": "old"}, {"a.csv": "new", "c.png": "new"}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write(folder, files):
    with replacing(folder) as new:
        put(new, files)


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path != folder / LIST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_rerun_takes_only_its_own_files(tmp_path):
    own = {"notes.txt": "mine", "deep/state.pvsm": "mine"}
    write(tmp_path, OLD)
    put(tmp_path, own)
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW | own
    assert not (tmp_path / "deep" / "er").exists()


@pytest.mark.parametrize("name", ["c.png", "c.png/inside"])
def test_a_file_of_the_users_is_not_overwritten(tmp_path, name):
    write(tmp_path, OLD)
    put(tmp_path, {name: "mine"})
    with pytest.raises(FileExistsError, match="fiberbeam did not write it"):
        write(tmp_path, NEW)
    assert held(tmp_path) == OLD | {name: "mine"}


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_last_output(tmp_path, error):
    write(tmp_path, OLD)
    with pytest.raises(type(error)), replacing(tmp_path) as new:
        put(new, NEW)
        raise error
    assert held(tmp_path) == OLD


def at_move(monkeypatch, number, trouble):
    moves, replace = iter(range(100)), os.replace

    def move(source, target):
        if next(moves) == number:
            trouble()
        replace(source, target)

    monkeypatch.setattr(os, "replace", move)


@pytest.mark.parametrize("number", range(6))
def test_a_failed_swap_is_undone_and_both_outputs_are_kept(tmp_path, monkeypatch, number):
    def refuse():
        raise PermissionError(errno.EACCES, "The file is open in another program")

    write(tmp_path, OLD)
    at_move(monkeypatch, number, refuse)
    locked = ["a.csv", "b.vtu", LIST, LIST, "a.csv", "c.png"][number]
    with pytest.raises(PermissionError, match=f"{locked} is protected or is open"):
        write(tmp_path, NEW)
    assert held(tmp_path / "new") == NEW
    shutil.rmtree(tmp_path / "new")
    assert held(tmp_path) == OLD
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW


def test_ctrl_c_waits_for_the_swap(tmp_path, monkeypatch):
    write(tmp_path, OLD)
    at_move(monkeypatch, 2, lambda: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
    try:
        with pytest.raises(KeyboardInterrupt):
            write(tmp_path, NEW)
    finally:
        signal.signal(signal.SIGINT, before)
    assert held(tmp_path) == NEW


def test_the_list_cannot_reach_outside_its_folder(tmp_path):
    put(tmp_path, {"outside": "mine", f"out/{LIST}": '{"format": 1, "files": ["../outside"]}'})
    write(tmp_path / "out", NEW)
    assert (tmp_path / "outside").read_text() == "mine"


def test_no_stale_plot_or_series(tmp_path):
    result = fb.run(cantilever())
    result.write(tmp_path)
    with pytest.raises(ValueError, match="Choose from: si, us"):
        result.write(tmp_path, units="metric")
    assert set(os.listdir(tmp_path)) == {LIST, "summary.json", "curve.csv", "curve.png", "report.html", "vtk"}
    result.write(tmp_path, plot=False, vtk=False)
    assert set(os.listdir(tmp_path)) == {LIST, "summary.json", "curve.csv"}
