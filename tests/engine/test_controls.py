"""Load, displacement and arc-length control, stages, collapse and interruption."""

import numpy as np
import pytest
from builders import (
    EA,
    EI,
    FIRST_ORDER,
    FY,
    PLASTIC_MOMENT,
    PLATE,
    STEEL_E,
    L,
    apply,
    cantilever,
    concrete,
    push,
    ready,
    run,
)
from pytest import approx

import fiberbeam as fb


@pytest.mark.parametrize(("control", "target"), [("load", 30 * EI / L**3), ("displacement", 10), ("arc_length", 10)])
@pytest.mark.parametrize("sign", [1, -1])
def test_every_control_lands_on_its_target(control, target, sign):
    result = run(cantilever(push("tip", "-y", sign * target, control)), FIRST_ORDER)
    assert result.summary["status"] == "completed"
    assert result.curve["displacement"][-1] == approx(sign * 10)
    assert result.curve["load"] == approx(3 * EI / L**3 * result.curve["displacement"])


def test_the_steps_asked_for_are_among_those_taken():
    moved = run(cantilever(push("tip", "-y", 70, steps=7)), PLATE).curve["displacement"]
    assert np.abs(moved[:, None] - np.arange(0, 71, 10)).min(axis=0) == approx(0, abs=1e-6)


def test_cycles_trace_the_loop_of_an_elastic_plastic_bar():
    at_yield, squash = FY / STEEL_E * L, FY * 100 * 200
    table = cantilever(push("tip", "x", [3 * at_yield, -3 * at_yield, 3 * at_yield]))
    result = run(table, PLATE, FIRST_ORDER, {"supports.tip": {"y": "fixed", "rz": "fixed"}})
    expected = [0.0]
    for step in np.diff(result.curve["displacement"]):
        expected.append(np.clip(expected[-1] + squash * step / at_yield, -squash, squash))
    assert result.curve["load"] == approx(expected, abs=1e-5 * squash)
    assert result.energy()["internal"][-1] == approx(squash * at_yield * (0.5 + 2 + 4 + 4), rel=1e-3)


def test_earlier_stages_stay_on_and_a_target_is_a_total_movement():
    table = cantilever(
        apply({"node": "tip", "x": 5e4, "y": -900}), push("tip", "-y", 10), push("tip", "-y", -450, "load")
    )
    result, stiffness = run(table, FIRST_ORDER), 3 * EI / L**3
    stage, load = result.curve["stage"], result.curve["load"]
    assert load[stage == 1][-1] == approx(10 * stiffness - 900)
    assert load[-1] == approx(-450)
    assert result.curve["displacement"][-1] == approx(10 - 450 / stiffness)
    assert result.displacement("tip", "x")[stage > 0] == approx(5e4 * L / EA)


def test_a_load_beyond_the_plastic_capacity_is_a_collapse():
    result = run(cantilever(push("tip", "-y", 1.5 * PLASTIC_MOMENT / L, "load")), PLATE, FIRST_ORDER)
    assert result.summary["status"] == "collapsed"
    assert "stages[0]" in result.summary["message"]
    assert result.curve["load"][-1] == approx(PLASTIC_MOMENT / L, rel=0.005)
    assert result.summary["max_residual"] <= 1e-6


def test_load_control_collapses_at_the_peak_that_displacement_control_finds():
    peak = run(cantilever(push("tip", "-y", 400)) | concrete()).curve["load"].max()
    result = run(cantilever(push("tip", "-y", 2 * peak, "load")) | concrete())
    assert result.summary["status"] == "collapsed"
    assert result.curve["load"].max() == approx(peak, rel=0.01)


def test_load_control_jumps_across_a_snap_through():
    result = run(ready("williams_toggle"), {"stages.0": push("apex", "-y", "50 lbf", "load")})
    pushed = run(ready("williams_toggle")).curve
    assert result.summary["status"] == "completed"
    assert np.interp(result.curve["displacement"][-1], pushed["displacement"], pushed["load"]) == approx(
        222.41, rel=2e-3
    )


def test_arc_length_follows_the_snap_back_of_a_crushing_prism_on_a_soft_spring():
    """Kent and Park's law is a parabola, then a line. The spring gives back more than the prism shortens."""
    area, length, spring = 200 * 300, 300, 2e5
    law = {"type": "kent_park", "fc": 30, "eps_c": 0.002, "fc_residual": 6, "eps_residual": 0.006}
    changes = {
        "materials.concrete": law,
        "sections.rod.bars": [],
        "nodes.tip": [length, 0],
        "analysis.regularize": False,
        "supports": {
            "root": {"x": {"stiffness": spring}, "y": "fixed", "rz": "fixed"},
            "tip": {"y": "fixed", "rz": "fixed"},
        },
    }
    result = run(cantilever(push("tip", "-x", 11, "arc_length"), elements=1) | concrete(), FIRST_ORDER, changes)
    moved, load = result.curve["displacement"], result.curve["load"]
    assert result.summary["status"] == "completed"
    assert load.max() == approx(30 * area, rel=0.002)
    falling = (np.arange(load.size) > load.argmax()) & (load > 7 * area) & (load < 29 * area)
    assert falling.sum() > 10
    assert (np.diff(moved[falling]) < 0).all()
    assert load[-1] == approx(6 * area, rel=1e-3)


def test_arc_length_follows_the_snap_back_of_an_over_reinforced_beam():
    """Displacement control jumps there and loses energy; arc-length must turn back, and rejoin it afterwards."""
    bars = [{"depth": 50, "area": 4000, "material": "bar"}]
    changes = FIRST_ORDER | {"sections.rod.bars": bars, "nodes.tip": [6000, 0]}
    followed, jumped = (
        run(cantilever(push("tip", "-y", 300, control)) | concrete(), changes)
        for control in ("arc_length", "displacement")
    )
    moved, energy = followed.curve["displacement"], followed.energy()
    assert followed.summary["status"] == "completed"
    assert (np.maximum.accumulate(moved) - moved).max() > 10
    assert followed.curve["load"].max() == approx(jumped.curve["load"].max(), rel=0.005)
    assert energy["internal"][-1] == approx(energy["external"][-1], rel=0.01)


def test_progress_rises_to_one():
    shares = []
    fb.run(cantilever(apply({"node": "tip", "x": 10}), push("tip", "y", [5, -5])), progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == approx(1)


def test_an_interrupted_run_keeps_its_converged_steps():
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(fb.Interrupted) as caught:
        fb.run(fb.load(cantilever(push("tip", "-y", 10, steps=2000)), FIRST_ORDER), progress=stop)
    result = caught.value.result
    assert result.summary["status"] == "stalled"
    assert "interrupted" in result.summary["message"]
    assert 0 < result.summary["steps"] < 2000
    assert result.curve["load"] == approx(3 * EI / L**3 * np.arange(result.summary["steps"] + 1) / 200)
