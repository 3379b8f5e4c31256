"""What `hinge_moment_rotation` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fiberbeam.methods.answer import Answer, Quantity, Units, headline
from fiberbeam.output.plots.palette import BLUE, ORANGE

_GREEN, _GREY = "#3d8b5f", "#777777"

_STATES = {
    "uncracked": ("Uncracked", _GREY),
    "cracked": ("Cracked", BLUE),
    "open": ("Open over the full depth", ORANGE),
    "reversed": ("Reversed", _GREEN),
}
# By a column's name, or the word that it starts with. The others are lengths.
_DIMENSIONS: dict[str, str | None] = {"rotation": "angle", "hinge": "angle", "moment": "moment", "work": "energy"}
_DIMENSIONS |= {"concrete": "force", "force": "force", "state": None, "cracks": None}


@dataclass(frozen=True, kw_only=True, eq=False)
class HingeMomentRotation(Answer):
    """`curve` has a row for every step, and `points` one for each rotation that was asked for and reached.

    `status` is "completed", "fracture" or "collapsed". `dissipated_energy` is that of all the hinge's cracks: the work
    done, less what unloading to no moment would give back.
    """

    status: str = headline()
    spacing: float = headline("length")
    cracking_moment: float | None = headline("moment")
    greatest_moment: float = headline("moment")
    least_moment: float = headline("moment")
    crack_width: float = headline("length")
    """The greatest, at the level of the bars."""
    wedge_length: float = headline("length")
    cracks: int = headline()
    hinge_rotation: float = headline("angle")
    """The greatest, either way, of all the cracks in the wedge together."""
    dissipated_energy: float = headline("energy")
    curve: Mapping[str, Any] = field(repr=False)
    points: Mapping[str, Any] = field(repr=False)

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        return {
            stem: {name: Quantity(v, _DIMENSIONS.get(name.split("_")[0], "length")) for name, v in columns.items()}
            for stem, columns in (("curve", self.curve), ("points", self.points))
        }

    def _draw(self, ax: Any, units: Units) -> None:
        moment = units["moment"]
        x, y = self.curve["rotation"], self.curve["moment"] / moment.size
        for state, (label, colour) in _STATES.items():
            # A step has the colour of the state that it ends in.
            if (ends := np.flatnonzero(self.curve["state"][1:] == state) + 1).size:
                pieces = (np.column_stack([v[ends - 1], v[ends], np.full(ends.size, np.nan)]).ravel() for v in (x, y))
                ax.plot(*pieces, color=colour, label=label, solid_capstyle="round")
        if self.status != "completed":
            cause = "A bar breaks" if self.status == "fracture" else "The axial force is lost"
            ax.plot(x[-1], y[-1], "X", color="black", label=cause)
        ax.set(xlabel="Rotation of one face of a crack (rad)", ylabel=f"Moment ({moment.symbol})")
        ax.locator_params(axis="x", nbins=6)
        ax.grid(True, alpha=0.3)
        ax.margins(y=0.16)  # Room for the legend above the loops
        ax.legend(fontsize="small", loc="upper left", ncols=2)
