"""New figures and axes. Matplotlib is slow to import, so it is imported only when one is made."""

import textwrap
from typing import TYPE_CHECKING, Any

lazy from matplotlib import pyplot
lazy from matplotlib.figure import Figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

SIZE = (8.0, 4.8)
VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}  # For text that holds the user's names.


def new_figure(size: tuple[float, float] = SIZE, *, shown: bool = False) -> Any:
    """Only one to be `shown` is known to pyplot, so one for a file needs no display and does not stay open."""
    make = pyplot.figure if shown else Figure
    return make(figsize=size, layout="constrained")


def new_axes(size: tuple[float, float] = SIZE) -> Axes:
    return new_figure(size, shown=True).add_subplot()


def heading(title: str, note: str, width: int = 80) -> str:
    """The user's title, cut to two lines, over a line of ours."""
    return f"{textwrap.fill(title, width, max_lines=2)}\n{note}".strip()


def verbatim(legend: Any) -> None:
    """For a legend that holds the user's own names."""
    for text in (*legend.get_texts(), legend.get_title()):
        text.set(**VERBATIM)
