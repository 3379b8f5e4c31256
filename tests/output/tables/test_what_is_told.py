"""What is watched is named, no figure contradicts a verdict, and no noise is shown."""

import json
import re

import numpy as np
import pytest
from browser import CHROMIUM, Browser
from builders import EI, FIRST_ORDER, L, apply, cantilever, push, ready, run
from matplotlib.figure import Figure
from pytest import approx

import fiberbeam as fb
from fiberbeam.cli.outcome import show_outcome
from fiberbeam.output.tables.verdict import details, rounded_down
from fiberbeam.rounding import beside, percent

SIMPLE = {"supports": {"root": "pinned", "tip": "roller"}}
DOWN, UP = ({"member": "rod", "y": load} for load in (-2.0, 2.0))


def axes():
    return Figure().add_subplot()


def legend(ax):
    return "\n".join(text.get_text() for text in ax.get_legend().get_texts())


def terminal(result, capsys):
    show_outcome(result.summary, "si", result.curve)
    return capsys.readouterr().out


@pytest.mark.parametrize("elements", [1, 3, None])
def test_a_lone_beam_shows_its_sag_and_says_so(elements, capsys, tmp_path):
    result = run(cantilever(apply(DOWN), apply(UP), elements=elements) | SIMPLE, FIRST_ORDER)
    summary, words = result.summary, "member 'rod' at 1000 mm along -y"
    assert summary["max_displacement"]["displacement"] == approx(5 * 2 * L**4 / (384 * EI), rel=1e-6)
    assert summary["final"]["displacement"] == 0
    assert summary["watched"] == words
    assert all(words in text for text in (terminal(result, capsys), result.plot(axes()).get_xlabel()))
    assert "at 1000 mm along -y" in result._repr_html_()
    assert "39.37 in" in result.plot(axes(), units="us").get_xlabel()
    result.save(tmp_path / "saved.fiberbeam")
    again = fb.load_result(tmp_path / "saved.fiberbeam").displacement(summary["node"], summary["direction"])
    assert again == approx(result.curve["displacement"], abs=1e-9)


def test_the_greatest_sag_need_not_be_in_the_middle_and_a_node_keeps_its_name():
    propped = run(cantilever(apply(DOWN)), {"supports.tip": "roller"}, FIRST_ORDER).summary
    assert propped["final"]["displacement"] == approx(2 * L**4 / (184.6 * EI), rel=1e-3)
    assert propped["stages"][0]["position"] == approx(0.5785 * L, rel=0.01)
    assert run(cantilever(apply(DOWN))).summary["watched"] == "node 'tip' along -y"


@pytest.fixture(scope="module")
def frame():
    """Its bars are brittle, so that the push ends in a collapse."""
    return run(ready("frame"), {"materials.bar.eps_u": 0.04})


def test_a_frame_that_survives_is_never_said_to_collapse(frame, capsys):
    assert (frame.summary["status"], frame.summary["removal"]["survives"]) == ("collapsed", True)
    for text in (terminal(frame, capsys), frame._repr_html_()):
        assert "collapsed" not in text + frame.summary["message"]
        assert text.index("survives") < text.index("At the actual load") < text.index("The push that found the margin")
    assert "The push that found the margin" in legend(frame.plot(axes()))
    assert "Beyond the actual load" in frame.plot_shape(ax=axes()).get_title()
    assert "Beyond the actual load" not in frame.plot_shape(step="actual_load", ax=axes()).get_title()


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_the_report_opens_at_the_actual_load_and_draws_events_of_any_kind(frame, tmp_path, monkeypatch, capsys):
    nowhere = dict.fromkeys(("member", "zone", "position", "depth", "in_joint"))
    first = frame.summary["events"][-1]
    added = [first | nowhere | {"kind": "snap"}, first | {"kind": "new_kind", "depth": None}]
    monkeypatch.setitem(frame.summary, "events", [*frame.summary["events"], *added])
    frame.write(tmp_path / "out", vtk=False)
    assert "Snap" in legend(frame.plot(axes()))
    assert "New kind" in legend(frame.plot_shape(ax=axes()))
    browser = Browser(tmp_path / "profile")
    try:
        browser.open(tmp_path / "out" / "report.html")
        reading, errors = browser.ask("document.getElementById('reading').textContent"), browser.errors()
    finally:
        browser.close()
    assert not errors
    assert re.match(rf"Step {round(frame.summary['removal']['peak_step'])}: .*actual load", reading)


def test_a_narrow_failure_does_not_read_as_enough(frame, monkeypatch):
    answer = frame.summary["removal"]
    narrow = answer | {"demand": 1234.4e3, "capacity": 1234.1e3, "margin": 1234.1 / 1234.4, "survives": False}
    narrow["beams"] = {"B-C1": answer["beams"]["B-C1"] | {"plastic_rotation": 0.05002}}
    monkeypatch.setitem(frame.summary, "removal", narrow)
    assert "Capacity: 1234.1 kN, margin 0.99" in legend(frame.plot(axes()))
    assert "Margin: 0.99 (sudden-loss capacity 1234.1 kN over load 1234.4 kN)" in details(narrow, "si")
    assert "*0.05002" in details(narrow, "si")


def test_figures_stay_on_their_side_of_a_limit():
    assert [beside(value, 1, 2) for value in (1.003, 0.9996, 1.0, 1.234)] == ["1.003", "0.9996", "1.00", "1.23"]
    assert (percent(-0.0503, 0.05), rounded_down(1 - 1e-13), rounded_down(1.0)) == ("-5.03%", "0.99", "1.00")


@pytest.mark.parametrize("method", ["finite_element", "iterative"])
def test_a_free_beam_has_no_thrust(method, capsys, tmp_path):
    result = run(ready("su_b2"), {"beam.axial": "free", "beam.target": 20, "analysis.method": method})
    assert not result.curve["thrust"].any()
    assert "catenary" not in [event["kind"] for event in result.summary["events"]]
    result.write(tmp_path, plot=False, vtk=False)
    assert not re.search(r"-0\.0+\b|0\.00000", terminal(result, capsys))
    assert not re.search(r"-0\.0\b", json.dumps(json.loads((tmp_path / "summary.json").read_text())))


def test_an_elastic_member_that_is_pushed_back_carries_exactly_nothing():
    final = run(cantilever(push("tip", "-y", [100, 0]))).summary["final"]
    assert (final["load"], final["displacement"]) == (0, 0)


def test_loads_that_cancel_are_measured_by_their_factor():
    loads = [{"node": "tip", "y": 100.1}, {"node": "tip", "y": 200.2}, {"member": "rod", "y": -300.3 / L}]
    result = run(cantilever(apply(*loads)))
    assert (result.summary["stages"][0]["load"], result.curve["load"][-1]) == ("factor", approx(1))
    assert np.ptp(result.curve["displacement"]) > 0
