"""A beam-column joint fails at a strength that is worked out by hand here, from docs/joint-shear.md."""

import math

import numpy as np
import pytest
from builders import FIRST_ORDER, apply, events, push, run
from pytest import approx

import fiberbeam as fb

FC, SIDE, BEAM_HEIGHT, STOREY, SPAN = 25.0, 400.0, 500.0, 3000.0, 2000.0
TENSION = 0.42 * math.sqrt(FC)
STRUT = SIDE**2 * math.sqrt(FC) * math.sqrt(2) * SIDE / math.hypot(SIDE, BEAM_HEIGHT)
NO_HOOPS = {"sections.column.stirrups.in_joints": False}


def section(width, height, spacing):
    bars = [{"depth": depth, "count": 5, "diameter": 25, "material": "bar"} for depth in (50, height - 50)]
    ties = {"diameter": 10, "spacing": spacing, "material": "bar"}
    return {
        "type": "rectangle",
        "width": width,
        "height": height,
        "material": "concrete",
        "bars": bars,
        "stirrups": ties,
    }


def outer_joint(*stages):
    """The usual test: a column pinned at mid-height of two storeys, and a beam whose tip is pushed down."""
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": FC},
            "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.1},
        },
        "sections": {"column": section(SIDE, SIDE, 100), "beam": section(300, BEAM_HEIGHT, 100)},
        "nodes": {"foot": [0, 0], "joint": [0, STOREY / 2], "head": [0, STOREY], "tip": [SPAN, STOREY / 2]},
        "members": {
            "lower": {"nodes": ["foot", "joint"], "section": "column", "offsets": [0, BEAM_HEIGHT / 2]},
            "upper": {"nodes": ["joint", "head"], "section": "column", "offsets": [BEAM_HEIGHT / 2, 0]},
            "beam": {"nodes": ["joint", "tip"], "section": "beam", "offsets": [SIDE / 2, 0]},
        },
        "supports": {"foot": "pinned", "head": {"x": "fixed"}},
        "stages": [*stages, push("tip", "-y", 160)],
    }


def load_for(shear):
    """The columns' moments at the joint's faces, over 0.9 of its height, make this shear."""
    return shear * 0.9 * BEAM_HEIGHT / (SPAN * (1 - BEAM_HEIGHT / STOREY))


@pytest.fixture(scope="module")
def bare():
    return run(outer_joint(), NO_HOOPS, FIRST_ORDER)


def test_without_hoops_it_fails_at_its_principal_tension(bare):
    (failure,) = events(bare, "joint_shear")
    assert failure["load"] == approx(load_for(TENSION * SIDE**2), rel=0.005)
    assert (failure["member"], failure["zone"], failure["in_joint"]) == ("lower", "end", True)
    assert bare.summary["failure"]["mode"] == "joint_shear"


def test_that_shear_is_the_force_in_the_bars_less_the_shear_in_the_column(bare):
    (failure,) = events(bare, "joint_shear")
    in_bars = failure["load"] * (SPAN - SIDE / 2) / (0.9 * (BEAM_HEIGHT - 50))
    assert in_bars - failure["load"] * SPAN / STOREY == approx(TENSION * SIDE**2, rel=0.03)


def test_it_keeps_its_strength_for_a_while_and_ends_with_a_fifth(bare):
    (failure,) = events(bare, "joint_shear")
    later = np.interp(failure["displacement"] + 0.015 * SPAN, bare.curve["displacement"], bare.curve["load"])
    assert later == approx(failure["load"], rel=0.01)
    assert bare.curve["load"][-1] == approx(0.2 * failure["load"], rel=0.01)


def test_compression_in_the_column_raises_the_strength():
    result = run(outer_joint(apply({"node": "head", "y": -3 * SIDE**2})), NO_HOOPS, FIRST_ORDER)
    assert result.curve["load"][result.curve["stage"] == 1].max() == approx(
        load_for(math.sqrt(TENSION * (TENSION + 3)) * SIDE**2), rel=0.005
    )


@pytest.mark.parametrize("spacing", [75, 200])
def test_hoops_add_their_force_until_the_strut_crushes(spacing):
    hoops = 2 * math.pi * 10**2 / 4 * 500 * 0.9 * BEAM_HEIGHT / spacing
    result = run(outer_joint(), FIRST_ORDER, {"sections.column.stirrups.spacing": spacing})
    assert events(result, "joint_shear")[0]["load"] == approx(
        load_for(min(TENSION * SIDE**2 + hoops, STRUT)), rel=0.005
    )


def inner_joint(left):
    table = outer_joint()
    table["nodes"]["other"] = [-SPAN, STOREY / 2]
    table["members"]["left"] = table["members"]["beam"] | {"nodes": ["joint", "other"]}
    table["stages"] = [push("tip", "-y", 40, loads=[{"node": "tip", "y": -1}, {"node": "other", "y": left}])]
    return run(table, NO_HOOPS, FIRST_ORDER)


def test_an_inner_joint_is_a_quarter_stronger_and_beams_that_balance_do_not_shear_it():
    swayed = inner_joint(left=1)
    assert swayed.curve["load_factor"].max() == approx(load_for(1.25 * TENSION * SIDE**2) / 2, rel=0.005)
    assert not events(inner_joint(left=-1), "joint_shear")


@pytest.mark.parametrize("roll", [0, math.pi / 2])
def test_in_space_it_fails_alike_whichever_way_the_upper_column_faces(bare, roll):
    table = outer_joint()
    table["nodes"] = {name: [*place, 0] for name, place in table["nodes"].items()}
    table["supports"] = {"foot": dict.fromkeys(("x", "y", "z", "ry"), "fixed"), "head": {"x": "fixed", "z": "fixed"}}
    result = run(table, NO_HOOPS, FIRST_ORDER, {"members.upper.roll": roll})
    assert events(result, "joint_shear")[0]["load"] == approx(load_for(TENSION * SIDE**2), rel=0.005)
    assert result.curve["load"][-1] == approx(bare.curve["load"][-1], rel=0.02)


def test_a_finer_mesh_changes_nothing_and_a_saved_result_keeps_the_failure(bare, tmp_path):
    # Between pins, either column's spring alone makes a mechanism, so the ends are clamped.
    clamped = {"stages.0.steps": 1000, "supports": {"foot": "fixed", "head": {"x": "fixed", "rz": "fixed"}}}
    coarse, finer = (run(outer_joint(), NO_HOOPS, FIRST_ORDER, clamped, {"analysis.refine": n}) for n in (1, 4))
    assert finer.energy()["external"][-1] == approx(coarse.energy()["external"][-1], rel=0.01)
    bare.save(tmp_path / "joint.fiberbeam")
    opened = fb.load_result(tmp_path / "joint.fiberbeam")
    assert opened.summary["events"] == bare.summary["events"]
    assert abs(opened.stiffness(-1) - bare.stiffness(-1)).max() <= 1e-9 * abs(bare.stiffness(-1)).max()


def test_it_holds_without_shear_and_hoops_left_out_of_no_joint_are_warned_of():
    result = run(outer_joint(), NO_HOOPS, FIRST_ORDER, {"analysis.shear": False})
    assert not events(result, "joint_shear") and result.curve["load"].max() > load_for(STRUT)
    assert any(text.startswith("sections.column.stirrups.in_joints: ") for text in result.summary["warnings"])
