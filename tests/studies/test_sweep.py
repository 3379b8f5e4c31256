"""Sweeps of a simply supported elastic beam, whose load at a deflection of 1 mm is 48 EI / L^3."""

import csv
import json
import math
import runpy

import numpy as np
import pytest
from builders import ROOT, cantilever, push
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam import runner
from fiberbeam.cli import app
from fiberbeam.results.case import Case
from fiberbeam.results.summaries import Removal
from fiberbeam.studies.batch import store
from fiberbeam.studies.batch.distributions import draw
from fiberbeam.studies.fragility import Fragility, survival
from fiberbeam.studies.sweep import sweep

BEAM = {
    "sections": {"rod": {"type": "elastic", "E": 30000, "area": 2e4, "inertia": 2e7}},
    "beam": {"span": 4000, "section": "rod", "axial": "free", "rotation": "free", "target": 1, "steps": 2},
}
SPANS = {"beam.span": [3000, 4000, 5000]}


def load(span=4000, E=30000):
    return 48 * E * 2e7 / span**3


def here(model=BEAM, **keys):
    return sweep(model, workers=1, **keys)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def command(tmp_path, *options):
    (tmp_path / "beam.json").write_text(json.dumps(BEAM))
    common = ["sweep", str(tmp_path / "beam.json"), "--out", str(tmp_path / "out"), "--workers", "1"]
    return CliRunner().invoke(app, [*common, *map(str, options)])


def test_a_grid_runs_every_combination_with_its_units():
    study = here(grid={"beam.span": ["3 m", "5 m"], "sections.rod.E": np.array([2e4, 4e4])})
    assert study.columns["max_load"] == approx([load(s, e) for s in (3000, 5000) for e in (2e4, 4e4)], rel=1e-3)


def test_a_table_gives_a_case_a_row_and_an_empty_cell_keeps_the_models_value(tmp_path):
    (tmp_path / "t.csv").write_text("Trial beams;\nbeam.span (m);sections.rod.E [GPa]\n3,5;20\n5;\n")
    assert here(table=tmp_path / "t.csv").columns["max_load"] == approx([load(3500, 2e4), load(5000)], rel=1e-3)


@pytest.mark.parametrize(
    ("text", "mean", "deviation"),
    [
        ("norm(mean=30, cov=0.1)", 30, 3),
        ("lognorm(mean=30, cov=0.4)", 30, 12),
        ("gumbel_r(mean=30, cov=0.2)", 30, 6),
        ("uniform(10, scale=12)", 16, math.sqrt(12)),
    ],
)
def test_named_distributions_have_their_moments(text, mean, deviation):
    values = draw("key", text, 20000, 1)
    assert (np.mean(values), np.std(values)) == approx((mean, deviation), rel=0.02)


