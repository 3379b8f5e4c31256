"""Bars of the recommended steel that break, pull out or slip at a support, against closed forms."""

import math

import numpy as np
import pytest
from builders import FIRST_ORDER, cantilever, concrete, events, push, ready, run
from pytest import approx

import fiberbeam as fb
from fiberbeam.calibration import STRAIN_AT_A_FACE, YIELD_PENETRATION
from fiberbeam.runner import analyse

FC, FY, EPS_U, D, H = 36, 500, 0.08, 16, 300
BAR, BOND = math.pi * D**2 / 4, math.sqrt(FC)
GUIDE = {"y": "fixed", "rz": "fixed"}


def section(count, **more):
    bars = [{"depth": depth, "count": count, "diameter": D, "material": "bar"} for depth in (40, H - 40)]
    return {"type": "rectangle", "width": 200, "height": H, "material": "concrete", "bars": bars, **more}


def materials(fu=FY):
    bar = {"type": "rebar", "fy": FY, "fu": fu, "eps_u": EPS_U}
    return {"materials": {"concrete": {"type": "concrete", "fc": FC}, "bar": bar}}


def hinge(length, fu=FY, **analysis):
    stirrups = {"diameter": 12, "spacing": 50, "material": "bar"}
    table = cantilever(push("tip", "-y", length / 4)) | materials(fu) | {"analysis": {"geometry": "linear", **analysis}}
    return table | {"sections": {"rod": section(3, stirrups=stirrups)}, "nodes": {"root": [0, 0], "tip": [length, 0]}}


def pulled_at_a_node(beyond, **analysis):
    """Two of the three bars in each face stop `beyond` the loaded node."""
    return materials() | {
        "sections": {"many": section(3), "few": section(1)},
        "nodes": {"root": [0, 0], "load": [1000, 0], "tip": [2000, 0]},
        "members": {
            "near": {"nodes": ["root", "load"], "section": "many"},
            "far": {"nodes": ["load", "tip"], "section": "few", "segments": [{"section": "many", "end": beyond}]},
        },
        "supports": {"root": "fixed", "load": GUIDE},
        "stages": [push("load", "x", 12)],
        "analysis": {"geometry": "linear", **analysis},
    }


@pytest.mark.parametrize("length", [3000, 650], ids=["upright cracks", "inclined cracks"])
def test_a_bar_that_does_not_harden_breaks_when_its_hinge_has_stretched_by_the_sum_of_the_parts(length):
    ratio = 3 * BAR / (200 * 100)
    between_cracks = EPS_U * D / (0.75 * D * (1 - ratio) / (4 * ratio) / 2)  # Only the cones' length yields.
    result = run(hinge(length))
    inclined = min(result.summary["max_load"]["load"] / (0.17 * math.sqrt(FC) * 200 * 0.9 * H), 1)
    fracture, fibers = events(result, "fracture")[0], result.joint("rod", "start")["fibers"]
    (top,) = np.flatnonzero((fibers.part == "bars") & (fibers.depth < H / 2))
    slip = fibers.strain[int(fracture["step"]), top] * 4 * H / (3 * math.pi)
    assert fracture["in_joint"]
    assert slip == approx(YIELD_PENETRATION * D * EPS_U + 0.45 * D + inclined * 0.4 * H * between_cracks, rel=0.05)


def test_a_tie_is_near_its_strength_when_it_breaks_at_a_support():
    table = cantilever(push("tip", "x", 250)) | materials(fu=600) | {"sections": {"rod": section(2)}}
    fracture = events(run(table, FIRST_ORDER, {"supports.tip": GUIDE}), "fracture")[0]
    parabola = 600 - 100 * ((1 - STRAIN_AT_A_FACE) * EPS_U / (EPS_U - 0.015)) ** 2
    assert 0.998 * parabola <= fracture["load"] / (4 * BAR) <= 600


@pytest.mark.parametrize("fu", [540, 750])
def test_the_first_fracture_holds_on_a_finer_mesh_and_with_half_steps(fu):
    model = fb.load(hinge(1500, fu))
    runs = fb.run(model), analyse(model, step_scale=0.5), run(hinge(1500, fu, refine=4))
    given, *others = (events(result, "fracture")[0]["displacement"] for result in runs)
    assert others == approx([given, given], rel=0.03)


def test_steel_that_hardens_little_keeps_most_of_its_rotation():
    """If force decided, the yielded length and so the rotation would fall with fu - fy, to a third."""
    little, much = (events(run(hinge(1500, fu)), "fracture")[0]["displacement"] for fu in (590, 750))
    assert little > 2 / 3 * much


