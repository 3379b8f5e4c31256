"""Readings in time from a file: a table with a header, bare numbers, or a PEER .AT2 record."""

import re
from pathlib import Path

from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.inputs.csv_files import Cell, CsvTable, is_unit, name_and_unit, read_csv
from fiberbeam.inputs.records.agency_formats import refuse_agency_format
from fiberbeam.inputs.records.columns import Readings, check_unbroken, evenly, rises, table_readings
from fiberbeam.inputs.records.notes import check_step, check_unit, noted_units
from fiberbeam.inputs.records.number_rows import Rows, check_no_count, is_numbers, is_wrapped, number_rows
from fiberbeam.inputs.spaced_columns import NUMBER, as_float, headings
from fiberbeam.inputs.spelling import folded, plain
from fiberbeam.inputs.text_files import read_text
from fiberbeam.inputs.units import convert
from fiberbeam.inputs.workbooks import is_workbook

_NGA_WEST2 = re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({NUMBER})\s*(ms)?", re.IGNORECASE)
_OLDER_PEER = re.compile(rf"\s*(\d+)\s+({NUMBER})\s+NPTS[\s,]*DT()", re.IGNORECASE)
_PEER_OTHER = re.compile(r"^\W*(velocity|displacement)\b|\b(velocity|displacement) time", re.IGNORECASE | re.MULTILINE)
_PEER_HEADER_LINES = 8
_COMMENT = ("#", "%", "//", "!", "```", "sep=")


def read_readings(
    path: Path, dimension: str, column: str | int | None, unit: str | None, time_step: float | None
) -> Readings:
    """`unit` and `time_step` stand in for what the file does not say. Errors are ValueErrors that name the file."""
    try:
        if not is_workbook(path):
            refuse_agency_format(path)
            lines = plain(read_text(path, limits.TABLE_FILE_BYTES, "give a CSV file")).splitlines()
            keys = dimension, column, unit, time_step
            if found := _peer(lines, *keys) or _bare(lines, *keys):
                return found
        return table_readings(read_csv(path), dimension, column, unit, time_step)
    except OSError as error:
        raise ValueError(f"{path}: cannot read the file: {error.strerror}") from None
    except ModelError as error:  # It names the file already.
        raise ValueError(str(error)) from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _peer(
    lines: list[str], dimension: str, column: str | int | None, unit: str | None, time_step: float | None
) -> Readings | None:
    found = (
        (n, _NGA_WEST2.search(line) or _OLDER_PEER.match(line)) for n, line in enumerate(lines[:_PEER_HEADER_LINES])
    )
    at, sizes = next(((n, match) for n, match in found if match), (0, None))
    if sizes is None:
        return None
    count, step = int(sizes[1]), as_float(sizes[2])
    if sizes[3]:
        step /= 1000
    if column is not None and folded(column) != "all":
        raise ValueError("a PEER record has one component; delete column")
    size = _peer_unit("\n".join(lines[: at + 1]), dimension, unit)
    check_step(f"DT = {step}", time_step)
    body = {n: line for n, line in enumerate(lines[at + 1 :], start=at + 2) if line.strip()}
    while body and not is_numbers(body[next(reversed(body))]):  # Such as "*** End Data ***"
        body.popitem()
    if sum(map(bool, map(_NGA_WEST2.search, lines))) > 1:
        raise ValueError("it holds several PEER records; keep each in a file of its own")
    values = [float(word) for row in number_rows(body, in_columns=False).values() for word in row]
    if len(values) < count or any(values[count:]):  # Zeros may fill the last line.
        raise ValueError(
            f"its header promises {count} points, and it has {len(values)}; fetch the record again, or mend NPTS"
        )
    return evenly(count, step), [size * value for value in values[:count]]


