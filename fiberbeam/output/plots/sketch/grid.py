"""A frame or a building as a drawing shows it: with grid lines, dimensions and levels in place of axes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.model.files.loading import load
from fiberbeam.model.forms.building import Building
from fiberbeam.model.model import Model, general_form, grid_of
from fiberbeam.model.places import line_name
from fiberbeam.output.plots.axes import new_figure
from fiberbeam.output.plots.palette import RED
from fiberbeam.output.plots.sketch import sheet
from fiberbeam.output.plots.sketch.loads import Loads
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.plots.sketch.structure import draw_members, draw_supports
from fiberbeam.output.scene.faces import Faces
from fiberbeam.output.tables.model import Units, amount
from fiberbeam.output.tables.units import system

_LINE, _RULE = Ink("", "#9aa3ad", 0.6, dashed=True, layer=0), Ink("", "#444444", 0.6)
_SLAB, _BEAM = Ink("", "#c5cbd3", 0.5, "#eef1f5", layer=-1), Ink("", "#7a828c", 3.0)
_COLUMN, _LOST = Ink("", "black", 0.5, "#303030", layer=4), Ink("", RED, 1.4, dashed=True, layer=5)
_BUBBLE = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "#444444", "linewidth": 0.8}
_WIDTH, _MOST_LABELLED = 9.0, 8


def structure_figure(model: Model, lost: Sequence[str], units: str) -> Any:
    """The whole structure, with the `lost` columns marked: a frame under its gravity loads, or a building in plan."""
    grid, unit = grid_of(model), system(units)
    assert grid is not None
    across, up = grid.lines("x"), grid.lines("z" if model.building else "y")
    size = min(max(across[-1], 1.5 * up[-1]) / 40, float(np.diff(up).min()) / 4)
    height = float(np.clip(_WIDTH * (up[-1] + 9 * size) / (across[-1] + 12 * size), 2.5, 8.0))
    ax = new_figure((_WIDTH, height)).add_subplot()
    pen = Pen(ax, size, 1.0)
    if model.building:
        _draw_plan(pen, model.building, lost)
    else:
        structure = general_form(load(model, {"removal": None}))
        loads = tuple(one for stage in structure.stages for one in stage.loads)  # A combination's have their own.
        gravity = structure.stages[0].model_copy(update={"loads": loads, "remove": tuple(lost)})
        view = Faces(replace(structure, stages=(gravity,)), model.sections)
        draw_members(pen, view, sheet.fills(structure))
        draw_supports(pen, view)
        Loads(pen, view, unit, len(across) <= _MOST_LABELLED + 1).draw()
    _draw_grid(ax, pen, across, up, unit, in_plan=bool(model.building))
    pen.finish()
    ax.update_datalim([(-7 * size, -5 * size), (across[-1] + 4 * size, up[-1] + 3 * size)])
    ax.margins(0.01)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax.figure


def _draw_plan(pen: Pen, building: Building, lost: Sequence[str]) -> None:
    """The lowest floor, with z up the page. A lost column of any storey is ringed."""
    across, deep = building.lines("x"), building.lines("z")
    for name, place in (building.panels() | building.places()).items():
        corners = [complex(across[x], deep[z]) for x, z, _ in place.corners]
        if name in lost:
            pen.symbol(_LOST, corners[0], 1, 0.9 * np.exp(2j * np.pi * np.linspace(0, 1, 30)))
        if place.level == 1 and place.role == "column":
            pen.symbol(_COLUMN, corners[0], 1 + 1j, 0.3 * 1j ** np.arange(4))
        elif place.level == 1 and place.role == "beam":
            pen.stroke(_BEAM, corners)
        elif place.level == 1 and building.slab:
            pen.stroke(_SLAB, (corners[n] for n in (0, 1, 3, 2)))


def _draw_grid(ax: Any, pen: Pen, across: Sequence[float], up: Sequence[float], unit: Units, in_plan: bool) -> None:
    size = pen.size
    below, left = -2.4 * size, -3.2 * size
    for number, x in enumerate(across):
        pen.stroke(_LINE, (complex(x, below - size), complex(x, up[-1])))
        pen.symbol(_RULE, complex(x, below), 1 + 1j, (-0.15, 0.15))
        ax.text(x, below - size, line_name(number), ha="center", va="top", size=10, bbox=_BUBBLE)
    for number, y in enumerate(up):
        start, end = (left - size, across[-1]) if in_plan else (left, 0.0)
        pen.stroke(_LINE, (complex(start, y), complex(end, y)))
        pen.symbol(_RULE, complex(left, y), 1 + 1j, (-0.15, 0.15))
        if in_plan:
            ax.text(left - size, y, str(number + 1), ha="right", va="center", size=10, bbox=_BUBBLE)
        else:
            pen.write(f"Level {number}", complex(left - 0.2 * size, y), -1)
    pen.stroke(_RULE, (complex(0, below), complex(across[-1], below)))
    pen.stroke(_RULE, (complex(left, 0), complex(left, up[-1])))
    for a, b in pairwise(across) if len(across) <= 2 * _MOST_LABELLED else ():
        pen.write(amount(b - a, unit["span"]), complex((a + b) / 2, below), 1j)
    for a, b in pairwise(up):
        pen.write(amount(b - a, unit["span"]), complex(left, (a + b) / 2), -1)


def sections_figure(model: Model, units: str) -> Any:
    """Every section that a member has, in the colour that it has in the structure."""
    fills = {name: fill for name, fill in sheet.fills(general_form(model)).items() if name in model.sections}
    columns = min(len(fills), 3)
    figure = new_figure((_WIDTH, 2.3 * (rows := math.ceil(len(fills) / columns))))
    for number, (name, fill) in enumerate(fills.items(), start=1):
        sheet.draw_section(figure.add_subplot(rows, columns, number), name, model.sections[name], fill, system(units))
    return figure
