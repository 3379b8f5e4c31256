"""Slabs against theory: alone, with their beams, and on columns."""

import math

import numpy as np
import pytest
from buildings.small import CONCRETE, building, carried

import fiberbeam as fb
from fiberbeam.codes.aci import two_way_shear
from fiberbeam.codes.checks import punching
from validation.series.slabs import RIGID, plastic, plate, restrained


@pytest.mark.parametrize(
    ("edges", "ratio", "exact"), [("simple", 1, 0.004062), ("simple", 2, 0.01013), ("clamped", 1.5, 0.00220)]
)
def test_an_elastic_panel_is_a_plate(edges, ratio, exact):
    assert plate(edges, ratio) == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize("poisson", [0, 0.2, 1 / 3])
def test_a_plate_on_three_posts_is_in_pure_twist(poisson):
    """The fourth corner sinks by P a^2 / (2 D (1 - nu)), and by what each post stretches."""
    model = {
        "analysis": {"geometry": "linear"},
        "materials": {"e": {"type": "elastic", "E": 30000}},
        "sections": {"post": {"type": "rectangle", "width": 40, "height": 40, "material": "e"}},
        "slabs": {"s": {"thickness": 200, "material": "e", "poisson": poisson}},
        "building": {"bays_x": [5000], "bays_z": [5000], "storeys": [3000], "column": "post", "slab": "s"},
        "stages": [{"control": "load", "remove": ["A1-1"], "node": "A1-1", "direction": "-y"}],
    }
    result = fb.run(fb.load(model, {"stages[0].loads": [{"node": "A1-1", "y": -1e4}], "building.joints": "centreline"}))
    twist = 1e4 * 5000**2 * 6 * (1 + poisson) / (30000 * 200**3)
    assert result.displacement("A1-1", "-y")[-1] - 3 * 1e4 * 3000 / (30000 * 40**2) == pytest.approx(twist, rel=0.08)


def test_yield_lines_and_then_the_membrane():
    coarse = {"panel.cells": 8, "panel.steps": 10}
    flat = plastic("simple", 1, True, coarse)
    assert flat == pytest.approx(24, rel=0.06)
    assert plastic("simple", 1, True, coarse | {"analysis.geometry": "corotational", "panel.target": 200}) > 1.1 * flat


def test_an_oblong_slab_reaches_its_yield_lines():
    assert plastic("simple", 2, True, RIGID | {"panel.cells": 8, "panel.steps": 10}) == pytest.approx(14.14, rel=0.06)


@pytest.mark.parametrize(
    ("bars", "strength"),
    [
        ([], 0.22 * 4 * 260 * 100),
        ([{"depth": 80, "diameter": 10, "spacing": 150, "material": "bar"}], 0.33 * 4 * 240 * 80),
    ],
)
def test_the_codes_check_round_a_patch(bars, strength):
    steel = {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.075}
    summary = restrained({"slabs.s.bars": bars, "materials.bar": steel, "panel.target": 10, "panel.steps": 5}).summary
    ratio = summary["max_load"]["load"] / (strength * math.sqrt(30))
    assert summary["slabs"]["punching"]["ratio"] == pytest.approx(ratio, rel=1e-4)


def test_the_slab_is_the_beams_flange():
    """Two long beams under a narrow slab, on columns that hold no moment, bend as one channel."""
    span, width, load = 20000, 2000, 1e-3
    changes = {
        "building.bays_x": [span], "building.bays_z": [width], "building.cells": 12, "building.joints": "centreline",
        "sections.column": {"type": "elastic", "E": 30000, "area": 400, "inertia": 1e4}, "slabs.floor.poisson": 0,
        "building.dead": load, "building.combination": {"dead": 1}, "analysis.geometry": "linear",
    }  # fmt: skip
    result = fb.run(building(changes))
    falls = [result.displacement(node, "-y")[-1] for node in ("A1-1", *result._mesh.floors[0].on_beams["A1-B1-1"])]
    lowest = max(falls) - falls[0]
    areas, depths, own = np.array([[width * 150, 600 * 500], [75, 250], [150**2 / 12, 500**2 / 12]])
    inertia = areas @ (own + (depths - areas @ depths / areas.sum()) ** 2)
    assert lowest == pytest.approx(5 * load * width * span**4 / (384 * 30000 * inertia), rel=0.05)