def test_samples_depend_on_the_seed_and_the_key_but_not_on_their_number():
    five = draw("a", stats.norm(30, 3), 5, 1)
    assert five == draw("a", "norm(30, 3)", 9, 1)[:5]
    assert not set(five) & {*draw("a", "norm(30, 3)", 5, 2), *draw("b", "norm(30, 3)", 5, 1)}
    assert draw("a", (stats.norm(30, 3), "ksi"), 1, 1) == [f"{five[0]} ksi"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"grid": {"beam.spam": [1]}}, "Did you mean 'span'"),
        ({"grid": {"sections.rood.E": [1]}}, "Did you mean 'rod'"),
        ({"grid": {"beam.axial.stifness": [1, 2]}}, "Did you mean 'stiffness'"),
        ({"grid": {"beam.span": ["3 kN"]}}, "not a unit of length"),
        ({"grid": {"beam.span": "3 m"}}, "give a list"),
        ({"grid": {"beam.span": range(10**12)}}, "from 1 to 100,000"),
        ({"grid": {"beam.span": range(999), "beam.target": range(999)}}, "998,001 cases"),
        ({"random": {"beam.span": "norm(1, 1)"}, "samples": 10**12}, "is the most"),
        ({"random": {"beam.span": "norm(1, 1)"}}, "samples"),
        ({"random": {"beam.span": "normal(1, 1)"}, "samples": 2}, "Did you mean 'norm'"),
        ({"random": {"beam.span": "norm(1, -1)"}, "samples": 2}, "out of range"),
        ({"random": {"beam.span": stats.norm}, "samples": 2}, "frozen"),
        ({"grid": SPANS, "table": [{"beam.span": 1}]}, "varied twice"),
        ({}, "varies nothing"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(keys, message, tmp_path):
    with pytest.raises(fb.ModelError, match=message):
        here(**keys, folder=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_restart_runs_only_what_is_new_changed_or_damaged(tmp_path, monkeypatch):
    def reused(model=BEAM, grid=SPANS):
        return [case.reused for case in here(model, grid=grid, folder=tmp_path).cases]

    assert reused() == [False] * 3
    again = here(grid=SPANS, folder=tmp_path)
    assert again.summary["reused"] == 3 and again.cases[0].curve["load"][-1] == approx(load(3000), rel=1e-3)
    next((tmp_path / "cases").iterdir()).write_text('{"format": 1, "finger')
    assert sum(reused()) == 2
    assert reused(grid={"beam.span": ["4 m", "6 m"]}) == [True, False]
    assert reused(fb.load(BEAM, {"sections.rod.E": 30001})) == [False] * 3
    monkeypatch.setattr(store, "__version__", "99")
    assert reused() == [False] * 3


def test_every_parameter_of_a_material_is_in_the_fingerprint():
    changes = [{}, {"materials.bar.fu": 536}, {"sections.beam.bars.0.depth": 28}, {"beam.axial.gap": 0.6}]
    assert len({store.fingerprint(fb.load(ROOT / "models/su_b2.toml", one)) for one in changes}) == len(changes)


def test_ctrl_c_keeps_what_is_finished(tmp_path):
    def press(share):
        if share >= 2 / 3:
            raise KeyboardInterrupt

    with pytest.raises(fb.Interrupted) as stopped:
        here(grid=SPANS, folder=tmp_path, progress=press)
    assert stopped.value.result.columns["status"] == ["completed", "completed", "not_run"]
    assert here(grid=SPANS, folder=tmp_path).summary["reused"] == 2


def test_cases_without_an_answer_are_told_apart_and_count_neither_way(tmp_path, monkeypatch):
    def run(model, progress, mesh, real=runner.analyse):
        if model.beam.span == 5000:
            raise FloatingPointError("by design")
        result = real(model, mesh=mesh)
        result.summary["status"] = "stalled" if model.beam.span == 6000 else "completed"
        return result

    monkeypatch.setattr(runner, "analyse", run)
    study = here(grid={"beam.span": [3000, -1, 5000, 6000, 4000]}, folder=tmp_path)
    study.write(tmp_path, plot=False)
    table = rows(tmp_path / "results.csv")
    assert [row["status"] for row in table] == ["completed", "invalid", "failed", "stalled", "completed"]
    assert [bool(row["max_load_kN"]) for row in table] == [True, False, False, False, True]
    assert study.fragility().summary["left_out"] == {"stalled": 1, "invalid": 1, "failed": 1}
    chance = study.fragility().at(load(3500))
    assert (chance["least"], chance["most"], chance["fitted"]) == (0.2, 0.8, None)
    monkeypatch.undo()
    assert here(grid={"beam.span": [5000]}, folder=tmp_path).columns["status"] == ["completed"]


def made_up(**figures):
    peak, removal = {"load": 0.0, "displacement": 0.0}, dict.fromkeys(Removal.__annotations__) | figures
    summary = {"first_peak": peak, "max_load": peak, "max_thrust": None, "events": [], "stages": [{"load": "force"}]}
    return Case(number=1, changes={}, status="collapsed", summary=summary | {"removal": removal, "failure": None})


def test_the_confidence_limits_match_published_tolerance_factors():
    # With 10 values, the 5 % fractile is above m - 2.911 s with 95 % confidence (the one-sided tolerance factor).
    logs = stats.zscore(np.arange(10.0), ddof=1) * 0.2
    fragility = Fragility([made_up(margin=math.exp(one)) for one in logs], "margin", True)
    assert (fragility.summary["median"], fragility.summary["dispersion"]) == approx((1, 0.2))
    assert fragility.at(math.exp(-2.911 * 0.2))["upper"] == approx(0.05, abs=2e-4)
    assert fragility.at(math.exp(2.911 * 0.2))["lower"] == approx(0.95, abs=2e-4)
    assert fragility.at(math.exp(0.2))["fitted"] == approx(0.8413, abs=1e-4)


def test_no_failure_in_twenty_still_leaves_a_chance_of_one():
    counts = survival([made_up(survives=True)] * 20)
    assert (counts["lower"], counts["upper"]) == approx((0, 1 - 0.05 ** (1 / 20)))
    assert survival([made_up(survives=True)] * 19 + [made_up(survives=None)])["upper"] > counts["upper"]


def test_a_plan_gives_the_fragility_of_a_lognormal_modulus(tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text('format = 1\nsamples = 80\n[random]\nsections.rod.E = "lognorm(s=0.2, scale=30) GPa"')
    assert command(tmp_path, "--plan", plan).exit_code == 0
    out = tmp_path / "out"
    fit = json.loads((out / "sweep.json").read_text())["fragility"]
    assert fit["median"] == approx(load(), rel=3 * 0.2 / math.sqrt(80))
    assert fit["dispersion"] == approx(0.2, rel=3 / math.sqrt(160))
    for row in rows(out / "results.csv"):
        assert float(row["max_load_kN"]) == approx(load(E=float(row["sections.rod.E (GPa)"])), rel=1e-3)
    assert all(float(r["lower"]) < float(r["fitted"]) < float(r["upper"]) for r in rows(out / "fragility.csv"))
    assert len(list(out.glob("curves/*.csv"))) == 80 and len(list(out.glob("*.png"))) == 3


def test_users_text_stays_text_and_their_files_stay_theirs(tmp_path):
    study = here(grid={"title": ["=1+1", "@x", r"$\oops$"], "beam.target": [-1]})
    (tmp_path / "notes.txt").write_text("mine")
    study.write(tmp_path)
    table = rows(tmp_path / "results.csv")
    assert [row["title"] for row in table] == ["'=1+1", "'@x", r"$\oops$"] and table[0]["beam.target"] == "-1"
    assert (tmp_path / "notes.txt").read_text() == "mine"
    (tmp_path / "out").mkdir()
    (tmp_path / "out/results.csv").write_text("mine")
    assert command(tmp_path, "--grid", "beam.span=3000").exit_code == 2
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("grid", "status", "said"),
    [
        ("beam.span=3 m, 4 m", 0, "2 completed"),
        ('beam.axial="free",{stiffness=1, gap=2}', 0, "2 completed"),
        ("beam.span=3000,-1", 3, "Case 2, invalid"),
        ("beam.span=3,4 m", 2, "give every value its unit"),
        ("beam.span", 2, "write it like"),
    ],
)
def test_the_commands_exit_status(grid, status, said, tmp_path):
    done = command(tmp_path, "--grid", grid, "--no-plot")
    assert done.exit_code == status and said in done.output


def test_the_example_centres_on_the_specimen(monkeypatch):
    monkeypatch.setattr(fb, "sweep", lambda model, **keys: here(model, **keys), raising=False)
    names = runpy.run_path(str(ROOT / "examples/fragility.py"))
    assert names["study"].summary["statuses"] == {"completed": 30}
    # Above four plastic hinges, and below twice that.
    mechanism = 4 * (3 * math.pi * 7**2) * 340 * (273 - 27) / 2725
    assert mechanism < names["fragility"].summary["median"] < 2 * mechanism


def test_a_restart_reuses_nothing_after_an_edit_to_the_source(tmp_path, monkeypatch):
    assert store.digest_of_source(ROOT / "fiberbeam") == store.SOURCE
    (law := tmp_path / "package" / "materials" / "law.py").parent.mkdir(parents=True)
    reused = []
    for source in (b"E = 1\n", b"E = 1\r\n", b"E = 2\n"):
        law.write_bytes(source)
        monkeypatch.setattr(store, "SOURCE", store.digest_of_source(tmp_path / "package"))
        reused.append(here(grid=SPANS, folder=tmp_path).summary["reused"])
    assert reused == [0, 3, 0]


def test_a_restart_reuses_nothing_after_an_edit_to_a_data_file(tmp_path):
    history, found = tmp_path / "sway.csv", []
    model = cantilever(push("tip", "y", {"file": str(history), "column": "sway"}, steps=2))
    for sway in (1, 1, 2):
        history.write_text(f"sway (mm)\n0.5\n{sway}\n")
        (case,) = here(model, grid={"title": ["a"]}, folder=tmp_path).cases
        found.append((case.reused, case.curve["displacement"][-1]))
    assert found == [(False, approx(1)), (True, approx(1)), (False, approx(2))]


def test_a_saved_case_that_is_locked_does_not_stop_the_sweep(tmp_path, monkeypatch):
    def refuse(source, target):
        raise PermissionError

    monkeypatch.setattr(store.os, "replace", refuse)
    assert here(grid=SPANS, folder=tmp_path).columns["status"] == ["completed"] * 3
