"""The envelope of one force, drawn on the structure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, Axes, heading
from fiberbeam.output.plots.palette import BLUE, ORANGE
from fiberbeam.output.tables.envelope import ENDS, extreme, unit_of
from fiberbeam.output.tables.model import amount
from fiberbeam.results.state import MOVEMENT
from fiberbeam.results.summaries import EnvelopeSummary

_HEIGHT = 0.2  # Of the greatest ordinate, over a typical member's length.
_OBLIQUE = np.array([[1.0, 0.0], [0.0, 1.0], [-0.45, -0.3]])  # z comes towards the reader.
_MOST_LABELS, _LEAST_LABELLED = 24, 0.1


def plot_envelope(
    structure: Structure, summary: EnvelopeSummary, force: str, diagrams: Mapping[str, Any], ax: Axes, units: str
) -> Axes:
    unit, bends = unit_of("members", force, units), force.endswith("moment")
    drawn = list(structure.members)
    ends = [  # By way of any rigid arms, on which the legs of a wall stand.
        [structure.places[one.nodes[0]], *structure.faces(one), structure.places[one.nodes[1]]]
        for one in structure.members.values()
    ]
    ax.add_collection(LineCollection(list(np.array(ends) @ _OBLIQUE), colors="0.2", linewidths=1.2, zorder=3))
    links = np.reshape([[structure.places[node] for node in pair] for pair in structure.links.items()], (-1, 2, 3))
    ax.add_collection(LineCollection(list(links @ _OBLIQUE), colors="0.6", linewidths=0.8, linestyles="dashed"))
    peak = max((abs(own[force][end]) for own in summary["members"].values() for end in ENDS), default=0.0)
    scale = _HEIGHT * float(np.median(list(map(structure.length, drawn)))) / (peak or 1.0)

    def points(name: str, positions: Any, values: Any) -> Any:
        member = structure.members[name]
        axes, face = structure.axes(member), np.array(structure.faces(member)[0])
        across = np.array(axes.side if force.startswith("side") else axes.top) * (-scale if bends else scale)
        if force.startswith(MOVEMENT):
            across = scale * np.eye(3)["xyz".index(force[-1])]
        return (
            face + np.outer(positions - structure.extent(member)[0], axes.along) + np.outer(values, across)
        ) @ _OBLIQUE

    labels: list[tuple[Any, ...]] = []
    for end, colour, clip in zip(reversed(ENDS), (BLUE, ORANGE), (np.maximum, np.minimum), strict=True):
        shapes = [
            points(name, np.pad(one["position"], 1, "edge"), np.pad(clip(one[end], 0.0), 1))
            for name, one in diagrams.items()
        ]
        words = {"max": "Greatest sagging", "min": "Greatest hogging"} if force == "moment" else {}
        label = words.get(end, "Greatest positive" if end == "max" else "Greatest negative")
        ax.add_collection(PolyCollection(shapes, facecolors=(colour, 0.25), edgecolors=colour, label=label))
        for name, own in summary["members"].items():
            value, _, at = extreme(own[force], end)
            if abs(value := float(clip(value, 0.0))) > _LEAST_LABELLED * peak:
                labels.append((abs(value), *points(name, np.array([at]), value)[0], value, colour))
    for _, x, y, value, colour in sorted(labels, reverse=True)[:_MOST_LABELS]:
        backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        ax.text(x, y, amount(value, unit), color=colour, size=8, ha="center", va="center", bbox=backing, zorder=4)
    note = f"Envelope of {force.replace('_', ' ')}{', drawn on the tension side' if bends else ''}"
    ax.set_title(heading(summary["title"], f"{note}\n{summary['message'][:120]}"), fontsize="medium", **VERBATIM)
    ax.legend(fontsize="small", ncols=2, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax
