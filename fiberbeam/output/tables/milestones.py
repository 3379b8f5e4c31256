"""The few points of a run that the terminal lists and the plot marks."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fiberbeam.output.tables.failure import event_name, mode_name
from fiberbeam.output.tables.units import Unit
from fiberbeam.results.events.kinds import LOSSES

_FIRSTS = {"yield": "first yield", "crushing": "first crushing"}


class Milestone(NamedTuple):
    """`point` is the summary's entry: `load`, `displacement`, `thrust`, `step`, and an event's place."""

    kind: str
    name: str
    point: Mapping[str, Any]


def place(event: Mapping[str, Any], length: Unit, *, depth: bool = True) -> str:
    """As much of its place as an event has. One of the whole structure has none."""

    def distance(key: str) -> str:
        return f"{round(event[key] / length.size, 1):zg} {length.symbol}"

    if event.get("member") is None:
        return ""
    parts = [event["member"]]
    if event.get("position") is not None:
        parts.append(f"{'joint ' if event.get('in_joint') else ''}at {distance('position')}")
    if depth and event.get("depth") is not None:
        parts.append(f"{distance('depth')} deep")
    return ", ".join(parts)


def milestones(summary: Mapping[str, Any]) -> list[Milestone]:
    """The first peak, every lost bar, the first event of each other kind, and the loss of strength."""
    found, seen = [], {"cracking"}
    for event in summary["events"]:
        kind = event["kind"]
        if kind in LOSSES:
            found.append(Milestone(kind, event_name(kind), event))
        elif kind not in seen:
            seen.add(kind)
            found.append(Milestone(kind, _FIRSTS.get(kind, event_name(kind)), event))
    if (peak := summary.get("first_peak")) and peak["load"]:
        name = "first peak" if peak.get("limit_point", True) else "peak (no fall seen)"
        name = "greatest swing" if "follows" in (summary.get("stages") or [{}])[-1] else name
        found.append(Milestone("peak", name, peak))
    if failure := summary.get("failure"):
        found.append(Milestone("failure", f"strength lost ({mode_name(failure)})", failure))
    return sorted(found, key=lambda milestone: milestone.point["step"])
