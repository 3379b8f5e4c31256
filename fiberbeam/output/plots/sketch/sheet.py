"""The whole drawing: the structure, and under it the sections that it uses."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle as Disc
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from fiberbeam.model.model import Model
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, Axes, new_figure
from fiberbeam.output.plots.palette import GREEN
from fiberbeam.output.plots.sketch.building import PlanSheet, draw_elevations
from fiberbeam.output.plots.sketch.loads import Loads
from fiberbeam.output.plots.sketch.pen import Pen
from fiberbeam.output.plots.sketch.space import draw_in_space
from fiberbeam.output.plots.sketch.structure import BARS, draw_joints, draw_members, draw_supports
from fiberbeam.output.scene.faces import Faces
from fiberbeam.output.tables.model import Units, amount, bar_size, dimensions, given_section, used_sections, wall_steel
from fiberbeam.output.tables.units import system
from fiberbeam.sections import outline
from fiberbeam.sections.composite import Composite
from fiberbeam.sections.reinforcement import Bars
from fiberbeam.sections.shapes import Section, Shape
from fiberbeam.sections.wall import Wall

Joints = Sequence[tuple[str, float]]
_FILLS = ("#dbe7f3", "#f3e6cf", "#dcedd9", "#ecdcee", "#f6dcd8", "#d5eeee", "#eeeec8", "#e4e4e4")
_OTHER_MATERIAL = "#8fa3b8"
_WIDTH, _ROW, _IN_A_ROW, _MOST_SECTIONS = 9.0, 2.3, 3, 12
_MOST_NAMED, _MOST_LAYERS_NAMED = 60, 8
_TALL_IN_SPACE, _BUILDING_WIDTH = 5.0, 12.0
_MARGIN = 3.0  # In symbols: room for loads and supports.


def plot(model: Model, structure: Structure, joints: Joints, ax: Axes | None, units: str) -> Axes:
    if ax is not None:
        return draw_structure(ax, model, structure, joints, system(units))
    return _fill(new_figure(shown=True), model, structure, joints, system(units))


def save(path: Path, model: Model, structure: Structure, joints: Joints, units: str) -> None:
    _fill(sheet := new_figure(), model, structure, joints, system(units))
    sheet.savefig(path, dpi=120)


def fills(structure: Structure) -> dict[str, str]:
    return dict(zip(used_sections(structure), cycle(_FILLS)))


def member_sections(model: Model, structure: Structure) -> dict[str, tuple[Section, str]]:
    """Those that the model names, each with its fill. A wall's is that of its first leg."""
    found: dict[str, tuple[Section, str]] = {}
    sections = structure.all_sections(model.sections)
    for name, fill in fills(structure).items():
        found.setdefault(given_section(structure, name), (sections[name], fill))
    return found


def _fill(sheet: Figure, model: Model, structure: Structure, joints: Joints, unit: Units) -> Axes:
    sections = member_sections(model, structure)
    for name in dict.fromkeys(panel.slab for panel in structure.panels.values() if panel.slab):
        sections |= {f"{name}, bars along {way}": (model.slabs[name].sample(way), _FILLS[-1]) for way in "xz"}
    names, lost = list(sections)[:_MOST_SECTIONS], {name for stage in structure.stages for name in stage.remove}
    plans = PlanSheet(model, structure, lost, _BUILDING_WIDTH) if model.building else None
    columns = min(len(names), _IN_A_ROW)
    rows = math.ceil(len(names) / columns)
    heights = [structure_height(structure), *([plans.height] if plans else []), _ROW * rows]
    grid = sheet.add_gridspec(len(heights), height_ratios=heights)
    upper, *middle, lower = (sheet.add_subfigure(grid[row]) for row in range(len(heights)))
    sheet.set_size_inches(_BUILDING_WIDTH if plans else _WIDTH, sum(heights))
    for number, name in enumerate(names, start=1):
        draw_section(lower.add_subplot(rows, columns, number), name, *sections[name], unit)
    if len(names) < len(sections):
        lower.supxlabel(f"{len(sections) - len(names)} more sections are not drawn", size="small")
    if not plans:
        return draw_structure(upper.add_subplot(), model, structure, joints, unit)
    plans.draw(middle[0], unit)
    views = upper.subplot_mosaic("sx;sz", width_ratios=[3, 2])
    draw_elevations([views["x"], views["z"]], model, structure, lost, unit)
    return draw_structure(views["s"], model, structure, joints, unit)


def _symbol(structure: Structure) -> float:
    """Symbols suit the whole sheet, unless the members are too short for that."""
    whole = np.ptp(np.array(list(structure.nodes.values())), axis=0) * [1, 1.5]
    return float(min(whole.max() / 32, max(map(structure.length, structure.members)) / 8))


def structure_height(structure: Structure) -> float:
    """Of the structure's part of the sheet, in inches."""
    if structure.in_space:
        return _TALL_IN_SPACE
    width, tall = np.ptp(np.array(list(structure.nodes.values())), axis=0) + 2 * _MARGIN * _symbol(structure)
    return float(np.clip(0.9 * _WIDTH * tall / width, 1.6, 5.5)) + 1.4


