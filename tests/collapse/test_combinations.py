"""A column's loss under a load combination. The two bays become one fixed beam, whose closed forms are known."""

import pytest
from two_bays import EI, PLASTIC_MOMENT, SPAN, table
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.collapse.symmetry import equal_columns

DEAD, LIVE, PLANT = 4.0, 2.0, 30e3
ACCIDENT = {"dead": 1.1, "live": 0.3, "plant": 1.5}
LINE, POINT, WHOLE = 1.1 * DEAD + 0.3 * LIVE, 1.5 * PLANT, 2 * SPAN
DEMAND = LINE * WHOLE + POINT
SAG = LINE * WHOLE**4 / (384 * EI) + POINT * WHOLE**3 / (192 * EI)
WORDS = "combination 'accident' (1.1 dead + 0.3 live + 1.5 plant)"


def loaded(changes=None, beam="elastic"):
    base = {"frame.line_load": None, "frame.dead": DEAD, "frame.live": LIVE, "removal.target": 100}
    base |= {"load_cases": {"plant": [{"node": "B1", "y": -PLANT}]}, "combinations": {"accident": ACCIDENT}}
    return fb.load(fb.load(table(beam, 1.0), base), changes or {})


def test_a_pushdown_raises_the_factored_loads():
    answer = fb.run(loaded()).summary["removal"]
    assert answer["demand"] == pytest.approx(DEMAND)
    assert answer["peak_deflection"] == pytest.approx(2 * SAG, rel=2e-3)
    assert WORDS in answer["scope"]


def test_the_column_goes_from_under_the_factored_loads():
    changes = {"removal.method": "dynamic", "removal.damping": 0, "removal.target": None, "removal.removal_time": 0}
    answer = fb.run(loaded(changes)).summary["removal"]
    assert answer["demand"] == pytest.approx(DEMAND)
    assert answer["peak_deflection"] == pytest.approx(2 * SAG, rel=0.03)


def test_the_chosen_combination_decides_and_an_unchosen_one_is_named():
    collapse = 8 * PLASTIC_MOMENT / WHOLE
    model = loaded(
        {"combinations.crane": {"dead": 0, "plant": 1.1 * collapse / PLANT}, "removal.target": 750}, "plastic"
    )
    first, second = (fb.run(fb.load(model, {"combination": name})).summary for name in (None, "crane"))
    assert first["removal"]["survives"] and second["removal"]["margin"] < 1 / 1.1
    assert any("'accident' alone" in line and "'crane'" in line for line in first["warnings"])
    assert not any(line.startswith("combination") for line in second["warnings"])
    cases = fb.sweep(model, grid={"combination": ["accident", "crane"]}, workers=1).cases
    assert [case.figures["margin"] for case in cases] == [one["removal"]["margin"] for one in (first, second)]


def test_wind_heat_and_settlement_stay_as_they_are_while_the_weight_is_raised():
    wind, heat, sunk = 7e3, 1e-4, 3.0
    loads = [{"node": "B1", "x": wind, "y": -PLANT}, {"support": "A0", "y": -sunk}, {"support": "C0", "y": -sunk}]
    loads += [{"member": name, "strain": heat} for name in ("A-B1", "B-C1")]
    result = fb.run(loaded({"load_cases.plant": loads}))
    assert result.summary["removal"]["demand"] == pytest.approx(DEMAND)
    left, right = (result.reaction(node, "x")[-1] for node in ("A0", "C0"))
    assert left + right == pytest.approx(-1.5 * wind, rel=1e-3)
    assert (left - right) / 2 == pytest.approx(1.5 * heat * 200_000 * 2e4, rel=1e-3)
    assert result.displacement("A1", "-y")[-1] == pytest.approx(1.5 * sunk, rel=1e-3)


def test_a_case_on_the_other_bays_is_held_and_one_on_the_lost_column_goes_with_it():
    loads = [{"node": "A1", "y": -PLANT}, {"member": "B1", "y": -5.0}]
    result = fb.run(loaded({"load_cases.plant": loads}))
    assert result.summary["removal"]["demand"] == pytest.approx(LINE * WHOLE)
    assert result.reaction("A0", "y")[-1] - result.reaction("C0", "y")[-1] == pytest.approx(POINT, rel=1e-3)


def test_a_case_that_names_no_member_is_refused():
    with pytest.raises(fb.ModelError, match=r"load_cases\.plant\[0\].*A-B7"):
        loaded({"load_cases.plant": [{"member": "A-B7", "y": -1}]})


def test_factors_that_a_combination_replaces_are_warned_of():
    warnings = fb.check(loaded({"frame.combination": {"dead": 2}})).summary["warnings"]
    assert any(line.startswith("frame.combination:") for line in warnings)


@pytest.mark.parametrize("command", [["run"], ["assess"], ["scan", "--columns", "B1", "--workers", "1"]])
def test_the_terminal_names_the_loads_and_those_left_out(command, tmp_path):
    path = tmp_path / "frame.json"
    path.write_text(loaded({"combinations.other": {"dead": 2}}).model_dump_json(exclude_unset=True))
    said = CliRunner().invoke(app, [*command, str(path), "--no-plot", "--out", str(tmp_path / "out")]).output
    assert WORDS in " ".join(said.split()) and "'other'" in said


BUILDING = {
    "sections": {"rod": {"type": "elastic", "E": 3e4, "area": 1e5, "inertia": 2e9, "inertia_side": 2e9}},
    "building": {
        "bays_x": [4000] * 2,
        "bays_z": [4000],
        "storeys": [3000],
        "beam": "rod",
        "column": "rod",
        "dead": 0.002,
    },
    "load_cases": {"plant": [{"node": "C2-1", "y": -PLANT}]},
    "combinations": {"accident": {"dead": 1.1, "plant": 1.5}, "bare": {"dead": 1.1}},
}


def test_a_case_breaks_the_symmetry_of_a_scan():
    assert len(set(equal_columns(fb.load(BUILDING, {"combination": "bare"})).values())) == 2
    assert len(set(equal_columns(fb.load(BUILDING)).values())) == 6
    columns = fb.scan(BUILDING, columns=["A1-1", "C2-1"], workers=1).summary["columns"]
    bay = 1.1 * 0.002 * 4000**2
    assert [one["pushdown"]["demand"] for one in columns.values()] == pytest.approx([bay, bay + POINT])
