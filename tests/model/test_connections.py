"""Loads that nothing resists, and parts that only look joined."""

import pytest
from builders import ROD, L, apply, push

import fiberbeam as fb

DOWN = apply({"node": "b", "y": -100})
HINGE = {"members.ab.releases": ["end"], "members.bc.releases": ["start"]}
POST = {"nodes.top": [L, L], "members.post": {"nodes": ["b", "top"], "section": "rod"}}
LOSE_POST = {"control": "load", "remove": ["post"]}


def beam(changes, *stages):
    table = {
        "sections": {"rod": ROD},
        "nodes": {"a": [0, 0], "b": [L, 0], "c": [2 * L, 0]},
        "members": {name: {"nodes": list(name), "section": "rod"} for name in ("ab", "bc")},
        "supports": {"a": "fixed", "c": "fixed"},
        "stages": list(stages or [DOWN]),
    }
    return fb.load(table, changes)


@pytest.mark.parametrize(
    ("changes", "stages", "cause"),
    [
        (HINGE, [apply({"node": "b", "rz": 1e6})], "released"),
        (HINGE | {"supports.b": "pinned"}, [apply({"node": "b", "rz": 1e6})], "released"),
        (HINGE, [push("b", "rz", 0.01, loads=DOWN["loads"])], "released"),
        (HINGE, [push("b", "-rz", 1e6, "load")], "released"),
        (HINGE, [push("b", "y", 1, gauge=[{"node": "b", "direction": way} for way in ("y", "rz")])], "released"),
        (HINGE | POST | {"supports.top": "pinned"}, [LOSE_POST, apply({"node": "b", "rz": 1e6})], "released"),
        (POST, [LOSE_POST, apply({"node": "top", "x": 10})], "removed"),
        (POST, [push("top", "x", 10, remove=["post"], loads=DOWN["loads"])], "removed"),
    ],
)
def test_what_nothing_resists_is_refused(changes, stages, cause):
    for use in (fb.check, fb.run):
        with pytest.raises(fb.ModelError, match=rf"stages\[\d\].*nothing .*{cause}"):
            use(beam(changes, *stages))


def column(x, y=0):
    member = {"nodes": ["foot", "head"], "section": "rod"}
    return {"nodes.foot": [x, -L], "nodes.head": [x, y], "members.column": member, "supports.foot": "fixed"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (column(L / 3), "nodes.head: it lies on member 'ab'"),
        (column(L / 3, -1), "nodes.head: it lies on member 'ab'"),
        (column(L), "nodes.head: it is in the same place as node 'b'"),
        (column(L + 0.5), "nodes.head: it is in the same place as node 'b'"),
        ({"members.again": {"nodes": ["b", "a"], "section": "rod"}}, "members.again: it joins the same nodes"),
        ({"members.whole": {"nodes": ["a", "c"], "section": "rod"}}, "nodes.b: it lies on member 'whole'"),
        (HINGE | {"stages.0.node": "b", "stages.0.direction": "rz"}, "its rotation is shown as zero"),
    ],
)
def test_what_only_looks_joined_is_warned_of_once(changes, words):
    for use in (fb.check, fb.run):
        (warning,) = use(beam(changes)).summary["warnings"]
        assert words in warning


@pytest.mark.parametrize(
    "changes",
    [column(L / 3, L), {"members.tie": {"nodes": ["a", "b"], "section": "rod", "offsets": [[0, -200], [0, -200]]}}],
)
def test_members_may_cross_or_run_side_by_side(changes):
    assert fb.check(beam(changes)).summary["warnings"] == []


def test_a_loose_node_is_found_among_many():
    nodes = {f"n{i}": [500 * i, 0] for i in range(601)}
    members = {f"m{i}": {"nodes": [f"n{i}", f"n{i + 1}"], "section": "rod", "elements": 1} for i in range(600)}
    table = {"sections": {"rod": ROD}, "nodes": nodes, "members": members, "supports": {"n0": "fixed"}}
    model = fb.load(table | {"stages": [apply({"node": "n1", "y": -100})]}, column(200_100))
    assert [line[:37] for line in fb.check(model).summary["warnings"]] == ["nodes.head: it lies on member 'm400' "]
