"""Gathering the strokes of a drawing, so that a large frame is a few Matplotlib collections. Points are x + iy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fiberbeam.output.plots.axes import VERBATIM, Axes


@dataclass(frozen=True)
class Ink:
    """How one kind of thing is drawn, and its name in the legend."""

    label: str
    colour: str
    width: float = 1.0
    fill: str | None = None
    dashed: bool = False
    layer: int = 2


class Pen:
    """`size` is the length of a symbol. Points are in mm, and the axes in units of `scale`."""

    def __init__(self, ax: Axes, size: float, scale: float) -> None:
        self.size, self._ax, self._scale = size, ax, scale
        self._strokes: dict[Ink, list[Any]] = {}

    def stroke(self, ink: Ink, points: Iterable[complex]) -> None:
        """A line, or a polygon if the ink has a fill."""
        path = np.array(list(points), complex) / self._scale
        self._strokes.setdefault(ink, []).append(np.column_stack([path.real, path.imag]))

    def area(self, ink: Ink, rings: Sequence[np.ndarray]) -> None:
        """An outline, and any holes, which run the other way round. Each ring ends where it starts."""
        if len(rings) == 1:
            self.stroke(ink, rings[0])
            return
        self._strokes.setdefault(ink, [])  # For the legend.
        self.stroke(replace(ink, label="", width=0.0), (at for ring in rings for at in (*ring, rings[0][0])))
        for ring in rings:
            self.stroke(replace(ink, label="", fill=None), ring)

    def symbol(self, ink: Ink, at: complex, towards: complex, shape: Iterable[complex]) -> None:
        """A `shape` whose real axis points `towards`, in units of the symbols' size."""
        self.stroke(ink, (at + self.size * towards * point for point in shape))

    def arrow(self, ink: Ink, tip: complex, along: complex, length: float) -> complex:
        """Returns its tail."""
        head = min(0.45, 0.4 * length)
        self.symbol(ink, tip, -along, (0, length))
        self.symbol(ink, tip, -along, (head * (1 + 0.4j), 0, head * (1 - 0.4j)))
        return tip - along * length * self.size

    def write(self, text: str, at: complex, away: complex, colour: str = "black", along: complex = 1) -> None:
        """Text beside a point, on the side that `away` points to. It stands upright `along` a steep member."""
        across = "left" if away.real > 0.3 else "right" if away.real < -0.3 else "center"
        up = "bottom" if away.imag > 0.3 else "top" if away.imag < -0.3 else "center"
        where = (at + 0.15 * self.size * away) / self._scale
        style = {"color": colour, "size": 8, "zorder": 9, "rotation": 90 * (abs(along.imag) > 0.95), **VERBATIM}
        self._ax.text(where.real, where.imag, text, ha=across, va=up, **style)

    def finish(self) -> list[Any]:
        """Draw the strokes, and return the legend's entries."""
        entries: dict[str, Any] = {}
        for ink, paths in self._strokes.items():
            style: dict[str, Any] = {"linewidth": ink.width, "linestyle": "--" if ink.dashed else "-"}
            if ink.fill:
                style |= {"facecolor": ink.fill, "edgecolor": ink.colour}
                self._ax.add_collection(PolyCollection(paths, zorder=ink.layer, label=ink.label, **style))
            else:
                style |= {"color": ink.colour}
                self._ax.add_collection(LineCollection(paths, zorder=ink.layer, label=ink.label, **style))
            entry = Patch(label=ink.label, **style) if ink.fill else Line2D([], [], label=ink.label, **style)
            entries.setdefault(ink.label, entry)
        return [entry for label, entry in entries.items() if label]
