"""A model's `units`. A model holds N and mm once it is read, so its copies must not be converted a second time."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, PlainSerializer

from fiberbeam.inputs.bare_numbers import SYSTEMS, Converted
from fiberbeam.inputs.spec import Place, Spec
from fiberbeam.inputs.spelling import spelled

DUMPED = ", converted to N and mm"


class _Applied(str):
    """The `units` of a model that has been read."""


def _word(value: Any) -> Any:
    return spelled(str(value).removesuffix(DUMPED), SYSTEMS) if isinstance(value, str) else value


UnitSystem = Annotated[
    Literal["si", "us", "kip-ft"],
    BeforeValidator(_word),
    AfterValidator(_Applied),
    PlainSerializer(lambda word: "si" if word == "si" else word + DUMPED),
]


def _is_converted(word: Any) -> bool:
    return isinstance(word, _Applied) or (isinstance(word, str) and word.endswith(DUMPED))


def named_system(table: Any) -> str:
    """That of a model or of its table. A wrong word is left for the key's own check."""
    table = dict(table)
    word = _word(table.get(spelled("units", list(map(str, table)))))
    return word if isinstance(word, str) and word in SYSTEMS else "si"


def bare_system(table: Mapping[str, Any]) -> str:
    return "si" if _is_converted(table.get("units")) else named_system(table)


def opened(spec: Spec) -> dict[str, Any]:
    """A table's keys, with numbers that stay as they are when it is read again."""
    places = spec._typed.places
    table = {key: _kept(value, (key,), places) for key, value in spec}
    return table | ({"units": str(table["units"])} if "units" in table else {})


def ready_for_changes(model: Any) -> Any:
    """A dumped model, in the form in which its own numbers are N and mm but new ones are in its `units`."""
    if isinstance(model, Mapping) and _is_converted(model.get("units")):
        return _kept(model, (), {}) | {"units": _word(model["units"])}
    return model


def _kept(value: Any, place: Place, typed: Mapping[Place, Any]) -> Any:
    if isinstance(value, float):
        number = Converted(value)
        number.typed = typed.get(place)
        return number
    if isinstance(value, list | tuple):
        return tuple(_kept(entry, (*place, n), typed) for n, entry in enumerate(value))
    if isinstance(value, Mapping):
        return {key: _kept(entry, (*place, key), typed) for key, entry in value.items()}
    return value