def test_ductility_puts_the_first_fracture_in_order():
    runs = [run(hinge(1500, 540, ductility=name)) for name in ("low", "mean", "high")]
    low, mean, high = (events(result, "fracture")[0]["displacement"] for result in runs)
    assert 1.1 * low < mean < high / 1.1


@pytest.mark.parametrize("beyond", [100, 250])
def test_curtailed_bars_carry_their_bond_and_then_pull_out(beyond):
    coarse, fine = (run(pulled_at_a_node(beyond, refine=refine)) for refine in (1, 4))
    for result in (coarse, fine):
        assert result.summary["max_load"]["load"] == approx(2 * BAR * FY + 4 * BOND * math.pi * D * beyond, rel=0.005)
        assert result.curve["load"][-1] < 1.01 * 2 * BAR * FY
        assert {event["member"] for event in events(result, "pull_out")} == {"near"}
    given, refined = (events(result, "pull_out")[0]["displacement"] for result in (coarse, fine))
    assert refined == approx(given, rel=0.05)


def test_bars_that_run_on_for_their_development_length_lose_nothing():
    result = run(pulled_at_a_node(1.05 * FY * D / (4 * BOND)))
    assert result.summary["max_load"]["load"] == approx(6 * BAR * FY, rel=0.005)
    assert not events(result, "pull_out")


def test_the_bars_of_a_member_that_is_drawn_backwards_run_on_into_the_next():
    table = pulled_at_a_node(100)
    many, few = section(3)["bars"], section(1)["bars"]
    table["sections"] = {"many": section(3, bars=[many[0], few[1]]), "few": section(3, bars=[few[0], many[1]])}
    table["members"]["far"] = {"nodes": ["tip", "load"], "section": "few"}
    assert not events(run(table), "pull_out")
    table["members"]["far"]["nodes"].reverse()
    assert events(run(table), "pull_out")


def test_a_hinge_at_a_cut_off_is_told_of_at_the_same_place_on_any_mesh():
    table = hinge(3000, 600)
    table["sections"]["few"] = table["sections"]["rod"] | {"bars": section(2)["bars"]}
    table["members"]["rod"] |= {"section": "few", "segments": [{"section": "rod", "end": 400}]}
    coarse, fine = (events(run(table, {"analysis.refine": refine}), "pull_out")[0] for refine in (1, 4))
    assert coarse["position"] == approx(400) and fine["position"] == approx(400)
    assert fine["displacement"] == approx(coarse["displacement"], rel=0.05)


@pytest.mark.parametrize(("kind", "bonded"), [("straight", 60), ("lap", 60), ("hooked", 60 + 15 * D)])
def test_a_short_anchorage_is_told_of_as_its_bond_is_used_up(kind, bonded):
    joint = {"member": "rod", "at": "start", "anchorage": {"type": kind, "length": 60}}
    table = cantilever(push("tip", "x", 20)) | materials() | {"sections": {"rod": section(2)}, "joints": {"j": joint}}
    result = run(table, FIRST_ORDER, {"supports.tip": GUIDE})
    strength = 4 * BOND * math.pi * D * bonded
    assert result.summary["max_load"]["load"] == approx(strength, rel=0.005)
    assert events(result, "pull_out")[0]["step"] == approx((result.curve["load"] > 0.995 * strength).argmax(), abs=1)
    assert not events(result, "fracture")


def test_a_fixed_support_gets_the_joint_that_the_user_would_have_given():
    table = cantilever(push("tip", "-y", 10)) | concrete()
    given = run(table, {"joints.root": {"member": "rod", "at": 0}})
    assert run(table).curve["load"][-1] == approx(given.curve["load"][-1], rel=1e-9)
    assert run(table).summary["sections"] == given.summary["sections"]


@pytest.mark.parametrize(
    "change",
    [
        {"analysis.strain_penetration": False},
        {"materials.concrete.type": "popovics"},
        {"materials.bar": {"type": "bilinear_steel", "fy": 450}},
    ],
)
def test_a_fixed_support_has_no_joint_if_they_are_off_or_the_laws_are_others(change):
    with pytest.raises(fb.UnknownNameError, match="It has none"):
        run(cantilever(push("tip", "-y", 1)) | concrete(), change).joint("rod", "start")


@pytest.mark.parametrize(
    ("name", "changes", "member"),
    [
        ("frame", {"frame.joints": "centreline", "removal.target": 5}, "B1"),
        ("su_b2", {"beam.axial": "fixed", "beam.rotation": "fixed", "beam.end_stub": 0, "beam.target": 5}, "left"),
    ],
)
def test_the_short_forms_slip_at_their_fixed_supports(name, changes, member):
    assert abs(run(ready(name), changes).joint(member, "start")["rotation"][-1]) > 0
