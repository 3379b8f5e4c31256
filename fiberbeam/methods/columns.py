"""Finding and reading the columns of a method's CSV file. A column with no unit is read as bare, with a warning."""

import os

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.csv_columns import has_bare_numbers, read_column
from fiberbeam.inputs.csv_files import CsvTable, read_csv
from fiberbeam.inputs.units import convert
from fiberbeam.methods.inputs import File

_BARE = {"force": "N", "length": "mm", "angle": "rad"}


def table_in(file: File) -> CsvTable:
    if not isinstance(file, str | os.PathLike):
        raise ModelError(f"file: expected the path of a CSV file, not {type(file).__name__}")
    return read_csv(file)


def columns_called(table: CsvTable, names: list[str], dimension: str) -> list[tuple[int, str]]:
    """Each column with one of `names`, and its unit. That may follow an underscore, as in a run's `load_kN`."""
    wanted, matches = {name.lower().replace(" ", "_") for name in names}, []
    for number, (heading, unit) in enumerate(zip(table.names, table.units, strict=True)):
        name = heading.replace(" ", "_")
        stem, _, suffix = name.rpartition("_")
        if name.lower() in wanted or f"{name}_({unit})".lower() in wanted:
            matches.append((number, unit or (suffix if stem and _is_unit(suffix, dimension) else "")))
        elif stem.lower() in wanted and not unit and _is_unit(suffix, dimension):
            matches.append((number, suffix))
    return matches


def _is_unit(text: str, dimension: str) -> bool:
    try:
        return text.isalpha() and convert(f"1 {text}", dimension) > 0
    except ValueError:
        return False


def readings(file: File, table: CsvTable, column: int, unit: str, dimension: str, warnings: list[str]) -> Floats:
    try:
        values = read_column(table, column, unit, dimension)
    except ValueError as error:
        raise ModelError(f"{file}: {error}") from None
    if not unit and has_bare_numbers(table, column):
        name, bare = table.names[column], _BARE[dimension]
        warnings.append(f"column {name!r} names no unit, so it is read as {bare}; head it '{name} ({bare})' if it is")
    return np.array(values)
