"""The beams hold what the page claims for them, misses included."""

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


TOUGH_CORE = pytest.mark.xfail(strict=True, reason="The core is fitted to columns, with a bar in each stirrup's corner")


@pytest.mark.parametrize("labels", [MEDIUM, HEAVY, HEAVIEST, pytest.param(CONFINED, marks=TOUGH_CORE)])
def test_each_kind_of_heavy_beam_is_within_a_factor_of_one_and_a_half(outcomes, labels):
    assert 1 / 1.5 < np.median(ratios({label: outcomes[label].work for label in labels}, labels)) < 1.5


@pytest.mark.parametrize("steel", ["078", "157"])
def test_short_beams_turn_further_than_slender_ones_as_in_the_tests(outcomes, steel):
    short, slender = (sum(outcomes[f"{kind}_{steel}_N"].work for kind in kinds) for kinds in ("DG", "FI"))
    assert short > slender


def test_the_peak_of_a_ductile_beam_lies_between_the_blocks_at_fy_and_fu(outcomes):
    for label in MEDIUM + HEAVY:
        test = beams.TESTS[label]
        moment = outcomes[label].peak_load * test["span_mm"] / 4
        assert beams.block_moment(test) < moment < beams.block_moment(test, "fu_MPa")


def test_the_misses_are_those_that_the_page_describes(outcomes):
    engine = {label: outcome.work for label, outcome in outcomes.items()}
    assert ratios(engine, COLD).min() < 0.5 < 1 < ratios(engine, HEAVIEST + CONFINED[1:]).min()
    assert ratios(engine, SMOOTH).max() < 0.25
    assert ratios(engine, [b for b in MEDIUM + HEAVY if b[0] in "DG"]).max() < 1
    assert ratios(engine, [b for b in MEDIUM + HEAVY if b[0] in "FI"]).mean() > 1
