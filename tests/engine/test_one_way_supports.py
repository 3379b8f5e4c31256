"""Supports that act one way only."""

import math

import pytest
from builders import EA, EI, FIRST_ORDER, ROD, L, apply, cantilever, run
from pytest import approx

import fiberbeam as fb

NO_PULL = {"inward": {"stiffness": 0}}


def two_spans(bearing, rise=0, way=1, loaded="ab"):
    return {
        "sections": {"rod": ROD},
        "nodes": {"a": [0, 0], "b": [way * L, 0], "c": [2 * way * L, rise]},
        "members": {name: {"nodes": list(name), "section": "rod"} for name in ("ab", "bc")},
        "supports": {"a": "pinned", "b": "roller", "c": {"y": bearing}},
        "stages": [apply({"member": loaded, "y": -1})],
    }


@pytest.mark.parametrize("bearing", [NO_PULL, {"positive": {"stiffness": 0}}, {"capacity": {"positive": 0}}])
@pytest.mark.parametrize("rise", [-L, -1, 0, 1, L])
@pytest.mark.parametrize("way", [1, -1])
def test_a_beam_lifts_off_its_bearing_and_rests_on_it(bearing, rise, way):
    lifted = run(two_spans(bearing, rise, way), FIRST_ORDER)
    assert lifted.reaction("c", "y")[-1] == approx(0, abs=1e-3)
    assert lifted.displacement("c", "y")[-1] == approx(L**4 / (24 * EI), rel=1e-4)
    resting, held = (run(two_spans(y, rise, way, "bc"), FIRST_ORDER).reaction("c", "y")[-1] for y in (bearing, "fixed"))
    assert resting == approx(held, rel=1e-4)


@pytest.mark.parametrize("geometry", ["linear", "corotational"])
@pytest.mark.parametrize("stiffness", [1e3, None])
def test_a_footing_lifts_its_heel(geometry, stiffness):
    nodes = {f"n{i}": [100 * i, 0] for i in range(5)}
    supports = {name: {"y": NO_PULL | {"stiffness": stiffness}} for name in ("n0", "n2", "n4")}
    supports["n2"]["x"] = "fixed"
    members = {f"m{i}": {"nodes": [f"n{i}", f"n{i + 1}"], "section": "rod"} for i in range(4)}
    table = {"sections": {"rod": ROD}, "nodes": nodes, "members": members, "supports": supports}
    result = run(table | {"stages": [apply({"node": "n3", "y": -1000, "rz": -5e4})]}, {"analysis.geometry": geometry})
    assert result.summary["status"] == "completed" and not result.summary["warnings"]
    assert [result.reaction(name, "y")[-1] for name in supports] == approx([0, 250, 750], abs=0.1)


@pytest.mark.parametrize(("axis", "sign"), [("x", 1), ("x", -1), ("y", 1), ("y", -1)])
def test_a_strut_pushes_on_the_support_at_its_end_and_cannot_pull(axis, sign):
    changes = {"nodes.tip": [sign * L * (axis == "x"), sign * L * (axis == "y")], "supports.tip": {axis: NO_PULL}}
    pushed, pulled = (run(cantilever(apply({"node": "tip", axis: way * sign})), changes) for way in (100, -100))
    assert pushed.reaction("tip", axis)[-1] == approx(-100 * sign, rel=1e-3)
    assert pulled.displacement("tip", axis)[-1] == approx(-100 * sign * L / EA, rel=1e-5)


@pytest.mark.parametrize("bearing", [NO_PULL, {"gap": 0.5}])
def test_a_beam_that_rests_on_its_bearing_vibrates_as_a_simple_span(bearing):
    result = run(cantilever(apply({"member": "rod", "y": -1})), {"supports": {"root": "pinned", "tip": {"y": bearing}}})
    assert result.modes(1)["period"][0] == approx(2 * L**2 / math.pi / math.sqrt(EI * 9810), rel=2e-3)


def test_a_side_that_is_guessed_is_named():
    def doubts(spring):
        table = fb.load(
            cantilever(apply({"node": "tip", "x": 1})), {"nodes.tip": [0, L], "supports.tip": {"x": spring}}
        )
        return " ".join(fb.check(table).summary["warnings"])

    assert "outward is taken as to the right" in doubts(NO_PULL)
    assert not doubts({"negative": {"stiffness": 0}})
    with pytest.raises(fb.ModelError, match="named twice"):
        doubts(NO_PULL | {"negative": {"gap": 1}})
