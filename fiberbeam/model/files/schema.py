"""A JSON Schema of the model file, for editors, read off the model's classes.

Pydantic's own describes values after validation. This one describes what users type: units, words and short forms.
It is in draft 7, the one that editors support best.
"""

import inspect
import json
from collections.abc import Iterable
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from fiberbeam.inputs import limits, units
from fiberbeam.inputs.spec import Spec
from fiberbeam.materials.law import Material
from fiberbeam.materials.registry import MATERIALS
from fiberbeam.model.forms.detailing import Detailing, listed
from fiberbeam.model.loads import FloorLoad
from fiberbeam.model.model import Model
from fiberbeam.model.stages import Stage
from fiberbeam.model.supports import SIDED_KEYS, WAYS, RotationalSpring, Spring
from fiberbeam.model.units_key import DUMPED
from fiberbeam.sections.composite import SECTIONS, SHAPES
from fiberbeam.sections.shapes import Section, Shape

Schema = dict[str, Any]

_BY_TYPE: dict[type, tuple[type[Spec], ...]] = {Material: MATERIALS, Section: SECTIONS, Shape: SHAPES}
_PLAIN = {str: "string", bool: "boolean", int: "integer", NoneType: "null"}
_NUMBER_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_LIST_BOUNDS = {"min_length": "minItems", "max_length": "maxItems"}
_QUANTITY = {
    "type": ["number", "string"],
    "pattern": "^\\s*([-+\u2212]?\\.?|#|[Nn][Oo]\\.? ?)[0-9]",
    "maxLength": limits.QUANTITY_CHARACTERS,
}
_HISTORY = {
    "type": "object",
    "properties": {"file": {"type": "string"}, "column": {"type": "string"}},
    "required": ["file", "column"],
    "additionalProperties": False,
}


def schema_text() -> str:
    tables: dict[str, Schema] = {}
    top = _table(Model, tables)
    top["properties"]["units"] |= {"description": "What bare numbers mean. Other descriptions are for 'si'."}
    words = top["properties"]["units"]["enum"]
    words += [word + DUMPED for word in words if word != "si"]
    top["properties"]["$schema"] = {"type": "string"}
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "fiberbeam model"}
    definitions = {"quantity": _QUANTITY} | dict(sorted(tables.items()))
    return json.dumps(head | top | {"definitions": definitions}, indent=1) + "\n"


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _table(kind: type[Spec], tables: dict[str, Schema]) -> Schema:
    properties = {}
    for key, field in kind.model_fields.items():
        value = _value(field.annotation, field.metadata, tables)
        if kind in (Spring, RotationalSpring) and key in SIDED_KEYS:
            sides = {"type": "object", "properties": dict.fromkeys(WAYS, value), "additionalProperties": False}
            value = {"anyOf": [value, sides]}
        if kind is Stage and key == "target":
            value = {"anyOf": [value, _HISTORY]}
        if isinstance(field.default, str | int | float):
            value = ({"allOf": [value]} if "$ref" in value else value) | {"default": field.default}
        properties[key] = value
    return {
        "description": " ".join(inspect.cleandoc(kind.__doc__ or "").split()),
        "type": "object",
        "properties": properties,
        "required": [key for key, field in kind.model_fields.items() if field.is_required()],
        "additionalProperties": False,
    }


def _value(annotation: Any, notes: Iterable[Any], tables: dict[str, Schema]) -> Schema:
    """`notes` are the bounds and validators that the annotation carries."""
    origin, parts = get_origin(annotation), get_args(annotation)
    notes = [one for note in notes for one in (note.metadata if isinstance(note, FieldInfo) else [note])]
    if origin is Annotated:
        return _value(parts[0], [*parts[1:], *notes], tables)
    if origin in (Union, UnionType):
        return {"anyOf": [_value(part, notes, tables) for part in parts if part is not FloorLoad]}  # No file gives one.
    if origin is Literal:
        return {"enum": list(parts)}
    if origin is dict:
        return {"type": "object", "additionalProperties": _value(parts[1], (), tables)}
    if origin is tuple:
        return _list(parts, notes, tables)
    if annotation is float:
        unit = next(filter(None, map(units.bare_unit, notes)), None)
        described = {"description": f"A number in {unit}, or a string with a unit."} if unit else {}
        return {"allOf": [_reference("quantity")], **described, **_bounds(notes, _NUMBER_BOUNDS)}
    if annotation in _PLAIN:
        return {"type": _PLAIN[annotation], **(_bounds(notes, _NUMBER_BOUNDS) if annotation is int else {})}
    if annotation in _BY_TYPE:
        return _by_type(_BY_TYPE[annotation], tables)
    if annotation.__name__ not in tables:
        tables[annotation.__name__] = {}  # A spring holds springs.
        tables[annotation.__name__] = _table(annotation, tables)
    table = _reference(annotation.__name__)
    return {"anyOf": [{"type": "string"}, table]} if annotation is Detailing else table


def _list(parts: tuple[Any, ...], notes: list[Any], tables: dict[str, Schema]) -> Schema:
    if parts[-1] is not Ellipsis:
        items = [_value(part, (), tables) for part in parts]
        return {"type": "array", "items": items, "minItems": len(parts), "maxItems": len(parts)}
    item = _value(parts[0], (), tables)
    many = {"type": "array", "items": item, **_bounds(notes, _LIST_BOUNDS)}
    return {"anyOf": [item, many]} if any(getattr(note, "func", None) is listed for note in notes) else many


def _by_type(kinds: tuple[type[Spec], ...], tables: dict[str, Schema]) -> Schema:
    """With `if`, an editor reports the mistake in the type that was named, and not a mismatch with every type."""
    named = {kind.model_fields["type"].default: kind for kind in kinds}
    cases = [
        {"if": {"properties": {"type": {"const": name}}, "required": ["type"]}, "then": _value(kind, (), tables)}
        for name, kind in named.items()
    ]
    return {"type": "object", "properties": {"type": {"enum": list(named)}}, "required": ["type"], "allOf": cases}


def _bounds(notes: list[Any], names: dict[str, str]) -> Schema:
    return {name: getattr(note, key) for note in notes for key, name in names.items() if hasattr(note, key)}
