"""A structure that loses each of its columns, legs of walls and transfer beams in turn."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from fiberbeam.collapse.answer import scope
from fiberbeam.collapse.symmetry import equal_columns
from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.model import Model, grid_of, intact_form
from fiberbeam.output.plots.axes import new_axes
from fiberbeam.output.report.scan import scan_in_notebook, write_scan
from fiberbeam.output.tables.cases import TABLE, as_rows, outcome_columns, write_curves
from fiberbeam.output.tables.estimates import certainty_of_scan
from fiberbeam.output.tables.rows import write_rows
from fiberbeam.output.tables.scan import table
from fiberbeam.results.case import Case, count, removal_of
from fiberbeam.results.summaries import Outcome, Removal, ScannedColumn, ScannedRun, ScanSummary, Spread, only
from fiberbeam.runner import Interrupted
from fiberbeam.studies.batch.run import run_cases
from fiberbeam.studies.column_loss import estimates
from fiberbeam.studies.study import Study, all_hold, headed, tally
lazy from fiberbeam.output.plots.scan import plot_scan, write_plot


class Scan(Study):
    """The `cases` of a scan. `summary["columns"]` has each column's answer, and `summary["weakest"]` names one.

    `summary["same_as"]` maps each column that was skipped to the one that stands for it.
    """

    summary: ScanSummary
    _STEM, _TABLES, _REPORTS = "scan", ("results",), True

    def __init__(self, model: Model, cases: Sequence[Case]) -> None:
        """The pushdowns at other estimates of deformation capacity are not kept among the `cases`."""
        pushdowns: dict[str, dict[str, Removal | None]] = {}
        for case in cases:
            if case.changes["removal.method"] == "pushdown":
                level = case.changes.get(estimates.KEY, model.analysis.ductility)
                pushdowns.setdefault(case.changes["removal.column"], {})[level] = removal_of(case)
        cases = [case for case in cases if estimates.KEY not in case.changes]
        self.model, self.cases, self._units = model, cases, model.units
        runs: dict[str, dict[str, ScannedRun]] = {}
        for case in cases:
            runs.setdefault(case.changes["removal.column"], {})[case.changes["removal.method"]] = _answer(case)
        columns = {name: _combined(own, estimates.spread(pushdowns[name])) for name, own in runs.items()}
        margins = {name: column["margin"] for name, column in columns.items() if column["margin"] is not None}
        verdicts = [column["survives"] for column in columns.values()]
        first = equal_columns(model)
        ran = {first[name]: name for name in reversed(columns) if name in first}
        same_as = {name: ran[like] for name, like in first.items() if like in ran and name not in columns}
        form = grid.table if (grid := grid_of(model)) else "structure"
        message = f"The {form} survives {tally(verdicts, 'fails in')}."
        if same_as:
            message += f" By symmetry, they stand for {len(columns) + len(same_as)} of its {len(first)} columns."
        self.summary = {
            **headed(model.title),
            "survives": all_hold(verdicts),
            "message": message,
            "weakest": min(margins, key=margins.__getitem__, default=None),
            "verdict_differs": [name for name, column in columns.items() if column["verdict_differs"]],
            "statuses": count(cases),
            "reused": sum(case.reused for case in cases),
            "columns": columns,
            "same_as": same_as,
            "warnings": list(_disagreements(runs)),
            "scope": scope(model),
        }

    def __repr__(self) -> str:
        return f"<Scan {self.summary['title']!r}: {self.summary['message']}>"

    def __str__(self) -> str:
        return "\n".join([self.table(), "", self.summary["message"], *certainty_of_scan(self.summary["columns"])])

    def _repr_html_(self) -> str:
        return scan_in_notebook(self.summary, self._units)

    def table(self, *, units: str | None = None) -> str:
        """A row for each loss, as text."""
        return table(self.summary["columns"], units or self._units)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the frame, or a building's plans, on Matplotlib axes, each loss coloured by its margin."""
        return plot_scan(self.model, self.summary, ax or new_axes(), units or self._units)

    def _write_tables(self, folder: Path, units: str) -> None:
        named = {key: [case.changes[f"removal.{key}"] for case in self.cases] for key in ("column", "method")}
        columns = self.summary["columns"]
        pushed = [columns[name] if how == "pushdown" else None for name, how in zip(*named.values(), strict=True)]
        ends: dict[str, list[Any]] = {}
        if any(column["ductility"] for column in columns.values()):
            for key in ("margin_low", "margin_high", "verdict_differs"):
                ends[key] = [column and column[key] for column in pushed]
        write_rows(folder / TABLE, as_rows(named | outcome_columns(self.cases, units) | ends))
        write_curves(folder, self.cases, list(map("{}_{}".format, *named.values(), strict=False)), units)

    def _write_plot(self, path: Path, units: str) -> None:
        write_plot(path, self.model, self.summary, units)

    def _write_report(self, path: Path, units: str) -> None:
        write_scan(path, self.summary, self.model, self.cases, units)


