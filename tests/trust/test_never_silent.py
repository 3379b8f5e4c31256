"""A run that is plainly down stops, and a run that is busy still answers."""

import threading

import pytest
from builders import cantilever, push, ready
from pytest import approx

import fiberbeam as fb
from fiberbeam.solver import stages, stepper, waiting
from fiberbeam.solver.stopping import Stop
from validation.random_frames import random_frame, rectangle


def evaluations(result):
    return result._solution.effort["evaluations"]


def test_progress_and_ctrl_c_are_answered_within_one_call_of_the_solver(monkeypatch):
    """The whole push is one call here, so only a report from within it can stop the run short."""
    monkeypatch.setattr(waiting, "_SECONDS_BETWEEN_REPORTS", 1e-3)
    monkeypatch.setattr(stepper, "_FIBER_STEPS_A_CALL", 10**12)
    monkeypatch.setattr(stepper, "_FIBERS_IN_A_QUICK_STEP", 0)  # As if it were a large model.
    model, before = fb.load(ready("su_b2"), {"beam.steps": 300, "analysis.refine": 8}), threading.active_count()

    def press(share):
        if share > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(fb.Interrupted) as stopped:
        fb.run(model, progress=press)
    summary = stopped.value.result.summary
    assert 0 < summary["steps"] < 300 and summary["max_residual"] < 1e-6
    assert threading.active_count() == before


@pytest.mark.parametrize("seed", [11, 22])
def test_the_order_of_the_lost_columns_does_not_matter(seed):
    """In these frames, the first column's node stands still or rises while the second's falls."""
    model = random_frame(seed)
    one, other = (fb.run(fb.load(model, {"removal.column": model.removal.column[::way]})) for way in (1, -1))
    assert one.summary["node"] == other.summary["node"] == model.removal.column[1]
    assert one.summary["removal"]["margin"] == approx(other.summary["removal"]["margin"], rel=1e-3)
    assert one.summary["removal"]["survives"] is fb.run(random_frame(seed, "dynamic")).summary["removal"]["survives"]
    assert max(map(evaluations, (one, other))) < 20 * one.summary["steps"]


def test_a_torn_frame_that_gathers_speed_has_collapsed():
    summary = fb.run(random_frame(9, "dynamic")).summary
    assert (summary["status"], summary["removal"]["survives"]) == ("collapsed", False)
    assert "torn through" in summary["message"]


@pytest.mark.parametrize("across", [0.3, 0.6, 0.9])
def test_a_column_that_falls_sideways_has_collapsed(across):
    """The jack holds its top along x alone, so under its load nothing keeps it from going over along z."""
    push = {"control": "displacement", "node": "top", "direction": "x", "target": 450}
    result = fb.run(
        {
            "materials": {
                "concrete": {"type": "concrete", "fc": 35},
                "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.08},
            },
            "sections": {"column": rectangle(250, 400, (2, 2), 20, 150)},
            "nodes": {"foot": [0, 0, 0], "top": [0, 3000, 0]},
            "members": {"column": {"nodes": ["foot", "top"], "section": "column"}},
            "supports": {"foot": "fixed"},
            "stages": [
                {"control": "load", "loads": [{"node": "top", "y": -600e3}]},
                push | {"loads": [{"node": "top", "x": 1, "z": across}]},
            ],
        }
    )
    assert result.summary["status"] == "collapsed"


def test_an_assessment_names_a_stall(monkeypatch):
    monkeypatch.setattr(stepper, "most_steps", lambda mesh: 30)
    summary = fb.assess(random_frame(7)).summary
    assert summary["survives"] is None and "stalled" in summary["reason"]
    stalls = [warning.split(":")[0] for warning in summary["warnings"] if "The solver gave up" in warning]
    assert stalls == ["pushdown", "dynamic", "low", "high"]


def test_a_descent_that_only_seems_to_circle_is_followed_to_its_end():
    """Once this beam's last bar has broken, the descent takes hundreds of iterations that gain nothing."""
    section = rectangle(183, 250, (4, 3), 12, 143)
    section["bars"][0]["depth"], section["bars"][1]["depth"] = 35, 215
    section["stirrups"] |= {"diameter": 8, "material": "stirrup"}
    materials = {
        "concrete": {"type": "concrete", "fc": 29},
        "bar": {"type": "rebar", "fy": 383, "fu": 477, "eps_u": 0.07},
        "stirrup": {"type": "rebar", "fy": 290, "fu": 455, "elongation": 0.33},
    }
    beam = {"span": 4680, "section": "beam", "middle_stub": 250, "end_stub": 125, "target": 562}
    beam |= {"axial": {"stiffness": 83072, "gap": 1.44}, "rotation": {"stiffness": 31514087909}}
    result = fb.run({"materials": materials, "sections": {"beam": section}, "beam": beam})
    assert result.summary["status"] == "collapsed" and abs(result.curve["load"][-1]) < 0.01 * result.curve["load"].max()


STATUS = {
    "completed": [Stop.ARRIVED, Stop.ENOUGH],
    "collapsed": [Stop.LOST_LOAD, Stop.FELL, Stop.GATHERS_SPEED, Stop.RAN_AWAY],
    "stalled": [Stop.DIVERGED, Stop.UNSETTLED, Stop.WANDERS, Stop.HISTORY_FULL, Stop.INTERRUPTED],
}


@pytest.mark.parametrize("reason", [reason for reason in Stop if reason != Stop.PAUSED])
def test_every_reason_to_stop_has_its_verdict(reason, monkeypatch):
    stopped = stages._stopped
    monkeypatch.setattr(stages, "_stopped", lambda stepper, _: stopped(stepper, reason))
    try:
        result = fb.run(cantilever(push("tip", "y", 1.0)))
    except fb.Interrupted as interruption:
        result = interruption.result
    assert reason in STATUS[result.summary["status"]]
