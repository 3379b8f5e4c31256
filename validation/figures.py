"""One look for every figure: `axes.plot(x, y, **MEASURED)`."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from PIL import Image

MEASURED: dict[str, Any] = {"label": "Measured", "color": "black", "marker": "o", "markersize": 3, "linewidth": 0.9}
COMPUTED: dict[str, Any] = {"label": "fiberbeam", "color": "#0072b2", "linewidth": 1.7}
SOURCE: dict[str, Any] = {"label": "Source's prediction", "color": "#d55e00", "marker": "^", "linestyle": "none"}


def styled(style: dict[str, Any], **changes: Any) -> dict[str, Any]:
    """Such as `styled(SOURCE, label="Mansour")`."""
    return style | changes


def panels(rows: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(min(11.0, 2.5 + 3.5 * columns), 0.4 + height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel in axes:
        panel.grid(color="0.92")
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def parity(axes: Axes, values: np.ndarray) -> None:
    """Logarithmic axes for computed against measured `values`, with lines at equality and a factor of 1.5 from it."""
    ends = np.array([values.min() / 1.2, values.max() * 1.2])
    for factor, line in ((1, "-"), (1.5, "--"), (1 / 1.5, "--")):
        axes.loglog(ends, factor * ends, line, color="0.5", linewidth=0.8)
    axes.set(xlim=tuple(ends), ylim=tuple(ends), aspect="equal")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ends[1] < 100 * ends[0] else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def png(figure: Figure) -> bytes:
    """Unless a panel has its own legend, one for all of them goes on top. A palette keeps the file small."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries and not figure.legends and not any(panel.get_legend() for panel in figure.axes):
        place: Any = "outside upper center"  # Some of Matplotlib's type hints lack it.
        figure.legend(entries.values(), entries, loc=place, ncols=min(len(entries), 4), frameon=False)
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=100)
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return small.getvalue()
