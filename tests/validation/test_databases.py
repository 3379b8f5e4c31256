"""The measures behind the overview's scores, on records whose answers are known."""

import math

import numpy as np
import pytest

from validation import beam_tests
from validation.column_tests import loss, stiffness, tips
from validation.series._databases import Pairs, coverage


def test_scores_leave_out_blanks_and_count_a_run_with_no_answer_against_the_model():
    pairs = Pairs.of([(1, 0.5), (None, 7), (2, 2), (4, 8)])
    assert (pairs.median, pairs.scatter) == pytest.approx((1, math.log(2)))
    assert Pairs.of([(5, math.nan)]).ratios == pytest.approx([0.01])


def test_each_test_is_below_between_or_above_the_estimates():
    measured = np.array([1.0, 3.0, 3.5, 5.0])
    assert coverage(Pairs(measured, np.full(4, 2.0)), Pairs(measured, np.full(4, 4.0))) == (0.25, 0.5, 0.25)


def test_stiffness_and_loss_of_a_triangular_curve():
    x = np.linspace(0, 60, 601)
    force = np.interp(x, [0, 10, 60], [0, 100, 50])
    assert stiffness(x, force) == pytest.approx(10)
    assert loss(x, force, tips(x, 1)) == pytest.approx(30)


@pytest.mark.parametrize("shear_span", [1000, 1500])
def test_a_beam_under_one_load_or_two_reaches_its_stress_block(shear_span):
    row = {"b": 200, "h": 300, "d": 260, "As": 400, "bar_diameter": 16, "derived_fc": 30, "fy": 500, "fu": 505}
    row |= {"assumed_eps_u": 0.1, "top_count": 0, "span": 3000, "shear_span": shear_span}
    row |= {"stirrup_diameter": 8, "stirrup_spacing": 150, "stirrup_fy": 500}
    moment = 400 * 500 * (260 - 400 * 500 / (1.7 * 30 * 200))
    outcome = beam_tests.push(beam_tests.in_bending(row))
    assert outcome.load == pytest.approx(2 * moment / shear_span, rel=0.08)
    assert not outcome.sheared