def draw_structure(ax: Axes, model: Model, structure: Structure, joints: Joints, unit: Units) -> Axes:
    if structure.in_space:
        return draw_in_space(ax, model.title, structure, fills(structure), unit)
    length, view = unit["span"], Faces(structure, model.sections)
    pen, named = Pen(ax, _symbol(structure), length.size), len(structure.nodes) <= _MOST_NAMED
    draw_members(pen, view, fills(structure))
    draw_joints(pen, view, joints)
    draw_supports(pen, view)
    Loads(pen, view, unit, named).draw()
    for name, at in view.nodes.items() if named else ():
        inward, held = view.inward[name], name in structure.supports
        across, up = -1 if held and inward.real < -0.1 else 1, 1j if inward.imag > 0.9 else -1j
        clear = across * max(view.reach(name, across), 0.6 * pen.size * held) + up * view.reach(name, up)
        pen.write(name[:30], at + clear, across + up)
    entries = pen.finish()
    ax.update_datalim(ax.dataLim.padded(pen.size / length.size).get_points())  # Room for the text.
    ax.margins(0.01)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set(xlabel=f"x ({length.symbol})", ylabel=f"y ({length.symbol})")
    ax.spines[["top", "right"]].set_visible(False)
    columns = 6 if sum(len(entry.get_label()) for entry in entries) < 75 else 4
    ax.set_title(
        textwrap.fill(model.title, 80, max_lines=2), pad=8 + 14 * math.ceil(len(entries) / columns), **VERBATIM
    )
    above: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
    ax.legend(handles=entries, ncols=columns, fontsize="small", frameon=False, **above)
    return ax


def draw_section(ax: Axes, name: str, section: Section, fill: str, unit: Units) -> None:
    polygon, length = section.outline(), unit["length"]
    right, height = polygon.max(axis=0)
    title = f"{name[:30]}: {dimensions(section, unit)}"
    if isinstance(section, Composite):
        first = section.parts[0].shape.material
        for part, filled, origin in zip(section.parts, section.filled(), section.origins(), strict=True):
            _solid(ax, filled, fill if part.shape.material == first else _OTHER_MATERIAL)
            _reinforcement(ax, part.shape, origin, (right, height), unit)
    else:
        _solid(ax, polygon, fill)
    if isinstance(section, Wall):
        _reinforcement(ax, section, np.zeros(2), None, unit)
        title = "\n".join([title, *(", ".join(words) for words in wall_steel(section, unit) if words)])
        for drawn in (*ax.patches, *ax.lines):  # As in a plan, with its top face on the left.
            drawn.set_transform(Affine2D().rotate_deg(90) + ax.transData)
        ax.relim()
    elif isinstance(section, Shape):
        _reinforcement(ax, section, np.zeros(2), (right, height), unit)
        if stirrups := section.stirrups:
            title += f"\nstirrups {bar_size(stirrups.diameter, unit)} at {amount(stirrups.spacing, length)}"
    ax.set_title(title, size=9, **VERBATIM)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()


def _solid(ax: Axes, polygon: np.ndarray, fill: str) -> None:
    rings = (Outline(np.vstack([ring, ring[:1]]), closed=True) for ring in outline.rings(polygon))
    ax.add_patch(PathPatch(Outline.make_compound_path(*rings), facecolor=fill, edgecolor="#606060"))


def _reinforcement(ax: Axes, shape: Shape, origin: np.ndarray, corner: tuple[float, float] | None, unit: Units) -> None:
    """Of a shape whose soffit has its middle at `origin`. Notes go beside the section's top right `corner`."""
    height = float(shape.boundary()[:, 1].max())
    for cage in shape._cages():
        ax.add_patch(Polygon(cage.core() + origin, fill=False, edgecolor=GREEN))
    notes: dict[float, list[str]] = {}
    for bars in (layers := shape._drawn_bars()):
        across = origin[0] + _across(shape, bars, height - bars.depth)
        level = origin[1] + height - bars.depth
        if not bars.count:  # Only its area is known.
            ax.plot(across[[0, -1]], [level, level], color=BARS.colour, linewidth=2.5)
        for place in across if bars.count else ():
            ax.add_patch(Disc((place, level), bars.bar_diameter(height) / 2, color=BARS.colour, linewidth=0.4))
        notes.setdefault(level, []).append(_layer(bars, height, unit))
    if corner is None or len(layers) > _MOST_LAYERS_NAMED:
        return
    for level, words in notes.items():
        note = f"{' + '.join(words)} at {amount(corner[1] - level, unit['length'])}"
        ax.annotate(note, (corner[0], level), (5, 0), textcoords="offset points", va="center", size=8)


def _layer(bars: Bars, height: float, unit: Units) -> str:
    if bars.count:
        return f"{bars.count} {bar_size(bars.bar_diameter(height), unit)}"
    return amount(bars.total_area(), unit["area"])


def _across(section: Shape, bars: Bars, level: float) -> np.ndarray:
    """Where to draw a layer's bars. Those that are not placed one by one are spread evenly."""
    if bars.count and bars.across:
        return np.array(bars.across)
    polygon = section.outline()
    height = float(polygon[:, 1].max())
    level, core = (
        float(np.clip(level, 1e-6 * height, (1 - 1e-6) * height)),
        section.core() if section.stirrups else None,
    )
    radius, count = bars.bar_diameter(height) / 2, min(bars.count or 2, 200)
    inside = outline.chords(core, level) if core is not None else np.empty((0, 2))
    if inside.size and section.stirrups and np.diff(inside).sum() > 2 * radius * count:
        chords, cover = inside, radius + section.stirrups.diameter / 2
    else:
        chords, cover = outline.chords(polygon, level), min(one.depth for one in section.all_bars())
        cover = min(cover, *(height - one.depth for one in section.all_bars()))
    widths = np.diff(chords).ravel()
    cover = min(cover, widths.min() / 4)
    # The solid stretches of the level are laid end to end.
    ends = np.cumsum(widths - 2 * cover)
    along = np.linspace(0, ends[-1], count) if count > 1 else ends[:1] / 2
    which = np.minimum(np.searchsorted(ends, along), len(ends) - 1)
    return chords[which, 1] - cover - (ends[which] - along)
