"""Inclined supports, and springs and ties between nodes, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb

ELASTIC = {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9, "inertia_side": 3.125e9}
EI, L = 30000 * 3.125e9, 3000
TIP = 3 * EI / L**3
BOTH = pytest.mark.parametrize("z", [(), (0,)], ids=["plane", "space"])


def model(nodes, members, supports, loads, z=(), **more):
    return {
        "analysis": {"geometry": "linear"}, "sections": {"main": ELASTIC}, "supports": supports,
        "nodes": {name: [*place, *z] for name, place in nodes.items()},
        "members": {name: {"nodes": list(name), "section": "main"} for name in members},
        "stages": [{"control": "load", "loads": loads}],
    } | more  # fmt: skip


def columns(spring, force, z=(), **more):
    nodes = {"a": (0, 0), "b": (0, L), "c": (5000, 0), "d": (5000, L)}
    springs = {"link": {"nodes": ["b", "d"]} | spring}
    return model(
        nodes, ["ab", "cd"], {"a": "fixed", "c": "fixed"}, [{"node": "b", **force}], z, springs=springs, **more
    )


def run(given):
    result = fb.run(given)
    assert result.summary["status"] == "completed" and not result.summary["warnings"]
    return result


def test_a_roller_on_a_slope_pushes_square_to_it_and_follows_its_ground(tmp_path):
    supports, slope = {"a": "pinned", "b": {"y": "fixed", "angle": "30 deg"}}, math.tan(math.pi / 6)
    given = model({"a": (0, 0), "b": (L, 0)}, ["ab"], supports, [{"member": "ab", "y": -10}])
    result = run(given)
    assert [result.reaction("b", way)[-1] for way in "xy"] == approx([-15000 * slope, 15000])
    assert result.displacement("b", "y")[-1] == approx(slope * result.displacement("b", "x")[-1], rel=1e-3)
    moved = run(fb.load(given, {"stages.0.loads": [{"support": "b", "x": 10}]}))
    assert moved.displacement("b", "y")[-1] == approx(-10 * slope)
    assert "turned 30 deg about z" in str(fb.check(given))
    with pytest.raises(fb.ModelError, match="mechanism"):
        fb.load(given, {"supports.b.angle": "90 deg"})


def test_a_slope_that_is_turned_on_plan():
    held = {"x": "fixed", "y": "fixed", "z": "fixed", "ry": "fixed", "rz": "fixed"}
    supports = {"a": held, "b": {"y": "fixed", "angle": "45 deg", "plan_angle": "-90 deg"}}
    result = run(model({"a": (0, 0, 0), "b": (0, 0, L)}, ["ab"], supports, [{"member": "ab", "y": -10}]))
    assert [result.reaction("b", way)[-1] for way in "xyz"] == approx([0, 15000, -15000], abs=0.01)


@BOTH
def test_a_spring_shares_a_load_and_is_saved(z, tmp_path):
    result = run(columns({"x": {"stiffness": TIP}}, {"x": 3e4}, z))
    result.save(tmp_path / "saved")
    for one in (result, fb.load_result(tmp_path / "saved")):
        assert one.reaction("c", "x")[-1] == approx(-1e4)
        assert [one.spring("link")[key][-1] for key in ("force", "movement")] == approx([-1e4, -1e4 / TIP])
        assert one.energy()["internal"][-1] == approx(3e4 * 2e4 / TIP / 2)
    assert np.linalg.eigvalsh(result.stiffness(-1).toarray()).min() > 0
    fb.check(result.model).write(tmp_path / "checked")


@BOTH
def test_a_tie_takes_no_compression_and_yields(z):
    tie = {"along": {"capacity": 4e3, "negative": {"stiffness": 0}}}
    forces = [run(columns(tie, {"x": push}, z)).spring("link", "along")["force"][-1] for push in (1e4, -6e3, -2e4)]
    assert forces == approx([0, 3e3, 4e3], rel=1e-4)


def test_tied_columns_vibrate_together():
    period = fb.run(columns({"x": "fixed"}, {"x": 1e3}, masses={"b": 20})).modes(1)["period"][0]
    assert period == approx(2 * math.pi * math.sqrt(20 / (2 * TIP)), rel=1e-4)


@pytest.mark.parametrize("geometry", ["linear", "corotational"])
def test_a_semi_rigid_joint_between_nodes_in_one_place(geometry):
    joint = {"nodes": ["b", "c"], "x": "fixed", "y": "fixed", "rz": {"stiffness": 1e10}}
    nodes, loads = {"a": (0, 0), "b": (L, 0), "c": (L, 0), "d": (2 * L, 0)}, [{"node": "d", "y": -1e3}]
    given = model(nodes, ["ab", "cd"], {"a": "fixed"}, loads, springs={"seat": joint}, analysis={"geometry": geometry})
    assert run(given).displacement("d", "-y")[-1] == approx(8e3 / TIP + 1e3 * L**2 / 1e10, rel=1e-5)
    with pytest.raises(fb.ModelError, match="mechanism"):
        fb.load(given, {"springs.seat.rz": "free"})


def test_a_couple_that_nothing_carries_is_warned_of():
    assert "springs.link: its force is not along" in fb.run(columns({"y": "fixed"}, {"y": -1e4})).summary["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"springs.link.nodes": ["b", "e"]}, "springs.link.nodes: .*node 'e'"),
        ({"springs.link.nodes": ["b", "b"]}, "both nodes are the same"),
        ({"springs.link.x": "free"}, "free in every direction"),
        ({"springs.link.z": "fixed"}, "plane model"),
        ({"springs.link.x": {"outward": {"gap": 1}}}, "positive and negative"),
        ({"springs.link.along": "fixed", "nodes.d": [0, L]}, "no line"),
        ({"supports.a": {"y": "fixed", "angle": 30}}, "'30 deg'"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.load(columns({"x": "fixed"}, {"x": 1e3}), changes)
