"""The reports of a scan, and of a strengthening, which ends in one. A notebook shows the answer that leads each."""

from collections.abc import Sequence
from pathlib import Path

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.model.files.loading import load
from fiberbeam.model.model import Model
from fiberbeam.output.plots.axes import new_figure
from fiberbeam.output.plots.removal import legend_below, plot_capacity
from fiberbeam.output.report.document import for_notebook, write_page
from fiberbeam.output.report.handover import described
from fiberbeam.output.report.outcome import Verdict, loss_of, with_symbols
from fiberbeam.output.tables import strengthening
from fiberbeam.output.tables.estimates import certainty_of_scan, margins
from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.scan import footnotes, rows_of, warnings_of_runs
from fiberbeam.output.tables.verdict import ANALYSES, COLOURS, margin_text
from fiberbeam.results.case import Case
from fiberbeam.results.summaries import ScanSummary, StrengtheningSummary
lazy from fiberbeam.output.plots.scan import scan_figure


def scan_in_notebook(summary: ScanSummary, units: str) -> str:
    return for_notebook("scan.html", summary["title"], answer=_scan_answer(summary, units))


def strengthening_in_notebook(summary: StrengtheningSummary, units: str) -> str:
    return for_notebook("strengthening.html", summary["title"], answer=_strengthening_answer(summary, units))


def write_scan(path: Path, summary: ScanSummary, model: Model, cases: Sequence[Case], units: str) -> None:
    answer = _scan_answer(summary, units)
    write_page(path, "scan.html", summary["title"], (), answer=answer, **_scanned(summary, model, cases, units))


def write_strengthening(
    path: Path, summary: StrengtheningSummary, model: Model, cases: Sequence[Case], units: str
) -> None:
    """The `model` and the `cases` are those of the scan that checked the answer."""
    answer, scanned = _strengthening_answer(summary, units), _scanned(summary["scan"], model, cases, units)
    write_page(path, "strengthening.html", summary["title"], (), answer=answer, **scanned)


def _scanned(summary: ScanSummary, model: Model, cases: Sequence[Case], units: str) -> dict[str, object]:
    """The model, the margins drawn on it, the curve of the weakest loss, and every run."""
    analyses, weakest_curve = {}, None
    for case in cases:
        if case.summary is None or case.curve is None or not case.figures:
            continue
        name, method = case.changes["removal.column"], case.changes["removal.method"]
        analyses[f"Without {name}: {ANALYSES[method].lower()}"] = loss_of(case.summary["removal"], units)
        if (name, method) == (summary["weakest"], "pushdown"):
            weakest_curve = new_figure((9.0, 5.0))
            plot_capacity(case.curve, case.summary, ax := weakest_curve.add_subplot(), units)
            legend_below(ax, 3)
    return {
        "model": described(load(model, {"removal.column": next(iter(summary["columns"]))}), units),
        "margins_figure": scan_figure(model, summary, units),
        "weakest": summary["weakest"],
        "weakest_curve": weakest_curve,
        "analyses": analyses,
    }


def _scan_answer(summary: ScanSummary, units: str) -> dict[str, object]:
    columns, least = summary["columns"], ""
    if name := summary["weakest"]:
        weakest = columns[name]
        least = f"The least margin is {margin_text(weakest['pushdown'])}, without {name}. {margins(weakest)}"
    failures = ["Capacity ends with", *(mode_and_place(one["pushdown"]["failure"]) for one in columns.values())]
    return {
        "verdict": Verdict(summary["message"], least, COLOURS[summary["survives"]]),
        "certainty": certainty_of_scan(columns),
        "verdict_differs": summary["verdict_differs"],
        "rows": [[*row, failure] for row, failure in zip(with_symbols(rows_of(columns, units)), failures, strict=True)],
        "footnotes": [line for line in footnotes(columns) if line.startswith("+")],
        "ranged": any(column["ductility"] for column in columns.values()),
        "warnings": [reworded(line, units) for line in (*summary["warnings"], *warnings_of_runs(columns))],
        "scope": summary["scope"],
    }


def _strengthening_answer(summary: StrengtheningSummary, units: str) -> dict[str, object]:
    columns, name = summary["scan"]["columns"], summary["scan"]["weakest"]
    least = margins(columns[name]) if name else ""
    return {
        "verdict": Verdict(*strengthening.answer(summary, units), COLOURS[summary["enough"]]),
        "enough": summary["enough"],
        "is_changed": bool(strengthening.added(summary, units)),
        "least_margins": f"Without {name}: {least.lower()}" if least else "",
        "at_low_estimate": strengthening.at_the_low_estimate(summary),
        "parts": strengthening.part_rows(summary, units),
        "left_to_detail": strengthening.LEFT_TO_DETAIL,
        "margins": strengthening.margin_rows(summary),
        "scan": _scan_answer(summary["scan"], units),
        "warnings": [reworded(line, units) for line in (*summary["warnings"], *warnings_of_runs(columns))],
        "scope": summary["scope"],
    }
