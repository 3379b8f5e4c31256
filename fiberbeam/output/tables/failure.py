"""How and where strength is lost, in words."""

from collections.abc import Mapping
from typing import Any

from fiberbeam.output.tables.measures import measures_by_step, row_of, with_unit

_MODES = {
    "shear": "shear failure", "fracture": "bar fracture", "pull_out": "bar pull-out", "crushing": "concrete crushing",
    "yield": "a plastic mechanism",
}  # fmt: skip


def event_name(kind: str) -> str:
    return {"pull_out": "pull-out", "shear": "shear failure"}.get(kind, kind.replace("_", " "))


def mode_name(failure: Mapping[str, Any]) -> str:
    return _MODES.get(failure["mode"], event_name(failure["mode"]))


def mode_and_place(failure: Mapping[str, Any] | None) -> str:
    """As in "bar fracture at the end of B-C1"."""
    if not failure:
        return ""
    if "panel" in failure:
        return f"{mode_name(failure)} in slab {failure['panel']}"
    if failure["mode"] == "punching":
        return f"punching round column {failure['member']}" if failure["member"] else "punching round the patch"
    where = f" at the {failure['place']} of" if failure["place"] else " in"
    return mode_name(failure) + (f"{where} {failure['member']}" if failure["member"] else "")


def failure_sentence(curve: Mapping[str, Any], summary: Mapping[str, Any], units: str) -> str:
    """Empty if strength is never lost."""
    if not (failure := summary["failure"]):
        return ""
    shown, dynamic = measures_by_step(curve, summary, units)[row_of(failure)], bool(failure.get("time"))
    moved, other = (
        f"{shown[key].name} {with_unit(failure[key], shown[key])}"
        for key in ("displacement", "time" if dynamic else "load")
    )
    return f"Strength is lost by {mode_and_place(failure)}: {moved}, {other}."
