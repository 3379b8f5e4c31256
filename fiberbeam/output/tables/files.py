"""`summary.json` and `curve.csv`."""

import csv
import json
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.output.tables.measures import measures_by_step
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import Summary


def write_json(path: Path, content: Mapping[str, object]) -> None:
    """Strict JSON, which has no NaN or infinity: those become null."""
    path.write_text(json.dumps(plain(content), indent=2, allow_nan=False) + "\n", encoding="utf-8")


def plain(value: Any, not_finite: Callable[[float], Any] = lambda number: None) -> Any:
    """The same in the types that JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item, not_finite) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, not_finite) for item in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else not_finite(value)  # Adding zero undoes a negative zero.
    return value


def write_curve(path: Path, curve: Curve, summary: Summary, units: str = "si") -> None:
    """A row for each converged step, under headers such as `load_kN`.

    Stages that are measured in different units get columns of their own, which are empty in the other stages' rows.
    """
    measures = measures_by_step(curve, summary, units)
    columns: dict[str, Any] = {"step": range(len(measures))}
    for key in filter(curve.__contains__, measures[-1]):
        for row, (value, measure) in enumerate(zip(curve[key], measures, strict=True)):
            if (header := measure[key].header) not in columns:
                columns[header] = [None] * len(measures)
            columns[header][row] = value / measure[key].size
    columns |= {key: values for key, values in curve.items() if key not in measures[-1]}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        for cells in zip(*columns.values(), strict=True):
            writer.writerow("" if value is None else f"{value:z.10g}" for value in cells)
