"""What `hinge_moment_rotation` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from fiberbeam.methods.answer import Answer, Quantity
from fiberbeam.output.plots.palette import BLUE, ORANGE
from fiberbeam.output.tables.units import system

_GREEN, _GREY = "#3d8b5f", "#777777"

_STATES = {
    "uncracked": ("Uncracked", _GREY),
    "cracked": ("Cracked", BLUE),
    "open": ("Open over the full depth", ORANGE),
    "reversed": ("Reversed", _GREEN),
}
# By a column's name, or the word that it starts with. The others are lengths.
_DIMENSIONS = {
    "rotation": "angle", "hinge": "angle", "moment": "moment", "state": None, "cracks": None, "concrete": "force",
    "force": "force", "work": "energy",
}  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False)
class HingeMomentRotation(Answer):
    """`curve` has a row for every step, and `points` one for each rotation that was asked for and reached.

    `status` is "completed", "fracture" or "collapsed". `dissipated_energy` is that of all the hinge's cracks: the work
    done, less what unloading to no moment would give back.
    """

    status: str
    spacing: float
    cracking_moment: float | None
    dissipated_energy: float
    curve: Mapping[str, Any] = field(repr=False)
    points: Mapping[str, Any] = field(repr=False)
    warnings: Sequence[str] = ()
    _FIGURES: ClassVar = {
        "status": None, "spacing": "length", "cracking_moment": "moment", "greatest_moment": "moment",
        "least_moment": "moment", "crack_width": "length", "wedge_length": "length", "cracks": None,
        "hinge_rotation": "angle", "dissipated_energy": "energy",
    }  # fmt: skip

    @property
    def greatest_moment(self) -> float:
        return float(self.curve["moment"].max())

    @property
    def least_moment(self) -> float:
        return float(self.curve["moment"].min())

    @property
    def crack_width(self) -> float:
        """The greatest, at the level of the bars."""
        return float(self.curve["crack_width"].max())

    @property
    def wedge_length(self) -> float:
        return float(self.curve["wedge_length"][-1])

    @property
    def cracks(self) -> int:
        return int(self.curve["cracks"][-1])

    @property
    def hinge_rotation(self) -> float:
        """The greatest, either way, of all the cracks in the wedge together."""
        return float(np.abs(self.curve["hinge_rotation"]).max())

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        return {
            stem: {name: Quantity(v, _DIMENSIONS.get(name.split("_")[0], "length")) for name, v in table.items()}
            for stem, table in (("curve", self.curve), ("points", self.points))
        }

    def _draw(self, ax: Any, units: str) -> None:
        moment = system(units)["moment"]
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
