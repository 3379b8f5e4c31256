"""US notation, a model's own units, and the doubts about what was typed."""

import copy
import json
import pickle
import tomllib
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.inputs.csv_files import read_csv
from fiberbeam.inputs.units import convert
from fiberbeam.output.plots.measured import read_measured

MODELS = Path(__file__).parents[2] / "models"
US, SI = MODELS / "frame_us.toml", MODELS / "frame.toml"
KIP, KSI, KLF, PCF = 4448.2216, 6.8947573, 14.593903, 16.018463e-12  # NIST SP 811
CANTILEVER = {
    "units": "kip-ft",
    "sections": {"rod": {"type": "elastic", "E": 29000, "area": 10, "inertia": 100}},
    "analysis": {"geometry": "linear"},
    "nodes": {"root": [0, 0], "tip": [10, 0]},
    "members": {"rod": {"nodes": ["root", "tip"], "section": "rod"}},
    "supports": {"root": "fixed"},
    "stages": [{"control": "load", "node": "tip", "direction": "-y", "target": 2, "steps": 2}],
}
SAG = 2 * 120**3 / (3 * 29000 * 100)  # P L^3 / 3 E I, in inches


def doubts(source, changes=None):
    return "\n".join(fb.check(fb.load(source, changes)).summary["warnings"])


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        *((text, "length", 30.5 * 25.4) for text in (
            "2'-6 1/2\"", "2' 6.5\"", "2 ft 6 1/2 in.", "30-1/2 in", '30½"', "2\u2032-6½\u2033", "30.5''", "2'-6 1/2",
        )),
        ("-0'-6\"", "length", -152.4), ("-1/2 in", "length", -12.7), ("24'", "span", 7315.2), ("6M", "span", 6000),
        ("#8", "bar", 25.4), ("No. 11", "bar", 35.814), ("20M", "bar", 19.5), ("0.02 m", "bar", 20),
        ("4,000 psi", "stress", 4 * KSI), ("29,000 ksi", "modulus", 29000 * KSI), ("1,250.5 mm", "length", 1250.5),
        ("2.4 k/ft", "force per length", 2.4 * KLF), ("2,400 lb./ft.", "force per length", 2.4 * KLF),
        ("10 ft-kips", "moment", 3048 * KIP), ("10 k-in.", "moment", 254 * KIP), ("0.5 1/m", "curvature", 5e-4),
        ("150 pcf", "density", 150 * PCF), ("150 lb/ft^3", "density", 150 * PCF), ("25 kN/m3", "density", 2.54929e-9),
    ],
)  # fmt: skip
def test_notation(text, kind, value):
    assert convert(text, kind) == pytest.approx(value, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("1,250 in", "length"), ("2,400 klf", "force per length"), ("1,250 ksi", "stress"), ("11/2 in", "length"),
        ("2'-14\"", "length"), ("1/0 in", "length"), ("#8", "length"), ("#25", "bar"), ("22M", "bar"),
    ],
)  # fmt: skip
def test_what_could_mean_two_things_is_refused(text, kind):
    with pytest.raises(ValueError, match=r"write|give"):
        convert(text, kind)


def test_american_spellings():
    table = tomllib.loads(SI.read_text().replace("storeys =", 'joints = "centerline"\nStories ='))
    assert fb.load(table) == fb.load(SI, {"frame.joints": "centreline"})


@pytest.mark.parametrize(("units", "span", "moment"), [("us", 25.4, 25.4), ("kip-ft", 304.8, 304.8)])
def test_bare_numbers_follow_the_units(units, span, moment):
    spring = {"y": {"stiffness": 5}, "x": "fixed", "rz": {"stiffness": 7}}
    changes = {"units": units, "supports.root": spring, "stages.0.loads": [{"member": "rod", "y": -3}]}
    model = fb.load(CANTILEVER, changes)
    root, stage = model.supports["root"], model.stages[0]
    found = model.nodes["tip"][0], root.y.stiffness, root.rz.stiffness, stage.loads[0].y, stage.target
    assert found == pytest.approx((10 * span, 5 * KIP / 25.4, 7 * KIP * moment, -3 * KLF, 2 * KIP))


