"""Local workers and a real Dask cluster on loopback, with cases that raise and workers that die."""

import multiprocessing
import os
import socket
import subprocess
import sys

import pytest
from builders import ROOT
from misbehaving import nothing, obey

from fiberbeam import ModelError
from fiberbeam.studies.batch import cluster, local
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
    finished = list(run_locally(obey, jobs, 2, nothing, "misbehaving"))
    outcomes = dict(finished)
    assert sorted(name for name, _ in finished) == sorted(jobs)
    assert outcomes.pop("die")["status"] == "killed"
    assert outcomes.pop("raise") == {"status": "failed", "message": "ZeroDivisionError: as asked"}
    assert {(one["status"], one["threads"]) for one in outcomes.values()} == {("completed", "1")}
    assert os.getpid() not in {one["pid"] for one in outcomes.values()}
    assert dict(os.environ) == environment and multiprocessing.active_children() == children


def test_workers_that_cannot_start_are_an_error_and_not_the_cases_fault():
    with pytest.raises(ModelError, match="die as they start"):
        list(run_locally(obey, {"a": "die"}, 1, nothing, "no_such_module"))


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        f"from fiberbeam.studies.sweep import sweep\nprint('started')\n"
        f"print(*sweep({ELASTIC}, grid={{'beam.span': {SPANS}}}, workers=2).columns['max_load'])"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=ROOT, check=True)
    started, *loads = done.stdout.split()
    assert started == "started" and list(map(float, loads)) == pytest.approx(LOADS, rel=1e-3)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, workers are always new processes")
@pytest.mark.parametrize("other_thread", [False, True])
def test_workers_are_copies_only_of_a_process_with_one_thread(other_thread):
    script = f"""
import threading, numpy, threadpoolctl, misbehaving
from fiberbeam.studies.batch.local import run_locally
misbehaving.COPIED = True
threadpoolctl.threadpool_limits(2)
if {other_thread}:
    threading.Thread(target=threading.Event().wait, daemon=True).start()
(_, outcome), = run_locally(misbehaving.look_around, {{"a": 1}}, 1, misbehaving.nothing, "numpy")
print(*outcome.values(), misbehaving.look_around(1)["threads"])
"""
    settings = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests" / "studies")])}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=settings, check=True)
    assert done.stdout.split() == [str(not other_thread), "1", "2"]


@pytest.fixture(scope="module")
def address():
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    settings = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", **settings) as pool,
    ):
        yield pool.scheduler_address


def test_a_killed_cluster_worker_loses_no_other_case(address):
    jobs = {"a": 1, "die": "die", "b": 2, "raise": "raise", "c": 3}
    statuses = [(name, one["status"]) for name, one in cluster.run_on_cluster(obey, jobs, address, nothing)]
    assert sorted(statuses) == [*((name, "completed") for name in "abc"), ("die", "killed"), ("raise", "failed")]


def test_a_cluster_runs_a_sweep_that_a_local_restart_reuses(address, tmp_path):
    study = sweep(ELASTIC, grid={"beam.span": SPANS}, scheduler=address, folder=tmp_path)
    assert study.columns["max_load"] == pytest.approx(LOADS, rel=1e-3)
    assert sweep(ELASTIC, grid={"beam.span": SPANS}, folder=tmp_path).summary["reused"] == len(SPANS)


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
