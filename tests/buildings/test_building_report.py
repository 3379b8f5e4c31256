"""The report on a building that loses a column."""

from small import building

import fiberbeam as fb


def test_it_has_the_plan_the_slab_and_the_beams_of_both_directions(tmp_path):
    model = building({"building.cells": 2, "removal": {"column": "B1-1", "target": 20, "steps": 4}})
    fb.scan(model, columns="B1-1").write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The grid in plan." in page and "slab, 150 mm" in page and "Every beam" in page
    assert all(f"<td>{beam}</td>" in page for beam in ("A1-B1-1", "B1-C1-1", "B1-B2-1"))
