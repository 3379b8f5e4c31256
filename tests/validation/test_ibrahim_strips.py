"""The strips keep their accuracy. Where they miss the aim of 15 %, a ceiling keeps the error from growing."""

import pytest

import fiberbeam as fb
from validation.markdown import mean_error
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


@pytest.mark.parametrize(("labels", "ceiling"), [(SECOND, 10), (FIRST, 30), (ON_ROLLERS, 15)])
def test_the_mean_error_in_load(results, labels, ceiling):
    """In per cent. Ibrahim's own are 5, 12 and 12, with end moments for a friction that the model leaves out."""
    assert mean_error(peaks(results, labels)[0], column("peak_kN", labels)) <= ceiling


def test_the_deflection_at_the_peak_is_off_by_no_more_than_its_ceiling(results):
    """The restrained strips peak too early, on a flat top that ends near the measured peak."""
    restrained = FIRST + SECOND
    assert mean_error(peaks(results, restrained)[1], column("deflection_at_peak_mm", restrained)) <= 40
    *_, end_of_flat_top = ibrahim.deflections_over_measured(results, restrained)
    assert end_of_flat_top == pytest.approx(1, abs=0.2)


def test_each_measured_curve_reaches_its_tabulated_peak():
    readings = read("ibrahim_curves.csv")
    for label, test in ibrahim.TESTS.items():
        greatest = max(row["load_kN"] for row in readings if row["label"] == label)
        assert greatest == pytest.approx(test["peak_kN"], rel=0.005)
