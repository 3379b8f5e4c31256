import pytest
from builders import ready, run
from pytest import approx
from two_bays import EI, PLASTIC_MOMENT, SPAN, lose

from fiberbeam.solver import stages
from fiberbeam.solver.stopping import Stop

COLLAPSE_LOAD = 16 * PLASTIC_MOMENT / (2 * SPAN) ** 2


def test_a_push_that_ends_while_the_capacity_rises_decides_nothing():
    answer = lose("elastic", 20, target=5).summary["removal"]
    assert answer["survives"] is answer["within_limits"] is answer["peak_deflection"] is None
    assert answer["margin"] < 1 and answer["margin_is_lower_bound"]
    assert "removal.target" in answer["reason"]


def test_a_push_that_ends_before_catenary_action_decides_nothing():
    result = run(ready("frame"), {"frame.dead": 60, "removal.target": 400})
    assert result.curve["load"][-1] < result.curve["dynamic_load"][-1]
    assert result.summary["removal"]["survives"] is None


def test_capacity_beyond_the_floor_below_does_not_count():
    answer = lose("elastic", 20, {"frame.storeys": [500]}, target=900).summary["removal"]
    assert answer["capacity"] == approx(384 * EI * 500 / (2 * SPAN) ** 3 / 2, rel=1e-4)
    assert not answer["margin_is_lower_bound"]


@pytest.mark.parametrize("method", ["pushdown", "dynamic"])
def test_a_frame_that_cannot_carry_its_other_bays_does_not_survive(method):
    result = lose("plastic", 0.5 * COLLAPSE_LOAD, {"frame.bays": [SPAN, SPAN, 4 * SPAN]}, method=method)
    answer = result.summary["removal"]
    assert (result.summary["status"], answer["survives"], answer["peak_deflection"]) == ("collapsed", False, None)
    assert answer["margin"] == (0 if method == "pushdown" else None)


def test_without_a_load_there_is_a_capacity_but_no_margin():
    answer = lose("elastic", 0, target=10).summary["removal"]
    assert answer["survives"] is answer["margin"] is None
    assert answer["capacity"] == approx(384 * EI * 10 / (2 * SPAN) ** 3 / 2, rel=1e-4)


@pytest.mark.parametrize("timing", [{"duration": 0.01}, {"duration": 1, "removal_time": 2}])
def test_a_dynamic_run_that_is_cut_short_decides_nothing(timing):
    answer = lose("elastic", 20, method="dynamic", **timing).summary["removal"]
    assert answer["survives"] is answer["peak_deflection"] is None
    assert "removal.duration" in answer["reason"]


@pytest.mark.parametrize(
    ("method", "line_load", "survives"), [("pushdown", 20, True), ("pushdown", 500, None), ("dynamic", 20, None)]
)
def test_a_stall_is_never_a_collapse(method, line_load, survives, monkeypatch):
    stopped = stages._stopped
    monkeypatch.setattr(stages, "_stopped", lambda stepper, _: stopped(stepper, Stop.DIVERGED))
    stalled = lose("elastic", line_load, method=method, target=100)
    assert stalled.summary["removal"]["survives"] is survives


def test_only_a_removal_has_an_answer(su_b2):
    assert "removal" not in su_b2.summary and "dynamic_load" not in su_b2.curve
