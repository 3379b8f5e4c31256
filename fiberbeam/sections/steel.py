"""Shapes made of plates. They have square corners, and their plates neither buckle nor tear."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count
from fiberbeam.inputs.units import Density, Length
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Shape


class _Plates(Shape):
    height: Length
    width: Length
    flange_thickness: Length
    web_thickness: Length
    density: Density | None = None
    # Half as many would overrate a flange's plastic moment about the weak axis by 2 %.
    strips: Annotated[Count, Field(ge=1, le=limits.STRIPS)] | None = 12

    def flange_faces(self) -> tuple[float, ...]:
        return self.flange_thickness, self.height - self.flange_thickness


class ISection(_Plates):
    """Two equal flanges of `width`, joined by a web. `height` is overall."""

    type: Literal["i_section"] = "i_section"

    def _check_outline(self) -> None:
        if 2 * self.flange_thickness >= self.height or self.web_thickness >= self.width:
            raise ValueError("flange_thickness must be less than half of height, and web_thickness less than width")

    def boundary(self) -> Floats:
        flange, web, low = self.width / 2, self.web_thickness / 2, self.flange_thickness
        high = self.height - low
        right = np.array([[flange, 0], [flange, low], [web, low], [web, high], [flange, high], [flange, self.height]])
        return np.vstack([right, right[::-1] * [-1, 1]])

    def core(self) -> Floats | None:
        return self._web_core(self.web_thickness, self.height)


class Box(_Plates):
    """A hollow rectangle. `height` and `width` are overall, and `web_thickness` is that of each of its two sides."""

    type: Literal["box"] = "box"

    def _check_outline(self) -> None:
        if 2 * self.flange_thickness >= self.height or 2 * self.web_thickness >= self.width:
            raise ValueError("flange_thickness must be less than half of height, and web_thickness than half of width")

    def boundary(self) -> Floats:
        return outline.box(self.width, 0, self.height)

    def voids(self) -> list[Floats]:
        width, flange = self.width - 2 * self.web_thickness, self.flange_thickness
        return [outline.box(width, flange, self.height - flange), *super().voids()]


class Tube(Shape):
    """A hollow circle of outside `diameter`."""

    type: Literal["tube"] = "tube"
    diameter: Length
    thickness: Length
    density: Density | None = None

    def _check_outline(self) -> None:
        if 2 * self.thickness >= self.diameter:
            raise ValueError("thickness must be less than half of diameter; for a solid section, use type = 'circle'")
        if self.stirrups:
            raise ValueError("a tube takes no stirrups; for hollow concrete, use type = 'circle' with holes")

    def boundary(self) -> Floats:
        return outline.disc(self.diameter, self.diameter / 2)

    def voids(self) -> list[Floats]:
        return [outline.disc(self.diameter - 2 * self.thickness, self.diameter / 2), *super().voids()]
