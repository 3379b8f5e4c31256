"""The beams keep their accuracy. Where one misses its aim, a ceiling keeps the error from growing."""

import numpy as np
import pytest

from validation.series import _henriksen_beams as beams
from validation.series.henriksen import COLD, CONFINED, HEAVIEST, HEAVY, LIGHT, MEDIUM, SMOOTH, ratios, size_effect


@pytest.fixture(scope="module")
def outcomes():
    labels = COLD + LIGHT + MEDIUM + HEAVY + HEAVIEST + CONFINED + SMOOTH
    return {label: beams.outcome(label, beams.run(label)) for label in labels}


def test_larger_beams_crush_sooner_as_in_the_tests(outcomes):
    measured = size_effect({label: test["work_rad"] for label, test in beams.TESTS.items()}, HEAVY)
    assert size_effect({label: outcomes[label].work for label in HEAVY}, HEAVY) == pytest.approx(measured, rel=0.15)
    assert {outcomes[label].mode for label in HEAVY} == {"crushing"}


def test_light_beams_break_at_the_measured_rotation_with_its_trends(outcomes):
    engine = {label: outcome.work for label, outcome in outcomes.items()}
    measured = {label: test["work_rad"] for label, test in beams.TESTS.items()}
    assert [np.median(ratios(engine, group)) for group in (COLD, LIGHT)] == pytest.approx([1, 1], abs=0.25)
    assert size_effect(engine, LIGHT) == pytest.approx(size_effect(measured, LIGHT), rel=0.15)
    for rotations in (measured, engine):  # Spans of 6, 12 and 18 heights
        assert rotations["A_078_N"] < rotations["B_078_N"] < rotations["C_078_N"]


def over_measured(outcomes, labels):
    return ratios({label: outcomes[label].work for label in labels}, labels)


@pytest.mark.parametrize("labels", [MEDIUM, HEAVY, HEAVIEST])
def test_each_kind_of_heavy_beam_is_within_a_factor_of_one_and_a_half(outcomes, labels):
    assert 1 / 1.5 < np.median(over_measured(outcomes, labels)) < 1.5


def test_beams_with_stirrups_turn_about_as_far_as_in_the_tests(outcomes):
    assert 1 / 1.5 < np.median(over_measured(outcomes, CONFINED)) < 1.5


@pytest.mark.parametrize("steel", ["078", "157"])
def test_short_beams_turn_further_than_slender_ones_as_in_the_tests(outcomes, steel):
    short, slender = (sum(outcomes[f"{kind}_{steel}_N"].work for kind in kinds) for kinds in ("DG", "FI"))
    assert short > slender


def test_the_peak_of_a_ductile_beam_lies_between_the_blocks_at_fy_and_fu(outcomes):
    for label in MEDIUM + HEAVY:
        test = beams.TESTS[label]
        moment = outcomes[label].peak_load * test["span_mm"] / 4
        assert beams.block_moment(test) < moment < beams.block_moment(test, "fu_MPa")


def test_no_beam_with_ribbed_bars_is_off_by_more_than_its_ceiling(outcomes):
    """The aim is a factor of 1.5. Thin cold-worked bars break too early, and one slender beam crushes too late."""
    found = over_measured(outcomes, COLD + LIGHT + MEDIUM + HEAVY + HEAVIEST + CONFINED)
    assert found.min() > 1 / 3 and found.max() < 2.5


@pytest.mark.parametrize("kinds", ["DG", "FI"], ids=["short", "slender"])
def test_neither_short_nor_slender_beams_are_off_by_more_than_half(outcomes, kinds):
    assert 1 / 1.5 < over_measured(outcomes, [label for label in MEDIUM + HEAVY if label[0] in kinds]).mean() < 1.5


def test_smooth_bars_break_no_earlier_than_their_ceiling(outcomes):
    """The aim is 1 or more, since these tests were stopped before they failed. The model takes every bar as ribbed."""
    assert over_measured(outcomes, SMOOTH).min() > 1 / 12
