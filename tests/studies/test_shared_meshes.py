from pathlib import Path

import numpy as np

import fiberbeam as fb
from fiberbeam.studies.batch import meshes

FRAME = Path(__file__).parents[2] / "models" / "frame.toml"


def test_a_scan_shares_its_meshes_and_answers_as_single_runs_do(monkeypatch):
    small = {"frame.bays": [6000, 5000], "frame.storeys": [3500], "frame.live": 12, "removal.column": "A1"}
    model, built, build = fb.load(FRAME, small | {"removal.steps": 30}), [], meshes.build_mesh
    monkeypatch.setattr(meshes, "build_mesh", lambda one: built.append(one.analysis.ductility) or build(one))
    study = fb.scan(model, columns=["A1", "B1"], dynamic=True, workers=1)
    assert sorted(built) == ["high", "low", "mean"]
    for case in study.cases:
        alone = fb.run(fb.load(model, case.changes))
        assert case.summary == alone.summary
        np.testing.assert_array_equal(case.curve["load"], alone.curve["load"])
    low = fb.run(fb.load(model, {"removal.column": "B1", "analysis.ductility": "low"})).summary["removal"]
    assert study.summary["columns"]["B1"]["margin_low"] == low["margin"]
