"""Concrete envelopes and unloading, against the published formulas. Compression is positive here."""

import math

import numpy as np
import pytest

import fiberbeam as fb
from fiberbeam.materials.law import Confinement, Setting
from fiberbeam.materials.registry import respond

PLAIN = Setting(depth=400)
CONFINED = Setting(depth=400, confinement=Confinement(pressure=3.0, toughness=0.6))


def squeeze(material, strain, *history, setting=PLAIN):
    law, strain, state = material.law(setting), np.atleast_1d(strain), None
    for earlier in history:
        state = respond(law, np.full(strain.size, -earlier), state)[2]
    return -respond(law, -strain, state)[0]


@pytest.mark.parametrize(
    ("fc", "eps_c", "eps_cu"), [(30, 1.75e-3, 3.5e-3), (70, 2.025e-3, 2.656e-3), (90, 2.3e-3, 2.6e-3)]
)
def test_bilinear_concrete_follows_mansour_eq_2_1_to_2_4(fc, eps_c, eps_cu):
    strains = [-1e-4, eps_c / 2, eps_c, eps_cu, 1.101 * eps_cu]
    assert squeeze(fb.BilinearConcrete(fc=fc), strains) == pytest.approx([0, fc / 2, fc, fc, 0])


def test_bilinear_concrete_unloads_elastically_and_leaves_a_gap():
    assert squeeze(fb.BilinearConcrete(fc=35), [0.002, 0.00125, 0.0005], 0.003) == pytest.approx([15, 0, 0], abs=1e-9)


def test_popovics_follows_mansour_eq_2_5_and_2_6():
    x, n = np.linspace(0, 5, 26), 0.058 * 35 + 1
    assert squeeze(fb.Popovics(fc=35), 0.002 * x) == pytest.approx(35 * x * n / (n - 1 + x**n))


def test_confined_popovics_is_manders_curve():
    """Mansour (2016), Eq. B.1 to B.6. Mander's chart gives a strength ratio of 1.565 at a pressure of 0.1 fc."""
    modulus, fcc = 5000 * math.sqrt(30), 1.565 * 30
    eps_cc = 0.002 * (1 + 5 * (fcc / 30 - 1))
    x, r = np.linspace(0, 3, 16), modulus / (modulus - fcc / eps_cc)
    found = squeeze(fb.Popovics(fc=30, E=modulus), x * eps_cc, setting=CONFINED)
    assert found == pytest.approx(fcc * x * r / (r - 1 + x**r), rel=1e-3)


def test_kent_park_has_a_parabola_a_line_and_a_floor():
    concrete = fb.KentPark(fc=30, eps_c=0.002, fc_residual=6, eps_residual=0.006)
    assert squeeze(concrete, [-0.001, 0.001, 0.002, 0.004, 0.006, 0.05]) == pytest.approx([0, 22.5, 30, 18, 6, 6])


def test_kent_park_by_default_has_half_its_strength_at_eps_50u():
    psi = 4000
    concrete, eps_50u = fb.KentPark(fc=f"{psi} psi"), (3 + 0.002 * psi) / (psi - 1000)
    assert squeeze(concrete, [eps_50u, 0.05]) / concrete.fc == pytest.approx([0.5, 0.2], rel=1e-3)


@pytest.mark.parametrize("kind", [fb.KentPark, fb.Popovics])
@pytest.mark.parametrize("ratio", [1.0, 1.5])
def test_unloading_is_straight_to_karsan_and_jirsas_strain(kind, ratio):
    concrete, reach = kind(fc=30, eps_c=0.002), 0.002 * ratio
    left, (top,) = 0.002 * (0.145 * ratio**2 + 0.13 * ratio), squeeze(concrete, reach)
    assert squeeze(concrete, [left, (left + reach) / 2], reach) == pytest.approx([0, top / 2], abs=1e-9)
    assert squeeze(concrete, 1.1 * reach, reach, -0.01) == pytest.approx(squeeze(concrete, 1.1 * reach))


