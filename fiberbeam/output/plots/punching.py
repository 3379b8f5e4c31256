"""Plans that show the order in which a building's slabs punched."""

import math
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from fiberbeam.output.plots.axes import VERBATIM, Axes, heading, new_figure
from fiberbeam.output.plots.sketch.plan import Plans
from fiberbeam.output.tables.connections import connections_of, is_beyond_the_load, usage_text
from fiberbeam.output.tables.units import system
from fiberbeam.results.events.kinds import kind_of
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import ConnectionState, Summary

_COLOUR = kind_of("punching").colour
_LOOKS = {  # The fill and the ink, by whether it is beyond the actual load.
    False: ("Punches, in this order", _COLOUR, "white"),
    True: ("Punches only beyond the actual load", "white", _COLOUR),
}
_MOST_PLANS, _WIDTH = 12, 9.0
_UNLOADED = 0.005  # The usage of one that has nothing to hold, as over a lost column.


def punching_figure(result: Response, units: str, titled: bool = True) -> Any:
    """A plan of each level at which a slab punches. None if there is none, or if the model is no building."""
    if not result.model.building:
        return None
    summary, structure = result.summary, result._mesh.structure
    by_level: dict[int, list[ConnectionState]] = {}
    for state in connections_of(summary).values():
        if state["usage"] >= _UNLOADED:
            level = int(np.abs(np.subtract(structure.heights, state["at"][1])).argmin())
            by_level.setdefault(level, []).append(state)
    if not (punched := [level for level, states in by_level.items() if states[0]["order"]]):
        return None
    levels, removed = sorted(punched[:_MOST_PLANS]), (name for stage in structure.stages for name in stage.remove)
    plans = Plans(result.model, structure, structure.loss.members if structure.loss else tuple(removed))
    size = plans.last - plans.first + 1.6 * plans.margin * (1 + 1j)
    columns = 1 if len(levels) == 1 or size.real > 2.2 * size.imag else 2
    rows, entries = math.ceil(len(levels) / columns), dict[str, Any]()
    figure = new_figure((_WIDTH, rows * (min(_WIDTH / columns * size.imag / size.real, 6.0) + 0.3) + 1.2))
    for number, level in enumerate(levels, start=1):
        ax = figure.add_subplot(rows, columns, number)
        drawn = plans.draw(ax, level, system(units)) + [_mark(ax, state, summary) for state in by_level[level]]
        entries |= {entry.get_label(): entry for entry in drawn}
        ax.set_title(f"Level {level}", size=10)
    figure.legend(handles=list(entries.values()), loc="outside lower center", ncols=4, fontsize="small", frameon=False)
    if titled:
        some = f", at the first {len(levels)} of {len(punched)} levels" if len(levels) < len(punched) else ""
        figure.suptitle(heading(summary["title"], f"The order of punching{some}"), **VERBATIM)
    return figure


def _mark(ax: Axes, state: ConnectionState, summary: Summary) -> Line2D:
    """Returns its entry in the legend."""
    x, _, z = state["at"]
    if not state["order"]:
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "left", "va": "bottom", "zorder": 9}
        ax.annotate(usage_text(state), (x, z), (12, 8), size=8, **place)
        return Line2D([], [], marker="$0.5$", markersize=13, color="black", ls="none", label="Greatest usage")
    label, fill, ink = _LOOKS[is_beyond_the_load(state, summary)]
    disc = {"boxstyle": "circle", "facecolor": fill, "edgecolor": _COLOUR}
    ax.text(x, z, str(state["order"]), color=ink, weight="bold", size=9, ha="center", va="center", bbox=disc, zorder=10)
    return Line2D([], [], marker="o", markersize=10, color=_COLOUR, markerfacecolor=fill, ls="none", label=label)
