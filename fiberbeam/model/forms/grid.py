"""What `[frame]` and `[building]` share: columns and beams on a grid of lines and levels, on fixed bases."""

from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from functools import cache
from itertools import accumulate, product
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Spec
from fiberbeam.model.forms.detailing import (
    GRAVITY,
    AnyDetailing,
    Combination,
    Detailing,
    Lengths,
    LoadsByLevel,
    SectionsByLevel,
    at_level,
    detailed,
    faces_of,
    has_bars,
)
from fiberbeam.model.joints import Anchorage, Interface, Joint
from fiberbeam.model.loads import AnyLoad, Load, MemberLoad, NodeLoad, Settlement, acts_on
from fiberbeam.model.members import ENDS, Member
from fiberbeam.model.places import Crossing, GridPlace
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure, wrong_interface
from fiberbeam.model.supports import Restraint, Support, is_free
from fiberbeam.sections.shapes import Section

Thicknesses = tuple[float, ...]
"""Of the slabs: none, one, or one for each level."""
Owned = tuple[str, Load]
"""A load, after the name of the member, node or panel that it belongs to."""


class Intact(NamedTuple):
    """A structure with every column in place and no stage yet, and its gravity loads."""

    structure: Structure
    gravity: list[Owned]

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (Stage(control="load", loads=tuple(load for _, load in self.gravity)),) if self.gravity else ()

    def carrying(self, loads: Iterable[Load]) -> Intact:
        """With more loads. What a slab adds to a beam or a panel has that one's name, and then a colon."""
        owned = [(acts_on(load)[1].partition(":")[0], load) for load in loads]
        return Intact(self.structure, self.gravity + owned)


@cache
def _usual_factors(combined: bool) -> Combination:
    return Combination() if combined else Combination(dead=1)


