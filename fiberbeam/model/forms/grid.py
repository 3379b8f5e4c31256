"""What `[frame]` and `[building]` share: storeys, and columns and beams on a grid of lines."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cache
from itertools import accumulate, product
from typing import ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Spec
from fiberbeam.model.combinations import wrong_places
from fiberbeam.model.directions import IN_PLANE, IN_SPACE
from fiberbeam.model.forms.detailing import (
    AnyDetailing,
    Combination,
    Detailing,
    Lengths,
    LoadsByLevel,
    SectionsByLevel,
    at_level,
)
from fiberbeam.model.forms.drawing import Drawing, DrawnBeam, DrawnColumn
from fiberbeam.model.forms.framing import Framing
from fiberbeam.model.forms.walls import Lost
from fiberbeam.model.joints import Interface
from fiberbeam.model.loads import AnyLoad, Settlement
from fiberbeam.model.structure import Structure, wrong_interface
from fiberbeam.model.supports import Restraint, Support, is_free, spelled_out
from fiberbeam.model.vectors import Point
from fiberbeam.sections.shapes import Section
from fiberbeam.sections.wall import Wall

Crossing = tuple[int, int, int]
"""A grid line along x, one along z, and a level. Each counts from zero."""


class GridPlace(NamedTuple):
    """The crossing at a column's top, at a beam's first node, or at a panel's first corner.

    A beam's bay is its `x` or its `z`, whichever it runs `along`. A panel is in bay `x` and bay `z`.
    """

    role: Literal["column", "beam", "panel"]
    x: int
    z: int
    level: int
    along: Literal["x", "z", ""] = ""

    @property
    def crossing(self) -> Crossing:
        return self.x, self.z, self.level

    @property
    def corners(self) -> tuple[Crossing, ...]:
        """The crossings that it joins, in the order of a member's nodes."""
        _, x, z, level, along = self
        if self.role == "column":
            return (x, z, level - 1), (x, z, level)
        if self.role == "beam":
            return (x, z, level), (x + (along == "x"), z + (along == "z"), level)
        return (x, z, level), (x + 1, z, level), (x, z + 1, level), (x + 1, z + 1, level)


@cache
def _usual_factors(combined: bool) -> Combination:
    return Combination() if combined else Combination(dead=1)


def matching(pattern: str, names: Collection[str]) -> list[str]:
    return [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]


