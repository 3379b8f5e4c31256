"""What `check` doubts in a building's plan. Columns are 400 mm square, beams 300 mm wide and walls 200 mm thick."""

import pytest
from small import CONCRETE, building

import fiberbeam as fb
from fiberbeam.model.doubts import connections
from fiberbeam.model.model import general_form

BASE = {"building.storeys": [3500] * 3, "sections.wall": {"type": "wall", "thickness": 200, "material": "concrete"}}


def doubts(*changes):
    model = building(BASE, *changes)
    return connections.warnings(model, general_form(model))


def beam(start, end, **keys):
    return {"building.beams.S": {"between": [start, end], "section": "beam", **keys}}


def wall(*along, name="W", **keys):
    return {f"building.walls.{name}": {"along": along, "section": "wall", **keys}}


def column(x, z, *levels, section="column"):
    return {"building.columns.P": {"at": [x, z], "section": section, "levels": levels}}


def box(left, right, back=0, front=5000):
    return [[left, back], [right, back], [right, front], [left, front]]


def floor(name, *sides, **keys):
    return {f"building.floors.{name}": {"outline": box(*sides), **keys}}


def bars(**keys):
    layer = {"depth": 30, "diameter": 10, "spacing": 200, "material": "bar"}
    return {"slabs.floor.bars": [layer | {"direction": "x"}, layer | keys]}


ON_WALLS = {
    "building": {"storeys": [3000], "dead": 0.005, "slab": "floor"},
    **wall([0, 0], [0, 5000]),
    **wall([4000, 0], [4000, 5000], name="V"),
    **floor("f", 0, 4000),
}
NO_B2 = {"building.omit": ["B2-3"], "building.beam": None}
DOUBTED = [
    (
        beam([3000, 0], [3000, 4980]),
        "beams.S: at levels 1 to 3, beam S ends 20 mm off the centre of beam A2-B2, and is j",
    ),
    (beam("A1", [5980, 5000], levels=[2]), "at level 2, beam S ends 20 mm off the centre of column B2"),
    (beam([3000, 0], [3000, 4830]), "beam S stops 20 mm short of beam A2-B2, and is not joined"),
    (beam([3000, 0], [3000, 5250]), "beam S runs 100 mm past beam A2-B2"),
    (
        beam([3000, 0], [3000, 2300]) | wall([2000, 2500], [4000, 2500]),
        "beam S stops 100 mm short of wall W:1, and is not",
    ),
    (wall([2000, 5000], [5600, 5000]), "wall W:1 stops 200 mm short of column B2, and is not joined"),
    (wall([2000, 5000], [5750, 5000]), "wall W:1 stops 50 mm short of column B2, but is rigidly joined"),
    (wall([1000, 2000], [3000, 2000]) | wall([3350, 1000], [3350, 3000], name="V"), "stops 250 mm short of wall V:1"),
    (NO_B2 | column(6030, 5000, 3), "at level 2, column P stands 30 mm off column B2 below, and is joined"),
    (column(3000, 400, 2), "column P is 400 mm off the centre of beam A1-B1, and is not joined"),
    (floor("f", 12020, 13500), "floors.f: at levels 1 to 3, the edge of floor f stops 20 mm short of floor B1-C2"),
    (ON_WALLS | floor("f", 0, 3880) | beam([0, 0], [4000, 0]), "floor f stops 20 mm short of the face of wall V:1"),
    ({"building.omit": ["B2-*"]} | column(6030, 5000, 1, 2, 3), "30 mm off the centre of column P"),
    (column(15000, 0, 1), "columns.P: at level 1, the head of column P holds nothing"),
    (column(14000, 0, 2) | beam("C1", [14000, 0], levels=[2]), "at level 1, the foot of column P rests on nothing"),
    (wall([15000, 0], [18000, 0], [18000, 2000]), "walls.W: at level 3, the head of wall W holds nothing"),
    (floor("a", 0, 4000) | floor("b", 3000, 6000, levels=[2]), "floors.b: at level 2, it hides 25 % of floor a"),
    (floor("a", 1000, 4000) | floor("b", 0, 6000), "it hides all of floor a"),
    ({"building.patches": [{"outline": box(11000, 15000), "live": 0.001}]}, "75 % of it is off the floor"),
    ({"building.partitions": [{"along": [[0, -900], [900, -900]], "dead": 1}]}, "partitions[0]: there is no floor"),
    (bars(reach=1000), "slabs.floor.bars: none runs all the way along z"),
    (ON_WALLS | bars(band=1000), "bars[1].band: there is no column"),
    ({"removal": {"column": "B1-1", "length": 1000}}, "removal.length"),
    (ON_WALLS | floor("f", 0, 4000, dead=0.001), "building.dead: nothing uses it"),
    (ON_WALLS | floor("f", 0, 4000, slab="floor"), "building.slab: nothing uses it"),
]
SOUND = [
    CONCRETE | beam([3000, 0], [3000, 5000]) | floor("balcony", 12000, 13500) | {"building.omit": ["B1-1"]},
    wall([7500, 6500], [10500, 6500], [10500, 8500], [7500, 8500], [7500, 6500])
    | {"building.holes": [box(7600, 10400, 6600, 8400)]},
    wall("A2", "B2") | beam("C1", [13500, 0]) | floor("all", -200, 12200, -200, 10200) | floor("thick", 1000, 3000),
    beam([3000, 150], [3000, 4850]),
    beam([12050, 5000], [12050, 10000]) | {"building.omit": ["C2-C3-*"]},
    NO_B2
    | column(6050, 5000, 3, section="thin")
    | {"sections.thin": {"type": "rectangle", "width": 300, "height": 300, "material": "concrete"}},
    ON_WALLS,
]


@pytest.mark.parametrize(("changes", "words"), DOUBTED)
def test_a_slip_gets_one_warning(changes, words):
    (warning,) = doubts(changes)
    assert words in warning


@pytest.mark.parametrize("changes", SOUND)
def test_a_sound_plan_gets_none(changes):
    assert doubts(changes) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [(beam([14000, 0], [17000, 0]), "at levels 1 to 3, beam S"), (column(15000, 0, 2), "at level 2, column P")],
)
def test_a_part_that_is_joined_to_nothing_is_refused(changes, words):
    with pytest.raises(fb.ModelError, match=f"{words} is joined to nothing"):
        building(BASE, changes)


def test_cladding_with_no_floor_is_doubted():
    bare = {"building": {"storeys": [3000], "edge_load": 3, "loads": [{"node": "W-1", "y": -1e4}]}}
    assert doubts(bare, wall([0, 0], [0, 5000])) == [
        "building.edge_load: nothing uses it, since there is no floor; list one in floors"
    ]
