"""A measured load-deflection curve: read from a CSV file, and drawn beside computed ones."""

import os
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.csv_columns import has_bare_numbers, read_column, stated_unit
from fiberbeam.inputs.csv_files import CsvTable, read_csv
from fiberbeam.inputs.units import convert
from fiberbeam.model.directions import is_rotation
from fiberbeam.model.model import Model, general_form
from fiberbeam.output.tables.measures import stages_by_step
from fiberbeam.output.tables.units import system
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import Summary

_COLUMNS = {  # The words that may name each, its dimension, and a header for it.
    "displacement": ({"displacement", "deflection", "disp"}, "length", "deflection (mm)"),
    "load": ({"load", "force"}, "force", "load (kN)"),
    "thrust": ({"thrust"}, "force", "thrust (kN)"),
}
_MOST_MARKED = 60  # More points than this are drawn as a line.


@dataclass(frozen=True, eq=False, kw_only=True)
class Measured:
    """In N and mm, with the file's signs. An empty cell is NaN."""

    displacement: Floats
    load: Floats
    thrust: Floats | None = None

    def check_fits(self, curve: Curve, summary: Summary) -> None:
        """Raise ModelError if a result's plot is not of force against displacement."""
        stage, removal = stages_by_step(curve, summary)[-1], summary.get("removal")
        _check_fits(removal and removal["method"], stage["direction"], stage["load"])

    def draw(self, ax: Any, key: str = "load", units: str = "si", **style: Any) -> list[Any]:
        """Draw `load` or `thrust`, if it was measured, and return the lines."""
        if (values := getattr(self, key)) is None:
            return []
        unit, known = system(units), np.isfinite(self.displacement + values)
        few = known.sum() <= _MOST_MARKED
        look = {"marker": "o", "markersize": 4.5, "linestyle": "none"} if few else {"linewidth": 0.9}
        x, y = self.displacement[known] / unit["length"].size, values[known] / unit["force"].size
        return list(ax.plot(x, y, **{"color": "black", "label": "Measured", "zorder": 4} | look | style))


def read_measured(path: str | os.PathLike[str] | None) -> Measured | None:
    """Read columns such as `deflection (mm)`, `load (kN)` and, if it is there, `thrust (kN)`, or a run's curve.csv."""
    if path is None:
        return None
    table = read_csv(path, is_name=lambda name: _named(name) is not None)
    try:
        columns = {key: _column(table, key) for key in _COLUMNS}
    except ValueError as error:
        raise ModelError(f"{path}: {error}") from None
    displacement, load, thrust = columns.values()
    if displacement is None or load is None:
        missing = _COLUMNS["displacement" if displacement is None else "load"][2]
        raise ModelError(f"{path}: no column is called {missing.split()[0]}; give one a header such as {missing!r}")
    if not np.isfinite(displacement + load).any():
        raise ModelError(f"{path}: no row has both a deflection and a load; fill in at least one")
    return Measured(displacement=displacement, load=load, thrust=thrust)


def check_model_fits(model: Model) -> None:
    """Before a run: raise ModelError if its plot will not be of force against displacement."""
    watched = [stage.direction for stage in general_form(model).stages if stage.direction]
    _check_fits(model.removal and model.removal.method, watched[-1] if watched else "y", "force")


def _check_fits(removal: object, direction: str, load: str | None) -> None:
    for wrong, shown in (
        (removal == "dynamic", "deflection against time"),
        (is_rotation(direction), "a rotation"),
        (load == "factor", "a load factor"),
    ):
        if wrong:
            raise ModelError(
                f"measured: a test curve is of load and deflection, but this plot shows {shown}; leave it out"
            )


def _named(name: str) -> str | None:
    words = set(re.findall("[a-z]+", name.lower()))
    if words & {"factor", "dynamic"}:
        return None
    return next((key for key in ("thrust", "displacement", "load") if words & _COLUMNS[key][0]), None)


def _column(table: CsvTable, key: str) -> Floats | None:
    found = [n for n, name in enumerate(table.names) if _named(name) == key]
    if not found:
        return None
    if len(found) > 1:
        names = " and ".join(repr(table.names[n]) for n in found)
        raise ValueError(f"the columns {names} could each be the {key}; rename or delete all but one")
    (column,), (_, dimension, example) = found, _COLUMNS[key]
    name, unit = table.names[column], stated_unit(table, column)
    try:
        convert(f"1 {unit}", dimension)
    except ValueError as error:
        if table.units[column]:
            raise ValueError(f"column {name!r}: {error}") from None
        unit = ""
    if not unit and has_bare_numbers(table, column):  # A logger writes kN as often as N, so it is not guessed at.
        raise ValueError(f"column {name!r} has no unit; put one in its header, as in {example!r}")
    return np.array(read_column(table, column, unit, dimension, allow_empty=True))
