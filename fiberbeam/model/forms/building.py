"""The `[building]` form: a grid of bays, a list of parts, or both, with loads by area."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.errors import unknown
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count
from fiberbeam.model.forms.detailing import Detailing, Lengths, LoadsByLevel, SectionsByLevel, at_level, listed
from fiberbeam.model.forms.drawing import Drawing, DrawnBeam, DrawnColumn, DrawnLeg
from fiberbeam.model.forms.grid import Grid, GridPlace, matching
from fiberbeam.model.forms.parts import (
    AreaLoadsByLevel,
    BuildingBeam,
    BuildingColumn,
    BuildingFloor,
    BuildingWall,
    Holes,
    NamesByLevel,
    Part,
    Partition,
    Patch,
    Place,
)
from fiberbeam.model.places import TOUCHING, line_name
from fiberbeam.model.supports import AnySupport, Support, is_free, spelled_out
from fiberbeam.model.vectors import Point
from fiberbeam.sections.shapes import Section
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.wall import Wall

Patterns = Annotated[tuple[str, ...], BeforeValidator(listed), Field(max_length=limits.PATCHES)]
_BAYS = re.compile(r"([A-Z]{1,2})(\d{1,3})-([A-Z]{1,2})(\d{1,3})(?:-(\d{1,3}))?")
_CROSSING = re.compile(r"([A-Z]{1,2})(\d{1,3})")
_LISTS = ("columns", "beams", "walls", "floors")


class Building(Grid):
    """A building in space. Grid lines A, B, ... follow one another along x, and 1, 2, ... along z.

    Node `B1-2` is on B and 1 at level 2, and column `B1-2` is under it. At that level, beam `A1-B1-2` joins two such
    nodes, and panel `A1-B2-2` lies between two. `dead` and `live` are by area, and `edge_load` is cladding. `beam_z`
    replaces `beam` along z. `missing` bays are named as panels, with or without a level, and `omit` names columns and
    beams. `columns`, `beams`, `walls` and `floors` add parts anywhere. Slabs have about `cells` to a bay beside a lost
    column, and fewer elsewhere unless `fine` is "all".
    """

    table: ClassVar[str] = "building"
    bay_keys: ClassVar[tuple[str, ...]] = ("bays_x", "bays_z")

    bays_x: Lengths | None = None
    bays_z: Lengths | None = None
    column: SectionsByLevel | None = None
    beam: SectionsByLevel | None = None
    beam_z: SectionsByLevel | None = None
    slab: NamesByLevel | None = None
    dead: AreaLoadsByLevel | None = None
    live: AreaLoadsByLevel | None = None
    edge_load: LoadsByLevel | None = None
    patches: Annotated[tuple[Patch, ...], Field(max_length=limits.PATCHES)] = ()
    partitions: Annotated[tuple[Partition, ...], Field(max_length=limits.PATCHES)] = ()
    missing: Patterns = ()
    omit: Patterns = ()
    holes: Holes = ()
    columns: dict[str, BuildingColumn] = Field(default_factory=dict, max_length=limits.PARTS)
    beams: dict[str, BuildingBeam] = Field(default_factory=dict, max_length=limits.PARTS)
    walls: dict[str, BuildingWall] = Field(default_factory=dict, max_length=limits.PATCHES)
    floors: dict[str, BuildingFloor] = Field(default_factory=dict, max_length=limits.PATCHES)
    supports: dict[str, AnySupport] = Field(default_factory=dict, max_length=limits.PARTS)
    cells: Annotated[Count, Field(ge=2, le=40)] = 6
    fine: Literal["near", "all"] = "near"

    @model_validator(mode="after")
    def _fits_its_grid(self) -> Self:
        if (self.bays_x is None) != (self.bays_z is None):
            raise ValueError(
                "a grid needs both bays_x and bays_z; add the other, or delete this one and list the parts"
            )
        if not self.bays_x:
            of_a_grid = [key for key in ("column", "beam", "beam_z", "missing", "omit", "holes") if getattr(self, key)]
            sides = (key for key in ("lateral", "lateral_left", "lateral_right") if getattr(self, key))
            if given := of_a_grid + [key for key in sides if not is_free(getattr(self, key))]:
                raise ValueError(f"{given[0]} belongs to a grid; give bays_x and bays_z, or delete it")
        if not (self.column or self.columns or self.walls):
            raise ValueError("nothing holds it up; give column with a grid, or list columns or walls")
        if not (self.beam or self.slab or any(getattr(self, key) for key in _LISTS)):
            raise ValueError("it has no floors; give beam, slab or both")
        for key in ("beam_z", "line_load", "beam_joint"):
            if getattr(self, key) and not (self.beam or (self.beams and key != "beam_z")):
                raise ValueError(f"{key} belongs to beams, and a flat slab has none; give beam, or delete it")
        for name in self.missing:
            self._bays_named(name)
        for place in (place for hole in self.holes for place in hole):
            self._located(place, "holes")
        return self

    @model_validator(mode="after")
    def _parts_are_within_it(self) -> Self:
        for name, part in self._parts().items():
            if name.partition(".")[0] in _LISTS and not re.fullmatch(r"[^:/]+", name.partition(".")[2]):
                raise ValueError(f"{name}: a colon or a slash marks the pieces of a part; give it a name without them")
            if max(part.levels or (1,)) > len(self.storeys):
                raise ValueError(f"{name}.levels: the roof is level {len(self.storeys)}; name none above it")
            for key in ("section", "slab", "dead", "live"):
                if isinstance(values := vars(part).get(key), tuple) and len(values) not in (1, len(self.storeys)):
                    raise ValueError(f"{name}.{key} has {len(values)} values; give one, or one for each of the storeys")
            places = [self._located(place, f"{name}.{key}") for key, place in part._places()]
            for key in vars(part).keys() & {"between", "along"}:
                if any(abs(b - a) <= TOUCHING for a, b in pairwise(places)):
                    raise ValueError(f"{name}.{key}: two places in a row are the same; move one, or check the units")
        for (index, patch), (along, spans) in product(enumerate(self.patches), self.spans.items()):
            if not self.floors and (end := (getattr(patch, along) or (0, 0))[1]) > 1.001 * sum(spans):
                raise ValueError(f"patches[{index}].{along} = {end:g} mm is beyond the plan's {sum(spans):g} mm")
        return self

    def _parts(self) -> dict[str, Part]:
        """By their places in the file."""
        loads = {f"{key}[{n}]": one for key in ("patches", "partitions") for n, one in enumerate(getattr(self, key))}
        return {f"{key}.{name}": part for key in _LISTS for name, part in getattr(self, key).items()} | loads

    @property
    def _is_regular(self) -> bool:
        """Whether it is no more than its grid."""
        return not any(getattr(self, key) for key in (*_LISTS, "omit", "holes", "supports"))

    def _line_numbers(self) -> dict[str, int]:
        return {line_name(line): line for line in range(len(self.spans["x"]) + 1)}

    def _located(self, place: Place, key: str = "") -> complex:
        if not isinstance(place, str):
            return complex(*place)
        if not self.bays_x:
            raise ValueError(f"{key}: {place!r:.40} would be a crossing of the grid, and there is none; write [x, z]")
        lines, deep = self._line_numbers(), self.lines("z")
        if (found := _CROSSING.fullmatch(place.upper())) and found[1] in lines and 0 < int(found[2]) <= len(deep):
            return complex(self.lines("x")[lines[found[1]]], deep[int(found[2]) - 1])
        raise ValueError(
            f"{key}: {place!r:.40} is no crossing of the grid from A1 to {list(lines)[-1]}{len(deep)}; name one, or "
            "write [x, z]"
        )

    def _bays_named(self, name: str) -> tuple[range, range, range]:
        lines, rows = self._line_numbers(), len(self.spans["z"])
        if (found := _BAYS.fullmatch(name.upper())) and {found[1], found[3]} <= lines.keys():
            across, deep = sorted((lines[found[1]], lines[found[3]])), sorted((int(found[2]) - 1, int(found[4]) - 1))
            first, last = (int(found[5]),) * 2 if found[5] else (1, len(self.storeys))
            if across[0] < across[1] and 0 <= deep[0] < deep[1] <= rows and 0 < first <= len(self.storeys):
                return range(*across), range(*deep), range(first, last + 1)
        raise ValueError(
            f"missing: {name!r:.40} is no bay of the grid from A1 to {list(lines)[-1]}{rows + 1}; name two "
            f"opposite corners, as in 'A1-B2', and for one floor alone add its level, as in 'A1-B2-{len(self.storeys)}'"
        )

    def has_panel(self, x: int, z: int, level: int) -> bool:
        inside = 0 <= x < len(self.spans["x"]) and 0 <= z < len(self.spans["z"])
        return inside and not any(x in a and z in b and level in c for a, b, c in map(self._bays_named, self.missing))

    def panels(self) -> dict[str, GridPlace]:
        """The grid's bays that have a floor."""
        bays = product(self._levels(), range(len(self.spans["z"])), range(len(self.spans["x"])))
        places = (GridPlace("panel", x, z, level) for level, z, x in bays if self.has_panel(x, z, level))
        return {self._name(place): place for place in places} if self.beam or self.slab else {}

    def _levels(self) -> range:
        return range(1, len(self.storeys) + 1)

    def panels_beside(self, beam: GridPlace) -> int:
        _, x, z, level, along = beam
        return self.has_panel(x, z, level) + self.has_panel(x - (along == "z"), z - (along == "x"), level)

    def node_name(self, x: int, z: int, level: int) -> str:
        return f"{line_name(x)}{z + 1}-{level}"

    def _name(self, place: GridPlace) -> str:
        return f"{line_name(place.x)}{place.z + 1}-{self.node_name(*place.corners[-1])}"

    def _exists(self, place: GridPlace) -> bool:
        if place.role == "beam":
            return bool(self.beam and self.panels_beside(place))
        _, x, z, level, _ = place
        above = product((x - 1, x), (z - 1, z), range(level, len(self.storeys) + 1))
        return bool(self.column) and any(self.has_panel(*at) for at in above)

    def places(self) -> dict[str, GridPlace]:
        whole = super().places()
        omitted = {name for pattern in self.omit for name in matching(pattern, whole)}
        return {name: place for name, place in whole.items() if name not in omitted}

    def most_members(self) -> int:
        legs = sum(len(wall.along) - 1 for wall in self.walls.values())
        return super().most_members() + (len(self.columns) + len(self.beams) + legs) * len(self.storeys)

    def _usual(self, place: GridPlace) -> Detailing:
        return at_level(self.beam_z, place.level) if self.beam_z and place.along == "z" else super()._usual(place)

    def _has_loads_to_combine(self) -> bool:
        own = any(floor.dead or floor.live for floor in self.floors.values())
        return bool(self.dead or self.live or self.edge_load or self.patches or self.partitions or own)

    def _drawn(self) -> Drawing:
        drawn = super()._drawn()
        for level in self._levels():
            for name, column in self.columns.items():
                if column._is_at(level):
                    at, own = self._located(column.at), (column._detail(level), column.plan_angle, column.releases)
                    drawn.columns.append(DrawnColumn(f"{name}-{level}", f"{name}-{level - 1}", at, level, *own))
            for name, beam in self.beams.items():
                if beam._is_at(level):
                    line, detail = (self._located(beam.between[0]), self._located(beam.between[1])), beam._detail(level)
                    drawn.beams.append(DrawnBeam(f"{name}-{level}", line, level, detail, releases=beam.releases))
            drawn.legs.extend(leg for name in self.walls for leg in self._legs(name, level))
        return drawn._replace(on_grid=not (self.columns or self.beams or self.walls))

    def _legs(self, name: str, level: int) -> Iterator[DrawnLeg]:
        """A corner's confined end belongs to the leg that starts there."""
        wall = self.walls[name]
        lines = list(pairwise(map(self._located, wall.along))) if wall._is_at(level) else []
        for number, line in enumerate(lines, start=1):
            centroid = sum((a + b) / 2 * abs(b - a) for a, b in lines) / sum(abs(b - a) for a, b in lines)
            is_free_end = number == len(lines) and abs(line[1] - lines[0][0]) > TOUCHING
            yield DrawnLeg(name, number, line, level, at_level(wall.section, level), (True, is_free_end), centroid)

    def _sections_named(self) -> Iterator[tuple[str, str]]:
        yield from super()._sections_named()
        for key, part in self._parts().items():
            if isinstance(part, BuildingColumn | BuildingBeam):
                names = (name for detail in part.section for name in (detail.section, detail.ends, part.ends) if name)
                yield from ((f"{key}.section", name) for name in names)

    def _slabs_named(self) -> dict[str, str]:
        """For each slab that it names, a key that does."""
        own = {name: f"floors.{key}.slab" for key, floor in self.floors.items() for name in floor.slab or ()}
        return own | dict.fromkeys(self.slab or (), "slab")

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        yield from super()._wrong_names(sections)
        for key, name in ((key, name) for key, wall in self.walls.items() for name in wall.section):
            if not isinstance(section := sections.get(name), Wall):
                cause = f"{name!r} is no wall; give it type = 'wall'" if section else unknown("section", name, sections)
                yield f"building.walls.{key}.section: {cause}"
            elif section.length:
                yield f"sections.{name}.length: building.walls.{key}.along gives each leg's; delete it, and any bars"
        whole = super().places() if self.omit else {}
        for pattern in self.omit:
            if not matching(pattern, whole):
                yield f"building.omit: {unknown('column or beam of the grid', pattern, whole)}"

    def wrong_floors(self, slabs: Mapping[str, Slab]) -> Iterator[str]:
        """Each slab that it names must be one of these, and the roof must have a part."""
        for name, key in self._slabs_named().items():
            if name not in slabs:
                yield f"building.{key}: {unknown('slab', name, slabs)}"
        top = len(self.storeys)
        is_listed = any(part._is_at(top) for key in _LISTS for part in getattr(self, key).values())
        if self.missing and not is_listed and not any(place.level == top for place in self.panels().values()):
            yield "building.missing: the top storey has no bay left; keep one, or delete the storey"

    def _supports(self, nodes: Mapping[str, Point], directions: tuple[str, ...]) -> dict[str, Support]:
        """A name in `supports` prevails over a pattern."""
        found = super()._supports(nodes, directions)
        for pattern in sorted(self.supports, key=nodes.__contains__):
            if not (names := matching(pattern, nodes)):
                raise ValueError(f"building.supports: {unknown('node', pattern, nodes)}")
            found |= dict.fromkeys(names, spelled_out(self.supports[pattern], directions))
        return found
