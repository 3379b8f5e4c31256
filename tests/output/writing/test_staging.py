"""Staging folders have ordinary permissions, and outlive neither a finished run nor a killed one."""

import errno
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
from builders import ROOT
from output.writing.test_folder import NEW, OLD, held, put, write
from scenes import cantilever

import fiberbeam as fb
from fiberbeam.output.writing import staging
from fiberbeam.output.writing.folder import check_folder

WRITER = """
import sys
from pathlib import Path
from fiberbeam.output.writing.folder import replacing
with replacing(Path(sys.argv[1])) as new:
    (new / "slow.csv").write_text("slow")
    print("writing", flush=True)
    sys.stdin.read()
"""


def staged(folder):
    return [path for path in folder.glob(".fiberbeam-*") if path.is_dir()]


def age(folder, days):
    for path in (folder, *folder.rglob("*")):
        os.utime(path, (time.time() - days * 86400,) * 2)


@pytest.mark.parametrize("killed", [True, False])
def test_a_killed_run_is_cleared_away_and_a_live_one_is_not(tmp_path, killed):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER, tmp_path], cwd=ROOT, **pipes) as other:
        assert other.stdout.readline().strip() == b"writing"
        (aside,) = staged(tmp_path)
        if killed:
            other.kill()
            other.wait()
        else:
            age(aside, 30)
        write(tmp_path, NEW)
        assert aside.exists() != killed
    assert held(tmp_path) == (NEW if killed else {"slow.csv": "slow"}) and not staged(tmp_path)


@pytest.mark.parametrize("owner", [{}, {"owner": ""}, {"owner": "another machine\n"}])
def test_a_folder_whose_lock_proves_nothing_is_left_for_a_day(tmp_path, owner):
    put(aside := tmp_path / ".fiberbeam-abcd1234", {"new/a.csv": "half"} | owner)
    put(mine := tmp_path / ".fiberbeam-notes", {"notes.txt": "mine"})
    age(mine, 2)
    for days, stays in ((0.9, True), (1.1, False)):
        age(aside, days)
        write(tmp_path, NEW)
        assert aside.exists() == stays and mine.exists()


def test_an_output_that_a_killed_run_had_moved_aside_stays_until_there_is_a_newer_one(tmp_path):
    put((aside := tmp_path / ".fiberbeam-abcd1234") / "old", OLD)
    age(aside, 2)
    check_folder(tmp_path)
    assert held(aside / "old") == OLD
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW


def test_a_disk_without_locks_can_be_written(tmp_path, monkeypatch):
    def refuse(file):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(staging, "_lock", refuse)
    with staging.staging(tmp_path) as live:
        write(tmp_path, NEW)
        assert live.is_dir()
    assert held(tmp_path) == NEW


def test_a_denied_folder_is_tried_once(tmp_path, monkeypatch):
    tried = []

    def deny(path, *_):
        if Path(path) != tmp_path:
            tried.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", deny)
    with pytest.raises(PermissionError):
        check_folder(tmp_path / "out")
    assert len(tried) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes")
def test_files_are_made_where_colleagues_can_read_them(tmp_path):
    """On Windows a file keeps the permissions of the folder that it was made in."""
    before = os.umask(0o002)
    try:
        with staging.staging(tmp_path) as new:
            assert {path.stat().st_mode & 0o777 for path in (new, new.parent)} == {0o775}
    finally:
        os.umask(before)
    private = re.compile(r"mkdtemp|mkstemp|TemporaryFile|TemporaryDirectory")
    assert [path for path in (ROOT / "fiberbeam").rglob("*.py") if private.search(path.read_text("utf-8"))] == []


def test_a_saved_result_that_is_open_loses_neither_result(tmp_path, monkeypatch):
    def refuse(source, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    result, path = fb.run(cantilever()), tmp_path / "beam.fiberbeam"
    path.touch()
    monkeypatch.setattr(os, "replace", refuse)
    for kept in ("beam-new.fiberbeam", "beam-new-2.fiberbeam"):
        with pytest.raises(PermissionError, match=f"{kept}.*beam.fiberbeam is protected or is open"):
            result.save(path)
        assert fb.load_result(tmp_path / kept).summary["final"] == result.summary["final"]
    assert path.read_bytes() == b"" and not staged(tmp_path)
