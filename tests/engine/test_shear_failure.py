"""Deformation and failure in shear, against closed forms and published tests."""

import math

import numpy as np
import pytest
from builders import AREA, EI, FIRST_ORDER, ROD, E, L, apply, cantilever, events, push, run
from scipy.optimize import brentq

import fiberbeam as fb
from fiberbeam.materials import web
from fiberbeam.materials.law import respond

GA = 0.01 * E * AREA
SOFT_WEB = {"sections.rod": ROD | {"shear_area": 0.5 * AREA, "G": 0.02 * E}}
BAR = {"type": "rebar", "fy": 550, "fu": 800, "eps_u": 0.1}


def beam(width=310, depth=461, span=1830, steel=2580, fc=22.6, stirrups=None, **stage):
    """Two shear spans under a central load. By default, Bresler and Scordelis's (1963) beam OA1."""
    section = {"type": "rectangle", "width": width, "height": 1.2 * depth, "material": "concrete"}
    section |= {"bars": [{"depth": depth, "area": steel, "material": "bar"}], "stirrups": stirrups}
    return {
        "materials": {"concrete": {"type": "concrete", "fc": fc}, "bar": BAR, "tie": BAR | {"fy": 325}},
        "sections": {"main": section},
        "nodes": {"a": [0, 0], "b": [span, 0], "c": [2 * span, 0]},
        "members": {name: {"nodes": list(name), "section": "main"} for name in ("ab", "bc")},
        "supports": {"a": "pinned", "c": "roller"},
        "stages": [push("b", "-y", span / 60) | stage],
    }


def strength(result):
    assert events(result, "shear")
    return result.curve["load"].max() / 2


def by_hand(b, d, a, steel, fc):
    """Muttoni and Fernandez Ruiz (2008), with the strain of a cracked elastic section d / 2 from the load."""
    ratio = steel / (b * d) * 200000 / (4700 * math.sqrt(fc))
    c = d * ratio * (math.sqrt(1 + 2 / ratio) - 1)
    per_shear = (a - d / 2) / (steel * 200000 * (d - c / 3)) * (0.6 * d - c) / (d - c)
    return brentq(lambda v: v - b * d * math.sqrt(fc) / 3 / (1 + 120 * per_shear * v * d / 32), 0, 1e8)


def column(axial=667e3, sway=220):
    """A lightly tied column, in double curvature."""
    bars = [{"depth": y, "count": n, "diameter": 28.7, "material": "bar"} for y, n in ((65, 3), (228.5, 2), (392, 3))]
    ties = {"diameter": 9.5, "spacing": 300, "material": "tie"}
    section = {"type": "rectangle", "width": 457, "height": 457, "material": "concrete", "bars": bars, "stirrups": ties}
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": 21.1},
            "bar": BAR | {"fy": 434, "fu": 645},
            "tie": BAR | {"fy": 476, "fu": 724},
        },
        "sections": {"main": section},
        "nodes": {"base": [0, 0], "top": [0, 2400]},
        "members": {"column": {"nodes": ["base", "top"], "section": "main"}},
        "joints": {"top": {"member": "column", "at": "end"}},
        "supports": {"base": "fixed", "top": {"rz": "fixed"}},
        "stages": [apply({"node": "top", "y": -axial}), push("top", "x", sway)],
    }


def cycles(*amplitudes):
    return [way * size for size in amplitudes for way in (1, -1)]


@pytest.fixture(scope="module")
def oa1():
    return run(beam())


@pytest.fixture(scope="module")
def cycled():
    return run(column(sway=cycles(*range(15, 170, 15))))


@pytest.mark.parametrize("elements", [1, 7])
def test_a_cantilever_deflects_as_timoshenkos(elements):
    table = cantilever(apply({"node": "tip", "y": -1000}), elements=elements)
    assert run(table, SOFT_WEB, FIRST_ORDER).displacement("tip", "-y")[-1] == pytest.approx(
        1000 * (L**3 / (3 * EI) + L / GA)
    )
    rigid = run(table, SOFT_WEB, FIRST_ORDER, {"analysis.shear": False})  # The switch gives Euler and Bernoulli's.
    assert rigid.displacement("tip", "-y")[-1] == pytest.approx(1000 * L**3 / (3 * EI))


