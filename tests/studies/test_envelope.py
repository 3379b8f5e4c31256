"""Load cases and combinations, against the statics of a beam of two spans."""

import csv
import json

import pytest
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app

SPAN, WEIGHT = 6000, 2.5e-9 * 9806.65 * 150000
BEAM = {
    "self_weight": True, "analysis": {"geometry": "linear"},
    "sections": {"main": {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9}},
    "nodes": {"a": [0, 0], "b": [SPAN, 0], "c": [2 * SPAN, 0]},
    "supports": {"a": "pinned", "b": "roller", "c": "roller"},
    "members": {name: {"nodes": list(name), "section": "main"} for name in ("ab", "bc")},
    "load_cases": {
        "dead": [{"member": "ab", "y": -10}, {"member": "bc", "y": -10}],
        "left": [{"member": "ab", "y": "-20 kN/m"}], "right": [{"member": "bc", "y": -20}],
    },
    "combinations": {"both": {"dead": 1.2, "left": 1.6, "right": 1.6}, "one": {"dead": 1.2, "left": 1.6}},
}  # fmt: skip
DEAD, LIVE = 1.2 * (10 + WEIGHT), 32


def test_the_envelope_of_pattern_loads(tmp_path):
    study = fb.envelope(BEAM, workers=1, folder=tmp_path)
    moment, end = study.summary["members"]["ab"]["moment"], SPAN * (3 / 8 * DEAD + 7 / 16 * LIVE)
    assert (moment["min"], moment["min_by"], moment["min_at"]) == (approx(-(DEAD + LIVE) * SPAN**2 / 8), "both", SPAN)
    assert (moment["max"], moment["max_by"]) == (approx(end**2 / 2 / (DEAD + LIVE), rel=0.002), "one")
    assert study.summary["reactions"]["c"]["y"]["min"] == approx(SPAN * (3 / 8 * DEAD - LIVE / 16))
    assert study.forces("ab", "shear")["max"][0] == approx(end) and study.summary["carried"] is True
    sag = (DEAD / 192 + LIVE * (5 / 384 - 1 / 256)) * SPAN**4 / 9.375e13
    assert study.forces("ab", "movement_y")["min"][10] == approx(-sag, rel=1e-4)
    again = fb.envelope(BEAM, workers=1, folder=tmp_path)
    assert again.summary["reused"] == 2 and again.summary["members"] == study.summary["members"]


def test_a_run_applies_the_chosen_combination_before_its_stages(tmp_path):
    model = fb.load(BEAM, {"combination": "one", "stages": [{"control": "load", "loads": [{"node": "b", "y": -1e4}]}]})
    fb.run(model).write(tmp_path, save=True, vtk=False)
    assert fb.load_result(tmp_path).reaction("b", "y")[-1] == approx(SPAN * (1.25 * DEAD + 0.625 * LIVE) + 1e4)
    assert "applies 'both' alone" in fb.check(BEAM).summary["warnings"][0]


def test_point_loads_varying_loads_and_settlement_are_factored_too():
    cases = {
        "point": [{"member": "ab", "y": -1e5, "at": 1750}],
        "wedge": [{"member": "ab", "y": [0, -30]}],
        "sinking": [{"support": "b", "y": -10}],
    }
    simple = {"members": {"ab": BEAM["members"]["ab"]}, "nodes": {"a": [0, 0], "b": [SPAN, 0]}, "self_weight": False}
    simple |= {"supports": {"a": "pinned", "b": "roller"}, "load_cases": cases}
    summary = fb.envelope(BEAM | simple | {"combinations": {name: {name: 2} for name in cases}}, workers=1).summary
    moment = summary["members"]["ab"]["moment"]
    assert (moment["max"], moment["max_at"]) == approx((2e5 * 1750 * 4250 / SPAN, 1750))
    assert summary["reactions"]["b"]["y"]["max"] == approx(60 * SPAN / 3)
    assert summary["displacements"]["b"]["y"]["min"] == approx(-20)


def test_a_frame_takes_its_own_loads_and_leaves_its_column_in():
    frame = {"bays": [SPAN], "storeys": [3000], "beam": "main", "column": "main", "dead": 10, "live": 5}
    model = {
        "sections": BEAM["sections"], "frame": frame, "removal": {"column": "A1"},
        "load_cases": {"wind": [{"node": "A1", "x": 2e4}]},
        "combinations": {"west": {"dead": 0.9, "wind": -1.5}, "gravity": {"dead": 1.35, "live": 1.5}},
    }  # fmt: skip
    west, gravity = (case.summary["state"]["reactions"].values() for case in fb.envelope(model, workers=1).cases)
    assert [sum(one[way] for one in west) for way in "xy"] == approx([3e4, 9 * SPAN])
    assert sum(one["y"] for one in gravity) == approx(21 * SPAN)


def test_a_combination_that_is_not_carried_is_said_and_left_out(tmp_path):
    bar = {"type": "rectangle", "width": 100, "height": 200, "material": "steel", "density": 0}
    changes = {"sections.main": bar, "materials": {"steel": {"type": "bilinear_steel", "fy": 300}}}
    model = fb.load(BEAM, changes | {"combinations.too much": {"dead": 12}})  # It hinges at 11.66 M / L^2 = 97 kN/m.
    (path := tmp_path / "beam.json").write_text(json.dumps(model.model_dump()))
    shown = CliRunner().invoke(app, ["envelope", str(path), "--out", str(tmp_path / "out"), "--workers", "1"])
    assert shown.exit_code == 1 and "leaves out 'too much'" in shown.output
    rows = list(csv.DictReader((tmp_path / "out" / "reactions.csv").read_text().splitlines()))
    middle = next(row for row in rows if (row["support"], row["quantity"]) == ("b", "y"))
    assert (float(middle["max"]), middle["max_by"]) == (approx(1.25 * 44 * 6, rel=0.002), "both")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"combinations.one.lift": 1}, "combinations.one: there is no load case 'lift'"),
        ({"combinations.one": {"left": 1}}, "no factor for self-weight"),
        ({"combination": "bath"}, "Did you mean 'both'"),
        ({"load_cases.right.0.member": "cd"}, r"load_cases.right\[0\]: there is no member"),
        ({"combinations": {}}, "no combination uses them"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.load(BEAM, changes)
