"""A very large model says so before it starts, and a lack of memory is a message."""

import math

import pytest
from builders import ROOT
from cli.test_safe_output import COMMANDS, held, invoke
from frames.portals import G

import fiberbeam as fb
from fiberbeam.inputs import limits
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.model.files.bundled import bundled
from fiberbeam.solver import forecast
from fiberbeam.solver.plan import bytes_a_step

FRAME = ROOT / "models" / "frame.toml"
SOLVING = ["run", "compare", "mesh-check", "assess", "scan", "sweep"]


def never_solve(monkeypatch, trouble):
    def solve(*_):
        raise trouble

    monkeypatch.setattr("fiberbeam.result.solve", solve)


def test_no_bundled_model_is_doubted(monkeypatch):
    monkeypatch.setattr(forecast, "machine_memory", lambda: 2e9)
    models = [fb.load(one.path) for one in bundled().values() if not one.is_method]
    assert models and [doubt for model in models for doubt in forecast.doubts(forecast.cost(model))] == []


def test_a_large_model_warns_before_it_starts(monkeypatch):
    model = fb.load(FRAME, {"removal.steps": 400_000})
    monkeypatch.setattr(forecast, "machine_memory", lambda: 8e9)
    never_solve(monkeypatch, ZeroDivisionError)
    with pytest.warns(UserWarning) as caught, pytest.raises(ZeroDivisionError):
        fb.run(model)
    time, memory = (str(one.message) for one in caught)
    assert "minutes" in time and "this computer has 8.0 GB" in memory and caught[0].filename == __file__
    assert fb.check(model).summary["warnings"][-2:] == [time, memory]
    monkeypatch.setattr(forecast, "machine_memory", lambda: 1e12)
    assert fb.check(model).summary["warnings"][-1] == time


def test_the_history_is_as_large_as_is_forecast(su_b2):
    kept = sum(array[0].nbytes for array in su_b2._solution.history)
    assert bytes_a_step(su_b2._mesh) == pytest.approx(kept, rel=0.05)


def test_a_long_duration_is_counted_in_periods():
    weight, length, rigidity, duration = 1e4, 1000, 3e4 * 1e7, 500
    model = fb.load({
        "sections": {"rod": {"type": "elastic", "E": 3e4, "area": 1e4, "inertia": 1e7}},
        "nodes": {"root": [0, 0], "tip": [length, 0]},
        "members": {"rod": {"nodes": ["root", "tip"], "section": "rod"}},
        "supports": {"root": "fixed"},
        "stages": [{"control": "dynamic", "loads": [{"node": "tip", "y": -weight}], "duration": duration}],
    })  # fmt: skip
    period = 2 * math.pi * math.sqrt(weight / G * length**3 / (3 * rigidity))
    mesh = build_mesh(model)
    assert forecast._steps(mesh, forecast.plan(model, mesh), 0) == pytest.approx(32 * duration / period, rel=0.01)


def test_a_sweep_counts_all_its_cases_and_workers():
    model = fb.load(FRAME)
    one = forecast.cost(model)
    assert forecast.cost_of_cases([model] * 1000, 4) == pytest.approx((250 * one.seconds, 4 * one.memory))


@pytest.mark.parametrize("command", SOLVING)
def test_every_command_warns_once_before_it_solves(command, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LONG_RUN_SECONDS", 0)
    assert invoke(command, tmp_path).stderr.count("may take roughly") == 1
    never_solve(monkeypatch, KeyboardInterrupt)
    stopped = invoke(command, tmp_path / "again")
    assert stopped.exit_code == 130 and "may take roughly" in stopped.stderr


@pytest.mark.parametrize("command", SOLVING)
def test_a_lack_of_memory_while_solving_is_a_message(command, tmp_path, monkeypatch):
    never_solve(monkeypatch, MemoryError)
    ran = invoke(command, tmp_path)
    assert "ran out of memory" in ran.output and ran.exit_code == (3 if command in ("scan", "sweep") else 2)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_lack_of_memory_while_writing_is_a_message(command, tmp_path, monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr("fiberbeam.output.writing.folder._swap", refuse)
    ran = invoke(command, tmp_path)
    assert "ran out of memory" in ran.stderr and ran.exit_code == 2 and held(tmp_path) == {}


def test_the_machine_has_some_memory():
    assert 1e8 < forecast.machine_memory() < 1e15
