"""Any number of solver threads gives the same result, to the last digit."""

import os

import numpy as np
import pytest
from buildings.small import CONCRETE, building
from frames.portals import lose, reinforced

import fiberbeam as fb
from fiberbeam.solver import stages


def solved(model, threads, monkeypatch):
    """The result, and which threads have integrated fibers."""
    with monkeypatch.context() as patch:
        patch.setenv("FIBERBEAM_THREADS", str(threads))
        patch.setattr(os, "process_cpu_count", lambda: threads)
        patch.setattr("fiberbeam.solver.stepper._FIBERS_A_THREAD", 1)
        patch.setattr("fiberbeam.compiling.threads._LONGEST_REST", 1e-3)  # Or on a busy machine they would stand aside.
        states, start = [], stages.other_threads
        patch.setattr(stages, "other_threads", lambda state: states.append(state) or start(state))
        result = fb.run(model)
    scratch = states[0].sections.work
    assert len(scratch) == threads
    return result, {thread for thread in range(threads) if scratch[thread].any()}


@pytest.mark.parametrize("threads", [2, 3])
@pytest.mark.parametrize("method", ["pushdown", "dynamic"])
def test_threads_change_no_digit(method, threads, monkeypatch):
    model = reinforced(line_load=12, storeys=[3000] * 2) | lose("B1", method)
    alone, _ = solved(model, 1, monkeypatch)
    assert alone.summary["events"]
    worked = set()
    for _ in range(20):  # A thread works only while it has a core, and only its own scratch space shows that it did.
        shared, busy = solved(model, threads, monkeypatch)
        for ours, theirs in zip(alone._solution.history, shared._solution.history, strict=True):
            np.testing.assert_array_equal(ours, theirs)
        assert shared.summary["events"] == alone.summary["events"]
        if len(worked := worked | busy) == threads:
            break
    assert len(worked) == threads


def test_what_speeds_up_a_large_building_changes_no_digit(monkeypatch):
    """Threads share the junctions' matrix, and the laws' histories are written only when a step is accepted."""
    model = building(CONCRETE, {"removal": {"column": "A1-1", "target": 150, "steps": 4}})
    monkeypatch.setattr("fiberbeam.solver.stepper._FIBERS_IN_CACHE", 10**9)
    plain, _ = solved(model, 1, monkeypatch)
    monkeypatch.setattr("fiberbeam.solver.stepper._FIBERS_IN_CACHE", 0)
    monkeypatch.setattr("fiberbeam.solver.equations.setup._UPDATES_A_NODE", 0)
    quick, _ = solved(model, 2, monkeypatch)
    assert any(event["kind"] == "yield" for event in plain.summary["events"])
    for ours, theirs in zip(plain._solution.history, quick._solution.history, strict=True):
        np.testing.assert_array_equal(ours, theirs)
