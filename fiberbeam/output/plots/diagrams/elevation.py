"""Axes that show the structure from the side or, in space, from above a corner. A point on the page is x + iy."""

import numpy as np

from fiberbeam.output.plots.axes import SIZE, Axes, new_axes
from fiberbeam.output.scene.members import Members
from fiberbeam.output.scene.projection import Projection, Vectors
from fiberbeam.output.tables.units import Unit


def elevation(members: Members, ax: Axes | None, points: Vectors, length: Unit) -> Axes:
    """Axes to scale, with the supports marked. New ones take the shape of the `points`."""
    if ax is None:
        tall = np.ptp(points.imag) / max(np.ptp(points.real), 1e-9)
        ax = new_axes((SIZE[0], np.clip(7 * tall + 2, 3.6, 8)))
    held = members.supported_points() / length.size
    ax.plot(held.real, held.imag, "s", color="0.35", markersize=6, zorder=1.9)
    if members.result.in_space:
        orient(ax, members.seen, [(name, place / length.size) for name, place in members.grid_labels()])
    else:
        ax.set(xlabel=f"x ({length.symbol})", ylabel=f"y ({length.symbol})")
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08)
    return ax


def orient(ax: Axes, seen: Projection, grid_lines: list[tuple[str, complex]]) -> None:
    """A view in space has no scales. It has the names of the grid lines, and the directions of x, y and z."""
    ax.set_axis_off()
    for name, at in grid_lines:
        bubble = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "0.4", "linewidth": 0.7}
        ax.text(at.real, at.imag, name, ha="center", va="center", size=8, bbox=bubble)
        ax.update_datalim([(at.real, at.imag)])
    arrow = {"arrowstyle": "<-", "color": "0.5", "shrinkA": 0, "shrinkB": 0}
    for name, way in zip("xyz", 26 * seen(np.eye(3)), strict=True):
        label = ax.annotate(name, (0.05, 0.07), (way.real, way.imag), "axes fraction", "offset points", arrow)
        label.set(ha="center", va="center", size=8, color="0.3")


def legend_above(ax: Axes) -> None:
    """In room of its own, so that it hides no member."""
    if count := len(ax.get_legend_handles_labels()[1]):
        box = ax.dataLim
        ax.update_datalim([(box.x0, box.y1 + max(0.12 * box.height, 0.05 * box.width))])
        ax.legend(
            fontsize="small", ncols=count if count <= 6 else 4, loc="upper center", columnspacing=1.0, handletextpad=0.4
        )
    ax.autoscale_view()


def draw_lines(ax: Axes, lines: Vectors, **style: object) -> None:
    """All the rows of `lines` as one artist."""
    if lines.size:
        joined = np.column_stack([lines, np.full(len(lines), complex(np.nan, np.nan))]).ravel()
        ax.plot(joined.real, joined.imag, solid_capstyle="round", snap=False, **style)  # type: ignore[arg-type]
