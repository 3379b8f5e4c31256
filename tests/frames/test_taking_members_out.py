"""Static removal: pushdowns, and `remove` in a stage."""

import numpy as np
import pytest
from builders import EI, L, apply, cantilever, push, run, with_stirrups
from portals import BEAM_I, SPAN, STOREY, E, W, clamped, frame, general, lose, movements, on_bases, reinforced
from pytest import approx

UNEVEN = frame(bays=[5000, 7000, 4000], storeys=[4000, 3000])
LENGTHS = {f"{bay}{level}": span for bay, span in (("A-B", 5000), ("B-C", 7000), ("C-D", 4000)) for level in (1, 2)}
CASES = [
    (["B1"], ["A-B1", "B-C1", "A-B2", "B-C2"]),
    (["D1"], ["C-D1", "C-D2"]),
    (["A1"], ["A-B1", "A-B2"]),
    (["C2"], ["B-C2", "C-D2"]),
    (["B1", "C1"], list(LENGTHS)),
    (["B1", "B2"], ["A-B1", "B-C1", "A-B2", "B-C2"]),
    (["D2", "A1"], ["C-D2", "A-B1", "A-B2"]),
]


@pytest.mark.parametrize(("pattern", "stiffness"), [("bays", 384), ("point", 192)])
def test_a_pushdown_has_the_stiffness_of_a_fixed_beam_of_two_bays(pattern, stiffness):
    result = run(clamped() | lose("B1", pattern=pattern, target=10, steps=2))
    assert result.curve["load"][-1] == approx(10 * stiffness * E * BEAM_I / (2 * SPAN) ** 3, rel=1e-4)


def test_an_edge_pushdown_is_a_cantilever_and_goes_to_a_quarter_of_the_bay():
    result = run(clamped() | lose("C1", steps=2))
    assert result.curve["displacement"][-1] == approx(SPAN / 4)
    assert result.curve["load"][-1] == approx(SPAN / 4 * 8 * E * BEAM_I / SPAN**3, rel=1e-4)


@pytest.mark.parametrize(("columns", "raised"), CASES)
def test_a_pushdown_raises_the_load_on_the_adjoining_bays_above(columns, raised):
    result = run(UNEVEN | lose(columns, target=30, steps=2))
    line_load = result.curve["load"][-1] / sum(LENGTHS[name] for name in raised)
    loads = dict.fromkeys(LENGTHS, W) | dict.fromkeys(raised, line_load)
    by_hand = general(UNEVEN, loads, without=columns)
    assert movements(result, by_hand["nodes"]) == approx(movements(run(by_hand), by_hand["nodes"]), abs=1e-4)
    assert result.curve["load_factor"][-1] == approx(line_load / W)
    assert on_bases(result)[-1] == approx(sum(loads[name] * LENGTHS[name] for name in loads), rel=1e-6)


@pytest.mark.parametrize("geometry", ["linear", "corotational"])
@pytest.mark.parametrize("members", [["B1"], ["D1"], ["C2"], ["B1", "C1"], ["B-C2"]])
def test_slow_removal_equals_the_frame_built_without_the_member(members, geometry):
    analysis = {"analysis.geometry": geometry}
    result = run(UNEVEN | {"stages": [apply(remove=members)]}, analysis)
    by_hand = general(UNEVEN, {name: W for name in LENGTHS if name not in members}, without=members)
    expected = movements(run(by_hand, analysis), by_hand["nodes"])
    assert movements(result, by_hand["nodes"]) == approx(expected, abs=1e-4 * abs(expected).max())


def test_a_lost_column_takes_its_own_weight_with_it():
    table = UNEVEN | {"self_weight": True}
    loads = dict.fromkeys(LENGTHS, W)
    whole, by_hand = general(table, loads), general(table, loads, without=["C2"])
    whole["stages"].append(apply(remove=["C2"]))
    assert movements(run(whole), by_hand["nodes"]) == approx(movements(run(by_hand), by_hand["nodes"]), abs=1e-5)


def test_a_push_that_removes_a_member_lets_it_go_first():
    result = run(clamped() | {"stages": [push("B1", "-y", 30, remove=["B1"], steps=2)]})
    sag = W * (2 * SPAN) ** 4 / (384 * E * BEAM_I)
    assert result.curve["load"][-1] == approx((30 - sag) * 192 * E * BEAM_I / (2 * SPAN) ** 3, rel=1e-4)


@pytest.mark.parametrize("control", ["load", "dynamic"])
@pytest.mark.parametrize("column", ["A1", "B1", "B2"])
@pytest.mark.parametrize("kind", [frame, reinforced])
def test_removing_a_column_while_holding_its_forces_moves_nothing(kind, column, control):
    table = kind(bays=[4000, 5000], storeys=[STOREY] * 2, joints="centreline", line_load=25)
    table["analysis"] = {"geometry": "linear"}
    if kind is reinforced:
        table = with_stirrups(table)
    intact = run(table)
    held = []
    for node, at, sign in ((f"{column[0]}{int(column[1]) - 1}", "start", 1), (column, "end", -1)):
        forces = intact.section_forces(column, at)
        axial, shear, moment = (sign * float(forces[key][-1]) for key in ("axial", "shear", "moment"))
        held.append({"node": node, "x": shear, "y": axial, "rz": moment})
    timing = {"duration": 0.05} if control == "dynamic" else {}
    result = run(table | {"stages": [{"control": control, "remove": [column], "loads": held, **timing}]})
    nodes = [f"{line}{level}" for line in "ABC" for level in (1, 2)]
    before, steps = movements(intact, nodes), np.flatnonzero(result.curve["stage"] == 1)
    assert result.summary["status"] == "completed" and steps.size
    for step in (steps[0], steps[-1]):
        assert movements(result, nodes, step) == approx(before, abs=1e-4 * abs(before).max())


def overhang(*stages, **more):
    table = cantilever(*stages) | more
    table["nodes"]["end"] = [1.5 * L, 0]
    table["members"]["overhang"] = {"nodes": ["tip", "end"], "section": "rod"}
    return table


def test_a_node_that_was_unloaded_may_be_left_bare():
    stages = [apply({"node": "end", "y": -1e3}, {"node": "tip", "y": -1e3}), apply({"node": "end", "y": 1e3})]
    result = run(overhang(*stages, apply(remove=["overhang"])))
    assert result.summary["status"] == "completed"
    assert result.displacement("tip", "-y")[-1] == approx(1e3 * L**3 / (3 * EI), rel=1e-3)


def test_a_mass_stays_on_its_spring_when_its_member_goes():
    table = overhang(apply({"node": "tip", "y": -1.0}, remove=["overhang"]), masses={"end": 2.0})
    table["supports"]["end"] = {"y": {"stiffness": 50.0}}
    assert run(table).modes(1)["period"] == approx([2 * np.pi * np.sqrt(2.0 / 50.0)], rel=1e-3)


def test_the_peak_deflection_counts_every_fall_in_turn():
    result = run(UNEVEN | lose(["A1", "C2"], method="dynamic", in_turn=True))
    furthest = max(result.displacement(node, "-y").max() for node in ("A1", "C2"))
    assert result.summary["removal"]["peak_deflection"] == approx(furthest)
