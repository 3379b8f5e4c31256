"""The defaults that a run applied, as its report lists them. A later release might work out others from the model."""

from collections.abc import Mapping
from typing import Any

from fiberbeam.model.forms.detailing import Combination
from fiberbeam.output.saving.given import mark_given
from fiberbeam.results.applied import Applied, applied
from fiberbeam.results.response import Response


def describe_defaults(result: Response) -> list[dict[str, Any]]:
    return [
        {"path": one.path, "dimension": one.dimension, "note": one.note}
        | ({"combination": one.value.model_dump()} if isinstance(one.value, Combination) else {"value": one.value})
        for one in applied(result)
    ]


def restore_default(stored: Mapping[str, Any]) -> Applied:
    value: Any
    if "combination" in stored:
        mark_given(value := Combination.model_validate(stored["combination"]), None)
    else:
        value = tuple(stored["value"]) if isinstance(stored["value"], list) else stored["value"]
    return Applied(tuple(stored["path"]), value, stored["dimension"], str(stored["note"]))
