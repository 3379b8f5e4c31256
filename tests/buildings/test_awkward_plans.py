"""What real drawings have: edges at faces, rounded coordinates, long columns, movement joints, and walls on beams."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx
from test_any_plan import CORNERS, RING, SECTIONS, UNFACTORED, columns, model, statics

import fiberbeam as fb
from fiberbeam.model.model import general_form

BLADE = {"sections": SECTIONS | {"blade": SECTIONS["post"] | {"width": 250, "height": 1200}}}
ROUND = {"sections": SECTIONS | {"round": {"type": "circle", "diameter": 500, "material": "m"}}}
GRID = {"bays_x": [6000], "bays_z": [4000], "column": "post", "beam": "beam", "dead": 0.005} | UNFACTORED
PUSH = {"target": 1, "steps": 1}


def box(left, front, right, back):
    return [[left, front], [right, front], [right, back], [left, back]]


def turned(places, angle):
    return [[(own := complex(*place) * cmath.exp(-1j * angle)).real, own.imag] for place in places]


def beam(*ends):
    return {"between": list(ends), "section": "beam"}


def wall(*places, **keys):
    return {"along": list(places), "section": "wall"} | keys


def slabs(*outlines, **keys):
    floors = {f"f{n}": {"outline": outline, "slab": "s"} | keys for n, outline in enumerate(outlines)}
    return {"floors": floors, "dead": 0.005} | UNFACTORED


def meshed_area(result):
    floor = result._mesh.floors[0]
    cells = (np.array([complex(*floor.nodes[node][::2]) for node in cell]) for cell in floor.cells)
    return sum((corners.conj() * np.roll(corners, -1)).imag.sum() / 2 for corners in cells)


@pytest.mark.parametrize("beyond", [-0.5, 0.5, 3])
def test_cladding_counts_once_on_an_edge_that_all_but_follows_a_beam(beyond):
    floors = {"f": {"outline": box(-beyond, -beyond, 6000 + beyond, 4000 + beyond)}}
    parts = {"columns": columns(*CORNERS), "beams": RING, "floors": floors, "edge_load": 1} | UNFACTORED
    assert statics(fb.run(model(parts))) == approx((20000 + 8 * beyond, 3000, 2000), rel=1e-3)


@pytest.mark.parametrize("angle", [0, 0.3, 1.1])
@pytest.mark.parametrize(("left", "front"), [(100, 150), (150, 0), (200, 100)])
def test_the_load_beyond_the_cells_is_all_there(left, front, angle):
    outlines = box(-left, -front, 3000, 4100), box(3000, 0, 6200, 4100)
    parts = slabs(*(turned(outline, angle) for outline in outlines), plan_angle=angle)
    force, *centre = statics(fb.run(model(parts | {"columns": columns(*turned(CORNERS, angle), plan_angle=angle)})))
    areas = np.array([(3000 + left) * (4100 + front), 3200 * 4100])
    assert force == approx(0.005 * areas.sum(), rel=1e-6)
    expected = areas @ np.mean(outlines, axis=1) / areas.sum()
    assert centre == approx(turned([expected], angle)[0], abs=0.01)


def test_a_long_column_leaves_the_slab_beside_it():
    parts = slabs(box(-600, -550, 6600, 4550)) | {"columns": columns(*CORNERS, section="blade")}
    assert meshed_area(fb.run(model(parts, **BLADE))) == approx(7200 * 5100)


def test_a_long_column_holds_only_a_slab_that_touches_it():
    more = {"clear": {"at": [3000, -550], "section": "blade"}, "end": {"at": [6600, 2000], "section": "blade"}}
    result = fb.run(model(slabs(CORNERS) | {"columns": columns(*CORNERS) | more}, **BLADE))
    assert result.reaction("clear-0", "y")[-1] == approx(0, abs=1e-3)
    assert result.reaction("end-0", "y")[-1] > 1e3


def test_a_slab_rests_on_the_corners_of_columns():
    parts = slabs(CORNERS) | {"columns": columns(*box(-150, -150, 6150, 4150))}
    assert fb.run(model(parts)).reaction("a-0", "y")[-1] == approx(0.005 * 24e6 / 4, rel=0.02)


@pytest.mark.parametrize(("gap", "is_open"), [(3, False), (25, True), (50, True)])
def test_a_movement_joint_carries_nothing_across(gap, is_open):
    parts = slabs(box(0, 0, 2000, 4000), box(2000 + gap, 0, 6000, 4000)) | {"columns": columns(*CORNERS)}
    carried = fb.run(model(parts)).reaction("a-0", "y")[-1]
    assert carried == approx(0.005 * 4000 * (2000 if is_open else 3000) / 2, rel=0.01)


def test_an_edge_that_is_drawn_in_follows_the_beam_past_a_wall():
    parts = slabs(box(-250, -100, 6000, 4000)) | {"columns": columns(*CORNERS, section="round"), "beams": RING}
    result = fb.run(model(parts | {"walls": {"w": wall([0, 1700], [1500, 1700])}}, **ROUND))
    assert statics(result) == approx((0.005 * 6250 * 4100, 2875, 1950), rel=1e-5)


@pytest.mark.parametrize(
    "ends",
    [([250, 0], [1500, 4000]), ([330, 0], [3000, 4000]), ([1500, -150], [4500, 4150])],
    ids=["over a column's face", "skew against it", "skew to the far faces"],
)
def test_a_secondary_beam_leaves_no_stub(ends):
    structure = general_form(model(GRID | {"beams": {"s": beam(*ends)}}))
    assert "s-1" in structure.members
    assert min(math.dist(*structure.faces(member)) for member in structure.members.values()) > 500


def test_a_beam_that_ends_beside_a_long_column_joins_it():
    parts = {"columns": columns([0, 0], [6000, 0], section="blade"), "beams": {"s": beam([-4, 150], [6004, 150])}}
    assert general_form(model(parts, self_weight=True, **BLADE)).members["s-1"].nodes == ("a-1", "b-1")


@pytest.mark.parametrize("slab", [{"slab": "s", "fine": "all"}, {}], ids=["slab", "no slab"])
def test_a_beam_over_a_lost_wall_is_as_if_the_wall_had_never_been(slab):
    stage = {"control": "load", "loads": [{"member": "A1-B1-1", "at": 3000, "y": -1e5}]}
    bare = GRID | slab | {"dead": 0}
    expected = fb.run(model(bare, stages=[stage])).reaction("A1-0", "rz")[-1]
    walled = model(bare | {"walls": {"w": wall("A1", "B1")}}, stages=[stage | {"remove": ["w-1"]}])
    assert fb.run(walled).reaction("A1-0", "rz")[-1] == approx(expected, rel=0.05)


def test_a_lost_wall_is_watched_on_a_slab_that_ends_at_its_face():
    def pushed(edge):
        parts = slabs(box(0, edge, 6000, 4000)) | {"columns": columns(*CORNERS[2:], [0, 400], [6000, 400])}
        parts["walls"] = {"w": wall([1500, 0], [4500, 0])}
        return fb.run(model(parts, removal=PUSH | {"column": "w-1"})).curve["load"][-1]

    assert pushed(100) == approx(pushed(0), rel=0.15)


def test_a_wall_that_is_founded_at_an_upper_level_holds_the_slab_only_along_itself():
    parts = GRID | {"storeys": [3000] * 2, "slab": "s", "supports": {"w-1": "fixed"}}
    on_a_beam = fb.run(model(parts | {"omit": ["A?-1"], "walls": {"w": wall("A1", "A2", levels=2)}}))
    assert statics(on_a_beam) == approx((2 * 0.005 * 24e6, 3000, 2000), rel=1e-5)
    channel = general_form(model(parts | {"walls": {"w": wall(*box(1000, 1000, 5000, 3000), levels=2)}}))
    assert "w-1" not in channel.floors[0].nodes


def test_a_wall_that_is_drawn_twice_is_refused():
    with pytest.raises(fb.ModelError, match="v:1-1 runs within w:1-1, in storey 1"):
        model(GRID | {"walls": {"w": wall("A1", "B1"), "v": wall([5000, 3], [2000, 0])}})


INNER = GRID | {"walls": {"w": wall([1000, 2000], [5000, 2000])}}


def test_a_loss_on_which_nothing_rests_says_so():
    with pytest.raises(fb.ModelError, match="no slab, beam, column or wall rests on what 'w:1-1' loses"):
        model(INNER, removal={"column": "w:1-1", "length": 1500})


def test_a_lost_wall_is_watched_where_a_beam_rests_on_it():
    parts = INNER | {"beams": {"s": beam([1300, 0], [1300, 4000])}}
    result = fb.run(model(parts, removal=PUSH | {"column": "w-1"}))
    assert result.displacement("s-1/1", "-y")[-1] == approx(1, rel=0.15)


def test_a_lost_length_beyond_its_wall_is_doubted():
    result = fb.run(model(INNER | {"slab": "s"}, removal=PUSH | {"column": "w-1", "length": 1500, "at": 9000}))
    assert any("removal.at: w:1-1 is only 4000 mm long" in line for line in result.summary["warnings"])