def test_a_result_with_slabs_is_saved_whole_and_lists_few_events(tmp_path):
    result = fb.run(building(CONCRETE, {"removal": {"column": "A1-1", "target": 60, "steps": 6}}))
    in_slabs = [(event["panel"], event["kind"]) for event in result.summary["events"] if "panel" in event]
    assert ("A1-B2-1", "yield") in in_slabs and len(set(in_slabs)) == len(in_slabs)
    assert not any("balance" in line for line in result.summary["warnings"])
    result.save(tmp_path / "saved")
    opened = fb.load_result(tmp_path / "saved")
    for key in ("nodes", "members", "roles", "panels", "heights"):
        assert getattr(opened._mesh.structure, key) == getattr(result._mesh.structure, key)
    for member in ("A1-B1-1", "A1-B2-1:x1,1"):
        assert np.array_equal(opened.section_forces(member)["moment"], result.section_forces(member)["moment"])
    assert np.array_equal(opened.displacement("A1-B1-1:2", "y"), result.displacement("A1-B1-1:2", "y"))


def test_coarse_panels_that_matter_are_warned_of():
    heavy = {"building.patches": [{"x": [6000, 12000], "z": [5000, 10000], "dead": "50 kPa"}]}
    stages = {
        "stages": [
            {"control": "load", "remove": ["A1-1"]},
            {"control": "load", "loads": [{"node": "B2-C3-1:1,1", "y": -1e5}]},
        ]
    }
    assert any("coarse mesh" in line for line in fb.run(building(heavy, stages)).summary["warnings"])
    assert not any(
        "coarse" in line for line in fb.run(building(heavy, stages, {"building.fine": "all"})).summary["warnings"]
    )


FLAT = CONCRETE | {"building.beam": None}


def test_punching_at_an_inner_column_is_its_load_over_the_perimeter():
    result = fb.run(building(FLAT, {"building.dead": "2 kPa"}))
    found = punching.check_punching(result.model, result._mesh, result._solution)
    strength = 0.33 * math.sqrt(35) * 4 * (400 + 120) * 120
    usage = dict(zip(found.columns, found.usage[-1], strict=True))
    assert usage["B2-1"] == pytest.approx(carried(result)["B2-0"] / strength, rel=0.01)
    assert [usage[name] for name in ("A3-1", "C1-1", "C3-1")] == pytest.approx([usage["A1-1"]] * 3, rel=1e-3)


def test_punching_stresses_at_an_edge_are_the_textbooks():
    """An edge column with the slab towards +x: b1 = c1 + d / 2 and b2 = c2 + d (Wight and MacGregor)."""
    b1, b2, d = 400 + 100, 300 + 200, 200
    near = b1**2 / (2 * b1 + b2)
    polar = 2 * (b1 * d**3 / 12 + d * b1**3 / 12 + b1 * d * (b1 / 2 - near) ** 2) + b2 * d * near**2
    shear, moment = 2e5, 8e7
    about_the_centroid = moment - shear * (300 - near)
    expected = shear / ((2 * b1 + b2) * d) + 0.4 * about_the_centroid * near / polar
    found = np.array([shear, moment, 0]) @ two_way_shear.stresses((400, 300), d, frozenset({(1, 1), (1, -1)}))
    assert found.max() == pytest.approx(expected)


