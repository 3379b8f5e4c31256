"""What a removal leaves behind: nodes with no member, and members with no support."""

import pytest
from builders import EI, FIRST_ORDER, ROD, L, apply, cantilever, push, run

import fiberbeam as fb

P = 1000.0
SAG = P * L**3 / (3 * EI)
ON_TIP, ON_END = {"node": "tip", "y": -P}, {"node": "end", "y": -P}
SPRING = {"stiffness": 500.0}
BEYOND = {"nodes.far": [3 * L, 0], "members.beyond": {"nodes": ["end", "far"], "section": "rod"}}


def overhang(*stages):
    """The cantilever, and beyond its `tip` the member `lost`."""
    table = cantilever(*stages)
    table["nodes"]["end"] = [2 * L, 0]
    table["members"]["lost"] = {"nodes": ["tip", "end"], "section": "rod"}
    return table


def losing(*loads, control="load", remove=("lost",), node="tip"):
    return {"control": control, "remove": list(remove), "loads": list(loads), "node": node, "direction": "-y"}


@pytest.mark.parametrize("control", ["load", "dynamic"])
@pytest.mark.parametrize(
    ("before", "after", "changes"),
    [
        ([apply(ON_TIP, ON_END)], [], {}),
        ([apply(ON_TIP)], [apply(ON_END)], {}),
        ([apply(ON_TIP), push("end", "-y", 5)], [], {}),
        ([apply(ON_TIP), push("end", "-y", P, "load")], [], {}),
        ([], [], {"load_cases": {"plant": [ON_END]}, "combinations": {"all": {"plant": 1.5}}}),
        ([apply(ON_END)], [], {"supports.end": {"x": SPRING}}),
        ([apply(ON_END)], [], {"supports.end": {"y": "fixed", "angle": 0.5}}),
        ([apply(ON_END)], [], {"nodes.end": [2 * L, L], "springs.tie": {"nodes": ["root", "end"], "along": SPRING}}),
    ],
)
def test_a_load_that_is_left_on_a_bare_node_is_refused(before, after, changes, control):
    with pytest.raises(fb.ModelError, match="nothing resists the load in y, because every member at node 'end'"):
        fb.check(fb.load(overhang(*before, losing(control=control), *after), changes))


def test_a_spring_between_two_bare_nodes_holds_neither():
    changes = BEYOND | {"springs.tie": {"nodes": ["end", "far"], "y": SPRING}}
    with pytest.raises(fb.ModelError, match="every member at node 'end'"):
        run(overhang(apply(ON_END), losing(remove=["lost", "beyond"])), changes)


def test_a_bare_node_cannot_be_watched():
    with pytest.raises(fb.ModelError, match="nothing follows the movement in y"):
        run(overhang(apply(ON_TIP), losing(node="end")))


@pytest.mark.parametrize(
    ("stages", "changes", "sag"),
    [
        ([apply(ON_TIP, {"member": "lost", "at": L, "y": -P}), losing()], {}, SAG),
        ([apply(ON_TIP, ON_END), losing({"node": "end", "y": P})], {}, SAG),
        ([apply(ON_TIP), push("end", "-y", [P, 0], "load"), losing()], {}, SAG),
        ([apply(ON_TIP), losing()], {"masses": {"end": 1.0}}, SAG),
        ([apply(ON_TIP, ON_END), losing()], {"supports.end": {"y": SPRING}}, SAG),
        ([apply(ON_TIP, ON_END), losing()], {"springs.link": {"nodes": ["tip", "end"], "y": SPRING}}, 2 * SAG),
        ([losing()], {"self_weight": True, "sections.rod.density": 2.5e-9}, 2.5e-9 * 9806.65 * 2e4 * L**4 / (8 * EI)),
    ],
)
def test_what_is_left_stands_if_the_load_has_gone_or_is_held(stages, changes, sag):
    result = run(overhang(*stages), FIRST_ORDER, changes)
    assert result.summary["status"] == "completed"
    assert result.displacement("tip", "-y")[-1] == pytest.approx(sag, rel=1e-4)


@pytest.mark.parametrize("control", ["load", "dynamic"])
def test_a_piece_that_is_cut_loose_is_refused(control):
    with pytest.raises(fb.ModelError, match="nothing joins 'beyond' to a support"):
        run(overhang(apply(ON_TIP), losing(control=control)), BEYOND)


def test_a_structure_that_is_cut_from_all_its_supports_collapses():
    assert run(overhang(apply(ON_END), losing(remove=["rod"]))).summary["status"] == "collapsed"


def atrium(columns, **removal):
    """Lines C1 and C2 pass two missing floors."""
    plan = {"bays_x": [4000] * 2, "bays_z": [4000], "storeys": [3000] * 3, "missing": ["B1-C2-1", "B1-C2-2"]}
    return {
        "sections": {"rod": ROD | {"inertia": 2e9, "inertia_side": 2e9, "area": 1e5}},
        "building": plan | {"beam": "rod", "column": "rod", "dead": 0.002},
        "removal": {"column": columns, **removal},
    }


@pytest.mark.parametrize("method", ["pushdown", "dynamic"])
def test_a_column_lost_in_several_storeys_is_watched_where_it_held_a_floor(method):
    whole, top = (
        run(atrium(columns, method=method), FIRST_ORDER).summary for columns in (["C1-1", "C1-2", "C1-3"], ["C1-3"])
    )
    assert whole["node"] == "C1-3"
    assert whole["removal"]["peak_deflection"] == pytest.approx(top["removal"]["peak_deflection"], rel=0.01)


@pytest.mark.parametrize("method", ["pushdown", "dynamic"])
def test_a_removal_that_strands_a_load_or_a_piece_of_column_is_refused(method):
    with pytest.raises(fb.ModelError, match=r"removal\.column: .* every member at node 'C1-1'"):
        run(atrium(["C1-1", "C1-2"], method=method), {"building.loads": [{"node": "C1-1", "y": -P}]})
    with pytest.raises(fb.ModelError, match=r"removal\.column: nothing joins 'C1-2'"):
        run(atrium(["C1-1", "C1-3"], method=method))
