"""What every method returns: figures, tables and a plot, which the command line and `write` present alike."""

import os
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.inputs.bare_numbers import Unit
from fiberbeam.output.plots.axes import VERBATIM, new_axes, new_figure
from fiberbeam.output.report.notebook import of_text
from fiberbeam.output.tables.files import write_json
from fiberbeam.output.tables.rows import aligned, write_rows
from fiberbeam.output.tables.units import system
from fiberbeam.output.writing.folder import replacing
from fiberbeam.version import __version__

FORMAT = 1
Units = Mapping[str, Unit]


@dataclass(frozen=True)
class Quantity:
    """A number, word or column in N, mm, MPa and rad. `dimension` is a key of `tables.units.system`, or None."""

    value: Any
    dimension: str | None = None

    def shown(self, name: str, units: str) -> tuple[str, Any]:
        """Its heading and its value in the units that people read."""
        if self.dimension is None:
            return name, self.value
        unit = system(units)[self.dimension]
        return f"{name} ({unit.symbol})", None if self.value is None else np.divide(self.value, unit.size)


def headline(dimension: str | None = None, **options: Any) -> Any:
    """Declares an attribute of an `Answer` as one of the values that its report and its summary give."""
    return field(metadata={"dimension": dimension}, **options)


def table(usual: str | None = None, /, **dimensions: str | None) -> Any:
    """Declares an attribute as the columns of a CSV file of its name. Those not named have the `usual` dimension."""
    return field(repr=False, metadata={"columns": defaultdict(lambda: usual, dimensions)})


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer(ABC):
    """The outcome of a method. Its attributes are in N, mm, MPa and rad."""

    warnings: Sequence[str] = ()

    def _figures(self) -> dict[str, Quantity]:
        """The headline values, by the names that they have in `summary`."""
        return {name: Quantity(getattr(self, name), dimension) for name, dimension in self._declared("dimension")}

    def _declared(self, key: str) -> list[tuple[str, Any]]:
        return [(one.name, one.metadata[key]) for one in fields(self) if key in one.metadata]

    @abstractmethod
    def _draw(self, ax: Any, units: Units) -> None:
        """Draw on one pair of axes."""

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        """Columns by name, for each CSV file's stem."""
        return {
            stem: {name: Quantity(values, dimensions[name]) for name, values in getattr(self, stem).items()}
            for stem, dimensions in self._declared("columns")
        }

    def _write_more(self, folder: Path) -> None:  # noqa: B027
        """Write any other files."""

    @property
    def summary(self) -> dict[str, Any]:
        figures = {name: np.asarray(figure.value).tolist() for name, figure in self._figures().items()}
        return {"format": FORMAT, "version": __version__, **figures, "warnings": list(self.warnings)}

    def report(self, units: str = "si") -> str:
        """The headline values as a table of text."""
        rows = [figure.shown(name.replace("_", " ").capitalize(), units) for name, figure in self._figures().items()]
        return aligned(
            [(name, f"{v:z.4g}" if isinstance(v, float) else "-" if v is None else str(v)) for name, v in rows]
        )

    def _repr_html_(self) -> str:
        return of_text("", self.report(), self.warnings)

    def plot(self, ax: Any = None, *, units: str = "si") -> Any:
        """Draw on Matplotlib axes, and return them. `units` is "si" or "us"."""
        ax = ax or new_axes()
        self._draw(ax, system(units))
        return ax

    def write(self, folder: str | os.PathLike[str], *, plot: bool = True, units: str = "si", title: str = "") -> None:
        """Write `summary.json`, the tables as CSV and `plot.png`, in place of the folder's last output."""
        with replacing(Path(folder)) as new:
            write_json(new / "summary.json", self.summary | {"title": title})
            for stem, columns in self._tables().items():
                headings, values = zip(*(column.shown(name, units) for name, column in columns.items()), strict=True)
                rows = zip(*(np.asarray(column).tolist() for column in values), strict=True)
                write_rows(new / f"{stem}.csv", [headings, *rows])
            self._write_more(new)
            if plot:
                figure = new_figure()
                self.plot(figure.add_subplot(), units=units)
                if title:
                    figure.suptitle(title, wrap="$" not in title, **VERBATIM)
                figure.savefig(new / "plot.png", dpi=130)