def test_shear_moves_load_to_the_prop_of_a_cantilever():
    section = {"sections.rod": ROD | {"shear_area": 0.026 * AREA, "poisson": 0.3}, "supports.tip": "roller"}
    result, phi = run(cantilever(apply({"member": "rod", "y": -1})), section, FIRST_ORDER), 3 * EI / (GA * L**2)
    assert result.reaction("tip", "y")[-1] == pytest.approx(3 * L / 8 * (1 + 4 * phi / 3) / (1 + phi))


def test_a_column_near_buckling_sways_as_engessers():
    euler = math.pi**2 * EI / (2 * L) ** 2
    critical = euler / (1 + euler / GA)
    half = apply({"node": "tip", "x": -0.9 * critical, "y": 1e-3})
    result = run(cantilever(half), SOFT_WEB, {"sections.rod.area": 1000 * AREA})
    soft = 1 - 0.9 * critical / GA
    k = math.sqrt(0.9 * critical / (EI * soft))
    swayed = 1e-3 / (0.9 * critical) * (math.tan(k * L) / (k * soft) - L)
    assert result.displacement("tip", "y")[-1] == pytest.approx(swayed, rel=0.005)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shear_area": 1e4}, "with G or poisson"),
        ({"G": 1e4}, "needs shear_area"),
        ({"G": 1, "poisson": 0}, "not both"),
    ],
)
def test_half_of_the_keys_is_refused(keys, words):
    with pytest.raises(fb.ModelError, match=words):
        run(cantilever(apply({"node": "tip", "y": -1})), {"sections.rod": ROD | keys})


@pytest.mark.parametrize("failed", [False, True])
def test_the_webs_tangent_is_its_slope_and_it_makes_no_energy(failed):
    law = web.update.law(web.Parameters(1e9, 1e5, 1e8, 2e4, 0.2, 0.7), 1e9)
    state = np.array([[1e-3], [0], [0], [1.8e5 * failed], [0.02 * failed], [0]])
    path = np.interp(np.arange(1200), [0, 200, 500, 900, 1199], [0, 3.1e-3, -5.2e-3, 0.021, 0]) + 1e-7
    forces = []
    for strain in path:
        ahead = respond(law, strain + 1e-10, state)[0]
        behind = respond(law, strain - 1e-10, state)[0]
        force, tangent, state = respond(law, strain, state)
        assert (ahead - behind) / 2e-10 == pytest.approx(tangent, rel=1e-4, abs=100)
        forces.append(force[0])
    assert np.cumsum(np.diff(path) * np.convolve(forces, [0.5, 0.5], "valid")).min() > -1e-3
    assert not failed or forces[-1] == pytest.approx(-0.7 * 2e4, rel=1e-4)  # Only friction is left at no strain.


@pytest.mark.parametrize("scale", [0.4, 1, 3])
def test_strength_and_size_effect_are_those_of_the_critical_shear_crack_theory(scale):
    sizes = 310 * scale, 461 * scale, 1830 * scale, 2580 * scale**2, 22.6
    assert strength(run(beam(*sizes))) == pytest.approx(by_hand(*sizes), rel=0.07)


@pytest.mark.parametrize("depths", [1.0, 1.5, 2.0])
def test_a_deep_beam_is_about_as_strong_as_by_the_kinematic_theory(depths):
    """Mihaylov, Bentz and Collins (2013), with bearings of a third of the depth. Both rules scatter by a fifth."""
    sizes = {"width": 310, "height": 1.2 * 461, "depth": 461, "shear_span": depths * 461, "fc": 22.6, "fy": 550}
    plates = {"load_plate": 150, "support_plate": 150, "steel_area": 2580, "diameter": 28.7}
    expected = fb.methods.deep_beam_strength(**sizes, **plates).shear_strength
    assert strength(run(beam(span=depths * 461))) == pytest.approx(expected, rel=0.3)


def test_stirrups_count_only_along_a_crack_that_fits_in_the_span():
    """Heavy bars keep the strain, and so the interlock, nearly the same."""
    ties = {"diameter": 8, "spacing": 100, "material": "tie"}
    plain, tied = (strength(run(beam(span=700, steel=9000, stirrups=own))) for own in (None, ties))
    assert tied - plain == pytest.approx(2 * math.pi * 4**2 * 325 / 100 * (700 - 0.9 * 461), rel=0.3)