def test_a_cycle_of_concrete_spends_the_triangle_between_elastic_unloading_and_karsan_and_jirsas_line():
    concrete, left = fb.Concrete(fc=30, E=30000, eps_c=0.002, ft=0), 0.002 * (0.145 + 0.13)
    assert squeeze(concrete, [0.0015, 0.001, 0.0008], 0.002) == pytest.approx([15, 0, 0], abs=1e-9)
    assert squeeze(concrete, [left, (left + 0.002) / 2, 0.002], 0.002, 0) == pytest.approx([0, 15, 30], abs=1e-9)
    # A small unloading comes back the way it went.
    assert squeeze(concrete, 0.0019, 0.002, 0.0018) == pytest.approx(27)


def test_a_concrete_twice_as_strong_crushes_with_the_same_energy():
    def energy(fc):
        strains = np.linspace(0.003, 0.06, 20001)
        return np.trapezoid(squeeze(fb.Concrete(fc=fc, eps_c=0.003), strains), strains)

    assert energy(80) == pytest.approx(energy(40), rel=1e-4)


def test_a_core_loses_half_its_strength_as_legeron_and_paultre_say_and_then_all_of_it():
    concrete, peak = fb.Concrete(fc=30, eps_c=0.002, wc=1), 0.002 * (1 + 5 * 0.565)
    to_half = 0.5 / 400 * (1 + 60 * 0.1)
    found = squeeze(concrete, peak + to_half * np.array([1, 2, 3]), setting=CONFINED)
    assert found == pytest.approx([1.565 * 15, 0, 0], abs=0.02)


def test_a_core_whose_hoop_has_broken_goes_as_fast_as_plain_concrete():
    concrete, broken = fb.Concrete(fc=30, eps_c=0.002, wc=4), 0.004 + 1.4 * 0.6 / (1.565 * 30)
    assert concrete.law(CONFINED).crushing_strain == pytest.approx(broken, rel=1e-3)
    before, after = squeeze(concrete, [broken + 0.001, broken + 0.002], setting=CONFINED)
    assert before - after == pytest.approx(1.565 * 30 * 0.001 / (4 / 400), rel=1e-3)


def test_concrete_rises_on_sargins_curve():
    x, k = np.linspace(0, 1, 11), 30000 * 0.0022 / 38
    found = squeeze(fb.Concrete(fc=38, E=30000, eps_c=0.0022), 0.0022 * x)
    assert found == pytest.approx(38 * (k * x - x**2) / (1 + (k - 2) * x))


@pytest.mark.parametrize("depth", [200, 800])
def test_concrete_crushes_over_the_same_shortening_at_any_depth(depth):
    concrete, strains = fb.Concrete(fc=30, eps_c=0.002, wc=3), 0.002 + np.array([0, 1.5, 3, 6]) / depth
    assert squeeze(concrete, strains, setting=Setting(depth=depth)) == pytest.approx([30, 15, 0, 0], abs=1e-9)


def test_confined_concrete_peaks_at_manders_point():
    strains = np.linspace(0, 0.03, 3001)
    stress = squeeze(fb.Concrete(fc=30, eps_c=0.002), strains, setting=CONFINED)
    assert stress.max() == pytest.approx(1.565 * 30, rel=1e-3)
    assert strains[stress.argmax()] == pytest.approx(0.002 * (1 + 5 * 0.565), rel=5e-3)


@pytest.mark.parametrize("kind", [fb.Concrete, fb.Popovics, fb.BilinearConcrete])
def test_a_crack_spends_the_model_codes_fracture_energy_over_half_the_depth(kind):
    concrete, strains = kind(fc=30, ft=2.5), np.linspace(0, 0.005, 50001)
    stress, modulus = -squeeze(concrete, -strains), concrete.law(PLAIN).modulus
    assert stress.max() == pytest.approx(2.5, rel=2e-3)
    assert (np.trapezoid(stress, strains) - 2.5**2 / (2 * modulus)) * 200 == pytest.approx(0.073 * 30**0.18, rel=1e-3)
    assert squeeze(concrete, -2e-4, -4e-4) == pytest.approx(squeeze(concrete, -4e-4) / 2)
