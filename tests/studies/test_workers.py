"""Local workers and a real Dask cluster on loopback, with cases that raise and workers that die."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys

import psutil
import pytest
from builders import ROOT
from buildings.irregular import PUSH, irregular
from misbehaving import nothing, obey

import fiberbeam as fb
from fiberbeam import ModelError
from fiberbeam.studies.batch import cluster, local, work
from fiberbeam.studies.batch.local import run_locally
from fiberbeam.studies.sweep import sweep

ELASTIC = {
    "sections": {"rod": {"type": "elastic", "E": 30000, "area": 2e4, "inertia": 2e7}},
    "beam": {"span": 4000, "section": "rod", "axial": "free", "rotation": "free", "target": 1, "steps": 2},
}
SPANS = [3000, 4000, 5000, 6000]
LOADS = [48 * 30000 * 2e7 / span**3 for span in SPANS]


@pytest.mark.parametrize("new_processes", [False, True])
def test_a_dead_worker_or_an_error_loses_no_other_case(new_processes, tmp_path, monkeypatch):
    if new_processes:
        monkeypatch.setattr(local, "_may_fork", lambda: False)
    jobs = {f"before {n}": n for n in range(4)} | {"die": "die", "raise": "raise", "once": tmp_path / "died"}
    jobs |= {f"after {n}": n for n in range(8)}
    environment, children = dict(os.environ), multiprocessing.active_children()
    finished = list(run_locally(obey, jobs, 2, nothing, nothing, "misbehaving"))
    outcomes = dict(finished)
    assert sorted(name for name, _ in finished) == sorted(jobs)
    assert outcomes.pop("die")["status"] == "killed"
    assert outcomes.pop("raise") == {"status": "failed", "message": "ZeroDivisionError: as asked"}
    assert {(one["status"], one["threads"]) for one in outcomes.values()} == {("completed", "1")}
    assert os.getpid() not in {one["pid"] for one in outcomes.values()}
    assert dict(os.environ) == environment and multiprocessing.active_children() == children


def test_workers_that_cannot_start_are_an_error_and_not_the_cases_fault():
    with pytest.raises(ModelError, match="die as they start"):
        list(run_locally(obey, {"a": "die"}, 1, nothing, nothing, "no_such_module"))


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        f"from fiberbeam.studies.sweep import sweep\nprint('started')\n"
        f"print(*sweep({ELASTIC}, grid={{'beam.span': {SPANS}}}, workers=2).columns['max_load'])"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=ROOT, check=True)
    started, *loads = done.stdout.split()
    assert started == "started" and list(map(float, loads)) == pytest.approx(LOADS, rel=1e-3)


def python(script, *arguments, **options):
    paths = os.pathsep.join([str(ROOT), str(ROOT / "tests" / "studies")])
    settings = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "2", "NUMBA_NUM_THREADS": "2"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script, *arguments], env=settings, **pipes, **options)


NATIVE = "c = ctypes.CDLL(None); c.pthread_create(ctypes.byref(ctypes.c_ulong()), None, c.pause, None)"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, workers are always new processes")
@pytest.mark.parametrize(
    ("before", "copied"),
    [
        ("", True),
        ("study()", True),
        ("threading.Thread(target=threading.Event().wait, daemon=True).start()", False),
        (NATIVE, False),
        (f"os.fork() or os._exit(0); {NATIVE}", False),  # The fork stops OpenBLAS's threads.
        ("import numba; numba.njit(parallel=True)(lambda x: (x + 1).sum())(numpy.ones(99))", False),
    ],
    ids=["alone", "second study", "Python's", "a host's", "a host's after a fork", "Numba's"],
)
def test_workers_are_copies_only_of_a_process_with_no_threads_but_those_of_blas(before, copied):
    process = python(f"""
import ctypes, os, threading, numpy, scipy.linalg, misbehaving
from misbehaving import look_around, nothing
from fiberbeam.studies.batch.local import run_locally
misbehaving.COPIED = True
study = lambda: dict(run_locally(look_around, {{"a": 1}}, 1, nothing, nothing, "numpy"))["a"]
threads = look_around(1, None)["threads"]
{before}
print(*study().values(), look_around(1, None)["threads"] == threads)
""")
    answer, said = process.communicate()
    assert answer.split() == [str(copied), "1", "True"], said


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on open files")
def test_more_workers_than_can_have_open_files_still_finish_the_study():
    spans = list(range(3000, 3040))
    process = python(f"""
