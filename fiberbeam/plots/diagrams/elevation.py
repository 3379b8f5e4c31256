"""Axes that show the structure from the side. Plane vectors are x + iy."""

import numpy as np

from fiberbeam.plots.axes import SIZE, Axes, new_axes
from fiberbeam.scene.members import Members
from fiberbeam.scene.skeleton import Vectors
from fiberbeam.tables.units import Unit


def elevation(members: Members, ax: Axes | None, points: Vectors, length: Unit) -> Axes:
    """Axes to scale, with the supports marked. New ones take the shape of the `points`."""
    if ax is None:
        tall = np.ptp(points.imag) / max(np.ptp(points.real), 1e-9)
        ax = new_axes((SIZE[0], np.clip(7 * tall + 2, 3.6, 8)))
    held = members.supported_points() / length.size
    ax.plot(held.real, held.imag, "s", color="0.35", markersize=6, zorder=1.9)
    ax.set(xlabel=f"x ({length.symbol})", ylabel=f"y ({length.symbol})")
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08)
    return ax


def legend_above(ax: Axes) -> None:
    """In room of its own, so that it hides no member."""
    if count := len(ax.get_legend_handles_labels()[1]):
        box = ax.dataLim
        ax.update_datalim([(box.x0, box.y1 + max(0.12 * box.height, 0.05 * box.width))])
        ax.legend(fontsize="small", ncols=count, loc="upper center", columnspacing=1.0, handletextpad=0.4)
    ax.autoscale_view()


def draw_lines(ax: Axes, lines: Vectors, **style: object) -> None:
    """All the rows of `lines` as one artist."""
    if lines.size:
        joined = np.column_stack([lines, np.full(len(lines), complex(np.nan, np.nan))]).ravel()
        ax.plot(joined.real, joined.imag, solid_capstyle="round", snap=False, **style)  # type: ignore[arg-type]
