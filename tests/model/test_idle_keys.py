"""Keys that the rest of a model leaves with nothing to do are warned of."""

import pytest
from keys.forms import FORMS, SECTIONS, SLABS

import fiberbeam as fb


@pytest.mark.parametrize(
    ("form", "changes", "place"),
    [
        ("building", {"slabs": SLABS}, "slabs"),
        ("frame", {"slabs": SLABS}, "slabs"),
        ("building", {"building.cells": 8}, "building.cells"),
        ("building", {"building.fine": "all"}, "building.fine"),
        ("plane in time", {"stages.0.removal_time": 0.01}, "stages[0].removal_time"),
        ("panel", {"sections": SECTIONS}, "sections"),
        ("panel", {"analysis.strut_angle": 0.7}, "analysis.strut_angle"),
        ("frame falling", {"combinations.all": {"dead": 1, "plant": 1}}, "frame.live"),
        ("building falling", {"combinations.all": {"dead": 1, "plant": 1}}, "building.live"),
    ],
)
def test_an_idle_key_is_warned_of(form, changes, place):
    before, after = (fb.check(fb.load(FORMS[form].table, one)).summary["warnings"] for one in ({}, changes))
    assert [line.partition(":")[0] for line in after if line not in before] == [place]


def test_an_envelope_says_that_it_leaves_out_the_removal():
    warnings = fb.envelope(FORMS["frame falling"].table, combinations="bare", workers=1).summary["warnings"]
    assert any(line.startswith("removal: an envelope leaves this out") for line in warnings)
