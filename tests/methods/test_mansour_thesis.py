"""The figures that Mansour (2016) prints, and closed forms."""

import runpy

import numpy as np
import pytest
from builders import EI, ROD, ROOT, L, events, ready, run
from pytest import approx

ITERATIVE = {"analysis.method": "iterative", "analysis.refine": 1, "beam.steps": None, "beam.target": 150}
SPRING = {"beam.axial": {"stiffness": "500 kN/mm"}}


def f2(changes=None):
    return run(ready("beam_f2"), ITERATIVE, changes or {})


@pytest.mark.parametrize(
    ("changes", "load", "deflection", "thrust"),
    [
        ({}, 114, 31, 872),
        ({"beam.span": 2000}, 400, 3.2, 912),
        ({"analysis.geometry": "linear"}, 135, 28, 910),
        (SPRING, 81, 37, 488),
        (SPRING | {"beam.rotation": {"stiffness": "5000 kN*m/rad"}}, 65, 49, 388),
        ({"analysis.strut_angle": "45 deg"}, 120, 35, 993),
    ],
)
def test_beam_f2_crushes_where_he_found(changes, load, deflection, thrust):
    result = f2(changes)
    crushing = events(result, "crushing")[0]
    assert crushing["load"] == approx(load * 1e3, rel=0.03)
    assert crushing["displacement"] == approx(deflection, rel=0.05)
    assert crushing["thrust"] == approx(thrust * 1e3, rel=0.05)
    assert (result.summary["status"], result.summary["limit"]["cause"]) == ("stopped", "crushing")
    assert result.summary["max_residual"] <= 1e-6


def test_the_sample_calculation_of_appendix_a():
    result = f2()
    middle = result.section_forces("left", "end")

    def at_95_kn(values):
        return np.interp(95e3, result.curve["load"], values)

    assert at_95_kn(result.curve["displacement"]) == approx(23.4, rel=0.01)
    assert at_95_kn(result.curve["thrust"]) == approx(677e3, rel=0.015)
    assert at_95_kn(result.reaction("left", "rz")) == approx(79.2e6, rel=0.01)
    assert at_95_kn(middle["moment"]) == approx(79.2e6, rel=0.01)
    assert at_95_kn(middle["curvature"]) == approx(28.1e-6, rel=0.03)


def test_without_the_second_order_moment_the_load_rises_by_that_of_the_thrust():
    """Section 2.9: at a given deflection the moments and thrust hardly change, so Q L / 4 takes the place of H w."""
    full, without = (
        f2({"analysis.second_order_moment": on, "beam.target": 25}).summary["final"] for on in (True, False)
    )
    assert without["thrust"] == approx(full["thrust"], rel=0.03)
    assert without["load"] == approx(full["load"] + 4 * full["thrust"] * full["displacement"] / 6000, rel=0.02)


def test_slip_follows_equations_3_12_and_3_13():
    axial = {"gap": 0.5, "stiffness": 1e6, "slip_stiffness": 2.5e5}
    result = f2({"beam.axial": axial, "beam.rotation": {"gap": 0.002, "stiffness": 2e10}})
    thrust, spread = result.curve["thrust"], result.displacement("right", "x")
    moment, turn = result.reaction("left", "rz"), result.displacement("left", "-rz")
    assert thrust == approx(np.maximum(spread - 0.5, 0) * 2e5, abs=1e-3)
    assert moment == approx(np.maximum(turn - 0.002, 0) * 2e10, abs=1e-1)
    assert thrust[1] == moment[1] == 0 and thrust[-1] > 1e5


def test_struts_pull_on_the_sections_between_the_fans():
    result = f2({"beam.axial": "free", "beam.rotation": "free", "analysis.strut_angle": "30 deg"})
    shear = result.curve["load"] / 2
    assert result.section_forces("left", "middle")["axial"] == approx(shear * 3**0.5, rel=1e-6)
    assert result.section_forces("left", "end")["axial"] == approx(0 * shear, abs=0.1)


