"""The deformed shape, with what has yielded, crushed or broken."""

import math
import numbers
from collections.abc import Iterable
from functools import cache

import numpy as np

from fiberbeam.output.plots.axes import Axes
from fiberbeam.output.plots.diagrams.captions import entitle, row_at, state
from fiberbeam.output.plots.diagrams.elevation import draw_lines, elevation, legend_above
from fiberbeam.output.plots.palette import BLUE, RING, mark
from fiberbeam.output.scene.colours import round_factor
from fiberbeam.output.scene.members import Members, Pieces
from fiberbeam.output.tables.failure import event_name, mode_name
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.response import Step
from fiberbeam.results.summaries import Location

_VISIBLE = 0.08  # The greatest movement that magnifying aims at, over the size of the structure.
_SIZES = {"yield": 12, "crushing": 7.5, "fracture": 7, "pull_out": 7}  # Later kinds lie on earlier ones.


def plot_shape(members: Members, step: Step, scale: float | None, ax: Axes | None, units: str) -> Axes:
    if scale is not None and not (isinstance(scale, numbers.Real) and 0 < float(scale) < math.inf):
        raise ValueError(f"scale = {scale!r} is not a positive number; give 1 for the true shape, or leave it out")
    row, length = row_at(members.result.summary, step), system(units)["span"]
    lines = members.pieces(row)
    scale = scale or _round_scale(lines)
    shape = lines.points + scale * lines.moved
    ax = elevation(members, ax, np.append(lines.points, shape[lines.there]), length)
    frame = lines.there & lines.framed
    for drawn, style in (
        (shape[lines.there & ~lines.framed], {"color": "#a9c4dd", "linewidth": 0.4}),
        (lines.points[frame], {"color": "0.75", "linewidth": 1.0, "label": "Unloaded"}),
        (lines.points[~lines.there], {"color": "0.6", "linewidth": 1.0, "linestyle": ":", "label": "Removed"}),
        (shape[frame & ~lines.rigid], {"color": BLUE, "linewidth": 2.0}),
        (shape[lines.there & lines.rigid], {"color": "black", "linewidth": 3.0}),
    ):
        draw_lines(ax, drawn / length.size, **style)
    _mark_events(ax, members, row, lines, shape, length)
    legend_above(ax)
    magnified = "to scale" if scale == 1 else f"movements times {scale:g}"
    entitle(ax, f"Deformed shape, {magnified}", state(members.result, row, units))
    return ax


def _round_scale(lines: Pieces) -> float:
    moved = np.abs(lines.moved[lines.there]).max(initial=0.0)
    size = max(np.ptp(lines.points.real), np.ptp(lines.points.imag))
    return round_factor(max(_VISIBLE * size / moved, 1.0) if moved else 1.0)


def _mark_events(ax: Axes, members: Members, row: int, lines: Pieces, shape: np.ndarray, length: Unit) -> None:
    summary, names = members.result.summary, members.names()
    forces = cache(lambda name: members.forces(name, row))

    def marks(places: Iterable[Location]) -> np.ndarray:
        """The nearest point of the deformed shape to each place whose member is still there."""
        found = []
        for place in places:
            if place["member"] and place["position"] is not None and (member := forces(place["member"])).there:
                own = lines.member == names.index(place["member"])
                unloaded = member.points[0] + (place["position"] - member.position[0]) * member.axis
                found.append(shape[own].flat[np.abs(lines.points[own] - unloaded).argmin()])
        return np.array(found) / length.size

    events = [event for event in summary["events"] if event["kind"] != "cracking" and event["step"] <= row]
    for kind in dict.fromkeys([*_SIZES, *(event["kind"] for event in events)]):
        if (at := marks(event for event in events if event["kind"] == kind)).size:
            (marker, colour), size, label = mark(kind), _SIZES.get(kind, 10), event_name(kind).capitalize()
            ax.plot(at.real, at.imag, marker, color=colour, markeredgecolor="white", markersize=size, label=label)
    if (failure := summary["failure"]) and round(failure["step"]) <= row and (at := marks([failure])).size:
        (ring,) = ax.plot(at.real, at.imag, label=f"Strength lost: {mode_name(failure)}", **RING)
        ring.set_markersize(20)  # Around the mark of yield, which is large here.
