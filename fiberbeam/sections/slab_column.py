"""What a flat slab has at a column: links, integrity bars, a drop and a capital."""

import math
from typing import Annotated, Literal

from pydantic import Field

from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import BarDiameter, Length, SpanLength
from fiberbeam.sections.reinforcement import SpacedBars


class Links(SpacedBars):
    """Upright shear bars in so many `rings` of so many `legs`. The first ring is half a `spacing` from the column.

    `legs` is that of a whole ring; an edge column has the share that its slab holds. `form` says how well they are
    anchored: `"stirrups"` are closed round the bars of both faces, and `"studs"` have heads of three diameters.
    """

    legs: Annotated[Count, Field(ge=4, le=200)]
    rings: Annotated[Count, Field(ge=1, le=40)]
    form: Literal["links", "stirrups", "studs"] = "links"

    @property
    def _area(self) -> float:
        return self.legs * math.pi * self.diameter**2 / 4

    @property
    def _reach(self) -> float:
        """From the column's face to the last ring."""
        return (self.rings - 0.5) * self.spacing


class Integrity(Spec):
    """The `count` of bars that pass through the column each way, at the slab's compressed face."""

    count: Annotated[Count, Field(ge=1, le=40)]
    diameter: BarDiameter
    material: str

    @property
    def _area(self) -> float:
        return self.count * math.pi * self.diameter**2 / 4


class Drop(Spec):
    """A rectangle of this `size`, along the column's own x and z, in which the slab has this whole `thickness`."""

    size: tuple[SpanLength, SpanLength]
    thickness: Length


class SlabColumn(Spec):
    """A slab's `links`, `integrity` bars and `drop` at a column, and the size of the `capital` that it rests on."""

    links: Links | None = None
    integrity: Integrity | None = None
    drop: Drop | None = None
    capital: tuple[SpanLength, SpanLength] | None = None
