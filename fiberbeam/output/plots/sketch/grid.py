"""The figures of a report. A frame or a building has grid lines, dimensions and levels in place of axes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.model.model import Model, case_loads, general_form, intact_form
from fiberbeam.model.places import line_name
from fiberbeam.model.stages import Stage
from fiberbeam.output.plots.axes import new_figure
from fiberbeam.output.plots.sketch import sheet
from fiberbeam.output.plots.sketch.building import PlanSheet
from fiberbeam.output.plots.sketch.loads import Loads
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.plots.sketch.plan import BUBBLE, GRID_LINE
from fiberbeam.output.plots.sketch.structure import draw_members, draw_supports
from fiberbeam.output.scene.faces import Faces
from fiberbeam.output.tables.model import Units, amount
from fiberbeam.output.tables.units import system

_RULE = Ink("", "#444444", 0.6)
_WIDTH, _MOST_LABELLED = 9.0, 8


def structure_figure(model: Model, lost: Sequence[str], units: str) -> Any:
    """The whole structure, with what is `lost` marked: a building in plan, and any other under its gravity loads."""
    unit = system(units)
    if model.building:
        is_own = model.removal and {*lost} == {*model.removal.column}
        structure = general_form(model) if is_own else intact_form(model)
        plans = PlanSheet(model, structure, structure.members_named(lost), _WIDTH)
        plans.draw(figure := new_figure((_WIDTH, plans.height)), unit)
        return figure
    structure = intact_form(model)
    loads = tuple(model._intact().carrying(case_loads(model)).gravity)
    gravity = Stage.model_construct(control="load", loads=loads, remove=structure.members_named(lost))
    structure = replace(structure, stages=(gravity,))
    if not model.frame:
        ax = new_figure((_WIDTH, sheet.structure_height(structure))).add_subplot()
        return sheet.draw_structure(ax, model.model_copy(update={"title": ""}), structure, (), unit).figure
    across, up = structure.grid_lines["x"], structure.heights
    size = min(max(across[-1], 1.5 * up[-1]) / 40, float(np.diff(up).min()) / 4)
    height = float(np.clip(_WIDTH * (up[-1] + 9 * size) / (across[-1] + 12 * size), 2.5, 8.0))
    ax = new_figure((_WIDTH, height)).add_subplot()
    pen, view = Pen(ax, size, 1.0), Faces(structure, model.sections)
    draw_members(pen, view, sheet.fills(structure))
    draw_supports(pen, view)
    Loads(pen, view, unit, len(across) <= _MOST_LABELLED + 1).draw()
    _draw_grid(ax, pen, across, up, unit)
    pen.finish()
    ax.update_datalim([(-7 * size, -5 * size), (across[-1] + 4 * size, up[-1] + 3 * size)])
    ax.margins(0.01)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax.figure


def _draw_grid(ax: Any, pen: Pen, across: Sequence[float], up: Sequence[float], unit: Units) -> None:
    size = pen.size
    below, left = -2.4 * size, -3.2 * size
    for number, x in enumerate(across):
        pen.stroke(GRID_LINE, (complex(x, below - size), complex(x, up[-1])))
        pen.symbol(_RULE, complex(x, below), 1 + 1j, (-0.15, 0.15))
        ax.text(x, below - size, line_name(number), ha="center", va="top", size=10, bbox=BUBBLE)
    for number, y in enumerate(up):
        pen.stroke(GRID_LINE, (complex(left, y), complex(0.0, y)))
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
    sections = sheet.member_sections(model, general_form(model))
    columns = min(len(sections), 3)
    figure = new_figure((_WIDTH, 2.3 * (rows := math.ceil(len(sections) / columns))))
    for number, (name, (section, fill)) in enumerate(sections.items(), start=1):
        sheet.draw_section(figure.add_subplot(rows, columns, number), name, section, fill, system(units))
    return figure
