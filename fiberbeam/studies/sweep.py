"""One model, run with many values of its keys."""

import os
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.files.loading import Source, load
from fiberbeam.output.plots.axes import VERBATIM, heading, new_axes, new_figure
from fiberbeam.output.plots.sweep import outcomes_figure, plot_curves
from fiberbeam.output.report.notebook import of_sweep
from fiberbeam.output.tables.cases import (
    TABLE,
    as_rows,
    ended,
    in_words,
    label_columns,
    outcome_columns,
    split_unit,
    varied_columns,
    write_curves,
)
from fiberbeam.output.tables.files import write_json
from fiberbeam.output.tables.rows import write_rows
from fiberbeam.output.tables.units import system
from fiberbeam.output.writing.folder import check_folder, replacing
from fiberbeam.results.case import STATUSES, Case, count
from fiberbeam.results.summaries import SweepSummary
from fiberbeam.runner import Interrupted
from fiberbeam.studies.batch.design import Table, design, without_labels
from fiberbeam.studies.batch.run import run_cases
from fiberbeam.studies.fragility import CAPACITIES, Fragility, survival
from fiberbeam.studies.study import headed

_SUMMARY, _FRAGILITY, _PLOTS = "sweep.json", "fragility.csv", ("curves.png", "outcomes.png", "fragility.png")


class Sweep:
    """The `cases` of a sweep, in order. `summary` counts them by status."""

    def __init__(self, title: str, cases: Sequence[Case], random: bool, seed: int | None, units: str = "si") -> None:
        self.cases, self._random, self._units = list(cases), random, units
        told = Counter(map(ended, sorted(cases, key=lambda case: STATUSES.index(case.status))))
        verdicts = survival(cases)
        self.summary: SweepSummary = {
            **headed(title),
            "message": f"{len(cases)} case{'s' if len(cases) > 1 else ''}: {in_words(told)}.",
            "keys": list(varied_columns(cases)),
            "labels": list(dict.fromkeys(name for case in cases for name in case.labels)),
            "seed": seed,
            "statuses": count(cases),
            "reused": sum(case.reused for case in cases),
            "capacities": [name for name in CAPACITIES if any(case.figures.get(name) is not None for case in cases)],
            "survival": verdicts,
            "passes": [case.number for case in cases if case.figures.get("survives")] if verdicts else None,
        }

    def __repr__(self) -> str:
        return f"<Sweep {self.summary['title']!r}: {self.summary['message']}>"

    def _repr_html_(self) -> str:
        return of_sweep(self.summary, self.cases, self._units)

    @property
    def columns(self) -> dict[str, Any]:
        """The results table by column, in N and mm. A number that a case lacks is NaN, and a word is None."""
        found = [case.figures for case in self.cases]
        names = dict.fromkeys(name for one in found for name, value in one.items() if value is not None)
        columns: dict[str, Any] = {"case": [case.number for case in self.cases]} | label_columns(self.cases)
        columns |= varied_columns(self.cases)
        columns["status"] = [case.status for case in self.cases]
        for name in names:
            values = [one.get(name) for one in found]
            columns[name] = (
                values if any(isinstance(one, bool | str) for one in values) else np.array(values, dtype=float)
            )
        return columns

    def fragility(self, *, capacity: str | None = None) -> Fragility:
        """The distribution of `margin`, `capacity`, `max_load` or `first_peak`: by default, the first that there is."""
        known = self.summary["capacities"]
        if capacity is None and not known:
            raise ModelError("no case has a capacity, so there is no fragility curve; it needs static runs that finish")
        if capacity is not None and capacity not in known:
            raise ModelError(f"capacity: {unknown('capacity', capacity, known)}")
        return Fragility(self.cases, capacity or known[0], self._random, self._units)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the cases' curves on Matplotlib axes, and return them."""
        return plot_curves(self.summary, self.cases, ax or new_axes(), units or self._units)

    def write(
        self,
        folder: str | os.PathLike[str],
        *,
        plot: bool = True,
        units: str | None = None,
        capacity: str | None = None,
    ) -> None:
        """Write the table, the curves, the fragility and the plots, in place of the folder's last output."""
        system(units := units or self._units)
        self._check_output(Path(folder), plot)
        cases, fragility = self.cases, self.fragility(capacity=capacity) if self.summary["capacities"] else None
        columns: dict[str, list[Any]] = {"case": [case.number for case in cases]} | label_columns(cases)
        columns |= dict(split_unit(*column) for column in varied_columns(cases).items())
        with replacing(Path(folder)) as new:
            write_rows(new / TABLE, as_rows(columns | outcome_columns(cases, units)))
            write_json(new / _SUMMARY, {**self.summary, "fragility": fragility.summary if fragility else None})
            write_curves(new, cases, [f"{case.number:04}" for case in cases], units)
            if fragility:
                write_rows(new / _FRAGILITY, fragility._rows(units))
            if plot:
                self._write_plots(new, fragility, units)

    @staticmethod
    def _check_output(folder: Path, plot: bool) -> None:
        """Raise OSError if `write` could not use this folder."""
        check_folder(folder, [_SUMMARY, TABLE, _FRAGILITY, *(_PLOTS if plot else ())])

    def _write_plots(self, folder: Path, fragility: Fragility | None, units: str) -> None:
        outcome = fragility.summary["of"] if fragility else "peak_deflection"
        figures = [self.plot(new_figure().add_subplot(), units=units).figure]
        figures.append(outcomes_figure(self.summary, self.cases, outcome, units))
        if fragility:
            ax = fragility.plot(new_figure().add_subplot(), units=units)
            ax.set_title(heading(self.summary["title"], self.summary["message"]), **VERBATIM)
            if notes := [textwrap.fill(f"Note: {note}.", 125) for note in fragility.summary["warnings"]]:
                ax.figure.supxlabel("\n".join(notes), fontsize="x-small", x=0.01, ha="left")
            figures.append(ax.figure)
        for name, figure in zip(_PLOTS, figures, strict=False):
            figure.savefig(folder / name, dpi=120)


def sweep(
    model: Source,
    *,
    grid: Mapping[str, Iterable[Any]] | None = None,
    table: Table | None = None,
    random: Mapping[str, Any] | None = None,
    samples: int | None = None,
    seed: int = 0,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Run a model with every combination of the `grid`'s values, the `table`'s rows and `samples` of `random`.

    Keys are dotted paths, as in `load`. Each case is saved in `folder` as it ends, and is not run again while its model
    is the same. Cases run on every core, on so many `workers`, or on the Dask cluster at the address `scheduler`.
    Ctrl-C raises `Interrupted`, whose `result` is the sweep so far.
    """
    model = load(model)
    changes, labels = without_labels(design(model, grid, table, random, samples, seed))
    cases, interrupted = run_cases(model, changes, folder, workers, scheduler, progress)
    cases = [replace(case, labels=own) for case, own in zip(cases, labels, strict=True)]
    only_random = bool(random) and not grid and table is None
    study = Sweep(model.title, cases, only_random, int(seed) if random else None, model.units)
    if interrupted:
        raise Interrupted(study)
    return study
