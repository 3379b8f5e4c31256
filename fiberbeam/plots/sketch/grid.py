"""A frame as a drawing shows it: with grid lines, dimensions and levels in place of axes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.model.files import load
from fiberbeam.model.grid import Grid
from fiberbeam.model.model import Model, general_form, grid_of
from fiberbeam.model.places import line_name
from fiberbeam.plots.axes import new_figure
from fiberbeam.plots.sketch import sheet
from fiberbeam.plots.sketch.loads import Loads
from fiberbeam.plots.sketch.pen import Ink, Pen
from fiberbeam.plots.sketch.structure import draw_members, draw_supports
from fiberbeam.scene.faces import Faces
from fiberbeam.tables.model import Units, amount
from fiberbeam.tables.units import system

_LINE, _RULE = Ink("", "#9aa3ad", 0.6, dashed=True, layer=0), Ink("", "#444444", 0.6)
_BUBBLE = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "#444444", "linewidth": 0.8}
_WIDTH, _MOST_LABELLED = 9.0, 8


def structure_figure(model: Model, lost: Sequence[str], units: str) -> Any:
    """The whole structure under its gravity loads, with the `lost` columns marked."""
    grid, unit = grid_of(model), system(units)
    assert grid is not None
    structure = general_form(load(model, {"removal": None}))
    gravity = structure.stages[0].model_copy(update={"remove": tuple(lost)})
    view = Faces(replace(structure, stages=(gravity,)), model.sections)
    across, up = grid.lines("x"), grid.lines("y")
    size = min(max(across[-1], 1.5 * up[-1]) / 40, min(grid.storeys) / 4)
    height = float(np.clip(_WIDTH * (up[-1] + 9 * size) / (across[-1] + 12 * size), 2.5, 8.0))
    ax = new_figure((_WIDTH, height)).add_subplot()
    pen = Pen(ax, size, 1.0)
    draw_members(pen, view, sheet.fills(structure))
    draw_supports(pen, view)
    Loads(pen, view, unit, len(across) <= _MOST_LABELLED + 1).draw()
    _draw_grid(ax, pen, grid, unit)
    pen.finish()
    ax.update_datalim([(-7 * size, -5 * size), (across[-1] + 4 * size, up[-1] + 3 * size)])
    ax.margins(0.01)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax.figure


def _draw_grid(ax: Any, pen: Pen, grid: Grid, unit: Units) -> None:
    across, up, size = grid.lines("x"), grid.lines("y"), pen.size
    below, left = -2.4 * size, -3.2 * size
    for number, x in enumerate(across):
        pen.stroke(_LINE, (complex(x, below - size), complex(x, up[-1])))
        pen.symbol(_RULE, complex(x, below), 1 + 1j, (-0.15, 0.15))
        ax.text(x, below - size, line_name(number), ha="center", va="top", size=10, bbox=_BUBBLE)
    for number, y in enumerate(up):
        pen.stroke(_LINE, (complex(left, y), complex(0, y)))
        pen.symbol(_RULE, complex(left, y), 1 + 1j, (-0.15, 0.15))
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
