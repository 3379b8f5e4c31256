"""The alternate path method. Expected values are worked by hand from the standard's formulas."""

import csv
import json
import math

import pytest
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.codes.ufc.columns import columns_to_remove
from fiberbeam.model.model import intact_form

SPAN, TOP, BOTTOM, FY, FC = 6000, 1200, 800, 400, 30


def frame(dead, **keys):
    """Two bays between massive columns, in first order and with no hardening: plastic theory applies."""

    def section(width, height, top, bottom, spacing):
        bars = [{"depth": y, "area": area, "material": "bar"} for y, area in ((50, top), (height - 50, bottom))]
        stirrups = {"diameter": 10, "spacing": spacing, "material": "bar"}
        return {
            "type": "rectangle",
            "width": width,
            "height": height,
            "material": "c",
            "bars": bars,
            "stirrups": stirrups,
        }

    return {
        "analysis": {"geometry": "linear", "strain_penetration": False},
        "materials": {"c": {"type": "kent_park", "fc": FC, "eps_c": 0.002, "fc_residual": FC},
                      "bar": {"type": "bilinear_steel", "fy": FY}},
        "sections": {"beam": section(300, 500, TOP, BOTTOM, 100), "column": section(600, 600, 4000, 4000, 100)},
        "frame": {"bays": [SPAN] * 2, "storeys": [3000], "beam": "beam", "column": "column", "joints": "centreline",
                  "dead": dead, "live": 0} | keys,
    }  # fmt: skip


def loss(model, **rules):
    return fb.alternate_path(model | {"ufc": rules}, columns=["B1"], own=False).summary["losses"]["B1"]


@pytest.mark.parametrize(
    ("steel", "shear", "conforming", "secondary", "limit"),
    [(-1, 1, True, False, 0.063), (0.5, 6, True, False, 0.038), (0.25, 3, False, False, 0.0375),
     (0, 4.5, True, True, 0.09), (2, 9, False, True, 0.02), (0.25, 4.5, True, False, 0.05025)],
)  # fmt: skip
def test_the_table_is_interpolated(steel, shear, conforming, secondary, limit):
    assert fb.Ufc().allowed_rotation(steel, shear, conforming, secondary) == approx(limit)


def test_a_light_frame_passes_with_the_factor_and_the_shear_of_a_hand_calculation():
    found, fc, fy = loss(frame(5)), 1.5 * FC, 1.25 * FY
    balanced = 0.85 * (0.85 - 0.05 * (fc - 28) / 7) * fc / fy * 600 / (600 + fy)
    limit = 0.063 - 0.013 * (TOP - BOTTOM) / (300 * 450) / balanced / 0.5
    moment = TOP * fy * (450 - TOP * fy / (0.85 * fc * 300) / 2)
    at_yield = moment * SPAN / 6 / (0.5 * 2 * FC / 0.002 * 300 * 500**3 / 12)
    assert found["passes"] and found["failing"] == []
    assert found["increase"] == approx(1.04 + 0.45 / (limit / at_yield + 0.48), rel=1e-3)
    beam = found["members"]["A-B1"]
    assert beam["limit"] == approx(limit, rel=1e-3) and beam["rotation"] == 0
    shear = found["increase"] * 1.2 * 5 * (SPAN - 450)  # At d from the support.
    strength = 0.17 * math.sqrt(FC) * 300 * 450 + 2 * 25 * math.pi * FY * 450 / 100
    by_thrust = 0.05 * FC * 300 * 450  # The most that the columns' restraint can add.
    assert shear / 0.75 / (strength + by_thrust) < beam["shear"] <= shear / 0.75 / strength
    squash = 0.65 * 0.8 * (0.85 * FC * (360000 - 8000) + FY * 8000)
    assert found["members"]["A1"]["axial"] == approx(found["increase"] * 1.2 * 5 * SPAN / squash, rel=0.01)


def test_it_carries_the_plastic_load_at_the_expected_strengths_and_no_more():
    fy = 1.25 * 0.9 * FY
    plastic = 2 * sum(area * fy * (450 - area * fy / (1.5 * FC * 300) / 2) for area in (TOP, BOTTOM)) / SPAN**2
    found = loss(frame(2 * plastic / 1.2))
    assert found["passes"] is False and found["carries"] is False
    assert 0.5 < found["reached"] < 1  # The columns' restraint adds some arching.
    by_hand = {"materials.c.fc": 1.5 * FC, "materials.bar.fy": fy, "removal": {"column": "B1", "target": 0.103 * SPAN}}
    push = fb.run(fb.load(frame(2 * plastic / 1.2), by_hand))
    assert found["reached"] == approx(push.curve["load"].max() / push.summary["removal"]["demand"], rel=1e-3)


def test_a_beam_fails_by_its_rotation_or_its_shear_and_a_secondary_one_may_turn_further():
    strict = {"increase": 1.0, "primary": [1e-4] * 8}
    assert loss(frame(23), increase=1.0)["passes"]
    assert loss(frame(23), **strict)["members"]["A-B1"]["fails"] == ["rotation"]
    assert loss(frame(23), **strict, secondary_beams=["*"])["passes"]
    assert loss(frame(5), phi_shear=0.05)["members"]["B-C1"]["fails"] == ["shear"]


def test_a_sudden_loss_about_doubles_the_shear_of_an_elastic_frame():
    slow, sudden = (loss(frame(3), increase=1.0, procedure=how)["members"]["A-B1"] for how in ("static", "dynamic"))
    assert 1.2 < sudden["shear"] / slow["shear"] < 2.0


def test_the_standard_chooses_the_columns_and_their_neighbours():
    tall = fb.load(frame(5, bays=[6000, 1500, 6000, 6000], storeys=[3000] * 6, column=["column"] * 4 + ["beam"] * 2))
    assert set(columns_to_remove(intact_form(tall))) == {f"{line}{level}" for line in "ACE" for level in (1, 3, 5, 6)}
    assert fb.Ufc().with_neighbours(tall.frame, "C1") == ["C1", "B1"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"ufc.secondary_beams": ["Z*"]}, "ufc.secondary_beams"), ({"ufc.primary": [0.1]}, "ufc.primary"),
     ({"sections.beam.bars": []}, "sections.beam"), ({"frame.dead": 0}, "no load")],
)  # fmt: skip
def test_bad_input_is_named(changes, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.alternate_path(fb.load(frame(5), changes), columns=["B1"])


def test_the_command_prints_every_factor_and_writes_each_member(tmp_path):
    (file := tmp_path / "frame.json").write_text(json.dumps(frame(5) | {"title": "<b>"}))
    ran = CliRunner().invoke(app, ["ufc", str(file), "--columns", "B1", "--out", str(tmp_path / "out")])
    assert ran.exit_code == 0, ran.output
    assert all(f"ufc.{key}" in ran.output for key in fb.Ufc.model_fields)
    assert "second-hand" in ran.output and "survives" in ran.output
    with (tmp_path / "out" / "members.csv").open(encoding="utf-8-sig") as table:
        assert {row["member"] for row in csv.DictReader(table)} == {"A1", "C1", "A-B1", "B-C1"}
    assert "&lt;b&gt;" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