import resource, fiberbeam as fb
resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
print(*fb.sweep({ELASTIC}, grid={{"beam.span": {spans}}}, workers=40).columns["max_load"])
""")
    answer, said = process.communicate()
    assert list(map(float, answer.split())) == pytest.approx([48 * 30000 * 2e7 / s**3 for s in spans], rel=1e-3), said


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a group of processes, as a terminal does")
@pytest.mark.parametrize("forks", [False, True])
def test_busy_workers_report_progress_and_end_on_ctrl_c(forks, tmp_path):
    script = f"""
import pathlib, signal, sys
from misbehaving import linger, nothing
from fiberbeam.studies.batch import local
signal.signal(signal.SIGINT, signal.default_int_handler)
if not {forks}:
    local._may_fork = lambda: False
jobs = dict.fromkeys("abc", pathlib.Path(sys.argv[1]))
try:
    list(local.run_locally(linger, jobs, 2, nothing, lambda done: print(done, flush=True), "misbehaving"))
except KeyboardInterrupt:
    sys.exit(130)
"""
    with python(script, tmp_path, start_new_session=True) as process:
        assert "1.0\n" in process.stdout  # Two halves.
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("", 130)
    assert [psutil.pid_exists(int(file.name)) for file in tmp_path.iterdir()] == [False, False]


def test_progress_rises_within_a_case_and_its_error_is_not_the_cases(monkeypatch):
    monkeypatch.setattr(work, "REPORT_EVERY", 0.0)
    shares = []
    sweep(ELASTIC, grid={"beam.span": SPANS[:2]}, workers=1, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.5 and 0.5 in shares and shares[-1] == 1

    errors = [LookupError("cancelled")]

    def cancel_once(share):
        if errors:
            raise errors.pop()

    with pytest.raises(LookupError, match="cancelled"):
        sweep(ELASTIC, grid={"beam.span": SPANS[:2]}, workers=1, progress=cancel_once)


@pytest.fixture
def address():
    """A cluster for each test, since a study waits for ever on one whose worker an earlier test has lost."""
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    settings = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", **settings) as pool,
    ):
        yield pool.scheduler_address


def test_a_killed_cluster_worker_loses_no_other_case(address):
    jobs = {"a": 1, "die": "die", "b": 2, "raise": "raise", "c": 3}
    statuses = [(name, one["status"]) for name, one in cluster.run_on_cluster(obey, jobs, address, nothing, nothing)]
    assert sorted(statuses) == [*((name, "completed") for name in "abc"), ("die", "killed"), ("raise", "failed")]


def test_a_cluster_runs_a_sweep_that_a_local_restart_reuses(address, tmp_path):
    study = sweep(ELASTIC, grid={"beam.span": SPANS}, scheduler=address, folder=tmp_path)
    assert study.columns["max_load"] == pytest.approx(LOADS, rel=1e-3)
    assert sweep(ELASTIC, grid={"beam.span": SPANS}, folder=tmp_path).summary["reused"] == len(SPANS)


def test_a_cluster_scans_a_building_with_walls(address):
    model, lost = irregular(PUSH, {"removal.target": 1}), ["core:2-1", "T-1"]
    there, here = (fb.scan(model, columns=lost, **where) for where in ({"scheduler": address}, {"workers": 1}))
    assert there.summary["survives"] is not False and there.summary["columns"] == here.summary["columns"]
    assert there.summary["statuses"] == {"completed": 2}


def test_a_cluster_with_another_version_is_refused(address, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.0.0")
    with pytest.raises(ModelError, match=r"this worker has fiberbeam .*, not 0\.0\.0"):
        sweep(ELASTIC, grid={"beam.span": SPANS}, scheduler=address)


def test_a_scheduler_that_does_not_answer_is_reported(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as ours, pytest.raises(ModelError, match="cannot reach a Dask scheduler"):
        ours.bind(("127.0.0.1", 0))  # Held, but not listening.
        sweep(ELASTIC, grid={"beam.span": SPANS}, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ModelError, match=r"\[cluster\]"):
        sweep(ELASTIC, grid={"beam.span": SPANS}, scheduler="unused")
