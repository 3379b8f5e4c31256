"""The inputs that Shukri's methods share: materials, and histories that are typed or read from a CSV file."""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, SerializeAsAny

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs.csv_columns import column_headed
from fiberbeam.inputs.spec import by_type
from fiberbeam.inputs.units import Length, convert
from fiberbeam.materials.bilinear_steel import BilinearSteel
from fiberbeam.materials.elastic import Elastic
from fiberbeam.materials.law import Material
from fiberbeam.materials.menegotto_pinto import MenegottoPinto
from fiberbeam.materials.rebar import Rebar
from fiberbeam.methods.columns import readings, table_in
from fiberbeam.methods.inputs import File


def _is_a_bar(diameter: float) -> float:
    if not 2 <= diameter <= 100:
        raise ValueError(f"{diameter:g} mm is outside the range of bars (2 to 100). Bare numbers are mm; write a unit")
    return diameter


Diameter = Annotated[Length, AfterValidator(_is_a_bar)]
Steel = Annotated[SerializeAsAny[Material], by_type(BilinearSteel, MenegottoPinto, Rebar, Elastic)]


def history(key: str, typed: Any, file: File | None, column: str | None, dimension: str) -> tuple[Floats, list[str]]:
    """The points to pass through, and any warnings."""
    if (typed is None) == (file is None):
        raise ModelError(f"{key}: give either a list, or a CSV file that has it as a column, and not both")
    if file is not None:
        values, warnings = _column(key, file, column, dimension)
    elif column is not None:
        raise ModelError("column: it names a column of a file; add file, or delete it")
    else:
        values, warnings = [], []
        for index, cell in enumerate(np.atleast_1d(np.asarray(typed, dtype=object))):
            try:
                values.append(convert(cell, dimension))
            except ValueError as error:
                raise ModelError(f"{key}[{index}]: {error}") from None
    if not any(values):
        raise ModelError(f"{key}: the history never leaves zero; give at least one other value")
    return np.array(values), warnings


def _column(key: str, file: File, column: str | None, dimension: str) -> tuple[list[float], list[str]]:
    table, wanted, warnings = table_in(file), key if column is None else str(column), list[str]()
    if (number := column_headed(table, wanted)) is None:
        found = [n for n, name in enumerate(table.names) if name.lower() == wanted.lower()]
        if not found and (column is not None or len(table.names) > 1):
            raise ModelError(f"{file}: {unknown('column', wanted, table.names)}. Name it with column = ...")
        number = found[0] if found else 0
    return readings(file, table, number, table.units[number], dimension, warnings).tolist(), warnings
