"""The table of a scan."""

from collections.abc import Mapping

from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.output.tables.verdict import figure as with_symbol
from fiberbeam.output.tables.verdict import margin_text
from fiberbeam.results.summaries import ScannedColumn, ScannedRun

Columns = Mapping[str, ScannedColumn]


def verdict(run: ScannedRun) -> str:
    if run["status"] not in ("completed", "collapsed"):
        return run["status"].replace("_", " ")
    return {True: "survives", False: "fails", None: "undecided"}[run["survives"]]


def table(columns: Columns, units: str) -> str:
    """The mode of failure would make the rows too long for a terminal, so it has lines of its own."""
    alike: dict[str, list[str]] = {}
    for name, column in columns.items():
        if failure := column["pushdown"]["failure"]:
            alike.setdefault(mode_and_place(failure), []).append(name)
    lost = [f"Without {' or '.join(names)}, the capacity ends with {words}." for words, names in alike.items()]
    return "\n".join([aligned(rows_of(columns, units)), *footnotes(columns), *lost])


def footnotes(columns: Columns) -> list[str]:
    runs = [column["pushdown"] for column in columns.values()]
    estimates = [run for column in columns.values() for run in (column["ductility"] or {}).values()]
    notes = []
    if any(run["margin_is_lower_bound"] for run in (*runs, *estimates)):
        notes.append("+ A longer push might find more.")
    if estimates:
        notes.append("Low and High are the margins at those estimates of deformation capacity.")
    return notes


def rows_of(columns: Columns, units: str) -> list[list[str]]:
    """Two rows of headings, and one for each loss."""
    force, length = (system(units)[key] for key in ("force", "length"))

    def figure(value: float | None, unit: Unit, against: float | None = None) -> str:
        return "" if value is None else with_symbol(value, unit, against).removesuffix(f" {unit.symbol}")

    dynamic = any("dynamic" in column for column in columns.values())
    of_force, of_length = f"({force.symbol})", f"({length.symbol})"
    headings = [("Without", ""), ("Pushdown", ""), ("Margin", "")]
    if any(column["ductility"] for column in columns.values()):
        headings += [("Low", ""), ("High", "")]
    headings += [("Capacity", of_force), ("Demand", of_force), ("Peak", of_length), ("In limits", "")]
    if dynamic:
        headings += [("Dynamic", ""), ("Peak", of_length)]
    rows = [list(line) for line in zip(*headings, strict=True)]
    for name, column in columns.items():
        push = column["pushdown"]
        row = [name, verdict(push), margin_text(push)]
        if estimates := column["ductility"]:
            row += [margin_text(estimates["low"]), margin_text(estimates["high"])]
        row += [figure(push["capacity"], force, push["demand"]), figure(push["demand"], force, push["capacity"])]
        row += [figure(push["peak_deflection"], length), {True: "yes", False: "no", None: ""}[push["within_limits"]]]
        if dynamic:
            row += [verdict(column["dynamic"]), figure(column["dynamic"]["peak_deflection"], length)]
        rows.append(row)
    return rows


def warnings_of_runs(columns: Columns) -> list[str]:
    """Each once, with the losses that gave it. A run that has no answer says why."""
    alike: dict[str, dict[str, None]] = {}
    for name, column in columns.items():
        for run in filter(None, (column["pushdown"], column.get("dynamic"))):
            why = [run["reason"].rstrip(".")] if run["survives"] is None else []
            for line in run["warnings"] + why:
                alike.setdefault(line, {})[name] = None
    return [
        f"{'in every run' if len(names) == len(columns) > 1 else 'without ' + ', '.join(names)}: {line}"
        for line, names in alike.items()
    ]
