"""A building's drawings: a plan of each different level, and two elevations."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from fiberbeam.model.footprints import solids
from fiberbeam.model.model import Model
from fiberbeam.model.places import corners_of, levels_in_words, line_name
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import Axes
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.plots.sketch.plan import BEAM, BUBBLE, COLUMN, GRID_LINE, LOST, WALL, Plans
from fiberbeam.output.scene.projection import eye_axes, eye_for, side_view
from fiberbeam.output.tables.model import Units, amount

_MOST_PLANS, _MOST_LEVELS_NAMED = 12, 12
_FRONT = 1500.0  # Members within so many mm of the nearest column or wall are drawn as the face of the building.
_BEHIND, _WALL_BEHIND = Ink("", "#cfd5dc", 0.4, "#e3e7ec", layer=-1), Ink("", "#aab4c0", 0.4, "#cdd5df", layer=-2)
_SLAB, _HELD = Ink("", "#8a939e", 1.0, layer=2), Ink("", "black", 1.5, layer=5)


class PlanSheet:
    """The plans of the different levels, on a sheet of some `width` in inches. It has the `height` that they need."""

    def __init__(self, model: Model, structure: Structure, lost: Collection[str], width: float) -> None:
        """The raised floor is shown if `lost` is just what the model's own pushdown loses."""
        removal, loss = model.removal, structure.loss
        is_pushed = removal and loss and removal.method == "pushdown" and removal.pattern == "bays"
        self._plans = plans = Plans(model, structure, lost, bool(is_pushed and loss and {*loss.members} == {*lost}))
        different = plans.different()
        self._drawn, self._left_out = different[:_MOST_PLANS], different[_MOST_PLANS:]
        size = plans.last - plans.first + 1.6 * plans.margin * (1 + 1j)
        self._columns = 1 if len(different) == 1 or size.real > 2.2 * size.imag else 2
        self._rows = math.ceil(len(self._drawn) / self._columns)
        self.height = self._rows * (min(width / self._columns * size.imag / size.real, 6.0) + 0.3) + 0.5

    def draw(self, sheet: Any, unit: Units) -> None:
        entries: dict[str, Any] = {}
        for number, levels in enumerate(self._drawn, start=1):
            ax = sheet.add_subplot(self._rows, self._columns, number)
            entries |= {entry.get_label(): entry for entry in self._plans.draw(ax, levels[0], unit)}
            ax.set_title(f"Plan of {levels_in_words(levels)}", size=10)
        left_out = [level for levels in self._left_out for level in levels]
        note = f"Not drawn: {levels_in_words(left_out)}" if left_out else None
        style = {"ncols": 6, "fontsize": "small", "frameon": False, "title": note}
        sheet.legend(handles=list(entries.values()), loc="outside lower center", **style)


def draw_elevations(
    axes: Sequence[Axes], model: Model, structure: Structure, lost: Collection[str], unit: Units
) -> None:
    """Of the two faces that the sketch in space shows. What lies behind each face is paler."""
    round_y, members = eye_for(structure)[0], solids(structure, model.sections)
    angles = 0.0 if math.cos(round_y) > 0 else math.pi, math.copysign(math.pi / 2, round_y)
    for ax, along, angle in zip(axes, "xz", angles, strict=True):
        eye, pen = eye_axes(angle, 0.0).round(), Pen(ax, structure.size / 60, 1.0)
        seen = {name: corners.reshape(-1, 3) @ eye.T for name, corners in members.items()}
        front = max(own[:, 2].max() for name, own in seen.items() if structure.roles[name].kind != "beam") - _FRONT
        for name, corners in seen.items():
            kind = structure.roles[name].kind
            if name in lost:
                ink = LOST
            elif corners[:, 2].max() < front:
                ink = _WALL_BEHIND if kind == "wall" else _BEHIND
            else:
                ink = {"column": replace(COLUMN, fill="#566170"), "wall": replace(WALL, layer=0), "beam": BEAM}[kind]
            pen.stroke(ink, corners_of(shapely.multipoints(corners[:, :2]).convex_hull))
        for panel in structure.panels.values():
            across, y = shapely.get_coordinates(panel.region) @ eye[0, ::2], structure.heights[panel.level]
            pen.stroke(_SLAB, (complex(across.min(), y), complex(across.max(), y)))
        for node, support in structure.supports.items():
            if support.holds("y"):
                pen.symbol(_HELD, complex(side_view(eye @ np.array(structure.places[node]))), 1, (-1, 1))
        pen.finish()
        left, right = ax.dataLim.intervalx
        for number, distance in enumerate(structure.grid_lines.get(along, ())):
            name = line_name(number) if along == "x" else str(number + 1)
            at = distance * eye[0, "xyz".index(along)], 0.0
            ax.annotate(name, at, (0, -12), textcoords="offset points", ha="center", va="center", size=7, bbox=BUBBLE)
        for level, y in list(enumerate(structure.heights))[:: math.ceil(len(structure.heights) / _MOST_LEVELS_NAMED)]:
            ax.plot([left, right], [y, y], color=GRID_LINE.colour, linewidth=0.4, linestyle="--", zorder=-3)
            ax.text(right + pen.size, y, f"{level}: {amount(y, unit['span'])}", va="center", size=7)
        ax.set_aspect("equal")
        ax.autoscale_view()
        ax.set_axis_off()
        towards = "z" if along == "x" else "x"
        ax.set_title(f"Elevation, looking along {'-' if eye[2].sum() > 0 else '+'}{towards}", size=10)