def test_a_slab_that_punches_does_not_survive():
    small = {"sections.column.bars.1.depth": 200, "sections.column.height": 250, "building.dead": "9 kPa"}
    small |= {f"slabs.floor.bars.{layer}.diameter": 20 for layer in (0, 1)}  # Or it would yield round the column first.
    answer = fb.run(building(FLAT, small, {"removal": {"column": "B2-1", "target": 300, "steps": 10}})).summary[
        "removal"
    ]
    assert answer["survives"] is False and answer["margin"] < 1
    assert answer["failure"]["mode"] == "punching" and answer["punches"]["step"] <= answer["failure"]["step"]


def first_punching(result):
    return next(event["displacement"] for event in result.summary["events"] if event["kind"] == "punching")


def test_a_flat_slab_punches_at_the_same_fall_on_a_finer_mesh():
    push = {"removal": {"column": "A1-1", "target": 700, "steps": 14}, "building.cells": 6}
    given, finer = (first_punching(fb.run(building(FLAT, push, {"analysis.refine": n}))) for n in (1, 3))
    assert finer == pytest.approx(given, rel=0.1)


TWO_FLOORS = CONCRETE | {"building.storeys": [3500] * 2, "building.bays_z": [5000], "materials.bar.eps_u": 0.04}
TWO_FLOORS |= {
    f"sections.{name}.stirrups": {"diameter": 10, "spacing": 100, "material": "bar"} for name in ("beam", "column")
}


def first_fracture(result):
    return next(event["displacement"] for event in result.summary["events"] if event["kind"] == "fracture")


def test_floors_that_lose_bars_together_carry_what_they_do_one_by_one(monkeypatch):
    model = building(TWO_FLOORS, {"removal": {"column": "B1-1", "target": 600, "steps": 20}})
    together = fb.run(model)
    monkeypatch.setattr("fiberbeam.mesh.breaking._BAND_IN_SLABS", 1e-4)
    singly = fb.run(model)
    assert together.summary["steps"] != singly.summary["steps"]  # So the band has had an effect.
    assert first_fracture(together) == pytest.approx(first_fracture(singly), rel=0.03)
    capacities = [result.summary["removal"]["capacity"] for result in (together, singly)]
    assert capacities[0] == pytest.approx(capacities[1], rel=0.01)


def test_floors_that_cannot_carry_their_load_collapse():
    heavy = TWO_FLOORS | {"building.storeys": [3500], "building.dead": "25 kPa"}
    pushed = fb.run(building(heavy, {"removal": {"column": "A1-1", "target": 900, "steps": 30}})).summary["removal"]
    assert pushed["static_capacity"] < pushed["demand"]
    slowly = fb.run(building(heavy, {"stages": [{"control": "load", "remove": ["A1-1"]}]}))
    assert slowly.summary["status"] == "collapsed" and slowly.curve["load_factor"][-1] < 1


def test_columns_fall_in_turn():
    removal = {"column": ["A1-1", "B1-1"], "method": "dynamic", "in_turn": True}
    sudden = fb.run(building({"removal": removal}))
    slow = fb.run(building({"stages": [{"control": "load", "remove": ["A1-1", "B1-1"]}]}))
    settled = sudden.displacement("B1-1", "-y")[sudden.curve["stage"] == 2][-1]
    assert sudden.summary["removal"]["survives"]
    # An elastic structure overshoots by as much again as the last loss adds.
    added = slow.displacement("B1-1", "-y")[-1] - settled
    assert sudden.displacement("B1-1", "-y").max() - settled == pytest.approx(2 * added, rel=0.25)


def test_a_scan_skips_what_symmetry_makes_equal():
    model = building({"building.slab": None, "removal": {"column": "A1-1", "target": 5, "steps": 1}})
    summary = fb.scan(model, workers=1).summary
    assert list(summary["columns"]) == ["A1-1", "B1-1", "A2-1", "B2-1"] and summary["same_as"]["C3-1"] == "A1-1"
    mirrored = fb.run(fb.load(model, {"removal.column": "C3-1"})).summary["removal"]["capacity"]
    assert mirrored == pytest.approx(summary["columns"]["A1-1"]["pushdown"]["capacity"], rel=1e-5)
