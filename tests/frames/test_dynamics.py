"""Periods, time stepping, damping and energy, against closed forms."""

import math

import numpy as np
import pytest
from builders import EI, PLASTIC_MOMENT, PLATE, L, apply, cantilever, run, with_stirrups
from portals import BEAM_I, COLUMN_I, SPAN, STOREY, E, G, W, clamped, elastic, frame, lose, reinforced
from pytest import approx
from scipy.signal import find_peaks

import fiberbeam as fb

WEIGHT = 5e4
STIFFNESS = 192 * E * BEAM_I / (2 * SPAN) ** 3
PERIOD, STATIC = 2 * math.pi * math.sqrt(WEIGHT / G / STIFFNESS), WEIGHT / STIFFNESS


def one_mass(**keys):
    """A weight on top of the middle column is all the mass there is."""
    table = clamped(line_load=None, loads=[{"node": "B1", "y": -WEIGHT}], members={"B1": "prop"})
    return run(table | lose("B1", "dynamic", **keys), {"sections.prop": elastic(COLUMN_I, 1e7)})


def test_sudden_undamped_removal_doubles_the_static_deflection():
    curve = one_mass(removal_time=0, damping=0).curve
    assert curve["displacement"].max() == approx(2 * STATIC, rel=2e-3)
    exact = STATIC * (1 - np.cos(2 * np.pi * curve["time"] / PERIOD))
    # The method lengthens the period by about a tenth of the squared phase of one step, so the lag grows with time.
    lag = 2 * np.pi * curve["time"] / PERIOD * (2 * np.pi / 32) ** 2 / 8
    lag += np.pi * curve["time"][curve["time"] > 0][0] / PERIOD  # A jump in load is spread over the first step.
    assert (np.abs(curve["displacement"] - exact) <= lag * STATIC).all()


@pytest.mark.parametrize("share", [0.25, 0.5, 1.0, 1.5])
def test_a_slower_removal_follows_the_ramp_spectrum(share):
    peak = one_mass(removal_time=share * PERIOD, damping=0).curve["displacement"].max()
    assert peak == approx(STATIC * (1 + abs(np.sinc(share))), rel=0.01)


def test_the_default_removal_time_is_a_tenth_of_the_vertical_period():
    result = one_mass()
    timing = result.summary["stages"][-1]
    assert (timing["period"], timing["removal_time"]) == approx((PERIOD, PERIOD / 10), rel=1e-4)
    released = np.interp(PERIOD / 20, result.curve["time"], result.curve["load"])
    assert released == approx(WEIGHT / 2, rel=1e-3)


def test_the_removal_time_passes_over_a_longer_sway_mode():
    result = run(frame(storeys=[9000], bays=[3000, 3000]) | lose("B1", "dynamic", duration=0.01))
    modes = result.modes(3)
    vertical = np.abs(modes["shape"]["B1"][:, 1]).argmax()
    assert vertical > 0
    assert result.summary["stages"][-1]["period"] == approx(modes["period"][vertical], rel=1e-3)


def test_a_beam_of_two_bays_has_the_periods_of_a_fixed_beam():
    result = run(clamped() | lose("B1", "dynamic", duration=0.01), {"analysis.refine": 2})
    roots = np.array([4.7300, 7.8532, 10.9956])
    exact = 2 * np.pi * (2 * SPAN / roots) ** 2 * math.sqrt(W / G / (E * BEAM_I))
    assert result.modes(3)["period"] == approx(exact, rel=0.01)
    assert result.summary["stages"][-1]["period"] == approx(exact[0], rel=0.01)


def test_a_shear_building_has_the_golden_periods_and_shape():
    rigid_floors = {"sections.beam.inertia": 1e15, "sections.beam.area": 1e10, "sections.column.area": 1e10}
    modes = run(frame(storeys=[STOREY] * 2), rigid_floors).modes(2)
    golden, one = (1 + math.sqrt(5)) / 2, 2 * math.pi * math.sqrt(2 * SPAN * W / G / (36 * E * COLUMN_I / STOREY**3))
    assert modes["period"] == approx([one * golden, one / golden], rel=1e-3)
    assert modes["shape"]["A1"][0, 0] == approx(1 / golden, rel=1e-3)


@pytest.mark.parametrize("damping", [0.02, 0.05, 0.2])
def test_the_logarithmic_decrement_matches_the_damping(damping):
    swing = one_mass(removal_time=0, damping=damping, duration=3 * PERIOD).curve["displacement"] - STATIC
    first, second = swing[find_peaks(swing, height=0)[0][:2]]
    assert math.log(first / second) == approx(2 * math.pi * damping / math.sqrt(1 - damping**2), rel=0.03)


def test_a_load_applied_at_once_in_the_general_form_doubles_its_deflection():
    drop = {"control": "dynamic", "node": "tip", "direction": "-y", "target": 100, "removal_time": 0, "damping": 0}
    assert run(cantilever(drop)).curve["displacement"].max() == approx(2 * 100 * L**3 / (3 * EI), rel=2e-3)


@pytest.mark.parametrize("damping", [0.02, 0.2])
def test_damping_adds_no_force_to_a_yielded_hinge(damping):
    weight = 1.3 * PLASTIC_MOMENT / L
    fall = apply({"node": "tip", "y": -weight}, control="dynamic", removal_time=0, damping=damping, duration=0.6)
    first_order = {"analysis.geometry": "linear"}
    result = run(cantilever(fall), PLATE, first_order)
    slow = run(
        cantilever({"control": "displacement", "node": "tip", "direction": "-y", "target": 300}), PLATE, first_order
    )
    resisted = result.reaction("root", "y")[-1]
    assert result.displacement("tip", "-y")[-1] > 300
    assert resisted == approx(slow.curve["load"][-1], rel=0.01)
    assert resisted == approx(PLASTIC_MOMENT / L, rel=0.05)


def test_undamped_work_becomes_strain_and_kinetic_energy():
    energy = run(frame(storeys=[STOREY] * 2) | lose("B1", "dynamic", damping=0)).energy()
    most = energy["external"].max()
    assert energy["kinetic"].max() > 0.15 * most
    assert energy["internal"] + energy["kinetic"] == approx(energy["external"], abs=0.01 * most)


@pytest.fixture(scope="module")
def yielding():
    return run(with_stirrups(reinforced(line_load=11)) | lose("B1", "dynamic"))


def test_energy_balances_in_a_frame_that_yields(yielding):
    energy = yielding.energy()
    assert yielding.summary["status"] == "completed"
    assert "yield" in {event["kind"] for event in yielding.summary["events"]}
    assert energy["internal"] + energy["kinetic"] == approx(energy["external"], abs=0.02 * energy["external"].max())


def test_halving_the_time_step_changes_little(yielding):
    time, moved = yielding.curve["time"], yielding.curve["displacement"]
    finer = fb.run(fb.load(yielding.model, {"removal.duration": time[-1], "removal.steps": 4 * time.size}))
    assert np.diff(finer.curve["time"]).max() <= np.diff(time).max() / 2
    assert finer.curve["displacement"].max() == approx(moved.max(), rel=0.01)


def test_a_frame_that_falls_ends_collapsed():
    result = run(with_stirrups(reinforced(line_load=60)) | lose("C1", "dynamic"))
    assert result.summary["status"] == "collapsed"
    assert result.curve["stage"][-1] == 1
    # The tip of a beam with its mass spread along it falls no faster than 1.5 g.
    assert 500 < result.curve["displacement"][-1] < 0.75 * G * result.curve["time"][-1] ** 2