class Grid(Spec):
    """The keys of both forms. A plane frame is a grid with one line along z."""

    table: ClassVar[str]
    bay_keys: ClassVar[tuple[str, ...]]

    storeys: Lengths
    beam: SectionsByLevel | None
    column: SectionsByLevel | None
    members: dict[str, AnyDetailing] = Field(default_factory=dict)
    joints: Literal["rigid", "centreline"] = "rigid"
    beam_joint: Interface | None = None
    line_load: LoadsByLevel | None = None
    combination: Combination | None = None
    loads: tuple[AnyLoad, ...] = ()
    lateral: Restraint = "free"
    lateral_left: Restraint | None = None
    lateral_right: Restraint | None = None

    @model_validator(mode="after")
    def _lists_fit_the_storeys(self) -> Self:
        for key in ("beam", "beam_z", "column", "slab", "line_load", "edge_load", "dead", "live"):
            if (values := vars(self).get(key)) is not None and len(values) not in (1, len(self.storeys)):
                raise ValueError(f"{key} has {len(values)} values; give one, or one for each of the storeys")
        return self

    # What each form says for itself.

    def node_name(self, x: int, z: int, level: int) -> str:
        """Also the name of the column under that node."""
        raise NotImplementedError

    def _name(self, place: GridPlace) -> str:
        """Of a beam or a panel."""
        raise NotImplementedError

    def _exists(self, place: GridPlace) -> bool:
        return True

    def _usual(self, place: GridPlace) -> Detailing:
        detail: Detailing = at_level(self.column if place.role == "column" else self.beam, place.level)
        return detail

    def _has_loads_to_combine(self) -> bool:
        raise NotImplementedError

    def _on_beams(self, level: int) -> float:
        """The factored load along each."""
        return float(at_level(self.line_load, level))

    def _drawn(self) -> Drawing:
        """Before `members` changes any section."""
        across, deep, columns, beams = self.lines("x"), self.lines("z"), [], []
        for name, place in self.places().items():
            near, far = place.corners
            first, start = self.node_name(*near), complex(across[near[0]], deep[near[1]])
            if place.role == "column":
                columns.append(DrawnColumn(name, first, start, place.level, self._usual(place)))
            else:
                second, end = self.node_name(*far), complex(across[far[0]], deep[far[1]])
                beams.append(DrawnBeam(name, (start, end), place.level, self._usual(place), (first, second)))
        return Drawing(self.table, self.lines("y"), columns, beams, [], on_grid=True)

    # What follows from that.

    @property
    def spans(self) -> dict[str, tuple[float, ...]]:
        """The bays along x, and any along z."""
        return {along: getattr(self, key) or () for along, key in zip("xz", self.bay_keys, strict=False)}

    @property
    def factors(self) -> Combination:
        return self.combination or _usual_factors(self._has_loads_to_combine())

    def most_members(self) -> int:
        across, deep = len(self.spans["x"]), len(self.spans.get("z", ()))
        return ((2 * across + 1) * (deep + 1) + deep * (across + 1)) * len(self.storeys)

    def lines(self, along: str) -> list[float]:
        """The grid lines' distances along x or z, or the levels' along y."""
        return [0.0, *accumulate(self.storeys if along == "y" else self.spans.get(along, ()))]

    def places(self) -> dict[str, GridPlace]:
        """Of the grid's own columns, and then of its beams."""
        across, deep = len(self.spans["x"]), len(self.spans.get("z", ()))
        crossings = list(product(range(1, len(self.storeys) + 1), range(deep + 1), range(across + 1)))
        columns = [GridPlace("column", x, z, level) for level, z, x in crossings]
        beams = [GridPlace("beam", x, z, level, "x") for level, z, x in crossings if x < across]
        beams += [GridPlace("beam", x, z, level, "z") for level, z, x in crossings if z < deep]
        named = {self.node_name(*place.crossing): place for place in filter(self._exists, columns)}
        return named | {self._name(place): place for place in filter(self._exists, beams)}

    def column_places(self) -> dict[str, GridPlace]:
        return {name: place for name, place in self.places().items() if place.role == "column"}

    def length(self, place: GridPlace) -> float:
        """Of a member from node to node, or of a panel's shorter side."""
        if place.role == "column":
            return self.storeys[place.level - 1]
        return min(self.spans[along][getattr(place, along)] for along in place.along or "xz")

    def detailing(self, places: Mapping[str, GridPlace]) -> dict[str, Detailing]:
        """The sections of some of its `places`."""
        details = self._drawing().details
        return {name: details.get(name) or self._usual(place) for name, place in places.items()}

    def zones(
        self, places: Mapping[str, GridPlace], sections: Mapping[str, Section], slabs: Sequence[float]
    ) -> dict[tuple[Crossing, str], tuple[float, float]]:
        """How far the joints of some `places` reach from their nodes, back and forward along x, y and z."""
        if self.joints != "rigid":
            return {}
        framing, across, deep = self._framing(sections, self._by_level(slabs)), self.lines("x"), self.lines("z")
        return {
            ((x, z, level), along): reach
            for x, z, level in {corner for place in places.values() for corner in place.corners}
            for along, reach in framing.reaches(complex(across[x], deep[z]), level).items()
        }

    def mistakes(self, sections: Mapping[str, Section], slabs: Sequence[float] = ()) -> list[str]:
        """Geometry is checked once the names are right. `slabs` has their thickness, or that at each level."""
        if wrong := list(self._wrong_names(sections)):
            return wrong
        try:
            return self._wrong_loads(self._joined(self._framing(sections, self._by_level(slabs))))
        except ValueError as error:
            return str(error).splitlines()

    def _by_level(self, slabs: Sequence[float]) -> dict[int, float]:
        return {level: at_level(tuple(slabs), level) for level in range(1, len(self.storeys) + 1)}

    def _framing(
        self, sections: Mapping[str, Section], slabs: Mapping[int, float], lost: Lost | None = None
    ) -> Framing:
        return Framing(self._drawing(), sections, slabs, lost or Lost(), self.joints == "rigid")

    def _joined(self, framing: Framing, slip_joints: bool = False) -> Structure:
        """Its columns, beams and walls, with no floors and no stages."""
        framing.add_members(slip_joints, self.beam_joint)
        nodes = framing.nodes(in_space := "z" in self.spans)
        return Structure(
            nodes,
            framing.members,
            framing.joints,
            self._supports(nodes, IN_SPACE if in_space else IN_PLANE),
            stages=(),
            carries_own_weight=True,
            roles=framing.roles,
            heights=tuple(self.lines("y")),
            grid_lines={along: tuple(self.lines(along)) for along, bays in self.spans.items() if bays},
            links=framing.links(),
            sections=framing.walls.sections,
        )

    def _centre_lines(self) -> Structure:
        """With no sections known. A wall with next to no thickness can stand for that of any part."""
        drawing, thin = self._drawing(), Wall(thickness=1, material="")
        names = [*(name for _, name in self._sections_named()), *(leg.section for leg in drawing.legs)]
        return self._joined(self._framing(dict.fromkeys(names, thin), {}))

    def _wrong_loads(self, structure: Structure) -> list[str]:
        return [f"{self.table}.loads:{line.partition(':')[2]}" for line in wrong_places({"": self.loads}, structure)]

    def _drawing(self) -> Drawing:
        """A name in `members` prevails over a pattern, and a later pattern over an earlier one."""
        drawn = self._drawn()
        if not self.members:
            return drawn
        names = drawn.details
        patterns = sorted(self.members, key=names.__contains__)
        own = {name: self.members[pattern] for pattern in patterns for name in matching(pattern, names)}
        columns = [one._replace(detail=own.get(one.name, one.detail)) for one in drawn.columns]
        beams = [one._replace(detail=own.get(one.name, one.detail)) for one in drawn.beams]
        return drawn._replace(columns=columns, beams=beams)

    def _sections_named(self) -> Iterator[tuple[str, str]]:
        """Each with its key."""
        uses = {key: vars(self).get(key) or () for key in ("beam", "beam_z", "column")}
        for key, details in (uses | {"members": tuple(self.members.values())}).items():
            yield from ((key, name) for one in details for name in (one.section, one.ends) if name is not None)

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        wrong = [(key, name) for key, name in self._sections_named() if name not in sections]
        yield from (f"{self.table}.{key}: {unknown('section', name, sections)}" for key, name in wrong)
        for load in self.loads:
            if isinstance(load, Settlement):
                yield f"{self.table}.loads: these are gravity loads; move support {load.support!r} in a stage's loads"
        if self.members or self.beam_joint:
            drawing = self._drawing()
            names = drawing.details
            for pattern in self.members:
                if not matching(pattern, names):
                    yield f"{self.table}.members: {unknown('member', pattern, names)}"
            for name in dict.fromkeys(beam.detail.ends or beam.detail.section for beam in drawing.beams):
                if self.beam_joint and not wrong:
                    yield from wrong_interface(f"{self.table}.beam_joint", self.beam_joint, sections[name])

    def _supports(self, nodes: Mapping[str, Point], directions: tuple[str, ...]) -> dict[str, Support]:
        """What stands on the ground is fixed. The lateral restraints hold the nodes on the outer grid lines."""
        fixed, held = spelled_out("fixed", directions), dict[str, dict[str, Restraint]]()
        sides = [("x", 0.0, self.lateral_left), ("x", self.lines("x")[-1], self.lateral_right)]
        sides += [("z", 0.0, None), ("z", self.lines("z")[-1], None)] if "z" in self.spans else []
        for along, line, own in sides:
            for node, point in () if is_free(restraint := own or self.lateral) else nodes.items():
                if point[1] and point["xyz".index(along)] == line:
                    held.setdefault(node, {})[along] = restraint
        bases = {node: fixed for node, point in nodes.items() if not point[1]}
        return bases | {node: Support(**restraints) for node, restraints in held.items()}