def test_a_model_is_never_converted_twice():
    ring = {"depth": 2.5, "count": 8, "diameter": "#9", "material": "bar"}
    model = fb.load(US, {"sections.column": {"type": "circle", "diameter": 24, "material": "concrete", "ring": ring}})
    assert model.sections["column"].all_bars()[0].depth == pytest.approx(63.5)
    dumped = json.loads(model.model_dump_json())
    for twin in (dumped, model.model_dump(), pickle.loads(pickle.dumps(model)), copy.deepcopy(model), dict(model)):
        assert fb.load(twin) == model == fb.Model(**dict(twin))
        changed = fb.load(fb.load(twin, {"frame.bays.1": 25, "sections.beam.bars.0.depth": 3}), {"frame.dead": 2})
        assert changed.frame.bays == pytest.approx([6096, 7620, 6096, 6096])
        assert changed.frame.dead + changed.frame.live[:1] == pytest.approx([2 * KLF, 0.8 * KLF])
        assert [bars.depth for bars in changed.sections["beam"].bars] == pytest.approx([76.2, 546.1])
    assert fb.load(model, {"units": "si"}).frame == model.frame


def test_results_stay_in_newtons_and_are_shown_in_the_models_units(tmp_path):
    result = fb.run(CANTILEVER)
    assert result.curve["displacement"][-1] == pytest.approx(25.4 * SAG)
    result.save(tmp_path / "saved.fiberbeam")
    saved = fb.load_result(tmp_path / "saved.fiberbeam")
    assert saved.model == result.model
    for units, heading in ((None, "load_kip"), ("si", "load_kN")):
        saved.write(tmp_path / "out", plot=False, vtk=False, units=units)
        assert heading in (tmp_path / "out" / "curve.csv").read_text()
    ax = saved.plot_forces("moment", "rod")
    assert "(ft)" in ax.get_xlabel() and "(kip ft)" in ax.get_ylabel()


def test_the_terminal_and_its_messages_follow_the_model():
    def check(*more):
        return CliRunner().invoke(app, ["check", str(US), "--no-plot", *more]).output

    assert "80 ft wide" in check() and "Warning" not in check()
    assert "24380 mm wide" in check("--units", "si")
    assert "between 0.5 and 23.5 in" in check("--set", "sections.beam.bars.0.depth=30")
    assert "'4000 psi'" in check("--set", "materials.concrete.fc=4000")
    assert reworded("member '254 mm' fell 254 mm", "us") == "member '254 mm' fell 10 in"


def test_a_grade_gives_what_is_left_out_and_says_so():
    model = fb.load(SI, {"materials.bar": {"type": "rebar", "grade": "B500C"}})
    assert (model.materials["bar"].fy, model.materials["bar"].fu, model.materials["bar"].eps_u) == (500, 575, 0.075)
    assert "assumed to have fu = 575 MPa and eps_u = 0.075" in doubts(model)
    assert fb.load(model, {"materials.bar.fy": 600}).materials["bar"].fu == pytest.approx(690)
    assert fb.load(model, {"materials.bar.grade": "astm a706"}).materials["bar"].fu == pytest.approx(80 * KSI)
    assert not doubts(model, {"materials.bar.fu": 620, "materials.bar.elongation": 0.2})
    assert fb.load(US, {"materials.bar": {"type": "rebar", "grade": "Gr. 60"}}).materials["bar"].fy == pytest.approx(
        60 * KSI
    )
    with pytest.raises(fb.ModelError, match=r"no grade 'B500D'\. Did you mean"):
        fb.Rebar(grade="B500D")


def test_a_bare_number_among_us_units_is_doubted_in_a_run_too():
    typed = {"sections.rod": {"type": "elastic", "E": "29,000 ksi", "area": "10 in2", "inertia": "100 in4"}}
    table = {key: value for key, value in CANTILEVER.items() if key != "units"}
    model = fb.load(table, typed | {"nodes.tip": ["10'", 0]})
    assert "stages[0].target: 2 has no unit" in fb.run(pickle.loads(pickle.dumps(model))).summary["warnings"][0]
    assert "stages[0].target" in doubts(model, {"stages.0.steps": 3})
    assert not doubts(model, {"stages.0.target": "2 kip"}) and not doubts(model, {"units": "si"})


