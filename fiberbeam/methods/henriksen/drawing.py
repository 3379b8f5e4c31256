"""The load-deflection curve, as Henriksen's methods draw it."""

from collections.abc import Mapping
from typing import Any

from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.answer import Units


def draw_curve(ax: Any, units: Units, curve: Mapping[str, Floats], label: str, colour: str, shade: bool = True) -> None:
    """The shaded area is the work that the rotation stands for, and the cross is where it ends."""
    length, force = units["length"], units["force"]
    x, y = curve["displacement"] / length.size, curve["load"] / force.size
    ax.plot(x, y, color=colour, linewidth=1.8, marker="X", markevery=[-1], markersize=8, label=label)
    if shade:
        ax.fill([*x, x[-1], x[0]], [*y, 0, 0], color=colour, alpha=0.1, linewidth=0)
    ax.set(xlabel=f"Midspan deflection ({length.symbol})", ylabel=f"Load ({force.symbol})")
    ax.grid(True, alpha=0.3)
    ax.legend(fontsize="small", loc="lower center")
