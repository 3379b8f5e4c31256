"""The `[frame]` form: bays and storeys on fixed bases, with their sections and gravity loads."""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.errors import unknown
from fiberbeam.model.joints import Anchorage, Interface, Joint
from fiberbeam.model.members import ENDS, Member, Point, Segment
from fiberbeam.model.stages import AnyLoad, MemberLoad, NodeLoad, Stage
from fiberbeam.model.structure import Structure, wrong_interface
from fiberbeam.model.supports import Restraint, Support, is_free
from fiberbeam.reading import limits
from fiberbeam.reading.spec import Spec
from fiberbeam.reading.units import NOT_NEGATIVE, LineForce, Ratio, SpanLength
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Section, Shape

GRAVITY = 9806.65
_END_SHARE = 0.25


class Detailing(Spec):
    """A member's `section`, and another one, `ends`, for `end_length` from each face (default: a quarter of it)."""

    section: str
    ends: str | None = None
    end_length: SpanLength | None = None

    @model_validator(mode="after")
    def _end_length_has_ends(self) -> Self:
        if self.end_length is not None and self.ends is None:
            raise ValueError("end_length is the length of the section in ends; name that section, or delete end_length")
        return self


class Combination(Spec):
    """Load factors. The defaults are those of UFC 4-023-03 for a lost column."""

    dead: Annotated[Ratio, NOT_NEGATIVE] = 1.2
    live: Annotated[Ratio, NOT_NEGATIVE] = 0.5


def _named(value: Any) -> Any:
    return {"section": value} if isinstance(value, str) else value


def listed(value: Any) -> Any:
    """One value stands for a list of one."""
    return value if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0 else (value,)


AnyDetailing = Annotated[Detailing, BeforeValidator(_named)]
SectionsByLevel = Annotated[tuple[AnyDetailing, ...], BeforeValidator(listed)]
LoadsByLevel = Annotated[tuple[Annotated[LineForce, NOT_NEGATIVE], ...], BeforeValidator(listed)]
Lengths = Annotated[tuple[SpanLength, ...], Field(min_length=1, max_length=limits.BAYS_OR_STOREYS)]


