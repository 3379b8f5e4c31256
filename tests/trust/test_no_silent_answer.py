"""Cases in which the solver once gave a plausible wrong number. Every expected value is a closed form."""

import math

import numpy as np
import pytest
from builders import EA, EI, FIRST_ORDER, PLASTIC_MOMENT, PLATE, L, apply, cantilever, events, push, ready, run

import fiberbeam as fb
from fiberbeam.compiling.compiled import entry
from fiberbeam.materials.law import Law, Setting
from fiberbeam.materials.registry import respond
from fiberbeam.solver import stages
from fiberbeam.solver.stopping import Stop

STEEL_AREA = math.pi * 100


def tie(target, **stage):
    bars = [{"depth": depth, "count": 2, "diameter": 10, "material": "bar"} for depth in (50, 450)]
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": 30},
            "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.1},
        },
        "sections": {"tie": {"type": "rectangle", "width": 300, "height": 500, "material": "concrete", "bars": bars}},
        "nodes": {"a": [0, 0], "b": [3000, 0]},
        "members": {"tie": {"nodes": ["a", "b"], "section": "tie"}},
        "supports": {"a": "pinned", "b": "roller"},
        "stages": [push("b", "x", target, **stage)],
    }


@pytest.mark.parametrize("refine", [1, 2, 4])
@pytest.mark.parametrize("target", [150, 240, 300, 1000])
def test_a_tie_whose_bars_have_broken_carries_nothing(target, refine):
    result = run(tie(target), {"analysis.refine": refine})
    assert result.summary["status"] == "collapsed"
    assert abs(result.curve["load"][-1]) < 0.01 * STEEL_AREA * 600
    assert len(events(result, "fracture")) == 2


def test_a_layer_that_breaks_in_two_cracks_at_once_breaks_no_slack_bar_beside_either():
    """Which cracks open is decided by rounding, so many ties are tried."""
    runs = (run(tie(target), {"analysis.refine": refine}) for target in range(150, 1000, 35) for refine in (3, 4))
    assert {len(events(result, "fracture")) for result in runs} == {2}


@pytest.mark.parametrize("stage", [{}, {"steps": 5}, {"control": "arc_length"}])
@pytest.mark.parametrize("target", [20, 400, 2900])
def test_no_step_strides_over_the_cracking_load(target, stage):
    cracking = 0.33 * math.sqrt(30) * (300 * 500 + 200000 / (4700 * math.sqrt(30)) * STEEL_AREA)
    assert run(tie(target, **stage)).summary["max_load"]["load"] == pytest.approx(cracking, rel=0.01)


def hanging(pin="released", **stage):
    """Two elastic beams that can only hang as a tie once the column between them has gone."""
    first, second = ({"releases": [end]} if pin == "released" else {} for end in ("end", "start"))
    return {
        "sections": {"steel": {"type": "elastic", "E": 2e5, "area": 5000, "inertia": 1e8 if first else 1e4}},
        "nodes": {"left": [0, 0], "middle": [6000, 0], "right": [12000, 0], "base": [6000, -3500]},
        "members": {
            "first": {"nodes": ["left", "middle"], "section": "steel", **first},
            "second": {"nodes": ["middle", "right"], "section": "steel", **second},
            "column": {"nodes": ["base", "middle"], "section": "stout"},
        },
        "supports": {"left": "pinned", "right": "pinned", "base": "fixed"},
        "stages": [
            apply({"node": "middle", "y": -1e5}),
            {"control": "dynamic", "remove": ["column"], "node": "middle", "direction": "-y", **stage},
        ],
    }


@pytest.mark.parametrize("stage", [{}, {"removal_time": 0.01}, {"removal_time": 0.01, "duration": 1}])
@pytest.mark.parametrize("pin", ["released", "slender"])
def test_beams_that_must_hang_overshoot_as_the_balance_of_energy_says(pin, stage):
    result = run(hanging(pin, **stage), {"sections.stout": {"type": "elastic", "E": 2e5, "area": 5e3, "inertia": 1e8}})
    undamped = 6000 * (4 * 1e5 / 1e9) ** (1 / 3)
    assert 0.96 * undamped < result.curve["displacement"].max() < 1.005 * undamped


def test_a_weight_dropped_across_a_gap_is_timed_by_the_support_that_stops_it():
    """The beam alone would sag 1000 mm."""
    weight, gap, stiffness = 3 * EI / L**3 * 1000, 10.0, 1e5
    stage = {"control": "dynamic", "node": "tip", "direction": "-y", "loads": [{"node": "tip", "y": -weight}]}
    model = cantilever(stage | {"damping": 0})
    result = run(model, FIRST_ORDER, {"supports.tip": {"y": {"stiffness": stiffness, "gap": gap}}})
    # W d = k_beam d^2 / 2 + k (d - gap)^2 / 2
    deepest = np.roots([(weight / 1000 + stiffness) / 2, -stiffness * gap - weight, stiffness * gap**2 / 2]).max()
    assert result.curve["displacement"].max() == pytest.approx(deepest, rel=0.02)


