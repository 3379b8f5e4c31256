"""Every study, on a building that has no grid."""

import json
import math
from pathlib import PureWindowsPath

import numpy as np
import pytest
from buildings.irregular import BARE, CONCRETE, LEGS, PUSH, STOREY, TABLE, irregular
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.output.tables.cases import file_stems
from fiberbeam.studies.column_loss.scan import chosen_columns
from fiberbeam.studies.column_loss.strengthen.parts import STEEL_DENSITY, edited, find_parts

LEG = {"removal": {"column": "core:1-1", "target": 0.5, "steps": 2, "duration": 0.1}}
PART = {"removal.length": 1500, "removal.target": 0.05}
MESH = math.pi * 10**2 / 4 / 200


def command(folder, model, *words):
    (folder / "model.json").write_text(model.model_dump_json(exclude_unset=True))
    return CliRunner().invoke(app, [words[0], str(folder / "model.json"), *words[1:], "--out", str(folder / "out")])


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ({"removal.column": "core-1"}, "wall core-1"),
        (PART, "part of wall core:1-1"),
        ({"removal.column": ["T-1", "c-1"]}, "beam T-1 and column c-1"),
    ],
)
def test_a_saved_result_says_what_was_lost_and_answers_for_its_walls(tmp_path, changes, lost):
    result = fb.run(irregular(LEG, changes))
    result.save(tmp_path / "r.fiberbeam")
    again = fb.load_result(tmp_path / "r.fiberbeam")
    assert again.summary["removal"]["lost"] == lost
    assert again._mesh.structure.sections == result._mesh.structure.sections
    for ask in (
        lambda one: one.section_forces("core:2-2")["moment"],
        lambda one: one.fibers("core:2-2", "start").stress,
        lambda one: one.displacement("core-2", "y"),
    ):
        assert np.array_equal(ask(again), ask(result)) and ask(again).any()


def test_the_assessment_of_a_leg_agrees_with_itself_and_reports_the_building(tmp_path):
    done = command(tmp_path, irregular(LEG, {"removal.target": 1, "building.supports": {"a-0": "pinned"}}), "assess")
    assert done.exit_code == 0 and "Sudden loss of wall core:1-1: survives" in done.output
    summary = json.loads((tmp_path / "out/assessment.json").read_text())
    # It is elastic, so it swings past its static deflection, but not to twice that, which the energy method gives.
    assert 0.5 < summary["dynamic"]["peak_deflection"] / summary["pushdown"]["peak_deflection"] < 1
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "Every wall" in page and "Every floor" in page and "lattice of strips" in page
    assert "bases are fixed" not in page and "without slabs" not in page


def test_a_scan_takes_columns_legs_and_the_transfer_beam():
    columns = [f"{name}-{level}" for name in ("a", "b", "c", "core:1", "core:2") for level in (1, 2)]
    assert set(chosen_columns(irregular(), None)) == {*columns, "up-2", "T-1"}


def test_a_scan_cuts_each_wall_as_a_run_does_and_leaves_the_length_to_walls(tmp_path):
    model = irregular(BARE, LEG, PART, {"removal.length": 1000})
    done = command(tmp_path, model, "scan", "--columns", "T-1,core:1-1,core:2-1", "--workers", "1")
    assert done.exit_code == 0 and "removal.length" not in done.output
    columns = json.loads((tmp_path / "out/scan.json").read_text())["columns"]
    alone = fb.run(fb.load(model, {"removal.column": "core:2-1"})).summary["removal"]
    assert columns["core:2-1"]["margin"] == approx(alone["margin"])
    assert not {"W-1/1", "W-1/2"} & alone["beams"].keys()  # That beam rests on the end of the leg, which is left.
    assert (tmp_path / "out/curves/core_1-1_pushdown.csv").exists() and (tmp_path / "out/report.html").exists()