def test_a_shear_span_runs_on_through_nodes_whichever_way_its_members_are_drawn():
    whole = beam(span=700)
    ends = {"ad": ["a", "d"], "bd": ["b", "d"], "bc": ["b", "c"]}
    bars = [{"depth": depth, "area": 2580, "material": "bar"} for depth in (0.2 * 461, 461)]
    cut = whole | {
        "nodes": whole["nodes"] | {"d": [400, 0]},
        "members": {name: {"nodes": own, "section": "main"} for name, own in ends.items()},
    }
    found = [strength(run(table, {"sections.main.bars": bars})) for table in (whole, cut)]
    assert found[1] == pytest.approx(found[0], rel=0.02)


def test_compression_delays_the_cracking_of_a_web():
    """A sixth of 2 MN is more than the shear, so the web keeps its uncracked stiffness (ACI 318-19, 22.5.5.1)."""
    table = column(axial=2000e3)
    table["stages"][1] = apply({"node": "top", "x": 200e3})
    on, off = (run(table, FIRST_ORDER, {"analysis.shear": own}).displacement("top", "x")[-1] for own in (True, False))
    assert on - off == pytest.approx(200e3 * 2400 / (4700 * math.sqrt(21.1) / 2.4 * 5 / 6 * 457**2), rel=0.02)


def test_an_uncracked_web_has_five_sixths_of_its_area():
    table = beam() | {"stages": [apply({"node": "b", "y": -10e3})]}
    on, off = (run(table, {"analysis.shear": shear}).displacement("b", "-y")[-1] for shear in (True, False))
    assert on - off == pytest.approx(5e3 * 1830 / (4700 * math.sqrt(22.6) / 2.4 * 5 / 6 * 310 * 1.2 * 461), rel=1e-3)


def test_bresler_and_scordeliss_beams(oa1):
    """OA1 failed at 167 kN. A1, with stirrups, failed at 233 kN."""
    a1 = beam(307, 466, fc=24.1, stirrups={"diameter": 6.4, "spacing": 210, "material": "tie"})
    assert [strength(oa1), strength(run(a1))] == pytest.approx([167e3, 233e3], rel=0.15)
    assert oa1.summary["failure"]["mode"] == "shear"
    assert len(events(oa1, "shear")) == 1
    assert oa1.curve["load"][-1] < 0.25 * oa1.curve["load"].max()


def test_the_mesh_changes_neither_the_strength_nor_the_work(oa1):
    fine = run(beam(), {"analysis.refine": 4})
    assert strength(fine) == pytest.approx(strength(oa1), rel=0.02)
    assert fine.energy()["external"][-1] == pytest.approx(oa1.energy()["external"][-1], rel=0.05)


@pytest.mark.parametrize(
    "changes", [{"analysis.shear": False}, {"materials.bar": {"type": "bilinear_steel", "fy": 550}}]
)
def test_it_can_be_turned_off_and_other_laws_have_none(oa1, changes):
    result = run(beam(), changes)
    assert not events(result, "shear")
    assert result.curve["load"].max() > 1.3 * oa1.curve["load"].max()
    assert any("cannot fail in shear" in warning for warning in result.summary["warnings"])
    assert not any("cannot fail in shear" in warning for warning in oa1.summary["warnings"])


def test_tension_weakens_a_web_and_compression_strengthens_it():
    def under(axial):
        table = beam()
        table["sections"]["main"]["bars"].append({"depth": 60, "area": 1500, "material": "bar"})
        table["stages"].insert(0, apply({"node": "c", "x": axial}))
        return events(run(table, FIRST_ORDER), "shear")[0]["load"] / 2

    assert under(400e3) < 0.93 * under(1) and under(-400e3) > 1.05 * under(1)


@pytest.mark.parametrize("control", ["load", "dynamic"])
def test_a_load_beyond_the_strength_is_a_collapse(oa1, control):
    table = beam() | {"self_weight": control == "dynamic"}
    table["stages"] = [{"control": control, "loads": [{"node": "b", "y": -400e3}]}]
    result = run(table, {"stages.0.duration": 1.0} if control == "dynamic" else {})
    assert result.summary["status"] == "collapsed"
    assert events(result, "shear")
    assert control == "dynamic" or strength(result) == pytest.approx(strength(oa1), rel=0.01)