@cache
def line_name(line: int) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    return (line_name(line // 26 - 1) if line >= 26 else "") + chr(ord("A") + line % 26)


def node_name(line: int, level: int) -> str:
    """Also the name of the column under that node."""
    return f"{line_name(line)}{level}"


def beam_name(bay: int, level: int) -> str:
    return f"{line_name(bay)}-{node_name(bay + 1, level)}"


class Frame(Spec):
    """A plane frame. Node `C1` is line C at level 1, column `C1` is under it, and beam `B-C1` is on its left.

    `beam`, `column` and the line loads are one value, or a list from the lowest level up. `members` overrides by name.
    """

    bays: Lengths
    storeys: Lengths
    beam: SectionsByLevel
    column: SectionsByLevel
    members: dict[str, AnyDetailing] = Field(default_factory=dict)
    joints: Literal["rigid", "centreline"] = "rigid"
    beam_joint: Interface | None = None
    line_load: LoadsByLevel | None = None
    dead: LoadsByLevel | None = None
    live: LoadsByLevel | None = None
    combination: Combination | None = None
    loads: tuple[AnyLoad, ...] = ()
    lateral: Restraint = "free"
    lateral_left: Restraint | None = None
    lateral_right: Restraint | None = None

    @model_validator(mode="after")
    def _lists_fit_the_storeys(self) -> Self:
        for key in ("beam", "column", "line_load", "dead", "live"):
            if (values := getattr(self, key)) is not None and len(values) not in (1, len(self.storeys)):
                raise ValueError(f"{key} has {len(values)} values; give one, or one for each of the storeys")
        if self.line_load and (self.dead or self.live or self.combination):
            raise ValueError("line_load is already factored; give either it, or dead and live with a combination")
        return self

    def columns(self) -> dict[str, tuple[int, int]]:
        """The line and the level of each column's top."""
        lines = range(len(self.bays) + 1)
        return {node_name(line, level): (line, level) for level in self._levels() for line in lines}

    def beams(self) -> dict[str, tuple[int, int]]:
        """The bay and the level of each beam."""
        return {beam_name(bay, level): (bay, level) for level in self._levels() for bay in range(len(self.bays))}

    def _levels(self) -> range:
        return range(1, len(self.storeys) + 1)

    def _detailing(self) -> dict[str, Detailing]:
        usual = {name: _at(self.column, level) for name, (_, level) in self.columns().items()}
        return usual | {name: _at(self.beam, level) for name, (_, level) in self.beams().items()} | self.members

    def mistakes(self, sections: Mapping[str, Section]) -> list[str]:
        """Geometry is checked once the names are right."""
        return list(self._wrong_names(sections)) or list(self._wrong_joints(sections))

    def _wrong_joints(self, sections: Mapping[str, Section]) -> Iterator[str]:
        deepest = max(max(_faces(section)) for section in sections.values())
        if self.joints == "rigid" and 2 * deepest >= 0.999 * min(*self.bays, *self.storeys):
            structure = self.expand(sections, False, False)
            for name, member in structure.members.items():
                nodes = (structure.nodes[node] for node in member.nodes)
                if sum(map(abs, member.arms(*nodes))) >= 0.999 * structure.length(name):
                    key = "bays" if name in self.beams() else "storeys"
                    yield f"frame.{key}: the joint zones take up all of {name}; lengthen it, or check the units"
                    return
        detailing = self._detailing() if self.beam_joint else {}
        for name in self.beams() if self.beam_joint else ():
            section = sections[detailing[name].ends or detailing[name].section]
            yield from wrong_interface("frame.beam_joint", self.beam_joint or Interface(), section)

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        members = self.columns() | self.beams()
        yield from (f"frame.members: {unknown('member', n, members)}" for n in self.members if n not in members)
        uses = [("beam", self.beam), ("column", self.column), ("members", tuple(self.members.values()))]
        for key, details in uses:
            for name in (name for detail in details for name in (detail.section, detail.ends)):
                if name is not None and name not in sections:
                    yield f"frame.{key}: {unknown('section', name, sections)}"
        nodes = self._nodes()
        for load in self.loads:
            if isinstance(load, NodeLoad) and load.node not in nodes:
                yield f"frame.loads: {unknown('node', load.node, nodes)}"
            elif isinstance(load, MemberLoad) and load.member not in members:
                yield f"frame.loads: {unknown('member', load.member, members)}"

    def _nodes(self) -> dict[str, Point]:
        across, up = ([0.0, *accumulate(lengths)] for lengths in (self.bays, self.storeys))
        return {node_name(line, level): (x, y) for level, y in enumerate(up) for line, x in enumerate(across)}

    def expand(self, sections: Mapping[str, Section], slip_joints: bool, self_weight: bool) -> Structure:
        """The intact frame, with one stage that applies its gravity loads."""
        detailing, columns, beams = self._detailing(), self.columns(), self.beams()
        faces = {name: _faces(section) for name, section in sections.items()}
        at_end = {name: faces[detail.ends or detail.section] for name, detail in detailing.items()}

        def zone(names: tuple[str, str], face: int) -> float:
            """How far the deeper of two members reaches from a node."""
            return max((at_end[n][face] for n in names if n in at_end), default=0.0) * (self.joints == "rigid")

        members: dict[str, Member] = {}
        for name, (line, level) in columns.items():
            below, above = ((beam_name(line - 1, n) if line else "", beam_name(line, n)) for n in (level - 1, level))
            ends, offsets = (node_name(line, level - 1), name), (zone(below, 0), zone(above, 1))
            members[name] = _member(ends, detailing[name], offsets, self.storeys[level - 1])
        joints: dict[str, Joint] = {}
        for name, (bay, level) in beams.items():
            left, right = ((node_name(line, level), node_name(line, level + 1)) for line in (bay, bay + 1))
            offsets = (zone(left, 1), zone(right, 0))  # A column's top face is its left one.
            members[name] = _member((left[0], right[0]), detailing[name], offsets, self.bays[bay])
            slips = slip_joints and self.joints == "rigid" and _has_bars(sections, detailing[name])
            for end, column, inside in zip(ENDS, (left, right), (bay > 0, bay + 1 < len(self.bays)), strict=True):
                if slips or self.beam_joint:
                    detail, width = dict(self.beam_joint or ()), zone(column, 0) + zone(column, 1)
                    if inside and width and not detail.get("anchorage"):
                        detail["anchorage"] = Anchorage(type="continuous", length=width)
                    joints[f"{name}_{end}"] = Joint(member=name, at=end, **detail)
        for name, (_, level) in columns.items():
            if level == 1 and slip_joints and self.joints == "rigid" and _has_bars(sections, detailing[name]):
                joints[f"{name}_start"] = Joint(member=name, at="start")
        loads = self._gravity(members, sections, self_weight)
        stages = (Stage(control="load", loads=loads),) if loads else ()
        return Structure(self._nodes(), members, joints, self._supports(), stages, carries_own_weight=True)

    def _supports(self) -> dict[str, Support]:
        fixed = Support(x="fixed", y="fixed", rz="fixed")
        supports = {node_name(line, 0): fixed for line in range(len(self.bays) + 1)}
        for line, own in ((0, self.lateral_left), (len(self.bays), self.lateral_right)):
            if not is_free(restraint := own or self.lateral):
                supports |= {node_name(line, level): Support(x=restraint) for level in self._levels()}
        return supports

    def _gravity(
        self, members: Mapping[str, Member], sections: Mapping[str, Section], self_weight: bool
    ) -> tuple[NodeLoad | MemberLoad, ...]:
        factors = self.combination or (Combination() if self.dead or self.live else Combination(dead=1))
        parts = [(1.0, self.line_load), (factors.dead, self.dead), (factors.live, self.live)]
        down = dict.fromkeys(members, 0.0)
        for name, (_, level) in self.beams().items():
            down[name] = sum(factor * _at(loads, level) for factor, loads in parts if loads)
        if self_weight:
            weights = {name: GRAVITY * s.density * outline.area(s.outline()) for name, s in sections.items()}
            lengths = {name: self.storeys[level - 1] for name, (_, level) in self.columns().items()}
            lengths |= {name: self.bays[bay] for name, (bay, _) in self.beams().items()}
            for name, member in members.items():  # End sections may differ in size, so take the mean.
                length, usual = lengths[name], weights[member.section]
                extra = sum((weights[s.section] - usual) * ((s.end or length) - s.start) for s in member.segments)
                down[name] += factors.dead * (usual + extra / length)
        return (*(MemberLoad(member=name, y=-load) for name, load in down.items() if load), *self.loads)


def _at(values: tuple[Any, ...], level: int) -> Any:
    return values[level - 1 if len(values) > 1 else 0]


def _faces(section: Section) -> tuple[float, float]:
    """From the member's axis to the top face, and to the bottom face."""
    polygon = section.outline()
    bottom = outline.centroid(polygon)
    return float(polygon[:, 1].max()) - bottom, bottom


def _has_bars(sections: Mapping[str, Section], detail: Detailing) -> bool:
    section = sections[detail.ends or detail.section]
    return isinstance(section, Shape) and bool(section.all_bars())


def _member(nodes: tuple[str, str], detail: Detailing, offsets: tuple[float, float], length: float) -> Member:
    return _like_member(detail, offsets, length).model_copy(update={"nodes": nodes})


@lru_cache(maxsize=256)
def _like_member(detail: Detailing, offsets: tuple[float, float], length: float) -> Member:
    """Most of a frame's members are alike, and checking each again would take longer than meshing it."""
    nodes = ("", "")
    clear = length - sum(offsets)
    reach = detail.end_length or _END_SHARE * clear
    if detail.ends is None or 2 * reach >= clear:
        return Member(nodes=nodes, section=detail.ends or detail.section, offsets=offsets)
    stops = (0.0, offsets[0] + reach, length - offsets[1] - reach, None)
    first, _, last = (Segment(section=detail.ends, start=a or 0.0, end=b) for a, b in pairwise(stops))
    return Member(nodes=nodes, section=detail.section, offsets=offsets, segments=(first, last))