def test_any_names_make_distinct_files_on_any_system():
    stems = list(file_stems(["core:1-1", "core/1-1", "CORE_1-1", "../up", "a" * 300, 'a"*?<>|\\']))
    assert len({stem.lower() for stem in stems}) == 6 and max(map(len, stems)) < 100
    assert all(PureWindowsPath(stem).name == stem and not set(stem) & set('<>:"/\\|?*') for stem in stems)


def test_a_sweep_reaches_listed_parts_by_their_names():
    model = irregular(BARE, PUSH, {"removal.column": "up-2"})
    grid = {"building.floors.hall.dead": ["2 kPa", "6 kPa"], "building.supports.a-0": ["pinned"]}
    light, heavy = fb.sweep(model, grid=grid, workers=1).columns["demand"]
    assert heavy == approx(3 * light)
    with pytest.raises(fb.ModelError, match="no wall 'cor'"):
        fb.load(model, {"building.walls.cor.section": "wall"})


def test_an_envelopes_reactions_add_up_to_each_combination():
    study = fb.envelope(irregular(LEG, {"combinations": {"full": {"dead": 1.4}, "bare": {"dead": 1}}}), workers=1)
    up, dead = [one["y"] for one in study.summary["reactions"].values()], 2 * 0.004 * 6000 * 4000
    assert [sum(one[end] for one in up) for end in ("min", "max")] == approx([dead, 1.4 * dead], rel=1e-4)
    assert study.forces("core:1-1", "axial")["max"].max() < 0


def test_the_mesh_check_holds_without_a_leg():
    assert fb.mesh_check(irregular(BARE, LEG)).passed


def test_the_periods_are_those_of_the_whole_wall():
    whole, to_be_cut = (fb.modes(irregular(*changes), 2)["period"] for changes in ((), (LEG, PART)))
    assert to_be_cut == approx(whole)


def test_the_standard_passes_no_wall_that_it_has_not_checked(tmp_path):
    rules = {"ufc": {"procedure": "dynamic", "secondary_beams": ["T-2"]}, "removal.duration": None}
    model = irregular(BARE, CONCRETE, LEG, rules, {"building.dead": "0.5 kPa"})
    done = command(tmp_path, model, "ufc", "--columns", "c-2", "--no-own")
    summary = json.loads((tmp_path / "out/ufc.json").read_text())
    loss = summary["losses"]["c-2"]
    assert done.exit_code == 3 and loss["carries"] and not loss["failing"]
    assert summary["passes"] is loss["passes"] is loss["members"]["core:1-1"]["passes"] is None
    assert "not checked" in summary["message"]
    assert loss["members"]["T-2/1"]["limit"] == approx(0.10) and loss["members"]["T-1/1"]["limit"] == approx(0.063)


def test_the_steel_of_walls_and_of_slabs_is_weighed_by_their_areas():
    top = TABLE["slabs"]["floor"]["bars"][0] | {"reach": 500, "direction": "x"}
    model = irregular({"slabs.floor.bars.0": top, "building.floors.hall.levels": 2, "building.beams.S.levels": 2})
    vertical, _, upper, lower = parts = find_parts(model, ["wall", "floor"], "si", ())
    assert vertical.extent * vertical.options[0].steel == approx(2 * MESH * sum(LEGS) * 2 * STOREY)
    assert lower.options[0].steel == approx(2 * MESH * 6000 * 4000)
    # Within reach of the two sides; and of the row of the column `up`, where that is the nearest column.
    assert 2 * 500 * 4000 < upper.options[0].steel / MESH < 4 * 500 * 4000
    wall = fb.load(TABLE | edited(TABLE, parts[:1], [-1])).sections["wall"].vertical
    added = 2 * (math.pi * wall.diameter**2 / 4 / wall.spacing - MESH) * sum(LEGS) * 2 * STOREY
    assert added > 0 and vertical.added_mass(-1) == approx(added * STEEL_DENSITY)
    with pytest.raises(fb.ModelError, match="no part 'top'"):
        find_parts(model, ["wall.top"], "si", ())
