"""The ParaView series in an output folder, read a frame at a time."""

import csv
import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

lazy import pyvista

from fiberbeam.errors import ModelError
from fiberbeam.output.report.outcome import number
from fiberbeam.output.run_files import CURVE, SUMMARY, VTK

_SOLIDS = ("members", "slabs", "walls")
_READ_OUT = ("time", "displacement", "rotation", "load", "moment", "thrust")


def has_series(folder: Path) -> bool:
    return bool(_present(folder, _SOLIDS))


def _present(folder: Path, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if (folder / VTK / f"{name}.pvd").is_file()]


class Series:
    """`steps` are those that have a frame."""

    def __init__(self, folder: Path) -> None:
        self._folder, self.solids = folder, _present(folder, _SOLIDS)
        try:
            index = ElementTree.parse(folder / VTK / f"{self.solids[0]}.pvd").iter("DataSet")
            self.steps = [int(Path(entry.attrib["file"]).stem.removeprefix("step_")) for entry in index]
            self.title = str(json.loads((folder / SUMMARY).read_text(encoding="utf-8"))["title"])
            with (folder / CURVE).open(encoding="utf-8", newline="") as file:
                rows = list(csv.DictReader(file))
            self.captions = [_caption(step, rows[step]) for step in self.steps]
            self.last = self.steps[-1]
        except OSError, ValueError, LookupError, TypeError, AttributeError, csv.Error, ElementTree.ParseError:
            raise self._damaged("its index, summary or curve") from None
        self.parts = _present(folder, (*_SOLIDS, "bars"))
        self.in_space = (
            "torque" in self.read("centrelines", 0).cell_data if _present(folder, ("centrelines",)) else False
        )

    def _damaged(self, what: str) -> ModelError:
        return ModelError(f"{self._folder}: {what} is missing or damaged; run the model again")

    def frame_at(self, step: int | None) -> int:
        """The frame nearest to a step; by default the last."""
        if step is None:
            return len(self.steps) - 1
        if not -self.last - 1 <= step <= self.last:
            raise ModelError(f"step: there is no step {step}; choose from 0 to {self.last}")
        return min(range(len(self.steps)), key=lambda frame: abs(self.steps[frame] - step % (self.last + 1)))

    def read(self, part: str, frame: int) -> Any:
        name = f"{VTK}/{part}/step_{self.steps[frame]:06d}.vtu"
        try:
            grid = pyvista.read(self._folder / name)
        except OSError, ValueError, RuntimeError:
            raise self._damaged(name) from None
        if "displacement" not in grid.point_data or "lost" not in grid.cell_data:
            raise self._damaged(name)
        return grid


def _caption(step: int, row: dict[str, str]) -> str:
    figures = []
    for header, cell in row.items():
        name, *unit = header.split("_")
        if cell and name in _READ_OUT and unit != ["factor"]:
            figures.append(" ".join([name, number(float(cell)), *unit]))
    return f"Step {step}: {', '.join(figures)}"
