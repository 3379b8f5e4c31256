"""The methods that frames, buildings and removals have had since their release. Users' programs may call them."""

import pytest

import fiberbeam as fb

SECTIONS = {
    "beam": fb.Rectangle(width=250, height=500, material="concrete"),
    "column": fb.Rectangle(width=300, height=400, material="concrete"),
}
COMMON = {"storeys": [4000, 3000], "beam": "beam", "column": "column"}


def frame(**keys):
    return fb.Frame(**{"bays": [5000, 6000]} | COMMON | keys)


def building(**keys):
    return fb.Building(**{"bays_x": [5000, 6000], "bays_z": [4500]} | COMMON | keys)


def test_the_length_of_a_place_is_from_node_to_node_or_a_panels_shorter_side():
    plane, space = frame(), building()
    assert [plane.length(plane.places()[name]) for name in ("A1", "A2", "B-C1")] == [4000, 3000, 6000]
    assert space.length(space.places()["A1-A2-1"]) == space.length(space.panels()["B1-C2-1"]) == 4500


def test_the_detailing_of_a_name_prevails_over_that_of_a_pattern():
    grid = frame(members={"B1": "own", "B?": "pattern"})
    found = {name: detail.section for name, detail in grid.detailing(grid.places()).items()}
    assert [found[name] for name in ("B1", "B2", "A1", "A-B1")] == ["own", "pattern", "column", "beam"]


def test_a_joint_reaches_to_the_faces_of_its_column_and_its_beams():
    grid = building()
    zones = grid.zones(grid.places(), SECTIONS, (200,))
    assert [zones[(1, 0, 1), along] for along in "xyz"] == [(200, 200), (400, 100), (150, 150)]
    assert building(joints="centreline").zones(grid.places(), SECTIONS, ()) == {}


@pytest.mark.parametrize("form", [frame, building])
@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"column": "colum"}, ".column: "),
        ({"storeys": [200, 3000]}, ".storeys: the joint zones take up all of A1"),
        ({"loads": [{"node": "Q9", "y": -1}]}, ".loads: "),
    ],
)
def test_a_grid_lists_the_mistakes_in_its_names_and_its_geometry(form, keys, cause):
    assert form().mistakes(SECTIONS) == []
    (mistake,) = form(**keys).mistakes(SECTIONS)
    assert mistake.startswith(form().table + cause)


def test_a_thick_slab_counts_among_the_joint_zones():
    grid = building(beam=None, slab="floor", storeys=[300])
    assert grid.mistakes(SECTIONS, (200,)) == []
    assert "the joint zones take up all" in grid.mistakes(SECTIONS, slabs=(600,))[0]


def test_a_building_lists_the_mistakes_in_its_floors():
    slabs = {"floor": fb.Slab(thickness=200, material="concrete")}
    assert list(building(slab="floor").wrong_floors(slabs)) == []
    found = building(slab="flor", missing="A1-C2-2").wrong_floors(slabs)
    assert [mistake.partition(":")[0] for mistake in found] == ["building.slab", "building.missing"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"column": "Z1"}, "'Z1'"),
        ({"column": ["B1", "B1"]}, "listed twice"),
        ({"column": ["A1", "B1", "C1"]}, "no column left"),
        ({"column": ["B1", "B2"], "pattern": "point"}, "a second lost column"),
    ],
)
def test_a_removal_lists_its_mistakes_in_a_grid(keys, cause):
    (mistake,) = fb.Removal(**keys).mistakes(frame())
    assert cause in mistake


def test_a_removal_of_a_column_or_a_wall_has_no_mistakes():
    grid = building(slab="floor", walls={"core": {"along": [[1000, 2000], [4000, 2000]], "section": "wall"}})
    assert list(fb.Removal(column=["B1-1", "core-1"]).mistakes(grid)) == []
