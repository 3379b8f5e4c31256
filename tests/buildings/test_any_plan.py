"""Buildings that are listed part by part, against statics, beam theory, and the same building on a grid."""

import cmath

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb
from fiberbeam.model.model import general_form

E = 30000
BAR = {"type": "elastic", "E": E, "area": 1.5e5, "inertia": 3e9, "inertia_side": 1e9, "GJ": 2e13}
POST = {"type": "rectangle", "width": 400, "height": 400, "material": "m", "layers": 4, "strips": 2}
SECTIONS = {"bar": BAR, "post": POST, "beam": POST | {"width": 300, "height": 500}}
SECTIONS["wall"] = {"type": "wall", "thickness": 200, "material": "m"}
UNFACTORED = {"combination": {"dead": 1, "live": 1}}
GRID = {"bays_x": [6000, 6000], "bays_z": [5000], "column": "post", "beam": "beam"}


def model(building, **more):
    table = {"analysis": {"geometry": "linear"}, "materials": {"m": {"type": "elastic", "E": E}}, "sections": SECTIONS}
    table |= {"slabs": {"s": {"thickness": 200, "material": "m"}, "thin": {"thickness": 120, "material": "m"}}}
    return fb.load(table | {"building": {"storeys": [3000], "cells": 4} | building} | more)


def columns(*places, **keys):
    return {name: {"at": at, "section": "post"} | keys for name, at in zip("abcdefgh", places, strict=False)}


def statics(result):
    """The sum of the reactions, and where it acts along x and z."""
    structure, whole = result._mesh.structure, np.zeros(3)
    for node in structure.supports:
        (x, y, z), force = structure.nodes[node], {way: result.reaction(node, way)[-1] for way in structure.directions}
        whole += (
            force["y"],
            force["y"] * x - force["x"] * y + force["rz"],
            force["y"] * z - force["z"] * y - force["rx"],
        )
    return whole[0], *(whole[1:] / whole[0])


def push(*loads):
    return {"stages": [{"control": "load", "loads": list(loads)}]}


CORNERS = [[0, 0], [6000, 0], [6000, 4000], [0, 4000]]
RING = {f"{a}": {"between": [CORNERS[a], CORNERS[(a + 1) % 4]], "section": "beam"} for a in range(4)}
FLUSH = [[-150, -150], [6150, -150], [6150, 4150], [-150, 4150]]


@pytest.mark.parametrize("slab", [{"slab": "s"}, {}], ids=["slab", "no slab"])
@pytest.mark.parametrize(
    ("floor", "area", "centre"),
    [
        ({"outline": FLUSH}, 6300 * 4300, (3000, 2000)),
        ({"outline": [[0, 0], [9000, 0], [6000, 4000], [0, 4000]]}, 30e6, (3800, 56000 / 30)),
        ({"outline": CORNERS, "holes": [[[1000, 1000], [3000, 1000], [1000, 3000]]]}, 22e6, (206e3 / 66, 134e3 / 66)),
    ],
    ids=["over the beams' outer halves", "skew overhang", "hole"],
)
def test_a_floors_load_keeps_its_force_and_its_place(floor, area, centre, slab):
    parts = {"columns": columns(*CORNERS), "beams": RING, "floors": {"f": floor | slab | {"dead": 0.005}}}
    assert statics(fb.run(model(parts | UNFACTORED))) == approx((0.005 * area, *centre), rel=1e-5)


def test_partitions_cladding_and_a_thinner_balcony():
    balcony = {"outline": [[12000, 0], [14000, 0], [14000, 5000], [12000, 5000]], "slab": "thin", "live": 0.004}
    loads = {"partitions": [{"along": [[3000, 1000], [7000, 4000]], "dead": 10}], "edge_load": 2}
    result = fb.run(model(GRID | UNFACTORED | loads | {"slab": "s", "floors": {"balcony": balcony}}))
    forces, places = np.array([40e3, 50e3, 2 * 38e3]), np.array([(13000, 2500), (5000, 2500), (7000, 2500)])
    assert statics(result) == approx((forces.sum(), *(forces @ places / forces.sum())), rel=1e-5)


