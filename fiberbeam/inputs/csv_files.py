"""Reading CSV files and workbooks as people and loggers write them. A form that could mean two things is refused."""

import csv
import io
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.inputs.spaced_columns import headings, spaced_numbers
from fiberbeam.inputs.spelling import plain
from fiberbeam.inputs.text_files import read_text
from fiberbeam.inputs.units import COULD_BE_THOUSANDS, convert
from fiberbeam.inputs.us_notation import ungrouped
from fiberbeam.inputs.workbooks import ErrorCell, is_workbook, read_sheet

Cell = int | float | str | ErrorCell | None
_Row = tuple[int, list[str]]

# A number, and the unit that may follow it.
_NUMBER = re.compile(r"([-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?)(\s*(?:[^\W\d_]|[%°‰]).*)?")
_UNIT_IN_HEADER = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[(?!\d+\])([^\[\]]*)\])", re.DOTALL)
_DIMENSIONS = ["length", "area", "force", "moment", "stress", "force per length"]
_DIMENSIONS += ["time", "mass", "acceleration", "ratio"]


@dataclass(frozen=True)
class CsvTable:
    """`units` has "" for a column without one. An empty cell is None. `lines` has each row's line in the file.

    Whatever reads an `ErrorCell` must refuse it.
    """

    title: str
    names: list[str]
    units: list[str]
    rows: list[list[Cell]]
    lines: list[int]


def read_csv(path: str | os.PathLike[str], *, is_name: Callable[[str], bool] | None = None) -> CsvTable:
    """Read a table that has a header. `is_name` tells the header from other rows of words, by any of its cells."""
    file = Path(path)
    try:
        rows, delimiter, errors = _rows_of(file)
        at = _header_row(rows, is_name)
        margin = min(next(n for n, cell in enumerate(row) if cell) for _, row in rows[at:])
        rows[at:] = [(line, row[margin:]) for line, row in rows[at:]]
        names, units = map(list, zip(*map(name_and_unit, rows[at][1]), strict=True))
        header_line, body = rows[at][0], rows[at + 1 :]
        for cell in errors:
            if cell.line == header_line and cell.column >= margin:
                names, units = (_padded(row, cell.column - margin + 1) for row in (names, units))
                names[cell.column - margin] = f"#{cell.address}"
        if body and _are_units(body[0][1]):
            units, body = _with_units_row(units, *body[0]), body[1:]
        errors = [cell for cell in errors if cell.line >= header_line and 0 <= cell.column - margin < len(names)]
        errors = [cell for cell in errors if names[cell.column - margin]]
        if errors and not body:
            raise ValueError(errors[0].fault)
        _check_shape(names, header_line, body)
        body = [(line, list(map(_ungrouped, row, units, strict=False))) for line, row in body]
        mark = _decimal_mark(body, delimiter)
        cells = {line: [_cell(text, mark) for text in _padded(row, len(names))] for line, row in body}
        for cell in errors:
            cells.setdefault(cell.line, [None] * len(names))[cell.column - margin] = cell
    except OSError as error:
        raise ModelError(f"{path}: cannot read the table: {error.strerror}") from None
    except (ValueError, csv.Error) as error:
        raise ModelError(f"{path}: {error}") from None
    title = " ".join(cell for _, row in rows[:at] for cell in row if cell)
    return CsvTable(title, names, units, [cells[line] for line in sorted(cells)], sorted(cells))


def _rows_of(file: Path) -> tuple[list[_Row], str, list[ErrorCell]]:
    """The rows that have anything in them, their delimiter, and a workbook's error cells."""
    if not is_workbook(file):
        if_binary = "if it is a workbook, save it as .xlsx, or its sheet as CSV"
        text = plain(read_text(file, limits.TABLE_FILE_BYTES, if_binary))
        rows, delimiter = _split_at_spaces(text) or _split(text)
        return rows, delimiter, []
    sheet, errors = read_sheet(file)
    if errors and not any(map(any, sheet)):
        raise ValueError(min(errors).fault)
    return _filled(enumerate(sheet, 1)), ",", sorted(errors)


def _split_at_spaces(text: str) -> tuple[list[_Row], str] | None:
    """A table whose numbers are separated by spaces. No cell can be empty, since nothing would show which it is."""
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip(" \t-=") and line[:3] != "```"]
    if 2 * sum(len(spaced_numbers(line)) > 1 for _, line in lines[-5:]) < len(lines[-5:]) or not lines:
        return None
    start = next(n for n, (_, line) in enumerate(lines) if spaced_numbers(line))
    above, (first, top) = lines[:start], lines[start]
    if not above or ("\t" in above[-1][1] and any("\t" in line for _, line in lines[start:])):
        return None
    body = [(n, spaced_numbers(line) or line.split()) for n, line in lines[start:] if not line.startswith("# ")]
    width = len(spaced_numbers(top))
    for line, row in body:
        if len(row) != width:
            raise ValueError(f"line {line} has {len(row)} cells, but line {first} has {width}; mend one of them")
    units = above[-1][0], above[-1][1].lstrip("#%").split()
    if len(above) > 1 and len(units[1]) == width and _are_units(units[1]):
        above, body = above[:-1], [units, *body]
    *title, (line, header) = above
    if not (names := headings(header, width)):
        raise ValueError(
            f"line {line} does not name the {width} columns below it; give each one word, with any unit in brackets. "
            "Above a record, a line that starts with # is a comment"
        )
    return [*((n, [words.strip()]) for n, words in title), (line, names), *body], " "