def test_with_strain_penetration_the_stubs_bend_under_a_spread_load():
    bars = [{"depth": depth, "area": 500, "material": "m"} for depth in (50, 250)]
    section = {"type": "rectangle", "width": 200, "height": 300, "material": "m", "layers": 200, "bars": bars}
    beam = {"span": L, "section": "s", "axial": "free", "rotation": "free", "end_stub": 200, "middle_stub": 600}
    table = {"materials": {"m": {"type": "elastic", "E": 3e4}}, "sections": {"s": section}, "beam": beam}
    result = run(table, {"analysis.method": "iterative", "analysis.refine": 2, "beam.target": 1})
    rigidity = 3e4 * (200 * 300**3 / 12 + 1000 * 100**2)
    assert result.curve["load"][-1] == approx(384 * rigidity / (8 * L**3 - 4 * L * 600**2 + 600**3), rel=0.002)


def test_concrete_in_a_stub_holds_its_peak_stress_and_never_crushes():
    stubs = {"analysis.strain_penetration": "mansour", "beam.end_stub": 150, "beam.middle_stub": 250}
    assert "give eps_u" in f2(stubs).summary["warnings"][0]  # Bars that do not harden gather all their strain there.
    result = f2(stubs | {"materials.steel.hardening": 0.02})
    stub = result.fibers("left", 0)
    assert stub.strain[-1].min() < -0.006 and stub.stress[-1, stub.part == "cover"][0] == approx(-70)
    assert result.summary["limit"]["position"] in (150, 2875)


@pytest.mark.parametrize(
    ("beam", "stiffness"),
    [
        ({"rotation": "free"}, 48 * EI / L**3),
        ({"rotation": "fixed"}, 192 * EI / L**3),
        ({"rotation": "fixed", "end_stub": 100, "middle_stub": 300}, 192 * EI / (L - 500) ** 3),
        ({"rotation": {"stiffness": 2 * EI / L}}, 48 * EI / L**3 / (1 - 3 / 8)),
    ],
)
def test_elastic_beams_have_their_textbook_stiffness(beam, stiffness):
    table = {"sections": {"rod": ROD}, "beam": {"span": L, "section": "rod", "axial": "free", "target": 1, **beam}}
    result = run(table, {"analysis.method": "iterative"})
    assert result.summary["status"] == "completed" and result.summary["limit"] is None
    assert result.curve["load"][-1] == approx(stiffness, rel=0.005)


def test_a_pinned_elastic_beam_follows_the_beam_column_in_tension():
    """Timoshenko: w = Q (u - tanh u) / (2 N k), with k = sqrt(N / EI) and u = k L / 2."""
    beam = {"span": L, "section": "rod", "axial": "fixed", "rotation": "free", "target": 60}
    end = run({"sections": {"rod": ROD}, "beam": beam}, {"analysis.method": "iterative"}).summary["final"]
    k = (-end["thrust"] / EI) ** 0.5
    assert end["load"] * (k * L / 2 - np.tanh(k * L / 2)) / (-2 * end["thrust"] * k) == approx(60, rel=0.005)


def test_the_parametric_studies_give_his_figures():
    names = runpy.run_path(str(ROOT / "examples" / "mansour_studies.py"))
    assert {case.summary["limit"]["cause"] for case in names["cases"]} == {"crushing"}
    for name, printed in names["PRINTED"].items():
        for key, value in printed.items():  # He rounds most to two figures.
            assert names["found"][name][key] == approx(value, rel=0.05 if key in ("load", "alpha_c") else 0.1)
    for beam, label in (("A1", "T1"), ("B4", "T2")):  # Section 5.5.2
        for angle, factor in ((30, 1.02), (60, 1 / 1.02)):
            ratio = names["found"][f"{label}, {angle} deg"]["load"] / names["found"][beam]["load"]
            assert ratio == approx(factor, abs=0.01)
