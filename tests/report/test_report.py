"""The HTML report: what it says, and what it does in a browser."""

import base64
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from browser import CHROMIUM, Browser
from builders import ROOT
from scenes import B2, FORCE, HEIGHT, INERTIA, LENGTH, E, cantilever
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.output.report import structure
from fiberbeam.output.report.inputs import dotted, inputs
from fiberbeam.output.report.phases import phases
from fiberbeam.output.report.run import write_report

MODELS = B2.parent
NAME = "</script><!--<script>window.ran=1</script><img src=x onerror='window.ran=1'>&amp;\"é"
SMALL_FRAME = {"frame.bays": [6000, 6000], "frame.storeys": [4000], "frame.live": 12}
FALL = SMALL_FRAME | {"removal.method": "dynamic", "removal.column": "A1", "frame.dead": 40}


@pytest.fixture(scope="module")
def beam():
    return fb.run(B2)


@pytest.fixture(scope="module")
def fall():
    return fb.run(fb.load(MODELS / "frame.toml", FALL))


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    opened = Browser(tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()


def page(result, folder, units="si"):
    write_report(folder / "report.html", result, units)
    return folder / "report.html"


def data_of(path):
    return json.loads(re.search('id="data">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


def listed(result, units="si"):
    return {dotted(row.path): (row.text, row.origin) for row in inputs(result, units)}


def figure(row):
    return float(row[0].split()[0])


def test_it_is_written_with_the_plot_unless_left_out(tmp_path):
    model, report = tmp_path / "model.json", tmp_path / "out" / "report.html"
    model.write_text(json.dumps(cantilever()))
    for options, written in (([], True), (["--no-report"], False), (["--no-plot"], False)):
        done = CliRunner().invoke(app, ["run", str(model), "--out", str(report.parent), "--no-vtk", *options])
        assert (done.exit_code, report.exists()) == (0, written)
    report.write_text("mine")
    with pytest.raises(FileExistsError):
        fb.run(model).write(report.parent)
    assert report.read_text() == "mine"


def test_defaults_are_those_of_the_published_formulas(beam):
    rows, fc = listed(beam), beam.model.materials["concrete"].fc
    assert rows["materials.concrete.fc"] == (f"{fc:g} MPa", "given")
    for key, value in (
        ("materials.concrete.E", 4700 * math.sqrt(fc)),
        ("materials.concrete.ft", 0.33 * math.sqrt(fc)),
        ("materials.bar.eps_u", beam.model.materials["bar"].elongation - 0.09),
        ("sections.beam.stirrups.cover", 27 - 14 / 2 - 8),
    ):
        assert (figure(rows[key]), rows[key][1]) == (pytest.approx(value, rel=5e-4), "default")
    ratio = figure(rows["sections.beam.confining pressure"]) / fc
    mander = fc * (2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio - 1.254)
    assert figure(rows["sections.beam.confined strength"]) == pytest.approx(mander, rel=1e-3)
    assert rows["beam.rotation.stiffness"] == ("17500 kN m/rad", "given")
    assert rows["analysis.refine"] == ("1", "default")


def test_time_settings(fall):
    rows = listed(fall)
    assert figure(rows["removal.removal_time"]) == pytest.approx(figure(rows["removal.period"]) / 10, rel=1e-3)
    assert rows["removal.damping"] == ("0.02", "default")
    assert rows["frame.combination.dead"] == ("1.2", "default")
    assert "removal.target" not in rows


def test_given_keys_stay_known_after_a_change_and_after_saving(beam, tmp_path):
    beam.save(tmp_path / "b2.fiberbeam")
    assert listed(fb.load_result(tmp_path / "b2.fiberbeam")) == listed(beam)
    rows = listed(fb.run(fb.load(beam.model, {"materials.concrete.ft": 2, "beam.target": 1})))
    assert rows["materials.concrete.ft"] == ("2 MPa", "given")
    assert rows["materials.concrete.wc"][1] == rows["beam.control"][1] == "default"


def test_us_units_and_a_measured_curve(beam, tmp_path):
    (tmp_path / "test.csv").write_text("deflection (mm),load (kip)\n25.4,10\n50.8,\n254,20\n")
    beam.write(tmp_path, vtk=False, units="us", measured=tmp_path / "test.csv")
    (chart,) = data_of(tmp_path / "report.html")["charts"]
    assert [chart["lines"][-1][key] for key in ("name", "x", "y")] == ["Measured load", [1, 10], [10, 20]]
    assert chart["lines"][0]["x"][-1] == pytest.approx(700 / 25.4, rel=1e-5)
    text = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<body>")[2].partition("<script")[0]
    assert not re.search(r"\d (mm|kN|MPa)", text)
    assert listed(beam, "us")["sections.beam.density"] == ("156.07 lb/ft3", "default")


def test_every_quantity_is_converted():
    """A key whose dimension was missed would show the same in both systems, though it takes a unit."""
    from fiberbeam.inputs.spec import Spec
    from fiberbeam.model.dimensions import _OWN_READERS, _dimensions
    from fiberbeam.output.report.inputs import study_inputs

    def kinds(base):
        return [base, *(kind for child in base.__subclasses__() for kind in kinds(child))]

    public = [kind for kind in kinds(Spec) if kind in [getattr(fb, name) for name in fb.__all__]]
    plain = {
        key for kind in public for key, found in _dimensions(kind).items()
        if found is None and "float" in str(kind.model_fields[key].annotation)
    }  # fmt: skip
    ratios = {"elongation", "hardening", "R0", "friction", "weight", "damping", "dead", "live", "load_share"}
    ratios |= {"factors", "poisson", "scale", "strain", "combinations", "increase", "increase_terms", "nearby"}
    ratios |= {"concrete_factor", "steel_factor", "phi_flexure", "phi_shear", "phi_axial", "cracked_stiffness"}
    assert {key for key in plain - ratios if not key.startswith("eps_")} <= _OWN_READERS.keys()
    rows = {row.path: row.text for row in study_inputs(fb.load(ROOT / "models" / "core_building.toml"), [], "us")}
    assert rows["building", "floors", "balcony", "outline"].count("688.976 in") == 2  # It is 17.5 m.


def test_phases_of_a_restrained_beam_and_of_a_fall(beam, fall):
    starts, names = zip(*phases(beam.curve, beam.summary), strict=True)
    assert names == ("Uncracked", "Cracked", "Yielded and arching", "Past the first peak", "Catenary action")
    assert beam.curve["thrust"][math.floor(starts[-1])] >= -1 > beam.curve["thrust"][math.ceil(starts[-1]) + 1]
    assert [name for _, name in phases(fall.curve, fall.summary)] == ["Gravity", "Member lets go", "Falling"]


def test_the_packed_structure_is_the_cantilever_of_beam_theory():
    steps, packed = structure.moving_structure(fb.run(cantilever()))
    points, displacements, strains = (
        np.frombuffer(base64.b64decode(packed[key]), kind)
        for key, kind in (("points", "<f4"), ("displacements", "<i2"), ("strains", "<i2"))
    )
    x, down = points[::2], -displacements.reshape(len(steps), -1, 2)[-1, :, 1] * packed["displacementUnit"][-1]
    assert down == pytest.approx(FORCE * x**2 * (3 * LENGTH - x) / (6 * E * INERTIA), abs=1e-3 * down.max())
    least, parts = packed["strainUnit"]
    at_root = least * np.sinh(strains.reshape(len(steps), -1, 2)[-1, 0] / parts)
    assert at_root == pytest.approx(np.array([-1, 1]) * FORCE * LENGTH * HEIGHT / 2 / (E * INERTIA), rel=1e-3)


def test_a_large_structure_is_merged_and_thinned_to_fit(fall, tmp_path, monkeypatch):
    whole = data_of(page(fall, tmp_path))["structure"]
    monkeypatch.setattr(structure, "_MOST_STRIPS", 30)
    monkeypatch.setattr(structure, "BYTES", 6000)
    data = data_of(page(fall, tmp_path))
    assert data["structure"]["flexible"] < whole["flexible"] / 2
    assert len(data["structure"]["displacements"] + data["structure"]["strains"]) <= 6000 * 4 / 3 + 8
    assert (data["steps"][0], data["steps"][-1]) == (0, fall.summary["steps"])
    monkeypatch.setattr(structure, "BYTES", 100)
    assert "too large to draw" in page(fall, tmp_path).read_text(encoding="utf-8")


def test_notebook_summaries_keep_titles_as_text(fall):
    model = cantilever() | {"title": NAME}
    study = fb.sweep(model, grid={"sections.one.E": [2e4, 3e4]}, workers=1)
    for thing in (fb.run(model), fb.mesh_check(model), study):
        html = thing._repr_html_()
        assert "&lt;/script&gt;" in html
        assert not re.search("<script|<img|<!--", html)
    assert "<td>10 kN</td>" in fb.run(model)._repr_html_()
    assert "column A1: does not survive" in fall._repr_html_()


def looks(browser):
    picture = "document.querySelector('canvas')?.toDataURL()"
    return browser.ask(f"[{picture}, document.querySelector('.cursor').outerHTML, reading.textContent]")


def test_the_slider_moves_the_structure_along_the_curve(browser, beam, tmp_path):
    browser.open(path := page(beam, tmp_path))
    end = looks(browser)
    assert "displacement 700 mm" in end[2]
    for key in ("Tab", "Tab", "Home"):
        browser.press(key)
    start = looks(browser)
    assert start[2].startswith("Step 0: displacement 0 mm, load 0 kN")
    browser.press("ArrowRight")
    assert browser.ask("document.activeElement.getAttribute('aria-valuetext')").startswith("Step 1:")
    browser.click("#slider", 0.5)
    middle = looks(browser)
    assert all(len(set(three)) == 3 for three in zip(start, middle, end, strict=True))
    browser.press("End")
    assert looks(browser) == end
    browser.click("[data-step]")
    first_yield = next(event["step"] for event in beam.summary["events"] if event["kind"] == "yield")
    assert looks(browser)[2].startswith(f"Step {math.ceil(first_yield)}:")
    browser.click("#charts svg", 0.995)
    assert looks(browser)[2] != middle[2] and "Catenary action" in looks(browser)[2]
    browser.click("#slider", 0.0)
    browser.click("#play")
    browser.ask("new Promise(done => setInterval(() => slider.valueAsNumber > 2 && done(), 20))")
    assert (browser.errors(), browser.requests()) == ([], [path.as_uri()])


def test_a_lost_column_is_flagged_and_the_page_fits_a_phone(browser, fall, tmp_path):
    browser.open(page(fall, tmp_path), width=360)
    count = (
        "{const shown = document.querySelector('canvas'), c = new OffscreenCanvas(shown.width, shown.height);"
        "c.getContext('2d').drawImage(shown, 0, 0);"
        "new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)"
        ".filter(pixel => pixel === 0xff00d6f2).length}"
    )
    assert "does not survive" in browser.ask("verdict.textContent")
    assert "Lost: A1" in browser.ask("flags.textContent") and browser.ask(count) > 100
    browser.click("#slider", 0.0)
    assert "A1" not in browser.ask("flags.textContent") and browser.ask(count) == 0
    assert browser.ask("document.documentElement.scrollWidth") <= 360
    assert browser.errors() == []


def test_names_stay_text(browser, tmp_path):
    model = cantilever() | {"title": NAME}
    model["nodes"] |= {NAME: model["nodes"].pop("tip"), "foot": [LENGTH, -LENGTH]}
    model["members"] = {
        "arm": {"nodes": ["root", NAME], "section": "one"}, NAME: {"nodes": ["foot", NAME], "section": "one"},
    }  # fmt: skip
    model["supports"]["foot"] = "fixed"
    model["stages"] = [{"control": "displacement", "node": NAME, "direction": "-y", "target": 1, "remove": [NAME]}]
    browser.open(path := page(fb.run(model), tmp_path))
    assert browser.ask("[document.title, document.querySelector('h1').textContent]") == [NAME, NAME]
    for part in ("#flags", "#charts", ".cards"):
        assert NAME in browser.ask(f"document.querySelector('{part}').textContent")
    assert browser.ask("[window.ran ?? 0, document.images.length, document.scripts.length]") == [0, 0, 2]
    magnified = looks(browser)[0]
    browser.click("#magnify")
    assert looks(browser)[0] != magnified
    assert (browser.errors(), browser.requests()) == ([], [path.as_uri()])


@pytest.mark.parametrize(
    ("name", "changes"), [("mansour_study", {}), ("lee_frame", {}), ("frame", SMALL_FRAME | {"removal.column": "B1"})]
)
def test_other_kinds_of_run_work_in_the_browser(browser, tmp_path, name, changes):
    browser.open(page(fb.run(fb.load(Path(MODELS, f"{name}.toml"), changes)), tmp_path))
    browser.click("#slider", 0.7)
    later = looks(browser)
    browser.click("#slider", 0.3)
    assert looks(browser)[1] != later[1]
    assert browser.errors() == []
