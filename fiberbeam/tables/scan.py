"""The table of a scan."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any

from fiberbeam.tables.rows import aligned
from fiberbeam.tables.units import Unit, system
from fiberbeam.tables.verdict import figure as with_symbol
from fiberbeam.tables.verdict import rounded_down


def verdict(run: Mapping[str, Any]) -> str:
    if run["status"] not in ("completed", "collapsed"):
        return run["status"].replace("_", " ")
    return {True: "survives", False: "fails", None: "undecided"}[run["survives"]]


def margin(run: Mapping[str, Any]) -> str:
    if run["margin"] is None:
        return ""
    return rounded_down(run["margin"]) + "+" * bool(run["margin_is_lower_bound"])


def table(columns: Mapping[str, Any], units: str) -> str:
    force, length = (system(units)[key] for key in ("force", "length"))

    def figure(value: float | None, unit: Unit, against: float | None = None) -> str:
        return "" if value is None else with_symbol(value, unit, against).removesuffix(f" {unit.symbol}")

    dynamic = any("dynamic" in column for column in columns.values())
    of_force, of_length = f"({force.symbol})", f"({length.symbol})"
    rows = [
        ["Column", "Pushdown", "Margin", "Capacity", "Demand", "Peak", "In limits", *["Dynamic", "Peak"] * dynamic],
        ["", "", "", of_force, of_force, of_length, "", *["", of_length] * dynamic],
    ]
    for name, column in columns.items():
        push = column["pushdown"]
        row = [name, verdict(push), margin(push)]
        row += [figure(push[one], force, push[other]) for one, other in permutations(("capacity", "demand"))]
        row += [figure(push["peak_deflection"], length), {True: "yes", False: "no", None: ""}[push["within_limits"]]]
        if dynamic:
            row += [verdict(column["dynamic"]), figure(column["dynamic"]["peak_deflection"], length)]
        rows.append(row)
    bounded = any(column["pushdown"]["margin_is_lower_bound"] for column in columns.values())
    return aligned(rows) + "\n+ A longer push might find more." * bounded
