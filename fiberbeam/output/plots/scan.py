"""A scan's picture: each column, leg of a wall and transfer beam is coloured by the margin that is left without it."""

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm

from fiberbeam.model.forms.floors import centre_lines
from fiberbeam.model.model import Model, intact_form
from fiberbeam.model.places import corners_of, line_name
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, heading, new_figure
from fiberbeam.output.plots.diagrams.elevation import draw_lines, orient
from fiberbeam.output.plots.palette import RED
from fiberbeam.output.plots.sketch.plan import Plans
from fiberbeam.output.scene.projection import Projection, supported_places
from fiberbeam.output.tables.failure import mode_name
from fiberbeam.output.tables.scan import verdict
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import margin_text
from fiberbeam.results.summaries import ScannedColumn, ScanSummary

# The colour jumps at a margin of 1, so that a narrow failure cannot pass for a narrow survival.
_COLOURS = LinearSegmentedColormap.from_list(
    "margin", [(0.0, "#7f0000"), (0.5, "#f4694a"), (0.5, "#a6d3ec"), (1.0, "#08306b")]
)
_GREY = "#9a9a9a"


class _Mark(NamedTuple):
    name: str
    colour: Any
    words: str
    ink: str


def _caption(name: str, column: ScannedColumn) -> str:
    push = column["pushdown"]
    ends = [margin_text(column["ductility"][end]) or "?" for end in ("low", "high")] if column["ductility"] else []
    lines = [name, margin_text(push) + (f" ({' to '.join(ends)})" if ends else "")]
    if push["survives"] is not True:
        lines.append(
            verdict(push) + (f": {mode_name(push['failure'])}" if push["survives"] is False and push["failure"] else "")
        )
    elif column["verdict_differs"]:
        lines.append("not certain")
    if push["survives"] and push["within_limits"] is False:
        lines.append("over limits")
    if "dynamic" in column and verdict(column["dynamic"]) != verdict(push):
        lines.append(f"dynamic: {verdict(column['dynamic'])}")
    return "\n".join(filter(None, lines))


def plot_scan(model: Model, summary: ScanSummary, ax: Any, units: str) -> Any:
    return _plot(ax, model, intact_form(model), summary, units)


def _plot(ax: Any, model: Model, structure: Structure, summary: ScanSummary, units: str) -> Any:
    highest = max([2.0, *(column["margin"] or 0.0 for column in summary["columns"].values())])
    scale = ScalarMappable(TwoSlopeNorm(1.0, 0.0, highest), _COLOURS)
    if model.building:
        _plans(ax, Plans(model, structure), structure, summary, scale, units)
    else:
        _members(ax, structure, summary, scale, units)
    message = textwrap.fill(summary["message"], 60) if model.building else summary["message"]
    ax.set_title(heading(summary["title"], message, 70), **VERBATIM)
    bar = ax.figure.colorbar(scale, ax=ax, label="Margin: sudden-loss capacity over the actual load", aspect=30)
    bar.set_ticks([0, 0.5, 1, round((1 + highest) / 2, 1), int(highest * 10) / 10])
    return ax


def _marks(summary: ScanSummary, scale: ScalarMappable) -> Iterator[_Mark]:
    """One with no verdict is grey."""
    for name in (*summary["columns"], *summary["same_as"]):
        column = summary["columns"][like := summary["same_as"].get(name, name)]
        has_verdict = column["margin"] is not None and column["pushdown"]["survives"] is not None
        colour = tuple(scale.to_rgba(np.array(column["margin"]))) if has_verdict else _GREY
        words = _caption(name, column) if like == name else f"{margin_text(column['pushdown'])}\nas {like}"
        yield _Mark(name, colour, words, RED if column["survives"] is False else "black" if like == name else "#566170")


def _storeys(structure: Structure, summary: ScanSummary) -> list[int]:
    """Those in which something was lost."""
    return sorted({structure.roles[name].level for name in structure.members_named(summary["columns"])}) or [1]


def _plan_layout(plans: Plans, storeys: int) -> tuple[complex, int]:
    """The room that one plan takes, and how many go in a row."""
    room = plans.last - plans.first + plans.margin * (2.6 + 2.2j)
    return room, min(max(round(math.sqrt(storeys * room.imag / room.real)), 1), storeys)