@pytest.mark.parametrize(
    ("source", "changes", "words"),
    [
        (SI, {"frame.dead": 1500, "frame.live": "800 plf"}, "if you mean '1500 plf'"),
        (SI, {"sections.column.stirrups.spacing": "15 cm", "sections.beam.stirrups.spacing": 16}, "'16 cm'"),
        (US, {"frame.bays": [240] * 4}, "over 60 section depths"),
        (US, {"units": "us", "frame.bays": [30] * 4, "frame.storeys": [144] * 3}, "under two section depths"),
        (US, {"frame.dead": 1500}, "Bare numbers are kip/ft"),
        (SI, {"sections.beam.bars.0.count": 10}, "need a width of 319 mm"),  # 10 x 22 + 9 x 11
        (SI, {"sections.beam.bars.1.depth": 60}, "with bars[1] at that depth"),
        (SI, {"sections.beam.bars.1": {"depth": 495, "area": 11400, "material": "bar"}}, "need a width"),
        (SI, {"sections.beam.stirrups.cover": 55}, "stirrups and their cover take 65 mm"),
    ],
)
def test_doubts(source, changes, words):
    assert words in doubts(source, changes)


def test_a_few_us_values_or_a_full_layer_raise_no_doubt():
    changes = {"materials.concrete.fc": "5 ksi", "sections.beam.bars.0.diameter": "#7", "frame.dead": 22}
    assert not doubts(SI, changes | {"frame.bays.0": 6000, "sections.beam.bars.1.count": 6})


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_a_sweep_from_a_workbook_with_labels(tmp_path):
    rows = [["Study"], [], ["Case", "Ref. no.", "SECTIONS.ROD.INERTIA"], ["light", 1, 100], ["heavy", 2, 400]]
    study = fb.sweep(CANTILEVER, table=workbook(tmp_path / "cases.xlsx", rows), workers=1)
    assert study.columns["max_load_at"] == pytest.approx([25.4 * SAG, 25.4 * SAG / 4])
    assert study.cases[1].labels == {"Case": "heavy", "Ref. no.": 2}
    study.write(tmp_path / "out", plot=False)
    written = (tmp_path / "out" / "results.csv").read_text(encoding="utf-8-sig")
    assert written.startswith("case,label Case,Ref. no.,sections.rod.inertia") and "max_load_kip" in written


@pytest.mark.parametrize("heading", ["inertia", "section.rod.inertia", "self_wieght"])
def test_a_mistyped_key_is_no_label(heading):
    with pytest.raises(fb.ModelError, match="there is no key"):
        fb.sweep(CANTILEVER, table=[{"sections.rod.area": 10, heading: 1}])


def test_thousands_under_a_heading_in_pounds_and_a_row_of_totals(tmp_path):
    (file := tmp_path / "cases.csv").write_text('Case,materials.concrete.fc (psi),frame.dead\nTotal,"4,000",1.5\n')
    assert read_csv(file).rows == [["Total", 4000, 1.5]]
    with pytest.raises(fb.ModelError, match="row of totals"):
        fb.sweep(US, table=file)


def test_workbooks_as_test_curves_and_with_spoilt_cells(tmp_path):
    head = [[None, "Deflection", "Load"], [None, "in", "kip"]]
    curve = read_measured(workbook(tmp_path / "test.xlsx", [*head, [None, 0, 0], [None, 1.125, 2]]))
    assert (curve.displacement[1], curve.load[1]) == pytest.approx((28.575, 2 * KIP))
    for cell in ("#DIV/0!", "=1+1"):
        with pytest.raises(fb.ModelError, match="cell B3"):
            read_measured(workbook(tmp_path / "test.xlsx", [*head, [None, cell, 1]]))
