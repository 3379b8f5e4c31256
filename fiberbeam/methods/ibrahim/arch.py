"""What each of Ibrahim's arches returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fiberbeam.methods.answer import Answer, Quantity, Units, headline
from fiberbeam.methods.ibrahim.hinges import Hinges
from fiberbeam.output.plots.palette import BLUE, GREEN, ORANGE

_COLOURS = {"arch": BLUE, "steel": ORANGE, "end_moment": GREEN}


@dataclass(frozen=True, kw_only=True)
class Arch(Answer):
    """One point: the greatest central `load`, the `deflection` under it, and the `thrust` on each support."""

    load: float = headline("force")
    deflection: float = headline("length")
    thrust: float = headline("force")
    block_depth: float = headline("length")
    """Of the compressed concrete at midspan."""
    parts: Mapping[str, float]
    """The load, by what carries it: `arch`, and where they apply `steel` and `end_moment`."""
    end_moment: float = 0.0
    _hinges: Hinges = field(repr=False)
    _arches: int = field(default=1, repr=False)

    @property
    def spread(self) -> float:
        """The outward displacement of each support."""
        return self.thrust / self._hinges.stiffness

    def _figures(self) -> dict[str, Quantity]:
        stiffness = self._hinges.stiffness
        figures = super()._figures() | {
            "stiffness": Quantity("rigid") if math.isinf(stiffness) else Quantity(stiffness, "stiffness"),
            "spread": Quantity(self.spread, "length"),
        }
        if len(self.parts) > 1:
            figures |= {f"load_from_{name}": Quantity(part, "force") for name, part in self.parts.items()}
        if "end_moment" in self.parts:
            figures["end_moment"] = Quantity(self.end_moment, "moment")
        return figures

    def _draw(self, ax: Any, units: Units) -> None:
        force, length = units["force"], units["length"]
        deflections = np.linspace(0, self._hinges.height, 101)
        strengths = np.array([self._arches * self._hinges.load(deflection) for deflection in deflections])
        label = "Strength of the hinges (not a loading path)"
        ax.plot(deflections / length.size, strengths / force.size, "--", color="0.45", label=label)
        at, below = self.deflection / length.size, 0.0
        for name, part in self.parts.items():
            above = below + part / force.size
            label = f"{name.replace('_', ' ').capitalize()}: {part / force.size:.4g} {force.symbol}"
            ax.vlines(at, below, above, color=_COLOURS[name], linewidth=5, label=label)
            below = above
        label = f"Greatest load: {below:.4g} {force.symbol} at {at:.3g} {length.symbol}"
        ax.plot(at, below, "o", color="black", label=label)
        top = 1.3 * max(below, strengths[0] / force.size)
        ax.set(xlabel=f"Deflection ({length.symbol})", ylabel=f"Load ({force.symbol})")
        ax.set(xlim=(0, deflections[-1] / length.size), ylim=(0, top))
        ax.grid(color="0.92")
        ax.set_axisbelow(True)
        ax.legend()
