"""A section of several shapes, each of its own material, which are fully bonded to one another."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, SerializeAsAny, field_validator, model_validator

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.spec import Spec, by_type
from fiberbeam.inputs.units import Coordinate, Distance
from fiberbeam.materials.law import Material
from fiberbeam.sections import outline, regions
from fiberbeam.sections.shapes import Circle, ElasticSection, Polygon, Rectangle, Section, Shape, Tee
from fiberbeam.sections.steel import Box, ISection, Tube
from fiberbeam.sections.wall import Wall

SHAPES = (Rectangle, Tee, Circle, Polygon, ISection, Box, Tube)


class SectionPart(Spec):
    """A `shape` whose top face is `top` below the section's, and whose centre line is `across` from the section's."""

    shape: Annotated[SerializeAsAny[Shape], by_type(*SHAPES)]
    top: Distance = 0.0
    across: Coordinate = 0.0

    @field_validator("shape")
    @classmethod
    def _weighs_as_its_material(cls, shape: Shape) -> Shape:
        return shape if "density" in shape.model_fields_set else shape.model_copy(update={"density": None})


class Composite(Section):
    """Several `parts`, which do not slip on one another. Where two overlap, the later takes the earlier's place."""

    type: Literal["composite"] = "composite"
    parts: Annotated[tuple[SectionPart, ...], Field(min_length=1, max_length=100)]

    def origins(self) -> Floats:
        """Where the middle of each part's soffit is, as rows of [across, up]."""
        reach = np.array([part.top + part.shape.boundary()[:, 1].max() for part in self.parts])
        return np.column_stack([[part.across for part in self.parts], reach.max() - reach])

    def _placed(self) -> list[Floats]:
        """The outline of each part, as if no other took its place."""
        return [part.shape.outline() + origin for part, origin in zip(self.parts, self.origins(), strict=True)]

    def outline(self) -> Floats:
        return regions.union(self._placed())

    def filled(self) -> list[Floats]:
        """The outline of what each part is left with."""
        placed = self._placed()
        return [regions.without(polygon, placed[index + 1 :]) for index, polygon in enumerate(placed)]

    def shapes(self) -> dict[str, Shape]:
        return {f".parts[{index}].shape": part.shape for index, part in enumerate(self.parts)}

    def mass(self, materials: Mapping[str, Material]) -> float:
        pairs = zip(self.parts, self.filled(), strict=True)
        return sum(part.shape.mass_density(materials) * outline.area(polygon) for part, polygon in pairs)

    @model_validator(mode="after")
    def _every_part_shows(self) -> Self:
        if (least := min(part.top for part in self.parts)) > 0:
            raise ValueError(f"parts: top is measured down from the section's top face, so take {least:g} mm off each")
        for index, polygon in enumerate(self.filled()):
            if not polygon.size:
                raise ValueError(
                    f"parts[{index}] lies wholly within later parts, which take its place; give it a top or an across, "
                    "or list it after the part that encases it"
                )
        return self


SECTIONS = (*SHAPES, Wall, Composite, ElasticSection)
AnySection = Annotated[SerializeAsAny[Section], by_type(*SECTIONS)]
