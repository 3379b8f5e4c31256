"""Which of a table's columns hold a record's readings and its times."""

import math
import re
from contextlib import suppress
from itertools import pairwise

from fiberbeam.errors import unknown
from fiberbeam.inputs.csv_columns import column_headed, has_bare_numbers, read_column, stated_unit
from fiberbeam.inputs.csv_files import CsvTable
from fiberbeam.inputs.records.notes import check_step, check_unit, noted_units
from fiberbeam.inputs.units import convert

Readings = tuple[list[float], list[float]]
"""Times and values."""
_TIME = re.compile(r"(t|time)($|[_ /,])", re.IGNORECASE)
_COUNT = re.compile(r"(n|i|no\.?|nr\.?|#|index|step|sample|point|count|number|row)", re.IGNORECASE)
_NOT_ACCELERATION = re.compile(r"(vel|disp|p?sa($|[_ ])|spectr)", re.IGNORECASE)
_LONG_RECORD = 20


def evenly(count: int, step: float) -> list[float]:
    return [index * step for index in range(count)]


def rises(values: list[float]) -> bool:
    """As times do. A repeat is a jump, or the rounding of a short step."""
    return values[0] < values[-1] and all(before <= after for before, after in pairwise(values))


def table_readings(
    table: CsvTable, dimension: str, column: str | int | None, unit: str | None, time_step: float | None
) -> Readings:
    chosen = None if column is None else _named(table, column)
    time_column = _time_column(table, chosen, dimension, time_step)
    if chosen is None:
        chosen = _only_other(table, time_column, dimension)
    values = read_column(table, chosen, _unit_of_readings(table, chosen, unit, dimension), dimension)
    check_step(table.title, time_step)
    if time_column is not None:
        time_unit = _unit_in_heading(table, time_column, "time") or stated_unit(table, time_column)
        times = read_column(table, time_column, time_unit, "time")
        _check_times(table, time_column, times, time_step)
        return times, values
    if time_step is None:
        raise ValueError("it has no column of times; add a time_step, or head that column 'time'")
    if len(table.names) == 1:
        check_unbroken(table.lines)
    if dimension == "acceleration" and _are_times(_numbers(table, chosen), time_step):
        raise ValueError(f"column {table.names[chosen]!r} rises by time_step, so it holds times; give the readings")
    return evenly(len(values), time_step), values


def _are_times(values: list[float], step: float) -> bool:
    return len(values) > 2 and all(math.isclose(b - a, step, rel_tol=0.01) for a, b in pairwise(values))


def check_unbroken(lines: list[int]) -> None:
    """Without times, nothing else would show a missing reading, or the start of another component."""
    spacing = min((after - before for before, after in pairwise(lines)), default=1)
    for before, after in pairwise(lines):
        if after - before > spacing:
            raise ValueError(
                f"line {before + 1} breaks the readings, so one may be missing or another record may follow; "
                "fill it, delete it, or keep each record in a file of its own"
            )


def _named(table: CsvTable, column: str | int) -> int:
    if (found := column_headed(table, column)) is None:
        raise ValueError(f"{unknown('column', str(column), table.names)}; or a number from 1 to {len(table.names)}")
    if table.names[found].lower() == "time":
        raise ValueError(f"column {column!r} holds the times; name the one that holds the readings")
    return found


def _numbers(table: CsvTable, column: int) -> list[float]:
    return [cell for row in table.rows if isinstance(cell := row[column], int | float)]


def _is_count(table: CsvTable, column: int, dimension: str, time_step: float | None) -> bool:
    """Whether a column numbers the readings. Whole seconds are usual in a series of loads, but not in an earthquake."""
    values = _numbers(table, column)
    if len(values) < 2 or not rises(values):
        return False
    if _COUNT.fullmatch(table.names[column]):
        return True
    by_ones = values[0] in (0, 1) and all(after - before == 1 for before, after in pairwise(values))
    return by_ones and time_step != 1 and (bool(time_step) or (dimension != "ratio" and len(values) > _LONG_RECORD))


