"""The studies, on the smallest buildings that show them."""

import math

import numpy as np
import pytest
from buildings.small import CONCRETE, building
from pytest import approx

import fiberbeam as fb
from fiberbeam.codes.checks.webs import web

ONE_BAY = {"building.bays_x": [6000], "building.bays_z": [5000], "building.cells": 2}
PUSH = {"removal": {"column": "A1-1", "target": 20, "steps": 2}}
BARE = ONE_BAY | {"building.slab": None}


def test_a_sweep_changes_the_slab_and_the_loads():
    model = building(ONE_BAY, PUSH)
    table = fb.sweep(model, grid={"slabs.floor.thickness": [150, 200], "building.dead": ["5 kPa"]}, workers=1).columns
    thicker = fb.run(fb.load(model, {"slabs.floor.thickness": 200})).summary["removal"]["margin"]
    assert table["margin"][0] < table["margin"][1] == approx(thicker)


def test_the_mesh_check_of_a_pushdown_with_slabs_compares_its_answers():
    check = fb.mesh_check(building(ONE_BAY, PUSH, {"removal.target": 200, "building.cells": 4}))
    assert list(check.summary["comparisons"]) == ["capacity", "peak_deflection"] and check.passed
    assert "Capacity" in check.table()


def test_mirrored_beams_under_a_slab_have_one_tie_force():
    changes = {"building.bays_z": [5000], "removal": {"column": "B1-1", "target": 50, "steps": 2}}
    beams = fb.run(building(changes)).summary["removal"]["beams"]
    assert beams["A1-B1-1"]["tie_force"] == approx(beams["B1-C1-1"]["tie_force"], rel=1e-3)


def test_a_web_sideways_is_that_of_the_section_on_its_side():
    def column(width, height, legs, across):
        bars = [{"depth": at, "count": 2, "diameter": 25, "material": "bar"} for at in (50, height - 50)]
        ties = {"diameter": 10, "spacing": 100, "material": "bar", "legs": legs, "legs_across": across}
        keys = {"width": width, "height": height, "bars": bars, "stirrups": ties}
        model = building(BARE, CONCRETE, {f"sections.column.{key}": value for key, value in keys.items()})
        return model.sections["column"], model.materials

    assert web(*column(300, 600, 2, 3), sideways=True) == web(*column(600, 300, 3, 2))


@pytest.mark.parametrize(("x", "z", "usage"), [(0, 1, 1), (1, 0, 1), (1, 1, 2 / 1.5)])
def test_a_columns_shear_counts_both_ways(x, z, usage):
    bars = [{"depth": at, "count": 2, "diameter": 25, "material": "bar"} for at in (50, 350)]
    model = building(BARE, CONCRETE, {"sections.column.bars": bars})
    result = fb.run(fb.load({
        "materials": model.materials, "sections": {"column": model.sections["column"]},
        "analysis": {"geometry": "linear"}, "nodes": {"a": [0, 0, 0], "b": [0, 3000, 0]}, "supports": {"a": "fixed"},
        "members": {"ab": {"nodes": ["a", "b"], "section": "column"}},
        "stages": [{"control": "load", "steps": 1, "loads": [{"node": "b", "x": 1e3 * x, "z": 1e3 * z}]}],
    }))  # fmt: skip
    ratio = 2 * math.pi * 25**2 / 4 / (400 * 350)
    strength = 0.66 * math.sqrt(2 / (1 + 0.004 * 350)) * ratio ** (1 / 3) * math.sqrt(35) * 400 * 350
    assert result.summary["shear"]["ratio"] == approx(usage * 1e3 / strength, rel=0.01)


def test_the_standard_checks_columns_that_are_turned_alike():
    """Without a corner of a square bay, the two columns beside it have the same shear, one in each plane."""
    bars = [{"depth": at, "count": 2, "diameter": 25, "material": "bar"} for at in (50, 350)]
    model = building(
        BARE, CONCRETE, {"building.bays_z": [6000], "building.dead": "1 kPa", "sections.column.bars": bars}
    )
    members = fb.alternate_path(model, columns=["A1-1"], own=False).summary["losses"]["A1-1"]["members"]
    assert members["A2-1"]["shear"] == approx(members["B1-1"]["shear"], rel=0.03)
    assert np.isfinite(members["A2-1"]["shear"]) and members["A2-1"]["shear"] > 0.05
