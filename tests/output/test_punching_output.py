"""What the terminal, the files and the pictures say of slabs that punch."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from flat_slabs import DROP, FLAT, INTEGRITY, LINKS, flat
from pytest import approx

import fiberbeam as fb
from fiberbeam.cli.outcome import show_outcome
from fiberbeam.collapse.symmetry import equal_columns
from fiberbeam.model.model import general_form
from fiberbeam.output.plots.punching import punching_figure
from fiberbeam.output.plots.sketch.plan import Plans
from fiberbeam.output.report.handover import described
from fiberbeam.output.scene import build_scene
from fiberbeam.output.tables.failure import where
from fiberbeam.output.tables.verdict import details

PANEL = {
    "spans": [2400, 2400],
    "slab": "floor",
    "edges": "simple",
    "axial": "free",
    "patch": [250, 250],
    "target": 15,
    "cells": 4,
}


@pytest.fixture(scope="module")
def result():
    return fb.run(flat())


def punchings(result):
    return [event for event in result.summary["events"] if event["kind"] == "punching"]


def place_of(event):
    line, row = event["member"][:2]
    return 5000 * "ABC".index(line), 5000 * "123".index(row)


def test_the_files_have_each_connection_in_the_units_asked_for(result, tmp_path):
    result.write(tmp_path, vtk=False, units="us")
    with (tmp_path / "connections.csv").open() as file:
        rows = {row["connection"]: row for row in csv.DictReader(file)}
    assert len(rows) == 9 and [name for name in rows if rows[name]["order"]] == [e["member"] for e in punchings(result)]
    inner = rows["B2-1"]
    assert float(inner["depth_in"]) == approx(215 / 25.4)
    assert float(inner["perimeter_in"]) == approx((4 * 400 + math.pi * 215) / 25.4, rel=0.01)
    shear = result.connection("B2-1")["shear"][int(inner["step"])]
    assert float(inner["shear_kip"]) == approx(shear / 4448.2216, rel=1e-6)
    page = (tmp_path / "report.html").read_text()
    assert "<h2>Punching</h2>" in page and "The order in which the slabs punch." in page and "<td>C3-1</td>" in page
    assert (tmp_path / "punching.png").stat().st_size and "Beams over the lost column" not in page


def test_the_terminal_lists_those_that_punch_and_the_worst_three(result, capsys):
    show_outcome(result.summary, "si", result.curve)
    lines, count = capsys.readouterr().out.splitlines(), len(punchings(result))
    orders = [line.split()[0] for line in lines[lines.index(f"Punching: {count} of 9 connections") + 3 :]]
    assert orders[: count + 4] == [*map(str, range(1, count + 1)), "-", "-", "-", "Each"]
    assert "The push went beyond the actual load, at which none would punch." in lines
    assert f"First limit: punching round column {punchings(result)[0]['member']}" in details(
        result.summary["removal"], "si"
    )


def test_the_plan_numbers_them_at_their_columns(result):
    (ax,) = punching_figure(result, "si").axes
    numbered = {text.get_text(): text.get_position() for text in ax.texts if text.get_fontweight() == "bold"}
    assert numbered == {str(n): place_of(event) for n, event in enumerate(punchings(result), start=1)}


def test_paraview_marks_the_cells_round_the_column_from_then_on(result):
    slabs, step = build_scene(result)["slabs"], int(punchings(result)[0]["step"])
    before, after = (frame.cell_data["failure_mode"] == 7 for frame in slabs.frames([step - 1, step]))
    middles = slabs.points[slabs.cells[after]].mean(axis=1)[:, ::2] - place_of(punchings(result)[0])
    assert after.any() and not before.any() and np.abs(middles).max() < 400


def test_a_saved_result_keeps_its_connections(result, tmp_path):
    result.save(tmp_path / "flat.fiberbeam")
    again = fb.load_result(tmp_path / "flat.fiberbeam")
    assert again.summary == result.summary and punching_figure(again, "si")
    for key, values in result.connection("B2-1").items():
        np.testing.assert_array_equal(again.connection("B2-1")[key], values)


def test_a_patch_has_a_table_and_no_plan(tmp_path):
    panel = fb.run({"materials": FLAT["materials"], "slabs": FLAT["slabs"], "panel": PANEL})
    panel.write(tmp_path, vtk=False)
    assert (tmp_path / "connections.csv").read_text().splitlines()[1].startswith("patch,1,")
    assert "lost by punching round the patch" in (tmp_path / "report.html").read_text()
    assert not (tmp_path / "punching.png").exists()


def test_a_wall_is_not_called_a_column():
    assert where("punching", "core:1-1 at 6400, -2030") == " round wall core:1-1 at 6400, -2030"
    assert where("tearing", "B2-1") == " from column B2-1"


def test_an_envelope_does_not_carry_a_slab_that_hangs_from_its_bars(result):
    changes = {"combinations": {"light": {"dead": 1.0}, "heavy": {"dead": 1.1}}, "removal": None}
    model = flat(changes | {"building.bays_x": [4000], "building.bays_z": [4000]})
    light, heavy = fb.envelope(model, workers=1).cases
    hanging = replace(heavy, summary=heavy.summary | {"events": [punchings(result)[0] | {"member": "B2-1"}]})
    study = fb.Envelope(model, [light, hanging])
    assert heavy.status == "completed" and study.summary["carried"] is False
    assert "carries 1 of 2" in study.summary["message"] and "punches round column B2-1" in study.summary["message"]
    assert [line.split()[3] for line in study.table().splitlines()[1:3]] == ["carried", "punched"]


@pytest.mark.parametrize(
    ("keys", "different"),
    [
        ({"links": LINKS, "drop": DROP, "columns": {"B2": {"integrity": INTEGRITY}}}, 3),
        ({"drop": DROP | {"size": [1600, 2000]}}, 4),
        ({"columns": {"B2": {"capital": [600, 800]}}}, 4),
        ({"columns": {"A*": {"links": LINKS}}}, 6),
        ({"columns": {"A1": {"links": LINKS}, "B1": {"integrity": INTEGRITY}}}, 9),
    ],
)
def test_a_scan_counts_what_a_slab_has_at_its_columns_in_the_symmetry(keys, different):
    assert len(set(equal_columns(flat(**keys)).values())) == different


def test_check_and_the_handover_show_what_a_slab_has_at_its_columns():
    model = flat(links=LINKS, columns={"B2": {"drop": DROP, "capital": [700, 800]}})
    areas = {ink.label: region.area for ink, _, region in Plans(model, general_form(model))._parts(1)}
    assert (areas["Drop"], areas["Capital"]) == approx((1600**2, 700 * 800))
    told = described(model, "si")
    assert told["sections"][-1].bars[-2:] == [
        "At columns: 4 rings of 12 Ø10 links every 150 mm",
        "At B2: drop 1600 x 1600 mm, 350 mm thick; capital 700 x 800 mm",
    ]
    assert any("can punch" in line for line in told["assumptions"])
