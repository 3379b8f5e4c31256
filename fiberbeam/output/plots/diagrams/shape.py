"""The deformed shape, with what has yielded, crushed or broken."""

import math
import numbers

import numpy as np

from fiberbeam.output.plots.axes import Axes
from fiberbeam.output.plots.diagrams.captions import entitle, row_at, state
from fiberbeam.output.plots.diagrams.elevation import draw_lines, elevation, legend_above
from fiberbeam.output.plots.palette import BLUE, MARKS, OTHER_MARK, RING
from fiberbeam.output.scene.colours import round_factor
from fiberbeam.output.scene.members import Members, Pieces
from fiberbeam.output.tables.failure import event_name, mode_name
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.response import Step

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
    frame = lines.there & ~lines.in_slab
    for drawn, style in (
        (shape[lines.there & lines.in_slab], {"color": "#a9c4dd", "linewidth": 0.4}),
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
    placed = (event for event in members.result.summary["events"] if event.get("position") is not None)
    events = [event for event in placed if event["kind"] != "cracking" and event["step"] <= row]
    failure, names = members.result.summary["failure"], members.names()
    if failure and failure["position"] is not None and round(failure["step"]) <= row:
        events.append(failure | {"kind": "failure"})
    along = {name: members.forces(name, row) for name in {event["member"] for event in events}}
    for kind, size in (_SIZES | {event["kind"]: 10 for event in events if event["kind"] not in _SIZES}).items():
        marks = []
        for event in events:
            if event["kind"] == kind:
                member, own = along[event["member"]], lines.member == names.index(event["member"])
                unloaded = member.points[0] + (event["position"] - member.position[0]) * member.axis
                marks += [shape[own].flat[np.abs(lines.points[own] - unloaded).argmin()]] * member.there
        if marks:
            (marker, colour), at = MARKS.get(kind, OTHER_MARK), np.array(marks) / length.size
            if kind == "failure":
                (ring,) = ax.plot(at.real, at.imag, label=f"Strength lost: {mode_name(failure)}", **RING)
                ring.set_markersize(20)  # Around the mark of yield, which is large here.
                continue
            label = event_name(kind).capitalize()
            ax.plot(at.real, at.imag, marker, color=colour, markeredgecolor="white", markersize=size, label=label)
