"""A stage's history of targets, read from one column of a CSV file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fiberbeam.errors import unknown


def beside(model: Any, folder: Path) -> Any:
    """A model's table, with the paths of its histories made to start from its own `folder`."""

    def moved(stage: Any) -> Any:
        target = stage.get("target") if isinstance(stage, Mapping) else None
        if isinstance(target, Mapping) and isinstance(target.get("file"), str):
            return {**stage, "target": {**target, "file": folder / target["file"]}}
        return stage

    stages = model.get("stages")
    return {**model, "stages": list(map(moved, stages))} if isinstance(stages, list) else model


def read_history(table: Mapping[str, Any], dimension: str) -> tuple[float, ...]:
    """The readings of `{ file, column }`, in their order."""
    from fiberbeam.reading.csv_columns import column_headed, read_column, stated_unit
    from fiberbeam.reading.csv_files import read_csv

    if set(table) != {"file", "column"} or not isinstance(table["file"], str | Path):
        raise ValueError('a history in a file is written { file = "test.csv", column = "sway" }')
    path, wanted = Path(table["file"]), table["column"]
    found = read_csv(path)
    if (column := column_headed(found, wanted)) is None:
        raise ValueError(f"{path}: {unknown('column', wanted, found.names)}")
    try:  # A logger writes inches or kN as often as mm or N, so no unit is assumed.
        return tuple(read_column(found, column, stated_unit(found, column), dimension, need_unit=True))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
