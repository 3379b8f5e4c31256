"""Bond and the bar that slips, as laws for the engine. Expected values are closed forms of s'' = beta tau(s)."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from trials import after, fan

import fiberbeam as fb
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.materials.law import Setting
from fiberbeam.materials.registry import respond
from fiberbeam.materials.slipping_bar import slipping_bar

BILINEAR = fb.BilinearSteel(fy=450, hardening=0.01, eps_u=0.05).law(Setting())
REBAR = fb.Rebar(fy=420, fu=620, eps_u=0.1).law(Setting())
SMOOTH = fb.MenegottoPinto(fy=400, hardening=0.01).law(Setting())
CASES = {
    "between cracks": (BILINEAR, {"length": 75, "prism_rigidity": 1.5e8, "crack": "closes"}),
    "thin prism": (REBAR, {"length": 150, "prism_rigidity": 4e7}),
    "anchored": (REBAR, {"length": 800, "unbonded": 20}),
    "pulls out": (BILINEAR, {"length": 100, "end": "free"}),
    "smooth steel": (SMOOTH, {"length": 400}),
}
every_law = pytest.mark.parametrize("name", ["bond", *CASES])
seeded = settings(derandomize=True, deadline=None, max_examples=15, database=None)
slips = st.one_of(*(st.integers(-size, size) for size in (30, 400, 4000))).map(lambda microns: microns / 1000)
histories = st.lists(slips, max_size=4)


def law_of(name):
    return Bond().law() if name == "bond" else slipping_bar(CASES[name][0], Bond(), diameter=20, **CASES[name][1])


def work(law, state, path):
    """The work along a path, the most by which its trapezoids can err, and the state and stress at its end."""
    total = error = 0.0
    for start, end in pairwise(path):
        stresses = []
        for slip in np.linspace(start, end, 81):
            stress, _, state = respond(law, slip, state)
            stresses.append(stress[0])
        total += np.trapezoid(stresses, dx=(end - start) / 80)
        error += np.abs(np.diff(stresses, 2)).sum() * abs(end - start) / 80 / 4
    return total, error, state, stresses[-1]


def test_bond_follows_its_envelope_and_unloads_stiffly():
    law = Bond().law()
    assert respond(law, [0.5, 1.5, 6, 12])[0] == pytest.approx([13.5 * 0.5**0.4, 13.5, 9.25, 5], rel=1e-12)
    assert respond(law, 0.5)[0] == pytest.approx(10.231, abs=5e-4)
    assert respond(law, 1.49, after(law, [1.5]))[0] == pytest.approx(13.5 - 1.8, rel=1e-12)


def test_bond_slides_on_friction_and_then_bears_on_a_damaged_envelope():
    law = Bond().law()
    damage = 1 - math.exp(-1.2 * ((13.5 / 1.4 + 13.5) / (13.5 / 1.4 + 13.5 + 8 * 9.25)) ** 1.1)
    friction = (1 - damage) * 5 * (0.1 + 0.9 * 2 / 5)
    assert fan(law, after(law, [2]), [1, 0.1, -1.5])[0] == pytest.approx([-friction, -friction, -13.5 * (1 - damage)])
    sliding, bearing = fan(law, after(law, [2, 0]), [1, 2])[0]
    assert 0 < sliding < friction < bearing < 13.5 * (1 - damage)
    whole = Bond(damage=0).law()
    assert respond(whole, 2, after(whole, [2, -2]))[0] == pytest.approx(13.5)


@seeded
@given(history=histories, slip=slips)
def test_one_step_of_bond_equals_many(history, slip):
    law = Bond().law()
    fine = np.concatenate([np.linspace(a, b, 9) for a, b in pairwise([0, *history, slip])])
    assert respond(law, slip, after(law, fine))[0] == pytest.approx(respond(law, slip, after(law, history))[0])


@pytest.mark.parametrize("stress", [200, 450, 500, 540])
def test_a_long_bar_obeys_the_first_integral(stress):
    """The steel's complementary energy at the crack is 4 / d times the area under the bond law up to the slip."""
    energy = stress**2 / 4e5 + max(stress - 450, 0) ** 2 * (1 / 2000 - 1 / 2e5) / 2
    area, rising = energy * 20 / 4, 13.5 / 1.4
    slip = (area / rising) ** (1 / 1.4) if area < rising else 1 + (area - rising) / 13.5
    law = slipping_bar(BILINEAR, Bond(), diameter=20, length=800)
    assert respond(law, [slip, -slip])[0] == pytest.approx([stress, -stress], rel=0.01)


def test_the_slips_at_yield_and_fracture_are_those_of_the_first_integral():
    law = slipping_bar(BILINEAR, Bond(), diameter=20, length=800, gauge=100)
    at_yield = 450**2 / 4e5 * 5
    at_fracture = at_yield + 95.5 * (0.00225 + 0.05) / 2 * 5
    assert law.yield_strain * 100 == pytest.approx((at_yield * 1.4 / 13.5) ** (1 / 1.4), rel=0.02)
    assert law.fracture_strain * 100 == pytest.approx(1 + (at_fracture - 13.5 / 1.4) / 13.5, rel=0.02)


def test_a_short_straight_bar_pulls_out():
    law = law_of("pulls out")
    assert respond(law, [1.6, 12])[0] == pytest.approx([13.5 * 4 * 100 / 20, 5 * 4 * 100 / 20])
    assert law.yield_strain == law.fracture_strain == math.inf


def test_a_closed_crack_leaves_the_bare_steel():
    assert respond(law_of("between cracks"), [-0.075, -0.75])[0] == pytest.approx([-200, -450 - 2000 * 0.00775])


def test_a_bar_of_concrete_is_refused():
    with pytest.raises(fb.ModelError, match="must carry tension"):
        slipping_bar(fb.Concrete(fc=30).law(Setting()), Bond(), diameter=20, length=100)


@every_law
@seeded
@given(history=histories)
def test_stress_is_continuous_and_has_its_tangent(name, history):
    law, h = law_of(name), 1e-6
    state, trials = after(law, history), (history or [0.0])[-1] + np.linspace(-1, 1, 81) + np.pi * 1e-5
    kept = state.copy()
    (stress, tangent), (below, _), (above, _) = (fan(law, state, trials + shift) for shift in (0, -h, h))
    miss = np.minimum(np.abs((above - stress) / h - tangent), np.abs((stress - below) / h - tangent))
    assert miss.max() < 1e-3 * law.modulus
    assert np.abs(np.diff(stress)).max() <= 1.001 * law.modulus * (trials[1] - trials[0])
    np.testing.assert_array_equal(state, kept)


@every_law
@seeded
@given(history=histories, start=slips, swings=st.lists(slips, min_size=1, max_size=3))
def test_closed_cycles_create_no_energy(name, history, start, swings):
    """A cycle that ends at a lower stress may give back the energy stored by the difference, and no more.

    Menegotto and Pinto's steel is held to the total alone, as in test_every_law.py.
    """
    law = law_of(name)
    total, total_error, state, stress = work(law, after(law, []), [0.0, *history, start])
    for _ in range(3):
        before = stress
        cycle, error, state, stress = work(law, state, [start, *(start + swing for swing in swings), start])
        total, total_error = total + cycle, total_error + error
        assert total >= -total_error - 1e-9
        if name != "smooth steel":
            softest = law.modulus if name == "bond" else 2e5 / CASES[name][1]["length"]
            assert cycle + max(before**2 - stress**2, 0) / (2 * softest) >= -error - 1e-9
