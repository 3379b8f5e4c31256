"""The keywords of a method: their types, and reading them."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec, explain
from fiberbeam.inputs.units import convert

Value = float | str
"""A number in N, mm, MPa and rad, or a string with a unit."""
Table = Mapping[str, Any]
File = str | os.PathLike[str]


def checked[S: Spec](kind: type[S], keys: Table, root: str = "") -> S:
    """A mistake is reported under its keyword's name, after any `root`."""
    try:
        return kind.model_validate(keys)
    except ValidationError as error:
        raise explain(error, root) from None


def without_none(**keys: Any) -> dict[str, Any]:
    """So that a keyword which was not given takes its table's default."""
    return {key: value for key, value in keys.items() if value is not None}


def own_keys(kind: type[Spec], keys: Table) -> dict[str, Any]:
    """Those of a function's keywords that belong to this `kind` of table."""
    return {key: value for key, value in keys.items() if key in kind.model_fields}


def numbers(key: str, values: Any, dimension: str) -> Floats:
    """An array whose entries may carry units."""
    try:
        cells = np.asarray(values, dtype=object)
        return np.array([convert(cell, dimension) for cell in cells.flat]).reshape(cells.shape)
    except ValueError as error:
        raise ModelError(f"{key}: {error}") from None
