"""How a run ended, and the points on the way, as HTML."""

from collections.abc import Iterator, Sequence

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.output.report.document import scrolling
from fiberbeam.output.report.markup import Html, joined, table, tag
from fiberbeam.output.tables.failure import event_name, failure_sentence
from fiberbeam.output.tables.measures import Measure, measures_by_step, row_of, watching, with_unit
from fiberbeam.output.tables.milestones import Milestone, milestones, place
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import beam_columns, beam_notes, colour, ending, findings, headline, status_word
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import PointKey, Removal, Summary

_COLOURS = {"completed": "green", "stalled": "red"}
_KEYS: tuple[PointKey, ...] = ("time", "displacement", "load", "thrust")
_MOST_ROWS = 300


def number(value: float) -> str:
    """Four figures, with an exponent only at the extremes."""
    return f"{value:z.0f}" if 1e4 <= abs(value) + 0.5 < 1e7 else f"{value:z.4g}"


def _figure(value: float, measure: Measure, key: str) -> str:
    shown = measure[key]
    return f"{number(value / shown.size)} {shown.symbol}" if shown.symbol else with_unit(value, shown)


def verdict(curve: Curve, summary: Summary, units: str) -> Html:
    """The answer to a column's loss if there is one, the status, and the warnings."""
    answer, (label, rest) = summary.get("removal"), ending(summary)
    shade = _COLOURS.get(summary["status"], "yellow")
    if answer and (summary["status"] == "completed" or status_word(summary) != summary["status"]):
        shade = "plain"
    status = tag("p", tag("strong", label), reworded(rest, units), class_=f"note {shade}")
    warnings = [
        tag("p", tag("strong", "Warning: "), reworded(warning, units), class_="note yellow")
        for warning in summary["warnings"]
    ]
    if not answer:
        lost = failure_sentence(curve, summary, units)
        return joined(status, tag("p", lost, class_="note") if lost else "", *warnings)
    lead = tag("p", tag("strong", headline(answer)), f" ({answer['reason']}).", class_=f"note {colour(answer)}")
    return joined(lead, *warnings, found(answer, units), status, tag("p", answer["scope"], class_="quiet"))


def found(answer: Removal, units: str) -> Html:
    parts = findings(answer, units).items()
    return joined(*(joined(tag("p", tag("strong", name)), _findings(lines)) for name, lines in parts))


def _findings(lines: list[str]) -> Html:
    """The indented lines, which come last, belong to the one before them."""
    items: list[object] = [line for line in lines if not line.startswith(" ")]
    if inner := [tag("li", line.strip()) for line in lines if line.startswith(" ")]:
        items[-1] = joined(items[-1], tag("ul", *inner))
    return tag("ul", *(tag("li", item) for item in items))


def beams(answer: Removal, units: str) -> Html:
    """A row for every beam over the lost column."""
    if not answer["beams"]:
        return joined()
    columns = beam_columns(answer, list(answer["beams"]), units)
    headings = [f"{title} {symbol}".strip() for title, symbol, *_ in columns]
    rows = list(zip(*columns, strict=True))[2:]
    notes = "Chord and plastic are rotations, and a tie is the axial tension. " + " ".join(beam_notes(answer, columns))
    return joined(scrolling(table(headings, rows, "beams")), tag("p", notes, class_="quiet"))


def marked(summary: Summary) -> list[Milestone]:
    """A structure that is still moving away has no peak."""
    falling = "removal_time" in summary["stages"][-1] and not summary["first_peak"]["limit_point"]
    return [one for one in milestones(summary) if not (falling and one.kind == "peak")]


def milestone_table(curve: Curve, summary: Summary, units: str, *, links: bool = False) -> Html:
    rows = [*marked(summary), Milestone("end", "last step", summary["final"])]
    return joined(
        _table("Milestone", rows, curve, summary, units, links), tag("p", watching(summary, units), class_="quiet")
    )


def event_table(curve: Curve, summary: Summary, units: str) -> Html:
    rows = [Milestone(event["kind"], event_name(event["kind"]), event) for event in summary["events"]]
    return _table("Event", rows, curve, summary, units, links=True)


def _table(title: str, rows: list[Milestone], curve: Curve, summary: Summary, units: str, links: bool) -> Html:
    measures, keys = measures_by_step(curve, summary, units), [key for key in _KEYS if key in curve]

    def cells(row: Milestone) -> Iterator[object]:
        name, step = row.name.capitalize(), row_of(row.point)
        yield tag("button", name, type="button", class_="link", data_step=step) if links else name
        yield from (_figure(row.point[key] or 0.0, measures[step], key) for key in keys)
        yield place(row.point, system(units)["length"])

    headings = [title, *(measures[-1][key].name.capitalize() for key in keys), "Place"]
    more = f"These are the first {_MOST_ROWS} of {len(rows)}; the summary has them all."
    return joined(table(headings, [list(cells(row)) for row in rows[:_MOST_ROWS]]), more * (len(rows) > _MOST_ROWS))


def readings(curve: Curve, summary: Summary, units: str, steps: Sequence[int]) -> list[str]:
    """The curve at each of `steps`, in words."""
    measures, keys = measures_by_step(curve, summary, units), [key for key in _KEYS if key in curve]
    return [
        f"Step {step}: "
        + ", ".join(f"{measures[step][k].name} {_figure(curve[k][step], measures[step], k)}" for k in keys)
        for step in steps
    ]