def test_turning_a_building_changes_nothing():
    def fall(angle):
        def at(*places):
            return [[(own := complex(*place) * cmath.exp(-1j * angle)).real, own.imag] for place in places]

        places = at([0, 0], [6000, 400], [5500, 4500], [-300, 4000])
        parts = {"columns": columns(*places, plan_angle=angle), "dead": 0.005}
        parts["walls"] = {"w": {"along": at([2000, 1000], [2500, 3000]), "section": "wall"}}
        parts["beams"] = {"edge": {"between": places[:2], "section": "beam"}}
        parts["floors"] = {"f": {"outline": places, "slab": "s", "plan_angle": angle}}
        return fb.run(model(parts, removal={"column": "b-1", "target": 5, "steps": 1})).curve["load"][-1]

    assert fall(1.1) == approx(fall(0), rel=1e-4)


@pytest.mark.parametrize(("angle", "inertia"), [(0, 3e9), ("90 deg", 1e9)])
def test_a_column_is_turned_by_its_plan_angle(angle, inertia):
    column = {"a": {"at": [0, 0], "section": "bar", "plan_angle": angle}}
    result = fb.run(model({"columns": column}, **push({"node": "a-1", "x": 1e3})))
    assert result.displacement("a-1", "x")[-1] == approx(1e3 * 3000**3 / (3 * E * inertia))


def test_a_released_beam_on_pinned_and_sprung_bases_is_simply_supported():
    """A cantilever ends on its middle, which cuts it in two, and a load on the whole beam reaches both pieces."""
    beams = {"main": {"between": [[0, 0], [6000, 0]], "section": "bar", "releases": ["start", "end"]}}
    beams["stub"] = {"between": [[3000, 0], [3000, 1000]], "section": "bar"}
    held = dict.fromkeys(("x", "z", "rx", "ry", "rz"), "fixed")
    parts = {"columns": columns([0, 0], [6000, 0]), "beams": beams, "joints": "centreline"}
    parts |= {"supports": {"?-0": held | {"y": {"stiffness": 1e4}}}, "loads": [{"member": "main-1", "y": -10}]}
    result = fb.run(model(parts))
    ends = 30e3 / 1e4 + 30e3 * 3000 / (E * 400**2)
    assert result.displacement("main-1/1", "-y")[-1] == approx(5 * 10 * 6000**4 / (384 * E * 3e9) + ends, rel=1e-3)


@pytest.mark.parametrize(
    ("load", "force", "place"),
    [({"at": 4000, "y": -1e3}, 1e3, 4000), ({"start": 1500, "end": 4500, "y": [0, -2]}, 3e3, 3500)],
)
def test_a_load_keeps_its_place_on_a_beam_that_is_cut(load, force, place):
    beams = {"S": {"between": [[2000, 0], [2000, 5000]], "section": "beam"}}
    result = fb.run(model(GRID | {"beams": beams, "loads": [{"member": "A1-B1-1"} | load]}))
    assert statics(result)[:2] == approx((force, place), rel=1e-5)


def test_a_beam_that_is_flush_with_its_columns_faces_joins_them():
    beam = {"between": [[200, 50], [5800, 50]], "section": "beam"}
    result = fb.run(model({"columns": columns([0, 0], [6000, 0]), "beams": {"e": beam}, "line_load": 10}))
    assert result._mesh.structure.members["e-1"].nodes == ("a-1", "b-1")
    assert result.reaction("a-0", "y")[-1] == approx(30e3)


