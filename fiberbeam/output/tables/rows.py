"""Tables that hold words as well as numbers."""

import csv
import json
import math
import numbers
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any


def as_text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:z.10g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=repr)


def _cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    text = as_text(value)
    is_formula = not isinstance(value, numbers.Real) and text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text


def write_rows(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """A row with a semicolon is quoted, since some spreadsheets would start a new cell there."""
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        for row in rows:
            cells = [" ".join(_cell(value).split()) for value in row]
            quoting = csv.QUOTE_ALL if any(";" in cell for cell in cells) else csv.QUOTE_MINIMAL
            csv.writer(file, lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths, strict=False)).rstrip() for row in rows)
