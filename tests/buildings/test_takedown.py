"""The load take-down of `check`, against hand calculation."""

import cmath

import pytest
from builders import ready
from pytest import approx
from small import AREA, building

import fiberbeam as fb

Q, UNIT_WEIGHT = 0.005, 2.5e-9 * 9806.65
WALL = {"sections.wall": {"type": "wall", "thickness": 200, "material": "concrete"}}
TWO = {"building.storeys": [3500, 3000]}
COARSE = {"building.cells": 2}


def takedown(*changes):
    """On the way, it checks that the bases carry the totals."""
    found = fb.check(building(COARSE, *changes)).summary["takedown"]
    for key in ("floor_area", "self_weight", "dead", "live", "factored"):
        assert sum(one[key] for one in found["columns"].values() if one["is_base"]) == approx(found[key])
    return found


def loads(found, *names, key="dead"):
    return [found["columns"][name][key] for name in names]


@pytest.mark.parametrize("floor", [{}, {"building.beam": None}, {"building.slab": None}])
def test_a_grid_s_columns_carry_their_tributary_areas(floor):
    found = takedown(TWO, floor, {"building.live": ["3 kPa", "1 kPa"], "building.combination": {"dead": 7, "live": 9}})
    assert loads(found, "A1-2", "B1-2", "B2-2", "B2-1", key="floor_area") == approx([7.5e6, 15e6, 30e6, 60e6])
    assert loads(found, "B2-1", key="live") == approx([30e6 * 0.004])
    assert (found["dead"], found["self_weight"], found["column_length"]) == approx((2 * AREA * Q, 0, 9 * 6500))
    assert [level["live"] for level in found["levels"]] == approx([0.003 * AREA, 0.001 * AREA])


def test_the_totals_have_holes_walls_patches_partitions_and_cladding():
    changes = {
        "building.holes": [[[1000, 1000], [3000, 1000], [3000, 2000], [1000, 2000]]],
        "building.walls": {"w": {"along": [[8000, 7000], [10000, 7000], [10000, 8500]], "section": "wall"}},
        "building.patches": [{"x": [5000, 7000], "z": [1000, 2000], "live": 0.01}],
        "building.partitions": [{"along": [[1000, 7500], [4000, 7500]], "dead": 2}],
        "building.edge_load": 3,
        "building.line_load": 1.5,
        "building.loads": [{"node": "A1-1", "y": -1000, "x": 500}],
    }
    found = takedown(WALL, changes)
    assert (found["floor_area"], found["wall_area"], found["beam_length"]) == approx((AREA - 2e6, 3500**2, 66000))
    assert found["dead"] == approx(Q * (AREA - 2e6) + 2 * 3000 + 3 * (44000 + 6000), rel=1e-5)
    assert (found["live"], found["factored"]) == approx((0.01 * 2e6, 1.5 * 66000 + 1000))


def test_self_weight_counts_the_concrete_that_beams_and_slabs_share_once():
    densities = {f"{key}.density": 2.5e-9 for key in ("sections.beam", "sections.column", "slabs.floor")}
    volume = AREA * 150 + 9 * 3500 * 400**2 + 66000 * 300 * 500 - 150 * (22000 * 300 + 44000 * 150)
    found = takedown(densities, {"self_weight": True})
    assert (found["self_weight"], found["dead"]) == approx((UNIT_WEIGHT * volume, Q * AREA))


def test_a_transfer_beam_and_a_secondary_beam_pass_their_loads_by_the_lever_rule():
    changes = {
        "building.bays_x": [4000, 6000],
        "building.dead": None,
        "building.omit": ["B1-1"],
        "building.beams": {"S": {"between": [[1000, 5000], [1000, 10000]], "section": "beam", "levels": [1]}},
        "building.loads": [{"node": "B1-2", "y": -100}, {"member": "S-1", "at": 1000, "y": -50}],
    }
    found = loads(takedown(TWO, changes), "A1-1", "C1-1", "A2-1", "B2-1", "A3-1", "B3-1", key="factored")
    assert found == approx([60, 40, 30, 10, 7.5, 2.5])


def test_a_column_on_a_flat_slab_is_shared_by_the_lever_rule():
    changes = {
        "building.beam": None,
        "building.columns": {"P": {"at": [2000, 1000], "section": "column", "levels": [2]}},
        "building.loads": [{"node": "P-2", "y": -90}],
    }
    found = dict(
        zip("abcd", loads(takedown(TWO, changes), "A1-1", "B1-1", "A2-1", "B2-1", key="factored"), strict=True)
    )
    assert sum(found.values()) == approx(90) and found["b"] + found["d"] == approx(30, rel=0.15)


def test_a_slab_between_two_walls_gives_each_half_and_one_its_overhang():
    walls = {name: {"along": [[x, 0], [x, 4000]], "section": "wall"} for name, x in (("a", 0), ("b", 5000))}
    floors = {"f": {"outline": [[0, 0], [6000, 0], [6000, 4000], [0, 4000]], "slab": "floor"}}
    found = takedown(WALL, {"building": {"storeys": [3000] * 2, "dead": Q, "walls": walls, "floors": floors}})
    assert loads(found, "a-2", "b-2", "b-1") == approx([Q * 4000 * width for width in (2500, 3500, 7000)])


def test_a_wall_on_a_beam_and_a_lost_length_keep_all_their_load():
    walls = {
        "up": {"along": [[1000, 0], [3000, 0]], "section": "wall", "levels": [2]},
        "w": {"along": [[7000, 7000], [11000, 7000]], "section": "wall"},
    }
    changes = {"building.walls": walls, "building.loads": [{"node": "up-2", "y": -60}]}
    found = takedown(TWO, WALL, changes, {"removal": {"column": "w-1", "length": 1500}})
    assert found["wall_area"] == approx(2000 * 3000 + 4000 * 6500)
    assert loads(found, "A1-1", "B1-1", key="factored") == approx([40, 20], rel=0.05)


@pytest.mark.parametrize("angle", [0.5, 1.0, 2.2])
def test_turning_a_plan_changes_nothing(angle):
    turned = {(i, j): complex(6000 * i, 5000 * j) * cmath.rect(1, angle) for i in range(3) for j in range(3)}
    at = {key: [place.real, place.imag] for key, place in turned.items()}
    runs = [[at[0, n], at[2, n]] for n in range(3)] + [[at[n, 0], at[n, 2]] for n in range(3)]
    parts = {
        "columns": {f"c{i}{j}": {"at": place, "section": "column"} for (i, j), place in at.items()},
        "beams": {f"b{n}": {"between": run, "section": "beam"} for n, run in enumerate(runs)},
        "floors": {"f": {"outline": [at[0, 0], at[2, 0], at[2, 2], at[0, 2]]}},
    }
    found = takedown({"building": {"storeys": [3000], "dead": Q, **parts}})
    assert loads(found, "c00-1", "c10-1", "c11-1", key="floor_area") == approx([7.5e6, 15e6, 30e6])


def test_a_frame_has_one_and_prints_it():
    checked = fb.check(fb.load(ready("frame"), {"self_weight": False}))
    found = checked.summary["takedown"]
    assert (found["dead"], found["live"]) == approx((23000 * 3 * 22, 23000 * (12 + 12 + 4)))
    assert loads(found, "A1", "C1", "C3") == approx([3 * 22 * 3000, 3 * 22 * 5500, 22 * 5500])
    assert ["Total", "53.0", "69.0", "1,518.0", "644.0"] in [line.split() for line in checked.report().splitlines()]