def test_the_legs_of_a_channel_bend_as_one():
    """About its weak axis, where the legs alone would have a quarter of its inertia. Shear adds under 2 %."""
    wall = {"along": [[2000, 0], [0, 0], [0, 3000], [2000, 3000]], "section": "wall"}
    result = fb.run(model({"storeys": [3000] * 10, "walls": {"w": wall}}, **push({"node": "w-10", "x": 1e4})))
    centroid = 4000 * 1000 / 7000
    inertia = 200 * (2 * 2000**3 / 3 - 7000 * centroid**2)
    assert result._mesh.structure.nodes["w-10"] == approx((centroid, 30000, 1500))
    assert result.displacement("w-10", "x")[-1] == approx(1e4 * 30000**3 / (3 * E * inertia), rel=0.025)


def test_walls_that_meet_act_as_one_and_a_lintel_couples_those_that_do_not():
    def sway(walls, **more):
        parts = {"storeys": [3000] * 8, "walls": {n: {"along": own, "section": "wall"} for n, own in walls.items()}}
        return fb.run(model(parts | more, **push({"node": "a-8", "x": 1e4}))).displacement("a-8", "x")[-1]

    whole = 1e4 * 24000**3 / (3 * E * 200 * 4000**3 / 12)
    assert sway({"a": [[0, 0], [2000, 0]], "b": [[2000, 0], [4000, 0]]}) == approx(whole, rel=0.05)
    piers = {"a": [[0, 0], [2000, 0]], "b": [[3000, 0], [5000, 0]]}
    assert sway(piers) == approx(8 * whole, rel=0.02)
    assert sway(piers, beams={"lintel": {"between": [[2000, 0], [3000, 0]], "section": "beam"}}) < whole


def test_walls_carry_and_clamp_a_slab_along_their_length():
    """It spans 4.8 m between the faces of two stiff walls, with fixed ends. It bends as a cylinder."""
    thick = SECTIONS | {"wall": SECTIONS["wall"] | {"thickness": 1200}}
    walls = {name: {"along": [[x, 0], [x, 6000]], "section": "wall"} for name, x in (("a", 0), ("b", 6000))}
    floor = {"outline": [[0, 0], [6000, 0], [6000, 6000], [0, 6000]], "slab": "thin"}
    result = fb.run(
        model({"walls": walls, "floors": {"f": floor}, "dead": 0.005, "cells": 8} | UNFACTORED, sections=thick)
    )
    lowest = result.displacement("f-1:4,4", "-y")[-1]
    assert result.reaction("a-0", "y")[-1] == approx(0.005 * 36e6 / 2)
    assert lowest == approx(0.005 * 4800**4 / 384 / (E * 120**3 / 12 / 0.96), rel=0.02)


TRANSFER = GRID | UNFACTORED | {"bays_x": [6000] * 3, "storeys": [3000] * 2, "dead": 0.005, "omit": ["B1-1"]}


@pytest.mark.parametrize("slab", [{"slab": "s"}, {}], ids=["slab", "no slab"])
@pytest.mark.parametrize(("lost", "bays"), [("D1-1", 2), ("C1-1", 6), ("A1-1", 4), ("A1-B1-1", 4), ("C1-2", 2)])
def test_a_push_raises_all_that_hangs_through_a_transfer_beam(lost, bays, slab):
    loss = general_form(model(TRANSFER | slab, removal={"column": lost})).loss
    assert loss.demand == approx(bays * 0.005 * 30e6)


def test_a_column_that_stands_on_a_flat_slab_hangs_with_it():
    flat = {key: value for key, value in TRANSFER.items() if key != "beam"} | {"slab": "s"}
    assert "B1-2" in general_form(model(flat, removal={"column": "C1-1"})).loss.nodes


LONG_WALL = {"storeys": [3000] * 2, "walls": {"w": {"along": [[0, 0], [12000, 0]], "section": "wall"}}}


def test_the_wall_over_a_lost_length_spans_the_gap_as_a_beam():
    """Each half is 3 m long and 3 m deep, and is held against turning. The piers beside the gap give a little more."""
    loaded = model(LONG_WALL, self_weight=True, removal={"column": "w-1", "length": 6000, "target": 0.1, "steps": 1})
    result = fb.run(loaded)
    weight = 2.5e-9 * 9806.65 * 200 * 3000 * 6000
    assert result.summary["removal"]["demand"] == approx(weight, rel=1e-6)
    halves = (result.section_forces(f"w:1-2/2/spandrel{n}", 1500)["shear"][-1] for n in (1, 2))
    assert [abs(shear) for shear in halves] == approx([result.curve["load"][-1] / 2] * 2, rel=1e-4)