def _time_column(table: CsvTable, chosen: int | None, dimension: str, time_step: float | None) -> int | None:
    """The column that is headed as the time; or else the first, after any that numbers the rows, if it rises."""
    names, others = table.names, [n for n in range(len(table.names)) if n != chosen]
    headed = [n for n in others if _TIME.match(names[n]) or _unit_in_heading(table, n, "time")]
    headed = [n for n in headed if not _unit_in_heading(table, n, dimension)]
    if len(names) > 2:  # T is also the transverse component.
        headed = [n for n in headed if names[n] != "T" or rises(_numbers(table, n) or [0, 1])]
    if headed and len(names) > 1:
        first, *more = [n for n in headed if _TIME.match(names[n])] or headed
        if other := [n for n in more if _numbers(table, n) != _numbers(table, first)]:
            raise ValueError(f"the columns {names[first]!r} and {names[other[0]]!r} could each be the time; rename one")
        return first
    if len(names) == 1:
        return None
    first = 0
    if _is_count(table, 0, dimension, time_step):
        if chosen is None:
            raise ValueError(
                f"from line {table.lines[0]}, its first column could number the readings or give whole seconds; "
                f"write column = {len(names)}, and the time_step if no column has the times"
            )
        first = 1
    values = _numbers(table, first)
    if time_step is None and len(names) == 2 and first == 0 != chosen:
        return 0
    if first == chosen or _unit_in_heading(table, first, dimension) or len(values) < (3 if time_step else 2):
        return None
    if dimension == "ratio" and time_step and len(set(values)) < len(values):  # A load that rises and is held
        return None
    return first if rises(values) else None


def _only_other(table: CsvTable, time_column: int | None, dimension: str) -> int:
    others = [n for n in range(len(table.names)) if n != time_column]
    if len(others) != 1:
        last = table.names[-1]
        raise ValueError(
            f"line {table.lines[0]} has {len(table.names)} columns; say which of them to read, "
            f"as in column = {last if last.isdecimal() else repr(last)}"
        )
    name = table.names[others[0]]
    if dimension == "acceleration" and _NOT_ACCELERATION.match(name):
        raise ValueError(f"{name!r} does not look like acceleration in time; if it is, write column = {name!r}")
    if re.fullmatch(r"nan|n/?a|null|-?inf|#[A-Z/0]+[!?]?|[*-]+|(.* )?-?\d+\.\d+", name, re.IGNORECASE):
        raise ValueError(f"{name!r}, above line {table.lines[0]}, is neither a heading nor a reading; mend it")
    return others[0]


def _unit_in_heading(table: CsvTable, column: int, dimension: str) -> str:
    """A unit of that dimension, in brackets or at the end of the name: `east_g`, `time in ms`, `t/ms`."""
    name = table.names[column]
    if re.fullmatch("[aux]_g", name, re.IGNORECASE) and not table.units[column]:  # The g may stand for the ground.
        return ""
    endings = [name[part.end() :] for part in re.finditer("[_ /,]+", name)]
    if dimension == "time" and name.lower() in ("ms", "sec", "seconds"):
        endings = [name]
    for unit in [table.units[column]] if table.units[column] else reversed(endings):
        with suppress(ValueError):
            if unit and not unit[0].isdigit() and convert(f"1 {unit}", dimension):
                # The end of `east m/s` is no unit of time.
                return unit if dimension != "time" or not re.search(r"(m|in|ft)/s(ec)?$", name) else ""
    return ""


def _unit_of_readings(table: CsvTable, chosen: int, unit: str | None, dimension: str) -> str:
    own = table.units[chosen] or _unit_in_heading(table, chosen, dimension)
    if dimension == "ratio":
        return own
    check_unit([own] if own else noted_units(table.title), unit, dimension)
    if not (own or unit) and has_bare_numbers(table, chosen):
        raise ValueError(
            f"column {table.names[chosen]!r} has no unit to say what its numbers are in; add a key such as unit = 'g'"
        )
    return own or unit or ""


def _check_times(table: CsvTable, time_column: int, times: list[float], time_step: float | None) -> None:
    name = table.names[time_column]
    if re.match("period|freq", name, re.IGNORECASE):
        raise ValueError(f"its column {name!r} makes it a spectrum; give a record in time")
    if re.search(r"[ /](min|minutes|h|hours|us|µs|msec|milliseconds)$", name) and not table.units[time_column]:
        raise ValueError(f"column {name!r}: give the times in s or ms, as in 'time (ms)'")
    for line, (before, after) in zip(table.lines[1:], pairwise(times), strict=False):
        if after < before:
            raise ValueError(
                f"line {line}: the time in column {name!r} goes back from {before:g} s to {after:g} s; put them in "
                "order, or if they are not times, give a time_step and the column to read"
            )
    if time_step is None or len(times) < 2:
        return
    step = (times[-1] - times[0]) / (len(times) - 1)
    # Times that were rounded for printing are up to half a step out.
    irregular = [n for n, time in enumerate(times) if abs(time - times[0] - n * step) > 0.51 * step]
    if irregular or not math.isclose(step, time_step, rel_tol=0.01):
        line = table.lines[irregular[0] if irregular else 1]
        raise ValueError(
            f"line {line}: column {name!r} holds times that do not keep to time_step = {time_step:g} s; "
            "delete time_step, or delete that column"
        )