def scan(
    model: Source,
    *,
    columns: Iterable[str] | None = None,
    dynamic: bool = False,
    bounds: bool = True,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Scan:
    """Push a structure down without each of its `columns` in turn, and with `dynamic`, follow each fall in time too.

    By default these are every column, leg of a wall and transfer beam, less those that symmetry makes equal.
    The model's own `[removal]`, if it has one, gives everything but the column and the method. With `bounds`, each
    loss is also pushed at the low and high estimates of deformation capacity. The rest is as `sweep`.
    """
    model = load(model)
    names = chosen_columns(model, columns)
    methods = ("pushdown", "dynamic") if dynamic else ("pushdown",)
    losses = {name: without(model, name) for name in names}
    changes = [losses[name] | {"removal.method": method} for name in names for method in methods]
    levels = estimates.other_estimates(model) if bounds else []
    changes += [losses[name] | {"removal.method": "pushdown", estimates.KEY: one} for name in names for one in levels]
    losing = cache(lambda name, method: load(model, losses[name] | {"removal.method": method}))

    def checked(change: Mapping[str, Any]) -> Model:
        own = losing(change["removal.column"], change["removal.method"])
        return estimates.at_estimate(own, change[estimates.KEY]) if estimates.KEY in change else own

    cases, interrupted = run_cases(model, changes, folder, workers, scheduler, progress, checked)
    study = Scan(model, cases)
    if interrupted:
        raise Interrupted(study)
    return study


def without(model: Model, name: str) -> dict[str, Any]:
    """The changes by which a model loses one member. A `length` in its `[removal]` is for walls alone."""
    if not (model.removal and model.removal.length and model.building and model.building.walls):
        return {"removal.column": name}
    is_wall = name.rpartition("-")[0].partition(":")[0] in model.building.walls
    return {"removal.column": name} | ({} if is_wall else {"removal.length": None, "removal.at": None})


def chosen_columns(model: Model, columns: Iterable[str] | None) -> list[str]:
    if model.beam or model.panel:
        raise ModelError("frame: [beam] and [panel] have no column to lose; to vary such a model, use a sweep")
    structure = intact_form(model)
    if columns is None and not (columns := equal_columns(model).values()):
        raise ModelError("members: none is upright, so there is no column to lose; to vary this model, use a sweep")
    columns = [columns] if isinstance(columns, str) else columns
    names = list(dict.fromkeys(columns))
    if wrong := [
        unknown("column", name, equal_columns(model)) for name in names if not structure.members_named([name])
    ]:
        raise ModelError(f"columns: {wrong[0]}")
    if not names:
        raise ModelError("columns: the list is empty; name a column, or leave it out to scan them all")
    return names


def _answer(case: Case) -> ScannedRun:
    removal = removal_of(case)
    return {
        "status": case.status,
        **only(Outcome, removal),
        "demand": removal["demand"] if removal else None,
        "reason": removal["reason"] if removal else case.message,
        "warnings": case.summary["warnings"] if case.summary else [],
    }


def _combined(runs: dict[str, ScannedRun], spread: Spread) -> ScannedColumn:
    """A loss is failed if either analysis fails it, and survived only if both say so."""
    survives, push = all_hold([run["survives"] for run in runs.values()]), runs["pushdown"]
    column: ScannedColumn = {"survives": survives, "margin": push["margin"], "pushdown": push, **spread}
    return column | {"dynamic": runs["dynamic"]} if "dynamic" in runs else column


def _disagreements(runs: dict[str, dict[str, ScannedRun]]) -> Iterator[str]:
    for name, own in runs.items():
        if {run["survives"] for run in own.values()} == {True, False}:
            fails = "dynamic analysis" if own["pushdown"]["survives"] else "pushdown"
            yield f"without {name} it fails in the {fails} alone, and is counted as failing"
