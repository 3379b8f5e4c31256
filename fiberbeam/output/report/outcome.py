"""How a run ended, and the points on the way, as HTML."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fiberbeam.core.bare_numbers import reworded
from fiberbeam.output.markup import Html, joined, table, tag
from fiberbeam.output.measures import Measure, measures_by_step, row_of
from fiberbeam.output.milestones import Milestone, milestones
from fiberbeam.output.units import system
from fiberbeam.output.verdict import beam_table, colour, findings, headline

_COLOURS = {"completed": "green", "stalled": "red"}
_KEYS = ("time", "displacement", "load", "thrust")
_MOST_ROWS = 300


def number(value: float) -> str:
    """Four figures, with an exponent only at the extremes."""
    return f"{value:z.0f}" if 1e4 <= abs(value) + 0.5 < 1e7 else f"{value:z.4g}"


def _figure(value: float, measure: Measure, key: str) -> str:
    return f"{number(value / measure[key].size)} {measure[key].symbol}".strip()


def verdict(summary: Mapping[str, Any], units: str) -> Html:
    """The answer to a column's loss if there is one, the status, and the warnings."""
    status, parts = summary["status"], []
    if answer := summary.get("removal"):
        words = tag("strong", headline(answer)), f" ({answer['reason']})."
        parts.append(tag("p", *words, class_=f"note {colour(answer)}"))
    message, *warnings = (reworded(line, units) for line in (summary["message"], *summary["warnings"]))
    words = tag("strong", f"Status: {status}"), f" after {summary['steps']} steps. {message}".rstrip()
    shade = "plain" if answer and status == "completed" else _COLOURS.get(status, "yellow")
    if answer and answer["method"] == "pushdown" and answer["survives"] and status == "collapsed":
        words, shade = (words[0], f"{words[1]} A pushdown goes on past the actual load, to find the margin."), "plain"
    parts.append(tag("p", *words, class_=f"note {shade}"))
    parts += [tag("p", tag("strong", "Warning: "), warning, class_="note yellow") for warning in warnings]
    if answer:
        parts += [_findings(list(findings(answer, units))), tag("p", answer["scope"], class_="quiet")]
    return joined(*parts)


def _findings(lines: list[str]) -> Html:
    """The indented lines, which come last, belong to the one before them."""
    items: list[object] = [line for line in lines if not line.startswith(" ")]
    if inner := [tag("li", line.strip()) for line in lines if line.startswith(" ")]:
        items[-1] = joined(items[-1], tag("ul", *inner))
    return tag("ul", *(tag("li", item) for item in items))


def beams(summary: Mapping[str, Any], units: str) -> Html:
    return tag("pre", beam_table(summary["removal"], units))


def marked(summary: Mapping[str, Any]) -> list[Milestone]:
    """A structure that is still moving away has no peak."""
    falling = "removal_time" in summary["stages"][-1] and not summary["first_peak"]["limit_point"]
    return [one for one in milestones(summary) if not (falling and one.kind == "peak")]


def milestone_table(curve: Mapping[str, Any], summary: Mapping[str, Any], units: str, *, links: bool = False) -> Html:
    rows = [*marked(summary), Milestone("end", "last step", summary["final"])]
    return _table("Milestone", rows, curve, summary, units, links)


def event_table(curve: Mapping[str, Any], summary: Mapping[str, Any], units: str) -> Html:
    rows = [Milestone(event["kind"], event["kind"].replace("_", "-"), event) for event in summary["events"]]
    return _table("Event", rows, curve, summary, units, links=True)


def _table(
    title: str, rows: list[Milestone], curve: Mapping[str, Any], summary: Mapping[str, Any], units: str, links: bool
) -> Html:
    measures, keys = measures_by_step(curve, summary, units), [key for key in _KEYS if key in curve]

    def cells(row: Milestone) -> Iterator[object]:
        name, step = row.name.capitalize(), row_of(row.point)
        yield tag("button", name, type="button", class_="link", data_step=step) if links else name
        yield from (_figure(row.point[key], measures[step], key) for key in keys)
        yield _place(row.point, units)

    headings = [title, *(measures[-1][key].name.capitalize() for key in keys), "Place"]
    more = f"These are the first {_MOST_ROWS} of {len(rows)}; the summary has them all."
    return joined(table(headings, [list(cells(row)) for row in rows[:_MOST_ROWS]]), more * (len(rows) > _MOST_ROWS))


def _place(event: Mapping[str, Any], units: str) -> str:
    if event.get("member") is None:
        return ""
    length = system(units)["length"]
    position, depth = (f"{round(event[key] / length.size, 1):zg} {length.symbol}" for key in ("position", "depth"))
    return f"{event['member']}, {'joint ' if event['in_joint'] else ''}at {position}, {depth} deep"


def readings(curve: Mapping[str, Any], summary: Mapping[str, Any], units: str, steps: Sequence[int]) -> list[str]:
    """The curve at each of `steps`, in words."""
    measures, keys = measures_by_step(curve, summary, units), [key for key in _KEYS if key in curve]
    return [
        f"Step {step}: "
        + ", ".join(f"{measures[step][k].name} {_figure(curve[k][step], measures[step], k)}" for k in keys)
        for step in steps
    ]