class Grid(Spec):
    """The keys of both forms. A plane frame is a grid with one line along z."""

    table: ClassVar[str]
    bay_keys: ClassVar[tuple[str, ...]]

    storeys: Lengths
    beam: SectionsByLevel | None
    column: SectionsByLevel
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

    def _on_beam(self, place: GridPlace) -> float:
        """The factored load along it."""
        raise NotImplementedError

    # What follows from that.

    @property
    def spans(self) -> dict[str, tuple[float, ...]]:
        """The bays along x, and any along z."""
        return {along: getattr(self, key) for along, key in zip("xz", self.bay_keys, strict=False)}

    @property
    def factors(self) -> Combination:
        return self.combination or _usual_factors(self._has_loads_to_combine())

    def most_members(self) -> int:
        across, deep = len(self.spans["x"]), len(self.spans.get("z", ()))
        return ((2 * across + 1) * (deep + 1) + deep * (across + 1)) * len(self.storeys)

    def places(self) -> dict[str, GridPlace]:
        """Of the columns, and then of the beams."""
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
        """A name in `members` prevails over a pattern, and a later pattern over an earlier one."""
        found = {name: self._usual(place) for name, place in places.items()}
        for pattern, detail in self.members.items():
            if pattern not in places:
                found |= {name: detail for name in places if fnmatchcase(name, pattern)}
        return found | {name: detail for name, detail in self.members.items() if name in places}

    def mistakes(self, sections: Mapping[str, Section], slabs: Thicknesses = ()) -> list[str]:
        """Geometry is checked once the names are right."""
        return list(self._wrong_names(sections)) or list(self._wrong_joints(sections, slabs))

    def _wrong_joints(self, sections: Mapping[str, Section], slabs: Thicknesses) -> Iterator[str]:
        deepest, places = max(max(faces_of(section)) for section in sections.values()), self.places()
        if self.joints == "rigid" and 4 * max((deepest, *slabs)) >= min(*map(min, self.spans.values()), *self.storeys):
            for name, member in self._members(places, sections, slabs, False)[0].items():
                if sum(one for one in member.offsets if isinstance(one, float)) >= 0.999 * self.length(places[name]):
                    key = dict(zip("xz", self.bay_keys, strict=False)).get(places[name].along, "storeys")
                    yield f"{self.table}.{key}: the joint zones take up all of {name}; lengthen it, or check the units"
                    return
        for name, detail in self.detailing(places).items() if self.beam_joint else ():
            if places[name].role == "beam":
                section = sections[detail.ends or detail.section]
                yield from wrong_interface(f"{self.table}.beam_joint", self.beam_joint or Interface(), section)

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        members = self.places()
        for name in self.members:
            if name not in members and not any(fnmatchcase(one, name) for one in members):
                yield f"{self.table}.members: {unknown('member', name, members)}"
        uses = {key: vars(self).get(key) or () for key in ("beam", "beam_z", "column")}
        for key, details in (uses | {"members": tuple(self.members.values())}).items():
            for used in (name for detail in details for name in (detail.section, detail.ends)):
                if used is not None and used not in sections:
                    yield f"{self.table}.{key}: {unknown('section', used, sections)}"
        nodes = self._nodes(members) if self.loads else {}
        for load in self.loads:
            if isinstance(load, NodeLoad) and load.node not in nodes:
                yield f"{self.table}.loads: {unknown('node', load.node, nodes)}"
            elif isinstance(load, MemberLoad) and load.member not in members:
                yield f"{self.table}.loads: {unknown('member', load.member, members)}"
            elif isinstance(load, Settlement):
                yield f"{self.table}.loads: these are gravity loads; move support {load.support!r} in a stage's loads"

    def lines(self, along: str) -> list[float]:
        """The grid lines' distances along x or z, or the levels' along y."""
        return [0.0, *accumulate(self.storeys if along == "y" else self.spans.get(along, ()))]

    def _crossings(self, places: Mapping[str, GridPlace]) -> list[Crossing]:
        found = {corner for place in places.values() if place.role == "column" for corner in place.corners}
        return sorted(found, key=lambda crossing: crossing[::-1])

    def _nodes(self, places: Mapping[str, GridPlace]) -> dict[str, Any]:
        across, up, deep = map(self.lines, "xyz")
        return {
            self.node_name(x, z, level): (across[x], up[level], deep[z])[: 1 + len(self.spans)]
            for x, z, level in self._crossings(places)
        }

    def bare(
        self, sections: Mapping[str, Section], slip_joints: bool, masses: Mapping[str, float], slabs: Thicknesses = ()
    ) -> Intact:
        """The columns and beams, with their loads. `masses` has each section's per length, if self-weight counts."""
        places = self.places()
        members, joints = self._members(places, sections, slabs, slip_joints)
        nodes, supports = self._nodes(places), self._supports(places)
        structure = Structure(nodes, members, joints, supports, (), carries_own_weight=True, grid=places)
        return Intact(structure, self._gravity(places, members, masses)).carrying(self.loads)

    def zones(
        self, places: Mapping[str, GridPlace], sections: Mapping[str, Section], slabs: Thicknesses
    ) -> dict[tuple[Crossing, str], tuple[float, float]]:
        """How far each joint reaches from its node, back and forward along x, y and z."""
        faces = {name: faces_of(section) for name, section in sections.items()}
        found: dict[tuple[Crossing, str], tuple[float, float]] = {}
        for name, detail in self.detailing(places).items() if self.joints == "rigid" else ():
            place, own = places[name], faces[detail.ends or detail.section]
            half = at_level(slabs, place.level) / 2
            if place.role == "column":  # Its top face looks along -x.
                across = {"x": (own.top, own.bottom), "z": (own.side, own.side)}
                reaches = [*product(place.corners, across.items()), (place.crossing, ("y", (half, half)))]
            else:  # The nodes are in the middle of any slab, and the beam's top is flush with it.
                drop = faces[detail.section].top - half if half else 0.0
                reaches = [(corner, ("y", (own.bottom + drop, own.top - drop))) for corner in place.corners]
            for corner, (along, (back, forward)) in reaches:
                known = found.get((corner, along), (0.0, 0.0))
                found[corner, along] = max(known[0], back), max(known[1], forward)
        return found

    def _members(
        self, places: Mapping[str, GridPlace], sections: Mapping[str, Section], slabs: Thicknesses, slip_joints: bool
    ) -> tuple[dict[str, Member], dict[str, Joint]]:
        zones, there = self.zones(places, sections, slabs), set(places.values())
        members, joints, bases = dict[str, Member](), dict[str, Joint](), dict[str, Joint]()
        for name, detail in self.detailing(places).items():
            place = places[name]
            first, second = (zones.get((corner, place.along or "y"), (0.0, 0.0)) for corner in place.corners)
            start, end = (self.node_name(*corner) for corner in place.corners)
            members[name] = detailed((start, end), detail, (first[1], second[0]), self.length(place))
            slips = slip_joints and self.joints == "rigid" and has_bars(sections, detail)
            if place.role == "column":
                bases |= {f"{name}_start": Joint(member=name, at="start")} if slips and place.level == 1 else {}
            elif slips or self.beam_joint:
                for at, zone, step in zip(ENDS, (first, second), (-1, 1), strict=True):
                    onward = place._replace(**{place.along: getattr(place, place.along) + step})
                    keys = dict(self.beam_joint or ())
                    if onward in there and any(zone) and not keys.get("anchorage"):
                        keys["anchorage"] = Anchorage(type="continuous", length=sum(zone))
                    joints[f"{name}_{at}"] = Joint(member=name, at=at, **keys)
        return members, joints | bases

    def _supports(self, places: Mapping[str, GridPlace]) -> dict[str, Support]:
        in_space, crossings = "z" in self.spans, self._crossings(places)
        fixed = Support(**dict.fromkeys(("x", "y", "rz", *(("z", "rx", "ry") if in_space else ())), "fixed"))
        held: dict[str, dict[str, Restraint]] = {}
        sides = [("x", 0, self.lateral_left), ("x", len(self.spans["x"]), self.lateral_right)]
        sides += [("z", 0, None), ("z", len(self.spans["z"]), None)] if in_space else []
        for along, line, own in sides:
            for crossing in () if is_free(restraint := own or self.lateral) else crossings:
                if crossing[2] and crossing["xz".index(along)] == line:
                    held.setdefault(self.node_name(*crossing), {})[along] = restraint
        bases = {self.node_name(*crossing): fixed for crossing in crossings if crossing[2] == 0}
        return bases | {node: Support(**restraints) for node, restraints in held.items()}

    def _gravity(
        self, places: Mapping[str, GridPlace], members: Mapping[str, Member], masses: Mapping[str, float]
    ) -> list[Owned]:
        down = {name: self._on_beam(place) if place.role == "beam" else 0.0 for name, place in places.items()}
        if masses:
            weights = {name: GRAVITY * mass for name, mass in masses.items()}
            factor = self.factors.dead
            for name, member in members.items():  # End sections may differ in size, so take the mean.
                length, usual = self.length(places[name]), weights[member.section]
                extra = sum((weights[s.section] - usual) * ((s.end or length) - s.start) for s in member.segments)
                down[name] += factor * (usual + extra / length)
        # Most beams carry the same load, which need be checked only once.
        alike = {load: MemberLoad(member="any", y=-load) for load in set(down.values()) if load}
        return [(name, alike[load].model_copy(update={"member": name})) for name, load in down.items() if load]