def test_arc_length_passes_the_failure(oa1):
    result = run(beam(control="arc_length"))
    assert result.summary["status"] == "completed"
    assert strength(result) == pytest.approx(strength(oa1), rel=0.01)


def test_a_sheared_beam_hangs_from_its_bars():
    top = {"depth": 60, "area": 2580, "material": "bar"}
    table = beam(target=300) | {"supports": {"a": "pinned", "c": "pinned"}}
    table["sections"]["main"]["bars"].append(top)
    result = run(table)
    failed, load = events(result, "shear")[0], result.curve["load"]
    after = load[int(failed["step"]) + 1 :]
    assert after.min() < 0.6 * failed["load"] and after[after.argmin() :].max() > 2 * after.min()
    assert result.reaction("c", "x").max() > 1e6


def test_a_slender_tie_without_stirrups_hangs_and_does_not_shear():
    table = beam(depth=150, span=3000, steel=400, target=600) | {"supports": {"a": "pinned", "c": "pinned"}}
    table["sections"]["main"]["bars"].append({"depth": 30, "area": 400, "material": "bar"})
    result = run(table)
    assert result.reaction("c", "x").max() > 800 * 550 * 0.9
    assert not events(result, "shear")


def test_a_span_with_a_spring_slips_only_there():
    spring = {"joints": {m: {"member": m, "at": 900, "shear": {"points": [[1, 200e3], [9, 0]]}} for m in ("ab", "bc")}}
    on, off = (run(beam() | spring, {"analysis.shear": shear}) for shear in (True, False))
    assert strength(on) == pytest.approx(200e3, rel=0.01)
    assert np.array_equal(on.curve["load"], off.curve["load"])


def test_a_sheared_column_drops_its_load_near_elwood_and_moehles_drift(cycled):
    tan, ties = math.tan(math.radians(65)), 2 * 71 * 476 * 340 / 300
    drift = 0.04 * (1 + tan**2) / (tan + 667e3 / (ties * tan))
    assert cycled.summary["status"] == "collapsed"
    assert cycled.summary["failure"]["mode"] == "shear"
    assert 1 / 1.5 < np.abs(cycled.displacement("top", "x")).max() / (drift * 2400) < 1.5


def test_ductility_moves_the_failure_of_a_hinge():
    sway = cycles(*range(15, 130, 8))
    runs = (
        run(column(sway=sway), {"sections.main.stirrups.spacing": 170}, {"analysis.ductility": level})
        for level in ("low", "mean")
    )
    low, mean = (np.abs(one.curve["displacement"][: int(events(one, "shear")[0]["step"]) + 1]).max() for one in runs)
    assert mean > 1.2 * low


def test_fibers_at_the_crack_add_up_to_its_force_and_survive_saving(cycled, tmp_path):
    cycled.save(tmp_path / "column.npz")
    place = events(cycled, "shear")[0]["position"]
    for result in (cycled, fb.load_result(tmp_path / "column.npz")):
        fibers = result.fibers("column", place)
        assert fibers.damage[-1].min() > 0.5
        assert fibers.stress @ fibers.area == pytest.approx(result.section_forces("column", place)["axial"], abs=7e3)


def test_the_tangent_of_a_sliding_beam_is_the_slope_of_its_curve():
    stirrups = {"diameter": 6.4, "spacing": 210, "material": "tie"}
    result = run(beam(stirrups=stirrups), FIRST_ORDER)
    step, row = int(events(result, "shear")[0]["step"]), result.stiffness_row("b", "y")
    rise, run_ = np.diff(result.curve["load"]), np.diff(result.curve["displacement"])
    for at in (step - 1, step + 12):  # Before the failure, and when only the dowels are left.
        tangent = 1 / np.linalg.inv(result.stiffness(at).toarray())[row, row]
        assert tangent == pytest.approx(rise[at] / run_[at], rel=0.01, abs=1e-4 * rise[0] / run_[0])
    energy = result.energy()
    assert energy["internal"][-1] == pytest.approx(energy["external"][-1], rel=0.01)
