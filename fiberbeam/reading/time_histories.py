"""Readings in time from a file: a table with a header, bare columns of numbers, or a PEER .AT2 record."""

import math
import re
from pathlib import Path

from fiberbeam.errors import unknown
from fiberbeam.reading import limits
from fiberbeam.reading.csv_columns import column_headed, read_column, stated_unit
from fiberbeam.reading.csv_files import read_csv
from fiberbeam.reading.text_files import read_text
from fiberbeam.reading.units import convert
from fiberbeam.reading.workbooks import is_workbook

Readings = tuple[list[float], list[float]]
"""Times and values."""
# Fortran's fixed columns may leave no space before a minus sign.
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_BETWEEN = re.compile(r"[\s,;]+|(?<=\d)(?=-)")
_NGA_WEST2 = re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})", re.IGNORECASE)
_OLDER_PEER = re.compile(rf"\s*(\d+)\s+({_NUMBER})\s+NPTS[\s,]*DT", re.IGNORECASE)
_PEER_HEADER_LINES = 8


def read_readings(
    path: Path, dimension: str, column: str | None, unit: str | None, time_step: float | None
) -> Readings:
    """`unit` and `time_step` stand in for what the file does not say. Errors are ValueErrors that name the file."""
    try:
        lines = [] if is_workbook(path) else read_text(path, limits.TABLE_FILE_BYTES, "give a CSV file").splitlines()
        found = _peer(lines, dimension) or _bare(lines, dimension, unit, time_step)
        if found and column is not None:
            raise ValueError("its columns have no names; delete column")
    except OSError as error:
        raise ValueError(f"{path}: cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return found or _headed(path, dimension, column, unit, time_step)


def evenly(count: int, step: float) -> list[float]:
    return [index * step for index in range(count)]


def _numbers(line: str) -> list[float] | None:
    words = [word for word in _BETWEEN.split(line) if word]
    if not all(re.fullmatch(_NUMBER, word) for word in words):
        return None
    return [float(word.lower().replace("d", "e")) for word in words]


def _peer(lines: list[str], dimension: str) -> Readings | None:
    found = (
        (n, _NGA_WEST2.search(line) or _OLDER_PEER.match(line)) for n, line in enumerate(lines[:_PEER_HEADER_LINES])
    )
    at, sizes = next(((n, match) for n, match in found if match), (0, None))
    if sizes is None:
        return None
    if dimension != "acceleration" or not re.search(r"UNITS OF G\b", " ".join(lines[:at]), re.IGNORECASE):
        raise ValueError("a PEER record must be one of acceleration in g, for a stage's ground; use the .AT2 file")
    values: list[float] = []
    for number, line in enumerate(lines[at + 1 :], start=at + 2):
        if (numbers := _numbers(line)) is None and len(values) < int(sizes[1]):
            raise ValueError(f"line {number} is not a row of numbers; fetch the record again")
        values += numbers or ()
    if len(values) < int(sizes[1]):
        raise ValueError(f"its header promises {sizes[1]} points, and it has {len(values)}; fetch the record again")
    gravity = convert("1 g", dimension)
    return evenly(int(sizes[1]), float(sizes[2])), [gravity * value for value in values[: int(sizes[1])]]


def _bare(lines: list[str], dimension: str, unit: str | None, time_step: float | None) -> Readings | None:
    """Without a header: a time and a value on each line, or with a `time_step`, values alone."""
    parsed = [_numbers(line) for line in lines if line.strip() and not line.lstrip().startswith("#")]
    rows = [row for row in parsed if row]
    if not rows or len(rows) < len(parsed):
        return None
    if unit is None and dimension != "ratio":
        raise ValueError("it does not say what its numbers are in; add a key such as unit = 'g'")
    size, paired = convert(f"1 {unit or ''}", dimension), all(len(row) == 2 for row in rows)
    times = [row[0] for row in rows]
    if paired and (time_step is None or (len(rows) > 2 and math.isclose(times[1] - times[0], time_step, rel_tol=0.01))):
        return times, [size * row[1] for row in rows]
    if time_step is None or (paired and times == sorted(times)):
        raise ValueError("give a time and a value on each line, or values alone and a time_step")
    values = [size * value for row in rows for value in row]
    return evenly(len(values), time_step), values


def _headed(path: Path, dimension: str, column: str | None, unit: str | None, time_step: float | None) -> Readings:
    table = read_csv(path)
    try:
        clock = next((n for n, name in enumerate(table.names) if re.match(r"(t|time)($|_)", name.lower())), None)
        if clock is None and time_step is None and len(table.names) == 2 and column is None:
            clock = 0
        if (clock is None) == (time_step is None):
            raise ValueError("give either a column named time, or a time_step, and not both")
        others = [n for n in range(len(table.names)) if n != clock]
        if column is None and len(others) != 1:
            raise ValueError(f"say which of its columns to read, as in column = {table.names[-1]!r}")
        if (chosen := others[0] if column is None else column_headed(table, column)) is None:
            raise ValueError(unknown("column", column, table.names))
        own = table.units[chosen] or unit or ("" if dimension == "ratio" else stated_unit(table, chosen))
        if not own and dimension != "ratio":
            raise ValueError(f"column {table.names[chosen]!r} has no unit; add a key such as unit = 'g'")
        size = convert(f"1 {own}", dimension)
        if unit and not math.isclose(convert(f"1 {unit}", dimension), size):
            raise ValueError(f"its header says {own}, but unit says {unit}; delete unit")
        values = read_column(table, chosen, own, dimension)
        if clock is None:
            return evenly(len(values), time_step or 0.0), values
        return read_column(table, clock, stated_unit(table, clock), "time"), values
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