def _peer_unit(header: str, dimension: str, unit: str | None) -> float:
    stated = noted_units(header)
    if dimension != "acceleration":
        raise ValueError("a PEER record is for a stage's ground, and not for a series of loads")
    if not stated and (other := _PEER_OTHER.search(header)):
        raise ValueError(
            f"it is a PEER record of {(other[1] or other[2]).lower()}, which is not read; use the .AT2 file"
        )
    if not stated and (named := re.search(r"UNITS OF (\S+)", header, re.IGNORECASE)):
        raise ValueError(f"its header says {named[1]}, which is no known unit of acceleration; use the .AT2 file")
    check_unit(stated, unit, dimension)
    if not unit and len(stated) != 1:
        raise ValueError("its header does not say what its numbers are in; add a key such as unit = 'g'")
    return convert(f"1 {unit or stated[0]}", dimension)


def _bare(
    lines: list[str], dimension: str, column: str | int | None, unit: str | None, time_step: float | None
) -> Readings | None:
    """Numbers under nothing but comments: columns, or with a `time_step`, one list in lines of any length."""
    filled = {n: line.strip() for n, line in enumerate(lines, start=1) if line.strip(" \t,;")}
    body = {n: line for n, line in filled.items() if not line.startswith(_COMMENT) or _is_error(line)}
    if not body or not is_numbers(body[first := min(body)]):
        return None
    notes = [line for n, line in filled.items() if n < first]
    row_by_row = folded(column) == "all"
    rows = number_rows(body, in_columns=time_step is None or not (row_by_row or column is None))
    check_no_count(rows)
    if row_by_row and time_step is None:
        raise ValueError("column = 'all' takes every number as a reading; add a time_step")
    if row_by_row or (time_step and column is None and not _in_columns(rows, notes)):
        if not row_by_row:
            check_unbroken(list(rows))
        rows, column = dict(enumerate([word] for row in rows.values() for word in row)), None
    return table_readings(_table(rows, notes, column), dimension, column, unit, time_step)


def _is_error(line: str) -> bool:
    """What a spreadsheet writes for a value that it could not work out looks like a comment."""
    return bool(re.match(r"#(N/A|[A-Z/0]+[!?])($|[\s,;])", line))


def _in_columns(rows: Rows, notes: list[str]) -> bool:
    """Whether the lines are those of a table, or else one wrapped list. If they could be either, it is an error."""
    numbers = [[float(word) for word in row] for row in rows.values()]
    width = len(numbers[0])
    if all(len(row) == 1 for row in numbers) or (width > 1 and _names(notes, width, None)):
        return True
    firsts, flat = [row[0] for row in numbers], [value for row in numbers for value in row]
    if len(numbers) > 2 and width > 1 and rises(firsts) and not rises(flat):
        return True
    if is_wrapped(numbers):
        return False
    widths = [len(row) for row in numbers]
    usual = max(set(widths), key=widths.count)
    at = next((at for at, row in rows.items() if len(row) != usual), min(rows))
    raise ValueError(
        f"line {at}: its {len(rows[at])} number(s) could be columns, or readings that follow one another; "
        f"write a column's number, as in column = {max(widths)}, or column = 'all' to read along each line"
    )


def _names(notes: list[str], width: int, column: str | int | None) -> list[str]:
    """The headings in a comment, if it plainly has them: Taiwan's CWB names them so, and so does NumPy's `savetxt`."""
    for note in notes:
        if sequence := re.match(r"#DataSequence:(.*)", note):
            return headings(re.sub(r"\([-+]\)|;", " ", sequence[1]), width)
    found = headings(notes[-1], width) if notes else []
    names, units = [name_and_unit(one)[0] for one in found], [name_and_unit(one)[1] for one in found]
    is_header = column in names or any(units) or any(folded(name) in ("t", "time") for name in names)
    return found if is_header and all(map(is_unit, units)) else []


def _table(rows: Rows, notes: list[str], column: str | int | None) -> CsvTable:
    first, width = min(rows), len(rows[min(rows)])
    for at, row in rows.items():
        if len(row) != width:
            raise ValueError(
                f"line {at} has {len(row)} number(s), but line {first} has {width}; mend it, or if the readings "
                "follow one another along each line, give a time_step and column = 'all'"
            )
    found = _names(notes, width, column) or [str(n + 1) for n in range(width)]
    names, units = map(list, zip(*map(name_and_unit, found), strict=True))
    cells: list[list[Cell]] = [[float(word) for word in row] for row in rows.values()]
    return CsvTable("\n".join(notes), names, units, cells, list(rows))
