"""Crushing, buckling and fatigue in members, against the closed forms of the manual."""

import math

import numpy as np
import pytest

import fiberbeam as fb
from fiberbeam import calibration
from fiberbeam.capacity.buckling import free_length
from fiberbeam.materials.law import Setting

STEEL = {"type": "rebar", "fy": 400, "fu": 600, "eps_u": 0.12}
EPS_Y, BARS = 0.002, 4 * math.pi * 100
LAYERS = [{"depth": depth, "count": 2, "diameter": 20, "material": "bar"} for depth in (50, 250)]
TIES = {"diameter": 10, "spacing": 100, "material": "bar"}
SLENDERNESS = 300 / 20 * math.sqrt(400 / 100)  # Without stirrups, a bar is free over the section's height.
SHORT = 30


def table(ties=None, bars=LAYERS, **more):
    section = {"type": "rectangle", "width": 300, "height": 300, "material": "concrete", "bars": bars, "stirrups": ties}
    materials = {"concrete": {"type": "concrete", "fc": 30, "ft": 0}, "bar": STEEL}
    return {"format": 1, "materials": materials, "sections": {"s": section}, **more}


def prism(strains):
    """So short that every section has the same averaged strain."""
    stage = {"control": "displacement", "node": "b", "direction": "x", "target": [SHORT * e for e in strains]}
    return fb.run(table(
        nodes={"a": [0, 0], "b": [SHORT, 0]}, members={"m": {"nodes": ["a", "b"], "section": "s"}}, stages=[stage],
        supports={"a": "fixed", "b": {"y": "fixed", "rz": "fixed"}}, analysis={"strain_penetration": False},
    ))  # fmt: skip


def column(targets, **analysis):
    sway = {"control": "displacement", "node": "b", "direction": "x", "target": targets}
    return fb.run(table(
        TIES, nodes={"a": [0, 0], "b": [0, 1200]}, members={"m": {"nodes": ["a", "b"], "section": "s"}},
        supports={"a": "fixed"}, stages=[{"control": "load", "loads": [{"node": "b", "y": -8e5}]}, sway],
        analysis=analysis,
    ))  # fmt: skip


def first(result, kind):
    return next((event for event in result.summary["events"] if event["kind"] == kind), None)


@pytest.mark.parametrize(("stiffness", "spacings"), [(10, 1), (0.1649, 2), (0.0976, 2), (0.0448, 3), (0.0084, 5)])
def test_the_free_length_is_that_of_dhakal_and_maekawas_table(stiffness, spacings):
    """They give the ties' stiffness, over pi^4 EI / s^3, that holds a bar to 2, 3, 4 and 5 spacings (from memory)."""
    shape, steel = fb.Rectangle(**table(TIES)["sections"]["s"]), fb.Rebar(**STEEL).law(Setting())
    wanted = stiffness * math.pi**4 * (0.5 * 200000 * math.pi * 20**4 / 64) / 100**3
    ties = fb.Elastic(E=wanted * 230 / (math.pi * 25)).law(Setting())
    assert spacings <= free_length(shape, shape.bars[0], steel, ties) / 100 < spacings + 1


def test_a_stretched_bar_buckles_on_its_way_back_and_can_still_hang():
    result = prism([0.1, 0.01, 0.1])
    strain, force = result.displacement("b", "x") / SHORT, -result.reaction("a", "x")
    assert 3 * EPS_Y > calibration.BUCKLING / SLENDERNESS
    at = np.interp(first(result, "bar_buckling")["step"], np.arange(strain.size), strain)
    assert at == pytest.approx(0.1 - 3 * EPS_Y, abs=3e-4)
    # The cracks are still open, so the bars act alone. Those that have fallen at 0.02 E keep a fifth of fy.
    turned = int(np.isclose(strain, 0.1).argmax())
    back = turned + int(np.isclose(strain[turned:], 0.01).argmax())
    assert force[back] == pytest.approx(-0.2 * 400 * BARS, rel=0.02)
    assert force[back:].max() > 0.95 * 400 * BARS


