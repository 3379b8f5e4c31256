"""The margin at the low and high estimates of deformation capacity."""

import csv

import pytest
from builders import ready
from two_bays import table

import fiberbeam as fb

SMALL = {
    "frame.bays": [6000] * 2,
    "frame.storeys": [3600],
    "frame.live": 0,
    "removal.column": "A1",
    "self_weight": False,
}


@pytest.fixture(scope="module")
def doubtful():
    """A frame whose load lies between its capacities at the low and the mean estimate."""
    model = fb.load(ready("frame"), SMALL | {"frame.dead": 10})
    margins = {
        one: fb.run(fb.load(model, {"analysis.ductility": one})).summary["removal"]["margin"] for one in ("low", "mean")
    }
    assert margins["low"] < margins["mean"]
    return fb.load(model, {"frame.dead": 10 * (margins["low"] + margins["mean"]) / 2})


def test_an_assessment_says_that_its_verdict_is_not_sure(doubtful):
    assessment = fb.assess(fb.load(doubtful, {"removal.duration": 0.05}))
    summary = assessment.summary
    assert summary["margin_low"] < 1 < summary["margin"] < summary["margin_high"] and summary["verdict_differs"]
    assert "does not survive at low, but survives at mean and high" in str(assessment)
    assert list(assessment.results) == ["pushdown", "dynamic"] and list(assessment.estimates) == ["low", "high"]


def test_so_does_a_scan_which_keeps_its_rows(doubtful, tmp_path):
    scan = fb.scan(doubtful, columns="A1", workers=1)
    assert scan.summary["survives"] and scan.summary["verdict_differs"] == ["A1"] and len(scan.cases) == 1
    assert "without A1, the structure does not survive at low" in str(scan)
    scan.write(tmp_path)
    (row,) = csv.DictReader((tmp_path / "results.csv").open())
    assert float(row["margin_low"]) < 1 < float(row["margin"]) < float(row["margin_high"])
    assert fb.scan(doubtful, columns="A1", bounds=False).summary["columns"]["A1"]["ductility"] is None


def test_plain_laws_are_not_run_again(tmp_path):
    assert fb.assess(table("elastic", 20, target=5)).estimates == {}
    fb.scan(table("plastic", 20), columns="B1", folder=tmp_path)
    assert len(list((tmp_path / "cases").iterdir())) == 1


def test_a_sweep_lists_the_cases_that_pass():
    """The mechanism of the double span carries 16 Mp / (2 L)^2 = 133 N/mm."""
    study = fb.sweep(table("plastic", 20), grid={"frame.line_load": [200, 50, 80]}, workers=1)
    assert study.summary["passes"] == [2, 3] and "Cases that pass: 2, 3." in study._repr_html_()


def test_a_shear_failure_ends_the_margin_and_is_named():
    keys = SMALL | {"frame.bays": [2500] * 2, "frame.dead": 100, "sections.beam.stirrups": None}
    sheared, spared = (
        fb.run(fb.load(ready("frame"), keys | {"analysis.shear": on})).summary["removal"] for on in (True, False)
    )
    assert (sheared["failure"]["mode"], sheared["failure"]["member"]) == ("shear", "A-B1")
    assert sheared["margin"] < 0.9 * spared["margin"] and spared["failure"]["mode"] != "shear"
