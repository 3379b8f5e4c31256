"""The cells of an Excel workbook, as the text that a CSV file of its sheet would hold."""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import Any
from xml.etree import ElementTree

lazy from python_calamine import CalamineError, CalamineWorkbook, CellError, SheetVisibleEnum

from fiberbeam.inputs import limits
from fiberbeam.inputs.spelling import plain

_MOST_CELLS = 20_000_000
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f\b"), re.compile(rb"<(?:\w+:)?v>[^<]")


@dataclass(frozen=True, order=True)
class ErrorCell:
    """A cell without a value, which matters only if it is read. Lines count from 1, and columns from 0."""

    line: int
    column: int

    @property
    def address(self) -> str:
        letters, left = "", self.column + 1
        while left:
            left, letter = divmod(left - 1, 26)
            letters = ascii_uppercase[letter] + letters
        return f"{letters}{self.line}"

    @property
    def fault(self) -> str:
        return f"cell {self.address} holds an error, or a formula never calculated; mend it, and save in Excel"


def is_workbook(path: Path) -> bool:
    return path.is_file() and zipfile.is_zipfile(path)


def read_sheet(path: Path) -> tuple[list[list[str]], set[ErrorCell]]:
    """The first visible sheet that has anything on it, from cell A1, and its error cells. Those are left empty."""
    try:
        with zipfile.ZipFile(path) as archive, path.open("rb") as file:
            if sum(entry.file_size for entry in archive.infolist()) > limits.TABLE_FILE_BYTES:
                raise ValueError(f"it unpacks to over {limits.TABLE_FILE_BYTES // 10**6} MB; save its sheet as CSV")
            book = CalamineWorkbook.from_filelike(file)
            for name in (one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible):
                errors = _never_calculated(_sheet_xml(archive, name))
                rows: list[list[Any]] = book.get_sheet_by_name(name, load_merged_cells=False).to_python(
                    skip_empty_area=False, preserve_errors=True
                )
                for line, row in enumerate(rows, start=1):
                    errors |= {ErrorCell(line, n) for n, cell in enumerate(row) if isinstance(cell, CellError)}
                if rows or errors:
                    return [list(map(_text, row)) for row in rows], errors
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError) as error:
        raise ValueError(f"the workbook cannot be read ({error}); save its sheet as CSV") from None
    return [], set()


def _sheet_xml(archive: zipfile.ZipFile, name: str) -> bytes:
    """The part of an .xlsx file that holds a sheet (ECMA-376, part 1, 12.3.24). Other kinds of workbook have none."""
    if "xl/workbook.xml" not in archive.namelist():
        return b""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    ids = {sheet.get("name"): value for sheet in sheets for key, value in sheet.items() if key.endswith("}id")}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {link.get("Id"): link.get("Target", "") for link in links}[ids[name]]
    return archive.read("xl/" + target.removeprefix("/").removeprefix("xl/"))


def _never_calculated(sheet: bytes) -> set[ErrorCell]:
    """The reader gives these cells as empty, which in a sweep would mean "as in the model"."""
    found, rows, columns = set(), 0, 0
    for letters, number, kind, body in (cell.groups() for cell in _CELL.finditer(sheet)):
        column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
        rows, columns = max(rows, int(number)), max(columns, column)
        if _FORMULA.search(body) and b't="str"' not in kind and not _VALUE.search(body):
            found.add(ErrorCell(int(number), column - 1))
    if rows * columns > _MOST_CELLS:
        raise ValueError(f"its sheet spreads over {rows:,} rows and {columns:,} columns; delete its stray cells")
    return found


def _text(cell: object) -> str:
    if isinstance(cell, CellError):
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else plain(str(cell)).strip()
