"""What `[building]` expands into, and what it refuses."""

import pytest
from buildings.small import AREA, CONCRETE, STOREY, building, carried

import fiberbeam as fb
from fiberbeam.collapse.symmetry import equal_columns
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.model.model import general_form

FLOORS = {"slab": {}, "bare": {"building.slab": None}, "flat": {"building.beam": None}}
LOST = {"removal": {"column": "B1-1", "target": 1, "steps": 1}}


@pytest.mark.parametrize("floor", FLOORS)
def test_the_bases_carry_every_load_once(floor):
    patch = {"x": [1000, 7300], "z": [4100, 6000], "live": "8 kPa"}
    loads = {"building.patches": [patch], "building.edge_load": 4, "building.missing": "B2-C3"}
    result = fb.run(building(FLOORS[floor], loads))
    covered = 6300 * 1900 - 1300 * 1000  # Less what lies over the missing bay.
    total = 1.2 * (5e-3 * 0.75 * AREA + 4 * 2 * (12000 + 10000)) + 0.5 * 8e-3 * covered
    assert sum(carried(result).values()) == pytest.approx(total, rel=1e-6)
    assert "C3-0" not in carried(result)


def test_concrete_that_a_beam_shares_with_the_slab_is_weighed_once():
    result = fb.run(building({"self_weight": True, "building.dead": None}))
    inner, outer = 12000 + 10000, 2 * (12000 + 10000)
    volume = 150 * AREA + 300 * 350 * inner + (300 * 500 - 150 * 150) * outer + 9 * 400**2 * STOREY
    assert sum(carried(result).values()) == pytest.approx(2.5e-9 * 9806.65 * volume, rel=1e-6)


def test_a_pushdown_raises_the_panels_and_the_beams_that_touch_the_lost_line():
    model = building({"building.storeys": [STOREY] * 3, "building.line_load": 10}, LOST, {"removal.column": "B1-2"})
    structure = general_form(model)
    assert structure.loss.panels == ("A1-B2-2", "B1-C2-2", "A1-B2-3", "B1-C2-3")
    assert structure.loss.demand == pytest.approx(2 * (6e-3 * AREA / 2 + 10 * (6000 + 6000 + 5000)))
    strips = [strip for floor in build_mesh(model).floors for strip in floor.strips.values()]
    fine = {strip.panel for strip in strips if not strip.coarse}
    assert fine == set(structure.loss.panels)


def test_sections_go_by_name_then_pattern_then_direction():
    other = {f"sections.{name}": {"type": "elastic", "E": 3e4, "area": 1e5, "inertia": 2e9} for name in "abc"}
    members = {"building.members": {"A1-B1-1": "a", "?1-?1-*": "b"}, "building.beam_z": "c"}
    found = general_form(building(FLOORS["bare"], other, members)).members
    assert [found[name].section for name in ("A1-B1-1", "B1-C1-1", "A1-A2-1", "A2-B2-1")] == ["a", "b", "c", "beam"]


SQUARE = {"building.bays_z": [6000, 6000]}


@pytest.mark.parametrize(
    ("changes", "distinct"),
    [
        ({}, 4),
        (SQUARE, 3),
        (SQUARE | {"sections.column.width": 300}, 4),
        (SQUARE | {"slabs.floor.bars": [CONCRETE["slabs.floor.bars"][0] | {"direction": "x"}]}, 4),
        ({"building.bays_x": [6000, 5000]}, 6),
        ({"building.members": {"A1-1": "beam"}}, 9),
        ({"building.patches": [{"x": [0, 1000], "z": [4000, 6000], "dead": "1 kPa"}]}, 6),
        ({"sections.column.bars": CONCRETE["sections.column.bars"][:1]}, 6),
        ({"building.lateral_left": "fixed"}, 6),
        (SQUARE | {"building.missing": "A1-B2"}, 5),
    ],
)
def test_columns_are_equal_only_if_everything_is_symmetric(changes, distinct):
    assert len(set(equal_columns(building(changes)).values())) == distinct


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"building.slab": "flor"}, "building.slab: .*Did you mean 'floor'"),
        ({"building.slab": None, "building.beam": None}, "no floors"),
        ({"building.beam": None, "building.line_load": 5}, "line_load belongs to beams"),
        ({"building.missing": "A1-A2"}, "name two opposite corners"),
        ({"building.missing": "A1-C3"}, "no bay left"),
        ({"building.missing": "A1-B2", "removal.column": "A1-1"}, "removal.column"),
        ({"removal.column": "B1"}, "no column 'B1'.*B1-1"),
        ({"building.patches": [{"x": [0, 20000], "z": [0, 1000], "dead": "1 kPa"}]}, "beyond the plan"),
        ({"building.live": ["1 kPa", "2 kPa"]}, "live has 2 values"),
        ({"building.dead": "5 kN/m"}, "not a unit of"),
        ({"building.members": {"Z*": "beam"}}, "building.members"),
        ({"slabs.floor.thickness": 600}, "includes the slab"),
        ({"materials.concrete": CONCRETE["materials.concrete"]}, "none runs all the way along x"),
        (CONCRETE | {"slabs.floor.bars.0.depth": 149}, "outside the slab"),
        ({"building.bays_x": [6] * 2}, "building.bays_x"),
        ({"building.cells": 40, "analysis.refine": 16}, "cells of slab are beyond the limit"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(fb.ModelError, match=message):
        building(changes)


def test_a_bare_load_by_area_is_doubted():
    assert any("'5 kN/m^2'" in line for line in fb.check(building({"building.dead": 5})).summary["warnings"])
