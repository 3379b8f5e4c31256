"""The building of Xiao, Kunnath, Li, Zhao, Lew and Bao (2015), against what was measured.

It is the whole building of the validation page, with two cells to a bay for speed. Six cells lower its capacity by 3 %,
and raise its falls by up to a sixth.
"""

import pytest

import fiberbeam as fb
from validation.series import xiao

COARSE, WITHIN = {"building.cells": 2}, 0.25


def test_its_capacity_is_near_the_load_under_which_it_fell():
    """A strength in bending has a log-sd of 0.10, and the bound is about twice that."""
    summary = xiao.pushed(COARSE).summary
    assert summary["status"] != "stalled"
    assert summary["removal"]["static_capacity"] == pytest.approx(summary["removal"]["demand"], rel=0.2)


def test_it_falls_as_measured_without_one_column_on_a_side():
    loss = {"control": "load", "remove": ["D3-1"], "node": "D3-1", "direction": "-y", "steps": 10}
    result = fb.run(fb.load(xiao.building("II") | {"stages": [loss]}, COARSE))
    assert xiao.fall(result, 1, "D3-1") == pytest.approx(17.0, rel=WITHIN)


@pytest.fixture(scope="module")
def corner():
    return xiao.in_turn("I", COARSE)


@pytest.mark.parametrize(
    ("stage", "node", "measured", "ceiling"), [(1, "A1-1", 6.3, 1.5), (2, "A1-1", 20.6, 1.5), (2, "B1-1", 11.0, 2.5)]
)
def test_it_stands_without_two_columns_at_a_corner_and_falls_no_further_than_a_ceiling(
    corner, stage, node, measured, ceiling
):
    """The model is too flexible to come within a quarter. A ceiling is the page's ratio, rounded up."""
    assert 1 - WITHIN < xiao.fall(corner, stage, node) / measured < ceiling
