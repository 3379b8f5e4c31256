"""The strips hold what the page claims for them, misses included."""

import numpy as np
import pytest

import fiberbeam as fb
from validation.measured import MODELS, read
from validation.series import ibrahim
from validation.series.ibrahim import FIRST, ON_ROLLERS, SECOND, column, peaks


@pytest.fixture(scope="module")
def results():
    return ibrahim.run_all()


def test_the_second_series_peaks_within_15_percent(results):
    assert peaks(results, SECOND)[0] == pytest.approx([25.73, 22.91, 23.13, 21.91], rel=0.15)


def test_the_thrust_acts_within_the_plate(results):
    for label in FIRST + SECOND:
        result = results[label]
        joint, step = result.joint("left", "start"), int(result.summary["max_load"]["step"])
        above_soffit = ibrahim.TESTS[label]["height_mm"] / 2 - joint["moment"][step] / joint["axial"][step]
        assert joint["axial"][step] < 0
        assert 0 < above_soffit < 25  # Rocking presses harder on the lower half of the 50 mm.


def test_the_model_file_is_the_strip_of_the_page(results):
    from_file = fb.run(MODELS / "ibrahim_s9.toml").summary["max_load"]
    assert from_file == pytest.approx(results["S9"].summary["max_load"], rel=1e-4)


def test_the_misses_are_those_that_the_page_describes(results):
    restrained = FIRST + SECOND
    assert (peaks(results, FIRST)[0] < column("peak_kN", FIRST)).all()
    assert (peaks(results, restrained)[1] < column("deflection_at_peak_mm", restrained)).all()
    for loads in (peaks(results, ON_ROLLERS)[0], column("thesis_peak_kN", ON_ROLLERS)):
        assert list(np.sign(loads - column("peak_kN", ON_ROLLERS))[:3]) == [-1, -1, 1]


def test_the_flat_top_and_the_bedding_explain_what_the_page_says_they_do(results):
    _, peak, end = ibrahim.deflections_over_measured(results, FIRST + SECOND)
    assert abs(1 - end) < (1 - peak) / 2
    bedded = ibrahim.run_all(SECOND, gap=0.25)
    assert ibrahim.deflections_over_measured(bedded, SECOND)[0] == pytest.approx(1, abs=0.15)


def test_each_measured_curve_reaches_its_tabulated_peak():
    readings = read("ibrahim_curves.csv")
    for label, test in ibrahim.TESTS.items():
        greatest = max(row["load_kN"] for row in readings if row["label"] == label)
        assert greatest == pytest.approx(test["peak_kN"], rel=0.005)
