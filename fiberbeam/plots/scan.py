"""A frame's elevation, with each column coloured by the margin that is left without it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm

from fiberbeam.model.grid import Grid
from fiberbeam.model.model import Model, grid_of
from fiberbeam.model.places import line_name
from fiberbeam.plots.axes import VERBATIM, heading, new_figure
from fiberbeam.plots.palette import RED
from fiberbeam.tables.failure import mode_name
from fiberbeam.tables.scan import verdict
from fiberbeam.tables.units import system
from fiberbeam.tables.verdict import margin_text

# The colour jumps at a margin of 1, so that a narrow failure cannot pass for a narrow survival.
_COLOURS = LinearSegmentedColormap.from_list(
    "margin", [(0.0, "#7f0000"), (0.5, "#f4694a"), (0.5, "#a6d3ec"), (1.0, "#08306b")]
)
_GREY = "#9a9a9a"


def _caption(name: str, column: Mapping[str, Any]) -> str:
    push = column["pushdown"]
    ends = [margin_text(column["ductility"][end]) or "?" for end in ("low", "high")] if column["ductility"] else []
    lines = [name, margin_text(push) + f" ({' to '.join(ends)})" * bool(ends)]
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


def _side_by_side(grid: Grid) -> list[tuple[int, int]]:
    """The lines along x and z of each stack of columns. A building's frames are drawn one after another."""
    return [(x, z) for z in range(len(grid.lines("z"))) for x in range(len(grid.lines("x")))]


def plot_scan(model: Model, summary: Mapping[str, Any], ax: Any, units: str) -> Any:
    frame, columns, length = grid_of(model), summary["columns"], system(units)["span"]
    assert frame is not None
    lines, up = ([at / length.size for at in frame.lines(along)] for along in "xy")
    bay = lines[-1] / (len(lines) - 1)
    across = {(x, z): lines[x] + z * (lines[-1] + 1.3 * bay) for x, z in _side_by_side(frame)}
    highest = max([2.0, *(column["margin"] or 0.0 for column in columns.values())])
    scale = ScalarMappable(TwoSlopeNorm(1.0, 0.0, highest), _COLOURS)
    ax.axhline(0, color="#444444", linewidth=0.8)
    for name, (role, line, z, level, along) in frame.places().items():
        x, ends = across[line, z], up[level - 1 : level + 1]
        if along == "x":
            ax.plot([x, across[line + 1, z]], [up[level]] * 2, color="#444444", linewidth=2, zorder=3)
        if role != "column":
            continue
        if (like := summary["same_as"].get(name, name)) not in columns:
            ax.plot([x, x], ends, color=_GREY, linewidth=2)
            continue
        column = columns[like]
        known = column["margin"] is not None and column["pushdown"]["survives"] is not None
        style = {"color": scale.to_rgba(column["margin"])} if known else {"color": _GREY, "dashes": (0.6, 0.4)}
        ax.plot([x, x], ends, linewidth=9, solid_capstyle="butt", **style)
        ink = RED if column["survives"] is False else "black"
        place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
        caption = _caption(name, column) if like == name else f"as\n{like}"
        ax.annotate(caption, (x, sum(ends) / 2), fontsize="small", color=ink, **place)
    ax.set(xlim=(-0.2 * bay, max(across.values()) + 0.7 * bay), ylabel=f"Height ({length.symbol})", xlabel="Grid line")
    ax.set_xticks(list(across.values()), [line_name(x) + str(z + 1) * bool(model.building) for x, z in across])
    ax.set_yticks(up)
    ax.spines[:].set_visible(False)
    ax.set_title(heading(summary["title"], summary["message"], 70), **VERBATIM)
    bar = ax.figure.colorbar(scale, ax=ax, label="Margin: sudden-loss capacity over the actual load", aspect=30)
    bar.set_ticks([0, 0.5, 1, round((1 + highest) / 2, 1), int(highest * 10) / 10])
    return ax


def write_plot(path: Path, model: Model, summary: Mapping[str, Any], units: str) -> None:
    scan_figure(model, summary, units).savefig(path, dpi=120)


def scan_figure(model: Model, summary: Mapping[str, Any], units: str) -> Any:
    frame = grid_of(model)
    assert frame is not None
    bays, frames = frame.spans["x"], len(frame.lines("z"))
    width, height = 1.3 + 1.5 * frames * (sum(bays) / min(bays) + 1), 1.6 + 0.8 * len(frame.storeys)
    figure = new_figure((min(max(width, 8.0), 40.0), min(max(height, 4.8), 40.0)))
    plot_scan(model, summary, figure.add_subplot(), units)
    notes = [summary["scope"]]
    if any(column["pushdown"]["margin_is_lower_bound"] for column in summary["columns"].values()):
        notes.insert(0, "+ A longer push might find more.")
    if any(column["ductility"] for column in summary["columns"].values()):
        notes.insert(0, "In brackets: at low and high deformation capacity.")
    figure.supxlabel("   ".join(notes[:-1]) + "\n" * (len(notes) > 1) + notes[-1], fontsize="x-small")
    return figure
