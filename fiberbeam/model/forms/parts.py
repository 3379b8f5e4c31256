"""The parts that a `[building]` lists: columns, beams, walls, floors, and loads on those floors."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec, is_list
from fiberbeam.inputs.units import NOT_NEGATIVE, LineForce, Pressure, SpanLength, Station, convert
from fiberbeam.model.forms.detailing import Detailing, SectionsByLevel, at_level, listed
from fiberbeam.model.members import End
from fiberbeam.model.supports import Slope


def _place(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if not is_list(value) or len(value) != 2:
        raise ValueError(f"{value!r:.60} is no place in plan; write [x, z], or a crossing of the grid such as 'B2'")
    return tuple(convert(part, "span") for part in value)


Place = Annotated[tuple[float, float] | str, BeforeValidator(_place)]
Path = Annotated[tuple[Place, ...], Field(min_length=2, max_length=limits.CORNERS)]
Outline = Annotated[tuple[Place, ...], Field(min_length=3, max_length=limits.CORNERS)]
Holes = Annotated[tuple[Outline, ...], Field(max_length=limits.PATCHES)]
AreaLoad = Annotated[Pressure, NOT_NEGATIVE]
AreaLoadsByLevel = Annotated[tuple[AreaLoad, ...], BeforeValidator(listed)]
NamesByLevel = Annotated[tuple[str, ...], BeforeValidator(listed)]
Levels = Annotated[tuple[Annotated[Count, Field(ge=1)], ...], BeforeValidator(listed), Field(min_length=1)]


class Part(Spec):
    """It is at every level, or at those in `levels`. A column or a wall is in the storey under each."""

    levels: Levels | None = None

    def _is_at(self, level: int) -> bool:
        return self.levels is None or level in self.levels

    def _places(self) -> Iterator[tuple[str, Place]]:
        """Each with its key."""
        for key in ("between", "along", "outline"):
            yield from ((key, place) for place in vars(self).get(key) or ())
        yield from (("holes", place) for hole in vars(self).get("holes", ()) for place in hole)
        if "at" in vars(self):
            yield "at", vars(self)["at"]


class _Framing(Part):
    section: SectionsByLevel
    ends: str | None = None
    end_length: SpanLength | None = None
    releases: Annotated[tuple[End, ...], BeforeValidator(listed)] = ()

    @model_validator(mode="after")
    def _ends_are_given_once(self) -> Self:
        if self.ends and any(detail.ends for detail in self.section):
            raise ValueError("ends is given both here and in section; keep one")
        if self.end_length is not None and self.ends is None:
            raise ValueError("end_length is the length of the section in ends; name that section, or delete end_length")
        return self

    def _detail(self, level: int) -> Detailing:
        own: Detailing = at_level(self.section, level)
        if self.ends is None:
            return own
        return own.model_copy(update={"ends": self.ends, "end_length": self.end_length})


class BuildingColumn(_Framing):
    """A column `at` a place. Its section's height lies along x, until `plan_angle` turns it.

    `releases` pins the `"start"` at the foot of each storey, or the `"end"` at its head.
    """

    at: Place
    plan_angle: Slope = 0.0


class BuildingBeam(_Framing):
    """A straight beam `between` two places. It joins whatever it meets, and `releases` pins its two ends."""

    between: tuple[Place, Place]


class BuildingWall(Part):
    """A wall or a core, `along` places on its centre line. It closes if the last is the first."""

    along: Path
    section: NamesByLevel


class BuildingFloor(Part):
    """A floor within an `outline`, less any `holes`. Its slab's x and z are turned by `plan_angle`.

    `slab`, `dead` and `live` default to the building's.
    """

    outline: Outline
    holes: Holes = ()
    slab: NamesByLevel | None = None
    plan_angle: Slope = 0.0
    dead: AreaLoadsByLevel | None = None
    live: AreaLoadsByLevel | None = None


class Patch(Part):
    """More load by area: within an `outline`, or between two distances along `x` and two along `z`."""

    x: tuple[Station, Station] | None = None
    z: tuple[Station, Station] | None = None
    outline: Outline | None = None
    dead: AreaLoad = 0.0
    live: AreaLoad = 0.0

    @model_validator(mode="after")
    def _has_an_area_and_a_load(self) -> Self:
        if not (self.x is None) == (self.z is None) != (self.outline is None):
            raise ValueError("give either x and z, or outline")
        for key, stretch in (("x", self.x), ("z", self.z)):
            if stretch and stretch[0] >= stretch[1]:
                raise ValueError(f"{key} is [from, to]; put the smaller first")
        if not self.dead and not self.live:
            raise ValueError("it has no load; give dead or live")
        return self


class Partition(Part):
    """An unfactored load by length on the floor, `along` two or more places."""

    along: Path
    dead: Annotated[LineForce, NOT_NEGATIVE] = 0.0
    live: Annotated[LineForce, NOT_NEGATIVE] = 0.0

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        if not self.dead and not self.live:
            raise ValueError("it has no load; give dead or live")
        return self
