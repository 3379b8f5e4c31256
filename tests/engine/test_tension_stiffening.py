"""A tie of 400 x 400 with eight 20 mm bars, pulled until they yield."""

import math

import numpy as np
import pytest
from builders import cantilever, load_at, push, run
from pytest import approx

FT, STEEL, LENGTH = 0.33 * math.sqrt(30), 8 * math.pi * 20**2 / 4, 2000.0


@pytest.fixture(scope="module")
def tie():
    bars = [{"depth": depth, "count": 4, "diameter": 20, "material": "bar"} for depth in (50, 350)]
    changes = {
        "materials": {
            "concrete": {"type": "concrete", "fc": 30},
            "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.1},
        },
        "sections.rod": {"type": "rectangle", "width": 400, "height": 400, "material": "concrete", "bars": bars},
        "analysis.strain_penetration": False,
    }
    return run(cantilever(push("tip", "x", 0.004 * LENGTH, steps=200)), changes)


def test_once_its_cracks_are_open_the_concrete_round_the_bars_carries_eurocode_2s_share(tie):
    """Two bands of 2.5 covers carry 0.4 ft, at the strain that has spent the Model Code's energy of fracture."""
    opened = FT / (4700 * math.sqrt(30)) + 2 * 0.073 * 30**0.18 / (FT * 200)
    by_concrete = load_at(tie, opened * LENGTH) - STEEL * 200000 * opened
    assert by_concrete == approx(0.4 * FT * 2 * 125 * 400, rel=0.03)


def test_it_adds_nothing_to_the_strength(tie):
    assert tie.curve["load"].max() == approx(STEEL * 500, rel=1e-4)
    assert np.all(load_at(tie, np.linspace(0.001, 0.0024, 8) * LENGTH) > STEEL * 200000 * np.linspace(0.001, 0.0024, 8))
