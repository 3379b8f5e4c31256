"""A frame's elevation, with each column coloured by the margin that is left without it."""

from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm

from fiberbeam.model.model import Model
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


def plot_scan(model: Model, summary: Mapping[str, Any], ax: Any, units: str) -> Any:
    frame, columns, length = model.frame, summary["columns"], system(units)["span"]
    assert frame is not None
    across, up = ([0.0, *(at / length.size for at in accumulate(spans))] for spans in (frame.bays, frame.storeys))
    highest = max([2.0, *(column["margin"] or 0.0 for column in columns.values())])
    scale = ScalarMappable(TwoSlopeNorm(1.0, 0.0, highest), _COLOURS)
    ax.hlines(up[1:], 0, across[-1], color="#444444", linewidth=2, zorder=3)
    ax.axhline(0, color="#444444", linewidth=0.8)
    for name, (line, level) in frame.columns().items():
        x, ends = across[line], up[level - 1 : level + 1]
        if name not in columns:
            ax.plot([x, x], ends, color=_GREY, linewidth=2)
            continue
        column = columns[name]
        known = column["margin"] is not None and column["pushdown"]["survives"] is not None
        style = {"color": scale.to_rgba(column["margin"])} if known else {"color": _GREY, "dashes": (0.6, 0.4)}
        ax.plot([x, x], ends, linewidth=9, solid_capstyle="butt", **style)
        ink = RED if column["survives"] is False else "black"
        place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
        ax.annotate(_caption(name, column), (x, sum(ends) / 2), fontsize="small", color=ink, **place)
    bay = across[-1] / len(frame.bays)
    ax.set(xlim=(-0.2 * bay, across[-1] + 0.7 * bay), ylabel=f"Height ({length.symbol})", xlabel="Grid line")
    ax.set_xticks(across, map(line_name, range(len(across))))
    ax.set_yticks(up)
    ax.spines[:].set_visible(False)
    ax.set_title(heading(summary["title"], summary["message"], 70), **VERBATIM)
    bar = ax.figure.colorbar(scale, ax=ax, label="Margin: sudden-loss capacity over the actual load", aspect=30)
    bar.set_ticks([0, 0.5, 1, round((1 + highest) / 2, 1), int(highest * 10) / 10])
    return ax


def write_plot(path: Path, model: Model, summary: Mapping[str, Any], units: str) -> None:
    frame = model.frame
    assert frame is not None
    width, height = 2.8 + 1.5 * sum(frame.bays) / min(frame.bays), 1.6 + 0.8 * len(frame.storeys)
    figure = new_figure((min(max(width, 8.0), 40.0), min(max(height, 4.8), 40.0)))
    plot_scan(model, summary, figure.add_subplot(), units)
    notes = [summary["scope"]]
    if any(column["pushdown"]["margin_is_lower_bound"] for column in summary["columns"].values()):
        notes.insert(0, "+ A longer push might find more.")
    if any(column["ductility"] for column in summary["columns"].values()):
        notes.insert(0, "In brackets: at low and high deformation capacity.")
    figure.supxlabel("   ".join(notes[:-1]) + "\n" * (len(notes) > 1) + notes[-1], fontsize="x-small")
    figure.savefig(path, dpi=120)
