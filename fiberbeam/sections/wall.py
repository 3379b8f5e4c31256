"""A wall's section. Its length is its height in bending, so its two ends are the top face and the bottom face."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import BarDiameter, Distance, Length
from fiberbeam.sections import outline
from fiberbeam.sections.reinforcement import Bars, SpacedBars, Stirrups
from fiberbeam.sections.shapes import SHEAR_AREA, Cage, Rectangle, Section, Shape

_WEB_LAYERS = 13  # Numerical: the most layers that the web's bars are gathered into. An odd number keeps symmetry.
_SAMPLE = 8  # Layout: the length of a sample piece of web, in thicknesses.
_MOST_BARS = 10_000  # Guard: along one face.


class WallBars(SpacedBars):
    """The bars that run one way on one face of a wall. The other face has the same."""


class EndBars(Spec):
    """The bars of one end of a wall, which are spread round its sides."""

    count: Annotated[Count, Field(ge=2, le=1000)]
    diameter: BarDiameter
    material: str


class WallEnds(Spec):
    """A wall's boundary elements, each `length` along it and `width` across it (default: its thickness).

    Their own `bars` take the place of the wall's vertical ones, and `hoops` confine them.
    """

    length: Length
    width: Length | None = None
    bars: EndBars | None = None
    hoops: Stirrups | None = None
    at: Literal["both", "top", "bottom"] = "both"


class Wall(Shape):
    """A wall, with `vertical` and `horizontal` bars on both faces. `cover` is clear cover, to the outermost steel.

    In a building, its plan gives its `length`. Without one, it stands for a sample piece.
    """

    type: Literal["wall"] = "wall"
    thickness: Length
    length: Length | None = None
    vertical: WallBars | None = None
    horizontal: WallBars | None = None
    ends: WallEnds | None = None
    cover: Distance | None = None

    def _leg(self, length: float, ends: tuple[bool, bool]) -> Wall:
        """One straight leg, whose start is the top face. `ends` tells whether its start and its end are free edges."""
        plain = self.model_copy(update={"length": float(length), "ends": None, "bars": (), "holes": ()})
        if not (own := self.ends) or not any(ends):
            return plain
        share = min(length / sum(ends) / own.length, 1.0)  # Ends that would overlap shrink, with their steel.
        bars = own.bars and own.bars.model_copy(update={"count": max(round(share * own.bars.count), 2)})
        at = "both" if all(ends) else "top" if ends[0] else "bottom"
        own = own.model_copy(update={"length": share * own.length, "bars": bars, "at": at})
        leg = plain.model_copy(update={"ends": own})
        return plain if any(leg._wrong_ends()) else leg

    def _spandrel(self, depth: float) -> Wall:
        """The same wall as a beam, which spans horizontally."""
        turned = {"vertical": self.horizontal, "horizontal": self.vertical}
        return self._leg(depth, (False, False)).model_copy(update=turned)

    @property
    def _height(self) -> float:
        return self.length or _SAMPLE * self.thickness + (2 * self.ends.length if self.ends else 0.0)

    @property
    def _end_width(self) -> float:
        return (self.ends and self.ends.width) or self.thickness

    def _end_lengths(self) -> tuple[float, float]:
        """At the top face and at the bottom face."""
        if not (ends := self.ends):
            return 0.0, 0.0
        return 0.0 if ends.at == "bottom" else ends.length, 0.0 if ends.at == "top" else ends.length

    def _bands(self) -> list[tuple[float, float, float]]:
        """The width, bottom and top of each rectangle in the outline, from the bottom up."""
        (top, bottom), height = self._end_lengths(), self._height
        three = zip(
            (self._end_width, self.thickness, self._end_width), pairwise((0, bottom, height - top, height)), strict=True
        )
        solid = [(width, low) for width, (low, high) in three if high - low > 1e-9 * height]
        widths, lows = zip(*(next(same) for _, same in groupby(solid, key=lambda band: band[0])), strict=True)
        return list(zip(widths, (0.0, *lows[1:]), (*lows[1:], height), strict=True))

    def boundary(self) -> Floats:
        right = np.array([[width / 2, level] for width, *levels in self._bands() for level in levels])
        return np.vstack([right, right[::-1] * [-1, 1]])

    def flange_faces(self) -> tuple[float, ...]:
        return tuple(low for _, low, _ in self._bands()[1:])

    def _graded(self, start: float, end: float, count: int) -> Floats:
        """Closer towards the ends, since the compression zone is a small part of a long wall."""
        return np.interp(-np.cos(np.linspace(0, math.pi, count)), (-1, 1), (start, end))

    def _span_depth(self) -> float:
        return self.thickness

    def torsion_constant(self) -> float:
        (width, _, height), *others = self._bands()
        if others or self.holes:
            return super().torsion_constant()
        return Rectangle.model_construct(width=width, height=height).torsion_constant()

    def _shear_area(self) -> float:
        return SHEAR_AREA * min(self.thickness * self._height, outline.area(self.outline()))

    def _shear_steel(self, sideways: bool = False) -> Stirrups | None:
        """The horizontal bars of both faces. No steel crosses its thickness."""
        return Stirrups.model_construct(**dict(self.horizontal)) if self.horizontal and not sideways else None

    def _steels(self) -> dict[str, str]:
        ends = {"ends.bars": self.ends.bars, "ends.hoops": self.ends.hoops} if self.ends else {}
        given = {f"bars[{index}]": bars for index, bars in enumerate(self.bars)}
        tables = {"vertical": self.vertical, "horizontal": self.horizontal, **ends, **given}
        return {key: table.material for key, table in tables.items() if table}

    def clear_cover(self) -> float:
        usual = min(calibration.WALL_COVER, self.thickness / calibration.THICKNESS_OVER_COVER)
        return usual if self.cover is None else self.cover

    def _to_centres(self, diameter: float, hoops: Stirrups | None = None) -> float:
        """From a face to the centres of upright bars, which lie inside any hoops, or else the horizontal bars."""
        outer = hoops or self.horizontal
        cover = self.clear_cover() if hoops is None or hoops.cover is None else hoops.cover
        return cover + (outer.diameter if outer else 0.0) + diameter / 2

    def all_bars(self) -> tuple[Bars, ...]:
        return (*self.bars, *self._end_bars(), *self._web_bars(_WEB_LAYERS))

    def _drawn_bars(self) -> tuple[Bars, ...]:
        pairs = (bars.model_copy(update={"count": 2, "area": None}) for bars in self._web_bars(_MOST_BARS))
        return (*self.bars, *self._end_bars(), *pairs)

    def _web_bars(self, most: int) -> Iterator[Bars]:
        """In at most so many layers, with the exact area that their spacing gives."""
        top, bottom = self._end_lengths() if self.ends and self.ends.bars else (0.0, 0.0)
        if not (bars := self.vertical) or (web := self._height - top - bottom) < 1e-6 * self._height:
            return
        count = max(round(web / bars.spacing), 2)
        bounds = np.arange(count + 1) if count <= most else np.unique(self._graded(0, count, most + 1).round())
        side = max(self.thickness / 2 - self._to_centres(bars.diameter), bars.diameter / 2)
        for start, end in pairwise((top + web * bounds / count).tolist()):
            area = 2 * math.pi * bars.diameter**2 / 4 * (end - start) / bars.spacing
            yield Bars.model_construct(
                depth=(start + end) / 2, area=area, diameter=bars.diameter, material=bars.material, across=(-side, side)
            )

    def _end_grid(self) -> tuple[Floats, list[Floats]]:
        """Each layer's distance from the wall's edge, and where its bars are across the wall."""
        assert self.ends is not None
        assert self.ends.bars is not None
        count, inset = self.ends.bars.count, self._to_centres(self.ends.bars.diameter, self.ends.hoops)
        along, across, gaps = self.ends.length - 2 * inset, self._end_width - 2 * inset, count // 2
        short = max(min(round(gaps * across / (abs(along) + abs(across) or 1.0)), gaps - 1), 1)  # Gaps across it.
        counts = [short + 1 + count % 2, *[2] * (gaps - short - 1), short + 1][: gaps - short + 1]
        rows = [np.linspace(-across / 2, across / 2, each) for each in counts]
        return np.linspace(inset, inset + along, len(rows)), rows

    def _end_bars(self) -> Iterator[Bars]:
        if not (self.ends and (bars := self.ends.bars)):
            return
        top, bottom = self._end_lengths()
        for distance, row in zip(*self._end_grid(), strict=True):
            layer = Bars(depth=0, count=row.size, diameter=bars.diameter, material=bars.material, across=row.tolist())
            for depth, length in ((distance, top), (self._height - distance, bottom)):
                if length:
                    yield layer.model_copy(update={"depth": float(depth)})

    def _cages(self) -> list[Cage]:
        """Each end with hoops, as a column of its own."""
        if not (self.ends and (hoops := self.ends.hoops)):
            return []
        height, layers, found = self._height, self.all_bars(), []
        if hoops.cover is None:  # They pass outside any layer that is given by its depth.
            gaps = [min(one.depth, height - one.depth) - one.bar_diameter(height) / 2 for one in self.bars]
            cover = min([self.clear_cover(), *(max(gap - hoops.diameter, 0.0) for gap in gaps)])
            hoops = hoops.model_copy(update={"cover": cover})
        for length, top in zip(self._end_lengths(), (0.0, height - self.ends.length), strict=True):
            if length:
                own = tuple(
                    one.model_copy(update={"depth": one.depth - top, "diameter": one.bar_diameter(height)})
                    for one in layers
                    if top <= one.depth <= top + length
                )
                end = Rectangle.model_construct(
                    width=self._end_width, height=length, material=self.material, bars=own, stirrups=hoops
                )
                found.append(Cage(("ends", "hoops"), end, top, height - top - length))
        return found

    def core(self) -> Floats | None:
        cores = [cage.core() for cage in self._cages()]
        return outline.joined(cores) if cores else None

    def _check_outline(self) -> None:
        if self.stirrups:
            raise ValueError("a wall takes no stirrups; give horizontal for its shear, and ends.hoops to confine it")
        sized = [key for key in ("bars", "holes", "GJ", "inertia_side") if getattr(self, key)]
        if self.ends and self.ends.at != "both":
            sized.append("ends.at")
        if sized and not self.length:
            raise ValueError(f"{sized[0]} is for a wall of one length; give length, or delete {sized[0]}")
        for key, bars in (("vertical", self.vertical), ("horizontal", self.horizontal)):
            if bars and self._height > _MOST_BARS * bars.spacing:
                raise ValueError(f"{key}.spacing gives over {_MOST_BARS} bars on a face; check its unit")
        steel = sum(bars.diameter for bars in (self.vertical, self.horizontal) if bars)
        if 2 * (self.clear_cover() + steel) > self.thickness:
            raise ValueError(
                f"the bars and cover of both faces take {2 * (self.clear_cover() + steel):g} mm, but thickness is "
                f"{self.thickness:g} mm; check their units, or give less cover"
            )
        if mistake := next(self._wrong_ends(), None):
            raise ValueError(mistake)

    def _wrong_ends(self) -> Iterator[str]:
        if not (ends := self.ends):
            return
        if sum(self._end_lengths()) > (1 + 1e-9) * self._height:
            yield f"the ends take more than the wall's length of {self._height:g} mm; shorten ends.length"
        if self._end_width < self.thickness:
            yield "ends.width is less than the wall's thickness; raise it, or delete it"
        if ends.hoops and ends.hoops.spiral:
            yield "only a circle can have a spiral; delete ends.hoops.spiral"
        if ends.bars:
            along, rows = self._end_grid()
            room = ends.length - 2 * along[0]
            if room < 0 or np.concatenate([np.diff(along), np.diff(rows[0])]).min() < ends.bars.diameter:
                yield "ends.bars do not fit inside the cover of an end; use fewer, or raise ends.length or ends.width"
        if any(cage.shape.core() is None for cage in self._cages()):
            yield "ends.hoops leave no core inside them; give a smaller cover, or check the unit of ends.length"


def lacking_length(name: str, sections: Mapping[str, Section], member: str | None = None) -> Iterator[str]:
    """The mistake, if a wall that has no length is the section of this `member`, or is analysed on its own."""
    if isinstance(wall := sections.get(name), Wall) and not wall.length:
        use = f"for member {member!r}" if member else "to analyse the section"
        yield f"sections.{name}.length: is required {use}; add it. Only a building's walls take theirs from the plan"
