import json

import numpy as np
import pytest
from pytest import approx
from two_bays import EI, PLASTIC_MOMENT, SPAN, lose, sudden_at

BOTH = 2 * SPAN
YIELD_LOAD = 8 * PLASTIC_MOMENT / BOTH  # At midspan. All three hinges form at once.
YIELD_DEFLECTION = YIELD_LOAD * BOTH**3 / (192 * EI)


def test_an_elastic_frame_takes_half_the_load_and_deflects_twice_as_far():
    result = lose("elastic", 20, target=100)
    answer, peak = result.summary["removal"], 2 * 20 * BOTH**4 / (384 * EI)
    assert result.curve["dynamic_load"] == approx(result.curve["load"] / 2)
    assert (answer["demand"], answer["peak_deflection"]) == approx((20 * BOTH, peak), rel=1e-4)
    assert answer["margin"] == approx(100 / peak, rel=1e-4)
    assert answer["survives"] and answer["within_limits"] and answer["margin_is_lower_bound"]
    for beam in answer["beams"].values():
        assert (beam["chord_rotation"], beam["plastic_rotation"]) == approx((peak / SPAN, 0), rel=1e-4)
    assert json.loads(json.dumps(answer, allow_nan=False)) == answer


def test_the_swing_starts_where_the_other_bays_leave_the_node():
    result = lose("elastic", 20, {"frame.bays": [SPAN, SPAN, 2 * SPAN], "frame.column": "elastic"}, target=200)
    curve, answer = result.curve, result.summary["removal"]
    start = curve["displacement"][curve["stage"] == 0][-1]
    static = np.interp(answer["demand"], curve["load"], curve["displacement"])
    assert start < -0.1 * static
    assert answer["peak_deflection"] == approx(start + 2 * (static - start))


@pytest.mark.parametrize("share", [0.6, 0.9])
def test_elastic_plastic_under_a_point_load(share):
    answer = lose("plastic", share * YIELD_LOAD / SPAN, pattern="point", target=400).summary["removal"]
    peak = YIELD_DEFLECTION / (2 * (1 - share))
    assert answer["capacity"] == approx(YIELD_LOAD * (1 - YIELD_DEFLECTION / 800), rel=1e-3)
    assert answer["peak_deflection"] == approx(peak, rel=5e-3)
    assert answer["beams"]["A-B1"]["plastic_rotation"] == approx((peak - YIELD_DEFLECTION) / SPAN, rel=0.02)
    assert {(event["kind"], event["zone"]) for event in answer["sequence"]} == {("yield", "start"), ("yield", "end")}


def test_bay_loads_work_through_their_own_movement_and_not_the_nodes():
    """The ends yield at 12 M / L^2 and the middle at 16 M / L^2. Each phase has its own deflected shape."""
    first, more, unit = 12 * PLASTIC_MOMENT / BOTH**2, 4 * PLASTIC_MOMENT / BOTH**2, BOTH**4 / EI
    rest = 150 - (first + 5 * more) * unit / 384
    travel = np.array([first * unit / 720, more * unit / 120, rest / 2])
    expected = BOTH * travel @ [first / 2, first + more / 2, first + more] / travel.sum()
    assert sudden_at(lose("plastic", 50, target=200), 150) == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "deflection"),
    [({"chord_rotation": 0.02}, SPAN * np.tan(0.02)), ({"plastic_rotation": 0.01}, YIELD_DEFLECTION + 0.01 * SPAN)],
)
def test_a_limit_lowers_only_the_margin_within_limits(limits, deflection):
    answer = lose("plastic", 0.9 * YIELD_LOAD / SPAN, pattern="point", target=400, limits=limits).summary["removal"]
    assert answer["survives"] and answer["within_limits"] is False
    assert answer["first_limit"]["kind"] in limits
    assert answer["first_limit"]["deflection"] == approx(deflection, rel=5e-3)
    assert answer["margin_within_limits"] == approx((1 - YIELD_DEFLECTION / (2 * deflection)) / 0.9, rel=5e-3)


def test_the_tie_force_of_a_plastic_cable_is_its_yield_force():
    changes = {"analysis.geometry": "corotational"}
    result = lose("plastic", 50, changes, pattern="point", target=600)
    beam, moved = result.summary["removal"]["beams"]["A-B1"], result.curve["displacement"]
    assert beam["max_tie_force"] == approx(300 * 100 * 200, rel=0.01)
    lift = 2 * result.section_forces("A-B1", "middle")["axial"] * moved / SPAN
    assert np.interp(beam["catenary_onset"], moved, lift) == approx(0.05 * result.curve["load"].max(), rel=0.01)
