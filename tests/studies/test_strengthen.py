"""The least reinforcement for a cantilever that a lost edge column leaves, whose strength is known by hand."""

import itertools
import json
import math
import tomllib

import numpy as np
import pytest
from builders import ROOT, ready
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.model.files.rewriting import Original
from fiberbeam.sections.crowding import crowding
from fiberbeam.studies.column_loss.strengthen.parts import edited, find_parts
from fiberbeam.studies.column_loss.strengthen.search import search

SPAN, LOAD = 3000, 26.0
TEXT = f"""# My frame
title = "Two bays"

[analysis]
geometry = "linear"

[materials]
stone = {{ type = "bilinear_concrete", fc = 40, eps_cu = 0.05 }}  # It crushes late
bar = {{ type = "bilinear_steel", fy = 500 }}

[sections.post]
type = "elastic"
E = 2e5
area = 1e6
inertia = 1e11

[sections.beam]
type = "rectangle"
width = "0.3 m"
height = 400
material = "stone"
bars = [
  {{ depth = 50, count = 2, diameter = 16, material = "bar" }},  # Top
  {{ depth = 350, count = 2, diameter = 16, material = "bar" }},
]

[frame]
bays = [{SPAN}, {SPAN}]
storeys = [3000]
beam = "beam"
column = "post"
joints = "centreline"
line_load = {LOAD}
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "frame.toml").write_text(TEXT)
    return tmp_path / "frame.toml"


def margin_by_hand(count):
    force = count * math.pi * 8**2 * 500
    return force * (350 - force / (2 * 40 * 300)) / (LOAD * SPAN**2 / 2)


def command(*words):
    return CliRunner().invoke(app, ["strengthen", *map(str, words), "--workers", "1"])


def test_the_command_adds_the_bars_that_a_hand_calculation_asks_for_and_keeps_the_file(file, tmp_path):
    assert margin_by_hand(3) < 0.9 and margin_by_hand(4) > 1.1
    done = command(file, "--vary", "beam.top", "--diameters", "16", "--columns", "A1,B1", "--out", tmp_path / "out")
    assert done.exit_code == 0 and "4 Ø16 at 50 mm" in done.output and "Every lighter arrangement" in done.output
    assert (tmp_path / "out/strengthened.toml").read_text() == TEXT.replace("count = 2", "count = 4", 1)
    summary = json.loads((tmp_path / "out/strengthen.json").read_text())
    assert summary["added_mass"] == approx(2 * math.pi * 8**2 * 2 * SPAN * 7.85e-9)
    assert summary["margin"] == approx(margin_by_hand(4), rel=0.08) and summary["scan"]["survives"]
    assert "Add 19 kg of steel." in (tmp_path / "out/report.html").read_text()


def test_it_says_when_nothing_is_enough_and_writes_no_model(file, tmp_path):
    options = ("--vary", "beam.bottom", "--diameters", "16", "--columns", "A1", "--no-plot", "--out", tmp_path / "out")
    done = command(file, *options, "--set", "removal.column=A1", "--margin", 3)
    assert done.exit_code == 1 and "No reinforcement that fits is enough." in done.output
    assert not list((tmp_path / "out").glob("*.toml"))


def test_a_model_that_passes_gets_nothing(file):
    model = fb.load(file, {"frame.line_load": 5})
    study = fb.strengthen(model, vary="beam", columns="A1", workers=1)
    assert (study.summary["enough"], study.summary["added_mass"], study.summary["tried"]) == (True, 0, 1)
    assert study.model == fb.load(tomllib.loads(study.text)) == model and "Nothing need be added" in study._repr_html_()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"vary": []}, "name what may change, as in 'beam.top'"),
        ({"vary": "beem.top"}, "no section 'beem'"),
        ({"vary": "beam.side"}, "no part 'side'"),
        ({"vary": "post"}, "has no bars"),
        ({"margin": 0}, "margin: give a positive number"),
        ({"tries": 0}, "tries: give a whole number"),
        ({"diameters": ["2 m"]}, "is no size of bar"),
        ({"columns": ["Z9"]}, "no column 'Z9'"),
    ],
)
def test_mistakes_are_named(file, keys, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.strengthen(file, **{"vary": "beam.top"} | keys)


@pytest.mark.parametrize(("name", "gap"), [("frame", 25), ("frame_us", 25.4)])
def test_every_option_can_be_built_and_keeps_its_cover(name, gap):
    table = ready(name)
    model = fb.load(table)
    old, parts = model.sections["beam"], find_parts(model, ["beam"], model.units, ())
    cover = old.bars[0].depth - old.bars[0].diameter / 2
    for number, part in enumerate(parts):
        assert len(part.options) > 3 and (np.diff([option.steel for option in part.options]) > 0).all()
        for choice, option in enumerate(part.options):
            new = fb.load(table | edited(table, parts, [choice * (n == number) for n in range(3)])).sections["beam"]
            assert not list(crowding(new))
            for bars in new.bars:
                assert min(bars.depth, old.height - bars.depth) - bars.diameter / 2 > cover - 1e-6
                assert bars.count * bars.diameter + (bars.count - 1) * max(bars.diameter, gap) <= old.width - 2 * cover
            added = sum(bars.total_area() for bars in new.bars) - sum(bars.total_area() for bars in old.bars)
            assert added == approx((option.steel - part.options[0].steel) * (part.kind != "stirrups"), abs=1e-6)


def test_a_file_in_us_units_gets_us_bars_and_keeps_its_comments():
    original = Original(path := ROOT / "models/frame_us.toml")
    parts = find_parts(fb.load(path), ["beam.top"], "kip-ft", ())
    text = original.rewritten(original.table | edited(original.table, parts, [-1]))
    gone = [line for line in path.read_text().splitlines() if line not in text.splitlines()]
    assert len(gone) == 1 and '"#8"' in gone[0]
    # Twelve inches take five #10 or four #11, and the former are heavier.
    top, _, second = tomllib.loads(text)["sections"]["beam"]["bars"]
    assert top["diameter"] == second["diameter"] == "#10" and top["depth"] == 2.75


def test_the_search_finds_a_window_that_more_steel_closes():
    found = search([range(20)], lambda designs: [1.2 if n == 13 else 0.5 for (n,) in designs], 60)
    assert found == ((13,), True)


def test_the_search_of_three_parts_comes_near_the_lightest_in_few_trials():
    masses, tried = [np.arange(20) * 1.0, np.arange(20) * 1.3, np.arange(8) * 2.0], []

    def margin(top, bottom, stirrups):
        """Bending, until shear takes over and more bars make it worse."""
        return min(0.6 + 0.05 * top + 0.02 * bottom, 0.95 + 0.04 * stirrups - 0.005 * top)

    def mass(design):
        return sum(own[n] for own, n in zip(masses, design, strict=True))

    found = search(masses, lambda designs: tried.extend(designs) or [margin(*one) for one in designs], 60)
    least = min(mass(one) for one in itertools.product(range(20), range(20), range(8)) if margin(*one) >= 1)
    assert margin(*found.design) >= 1 and mass(found.design) <= 1.1 * least
    assert len(tried) <= 60 and not found.complete


def test_a_slabs_bars_close_up_and_thicken_within_their_cover():
    table = ready("building")
    model = fb.load(table)
    top, bottom = parts = find_parts(model, ["floor"], "si", ())
    plan = sum(model.building.bays_x) * sum(model.building.bays_z) * len(model.building.storeys)
    assert bottom.options[0].steel == approx(2 * plan * model.slabs["floor"].bars[1].area_per_width)
    assert top.options[0].steel < bottom.options[0].steel  # The top bars stop short.
    old, new = model.slabs["floor"], fb.load(table | edited(table, parts, [-1, -1])).slabs["floor"]
    for before, after, sign in zip(old.bars, new.bars, (1, -1), strict=True):
        assert (after.spacing, after.reach) == (
            75,
            before.reach,
        ) and before.diameter < after.diameter <= old.thickness / 8
        assert after.depth - sign * after.diameter / 2 == before.depth - sign * before.diameter / 2


def test_a_loaded_model_in_us_units_is_not_converted_twice(file):
    inches = tomllib.loads(TEXT) | {"units": "us"}
    model = fb.load(file)
    inches |= {key: getattr(model, key) for key in ("materials", "sections", "frame")}
    study = fb.strengthen(fb.load(inches), vary="beam.top", diameters=["16 mm"], columns="A1", workers=1)
    assert study.model.units == "us" and study.model.sections["beam"].bars[0].count == 4
    assert study.summary["margin"] == approx(margin_by_hand(4), rel=0.08) and "42 lb of steel" in str(study)
