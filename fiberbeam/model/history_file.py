"""A stage's history of targets, read from one column of a CSV file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fiberbeam.errors import unknown
from fiberbeam.inputs.spelling import folded
lazy from fiberbeam.inputs.csv_columns import column_headed, read_column, stated_unit
lazy from fiberbeam.inputs.csv_files import read_csv

_FROM_FILES = ("target", "ground", "series")


def beside(model: Any, folder: Path) -> Any:
    """A model's table, with the paths of its histories made to start from its own `folder`."""

    def found(table: Any) -> Any:
        if isinstance(table, Mapping):
            return {
                key: folder / value if folded(key) == "file" and isinstance(value, str) else value
                for key, value in table.items()
            }
        return list(map(found, table)) if isinstance(table, list) else table

    def moved(stage: Any) -> Any:
        if not isinstance(stage, Mapping):
            return stage
        return {key: found(value) if folded(key) in _FROM_FILES else value for key, value in stage.items()}

    return {
        key: list(map(moved, value)) if folded(key) == "stages" and isinstance(value, list | tuple) else value
        for key, value in model.items()
    }


def read_history(table: Mapping[str, Any], dimension: str) -> tuple[float, ...]:
    """The readings of `{ file, column }`, in their order."""
    keys, table = sorted(map(folded, table)), {folded(key): value for key, value in table.items()}
    if keys != ["column", "file"] or not isinstance(table["file"], str | Path):
        raise ValueError('a history in a file is written { file = "test.csv", column = "sway" }')
    path, wanted = Path(table["file"]), table["column"]
    found = read_csv(path)
    if (column := column_headed(found, wanted)) is None:
        raise ValueError(f"{path}: {unknown('column', str(wanted), found.names)}")
    try:  # A logger writes inches or kN as often as mm or N, so no unit is assumed.
        return tuple(read_column(found, column, stated_unit(found, column), dimension, need_unit=True))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
