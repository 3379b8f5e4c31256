"""The table and files of a scan."""

from collections.abc import Mapping
from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberbeam.tables.cases import TABLE, as_rows, outcome_columns, write_curves
from fiberbeam.tables.files import write_json
from fiberbeam.tables.rows import aligned, write_rows
from fiberbeam.tables.units import Unit, system
from fiberbeam.tables.verdict import figure as with_symbol
from fiberbeam.tables.verdict import rounded_down
from fiberbeam.writing.folder import check_folder, replacing

if TYPE_CHECKING:
    from fiberbeam.studies.scan import Scan

_SUMMARY, _PLOT = "scan.json", "scan.png"


def verdict(run: Mapping[str, Any]) -> str:
    if run["status"] not in ("completed", "collapsed"):
        return run["status"].replace("_", " ")
    return {True: "survives", False: "fails", None: "undecided"}[run["survives"]]


def margin(run: Mapping[str, Any]) -> str:
    if run["margin"] is None:
        return ""
    return rounded_down(run["margin"]) + "+" * bool(run["margin_is_lower_bound"])


def table(study: "Scan", units: str) -> str:
    force, length = (system(units)[key] for key in ("force", "length"))

    def figure(value: float | None, unit: Unit, against: float | None = None) -> str:
        return "" if value is None else with_symbol(value, unit, against).removesuffix(f" {unit.symbol}")

    columns = study.summary["columns"]
    dynamic = any("dynamic" in column for column in columns.values())
    rows = [
        ["Column", "Pushdown", "Margin", "Capacity", "Demand", "Peak", "In limits", *["Dynamic", "Peak"] * dynamic],
        [
            "",
            "",
            "",
            *(f"({unit.symbol})" for unit in (force, force, length)),
            "",
            *["", f"({length.symbol})"] * dynamic,
        ],
    ]
    for name, column in columns.items():
        push = column["pushdown"]
        row = [
            name,
            verdict(push),
            margin(push),
            *(figure(push[one], force, push[other]) for one, other in permutations(("capacity", "demand"))),
        ]
        row += [
            figure(push["peak_deflection"], length),
            {True: "yes", False: "no", None: ""}[push["within_limits"]],
        ]
        if dynamic:
            row += [verdict(column["dynamic"]), figure(column["dynamic"]["peak_deflection"], length)]
        rows.append(row)
    bounded = any(column["pushdown"]["margin_is_lower_bound"] for column in columns.values())
    return aligned(rows) + "\n+ A longer push might find more." * bounded


def check_output(folder: Path, with_plot: bool) -> None:
    """Raise OSError if `write` could not use this folder."""
    check_folder(folder, [_SUMMARY, TABLE, *[_PLOT] * with_plot])


def write(study: "Scan", folder: Path, with_plot: bool, units: str) -> None:
    system(units)
    check_output(folder, with_plot)
    named = {key: [case.changes[f"removal.{key}"] for case in study.cases] for key in ("column", "method")}
    with replacing(folder) as new:
        write_json(new / _SUMMARY, study.summary)
        write_rows(new / TABLE, as_rows(named | outcome_columns(study.cases, units)))
        write_curves(new, study.cases, list(map("{}_{}".format, *named.values())), units)
        if with_plot:
            from fiberbeam.plots.scan import write_plot

            write_plot(new / _PLOT, study, units)
