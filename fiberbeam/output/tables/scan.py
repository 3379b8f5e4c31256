"""The table of a scan."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any

from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.output.tables.verdict import figure as with_symbol
from fiberbeam.output.tables.verdict import margin_text


def verdict(run: Mapping[str, Any]) -> str:
    if run["status"] not in ("completed", "collapsed"):
        return run["status"].replace("_", " ")
    return {True: "survives", False: "fails", None: "undecided"}[run["survives"]]


def table(columns: Mapping[str, Any], units: str) -> str:
    """The mode of failure would make the rows too long for a terminal, so it has lines of its own."""
    alike: dict[str, list[str]] = {}
    for name, column in columns.items():
        if failure := column["pushdown"]["failure"]:
            alike.setdefault(mode_and_place(failure), []).append(name)
    lost = [f"Without {' or '.join(names)}, the capacity ends with {words}." for words, names in alike.items()]
    return "\n".join([aligned(rows_of(columns, units)), *footnotes(columns), *lost])


def footnotes(columns: Mapping[str, Any]) -> list[str]:
    runs = [run for column in columns.values() for run in (column["pushdown"], *(column["ductility"] or {}).values())]
    return [
        *["+ A longer push might find more."] * any(run["margin_is_lower_bound"] for run in runs),
        *["Low and High are the margins at those estimates of deformation capacity."] * (len(runs) > len(columns)),
    ]


def rows_of(columns: Mapping[str, Any], units: str) -> list[list[str]]:
    """Two rows of headings, and one for each column."""
    force, length = (system(units)[key] for key in ("force", "length"))

    def figure(value: float | None, unit: Unit, against: float | None = None) -> str:
        return "" if value is None else with_symbol(value, unit, against).removesuffix(f" {unit.symbol}")

    dynamic = any("dynamic" in column for column in columns.values())
    of_force, of_length = f"({force.symbol})", f"({length.symbol})"
    ends = ["low", "high"] * any(column["ductility"] for column in columns.values())
    rows = [
        [
            "Column",
            "Pushdown",
            "Margin",
            *map(str.title, ends),
            "Capacity",
            "Demand",
            "Peak",
            "In limits",
            *["Dynamic", "Peak"] * dynamic,
        ],
        ["", "", "", *[""] * len(ends), of_force, of_force, of_length, "", *["", of_length] * dynamic],
    ]
    for name, column in columns.items():
        push = column["pushdown"]
        row = [name, verdict(push), margin_text(push), *(margin_text(column["ductility"][end]) for end in ends)]
        row += [figure(push[one], force, push[other]) for one, other in permutations(("capacity", "demand"))]
        row += [figure(push["peak_deflection"], length), {True: "yes", False: "no", None: ""}[push["within_limits"]]]
        if dynamic:
            row += [verdict(column["dynamic"]), figure(column["dynamic"]["peak_deflection"], length)]
        rows.append(row)
    return rows


def warnings_of_runs(columns: Mapping[str, Any]) -> list[str]:
    """Each once, with the losses that gave it. A run that has no answer says why."""
    alike: dict[str, dict[str, None]] = {}
    for name, column in columns.items():
        for run in filter(None, map(column.get, ("pushdown", "dynamic"))):
            for line in [*run["warnings"], *[run["reason"].rstrip(".")] * (run["survives"] is None)]:
                alike.setdefault(line, {})[name] = None
    return [
        f"{'in every run' if len(names) == len(columns) > 1 else 'without ' + ', '.join(names)}: {line}"
        for line, names in alike.items()
    ]
