"""The reports of an assessment and a scan."""

import base64
import re
from pathlib import Path

import pytest
from browser import CHROMIUM, Browser
from builders import PLASTIC_MOMENT

import fiberbeam as fb

STOREYS, SPAN = 5, 3000
NAME = "<img src=x> $a$"
FRAME = {
    "title": "<script>alert(1)</script>",
    "units": "kip-ft",
    "analysis": {"geometry": "linear"},
    "materials": {"steel": {"type": "bilinear_steel", "fy": "300 MPa"}},
    "sections": {
        NAME: {"type": "rectangle", "width": "100 mm", "height": "200 mm", "material": "steel", "layers": 2},
        "post": {"type": "elastic", "E": 29000, "area": 1e4, "inertia": 1e7},
    },
    "frame": {
        "bays": [f"{SPAN} mm"] * 2, "storeys": [10] * STOREYS, "beam": NAME, "column": "post", "joints": "centreline",
        "line_load": f"{2 * PLASTIC_MOMENT / SPAN**2} N/mm",
    },
    "removal": {"column": "B1"},
}  # fmt: skip


@pytest.fixture(scope="module", params=["assess", "scan"])
def written(request, tmp_path_factory):
    study = fb.assess(FRAME) if request.param == "assess" else fb.scan(FRAME, columns="B1")
    study.write(folder := tmp_path_factory.mktemp("study"))
    return study, folder / "report.html"


def test_it_has_its_parts_in_order_with_every_beam_in_the_models_units(written):
    study, path = written
    page = re.sub(r'src="data:[^"]*"', "", path.read_text(encoding="utf-8"))
    order = ['id="verdict"', "The structure", "Sections", "The analyses", "Inputs and defaults", "Assumptions</h2>"]
    assert sorted(order, key=page.index) == order and f"fiberbeam {fb.__version__}" in page
    assert all(f"<td>{bay}{level + 1}</td>" in page for bay in ("A-B", "B-C") for level in range(STOREYS))
    for shown in (page, study._repr_html_()):
        assert "kip" in shown and not re.search(r"\b(kN|mm|MPa)\b", shown)
        assert "<script" not in shown and "<img src=x" not in shown and "<pre" not in shown


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_a_browser_shows_and_prints_it_with_nothing_fetched(written, tmp_path):
    browser = Browser(tmp_path)
    try:
        browser.open(path := written[1], width=690)  # The printable width of A4.
        assert browser.errors() == []
        assert [url for url in browser.requests() if not url.startswith("data:")] == [path.as_uri()]
        assert browser.ask("document.images.length > 2 && [...document.images].every((one) => one.naturalWidth)")
        browser.call("Emulation.setEmulatedMedia", media="print")
        assert browser.ask("document.documentElement.scrollWidth <= innerWidth")
        assert base64.b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    finally:
        browser.close()


def test_only_a_loss_that_fails_stands_out_in_a_scan():
    model = Path(__file__).parents[2] / "models" / "frame.toml"
    for dead, marked in (("11 kN/m", []), ("100 kN/m", ["fails"])):  # Half of its own load, and over four times it.
        study = fb.scan(fb.load(model, {"frame.dead": dead}), columns="C1", bounds=False)
        assert re.findall(r'<strong class="bad">(\w+)', study._repr_html_()) == marked
