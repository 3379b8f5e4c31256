"""The reaction along the edge of one trapezoidal segment of a slab (Ibrahim 1994, Eq. 8-3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.units import Distance
from fiberbeam.methods.answer import Answer, Units, headline, table
from fiberbeam.methods.ibrahim.inputs import Load, Slab
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.output.plots.palette import BLUE


class _Segment(Slab):
    force: Load
    tip_width: Distance

    @model_validator(mode="after")
    def _narrows(self) -> Self:
        if self.tip_width > self.span:
            raise ValueError(
                f"tip_width exceeds the span, {self.span:g} mm; a segment narrows from its edge to its tip"
            )
        return self


@dataclass(frozen=True, kw_only=True)
class EdgeReaction(Answer):
    """Stresses over the slab's whole thickness."""

    peak_stress: float = headline("stress")
    mean_stress: float = headline("stress")
    curve: Mapping[str, Floats] = table(position="length", stress="stress")
    """The `stress` at each `position` along the edge. It is straight between these four points."""

    def _draw(self, ax: Any, units: Units) -> None:
        length, stress = units["length"], units["stress"]
        points = self.curve["position"] / length.size, self.curve["stress"] / stress.size
        ax.fill_between(*points, color=BLUE, alpha=0.15)
        ax.plot(*points, color=BLUE, label="Reaction")
        ax.axhline(self.mean_stress / stress.size, color="0.45", linestyle="--", label="Mean")
        ax.set(xlabel=f"Position along the edge ({length.symbol})", ylabel=f"Stress ({stress.symbol})", ylim=(0, None))
        ax.legend()


def edge_reaction(*, span: Value, height: Value, force: Value, tip_width: Value) -> EdgeReaction:
    """Spread an in-plane `force` on a segment's tip along its edge, which is `span` long and `height` thick.

    The stress at each point is in proportion to the segment's reach from the edge there.
    """
    segment = checked(_Segment, locals(), "edge_reaction")
    slope = (segment.span - segment.tip_width) / 2
    peak = segment.force / (segment.height * (slope + segment.tip_width))
    return EdgeReaction(
        peak_stress=peak,
        mean_stress=segment.force / (segment.height * segment.span),
        curve={
            "position": np.array([0, slope, segment.span - slope, segment.span]),
            "stress": np.array([0, peak, peak, 0]),
        },
        warnings=(
            "this holds for a lone segment, pushed at its tip. In a whole slab, Ibrahim found that force also "
            "crosses the diagonals, which changes the reaction",
        ),
    )
