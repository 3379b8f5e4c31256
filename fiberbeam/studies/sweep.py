"""One model, run with many values of its keys."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.files import Source, load
from fiberbeam.results.case import STATUSES, Case, count
from fiberbeam.studies.batch.design import Table, design, without_labels
from fiberbeam.studies.batch.run import run_cases
from fiberbeam.studies.fragility import CAPACITIES, Fragility, survival
from fiberbeam.tables.cases import ended, in_words, label_columns
from fiberbeam.version import __version__

FORMAT = 1


class Sweep:
    """The `cases` of a sweep, in order. `summary` counts them by status."""

    def __init__(self, title: str, cases: Sequence[Case], random: bool, seed: int | None, units: str = "si") -> None:
        self.cases, self._random, self._units = list(cases), random, units
        counts, told = count(cases), Counter(map(ended, sorted(cases, key=lambda case: STATUSES.index(case.status))))
        self.summary: dict[str, Any] = {
            "format": FORMAT,
            "version": __version__,
            "title": title,
            "message": f"{len(cases)} case{'s' * (len(cases) > 1)}: {in_words(told)}.",
            "keys": list(dict.fromkeys(key for case in cases for key in case.changes)),
            "labels": list(dict.fromkeys(name for case in cases for name in case.labels)),
            "seed": seed,
            "statuses": counts,
            "reused": sum(case.reused for case in cases),
            "capacities": [name for name in CAPACITIES if any(case.figures.get(name) is not None for case in cases)],
            "survival": survival(cases),
        }

    def __repr__(self) -> str:
        return f"<Sweep {self.summary['title']!r}: {self.summary['message']}>"

    def _repr_html_(self) -> str:
        from fiberbeam.report.notebook import of_sweep

        return of_sweep(self)

    @property
    def columns(self) -> dict[str, Any]:
        """The results table by column, in N and mm. A figure that a case lacks is NaN."""
        found = [case.figures for case in self.cases]
        names = dict.fromkeys(name for one in found for name, value in one.items() if value is not None)
        columns: dict[str, Any] = {"case": [case.number for case in self.cases]} | label_columns(self)
        columns |= {key: [case.changes.get(key) for case in self.cases] for key in self.summary["keys"]}
        columns["status"] = [case.status for case in self.cases]
        for name in names:
            values = [one.get(name) for one in found]
            columns[name] = values if any(isinstance(one, bool) for one in values) else np.array(values, dtype=float)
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
        from fiberbeam.plots.sweep import plot_curves

        return plot_curves(self, ax, units or self._units)

    def write(
        self,
        folder: str | os.PathLike[str],
        *,
        plot: bool = True,
        units: str | None = None,
        capacity: str | None = None,
    ) -> None:
        """Write the table, the curves, the fragility and the plots, in place of the folder's last output."""
        from fiberbeam.output.sweep import write

        write(self, Path(folder), plot, units or self._units, capacity)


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
    cases, interrupted = run_cases(
        model, changes, None if folder is None else Path(folder), workers, scheduler, progress
    )
    cases = [replace(case, labels=own) for case, own in zip(cases, labels, strict=True)]
    only_random = bool(random) and not grid and table is None
    study = Sweep(model.title, cases, only_random, int(seed) if random else None, model.units)
    if interrupted:
        from fiberbeam.runner import Interrupted

        raise Interrupted(study)
    return study
