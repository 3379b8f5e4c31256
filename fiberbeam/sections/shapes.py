"""The sections that users describe. Outlines have their soffit at zero height."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import Area, Coordinate, Density, Distance, Inertia, Length, Modulus, Ratio, Rigidity
from fiberbeam.materials.law import Material, Setting
from fiberbeam.sections import outline, regions, torsion
from fiberbeam.sections.reinforcement import Bars, Ring, Stirrups

SHEAR_AREA = 5 / 6  # Exact: the share of a rectangle that counts in Timoshenko's beam, for a parabola of stress.


class Hole(Spec):
    """A void along a member: round with a `diameter`, or oblong with a `width` and a `height`.

    Its centre is `depth` below the top face (default: half way down), and `across` from the centre line.
    """

    diameter: Length | None = None
    width: Length | None = None
    height: Length | None = None
    depth: Distance | None = None
    across: Coordinate = 0.0

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if not (self.width is None) == (self.height is None) != (self.diameter is None):
            raise ValueError("give either diameter, or width and height")
        return self

    def outline(self, top: float) -> Floats:
        centre, half = top / 2 if self.depth is None else top - self.depth, (self.height or 0.0) / 2
        own = outline.disc(self.diameter, 0.0) if self.diameter else outline.box(self.width or 0.0, -half, half)
        return own + np.array([self.across, centre])


class Section(Spec):
    """Any cross-section. `GJ` is its stiffness against twisting in space."""

    GJ: Rigidity | None = None

    def outline(self) -> Floats:
        """All that is solid. `outline.rings` tells its outside from its holes."""
        raise NotImplementedError

    def mass(self, materials: Mapping[str, Material]) -> float:
        """Per unit length."""
        raise NotImplementedError

    def shapes(self) -> dict[str, Shape]:
        """The shapes that it is made of, by their places below its own."""
        return {}

    def _span_depth(self) -> float:
        """The depth beside which a member's length looks short or long."""
        return float(self.outline()[:, 1].max())


class ElasticSection(Section):
    """A linear section, drawn as the rectangle with the same area and inertia.

    With `shear_area`, and `G` or `poisson`, it deforms in shear too.
    """

    type: Literal["elastic"] = "elastic"
    E: Modulus
    area: Area
    inertia: Inertia
    inertia_side: Inertia | None = None
    shear_area: Area | None = None
    G: Modulus | None = None
    poisson: Annotated[Ratio, Field(ge=0, le=0.5)] | None = None
    density: Density = calibration.CONCRETE_DENSITY

    @model_validator(mode="after")
    def _has_one_shear_modulus(self) -> Self:
        if self.G and self.poisson is not None:
            raise ValueError("give G or poisson, and not both")
        if bool(self.shear_area) != (self.G is not None or self.poisson is not None):
            raise ValueError("shear deformation needs shear_area, with G or poisson; give both, or neither")
        return self

    def shear_modulus(self) -> float:
        return self.G or self.E / (2 + 2 * (self.poisson or 0.0))

    def outline(self) -> Floats:
        height = math.sqrt(12 * self.inertia / self.area)
        return outline.box(self.area / height, 0, height)

    def mass(self, materials: Mapping[str, Material]) -> float:
        return self.density * self.area


class Cage(NamedTuple):
    """The part of a section that the hoops at `key` confine, as a `shape` whose stirrups they are.

    It is `top` below the section's top face, and `bottom` above its bottom face.
    """

    key: tuple[str, ...]
    shape: Shape
    top: float = 0.0
    bottom: float = 0.0

    @property
    def hoops(self) -> Stirrups:
        assert self.shape.stirrups is not None
        return self.shape.stirrups

    def core(self) -> Floats:
        """Where it lies in the section."""
        core = self.shape.core()
        assert core is not None
        return core + np.array([0.0, self.bottom])

    def holds(self, bars: Bars) -> bool:
        return self.top <= bars.depth <= self.top + float(self.shape.boundary()[:, 1].max())