def test_bars_break_after_the_cycles_that_coffin_and_manson_give_them():
    """Cycles on the side of compression, where no stretch adds to the sum."""
    one_cycle = calibration.FATIGUE * (0.12 + 0.09) * (1 - SLENDERNESS / 70)
    swing = one_cycle / 5.5 ** (1 / 2.2) + 2 * EPS_Y
    result = prism([0.004, *[0.004 - swing, 0.004] * 8])
    step = int(first(result, "fracture")["step"])
    moves = np.diff(result.displacement("b", "x")[: step + 1])
    assert moves[-1] > 0
    assert np.count_nonzero(np.diff(np.sign(moves[moves != 0])) > 0) == 6
    at = result.displacement("b", "x")[step] / SHORT - (0.004 - swing)
    assert at == pytest.approx(2 * EPS_Y + one_cycle * (0.5 / 5.5) ** (1 / 2.2), rel=0.01)


def test_a_bar_that_has_spent_half_its_life_breaks_at_less_stretch():
    swing = calibration.FATIGUE * (0.12 + 0.09) * (1 - SLENDERNESS / 70) / 2 ** (1 / 2.2) + EPS_Y
    fresh, tired = (first(prism(path), "fracture")["displacement"] for path in ([0.2], [-swing, 0.2]))
    assert tired / fresh == pytest.approx(0.5 ** (1 / 2.2), rel=0.02)


def test_elastic_cycles_of_a_yielded_bar_do_not_tire_it():
    assert first(prism([0.04, *[0.037, 0.04] * 30]), "fracture") is None


def test_fibers_add_up_to_the_sections_force_after_buckling_and_crushing(tmp_path):
    result = column([30, -30, 50, -50, 100], geometry="linear")
    assert first(result, "bar_buckling")
    assert first(result, "core_crushing")
    result.save(tmp_path / "column.fbr")
    for each in (result, fb.load_result(tmp_path / "column.fbr")):
        fibers, swaying = each.fibers("m", 30), each.curve["displacement"] != 0
        assert fibers.damage[-1, fibers.part == "bars"].max() > 0.1
        assert (fibers.stress @ fibers.area)[swaying] == pytest.approx(-8e5, rel=1e-4)


def test_the_estimates_of_ductility_come_in_order_on_any_mesh():
    def crushes(**analysis):
        return first(column([150], **analysis), "core_crushing")["displacement"]

    low, mean, high = (crushes(ductility=level) for level in ("low", "mean", "high"))
    assert 1.2 * low < mean < high / 1.2
    assert crushes(refine=3) == pytest.approx(mean, rel=0.05)


def heavy_beam(loads, refine=1):
    places = {"left": 0, **loads, "right": 4200}
    bars = [{"depth": 250, "area": 2800, "diameter": 25, "material": "bar"}]
    ends = zip(places, list(places)[1:], strict=False)
    stage = {"control": "displacement", "node": "p", "direction": "-y", "target": 200}
    return fb.run(table(
        TIES, bars, nodes={name: [x, 0] for name, x in places.items()}, supports={"left": "pinned", "right": "roller"},
        members={a: {"nodes": [a, b], "section": "s"} for a, b in ends}, analysis={"refine": refine},
        stages=[stage | {"loads": [{"node": name, "y": -1} for name in loads]}],
    ))  # fmt: skip


def test_a_core_crushes_in_one_place_under_a_constant_moment():
    coarse, fine = (heavy_beam({"p": 1400, "q": 2800}, refine) for refine in (1, 3))
    crushed = first(coarse, "core_crushing")
    assert crushed["member"] == "p"
    assert coarse.curve["load"][-1] < 0.3 * coarse.curve["load"].max()
    assert first(fine, "core_crushing")["displacement"] == pytest.approx(crushed["displacement"], rel=0.1)


def test_a_load_that_turns_the_strut_delays_crushing():
    result = heavy_beam({"p": 2100})
    fibers, mesh = result.fibers("left", 2100), result._mesh
    (section,) = np.flatnonzero((mesh.layout["member"][mesh.owner] == 0) & np.isclose(mesh.place, 2100))
    top, (axial, curvature) = int(fibers.depth.argmin()), result._solution.history.averaged[:, :2, section].T
    squeeze = (150 - fibers.depth[top]) * curvature - axial
    half_gone = np.interp(0.5, fibers.damage[:, top], squeeze)
    fall = 2 * calibration.CRUSHING_ENERGY / 30 / 300 * math.hypot(1, calibration.STRUT_GAIN * 0.8 * 300 / 2100)
    assert half_gone == pytest.approx(0.0007 * 30**0.31 + fall / 2, rel=0.02)
