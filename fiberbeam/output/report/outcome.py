"""How a run ended, and the points on the way, in words."""

from collections.abc import Sequence
from typing import NamedTuple

from fiberbeam.collapse.verdict import is_pushed_on
from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.output.tables.failure import event_name, failure_sentence
from fiberbeam.output.tables.measures import Measure, measures_by_step, row_of, watching, with_unit
from fiberbeam.output.tables.milestones import Milestone, milestones, place
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import beam_columns, beam_notes, colour, ending, findings, headline, status_word
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import PointKey, Removal, Summary

_STATUS_COLOURS = {"completed": "green", "stalled": "red"}
_KEYS: tuple[PointKey, ...] = ("time", "displacement", "load", "thrust")
_MOST_ROWS = 300


class Verdict(NamedTuple):
    headline: str
    reason: str
    colour: str


def run_outcome(result: Response, units: str) -> dict[str, object]:
    summary = result.summary
    removal, (label, rest) = summary.get("removal"), ending(summary)
    shade = _STATUS_COLOURS.get(summary["status"], "yellow")
    if removal and (summary["status"] == "completed" or status_word(summary) != summary["status"]):
        shade = "plain"
    points = [*marked(summary), Milestone("end", "last step", summary["final"])]
    return {
        "status": Verdict(label, reworded(rest, units), shade),
        "failure": "" if removal else failure_sentence(result.curve, summary, units),
        "warnings": [reworded(warning, units) for warning in summary["warnings"]],
        "loss": loss_of(removal, units) if removal else None,
        "milestones": _points("Milestone", points, result, units),
        "watched": watching(summary, units),
    }


def loss_of(removal: Removal, units: str) -> dict[str, object]:
    """What one analysis says of a lost column."""
    found = []
    for heading, lines in findings(removal, units).items():
        details = [line.strip() for line in lines if line.startswith(" ")]  # They belong to the last of the others.
        found.append((heading, [line for line in lines if not line.startswith(" ")], details))
    columns = beam_columns(removal, list(removal["beams"]), units)
    return {
        "verdict": Verdict(headline(removal), removal["reason"], colour(removal)),
        "findings": found,
        "beam_rows": with_symbols(list(zip(*columns, strict=True))) if removal["beams"] else [],
        "beam_notes": beam_notes(removal, columns),
        "pushed_on": is_pushed_on(removal),
        "scope": removal["scope"],
    }


def with_symbols(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """The terminal has the units in a second row of headings. A page has them in the first."""
    names, symbols, *body = rows
    return [[f"{name} {symbol}".strip() for name, symbol in zip(names, symbols, strict=True)], *map(list, body)]


def marked(summary: Summary) -> list[Milestone]:
    """A structure that is still moving away has no peak."""
    falling = "removal_time" in summary["stages"][-1] and not summary["first_peak"]["limit_point"]
    return [one for one in milestones(summary) if not (falling and one.kind == "peak")]


def events(result: Response, units: str) -> dict[str, object]:
    points = [Milestone(event["kind"], event_name(event["kind"]), event) for event in result.summary["events"]]
    return _points("Event", points, result, units)


def _points(title: str, points: list[Milestone], result: Response, units: str) -> dict[str, object]:
    measures, keys = measures_by_step(result.curve, result.summary, units), _keys(result)
    rows = []
    for _, name, point in points[:_MOST_ROWS]:
        step = row_of(point)
        figures = [_figure(point[key], measures[step], key) for key in keys]
        rows.append((name.capitalize(), step, [*figures, place(point, system(units)["length"])]))
    headings = [title, *(measures[-1][key].name.capitalize() for key in keys), "Place"]
    return {"headings": headings, "rows": rows, "total": len(points)}


def readings(result: Response, units: str, steps: Sequence[int]) -> list[str]:
    """The curve at each of `steps`, in words."""
    measures, keys = measures_by_step(result.curve, result.summary, units), _keys(result)
    return [
        f"Step {step}: "
        + ", ".join(f"{measures[step][k].name} {_figure(result.curve[k][step], measures[step], k)}" for k in keys)
        for step in steps
    ]


def _keys(result: Response) -> list[PointKey]:
    return [key for key in _KEYS if key in result.curve]


def _figure(value: float | None, measure: Measure, key: str) -> str:
    if value is None:
        return ""
    shown = measure[key]
    return f"{number(value / shown.size)} {shown.symbol}" if shown.symbol else with_unit(value, shown)


def number(value: float) -> str:
    """Four figures, with an exponent only at the extremes."""
    return f"{value:z.0f}" if 1e4 <= abs(value) + 0.5 < 1e7 else f"{value:z.4g}"
