"""Loads by area and cladding, against statics."""

import numpy as np
import pytest
from pytest import approx
from small import building

import fiberbeam as fb
from fiberbeam.model.model import general_form

FLOORS = {"slab": {}, "bare": {"building.slab": None}, "flat": {"building.beam": None}}
PLAIN = {"analysis.geometry": "linear", "building.dead": None, "building.combination": {"dead": 1, "live": 1}}
PRESSURE = 8e-3


def patch(x, z):
    return {"building.patches": [{"x": x, "z": z, "live": PRESSURE}]}


def on(x, z, pressure=PRESSURE):
    """The force on a rectangle, and that times its x and its z."""
    return pressure * np.ptp(x) * np.ptp(z) * np.array([1, np.mean(x), np.mean(z)])


def at_the_bases(result):
    """The same three, from the reactions."""
    found, structure = np.zeros(3), result._mesh.structure
    for name in structure.supports:
        up, about_x, about_z = (result.reaction(name, way)[-1] for way in ("y", "rx", "rz"))
        x, _, z = structure.nodes[name]
        found += [up, up * x + about_z, up * z - about_x]
    return found


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize(
    ("x", "z"),
    [([0, 2000], [0, 2000]), ([1000, 7300], [4100, 6000]), ([8900, 9000], [7400, 7450]), ([0, 90], [0, 1e4])],
)
def test_a_patch_keeps_its_force_and_its_moments(floor, x, z):
    assert at_the_bases(fb.run(building(FLOORS[floor], PLAIN, patch(x, z)))) == approx(on(x, z), rel=1e-5)


@pytest.mark.parametrize("floor", FLOORS)
def test_so_do_loads_beside_a_missing_bay(floor):
    loads = {"building.missing": "B2-C3", "building.dead": 2e-3, "building.edge_load": 4}
    result = fb.run(building(FLOORS[floor], PLAIN, patch([1000, 7300], [4100, 6000]), loads))
    expected = on([1000, 7300], [4100, 6000]) - on([6000, 7300], [5000, 6000])
    expected += on([0, 12000], [0, 10000], 2e-3) - on([6000, 12000], [5000, 10000], 2e-3)
    edge = np.array([[0, 0], [12000, 0], [12000, 5000], [6000, 5000], [6000, 10000], [0, 10000]])
    for start, end in zip(edge, np.roll(edge, -1, axis=0), strict=True):
        expected += 4 * np.linalg.norm(end - start) * np.array([1, *(start + end) / 2])
    assert at_the_bases(result) == approx(expected, rel=1e-5)


@pytest.mark.parametrize("floor", FLOORS)
def test_a_pushdown_raises_a_patch_where_it_lies(floor):
    """Only the part in the panel at the lost corner is raised."""
    lost = {"removal": {"column": "A1-1", "target": 1, "steps": 1}}
    result = fb.run(building(FLOORS[floor], PLAIN, patch([1000, 7300], [500, 2000]), lost))
    raised, kept = on([1000, 6000], [500, 2000]), on([6000, 7300], [500, 2000])
    assert at_the_bases(result) == approx(kept + raised * result.curve["load"][-1] / raised[0], rel=1e-5)


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize(("columns", "share"), [(["A1-1"], 5 / 6 * 4 / 5), (["A1-1", "B1-1"], 4 / 5)])
def test_a_point_load_stands_for_what_the_lever_rule_gives_the_lost_columns(floor, columns, share):
    lost = {"removal": {"column": columns, "pattern": "point"}}
    structure = general_form(building(FLOORS[floor], PLAIN, patch([0, 2000], [0, 2000]), lost))
    assert structure.loss.demand == approx(share * PRESSURE * 2000**2)


def test_without_a_slab_the_beams_carry_triangles_and_trapezia():
    """The moment at mid-span, less the mean of those at the ends, is that of a simple span."""
    result = fb.run(building(FLOORS["bare"], PLAIN, {"building.dead": PRESSURE, "building.joints": "centreline"}))
    for beam, span in (("A1-A2-1", 5000), ("A1-B1-1", 6000)):
        start, middle, end = (result.section_forces(beam, at)["moment"][-1] for at in ("start", "middle", "end"))
        assert middle - (start + end) / 2 == approx(PRESSURE * 2500 * (3 * span**2 - 4 * 2500**2) / 24, rel=1e-4)


def test_a_patch_over_a_missing_bay_is_doubted():
    def doubted(missing):
        model = building(patch([6000, 7000], [6000, 7000]), {"building.missing": missing})
        return any("patches[0]: there is no floor" in line for line in fb.check(model).summary["warnings"])

    assert doubted("B2-C3") and not doubted("A2-B3")
