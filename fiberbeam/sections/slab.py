"""A slab, and the section of a strip that is cut from it."""

import math
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.units import Density, Distance, Length, Ratio, SpanLength
from fiberbeam.materials.law import Material
from fiberbeam.sections import outline
from fiberbeam.sections.reinforcement import Bars, SpacedBars
from fiberbeam.sections.shapes import Rectangle, Section
from fiberbeam.sections.slab_column import SlabColumn


class SlabBars(SpacedBars):
    """One layer of bars, `depth` below the top face, along `direction` (default: both ways).

    With `reach`, they lie only within that distance of the grid lines or the edges that they cross, as top bars may.
    With `band`, they lie only in bands of that width, which run over the columns. With `anchorage`, they stop
    or are lapped at every support, and have only that length beyond its face.
    """

    depth: Length
    direction: Literal["x", "z"] | None = None
    reach: SpanLength | None = None
    band: SpanLength | None = None
    anchorage: Distance | None = None

    @property
    def area_per_width(self) -> float:
        return math.pi * self.diameter**2 / 4 / self.spacing

    def _within(self, width: float) -> Bars:
        """Those in a width of slab, gathered on its centre line."""
        area = self.area_per_width * width
        return Bars(depth=self.depth, material=self.material, area=area, diameter=self.diameter, across=(0.0,))


class Slab(SlabColumn):
    """A solid slab of `material`, with layers of `bars`. `density` gives its self-weight.

    Its `links`, `integrity`, `drop` and `capital` hold at every column where it can punch. `columns` gives single ones
    their own, by a name such as `B2` or `B2-1`, or by a pattern.
    """

    thickness: Length
    material: str
    poisson: Annotated[Ratio, Field(ge=0, le=0.5)] = 0.2
    density: Density = calibration.CONCRETE_DENSITY
    bars: Annotated[tuple[SlabBars, ...], Field(max_length=20)] = ()
    columns: dict[str, SlabColumn] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _steel_is_inside(self) -> Self:
        for index, bars in enumerate(self.bars):
            radius = bars.diameter / 2
            if 2 * radius > self.thickness:
                raise ValueError(f"bars[{index}] is thicker than the slab's {self.thickness:g} mm; check the units")
            if not radius <= bars.depth <= self.thickness - radius:
                raise ValueError(
                    f"bars[{index}] lies outside the slab: depth = {bars.depth:g} mm is measured down from the top "
                    f"face, so put it between {radius:g} and {self.thickness - radius:g} mm"
                )
        for key, own in self._at_columns().items():
            if own.drop and own.drop.thickness <= self.thickness:
                raise ValueError(f"{key}drop.thickness: it includes the slab's, so make it over {self.thickness:g} mm")
            if own.links and own.links.spacing > self.thickness:
                raise ValueError(
                    f"{key}links.spacing: a crack would pass between rings {own.links.spacing:g} mm apart; keep it "
                    f"within the slab's {self.thickness:g} mm"
                )
        return self

    def _at_columns(self) -> dict[str, SlabColumn]:
        """Each with the start of its keys."""
        return {"": self} | {f"columns.{pattern}.": own for pattern, own in self.columns.items()}

    @staticmethod
    def _is_named(column: str, pattern: str) -> bool:
        return any(fnmatchcase(name, pattern) for name in (column, column.rpartition("-")[0]))

    def _at(self, column: str) -> SlabColumn:
        """Of the entries that name it, a later one's keys take the place of an earlier one's."""
        given = [self, *(own for pattern, own in self.columns.items() if self._is_named(column, pattern))]
        keys = {key: value for own in given for key in SlabColumn.model_fields if (value := getattr(own, key))}
        return SlabColumn.model_construct(**keys)

    def _effective_depths(self) -> Floats:
        """To the top bars and to the bottom ones, as the mean of both ways. A face with none has the usual cover."""
        found = np.full((2, 2), calibration.EFFECTIVE_DEPTH * self.thickness)
        for way, layers in enumerate(self.layers_at(along, 0.0) for along in "xz"):
            below, areas = np.array([bars.depth for bars in layers]), np.array([bars.area_per_width for bars in layers])
            for side, depths in enumerate((self.thickness - below, below)):
                if (pulled := depths >= self.thickness / 2).any():
                    found[side, way] = np.average(depths[pulled], weights=areas[pulled])
        return np.asarray(found.mean(axis=1))

    def hinge_length(self) -> float:
        """Against a support: its thickness, and the yielding of its bars on both sides of the crack."""
        diameter = max((bars.diameter for bars in self.bars), default=0.0)
        return self.thickness + 2 * calibration.YIELD_PENETRATION * diameter

    def sample(self, direction: str) -> Rectangle:
        """A piece to draw, cut at a support across the bars that run along a direction."""
        layers = self.layers_at(direction, 0.0)
        width = 4 * max((bars.spacing for bars in layers), default=self.thickness)
        bars = tuple(
            Bars(
                depth=one.depth, material=one.material, diameter=one.diameter, count=min(round(width / one.spacing), 99)
            )
            for one in layers
        )
        return Rectangle.model_construct(width=width, height=self.thickness, material=self.material, bars=bars)

    def layers_at(self, direction: str, from_support: float) -> tuple[SlabBars, ...]:
        """The bars that run along a direction, at a distance from the nearest support that they cross."""
        along = (bars for bars in self.bars if bars.direction in (None, direction))
        return tuple(bars for bars in along if from_support <= (bars.reach or math.inf))


class StripSection(Section):
    """The `bars` of a `width` of slab, in a width of `concrete`: the strips that cross it have the rest."""

    slab: Slab
    width: float
    concrete: float
    bars: tuple[SlabBars, ...]
    density: float

    def mass(self, materials: Mapping[str, Material]) -> float:
        return self.density * self.width * self.slab.thickness

    def outline(self) -> Floats:
        return outline.box(self.width, 0, self.slab.thickness)

    def solid(self) -> Rectangle:
        """The whole width, which is what the bars are bonded to."""
        slab, width = self.slab, self.width
        bars = tuple(one._within(width) for one in self.bars)
        return Rectangle.model_construct(
            width=width,
            height=slab.thickness,
            material=slab.material,
            bars=bars,
            layers=2,
            strips=1,
            density=self.density,
        )
