"""The answers of an assessment, a scan and a strengthening, as HTML. A notebook and a report show the same."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.output.report import outcome
from fiberbeam.output.report.document import scrolling
from fiberbeam.output.report.markup import Html, joined, table, tag
from fiberbeam.output.tables import scan, strengthening
from fiberbeam.output.tables.estimates import certainty, certainty_of_scan, margins
from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import colour, figure, headline, margin_text, rounded_down
from fiberbeam.results.summaries import AssessmentSummary, Removal, StrengtheningSummary

_SHADES = {True: "green", False: "red", None: "yellow"}
_VERDICTS = {True: "survives", False: "does not survive", None: "undecided"}
_NO_RANGE = (
    "No range is given: the low and high estimates of deformation capacity were not run, or these laws have none."
)
_RANGE = (
    "Low and high are the 16th and 84th percentiles of deformation capacity. Scatter in strengths and loads is extra."
)


def in_notebook(summary: Mapping[str, Any], answer: Html) -> str:
    title = tag("p", tag("strong", summary["title"])) if summary["title"] else ""
    return str(tag("div", title, answer))


def _lead(head: str, rest: str, shade: str) -> Html:
    return tag("p", tag("strong", head), " ", rest, class_=f"note lead {shade}")


def _table(rows: Sequence[Sequence[str]], class_: str | None = None) -> Html:
    return scrolling(table(rows[0], rows[1:], class_))


def _quiet(*lines: str) -> Html:
    return tag("p", " ".join(lines), class_="quiet")


def warnings(lines: Iterable[str], units: str) -> Html:
    return joined(*(tag("p", tag("strong", "Warning: "), reworded(one, units), class_="note yellow") for one in lines))


def of_assessment(summary: AssessmentSummary, units: str) -> Html:
    force, length = (system(units)[key] for key in ("force", "length"))
    reason = f"{summary['reason'][0].upper()}{summary['reason'][1:]}."
    rows = [["Deformation capacity", "Energy method", "Margin", "Capacity", "Capacity ends with"]]
    for level, one in (summary["ductility"] or {"as modelled": summary["pushdown"]}).items():
        capacity = "" if one["capacity"] is None else figure(one["capacity"], force, summary["demand"])
        lost = mode_and_place(one["failure"])
        rows.append([level.capitalize(), _VERDICTS[one["survives"]], margin_text(one), capacity, lost])
    facts = [f"The margin is the capacity for sudden loss over the actual load, {figure(summary['demand'], force)}."]
    facts += ["+ A longer push might find more."] * any("+" in row[2] for row in rows)
    if summary["margin_within_limits"] is not None:
        facts.append(f"Within the limits it is {rounded_down(summary['margin_within_limits'])}.")
    if summary["peak_deflection"] is not None:
        facts.append(f"The peak deflection is {figure(summary['peak_deflection'], length)}.")
    sure = tag(
        "p", f"{margins(summary)} {certainty(summary)}", class_="note" + " yellow" * bool(summary["verdict_differs"])
    )
    return joined(
        _lead(f"{headline(summary)}.", reason, colour(summary)),
        sure if summary["ductility"] else "",
        _table(rows),
        tag("p", " ".join(facts)),
        warnings(summary["warnings"], units),
        _quiet(_RANGE if summary["ductility"] else _NO_RANGE, summary["scope"]),
    )


def _certainty(summary: Mapping[str, Any]) -> Html:
    shade = "note" + " yellow" * bool(summary["verdict_differs"])
    return joined(*(tag("p", line, class_=shade) for line in certainty_of_scan(summary["columns"])))


def scan_table(summary: Mapping[str, Any], units: str) -> Html:
    columns = summary["columns"]
    names, symbols, *rows = scan.rows_of(columns, units)
    headings = [
        *(f"{name} {symbol}".strip() for name, symbol in zip(names, symbols, strict=True)),
        "Capacity ends with",
    ]
    cells = [
        [tag("strong", cell, class_="bad") if cell == "fails" else cell for cell in row]
        + [mode_and_place(one["pushdown"]["failure"])]
        for row, one in zip(rows, columns.values(), strict=True)
    ]
    ranged = any(column["ductility"] for column in columns.values())
    key = "The margin is the capacity for sudden loss over the demand. Peak is the deflection under the actual load."
    bound = [line for line in scan.footnotes(columns) if line.startswith("+")]
    return joined(scrolling(table(headings, cells)), _quiet(key, *bound, _RANGE if ranged else _NO_RANGE))


def of_scan(summary: Mapping[str, Any], units: str) -> Html:
    least = ""
    if name := summary["weakest"]:
        column = summary["columns"][name]
        least = f"The least margin is {margin_text(column['pushdown'])}, without {name}. {margins(column)}"
    return joined(
        _lead(summary["message"], least, _SHADES[summary["survives"]]),
        _certainty(summary),
        scan_table(summary, units),
        warnings([*summary["warnings"], *scan.warnings_of_runs(summary["columns"])], units),
        _quiet(summary["scope"]),
    )


def of_strengthening(summary: StrengtheningSummary, units: str) -> Html:
    check, columns = summary["scan"], summary["scan"]["columns"]
    ranged = f"Without {name}: {margins(columns[name]).lower()}" if (name := check["weakest"]) else ""
    changes = (
        _table(strengthening.part_rows(summary, units)),
        _quiet("Depths run from the top face to the bars' centres.", strengthening.LEFT_TO_DETAIL),
        _table(strengthening.margin_rows(summary)),
    )
    return joined(
        _lead(*strengthening.answer(summary, units), strengthening.colour(summary)),
        tag("p", ranged, class_="note") if name and columns[name]["ductility"] else "",
        _certainty(check),
        tag("p", low, class_="note yellow") if (low := strengthening.at_the_low_estimate(summary)) else "",
        *(changes if summary["added_mass"] else ()),
        tag("h3", "The full scan" + " with these bars" * bool(summary["added_mass"])),
        scan_table(check, units),
        warnings([*summary["warnings"], *scan.warnings_of_runs(columns)], units),
        _quiet(summary["scope"]),
    )


def one_run(heading: str, answer: Removal, units: str) -> Html:
    """The findings of one analysis, and a row for every beam over the lost column."""
    said = tag("p", f"{headline(answer)} ({answer['reason']}).")
    return tag(
        "section", tag("h3", heading), said, outcome.found(answer, units), outcome.beams(answer, units), class_="run"
    )
