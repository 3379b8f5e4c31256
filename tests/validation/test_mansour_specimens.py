"""The six specimens keep their accuracy, and the page's remarks on them stay true."""

import pytest

from validation.series import mansour


@pytest.fixture(scope="module")
def results():
    return mansour.run_all()


def test_mean_errors_at_the_first_peak_are_within_those_that_mansour_states(results):
    load, thrust, deflection = mansour.mean_errors(mansour.first_peaks(results))
    assert load <= 7
    assert thrust <= 11
    assert deflection <= 13


EARLY_CRUSHING = pytest.mark.xfail(
    strict=True, reason="The concrete crushes, at the energy fitted to columns, before the thrust has built up"
)


@pytest.mark.parametrize(
    ("quantity", "measured"),
    [
        pytest.param("Greatest thrust, kN", 212, marks=EARLY_CRUSHING),
        ("Change to tension, mm", 360),
        ("Final load, kN", 95),
    ],
)
def test_b2_is_within_15_percent_after_the_peak(results, quantity, measured):
    assert mansour.after_the_peak(results)["S1", quantity] == (pytest.approx(measured, rel=0.15), measured)


def test_every_model_goes_well_past_its_first_fracture_in_equilibrium(results):
    for result in results.values():
        assert result.curve["displacement"][-1] > 1.25 * mansour.first(result, "fracture")["displacement"]
        assert result.summary["max_residual"] <= 1e-6


def test_the_misses_are_those_that_the_page_describes(results):
    ratios = dict(zip(results, mansour.first_peaks(results) / mansour.TESTED, strict=True))
    assert min(ratios["Y1"][0], ratios["Y2"][0]) > 1.1
    assert ratios["S3"][1] < 0.9
    fractures = {label: mansour.first(results[label], "fracture") for label in ("S1", "S2", "S3", "S4")}
    above = [label for label, at in fractures.items() if at["load"] > results[label].summary["first_peak"]["load"]]
    assert "S1" in above and "S4" not in above  # As in the tests
    assert results["S4"].summary["max_thrust"]["step"] < fractures["S4"]["step"]
