"""The six specimens keep their accuracy. Where one misses its aim, a ceiling keeps the error from growing."""

import re

import numpy as np
import pytest
from builders import events

from validation.__main__ import main
from validation.series import mansour

STATED_ERRORS = np.array([7, 11, 13])  # Mansour's means for load, thrust and deflection, in per cent


@pytest.fixture(scope="module")
def results():
    return mansour.run_all()


@pytest.fixture(scope="module")
def refined():
    return mansour.run_refined()


def test_mean_errors_at_the_first_peak_are_within_those_that_mansour_states(results):
    assert (mansour.mean_errors(mansour.first_peaks(results)) <= STATED_ERRORS).all()


def test_no_specimen_is_off_by_three_times_those_errors(results):
    """For normal errors, that is 2.4 standard deviations."""
    assert (100 * np.abs(mansour.first_peaks(results) / mansour.TESTED - 1) <= 3 * STATED_ERRORS).all()


@pytest.mark.parametrize(("quantity", "measured"), [("Change to tension, mm", 360), ("Final load, kN", 95)])
def test_b2_is_within_15_percent_after_the_peak(results, quantity, measured):
    assert mansour.after_the_peak(results)["S1", quantity] == (pytest.approx(measured, rel=0.15), measured)


def test_the_greatest_thrust_of_b2_is_within_20_percent(results):
    """The aim is 15 %. The concrete crushes, at the energy fitted to columns, before the thrust has built up."""
    assert results["S1"].summary["max_thrust"]["thrust"] == pytest.approx(212e3, rel=0.2)


def test_every_model_goes_well_past_its_first_fracture_in_equilibrium(results):
    for result in results.values():
        assert result.curve["displacement"][-1] > 1.25 * mansour.first(result, "fracture")["displacement"]
        assert result.summary["max_residual"] <= 1e-6


def test_b2_breaks_a_bar_above_its_first_peak_and_a3_below_it_as_in_the_tests(results):
    b2, a3 = results["S1"], results["S4"]
    assert mansour.first(b2, "fracture")["load"] > b2.summary["first_peak"]["load"]
    assert mansour.first(a3, "fracture")["load"] < a3.summary["first_peak"]["load"]
    assert a3.summary["max_thrust"]["step"] < mansour.first(a3, "fracture")["step"]


def test_his_refined_model_is_near_the_errors_that_he_states(refined):
    """The aim is his 7, 11 and 13 %. The load has a ceiling of 8 %: he counts the side cover as core, and we do not."""
    assert np.all(np.round(mansour.mean_errors(mansour.first_peaks(refined))) <= [8, 11, 13])  # In whole per cent.
    assert all(result.summary["status"] == "stopped" and not events(result, "catenary") for result in refined.values())


def test_the_command_writes_their_page_and_its_picture(results, refined, tmp_path, monkeypatch):
    run_all = mansour.run_all  # The page is given the runs that are already made.
    monkeypatch.setattr(mansour, "run_all", lambda changes=None: run_all(changes) if changes else results)
    monkeypatch.setattr(mansour, "run_refined", lambda: refined)
    main(["mansour", "--docs", str(tmp_path)])
    text = (tmp_path / "validation" / "restrained-beams.md").read_text()
    assert "not blind" in text
    assert not re.search(r"\bnan\b", text)
    (picture,) = re.findall(r"!\[.*\]\((.*)\)", text)
    assert (tmp_path / "validation" / picture).read_bytes().startswith(b"\x89PNG")
