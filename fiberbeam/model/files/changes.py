"""Setting keys by their dotted paths, as `--set` and sweeps do."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.spelling import folded, spelled
from fiberbeam.model.units_key import opened, ready_for_changes

_NAMED: set[tuple[str, ...]] = {
    (key,) for key in ("materials", "sections", "slabs", "nodes", "members", "joints", "supports", "masses")
}
_NAMED |= {("load_cases",), ("combinations",), ("frame", "members")}
_NAMED |= {("building", key) for key in ("members", "columns", "beams", "walls", "floors", "supports")}


def split_path(path: object) -> list[str]:
    return re.sub(r"\[(\d+)\]", r".\1", str(path)).split(".")


def holds_names(keys: Sequence[str]) -> bool:
    """Whether the table at these keys holds the user's own names, in which letter case counts."""
    return tuple(map(folded, keys)) in _NAMED or (len(keys) == 2 and folded(keys[0]) == "combinations")


def changed(table: Any, changes: Mapping[str, Any]) -> Any:
    """A copy of `table` with keys set by their dotted paths. The original is left alone."""
    table = ready_for_changes(table) if changes else table
    for path, value in changes.items():
        if len(keys := split_path(path)) > limits.NESTING:
            raise ModelError(f"{path!s:.60}: " + limits.beyond("keys", len(keys), limits.NESTING, "check its dots"))
        table = _changed(table, keys, 0, value, path)
    return table


def _changed(table: Any, keys: list[str], depth: int, value: Any, path: str) -> Any:
    if depth == len(keys):
        return value
    key = keys[depth]
    if isinstance(table, list | tuple):
        if not key.isdecimal() or len(key) > 9 or int(key) >= len(table):
            raise ModelError(f"{path}: {key!r} is not an entry of this list; use a number from 0 to {len(table) - 1}")
        at = int(key)
        return [*table[:at], _changed(table[at], keys, depth + 1, value, path), *table[at + 1 :]]
    if isinstance(table, Spec):
        # Defaults stay out, so that the changed model still knows which of its keys were given.
        given = {*table.model_fields_set, "type", key}
        table = {name: entry for name, entry in opened(table).items() if name in given}
    elif table is None or (isinstance(table, str) and folded(table) in ("fixed", "free")):
        table = {}  # A spring's key turns a plain restraint into a spring.
    if not isinstance(table, Mapping):
        raise ModelError(f"{path}: {table!r} is a single value, so it has no key {key!r}; set it whole")
    if key not in table and not holds_names(keys[:depth]):
        key = spelled(key, table)
    return {**table, key: _changed(table.get(key), keys, depth + 1, value, path)}
