"""The `[building]` form: bays in two directions, with slabs or without, and loads by area."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.errors import unknown
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, Pressure, Station
from fiberbeam.model.forms.detailing import Detailing, Lengths, LoadsByLevel, SectionsByLevel, at_level, listed
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.places import GridPlace, line_name
from fiberbeam.sections.slab import Slab

AreaLoad = Annotated[Pressure, NOT_NEGATIVE]
AreaLoadsByLevel = Annotated[tuple[AreaLoad, ...], BeforeValidator(listed)]
_BAYS = re.compile(r"([A-Z]{1,2})(\d{1,3})-([A-Z]{1,2})(\d{1,3})(?:-(\d{1,3}))?")


class Patch(Spec):
    """More load on a rectangle of the plan, between two distances along `x` and two along `z`, from the corner A1.

    It is on every floor, or on those in `levels`.
    """

    x: tuple[Station, Station]
    z: tuple[Station, Station]
    dead: AreaLoad = 0.0
    live: AreaLoad = 0.0
    levels: Annotated[tuple[Annotated[Count, Field(ge=1)], ...], BeforeValidator(listed)] | None = None

    @model_validator(mode="after")
    def _has_an_area_and_a_load(self) -> Self:
        for key in ("x", "z"):
            if getattr(self, key)[0] >= getattr(self, key)[1]:
                raise ValueError(f"{key} is [from, to]; put the smaller first")
        if not self.dead and not self.live:
            raise ValueError("it has no load; give dead or live")
        return self


class Building(Grid):
    """A space frame. Lines A, B, ... follow one another along x, and 1, 2, ... along z.

    Node `B1-2` is on B and 1 at level 2, and column `B1-2` is under it. At that level, beam `A1-B1-2` joins two such
    nodes, and panel `A1-B2-2` lies between two. `dead` and `live` are by area, and `edge_load` is cladding. `beam_z`
    replaces `beam` along z. `missing` bays are named as panels, with or without a level. Slabs have about `cells` to a
    bay beside a lost column, and fewer elsewhere unless `fine` is "all".
    """

    table: ClassVar[str] = "building"
    bay_keys: ClassVar[tuple[str, ...]] = ("bays_x", "bays_z")

    bays_x: Lengths
    bays_z: Lengths
    beam: SectionsByLevel | None = None
    beam_z: SectionsByLevel | None = None
    slab: Annotated[tuple[str, ...], BeforeValidator(listed)] | None = None
    dead: AreaLoadsByLevel | None = None
    live: AreaLoadsByLevel | None = None
    edge_load: LoadsByLevel | None = None
    patches: Annotated[tuple[Patch, ...], Field(max_length=limits.PATCHES)] = ()
    missing: Annotated[tuple[str, ...], BeforeValidator(listed), Field(max_length=limits.PATCHES)] = ()
    cells: Annotated[Count, Field(ge=2, le=40)] = 6
    fine: Literal["near", "all"] = "near"

    @model_validator(mode="after")
    def _has_floors(self) -> Self:
        if not self.beam and not self.slab:
            raise ValueError("it has no floors; give beam, slab or both")
        if not self.beam and (given := [k for k in ("beam_z", "line_load", "beam_joint") if getattr(self, k)]):
            raise ValueError(f"{given[0]} belongs to beams, and a flat slab has none; give beam, or delete it")
        for index, patch in enumerate(self.patches):
            for along, spans in self.spans.items():
                if (end := getattr(patch, along)[1]) > 1.001 * sum(spans):
                    raise ValueError(f"patches[{index}].{along} = {end:g} mm is beyond the plan's {sum(spans):g} mm")
            if max(patch.levels or (1,)) > len(self.storeys):
                raise ValueError(f"patches[{index}].levels: the roof is level {len(self.storeys)}; name none above it")
        for name in self.missing:
            self._bays_named(name)
        return self

    def _bays_named(self, name: str) -> tuple[range, range, range]:
        lines = {line_name(line): line for line in range(len(self.bays_x) + 1)}
        if (found := _BAYS.fullmatch(name.upper())) and {found[1], found[3]} <= lines.keys():
            across, deep = sorted((lines[found[1]], lines[found[3]])), sorted((int(found[2]) - 1, int(found[4]) - 1))
            first, last = (int(found[5]),) * 2 if found[5] else (1, len(self.storeys))
            if across[0] < across[1] and 0 <= deep[0] < deep[1] <= len(self.bays_z) and 0 < first <= len(self.storeys):
                return range(*across), range(*deep), range(first, last + 1)
        raise ValueError(
            f"missing: {name!r:.40} is no bay of the grid from A1 to {list(lines)[-1]}{len(self.bays_z) + 1}; name two "
            f"opposite corners, as in 'A1-B2', and for one floor alone add its level, as in 'A1-B2-{len(self.storeys)}'"
        )

    def has_panel(self, x: int, z: int, level: int) -> bool:
        inside = 0 <= x < len(self.bays_x) and 0 <= z < len(self.bays_z)
        return inside and not any(x in a and z in b and level in c for a, b, c in map(self._bays_named, self.missing))

    def panels(self) -> dict[str, GridPlace]:
        bays = product(self._levels(), range(len(self.bays_z)), range(len(self.bays_x)))
        places = (GridPlace("panel", x, z, level) for level, z, x in bays if self.has_panel(x, z, level))
        return {self._name(place): place for place in places}

    def idle_patches(self) -> Iterator[str]:
        for index, patch in enumerate(self.patches):
            across, deep = (
                [bay for bay, (low, high) in enumerate(pairwise(self.lines(along))) if low < end and start < high]
                for along, (start, end) in zip("xz", (patch.x, patch.z), strict=True)
            )
            if not any(self.has_panel(*at) for at in product(across, deep, patch.levels or self._levels())):
                yield f"building.patches[{index}]: there is no floor under it, so it loads nothing; move or delete it"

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
        return any(self.has_panel(*at) for at in product((x - 1, x), (z - 1, z), range(level, len(self.storeys) + 1)))

    def _usual(self, place: GridPlace) -> Detailing:
        return at_level(self.beam_z, place.level) if self.beam_z and place.along == "z" else super()._usual(place)

    def _has_loads_to_combine(self) -> bool:
        return bool(self.dead or self.live or self.edge_load or self.patches)

    def _on_beam(self, place: GridPlace) -> float:
        cladding = at_level(self.edge_load, place.level) if self.panels_beside(place) == 1 else 0.0
        return float(at_level(self.line_load, place.level) + self.factors.dead * cladding)

    def wrong_floors(self, slabs: Mapping[str, Slab]) -> Iterator[str]:
        yield from (f"building.slab: {unknown('slab', name, slabs)}" for name in self.slab or () if name not in slabs)
        if not any(place.level == len(self.storeys) for place in self.panels().values()):
            yield "building.missing: the top storey has no bay left; keep one, or delete the storey"
