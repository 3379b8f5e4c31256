"""The kind of quantity that each key holds, read from its type."""

from functools import cache
from typing import Any, get_args, get_type_hints

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import bare_kind, kind_read_by
from fiberbeam.model.loads import MemberLoad
from fiberbeam.model.stages import Stage, target_dimension

_OWN_READERS = {"target": "length", "offsets": "length"}
_OWN_READERS |= dict.fromkeys(("at", "between", "along", "outline", "holes"), "span")
Dimension = str | tuple[str | None, ...] | None
"""A tuple has one for each entry of a point."""


def dimension(table: Spec, key: str) -> Dimension:
    if key == "target" and isinstance(table, Stage):
        return target_dimension(vars(table))
    if isinstance(table, MemberLoad) and key in ("x", "y", "z"):
        return table._kind(vars(table))
    if key in ("dead", "live") and getattr(table, "tributary_width", None):
        return "pressure"
    return _dimensions(type(table))[key] or _OWN_READERS.get(key)


@cache
def _dimensions(kind: type[Spec]) -> dict[str, Dimension]:
    hints = get_type_hints(kind, include_extras=True)
    return {key: _dimension_of(hints[key]) for key in kind.model_fields}


def _dimension_of(hint: Any) -> Dimension:
    if kind := next(filter(None, map(kind_read_by, getattr(hint, "__metadata__", ()))), None):
        return bare_kind(kind)
    inner = [_dimension_of(part) for part in get_args(hint) if part not in (Ellipsis, type(None))]
    if getattr(hint, "__origin__", None) is tuple and len(set(inner)) > 1:
        return tuple(part if isinstance(part, str) else None for part in inner)
    return next(filter(None, inner), None)
