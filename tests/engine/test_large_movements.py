"""Rotations of any size, buckling, and equilibrium on the deformed shape."""

import math

import numpy as np
import pytest
from builders import EA, EI, FIRST_ORDER, L, apply, cantilever, concrete, push, run
from pytest import approx
from scipy.special import ellipk


@pytest.mark.parametrize("offsets", [[0, 0], [300, 200], [[100, 150], [-50, 150]]])
def test_a_rigid_rotation_strains_nothing(offsets):
    spring = 1e6
    table = cantilever(push("root", "rz", 2.5 * math.pi), offsets=offsets)
    result = run(table, {"supports.root": {"x": "fixed", "y": "fixed", "rz": {"stiffness": spring}}})
    turn = result.curve["displacement"]
    assert turn[-1] == approx(2.5 * math.pi)
    assert result.curve["load"] == approx(spring * turn, rel=1e-4)
    assert result.displacement("tip", "x") == approx(L * (np.cos(turn) - 1), abs=1e-3)
    assert result.displacement("tip", "y") == approx(L * np.sin(turn), abs=1e-3)
    assert np.abs(result.section_forces("rod")["strain"]).max() < 1e-9


def test_an_end_moment_rolls_a_cantilever_into_a_circle():
    result = run(cantilever(push("tip", "rz", 2 * math.pi * EI / L, "load"), elements=20))
    turn = result.displacement("tip", "rz")[1:]
    assert turn == approx(result.curve["load"][1:] * L / EI, rel=1e-5)
    assert turn[-1] == approx(2 * math.pi, rel=1e-5)
    assert L + result.displacement("tip", "x")[1:] == approx(L * np.sin(turn) / turn, abs=1e-4 * L)
    assert result.displacement("tip", "y")[1:] == approx(L * (1 - np.cos(turn)) / turn, abs=1e-4 * L)


def test_first_order_stays_linear_however_far_it_moves():
    result = run(cantilever(push("tip", "-y", L)), FIRST_ORDER)
    assert result.curve["load"] == approx(3 * EI / L**3 * result.curve["displacement"], rel=1e-6)
    assert result.displacement("tip", "x") == approx(0, abs=1e-6)


def test_a_straight_column_buckles_at_eulers_load_and_follows_the_elastica():
    inertia = 2e4  # Slender, so that shortening does not matter.
    euler = math.pi**2 * 30000 * inertia / (2 * L) ** 2
    # Timoshenko's elastica: the tip has turned by 60 degrees at this load.
    load = euler * (2 * ellipk(math.sin(math.radians(30)) ** 2) / math.pi) ** 2
    result = run(cantilever(push("tip", "-x", load, "load")), {"sections.rod.inertia": inertia})
    turn, applied = np.abs(result.displacement("tip", "rz")), result.curve["load"]
    assert turn[applied < 0.995 * euler].max() < 1e-6
    assert turn[applied > 1.03 * euler].min() > 0.3
    assert turn[-1] == approx(math.radians(60), rel=0.002)


def test_an_axial_load_amplifies_sway_as_in_a_beam_column():
    axial, lateral = 0.6 * math.pi**2 * EI / (2 * L) ** 2, 10.0
    table = cantilever(apply({"node": "tip", "x": -axial}), push("tip", "y", lateral, "load"))
    u = L * math.sqrt(axial / EI)
    assert run(table).curve["displacement"][-1] == approx(lateral * L / axial * (math.tan(u) / u - 1), rel=0.003)


def test_a_pinned_tie_carries_load_by_stretching_alone():
    table = cantilever(push("tip", "-y", 500), releases=["start", "end"])
    result = run(table, {"nodes.tip": [L, -100], "supports.tip": {"x": "fixed"}})
    sag = 100 + result.curve["displacement"]
    chord = np.hypot(L, sag)
    # The two pins are stiff springs, which add 2e-4 of the flexibility.
    assert result.curve["load"] == approx(EA * (chord / chord[0] - 1) * sag / chord, rel=5e-4)


@pytest.mark.parametrize("elements", [1, 2, 6])
def test_a_cracked_member_that_is_free_to_lengthen_does_not_lock(elements):
    """Its neutral axis moves along its length, which gives a cubic element false axial forces."""
    table = cantilever(push("tip", "-y", 40), elements=elements) | concrete()
    # Regularisation and a slip joint would add elements to those that are asked for.
    result = run(table, FIRST_ORDER, {"analysis.regularize": False, "analysis.strain_penetration": False})
    forces, load = result.section_forces("rod"), result.curve["load"]
    assert forces["strain"][-1].max() > 1e-3
    assert np.abs(forces["axial"]).max() < 1e-4 * load.max()
    assert forces["moment"] == approx(-np.outer(load, L - forces["position"]), abs=1e-4 * load.max() * L)


def test_b2_is_in_equilibrium_on_its_deformed_shape(su_b2):
    load, (x, y, rz) = (
        su_b2.curve["load"],
        ([su_b2.reaction(n, d) for n in ("left", "right")] for d in ("x", "y", "rz")),
    )
    small = 1e-4 * load.max()
    assert y[0] + y[1] == approx(load, abs=small)
    assert x[0] + x[1] == approx(0, abs=small)
    left, middle, right = (
        at + su_b2.displacement(n, "x") for n, at in (("left", 0), ("middle", 3000), ("right", 6000))
    )
    assert rz[0] + rz[1] + y[1] * (right - left) - load * (middle - left) == approx(0, abs=small * 6000)


def test_section_moments_balance_the_load_where_it_has_moved_to():
    result = run(cantilever(apply({"node": "tip", "x": -EI / L**2, "y": -3 * EI / L**2}, steps=10), elements=40))
    x, y = L + result.displacement("tip", "x")[-1], result.displacement("tip", "y")[-1]
    moment = (-3 * x + y) * EI / L**2
    assert y < -0.5 * L
    assert result.reaction("root", "rz")[-1] == approx(-moment, rel=1e-5)
    assert result.section_forces("rod", "start")["moment"][-1] == approx(moment, rel=1e-3)
