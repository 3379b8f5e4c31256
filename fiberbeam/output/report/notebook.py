"""Summaries for a notebook. They hold no script or style sheet, so they follow its theme and need no trust."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fiberbeam.output.report import outcome
from fiberbeam.output.report.markup import table, tag
from fiberbeam.output.tables.cases import as_rows, outcome_columns
from fiberbeam.output.tables.rows import as_text
from fiberbeam.output.tables.verdict import rounded_down
from fiberbeam.results.case import Case
from fiberbeam.results.response import Response

_MOST_CASES = 20


def _titled(title: str, *content: object) -> str:
    return str(tag("div", tag("p", tag("strong", title)) if title else "", *content))


def of_result(result: Response) -> str:
    summary = result.summary
    points = (
        outcome.beams(summary["removal"], result.model.units)
        if "removal" in summary
        else outcome.milestone_table(result.curve, summary, result.model.units)
    )
    return _titled(summary["title"], outcome.verdict(result.curve, summary, result.model.units), points)


def of_text(title: str, text: str, warnings: Iterable[str] = ()) -> str:
    """What the terminal would show."""
    return _titled(title, tag("pre", text), *(tag("p", tag("strong", "Warning: "), warning) for warning in warnings))


def _cell(heading: str, value: object) -> str:
    if not isinstance(value, float):
        return as_text(value)
    return rounded_down(value) if heading.startswith("margin") else outcome.number(value)


def of_sweep(summary: Mapping[str, Any], every: Sequence[Case], units: str) -> str:
    cases = every[:_MOST_CASES]
    varied = {key: [case.changes.get(key) for case in cases] for key in summary["keys"]}
    figures = {key: values for key, values in outcome_columns(cases, units).items() if any(map(as_text, values))}
    rows = as_rows({"case": [case.number for case in cases]} | varied | figures)
    headings = next(rows)
    cells = (list(map(_cell, headings, row, strict=False)) for row in rows)
    more = f" These are the first {len(cases)}." * (len(cases) < len(every))
    passes = (
        "" if summary["passes"] is None else f" Cases that pass: {', '.join(map(str, summary['passes'])) or 'none'}."
    )
    return _titled(summary["title"], tag("p", summary["message"], passes, more), table(headings, cells))
