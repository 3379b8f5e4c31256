"""The files of a sweep."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fiberbeam.tables.cases import TABLE, as_rows, label_columns, outcome_columns, shown, split_unit, write_curves
from fiberbeam.tables.files import write_json
from fiberbeam.tables.rows import write_rows
from fiberbeam.tables.units import Shown, system
from fiberbeam.writing.folder import check_folder, replacing

if TYPE_CHECKING:
    from fiberbeam.studies.fragility import Fragility
    from fiberbeam.studies.sweep import Sweep

_SUMMARY, _FRAGILITY = "sweep.json", "fragility.csv"
PLOTS = ("curves.png", "outcomes.png", "fragility.png")


def check_output(folder: Path, with_plot: bool) -> None:
    """Raise OSError if `write` could not use this folder."""
    check_folder(folder, [_SUMMARY, TABLE, _FRAGILITY, *PLOTS * with_plot])


def fragility_of(study: "Sweep", capacity: str | None) -> "Fragility | None":
    """None if no case has a capacity, as in a sweep of dynamic removals."""
    return study.fragility(capacity=capacity) if study.summary["capacities"] else None


def unit_of(figure: str, cases: list[Any], units: str) -> Shown:
    return shown(figure, next((case for case in cases if case.figures.get(figure) is not None), cases[0]), units)


def demands(fragility: "Fragility") -> Any:
    """A range that takes in every capacity, and the fit's tails."""
    low, high = fragility.capacities[[0, -1]]
    if (median := fragility.summary["median"]) is None:
        return np.linspace(0.9 * low, 1.1 * high, 201)
    reach = np.exp(3.2 * fragility.summary["dispersion"])
    return np.linspace(min(0.995 * low, median / reach), max(1.005 * high, median * reach), 201)


def _fragility_rows(fragility: "Fragility", unit: Shown) -> Iterator[list[Any]]:
    keys = ("fitted", "lower", "upper", "least", "most")
    yield [f"demand {unit.symbol or 'factor'}".replace(" ", "_"), *keys]
    for demand in demands(fragility):
        point = fragility.at(float(demand))
        yield [float(demand / unit.size), *(point[key] for key in keys)]


def write(study: "Sweep", folder: Path, with_plot: bool, units: str, capacity: str | None) -> None:
    system(units)
    check_output(folder, with_plot)
    cases, fragility = study.cases, fragility_of(study, capacity)
    columns: dict[str, list[Any]] = {"case": [case.number for case in cases]} | label_columns(study)
    columns |= dict(split_unit(key, [case.changes.get(key) for case in cases]) for key in study.summary["keys"])
    columns |= outcome_columns(cases, units)
    with replacing(folder) as new:
        write_rows(new / TABLE, as_rows(columns))
        write_json(new / _SUMMARY, study.summary | {"fragility": fragility.summary if fragility else None})
        write_curves(new, cases, [f"{case.number:04}" for case in cases], units)
        if fragility:
            write_rows(new / _FRAGILITY, _fragility_rows(fragility, unit_of(fragility.summary["of"], cases, units)))
        if with_plot:
            from fiberbeam.plots.sweep import write_plots

            write_plots(new, study, fragility, units)
