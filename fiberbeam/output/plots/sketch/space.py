"""A structure in space, as lines seen from above a corner."""

import textwrap
from collections.abc import Mapping

import numpy as np
import shapely
from matplotlib.colors import to_rgb

from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, Axes, verbatim
from fiberbeam.output.plots.diagrams.elevation import draw_lines, orient
from fiberbeam.output.plots.palette import RED
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.plots.sketch.space_loads import draw_loads
from fiberbeam.output.scene.projection import Projection, grid_labels, supported_places
from fiberbeam.output.tables.model import Units

_MOST_NAMED = 30
_SLAB, _WALL = Ink("Slab", "#c5cbd3", 1.0, "#8793a12e", layer=0), Ink("Wall", "#4d5866", 0.7, "#7d8a9b80", layer=1)
_LOST_WALL = Ink("Removed wall", RED, 1.5, "#c1272d40", dashed=True)


def draw_in_space(ax: Axes, title: str, structure: Structure, fills: Mapping[str, str], unit: Units) -> Axes:
    """Each member has a darker shade of its section's fill."""
    seen, places = Projection(structure), structure.places
    ends = {name: [places[node] for node in member.nodes] for name, member in structure.members.items()}
    lost = {name for stage in structure.stages for name in stage.remove if name in ends}
    walls = {name: role for name, role in structure.roles.items() if role.kind in ("wall", "spandrel")}
    by_section: dict[str, list[str]] = {}
    for name, member in structure.members.items():
        if name not in lost and name not in walls:
            by_section.setdefault(member.section, []).append(name)

    def lines(names: list[str]) -> np.ndarray:
        return np.reshape([ends[name] for name in names], (-1, 2, 3))

    pen = Pen(ax, float(np.ptp(np.array(list(places.values())), axis=0).max()) / 32, 1.0)
    for floor in structure.floors:
        for part in shapely.get_parts(
            shapely.orient_polygons([structure.panels[name].region for name in floor.panels])
        ):
            rings = (np.insert(shapely.get_coordinates(ring), 1, floor.y, axis=1) for ring in shapely.get_rings(part))
            pen.area(_SLAB, list(map(seen, rings)))
    for name, role in walls.items():
        if role.line:
            (start, end), (low, high) = role.line, structure.heights[role.level - 1 : role.level + 1]
            corners = [(at.real, y, at.imag) for at, y in ((start, low), (end, low), (end, high), (start, high))]
            pen.stroke(_LOST_WALL if name in lost else _WALL, seen(np.array(corners)))
    for section, names in by_section.items():
        shade = tuple(0.85 * np.array(to_rgb(fills.get(section, "#e4e4e4"))) ** 4)
        draw_lines(ax, seen(lines(names)), color=shade, linewidth=2, label=f"Section {section[:30]}")
    draw_lines(
        ax, seen(lines(sorted(lost - walls.keys()))), color=RED, linewidth=2, linestyle=(0, (2, 2)), label="Removed"
    )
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