def test_damping_is_second_order_accurate():
    def miss(steps):
        stage = {"control": "dynamic", "node": "tip", "direction": "-y", "loads": [{"node": "tip", "y": -100}]}
        timing = {"damping": 0.5, "removal_time": period / 2, "duration": period, "steps": steps}
        time, moved = (run(cantilever(stage | timing), FIRST_ORDER).curve[key] for key in ("time", "displacement"))

        def ramp(t):  # Of a unit slope, at a damping ratio of a half.
            t, damped = np.maximum(t, 0), omega * math.sqrt(0.75)
            return (
                t - 1 / omega + np.exp(-omega * t / 2) * (np.cos(damped * t) / omega - np.sin(damped * t) / damped / 2)
            )

        return abs(moved[-1] - static * (ramp(time[-1]) - ramp(time[-1] - period / 2)) / (period / 2))

    static = 100 * L**3 / 3 / EI
    omega = math.sqrt(9806.65 / static)
    period = 2 * math.pi / omega
    assert miss(100) / miss(200) > 3.3


@pytest.mark.parametrize("control", ["arc_length", "displacement"])
def test_a_straight_column_buckles_at_eulers_load(control):
    euler = math.pi**2 * EI / (2 * L) ** 2
    result = run(cantilever(push("tip", "-x", 4 * euler * L / EA, control)))
    assert result.curve["load"].max() == pytest.approx(euler, rel=0.01)
    if control == "arc_length":
        assert [event["load"] for event in events(result, "bifurcation")] == pytest.approx([euler], rel=0.01)


def test_a_gauge_that_follows_an_unstable_path_is_warned_of():
    euler, gauge = math.pi**2 * EI / (2 * L) ** 2, [{"node": "tip", "direction": "-x"}]
    result = run(cantilever(push("tip", "-x", 4 * euler * L / EA, gauge=gauge)))
    assert events(result, "bifurcation")[0]["load"] == pytest.approx(euler, rel=0.03)
    assert any("would buckle" in warning for warning in result.summary["warnings"])


def test_load_control_says_where_a_toggle_snaps_through():
    """Williams's upper limit is 33.844 lb."""
    result = run(ready("williams_toggle"), {"stages.0.control": "load", "stages.0.target": 250})
    assert [event["load"] for event in events(result, "snap")] == pytest.approx([33.844 * 4.44822], rel=0.01)
    assert any("snaps" in warning for warning in result.summary["warnings"])


def test_a_snap_just_short_of_the_whole_load_is_still_told():
    result = run(ready("williams_toggle"), {"stages.0.control": "load", "stages.0.target": 1.01 * 33.844 * 4.44822})
    assert result.summary["status"] == "completed" and len(events(result, "snap")) == 1


@pytest.mark.parametrize("overload", [1.2, 1.5, 2.0])
def test_a_plastic_collapse_is_no_snap(overload):
    collapse = 8 * PLASTIC_MOMENT / (2 * L)
    clamped = cantilever(apply({"node": "tip", "y": -overload * collapse}))
    far_half = {"nodes.far": [2 * L, 0], "members.far": {"nodes": ["tip", "far"], "section": "rod"}}
    result = run(clamped, far_half, {"supports.far": "fixed"}, PLATE, FIRST_ORDER)
    assert result.summary["status"] == "collapsed"
    assert abs(result.curve["load"]).max() == pytest.approx(collapse, rel=0.01)
    assert not events(result, "snap") and not result.summary["warnings"]


def test_displacement_control_says_where_it_jumps_over_a_snap_back():
    result = run(ready("lee_frame"), {"stages.0.control": "displacement"})
    assert len(events(result, "snap")) == 1
    assert any("arc_length" in warning for warning in result.summary["warnings"])


def stress_after(*turns):
    law, state = fb.MenegottoPinto(fy=500, hardening=0.01).law(Setting()), None
    for strain in np.concatenate([np.linspace(a, b, 20) for a, b in zip((0, *turns), turns, strict=False)]):
        stress, _, state = respond(law, strain, state)
    return stress[0]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("shivers", [(0, -2e-4), (0, -2e-4, -1e-4, -3e-4), (-0.005, -0.0051, 0, -1e-5)])
def test_steel_rejoins_its_curve_after_a_small_unloading(shivers, sign):
    plain = stress_after(*sign * np.array([0.02, -0.01, 0.001]))
    assert stress_after(*sign * np.array([0.02, -0.01, *shivers, 0.001])) == pytest.approx(plain, rel=1e-6)


def test_a_stall_after_the_load_has_gone_is_still_a_stall(monkeypatch):
    plain = {"sections.tie.bars": [], "stages.0.target": 5}
    assert run(tie(5), plain).summary["status"] == "collapsed"
    stopped = stages._stopped
    monkeypatch.setattr(stages, "_stopped", lambda stepper, _: stopped(stepper, Stop.DIVERGED))
    assert run(tie(5), plain).summary["status"] == "stalled"


def brittle(p, strain, old, new, stress, tangent):
    for i in range(strain.size):
        if strain[i] > 1e-3:
            raise ValueError("beyond this law")
        stress[i], tangent[i] = p[0] * strain[i], p[0]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_compiled_code_reaches_the_caller(monkeypatch, threads):
    monkeypatch.setattr(fb.Elastic, "law", lambda self, setting: Law(entry(brittle), 0, (self.E,), self.E))
    monkeypatch.setattr("fiberbeam.solver.stepper.available_threads", lambda: threads)
    monkeypatch.setattr("fiberbeam.solver.stepper._FIBERS_A_THREAD", 1)
    with pytest.raises(ValueError, match="beyond this law"):
        run(cantilever(push("tip", "x", 10), elements=200))
