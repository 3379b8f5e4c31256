"""The JSON Schema is current, takes every model, and marks mistakes."""

import json

import pytest
from builders import ROOT
from jsonschema import Draft7Validator
from model.mutations import MODELS, STORED, TABLES
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.model.files.changes import changed

PUBLISHED = (ROOT / "docs" / "model.schema.json").read_text()
VALIDATOR = Draft7Validator(json.loads(PUBLISHED))
BEAM, FRAME, GENERAL = (TABLES[path] for path in STORED)


def test_the_published_schema_is_the_one_that_the_classes_give():
    Draft7Validator.check_schema(VALIDATOR.schema)
    is_current = CliRunner().invoke(app, ["schema"]).output == PUBLISHED
    assert is_current, "run: fiberbeam schema > docs/model.schema.json"


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_every_model_is_valid_as_typed_and_as_dumped(path):
    VALIDATOR.validate(TABLES[path])
    VALIDATOR.validate(json.loads(fb.load(path).model_dump_json()))


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [
        (BEAM, "beam.spam", 1),
        (BEAM, "beam.span", "long"),
        (BEAM, "beam.span", -1),
        (BEAM, "beam.axial", "clamped"),
        (BEAM, "beam.axial.gap", {"sideways": 1}),
        (BEAM, "materials.concrete.type", "granite"),
        (BEAM, "materials.concrete.fy", 400),
        (BEAM, "materials.bar", {"type": "rebar"}),
        (BEAM, "sections.beam.layers", 2.5),
        (FRAME, "frame.bays", []),
        (FRAME, "frame.column", 3),
        (GENERAL, "nodes.a", [0, 0, 0, 0]),
        (GENERAL, "stages.0.control", "force"),
    ],
)
def test_a_mistake_is_marked(table, key, value):
    assert not VALIDATOR.is_valid(changed(table, {key: value}))


def test_a_json_model_may_name_its_schema(tmp_path):
    table = {"$schema": "./fiberbeam.schema.json", **BEAM}
    (tmp_path / "model.json").write_text(json.dumps(table))
    VALIDATOR.validate(table)
    assert fb.load(tmp_path / "model.json") == fb.load(BEAM)
