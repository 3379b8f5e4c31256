"""Everything that can be said about a model before it is solved. Only a long dynamic stage compiles the solver."""

import os
from pathlib import Path
from typing import Any, cast

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.mesh.floors.floor import named_nodes, strips_as_members
from fiberbeam.mesh.floors.meshing import FloorMesher
from fiberbeam.model.doubts import connections, plausibility
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.model import Model, general_form, grid_of
from fiberbeam.model.structure import Structure
from fiberbeam.model.takedown import CARRIED, TakeDown
from fiberbeam.output.tables.files import write_json
from fiberbeam.output.tables.model import report
from fiberbeam.output.writing.folder import replacing
from fiberbeam.results.summaries import CheckSummary, Takedown
from fiberbeam.runner import result_type
from fiberbeam.studies.study import headed
lazy from fiberbeam.output.plots.sketch import sheet


class ModelCheck:
    """A valid `model`. Its `summary` has the counts of its parts, its `warnings`, and any `takedown`."""

    def __init__(self, model: Model) -> None:
        self.model, self._structure = model, general_form(model)
        counts, self._joints, doubts = result_type(model.analysis.method)._survey(model)
        structure = self._structure
        floors = FloorMesher(model, structure).floors()
        self.summary: CheckSummary = {
            **headed(model.title),
            "nodes": len(named_nodes(structure, floors)),
            "members": len(structure.members),
            "supports": len(structure.supports),
            "stages": len(structure.stages),
            "warnings": plausibility.warnings(model) + connections.warnings(model, structure) + doubts,
            **counts,
            "joints": len(self._joints),
        }
        if grid := grid_of(model):
            framework = strips_as_members(structure, floors) if grid.loads or model.load_cases else structure
            self.summary["takedown"] = _takedown(structure, TakeDown(model, grid, structure, framework))

    def __repr__(self) -> str:
        return f"<ModelCheck {self.model.title!r}: {len(self.summary['warnings'])} warnings>"

    def __str__(self) -> str:
        warnings = (reworded(line, self.model.units) for line in self.summary["warnings"])
        return "\n".join([self.report(), *(f"Warning: {warning}" for warning in warnings)])

    def report(self, *, units: str | None = None) -> str:
        """The model's size, sections, supports and stages, as text."""
        return report(self.model, self._structure, self.summary, units or self.model.units)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the structure on Matplotlib axes, and return them. Without `ax`, a new figure shows the sections too."""
        return sheet.plot(self.model, self._structure, self._joints, ax, units or self.model.units)

    def write(self, folder: str | os.PathLike[str], *, plot: bool = True, units: str | None = None) -> None:
        """Write `check.json` and `model.png`, in place of the folder's last output."""
        with replacing(Path(folder)) as new:
            write_json(new / "check.json", self.summary)
            if plot:
                sheet.save(new / "model.png", self.model, self._structure, self._joints, units or self.model.units)


def _takedown(structure: Structure, loads: TakeDown) -> Takedown:
    keys = {"column": "column_length", "beam": "beam_length", "wall": "wall_area"}
    levels = [
        dict.fromkeys(keys.values(), 0.0) | dict(zip(CARRIED, loads.levels[level].tolist(), strict=True))
        for level in range(1, len(structure.heights))
    ]
    for name, (kind, level, _, line) in structure.roles.items():
        if line:
            levels[level - 1][keys[kind]] += abs(line[1] - line[0]) * (
                structure.heights[level] - structure.heights[level - 1]
            )
        elif kind in keys:
            levels[level - 1][keys[kind]] += structure.length(name)
    columns = {
        name: {"level": level, "is_base": name in loads.bases, **dict(zip(CARRIED, load.tolist(), strict=True))}
        for (level, name), load in sorted(loads.uprights.items(), key=lambda one: one[0][0])
    }
    totals = {key: sum(level[key] for level in levels) for key in levels[0]}
    numbered = [{"level": number, **level} for number, level in enumerate(levels, start=1)]
    return cast(Takedown, {**totals, "levels": numbered, "columns": columns})


def check(model: Source) -> ModelCheck:
    """Validate and mesh a model, or anything that `load` reads, without solving it. A mistake raises `ModelError`."""
    return ModelCheck(load(model))
