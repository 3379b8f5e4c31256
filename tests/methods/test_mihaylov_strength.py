"""The two-parameter kinematic theory, against a separate calculation of its equations and against the eight tests."""

import pytest
from pytest import approx

from fiberbeam import ModelError
from validation.series.mihaylov import TESTS, predict, ratios


def test_beam_s1m_as_calculated_separately():
    answer = predict("S1M")
    shares = {"loading_zone": 496.5e3, "interlock": 247.8e3, "stirrups": 198.7e3, "dowels": 26.1e3}
    assert answer.shares == approx(shares, rel=0.005)
    assert (answer._span.cracked_length, answer._span.dowel_length) == approx((244.0, 244.0), rel=0.005)
    assert (answer.clz_displacement, answer.tie_strain) == approx((2.133, 0.002732), rel=0.005)
    assert (answer.shear_strength, answer.deflection) == approx((969.1e3, 8.42), rel=0.005)


@pytest.mark.parametrize(
    ("beam", "shear", "deflection"), [("S0M", 815.6, 7.43), ("L0M", 403.3, 11.63), ("L1M", 657.5, 16.95)]
)
def test_the_other_beams_as_calculated_separately(beam, shear, deflection):
    answer = predict(beam)
    assert (answer.shear_strength / 1e3, answer.deflection) == approx((shear, deflection), rel=0.005)


def test_the_eight_tests():
    """Ratios are measured over computed. S0C and L0C, stronger than their twins, have ceilings and not the aims."""
    strength, deflection = (dict(zip(TESTS, ratios(key), strict=True)) for key in ("shear_strength", "deflection"))
    assert all(0.85 < ratio < 1.15 for beam, ratio in strength.items() if beam not in ("S0C", "L0C"))
    assert sum(strength.values()) / 8 == approx(1, abs=0.15)
    assert all(0.75 < ratio < 1.1 for beam, ratio in deflection.items() if beam != "S0C")
    assert all(0.85 < ratio < 1.5 for ratio in (strength["S0C"], strength["L0C"], deflection["S0C"]))
    assert all(predict(beam).mode == "shear" and 200e3 * predict(beam).tie_strain < 652 for beam in TESTS)


def test_a_weak_tie_yields_first(tmp_path):
    answer = predict("S1M", fy=400)
    assert (answer.mode, answer.deflection) == ("flexure", None)
    assert answer.shear_strength == approx(3060 * 400 * 0.9 * 1095 / 1700)
    answer.write(tmp_path)
    assert "tie yields" in (tmp_path / "summary.json").read_text()


def test_a_span_at_the_edge_of_the_range_gets_a_warning():
    assert "beam action" in predict("L1M", shear_span=3000).warnings[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"count": 6}, "either count or steel_area"),
        ({"fyv": None}, "needs fyv"),
        ({"stirrup_ratio": 0.1}, "percentage"),
        ({"load_plate": 3300}, "no clear span"),
        ({"width": 0.4}, "unit of width"),
        ({"load_share": 2}, "load_share"),
        ({"shear_span": 4000}, "slender"),
    ],
)
def test_input_out_of_range_is_explained(change, cause):
    with pytest.raises(ModelError, match=cause):
        predict("S1M", **change)