def _plans(
    ax: Any, plans: Plans, structure: Structure, summary: ScanSummary, scale: ScalarMappable, units: str
) -> None:
    """One for each storey, with the floor above its columns."""
    storeys = _storeys(structure, summary)
    room, in_a_row = _plan_layout(plans, len(storeys))
    shifts = {level: complex(n % in_a_row * room.real, n // in_a_row * room.imag) for n, level in enumerate(storeys)}
    for level, shift in shifts.items():
        corner = plans.first + shift - plans.margin * (1 + 1.15j)
        ax.text(corner.real, corner.imag, f"Storey {level}", weight="bold")
        ax.update_datalim([(corner.real, corner.imag - 0.4 * plans.margin), (corner.real + room.real, corner.imag)])
        plans.draw(ax, level, system(units), shift, named=False)
    for mark in _marks(summary, scale):
        members = structure.members_named([mark.name])
        kind, level = structure.roles[members[0]][:2]
        if level not in shifts:
            continue
        lines = corners_of(centre_lines(structure, members)).reshape(-1, 2) + shifts[level]
        style = {"color": mark.colour, "gid": mark.name}
        if kind == "column":
            at, edge = lines[0, 1], "black" if mark.name in summary["columns"] else "none"
            ax.plot(at.real, at.imag, "s", markersize=12, markeredgecolor=edge, zorder=8, **style)
        else:
            at = lines[0, 0] + (lines[0, 1] - lines[0, 0]) * (0.5 if kind == "wall" else 0.4)
            draw_lines(ax, lines, linewidth=6, zorder=7, **style)
        # The words of a beam or a wall that runs across the page go under it, clear of those of the columns.
        is_across = kind != "column" and abs(np.diff(lines[0]).real) > abs(np.diff(lines[0]).imag)
        offset, ha, va = ((0, -6), "center", "top") if is_across else ((8, 3), "left", "bottom")
        place = {"textcoords": "offset points", "ha": ha, "va": va, "zorder": 9}
        ax.annotate(mark.words, (at.real, at.imag), offset, fontsize=7.5, color=mark.ink, **place, **VERBATIM)


def _members(ax: Any, structure: Structure, summary: ScanSummary, scale: ScalarMappable, units: str) -> None:
    """A frame or the general form: from the side or, in space, from above a corner."""
    seen, length = Projection(structure), system(units)["span"]
    ends = {
        name: seen(np.array([structure.places[node] for node in member.nodes])) / length.size
        for name, member in structure.members.items()
    }
    draw_lines(ax, every := np.array(list(ends.values())), color="#6b7480", linewidth=2)
    held = seen(supported_places(structure)) / length.size
    ax.plot(held.real, held.imag, "s", color="0.35", markersize=5, zorder=3)
    for mark in _marks(summary, scale):
        for own in (lines := [ends[name] for name in structure.members_named([mark.name])]):
            dashes = (0.6, 0.4) if mark.colour == _GREY else ()
            ax.plot(
                own.real, own.imag, color=mark.colour, dashes=dashes, linewidth=9, solid_capstyle="butt", gid=mark.name
            )
        at, along = np.mean(lines), lines[0][1] - lines[0][0]
        offset, ha, va = (
            ((0, 7), "center", "bottom") if abs(along.real) > abs(along.imag) else ((8, 0), "left", "center")
        )
        place = {"textcoords": "offset points", "ha": ha, "va": va}
        ax.annotate(mark.words, (at.real, at.imag), offset, fontsize="small", color=mark.ink, **place, **VERBATIM)
    room = np.abs(np.diff(every)).max()
    ax.set_xlim(every.real.min() - 0.2 * room, every.real.max() + 0.7 * room)
    ax.spines[:].set_visible(False)
    if structure.in_space:
        orient(ax, seen, [])
    elif lines_along_x := structure.grid_lines.get("x"):
        ax.set(ylabel=f"Height ({length.symbol})", xlabel="Grid line", yticks=np.divide(structure.heights, length.size))
        ax.set_xticks(np.divide(lines_along_x, length.size), [line_name(x) for x in range(len(lines_along_x))])
    else:
        ax.set(xlabel=f"x ({length.symbol})", ylabel=f"y ({length.symbol})")


def write_plot(path: Path, model: Model, summary: ScanSummary, units: str) -> None:
    scan_figure(model, summary, units).savefig(path, dpi=120)


def _size(model: Model, structure: Structure, summary: ScanSummary) -> complex:
    """In inches, so that there is room for words between one column and the next."""
    names = structure.members_named([*summary["columns"], *summary["same_as"]])
    middles = np.array(
        [np.mean([structure.places[n] for n in structure.members[name].nodes], axis=0) for name in names]
    )
    middles = middles.reshape(-1, 3) * (1, 0, 1)
    points = shapely.points(np.unique(middles[:, ::2].round(), axis=0))
    apart = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[1]
    bay = float(np.median(apart)) if apart.size else structure.size / 4
    if model.building:
        room, in_a_row = _plan_layout(Plans(model, structure), storeys := len(_storeys(structure, summary)))
        return 1.3 + 1.3j + 1.3 * complex(in_a_row * room.real, math.ceil(storeys / in_a_row) * room.imag) / bay
    seen = Projection(structure)(np.array(list(structure.places.values())))
    storey = np.median([structure.length(name) for name in names]) if names else structure.size
    across, up = (2.5, 1.8) if structure.in_space else (1.5, 0.8)
    return complex(2.8 + across * np.ptp(seen.real) / bay, 1.6 + up * np.ptp(seen.imag) / storey)


def scan_figure(model: Model, summary: ScanSummary, units: str) -> Any:
    size = _size(model, structure := intact_form(model), summary)
    figure = new_figure((min(max(size.real, 8.0), 40.0), min(max(size.imag, 4.8), 40.0)))
    _plot(figure.add_subplot(), model, structure, summary, units)
    notes = []
    if any(column["ductility"] for column in summary["columns"].values()):
        notes.append("In brackets: at low and high deformation capacity.")
    if any(column["pushdown"]["margin_is_lower_bound"] for column in summary["columns"].values()):
        notes.append("+ A longer push might find more.")
    figure.supxlabel(f"{'   '.join(notes)}\n{summary['scope']}".lstrip(), fontsize="x-small")
    return figure
