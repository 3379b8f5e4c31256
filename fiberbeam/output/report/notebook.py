"""What a notebook shows of a result, of a sweep, and of what has only text."""

from collections.abc import Iterable, Sequence

from fiberbeam.output.report.document import for_notebook
from fiberbeam.output.report.outcome import number, run_outcome
from fiberbeam.output.tables.cases import as_rows, outcome_columns
from fiberbeam.output.tables.rows import as_text
from fiberbeam.output.tables.verdict import rounded_down
from fiberbeam.results.case import Case
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import SweepSummary

_MOST_CASES = 20


def of_result(result: Response) -> str:
    outcome = run_outcome(result, result.model.units)
    return for_notebook("notebook/result.html", result.summary["title"], outcome=outcome)


def of_text(title: str, text: str, warnings: Iterable[str] = ()) -> str:
    """What the terminal would show."""
    return for_notebook("notebook/text.html", title, text=text, warnings=warnings)


def of_sweep(summary: SweepSummary, every: Sequence[Case], units: str) -> str:
    cases = every[:_MOST_CASES]
    varied = {key: [case.changes.get(key) for case in cases] for key in summary["keys"]}
    figures = {key: values for key, values in outcome_columns(cases, units).items() if any(map(as_text, values))}
    headings, *rows = as_rows({"case": [case.number for case in cases]} | varied | figures)
    return for_notebook(
        "notebook/sweep.html",
        summary["title"],
        message=summary["message"],
        passes=summary["passes"],
        cut_short=len(cases) < len(every),
        rows=[headings, *(list(map(_cell, headings, row, strict=False)) for row in rows)],
    )


def _cell(heading: str, value: object) -> str:
    if not isinstance(value, float):
        return as_text(value)
    return rounded_down(value) if heading.startswith("margin") else number(value)
