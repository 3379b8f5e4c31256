"""Mass is where its weight is, and an undamped vibration keeps its phase. Expected values are closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipk

import fiberbeam as fb

G, MASS, E, AREA, INERTIA, HEIGHT, ARM = 9806.65, 10.0, 30000.0, 1e5, 2e9, 3000.0, 1500.0
SECTION = {"type": "elastic", "E": E, "area": AREA, "inertia": INERTIA}


def bracket(*loads, in_space=False):
    """A column with a bracket, whose first 1.5 m are rigid."""
    places = {"base": [0, 0, 0], "top": [0, HEIGHT, 0], "tip": [2000, HEIGHT, 0]}
    return {
        "analysis": {"geometry": "linear"},
        "sections": {"s": SECTION | ({"inertia_side": INERTIA, "GJ": 2e13} if in_space else {})},
        "nodes": {name: place if in_space else place[:2] for name, place in places.items()},
        "members": {
            "column": {"nodes": ["base", "top"], "section": "s"},
            "bracket": {"nodes": ["top", "tip"], "section": "s", "offsets": [ARM, 0]},
        },
        "supports": {"base": "fixed"},
        "stages": [{"control": "load", "loads": list(loads)}],
    }


def periods_of(flexibility, mass):
    return 2 * math.pi * np.sqrt(np.sort(np.abs(np.linalg.eigvals(flexibility @ mass)))[::-1])


# Of the column's top: along x, along y, and turning.
TOP = np.array([[HEIGHT**3 / 3, 0, -(HEIGHT**2) / 2], [0, HEIGHT * INERTIA / AREA, 0], [-(HEIGHT**2) / 2, 0, HEIGHT]])
TOP /= E * INERTIA


def rigid_body(first, second):
    """The mass matrix of `MASS` along the bracket, from its mean distance and its mean squared distance."""
    return MASS * np.array([[1, 0, 0], [0, 1, first], [0, first, second]])


@pytest.mark.parametrize("at", [ARM, 600.0])
def test_a_point_on_a_rigid_arm(at):
    modes = fb.modes(bracket({"member": "bracket", "at": at, "y": -MASS * G}))
    assert modes["period"] == approx(periods_of(TOP, rigid_body(at, at**2))[:2], rel=1e-4)
    assert modes["mass"] == approx({"x": MASS, "y": MASS}) and modes["mass_share"]["y"].sum() == approx(1)


def test_a_load_that_is_spread_along_an_arm():
    modes = fb.modes(bracket({"member": "bracket", "end": ARM, "y": -MASS * G / ARM}))
    assert modes["period"] == approx(periods_of(TOP, rigid_body(ARM / 2, ARM**2 / 3)), rel=1e-4)


def test_a_mass_beside_a_column_twists_it():
    modes = fb.modes(bracket({"member": "bracket", "at": ARM, "y": -MASS * G}, in_space=True))
    sideways = HEIGHT**3 / (3 * E * INERTIA) + ARM**2 * HEIGHT / 2e13
    assert modes["period"][0] == approx(2 * math.pi * math.sqrt(MASS * sideways), rel=1e-4)


@pytest.mark.parametrize("in_space", [False, True])
def test_a_mass_on_an_arm_swings_as_a_pendulum(in_space):
    """It is let go from the level of its pin."""
    model = bracket(in_space=in_space)
    model["analysis"] = {}
    model["sections"]["s"] = model["sections"]["s"] | {"E": 1e4 * E}
    model["nodes"]["base"][:2] = -9000, HEIGHT  # The column only sets the scale by which a fall is judged.
    model["members"]["column"]["releases"] = ["end"]
    held = dict.fromkeys(("x", "y", *(("z", "rx", "ry") if in_space else ())), "fixed")
    model["supports"]["top"] = held | {"rz": {"stiffness": 1e3}}
    quarter = math.sqrt(ARM / G) * ellipk(0.5)
    weight = {"member": "bracket", "at": ARM, "y": -MASS * G}
    watched = {"node": "top", "direction": "-rz", "duration": quarter, "removal_time": 0, "damping": 0, "steps": 400}
    model["stages"] = [{"control": "dynamic", "loads": [weight], **watched}]
    result = fb.run(model)
    assert result.displacement("tip", "y")[-1] == approx(-2000, rel=1e-3)
    assert result.displacement("tip", "x")[-1] == approx(-2000, rel=0.01)
    assert result.energy()["kinetic"][-1] == approx(MASS * G * ARM, rel=0.01)
    assert result.reaction("top", "y")[-1] == approx(3 * MASS * G, rel=0.01)


def shaken(model, **more):
    ground = {"direction": "x", "times": [0, 20], "accelerations": [0, 1000], "unit": "mm/s^2"}
    model["stages"].append({"control": "dynamic", "node": "top", "direction": "x", "ground": ground, **more})
    return fb.run(model)


def test_a_mass_on_a_support_is_part_of_the_base_shear():
    """The ground's acceleration rises so slowly that everything goes with it."""
    result = shaken(bracket({"node": "base", "y": -MASS * G}) | {"masses": {"top": 2.0, "base": 3.0}})
    assert result.curve["load"][-1] == approx(-(MASS + 5.0) * 1000, rel=1e-3)


def test_the_ground_moves_a_mass_on_an_arm_and_a_saved_result_knows_it(tmp_path):
    result = shaken(bracket({"member": "bracket", "at": ARM, "y": -MASS * G}), damping_periods=[0.3, 0.08])
    assert result.curve["load"][-1] == approx(-MASS * 1000, rel=2e-3)
    result.save(tmp_path / "shaken.fiberbeam")
    for energy in (result.energy(), fb.load_result(tmp_path / "shaken.fiberbeam").energy()):
        assert energy["external"][-1] == approx(energy["internal"][-1] + energy["kinetic"][-1], rel=1e-3)


@pytest.mark.parametrize("cycles", [10, 100])
def test_an_undamped_vibration_keeps_its_phase(cycles):
    model = bracket() | {"masses": {"top": MASS}}
    omega = math.sqrt(1 / (MASS * TOP[0, 0]))
    timing = {"damping": 0, "removal_time": 0, "duration": cycles * math.tau / omega}
    model["stages"] = [{"control": "dynamic", "node": "top", "direction": "x", "target": 1000, **timing}]
    curve = fb.run(model).curve
    assert curve["displacement"] / (1000 * TOP[0, 0]) == approx(1 - np.cos(omega * curve["time"]), abs=0.04)
