"""A frame's elevation or a building's plans, with each column coloured by the margin that is left without it."""

import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm

from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.model import Model, grid_of
from fiberbeam.model.places import line_name
from fiberbeam.output.plots.axes import VERBATIM, heading, new_figure
from fiberbeam.output.plots.palette import RED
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
    grid = grid_of(model)
    assert grid is not None
    highest = max([2.0, *(column["margin"] or 0.0 for column in summary["columns"].values())])
    scale = ScalarMappable(TwoSlopeNorm(1.0, 0.0, highest), _COLOURS)
    if model.building:
        _plans(ax, grid, summary, scale)
    else:
        _elevation(ax, grid, summary, scale, units)
    message = textwrap.fill(summary["message"], 60) if model.building else summary["message"]
    ax.set_title(heading(summary["title"], message, 70), **VERBATIM)
    bar = ax.figure.colorbar(scale, ax=ax, label="Margin: sudden-loss capacity over the actual load", aspect=30)
    bar.set_ticks([0, 0.5, 1, round((1 + highest) / 2, 1), int(highest * 10) / 10])
    return ax


def _colour(column: ScannedColumn, scale: ScalarMappable) -> Any:
    """Grey if there is no verdict."""
    if column["margin"] is None or column["pushdown"]["survives"] is None:
        return _GREY
    return tuple(scale.to_rgba(np.array(column["margin"])))


def _storeys(grid: Grid, summary: ScanSummary) -> list[int]:
    """Those that have a scanned column."""
    places = grid.places()
    return sorted({places[name].level for name in summary["columns"]}) or [1]


def _plan_layout(grid: Grid, storeys: int) -> tuple[float, complex, int]:
    """The shortest bay, the room that one plan takes, and how many go in a row."""
    bay = min(*grid.spans["x"], *grid.spans["z"])
    room = complex(grid.lines("x")[-1] + 1.3 * bay, grid.lines("z")[-1] + 1.3 * bay)
    return bay, room, min(max(round(math.sqrt(storeys * room.imag / room.real)), 1), storeys)


def _plans(ax: Any, grid: Grid, summary: ScanSummary, scale: ScalarMappable) -> None:
    """One for each storey, with the floor above its columns, and z up the page."""
    storeys, across, deep, columns = _storeys(grid, summary), grid.lines("x"), grid.lines("z"), summary["columns"]
    bay, room, in_a_row = _plan_layout(grid, len(storeys))
    corners = {
        level: complex(n % in_a_row * room.real, -(n // in_a_row) * room.imag) for n, level in enumerate(storeys)
    }
    bubble = {"size": 8, "ha": "center", "va": "center", "bbox": {"boxstyle": "circle", "fc": "white", "ec": _GREY}}
    for level, corner in corners.items():
        ax.text(corner.real - 0.4 * bay, corner.imag + deep[-1] + 0.38 * bay, f"Storey {level}", weight="bold")
        for number, x in enumerate(across):
            ax.text(corner.real + x, corner.imag - 0.3 * bay, line_name(number), **bubble)
        for number, z in enumerate(deep, start=1):
            ax.text(corner.real - 0.3 * bay, corner.imag + z, str(number), **bubble)
        ax.update_datalim([(corner.real - 0.45 * bay, corner.imag - 0.45 * bay)])
        ax.update_datalim([(corner.real + across[-1] + 0.8 * bay, corner.imag + deep[-1] + 0.6 * bay)])
    for name, place in grid.places().items():
        if place.level not in corners:
            continue
        ends = [corners[place.level] + complex(across[x], deep[z]) for x, z, _ in place.corners]
        x, y = ends[0].real, ends[0].imag
        if place.role == "beam":
            ax.plot([x, ends[1].real], [y, ends[1].imag], color="#c5cbd3", linewidth=1.5, zorder=1)
        elif (like := summary["same_as"].get(name, name)) not in columns:
            ax.plot(x, y, "s", color=_GREY, markersize=5)
        else:
            column = columns[like]
            colour = _colour(column, scale)
            ax.plot(
                x, y, "s", color=colour, markersize=14, markeredgecolor="black" if like == name else "none", gid=name
            )
            words = _caption(name, column) if like == name else f"{margin_text(column['pushdown'])}\nas {like}"
            ink = RED if column["survives"] is False else "black" if like == name else "#566170"
            ax.annotate(words, (x, y), (9, 3), textcoords="offset points", va="bottom", fontsize=7.5, color=ink)
    ax.margins(0)
    ax.set_aspect("equal")
    ax.set_axis_off()


def _elevation(ax: Any, frame: Grid, summary: ScanSummary, scale: ScalarMappable, units: str) -> None:
    columns, length = summary["columns"], system(units)["span"]
    lines, up = ([at / length.size for at in frame.lines(along)] for along in "xy")
    bay = lines[-1] / (len(lines) - 1)
    ax.axhline(0, color="#444444", linewidth=0.8)
    for name, (role, line, _, level, along) in frame.places().items():
        x, ends = lines[line], up[level - 1 : level + 1]
        if along == "x":
            ax.plot([x, lines[line + 1]], [up[level]] * 2, color="#444444", linewidth=2, zorder=3)
        if role != "column":
            continue
        if (like := summary["same_as"].get(name, name)) not in columns:
            ax.plot([x, x], ends, color=_GREY, linewidth=2)
            continue
        column = columns[like]
        colour = _colour(column, scale)
        style = {"color": colour, "dashes": (0.6, 0.4)} if colour == _GREY else {"color": colour}
        ax.plot([x, x], ends, linewidth=9, solid_capstyle="butt", **style)
        ink = RED if column["survives"] is False else "black"
        place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
        caption = _caption(name, column) if like == name else f"as\n{like}"
        ax.annotate(caption, (x, sum(ends) / 2), fontsize="small", color=ink, **place)
    ax.set(xlim=(-0.2 * bay, lines[-1] + 0.7 * bay), ylabel=f"Height ({length.symbol})", xlabel="Grid line")
    ax.set_xticks(lines, [line_name(x) for x in range(len(lines))])
    ax.set_yticks(up)
    ax.spines[:].set_visible(False)


def write_plot(path: Path, model: Model, summary: ScanSummary, units: str) -> None:
    scan_figure(model, summary, units).savefig(path, dpi=120)


def scan_figure(model: Model, summary: ScanSummary, units: str) -> Any:
    frame = grid_of(model)
    assert frame is not None
    bays = frame.spans["x"]
    width, height = 1.3 + 1.5 * (sum(bays) / min(bays) + 1), 1.6 + 0.8 * len(frame.storeys)
    if model.building:
        bay, room, in_a_row = _plan_layout(frame, storeys := len(_storeys(frame, summary)))
        width, height = 1.3 + 1.2 * in_a_row * room.real / bay, 1.3 + 1.2 * -(-storeys // in_a_row) * room.imag / bay
    figure = new_figure((min(max(width, 8.0), 40.0), min(max(height, 4.8), 40.0)))
    plot_scan(model, summary, figure.add_subplot(), units)
    notes = []
    if any(column["ductility"] for column in summary["columns"].values()):
        notes.append("In brackets: at low and high deformation capacity.")
    if any(column["pushdown"]["margin_is_lower_bound"] for column in summary["columns"].values()):
        notes.append("+ A longer push might find more.")
    figure.supxlabel(f"{'   '.join(notes)}\n{summary['scope']}".lstrip(), fontsize="x-small")
    return figure