def test_a_roof_over_a_lost_wall_is_as_if_the_wall_had_never_been():
    def stiffness(building, **more):
        curve = fb.run(model(GRID | {"slab": "thin", "cells": 8, "fine": "all"} | building, **more)).curve
        return curve["displacement"][-1]

    wall = {"walls": {"w": {"along": [[1500, 2500], [4500, 2500]], "section": "wall"}}}
    stage = {"control": "load", "direction": "-y"}
    pressed = {"dead": 0.005} | UNFACTORED
    without = stiffness(pressed, stages=[stage | {"node": "A1-B2-1:4,3", "loads": [{"node": "A1-1", "y": -1}]}])
    assert stiffness(pressed | wall, stages=[stage | {"node": "w:1-1/2", "remove": ["w-1"]}]) == approx(
        without, rel=0.1
    )


def test_the_general_form_loses_a_column_as_a_frame_does():
    frame = {"bays": [6000, 6000], "storeys": [3000], "beam": "bar", "column": "bar", "joints": "centreline"}
    common = {"sections": {"bar": BAR}, "self_weight": True, "removal": {"column": "B1", "target": 10, "steps": 2}}
    short = fb.load(common | {"frame": frame | {"line_load": 10}})
    intact = general_form(fb.load(short, {"removal": None}))
    loads = [{"member": name, "y": -10} for name in ("A-B1", "B-C1")]
    typed = {"nodes": intact.nodes, "members": intact.members, "supports": intact.supports} | push(*loads)
    results = [fb.run(one) for one in (short, common | typed)]
    assert results[1].summary["removal"]["demand"] == approx(12000 * (10 + 2.5e-9 * 9806.65 * 1.5e5))
    assert results[1].curve["load"][-1] == approx(results[0].curve["load"][-1])


SQUARE = [[20000, 0], [24000, 0], [24000, 4000], [20000, 4000]]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"columns": columns([100, 50])}, "a-1 stands within A1-1, in storey 1"),
        ({"columns": columns("Z9")}, "columns.a.at: 'Z9' is no crossing of the grid"),
        ({"columns": columns([900, 900], levels=2)}, "columns.a.levels: the roof is level 1"),
        ({"beams": {"b": {"between": ["A1", "C1"], "section": "beam"}}}, "b-1 runs within A1-B1-1, at level 1"),
        (
            {"beams": {"b": {"between": [[0, 0], [6, 0]], "section": "beam"}}},
            "b-1 lies wholly within the joint at A1-1",
        ),
        ({"beams": {"b": {"between": SQUARE[:2], "section": "beam"}}}, "beam b is joined to nothing"),
        ({"walls": {"w": {"along": ["A1", "A2"], "section": "post"}}}, "walls.w.section: 'post' is no wall"),
        ({"floors": {"f": {"outline": SQUARE, "slab": "s"}}}, "at level 1, the slab of f-1 rests on nothing"),
        ({"floors": {"f": {"outline": SQUARE}}}, "f-1 has no slab"),
        ({"floors": {"f": {"outline": ["A1", "B2", "B1", "A2"]}}}, "floors.f.outline: the outline crosses itself"),
        ({"floors": {"f": {"outline": CORNERS, "holes": [SQUARE]}}}, r"floors.f.holes\[0\]: it is outside"),
        ({"omit": ["D1-1"]}, "building.omit: there is no column or beam of the grid"),
        ({"supports": {"Q*": "pinned"}}, "building.supports: there is no node"),
    ],
)
def test_bad_geometry_is_refused_by_name(parts, words):
    with pytest.raises(fb.ModelError, match=words):
        model(GRID | {"dead": 0.005} | parts)
