"""Events, and the rules for the first peak."""

import numpy as np
import pytest
from builders import FIRST_ORDER, FY, PLATE, STEEL_E, L, cantilever, concrete, events, push, ready, run
from pytest import approx


def test_yield_is_located_within_its_step():
    at_yield = FY / STEEL_E * L
    result = run(
        cantilever(push("tip", "x", 3.1 * at_yield, steps=2)), PLATE, FIRST_ORDER, {"materials.steel.hardening": 0.99}
    )
    first = events(result, "yield")[0]
    assert first["step"] % 1 > 0.1
    assert first["displacement"] == approx(at_yield, rel=1e-4)
    assert first["load"] == approx(FY * 100 * 200, rel=0.005)


def test_the_first_crack_is_at_the_cracking_moment_and_says_where():
    changes = {"materials.concrete": {"type": "concrete", "fc": 60, "ft": 3, "E": 40000}, "sections.rod.bars": []}
    (crack,) = events(run(cantilever(push("tip", "-y", 2)) | concrete(), changes), "cracking")
    assert crack["load"] == approx(3 * 200 * 300**2 / 6 / L, rel=0.01)
    assert (crack["member"], crack["zone"], crack["position"], crack["depth"]) == ("rod", "start", 0, 0)


def test_bars_yield_at_the_moment_of_the_cracked_elastic_section():
    area, depth, fc, modulus = 600, 260, 30, 30 / 0.00175  # The fib bilinear law is straight up to 0.00175.
    changes = {
        "materials.concrete": {"type": "bilinear_concrete", "fc": fc},
        "sections.rod.bars": [{"depth": 300 - depth, "area": area, "material": "bar"}],
        "sections.rod.layers": 100,
    }
    first = events(run(cantilever(push("tip", "-y", 30)) | concrete(), FIRST_ORDER, changes), "yield")[0]
    ratio = 200000 / modulus * area / (200 * depth)
    k = np.sqrt(2 * ratio + ratio**2) - ratio
    assert first["load"] == approx(area * 450 * depth * (1 - k / 3) / L, rel=0.005)
    assert first["depth"] == approx(40)


def test_a_bare_bar_breaks_at_its_fracture_strain_and_the_tie_collapses():
    changes = {
        "materials.concrete.ft": 0,
        "sections.rod.bars": [{"depth": 150, "area": 500, "material": "bar"}],
        "materials.bar": {"type": "bilinear_steel", "fy": 400, "hardening": 0.01, "eps_u": 0.05},
        "analysis.regularize": False,
        "supports.tip": {"y": "fixed", "rz": "fixed"},
    }
    result = run(cantilever(push("tip", "x", 0.083 * L, steps=3)) | concrete(), FIRST_ORDER, changes)
    (fracture,) = events(result, "fracture")
    assert fracture["displacement"] == approx(0.05 * L, rel=0.003)
    assert fracture["load"] == approx(500 * (400 + 2000 * 0.048), rel=0.001)
    assert result.summary["status"] == "collapsed"


def test_events_are_in_order_and_on_the_curve(su_b2):
    found, steps = su_b2.summary["events"], np.arange(su_b2.summary["steps"] + 1)
    at = [event["step"] for event in found]
    assert at == sorted(at)
    kinds = list(dict.fromkeys(event["kind"] for event in found))
    assert kinds[:5] == ["cracking", "yield", "crushing", "bar_buckling", "catenary"]
    for key in ("load", "displacement", "thrust"):
        assert [event[key] for event in found] == approx(np.interp(at, steps, su_b2.curve[key]), abs=1e-6)
    assert events(su_b2, "catenary")[0]["thrust"] == approx(0, abs=1e-6)


def test_a_restrained_beam_peaks_before_its_greatest_thrust(su_b2):
    peak, load = su_b2.summary["first_peak"], su_b2.curve["load"]
    assert peak["load"] == load[: su_b2.curve["thrust"].argmax() + 1].max()
    assert peak["limit_point"]


def test_a_limit_point_counts_even_if_the_load_later_passes_it():
    summary = run(ready("williams_toggle")).summary
    assert summary["first_peak"]["limit_point"]
    assert summary["first_peak"]["load"] < 0.7 * summary["max_load"]["load"]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_cracking_dip_is_not_the_first_peak(sign):
    bars = [{"depth": 150, "area": 600, "material": "bar"}]
    table = cantilever(push("tip", "x" if sign > 0 else "-x", sign * 10)) | concrete()
    result = run(table, FIRST_ORDER, {"sections.rod.bars": bars, "supports.tip": {"y": "fixed", "rz": "fixed"}})
    load = sign * result.curve["load"]
    assert (np.maximum.accumulate(load) - load).max() > 0.01 * load.max()
    assert sign * result.summary["first_peak"]["load"] == approx(600 * 450, rel=0.01)


def test_a_curve_that_only_rises_has_no_limit_point():
    peak = run(cantilever(push("tip", "-y", 100))).summary["first_peak"]
    assert not peak["limit_point"]
    assert peak["displacement"] == approx(100)


def test_turning_back_in_a_cycle_is_no_limit_point():
    peak = run(cantilever(push("tip", "-y", [5, -5, 10, -10]))).summary["first_peak"]
    assert not peak["limit_point"]
    assert peak["displacement"] == approx(10)