def _split(text: str) -> tuple[list[_Row], str]:
    """Tabs and semicolons are tried first, since commas may then be decimal marks."""
    stated = re.match(r"sep=([,;\t|])\r?\n", text)  # Excel's way of naming the delimiter.
    for delimiter in stated[1] if stated else "\t;,":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader][1 if stated else 0 :]
        rows = [(line, row) for line, row in rows if any(row)]
        if 2 * sum(len(row) > 1 for _, row in rows[-5:]) > len(rows[-5:]):
            break
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1][1]):
        raise ValueError("a quotation mark is never closed, so the last rows run together; close it or delete it")
    return _filled(rows), delimiter


def _filled(lines: Iterable[_Row]) -> list[_Row]:
    if not (rows := [(line, row) for line, row in lines if any(row) and not row[0].startswith("```")]):
        raise ValueError("the file is empty; it needs a header and at least one row")
    for _, row in rows:
        while not row[-1]:
            row.pop()
    return rows


def _header_row(rows: list[_Row], is_name: Callable[[str], bool] | None) -> int:
    numbers = next((n for n, (_, row) in enumerate(rows) if any(map(_is_number, row))), len(rows))
    if is_name:
        for n, (_, row) in enumerate(rows[:numbers]):
            if any(is_name(name_and_unit(cell)[0]) for cell in row):
                return n
    if numbers == 0:
        raise ValueError(f"line {rows[0][0]} has numbers before any header; add a row that names the columns")
    if numbers == len(rows):
        return max(range(numbers), key=lambda n: len(rows[n][1]))
    has_units_row = numbers > 1 and _are_units(rows[numbers - 1][1])
    return numbers - 2 if has_units_row else numbers - 1


def _is_number(text: str) -> bool:
    match = _NUMBER.fullmatch(text)
    return match is not None and is_unit((match[2] or "").strip())


def is_unit(text: str) -> bool:
    if text in ("", "-"):
        return True
    for dimension in _DIMENSIONS:
        with suppress(ValueError):
            return not text[0].isdigit() and convert(f"1 {text}", dimension) > 0
    return False


def _are_units(row: list[str]) -> bool:
    return all(is_unit(cell.strip("()[]")) for cell in row)


def name_and_unit(header: str) -> tuple[str, str]:
    match = _UNIT_IN_HEADER.fullmatch(header)
    return (match[1], (match[2] or match[3] or "").strip(" -")) if match else (header, "")


def _with_units_row(units: list[str], line: int, row: list[str]) -> list[str]:
    pairs = list(zip(units, _padded([cell.strip("()[]-") for cell in row], len(units)), strict=False))
    for above, below in pairs:
        if above and below and above.lower() != below.lower():
            raise ValueError(f"line {line} gives the unit {below!r}, but the header gives {above!r}; keep one")
    return [above or below for above, below in pairs]


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))


def _check_shape(names: list[str], header_line: int, body: list[_Row]) -> None:
    if not body:
        raise ValueError(f"there are no rows below the header on line {header_line}")
    if twice := [name for n, name in enumerate(names) if name and name in names[:n]]:
        raise ValueError(f"line {header_line}: two columns are called {twice[0]!r}; rename or delete one")
    for line, row in body:
        if len(row) > len(names):
            raise ValueError(
                f"line {line} has {len(row)} cells, but the header on line {header_line} has {len(names)}. "
                "Name every column; if commas are decimal marks, write points, or separate the cells with semicolons"
            )
        if unnamed := [n for n, cell in enumerate(row) if cell and not names[n]]:
            raise ValueError(f"line {header_line}: column {unnamed[0] + 1} has values but no name; give it one")


def _ungrouped(cell: str, unit: str) -> str:
    if "," not in cell:
        return cell
    if not (unit and cell[-1].isdigit()):
        return ungrouped(cell)
    return ungrouped(f"{cell} {unit}").removesuffix(f" {unit}")


def _decimal_mark(body: list[_Row], delimiter: str) -> str:
    found: dict[str, list[tuple[int, str]]] = {".": [], ",": []}
    for line, row in body:
        for match in filter(None, map(_NUMBER.fullmatch, row)):
            marks = re.findall("[.,]", match[1])
            if len(marks) > 1 and re.search(r"[.,]\d{3}[.,]", match[1]):
                raise ValueError(f"line {line}: {match[1]!r} has a thousands separator; save the numbers without any")
            if len(marks) == 1:
                found[marks[0]].append((line, match[1]))
    if found["."] and found[","]:
        (line, point), (other, comma) = found["."][0], found[","][0]
        raise ValueError(f"line {line} has {point!r} but line {other} has {comma!r}; use one decimal mark throughout")
    mark, usual = "," if found[","] else ".", "," if delimiter == ";" else "."
    if mark != usual and found[mark] and all(COULD_BE_THOUSANDS.fullmatch(text) for _, text in found[mark]):
        line, text = found[mark][0]
        raise ValueError(
            f"line {line}: {text!r} could be {text.replace(mark, '')} or a decimal fraction; "
            f"write it as {text.replace(mark, '')} or as {text}0"
        )
    return mark


def _cell(text: str, mark: str) -> Cell:
    if match := _NUMBER.fullmatch(text):
        number = match[1].replace(mark, ".")
        if match[2]:
            return number + match[2]
        with suppress(ValueError):  # A date, for one, stays text.
            return int(number) if number.lstrip("+-").isdecimal() else float(number)
    return text or None
