"""Finding and reading the columns of a method's CSV file. A column with no unit is read as bare, with a warning."""

import os
from collections.abc import Collection, Mapping

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs.csv_columns import has_bare_numbers, read_column
from fiberbeam.inputs.csv_files import CsvTable, read_csv
from fiberbeam.inputs.spelling import respelled
from fiberbeam.inputs.units import convert
from fiberbeam.methods.inputs import File

_BARE = {"force": "N", "length": "mm", "angle": "rad"}
_ALSO_CALLED = {"load": "force", "displacement": "deflection", "u_x": "ux", "u_z": "uz"}


def table_in(file: File) -> CsvTable:
    if not isinstance(file, str | os.PathLike):
        raise ModelError(f"file: expected the path of a CSV file, not {type(file).__name__}")
    return read_csv(file)


def read_columns(
    file: File, dimensions: Mapping[str, str], needed: Collection[str], headings: Mapping[str, str], warnings: list[str]
) -> dict[str, Floats]:
    """The readings of each quantity in `dimensions` that the file has. `headings` are the user's names for some."""
    if not isinstance(headings, Mapping) or not all(isinstance(name, str) for name in headings.values()):
        raise ModelError('columns: give a table of headings, such as { load = "Jack" }')
    headings, wrong, _ = respelled(headings, dimensions)
    if wrong:
        raise ModelError(f"columns: {wrong[0]}")
    table, found = table_in(file), {}
    for key, dimension in dimensions.items():
        names = [headings[key]] if key in headings else [key, _ALSO_CALLED.get(key, key)]
        if len(matches := _columns_called(table, names, dimension)) == 1:
            found[key] = readings(file, table, *matches[0], dimension, warnings)
        elif matches or key in needed or key in headings:
            cause = f"more than one column could be the {key}" if matches else unknown("column", names[0], table.names)
            raise ModelError(f"{file}: {cause}. Name it with columns = {{ {key} = ... }}")
    return found


def _columns_called(table: CsvTable, names: list[str], dimension: str) -> list[tuple[int, str]]:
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
