"""The few points of a run that the terminal lists and the plot marks."""

from typing import NamedTuple, cast

from fiberbeam.output.tables.failure import event_name, mode_name
from fiberbeam.output.tables.units import Unit
from fiberbeam.results.events.kinds import LOSSES, kind_of
from fiberbeam.results.summaries import Location, Point, Summary


class Milestone(NamedTuple):
    """`point` is the summary's entry: `load`, `displacement`, `thrust`, `step`, and an event's place."""

    kind: str
    name: str
    point: Point


def place(point: Point, length: Unit, *, depth: bool = True) -> str:
    """As much of its place as a point has. A peak has none, and neither has an event of the whole structure."""

    def distance(value: float) -> str:
        return f"{round(value / length.size, 1):zg} {length.symbol}"

    event = cast(Location, point)
    if (member := event.get("member")) is None:
        return ""
    parts = [member]
    if event["position"] is not None:
        parts.append(f"{'joint ' if event['in_joint'] else ''}at {distance(event['position'])}")
    if depth and event["depth"] is not None:
        parts.append(f"{distance(event['depth'])} deep")
    return ", ".join(parts)


def milestones(summary: Summary) -> list[Milestone]:
    """The first peak, every lost bar and punching, the first event of each other kind, and the loss of strength."""
    found, seen = [], {"cracking"}
    for event in summary["events"]:
        kind = event["kind"]
        if kind in (*LOSSES, "punching") or kind not in seen:
            seen.add(kind)
            found.append(Milestone(kind, kind_of(kind).milestone or event_name(kind), event))
    if (peak := summary["first_peak"])["load"]:
        name = "first peak" if peak["limit_point"] else "peak (no fall seen)"
        name = "greatest swing" if "follows" in summary["stages"][-1] else name
        found.append(Milestone("peak", name, peak))
    if failure := summary["failure"]:
        found.append(Milestone("failure", f"strength lost ({mode_name(failure)})", failure))
    return sorted(found, key=lambda milestone: milestone.point["step"])
