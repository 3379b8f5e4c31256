"""What every law must do, whatever its shape. A new law needs only a sample here."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from trials import after, fan

import fiberbeam as fb
from fiberbeam.materials import menegotto_pinto
from fiberbeam.materials.law import Confinement, Setting
from fiberbeam.materials.registry import MATERIALS, respond

SAMPLES = {
    "concrete": fb.Concrete(fc=30),
    "concrete-strong": fb.Concrete(fc=95),
    "rebar": fb.Rebar(fy=420, fu=620, eps_u=0.1),
    "rebar-brittle": fb.Rebar(fy=550, fu=580, eps_u=0.02),
    "bilinear_concrete": fb.BilinearConcrete(fc=40),
    "bilinear_concrete-tension": fb.BilinearConcrete(fc=70, ft=3),
    "popovics": fb.Popovics(fc=35, ft=2),
    "cyclic_popovics": fb.CyclicPopovics(fc=35, ft=2),
    "cyclic_popovics-scaled": fb.CyclicPopovics(fc=60, length=150),
    "kent_park": fb.KentPark(fc=28),
    "henriksen_concrete": fb.HenriksenConcrete(fc=60),
    "ibrahim_concrete": fb.IbrahimConcrete(fc=30, ft=2),
    "bilinear_steel": fb.BilinearSteel(fy=400, hardening=0.02),
    "menegotto_pinto": fb.MenegottoPinto(fy=400, hardening=0.01),
    "strand": fb.Strand(),
    "elastic": fb.Elastic(E=30000),
    "tabulated-steel": fb.Tabulated(points=[(0.002, 400), (0.01, 410), (0.05, 550)]),
    "tabulated-concrete": fb.Tabulated(points=[(-0.01, -6), (-0.002, -30), (-0.0005, -15), (1e-4, 3), (1e-3, 0)]),
    "tabulated-no-tension": fb.Tabulated(points=[(-0.01, -6), (-0.002, -30), (-0.0005, -15)]),
    "tabulated-unequal": fb.Tabulated(points=[(-0.02, -200), (-0.002, -150), (0.002, 400), (0.03, 500)]),
}
SETTINGS = {
    "plain": Setting(),
    "confined": Setting(confinement=Confinement(pressure=2.0, toughness=0.5)),
    "held": Setting(hold_peak=True, tension=False),
}
# Laws that a setting does not change are tested once.
LAWS = {
    sample.law(setting): f"{name}-{where}"
    for name, sample in SAMPLES.items()
    for where, setting in reversed(SETTINGS.items())
}
every_law = pytest.mark.parametrize("law", LAWS, ids=LAWS.values())
seeded = settings(derandomize=True, deadline=None, max_examples=20, database=None)

# Strains from below cracking to well into hardening, in whole microstrains.
strains = st.one_of(*(st.integers(-size, size) for size in (300, 4000, 40000))).map(lambda micro: micro * 1e-6)
histories = st.lists(strains, max_size=5)


def work(law, state, path):
    """The work done along a path, the most by which its trapezoids can err, and the state at its end."""
    total = error = 0.0
    for start, end in pairwise(path):
        trials = np.linspace(start, end, 2001)
        stress, _ = fan(law, state, trials)
        total += np.trapezoid(stress, trials)
        error += np.abs(np.diff(stress, 2)).sum() * abs(trials[1] - trials[0])
        state = respond(law, end, state)[2]
    return total, error, state


def stored(law, state, strain):
    """The energy that straight unloading would give back."""
    stress = respond(law, strain, state)[0][0]
    return stress**2 / (2 * respond(law, strain - np.sign(stress) * 1e-12, state)[1][0]) if abs(stress) > 1e-6 else 0.0


def test_every_law_has_a_sample():
    assert {type(sample) for sample in SAMPLES.values()} == set(MATERIALS)


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_it_passes_the_check_that_users_laws_get(sample):
    fb.check_law(sample)


@every_law
@seeded
@given(history=histories, discarded=strains, strain=strains)
def test_a_discarded_trial_leaves_no_trace(law, history, discarded, strain):
    old = after(law, history)
    expected, kept = respond(law, strain, old.copy()), old.copy()
    # As in the solver, the trials write over one another's output.
    parameters, new = np.array(law.parameters, dtype=float), np.full_like(old, np.nan)
    stress, tangent = np.empty(1), np.empty(1)
    for trial in (discarded, strain):
        law.update(parameters, np.array([trial]), old, new, stress, tangent)
    np.testing.assert_array_equal(old, kept)
    assert np.isfinite(new).all()
    for found, wanted in zip((stress, tangent, new), expected, strict=True):
        np.testing.assert_array_equal(found, wanted)


@every_law
@seeded
@given(history=histories, start=strains, swings=st.lists(strains, min_size=1, max_size=4))
@example(history=[-0.0186, 0.0], start=-0.0118, swings=[0.0025])  # Ends at a lower stress than it starts with.
def test_no_single_cycle_creates_energy(law, history, start, swings):
    """Stricter than `check_law`: a cycle that ends at a lower stress can give back stored energy, but no more.

    Menegotto and Pinto's curve also gives back some earlier plastic work while small cycles relax its mean stress, so
    it is held to the total alone here, and to its settled loop in test_steel_laws.py.
    """
    total, total_error, state = work(law, after(law, []), [0.0, *history, start])
    for _ in range(3):
        before = stored(law, state, start)
        cycle, error, state = work(law, state, [start, *(start + swing for swing in swings), start])
        total, total_error = total + cycle, total_error + error
        assert total >= -total_error - 1e-12
        if law.update is not menegotto_pinto.update:
            assert cycle + max(before - stored(law, state, start), 0.0) >= -error - 1e-12
