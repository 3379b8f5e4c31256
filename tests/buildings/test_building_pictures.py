"""A building in ParaView, in the report and in plan."""

import numpy as np
import pytest
from browser import CHROMIUM, Browser
from scenes import frame, volumes
from small import BAYS_X, BAYS_Z, building

import fiberbeam as fb

LOSS = {"building.cells": 2, "removal": {"column": "B1-1", "target": 20, "steps": 4}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    fb.run(building(LOSS)).write(folder := tmp_path_factory.mktemp("building"))
    return folder


def test_the_slab_fills_the_floor_between_the_beams_and_hogs_over_them(folder):
    slabs, members = frame(folder, "slabs"), frame(folder, "members")
    clear = (sum(BAYS_X) - 2 * 300) * (sum(BAYS_Z) - 2 * 300)
    assert volumes(slabs).min() > 0 and volumes(slabs).sum() == pytest.approx(clear * 150)
    x, _, z = slabs.cell_centers().points.T
    at_the_far_side = np.abs(x - 6000) + np.abs(z - 5000) + 1e6 * (z < 5000)
    for upper, sign in ((1, 1), (0, -1)):
        assert sign * slabs["strain_z"][np.where(slabs["upper"] == upper, at_the_far_side, np.inf).argmin()] > 0
    lost = members.extract_cells(members["lost"] == 1)
    assert lost.center[::2] == pytest.approx((6000, 0), abs=1)


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_report_turns_and_steps(folder, tmp_path):
    browser = Browser(tmp_path)
    try:
        browser.open(folder / "report.html", height=1400)

        def picture():
            return browser.ask("structure.canvas.toDataURL()")

        seen = [picture()]
        browser.drag("#structure", 60, 20)
        seen.append(picture())
        for key in ("ArrowLeft", "ArrowUp"):
            browser.press(key)
            seen.append(picture())
        browser.press("Home")
        assert picture() == seen[0]
        browser.click("#slabs")
        seen.append(picture())
        browser.click("#slider", 0.0)
        assert len({*seen, picture()}) == 6
        assert not browser.errors() and browser.requests() == [(folder / "report.html").as_uri()]
    finally:
        browser.close()


def test_a_scan_s_plan_gives_symmetric_columns_one_colour():
    ax = fb.scan(building(LOSS), columns=["A1-1", "C3-1"], bounds=False, workers=1).plot()
    marks = {line.get_gid(): line for line in ax.lines if line.get_gid()}
    assert marks["C3-1"].get_xydata().tolist() == [[sum(BAYS_X), sum(BAYS_Z)]]
    assert ax.yaxis_inverted()
    assert marks["C3-1"].get_color() == marks["A1-1"].get_color()
    assert {"Storey 1", "A", "C", "3"} <= {text.get_text() for text in ax.texts}