class Shape(Section):
    """A section of `material` cut into `layers`, with bars, stirrups and `holes`. The concrete area is gross.

    In space, each layer has `strips` fibers across it. With one, it bends sideways elastically, by `inertia_side`.
    """

    material: str
    layers: Annotated[Count, Field(ge=2, le=limits.LAYERS)] = 30
    strips: Annotated[Count, Field(ge=1, le=limits.STRIPS)] | None = None
    inertia_side: Inertia | None = None
    bars: Annotated[tuple[Bars, ...], Field(max_length=1000)] = ()
    stirrups: Stirrups | None = None
    holes: Annotated[tuple[Hole, ...], Field(max_length=100)] = ()
    density: Density | None = calibration.CONCRETE_DENSITY

    def boundary(self) -> Floats:
        """The outline, as if it had no holes."""
        raise NotImplementedError

    def voids(self) -> list[Floats]:
        return [hole.outline(float(self.boundary()[:, 1].max())) for hole in self.holes]

    def outline(self) -> Floats:
        return regions.without(self.boundary(), self.voids())

    def flange_faces(self) -> tuple[float, ...]:
        """The heights at which a layer must end, so that it holds either a thin web or a wide flange."""
        return ()

    def _graded(self, start: float, end: float, count: int) -> Floats:
        """So many bounds of layers between two levels."""
        return np.linspace(start, end, count)

    def levels(self) -> Floats:
        """The bounds of the layers. The nearest to a flange's face moves to it."""
        levels, faces = self._graded(0, self.boundary()[:, 1].max(), self.layers + 1), self.flange_faces()
        nearest = [int(np.abs(levels[1:-1] - face).argmin()) + 1 for face in faces]
        if len(set(nearest)) == len(faces):
            levels[nearest] = faces
        return levels

    def legs_across(self) -> int:
        """Of its stirrups. By default there are no more than layers of bars for them to hold."""
        assert self.stirrups is not None
        layers = len({layer.depth for layer in self.all_bars()})
        return self.stirrups.legs_across or max(2, min(self.stirrups.legs, layers))

    def _cages(self) -> list[Cage]:
        """All have the same hoops."""
        return [Cage(("stirrups",), self)] if self.stirrups else []

    def _shear_steel(self, sideways: bool = False) -> Stirrups | None:
        """The stirrups that carry shear, with the `legs` that run that way."""
        if self.stirrups and sideways:
            return self.stirrups.model_copy(update={"legs": self.legs_across()})
        return self.stirrups

    def _shear_area(self) -> float | None:
        """Of a shape that deforms in shear whatever its materials are."""
        return None

    def _steels(self) -> dict[str, str]:
        """The material of each table of its reinforcement, by its key."""
        found = {f"bars[{index}]": bars.material for index, bars in enumerate(self.all_bars())}
        return found | {"stirrups": self.stirrups.material} if self.stirrups else found

    def torsion_constant(self) -> float:
        """Saint-Venant's J."""
        return torsion.rigidity([self.outline()], [1.0])

    def mass_density(self, materials: Mapping[str, Material]) -> float:
        if self.density is not None:
            return self.density
        modulus = materials[self.material].law(Setting()).modulus if self.material in materials else 0.0
        is_steel = modulus >= calibration.LEAST_STEEL_MODULUS
        return calibration.STEEL_DENSITY if is_steel else calibration.CONCRETE_DENSITY

    def mass(self, materials: Mapping[str, Material]) -> float:
        return self.mass_density(materials) * outline.area(self.outline())

    def shapes(self) -> dict[str, Shape]:
        return {"": self}

    def all_bars(self) -> tuple[Bars, ...]:
        return self.bars

    def _drawn_bars(self) -> tuple[Bars, ...]:
        """As they are built, where the analysis gathers several layers into one."""
        return self.all_bars()

    def may_slip(self) -> bool:
        """Whether its bars get slip joints. Prestress clamps a face shut, and strand bonds unlike ribbed bars."""
        return bool(self.all_bars()) and not any(bars.prestress for bars in self.bars)

    def core(self) -> Floats | None:
        """The outline of the stirrups' centre line, or None if they leave no room for a core."""
        return outline.inset(self.boundary(), min(self._insets()))

    def _insets(self) -> tuple[float, float]:
        """From the top and from the bottom face to the stirrups' centre line."""
        assert self.stirrups is not None
        half, height = self.stirrups.diameter / 2, float(self.outline()[:, 1].max())
        if self.stirrups.cover is not None:
            return self.stirrups.cover + half, self.stirrups.cover + half
        top = min(bars.depth - bars.bar_diameter(height) / 2 for bars in self.all_bars())
        bottom = min(height - bars.depth - bars.bar_diameter(height) / 2 for bars in self.all_bars())
        top, bottom = (gap if gap < height / 3 else min(top, bottom) for gap in (top, bottom))  # A face with no bars.
        return max(top - half, 0.0), max(bottom - half, 0.0)

    def _web_core(self, width: float, height: float) -> Floats | None:
        top, bottom = self._insets()
        inside = width - 2 * min(top, bottom)
        return outline.box(inside, bottom, height - top) if inside > 0 and top + bottom < height else None

    def _check_outline(self) -> None:
        """Refuse dimensions that make no shape."""

    def _check_holes(self) -> None:
        top = float(self.boundary()[:, 1].max())
        for index, hole in enumerate(self.holes):
            own = hole.outline(top)
            if not 0 < own[:, 1].min() < own[:, 1].max() < top or regions.without(own, [self.boundary()]).size:
                raise ValueError(
                    f"holes[{index}] reaches outside the section; its depth and across run to its centre, and a notch "
                    "is drawn with type = 'polygon'"
                )

    @model_validator(mode="after")
    def _steel_is_inside(self) -> Self:
        self._check_outline()
        self._check_holes()
        polygon = self.outline()
        height = float(polygon[:, 1].max())
        for index, bars in enumerate(self.bars):
            radius = (bars.diameter or 0) / 2
            if 2 * radius > height:
                raise ValueError(f"bars[{index}] is thicker than the section, which is {height:g} mm deep; check units")
            if not radius <= bars.depth <= height - radius:
                raise ValueError(
                    f"bars[{index}] lies outside the section: depth = {bars.depth:g} mm is measured down from the "
                    f"top face, so put it between {radius:g} and {height - radius:g} mm"
                )
            if bars.count and 2 * radius * bars.count > (width := outline.width_at(polygon, height - bars.depth)):
                raise ValueError(f"bars[{index}] does not fit in the width there, {width:g} mm; use fewer bars")
            solid = (
                outline.chords(polygon, min(height - bars.depth, (1 - 1e-9) * height))
                if bars.across
                else np.zeros((0, 2))
            )
            for place in bars.across or ():
                if not any(left + 0.999 * radius <= place <= right - 0.999 * radius for left, right in solid):
                    raise ValueError(
                        f"bars[{index}].across: a bar at {place:g} mm lies outside the section; measure from its "
                        f"centre line, and keep between {solid[0][0] + radius:g} and {solid[-1][1] - radius:g} mm"
                    )
        if self.inertia_side and self.strips != 1:
            raise ValueError("the fibers give the stiffness sideways; delete inertia_side, or give strips = 1")
        if sum(bars.total_area() for bars in self.all_bars()) > outline.area(polygon):
            raise ValueError("the bars have more area than the whole section; check their area and its unit")
        if self.stirrups and self.stirrups.cover is None and not self.all_bars():
            raise ValueError("the stirrups have no bars to wrap round; give stirrups.cover")
        if self.stirrups and self.stirrups.spiral and not isinstance(self, Circle):
            raise ValueError("only a circle can have a spiral; delete stirrups.spiral")
        if self.stirrups and (self.stirrups.diamond or self.stirrups.legs_across) and isinstance(self, Circle):
            raise ValueError("a circle has hoops or a spiral; delete stirrups.diamond and stirrups.legs_across")
        if self.stirrups and self.core() is None:
            raise ValueError("the stirrups leave no core inside them; give a smaller stirrups.cover")
        return self


