"""A stage's target, read from a CSV column."""

import json

import pytest
from builders import cantilever, push

import fiberbeam as fb


def load(folder, text, column="sway", file="test.csv"):
    (folder / "test.csv").write_text(text)
    (folder / "model.json").write_text(json.dumps(cantilever(push("tip", "y", {"file": file, "column": column}))))
    return fb.load(folder / "model.json")


@pytest.mark.parametrize(("heading", "column"), [("sway (in)", "sway"), ("sway (in)", "sway (in)"), ("u_in", "u_in")])
def test_the_column_is_found_beside_the_model_and_converted(tmp_path, heading, column):
    model = load(tmp_path, f"time,{heading}\n0,0\n1,1\n2,-0.5\n", column)
    assert model.stages[0].target == pytest.approx((0, 25.4, -12.7))


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("sway\n1\n2\n", {}, "has no unit"),
        ("sway (kN)\n1\n2\n", {}, "line 2, column 'sway'"),
        ("t,sway (mm)\n1,1\n2,\n", {}, "line 3, column 'sway': the cell is empty"),
        ("drift (mm)\n1\n2\n", {}, "drift"),
        ("sway (mm)\n1\n", {"file": "other.csv"}, "cannot read the table"),
        ("sway (mm)\n1\n", {"file": 3}, "is written"),
    ],
)
def test_mistakes_are_explained(tmp_path, text, keys, message):
    with pytest.raises(fb.ModelError, match=rf"stages\[0\]: target: .*{message}"):
        load(tmp_path, text, **keys)
