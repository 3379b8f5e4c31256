"""The bars and stirrups that users describe."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from fiberbeam import calibration
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, Area, BarDiameter, Coordinate, Distance, Length, Stress


class Bars(Spec):
    """One layer of bars, `depth` below the top face: `count` with `diameter`, or their total `area`.

    `across` is each bar's distance from the centre line, in space. By default they are spread evenly. `prestress` is
    their stress before it is released into the section.
    """

    depth: Coordinate
    material: str
    area: Area | None = None
    count: Annotated[Count, Field(ge=1, le=10000)] | None = None
    diameter: BarDiameter | None = None
    across: Annotated[tuple[Coordinate, ...], Field(min_length=1, max_length=1000)] | None = None
    prestress: Annotated[Stress, NOT_NEGATIVE] = 0.0

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.area is None) == (self.count is None) or (self.count and not self.diameter):
            raise ValueError("give either area, or count with diameter")
        if self.across and self.count not in (None, len(self.across)):
            raise ValueError(f"across places {len(self.across)} bars, but count is {self.count}; give one for each bar")
        if self.total_area() < 1e-30:
            raise ValueError("the bars have no area to speak of; give their real size, or delete them")
        return self

    def total_area(self) -> float:
        return self.area or (self.count or 0) * math.pi * (self.diameter or 0) ** 2 / 4

    def bar_diameter(self, height: float) -> float:
        """Bond needs a diameter, so a layer given by area alone gets one that is usual for the section's height."""
        usual = height / calibration.HEIGHT_OVER_DIAMETER
        return self.diameter or min(usual, math.sqrt(4 * self.total_area() / math.pi))


class Ring(Spec):
    """Bars spaced evenly round a circular section, the first at the top, their centres `depth` below the surface."""

    depth: Length
    material: str
    count: Annotated[Count, Field(ge=2, le=1000)]
    diameter: BarDiameter


class SpacedBars(Spec):
    """Bars of one size at an even `spacing`."""

    diameter: BarDiameter
    spacing: Length
    material: str
    _advice: ClassVar[str] = "raise it, or write its unit"

    @model_validator(mode="after")
    def _do_not_overlap(self) -> Self:
        if self.spacing < self.diameter:
            raise ValueError(f"spacing = {self.spacing:g} mm is less than the diameter; {self._advice}")
        return self


class Stirrups(SpacedBars):
    """Closed stirrups or hoops, which confine the core. `cover` is clear cover, to their outside.

    `legs` run up the section and `legs_across` across it. A `diamond` tie inside them holds a bar in the middle of each
    face. In a circle, a `spiral` takes the place of separate hoops. A column's run on through its joints with beams,
    unless `in_joints` is false.
    """

    legs: Annotated[Count, Field(ge=2, le=100)] = 2
    cover: Distance | None = None
    legs_across: Annotated[Count, Field(ge=2, le=100)] | None = None
    diamond: bool = False
    spiral: bool = False
    in_joints: bool = True
    _advice: ClassVar[str] = "raise it"

    def bar_area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def working_legs(self, legs: int | None = None) -> float:
        """`legs` (default: the upright ones), with what the two sloping legs of a diamond tie add to them."""
        return (legs or self.legs) + math.sqrt(2) * self.diamond
