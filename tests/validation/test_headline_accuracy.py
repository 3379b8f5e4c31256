"""The README's table "How well it does", on a few specimens of each kind.

Every bound is a ceiling on the error against a measurement, so a better model always passes. The restrained beams are
in test_mansour_specimens.py, the strips in test_ibrahim_strips.py and the building in test_xiao_building.py.
"""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from builders import load_at

import fiberbeam as fb
from validation import beam_tests, column_tests, slab_tests
from validation.series import yi
from validation.series._databases import coverage, of_columns, shear_strength

SPECIMENS = tomllib.loads(Path(__file__).with_name("specimens.toml").read_text(encoding="utf-8"))


def assert_drawn_from(ratios, median, log_sd):
    """Ratios of computed to measured are no further from 1 than a sample with the scores of docs/validation.md may be.

    Beyond the median's own error, one test may be off by 2.5 standard deviations, and their mean by 2 standard errors.
    """
    errors, bias = np.log(ratios), abs(math.log(median))
    assert np.abs(errors).max() <= bias + 2.5 * log_sd, ratios
    assert abs(errors.mean()) <= bias + 2 * log_sd / math.sqrt(errors.size), ratios


def replay(mode, changes=None):
    rows = [
        {"name": name, "failure": mode} | {key: value for group in groups.values() for key, value in group.items()}
        for name, groups in SPECIMENS[f"columns_in_{mode}"].items()
    ]
    return [(row, column_tests.replay(row, changes)) for row in rows]


def test_columns_that_failed_in_flexure():
    columns = replay("flexure")
    assert_drawn_from(of_columns(columns, "drift_loss").ratios, median=1.00, log_sd=0.32)
    assert_drawn_from(of_columns(columns, "peak").ratios, median=0.96, log_sd=0.10)
    assert sum(outcome.sheared for _, outcome in columns) <= 1  # Of the database's 187, 20 do.


def test_the_low_and_the_high_estimate_enclose_the_measured_drifts():
    """They enclose 62 % of the database. At that rate, 19 samples of five in 20 have two or more enclosed."""
    low, high = (of_columns(replay("flexure", {"analysis.ductility": end}), "drift_loss") for end in ("low", "high"))
    _, enclosed, _ = coverage(low, high)
    assert enclosed >= 2 / 5


def test_columns_that_failed_in_shear():
    columns = replay("shear")
    assert_drawn_from(of_columns(columns, "drift_loss").ratios, median=1.03, log_sd=0.34)
    assert_drawn_from(of_columns(columns, "peak").ratios, median=1.02, log_sd=0.11)
    assert sum(outcome.sheared for _, outcome in columns) >= 2  # Of the database's 73, 65 do.


def test_beams_without_stirrups():
    steel = {"assumed_fy": 500, "assumed_fu": 625, "assumed_eps_u": 0.1}
    rows = SPECIMENS["beams_without_stirrups"].values()
    beams = [(row, beam_tests.push(beam_tests.in_shear(row | steel))) for row in rows]
    assert all(outcome.sheared and not outcome.stalled for _, outcome in beams)
    assert_drawn_from(shear_strength(beams).ratios, median=1.02, log_sd=0.13)


def test_slabs_that_punched():
    rows = [groups["size"] | groups["strength"] for groups in SPECIMENS["slabs"].values()]
    slabs = [(row, slab_tests.push(slab_tests.as_panel(row))) for row in rows]
    assert all(outcome.punched and not outcome.stalled for _, outcome in slabs)
    assert_drawn_from([outcome.load / row["V"] for row, outcome in slabs], median=0.99, log_sd=0.13)


def test_a_frame_without_its_middle_column():
    """Yi, He, Xiao and Kunnath (2008): every second measured point, short of the earliest fracture that would pass."""
    result = fb.run(yi.MODEL)
    assert load_at(result, [10, 50, 140, 300]) == pytest.approx([43.4e3, 78.2e3, 81.4e3, 89.5e3], rel=0.1)
    assert yi.first(result, "fracture") == pytest.approx(yi.FRACTURE, rel=0.25)
