"""A slab's nodes and strips belong to the mesh, yet a model may name them."""

import pytest
from buildings.small import AREA, building, carried
from pytest import approx

import fiberbeam as fb
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.model.model import general_form

LINEAR = {"analysis.geometry": "linear", "building.combination": {"dead": 1}}
FLAT = {"building.beam": None, "building.joints": "centreline"}


def stage(**keys):
    return {"stages": [{"control": "load", **keys}]}


def test_a_structure_has_only_its_columns_and_beams():
    structure = general_form(building())
    assert (len(structure.nodes), len(structure.members), len(structure.floors)) == (2 * 9, 9 + 12, 1)
    (floor,) = build_mesh(building()).floors
    assert len(floor.cells) == 8 * 8 and len(floor.strips) == 2 * 8 * 8 + 2 * 8 * 9


def test_loads_on_a_node_and_a_strip_reach_the_ground(tmp_path):
    loads = [{"node": "A1-B2-1:1,1", "y": -1e4}, {"member": "B1-C2-1:x1,1", "y": -20, "start": 100, "end": 400}]
    model = building(LINEAR, stage(loads=loads))
    assert sum(carried(fb.run(model)).values()) == approx(5e-3 * AREA + 1e4 + 20 * 300)
    fb.check(model).write(tmp_path)
    assert "2 loads" in fb.check(model).report()


def test_a_removed_strip_carries_nothing():
    moments = fb.run(building(stage(remove=["A1-B2-1:x1,1"]))).section_forces("A1-B2-1:x1,1", "middle")["moment"]
    assert moments.max() > 1e5 and moments[-1] == 0


def test_a_pushdown_weighs_a_load_on_a_slabs_node():
    """That node is in the middle of a panel, so each corner has a quarter of its load."""
    changes = {
        "building.bays_z": [6000, 6000],
        "building.dead": None,
        "load_cases": {"plant": [{"node": "A1-B2-1:2,2", "y": -8e4}]},
        "combinations": {"all": {"plant": 1}},
        "removal": {"column": "A1-1", "pattern": "point"},
    }
    assert build_mesh(building(FLAT, changes)).structure.loss.demand == approx(2e4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (stage(loads=[{"node": "A1-B2-1:99,1", "y": -1}]), "A1-B2-1:99,1"),
        (stage(remove=["A1-B2-1:q1,1"]), "A1-B2-1:q1,1"),
        (stage(loads=[{"member": "A1-B2-1:x1,1", "y": -1, "at": 5000}]), "is off it"),
        ({"masses": {"A1-B1-1:99": 1}}, "masses.A1-B1-1:99"),
    ],
)
def test_a_part_that_the_slab_lacks_is_refused(changes, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.check(building(changes))
