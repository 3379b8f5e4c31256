"""How and where strength is lost, in words."""

from fiberbeam.output.tables.measures import measures_by_step, row_of, with_unit
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import kind_of
from fiberbeam.results.summaries import Failure, Summary


def event_name(kind: str) -> str:
    return kind_of(kind).name


def mode_name(failure: Failure) -> str:
    return kind_of(failure["mode"]).mode


def mode_and_place(failure: Failure | None) -> str:
    """As in "bar fracture at the end of B-C1"."""
    if not failure:
        return ""
    if "panel" in failure:
        return f"{mode_name(failure)} in slab {failure['panel']}"
    if failure["mode"] == "punching":
        return f"punching round column {failure['member']}" if failure["member"] else "punching round the patch"
    where = f" at the {failure['place']} of" if failure["place"] else " in"
    return mode_name(failure) + (f"{where} {failure['member']}" if failure["member"] else "")


def failure_sentence(curve: Curve, summary: Summary, units: str) -> str:
    """Empty if strength is never lost."""
    if not (failure := summary["failure"]):
        return ""
    shown = measures_by_step(curve, summary, units)[row_of(failure)]
    moved, other = (
        f"{shown[key].name} {with_unit(failure[key], shown[key])}"
        for key in (("displacement", "time") if failure.get("time") else ("displacement", "load"))
    )
    return f"Strength is lost by {mode_and_place(failure)}: {moved}, {other}."