class Rectangle(Shape):
    """A rectangular section."""

    type: Literal["rectangle"] = "rectangle"
    width: Length
    height: Length

    def boundary(self) -> Floats:
        return outline.box(self.width, 0, self.height)

    def torsion_constant(self) -> float:
        """Saint-Venant's series."""
        if self.holes:
            return super().torsion_constant()
        (thin, wide), odd = sorted((self.width, self.height)), np.arange(1, 20, 2)
        ends = 192 / math.pi**5 * thin / wide * float((np.tanh(odd * math.pi * wide / (2 * thin)) / odd**5).sum())
        return wide * thin**3 / 3 * (1 - ends)

    def core(self) -> Floats | None:
        return self._web_core(self.width, self.height)


class Tee(Shape):
    """A web of `width` under a top flange. `height` is overall, and the stirrups enclose the web."""

    type: Literal["tee"] = "tee"
    width: Length
    height: Length
    flange_width: Length
    flange_thickness: Length

    def _check_outline(self) -> None:
        if self.flange_thickness >= self.height or self.flange_width < self.width:
            raise ValueError("flange_thickness must be less than height, and flange_width at least width")

    def boundary(self) -> Floats:
        under = self.height - self.flange_thickness
        web, flange = outline.box(self.width, 0, under), outline.box(self.flange_width, under, self.height)
        return np.array([*web[:3], *flange[1:], flange[0], web[3]])

    def core(self) -> Floats | None:
        return self._web_core(self.width, self.height)


