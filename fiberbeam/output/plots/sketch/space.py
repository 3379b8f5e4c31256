"""A structure in space, as lines seen from above a corner."""

import textwrap
from collections.abc import Mapping

import numpy as np
import shapely
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, Axes, verbatim
from fiberbeam.output.plots.diagrams.elevation import draw_lines, orient
from fiberbeam.output.plots.palette import RED
from fiberbeam.output.plots.sketch.pen import Pen
from fiberbeam.output.plots.sketch.space_loads import draw_loads
from fiberbeam.output.scene.projection import Projection, grid_labels, supported_places
from fiberbeam.output.tables.model import Units

_MOST_NAMED = 30


def draw_in_space(ax: Axes, title: str, structure: Structure, fills: Mapping[str, str], unit: Units) -> Axes:
    """Each member has a darker shade of its section's fill."""
    seen, places = Projection(structure), structure.places
    ends = {name: [places[node] for node in member.nodes] for name, member in structure.members.items()}
    lost = {name for stage in structure.stages for name in stage.remove if name in ends}
    by_section: dict[str, list[str]] = {}
    for name, member in structure.members.items():
        if name not in lost:
            by_section.setdefault(member.section, []).append(name)

    def lines(names: list[str]) -> np.ndarray:
        return np.reshape([ends[name] for name in names], (-1, 2, 3))

    sheets = []
    for floor in structure.floors:
        for part in shapely.get_parts([structure.panels[name].region for name in floor.panels]):
            corners = seen(np.insert(shapely.get_coordinates(part.exterior), 1, floor.y, axis=1))
            sheets.append(np.column_stack([corners.real, corners.imag]))
    if sheets:
        ax.add_collection(PolyCollection(sheets, facecolor=("#8793a1", 0.18), edgecolor="#c5cbd3", label="Slab"))
    for section, names in by_section.items():
        shade = tuple(0.85 * np.array(to_rgb(fills.get(section, "#e4e4e4"))) ** 4)
        draw_lines(ax, seen(lines(names)), color=shade, linewidth=2, label=f"Section {section[:30]}")
    draw_lines(ax, seen(lines(sorted(lost))), color=RED, linewidth=2, linestyle=(0, (2, 2)), label="Removed")
    pen = Pen(ax, float(np.ptp(np.array(list(places.values())), axis=0).max()) / 32, 1.0)
    draw_loads(pen, seen, structure, unit)
    pen.finish()
    held = seen(supported_places(structure))
    ax.plot(held.real, held.imag, "s", color="0.35", markersize=5, label="Support")
    for name in places if len(places) <= _MOST_NAMED and not (structure.roles or structure.floors) else ():
        at = complex(seen(np.array(places[name])))
        ax.annotate(name[:30], (at.real, at.imag), (5, 5), textcoords="offset points", size=8, **VERBATIM)
    orient(ax, seen, [(name, complex(seen(place))) for name, place in grid_labels(structure)])
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.06)
    ax.autoscale_view()
    ax.set_title(textwrap.fill(title, 80, max_lines=2), **VERBATIM)
    verbatim(ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False))
    return ax
