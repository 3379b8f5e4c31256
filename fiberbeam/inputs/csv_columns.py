"""One column of a CSV table as numbers in the program's units."""

import math

from fiberbeam.inputs.csv_files import CsvTable
from fiberbeam.inputs.units import convert
from fiberbeam.inputs.workbooks import ErrorCell


def column_headed(table: CsvTable, heading: object) -> int | None:
    """The column with just that name, or that name and its unit in brackets; or that of a number, from 1."""
    if type(heading) is int:
        return heading - 1 if 0 < heading <= len(table.names) else None
    headings = table.names + [f"{name} ({unit})" for name, unit in zip(table.names, table.units, strict=True)]
    return headings.index(heading) % len(table.names) if isinstance(heading, str) and heading in headings else None


def stated_unit(table: CsvTable, column: int) -> str:
    """That in the header's brackets, or else whatever follows an underscore, as in a run's `load_kN`."""
    return table.units[column] or table.names[column].partition("_")[2].rpartition("_")[2]


def has_bare_numbers(table: CsvTable, column: int) -> bool:
    return any(isinstance(row[column], int | float) for row in table.rows)


def read_column(
    table: CsvTable, column: int, unit: str, dimension: str, *, allow_empty: bool = False, need_unit: bool = False
) -> list[float]:
    """`unit` is that of the cells without their own. An empty cell is NaN, if allowed. Errors are ValueErrors."""
    name, values = table.names[column], []
    for line, row in zip(table.lines, table.rows, strict=True):
        try:
            if isinstance(cell := row[column], ErrorCell):
                raise ValueError(cell.fault)
            if cell is None:
                if all(other is None or isinstance(other, ErrorCell) for other in row):
                    continue  # The row is blank but for errors in other columns.
                if not allow_empty:
                    raise ValueError("the cell is empty; fill it, or delete the row")
                values.append(math.nan)
            elif need_unit and not unit and not isinstance(cell, str):
                raise ValueError(f"it has no unit; put one in its header, as in '{name} (mm)'")
            else:
                values.append(convert(cell if isinstance(cell, str) else f"{cell} {unit}", dimension))
        except ValueError as error:
            raise ValueError(f"line {line}, column {name!r}: {error}") from None
    return values