class Circle(Shape):
    """A circular section. Its stirrups are circular hoops."""

    type: Literal["circle"] = "circle"
    diameter: Length
    ring: Ring | None = None

    def _check_outline(self) -> None:
        ring = self.ring
        if ring and not ring.diameter / 2 <= ring.depth < self.diameter / 2:
            raise ValueError("ring lies outside the section: its depth runs from the surface to the bars' centres")
        if ring and (self.diameter - 2 * ring.depth) * math.sin(math.pi / ring.count) < 0.999 * ring.diameter:
            raise ValueError("the bars of ring overlap one another; use fewer or thinner bars")

    def boundary(self) -> Floats:
        return outline.disc(self.diameter, self.diameter / 2)

    def torsion_constant(self) -> float:
        return super().torsion_constant() if self.holes else math.pi * self.diameter**4 / 32

    def all_bars(self) -> tuple[Bars, ...]:
        if not (ring := self.ring):
            return self.bars
        radius = self.diameter / 2 - ring.depth
        return self.bars + tuple(
            Bars(
                depth=self.diameter / 2 - radius * math.cos(2 * math.pi * index / ring.count),
                count=1 if 2 * index in (0, ring.count) else 2,
                diameter=ring.diameter,
                material=ring.material,
                across=tuple(
                    sorted({side * round(radius * math.sin(2 * math.pi * index / ring.count), 9) for side in (-1, 1)})
                ),
            )
            for index in range(ring.count // 2 + 1)
        )

    def core(self) -> Floats | None:
        inside = self.diameter - 2 * min(self._insets())
        return outline.disc(inside, self.diameter / 2) if inside > 0 else None


class Polygon(Shape):
    """Any outline, as `points` of [across, up] in order round it. In a plane model, it bends only up and down."""

    type: Literal["polygon"] = "polygon"
    points: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=3, max_length=1000)]

    def _check_outline(self) -> None:
        polygon = self.boundary()
        if len(polygon) < 3 or outline.crosses_itself(polygon):
            raise ValueError("the outline crosses itself; list the points in order round the section")
        if outline.area(polygon) <= 1e-9 * np.ptp(polygon) ** 2:
            raise ValueError("the points enclose no area; list the corners of the section")

    def boundary(self) -> Floats:
        points = np.array(self.points)
        middle = [(points[:, 0].min() + points[:, 0].max()) / 2, points[:, 1].min()]
        return outline.anticlockwise(points[(points != np.roll(points, 1, axis=0)).any(axis=1)] - middle)


def web_width(shape: Shape, sideways: bool = False) -> float:
    polygon = shape.outline()[:, :: -1 if sideways else 1]
    bottom, height = float(polygon[:, 1].min()), float(np.ptp(polygon[:, 1]))
    if isinstance(shape, Circle) and len(outline.rings(polygon)) == 1:  # A hollow one has only its walls.
        return height
    shares = 0.5 - calibration.WEB_BAND, 0.5, 0.5 + calibration.WEB_BAND
    return min(outline.width_at(polygon, bottom + share * height) for share in shares)
