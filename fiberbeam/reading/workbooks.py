"""The cells of an Excel workbook, as the text that a CSV file of its sheet would hold."""

import re
import zipfile
from pathlib import Path

from fiberbeam.reading import limits
from fiberbeam.reading.spelling import plain

_MOST_CELLS = 20_000_000
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)


def is_workbook(path: Path) -> bool:
    return path.is_file() and zipfile.is_zipfile(path)


def read_sheet(path: Path) -> list[list[str]]:
    """The first visible sheet that has anything on it, from cell A1."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        spoilt = _without_values(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        shown = (one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible)
        rows = next(filter(None, (book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in shown)), [])
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(f"the workbook cannot be read ({error}); save its sheet as CSV") from None
    for (row, column), name in spoilt.items():
        if row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
            raise ValueError(f"cell {name} holds an error, or a formula never calculated; mend it, and save in Excel")
    return [[_text(cell) for cell in row] for row in rows]


def _without_values(path: Path) -> dict[tuple[int, int], str]:
    """The reader gives these cells as empty, which in a sweep would mean "as in the model"."""
    found = {}
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.TABLE_FILE_BYTES:
            raise ValueError(f"it unpacks to over {limits.TABLE_FILE_BYTES // 10**6} MB; save its sheet as CSV")
        for sheet in (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
            rows = columns = 0
            for letters, number, kind, body in (cell.groups() for cell in _CELL.finditer(archive.read(sheet))):
                column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
                rows, columns = max(rows, int(number)), max(columns, column)
                if b't="e"' in kind or (b"<f" in body and b't="str"' not in kind and not re.search(rb"<v>[^<]", body)):
                    found[int(number) - 1, column - 1] = (letters + number).decode()
            if rows * columns > _MOST_CELLS:
                raise ValueError(f"a sheet spreads over {rows:,} rows and {columns:,} columns; delete its stray cells")
    return found


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else plain(str(cell)).strip()
