"""How and where strength is lost, in words."""

import re

from fiberbeam.output.tables.measures import measures_by_step, row_of, with_unit
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import OF_CONNECTIONS, kind_of
from fiberbeam.results.summaries import Failure, Summary


def event_name(kind: str) -> str:
    return kind_of(kind).name


def mode_name(failure: Failure) -> str:
    return kind_of(failure["mode"]).mode


def connection_name(name: str | None) -> str:
    """One at a wall has its place in its name, and a panel's has no name."""
    if not name:
        return "the patch"
    return f"wall {name}" if re.search(r" at -?\d+, -?\d+$", name) else f"column {name}"


def where(kind: str, member: str | None, zone: str | None = None) -> str:
    """The words that follow an event's name, as in " at the end of B-C1". One of the whole structure has none."""
    if kind in OF_CONNECTIONS:
        return f" {'round' if kind == 'punching' else 'from'} {connection_name(member)}"
    if not member:
        return ""
    return f" at the {zone} of {member}" if zone else f" in {member}"


def mode_and_place(failure: Failure | None) -> str:
    """As in "bar fracture at the end of B-C1"."""
    if not failure:
        return ""
    if "panel" in failure:
        return f"{mode_name(failure)} in slab {failure['panel']}"
    return mode_name(failure) + where(failure["mode"], failure["member"], failure["place"])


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
