"""A sweep written in a TOML file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import refusal
from fiberbeam.inputs.spelling import respelled
from fiberbeam.inputs.table_files import read_table

FORMAT = 1
_KINDS = {"format": int, "grid": dict, "table": str, "random": dict, "samples": int, "seed": int}
_WORDS = {int: "a whole number", dict: "a table", str: "a file's name in quotes"}


def read_plan(path: Path) -> dict[str, Any]:
    """The keywords of `sweep` that a file gives."""
    plan, mistakes, _ = respelled(read_table(path, "plan"), _KINDS)
    if (stated := plan.pop("format", FORMAT)) != FORMAT:
        raise ModelError(f"{path}: this fiberbeam reads plans of format {FORMAT}, not {stated!r}; upgrade it")
    for key, value in plan.items():
        if not isinstance(value, _KINDS[key]):
            mistakes.append(f"{key} must be {_WORDS[_KINDS[key]]}, not {value!r:.60}")
    if mistakes:
        raise refusal(f"{path}: {mistake}" for mistake in mistakes)
    plan |= {key: dict(_dotted(plan[key])) for key in ("grid", "random") if key in plan}
    return plan | ({"table": path.parent / plan["table"]} if "table" in plan else {})


def _dotted(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key without quotes as nested tables."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{above}{key}.")
        else:
            yield above + key, value
