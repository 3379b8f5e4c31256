"""The general form of a structure, which the short forms expand into, and the checks on its names and geometry."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fiberbeam.errors import unknown
from fiberbeam.model.directions import IN_PLANE, IN_SPACE, is_rotation
from fiberbeam.model.joints import Interface, Joint
from fiberbeam.model.loads import MemberLoad, acts_on
from fiberbeam.model.members import ENDS, End, Member
from fiberbeam.model.places import Floor, FloorPanel, Role
from fiberbeam.model.stages import Stage
from fiberbeam.model.supports import NodeSpring, Support
from fiberbeam.model.vectors import Axes, Point, Vector, axes_in_plane, axes_in_space
from fiberbeam.sections.shapes import Section, Shape

SAME_PLACE = 1e-6
"""Two places on a member are one if they are closer than this share of its length."""


@dataclass(frozen=True)
class Loss:
    """What a `[removal]` touches."""

    columns: tuple[str, ...]
    """As they were named. They may be walls or beams."""
    members: tuple[str, ...]
    heads: tuple[str, ...]
    """For each name, the node whose fall stands for it."""
    nodes: tuple[str, ...]
    """The nodes that the lost columns held up."""
    beams: tuple[str, ...]
    """The beams that meet those nodes."""
    demand: float
    """The actual gravity load on those, in the measure of a pushdown's `load`."""
    headroom: float
    """How far they can fall before they reach the floor below."""
    span: float | None = None
    """The shortest bay beside them. Results of format 1 have none."""
    panels: tuple[str, ...] = ()
    """The panels of floor that touch those nodes."""
    ends_early: bool = False
    """The push may end once it has shown that the structure survives, and its load has fallen well past the peak."""


def directions_of(nodes: Mapping[str, Point]) -> tuple[str, ...]:
    return IN_SPACE if any(len(point) == 3 for point in nodes.values()) else IN_PLANE


@dataclass(frozen=True)
class Structure:
    """Nodes, members, joints, floors, supports and stages, by name."""

    nodes: Mapping[str, Point]
    members: Mapping[str, Member]
    joints: Mapping[str, Joint]
    supports: Mapping[str, Support]
    stages: tuple[Stage, ...]
    thrust_at: str | None = None
    """The support of a restrained beam whose horizontal reaction is its thrust."""
    loss: Loss | None = None
    carries_own_weight: bool = False
    """The stages already include any self-weight."""
    masses: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    springs: Mapping[str, NodeSpring] = field(default_factory=dict, kw_only=True)
    weight_factor: float = field(default=1.0, kw_only=True)
    """On self-weight, where that is not in the stages."""
    loads_have_mass: bool = field(default=True, kw_only=True)
    roles: Mapping[str, Role] = field(default_factory=dict)
    """Of the members of a frame or a building."""
    panels: Mapping[str, FloorPanel] = field(default_factory=dict)
    floors: tuple[Floor, ...] = ()
    """The slabs, from the lowest up."""
    heights: tuple[float, ...] = ()
    """Of its levels, from the ground."""
    grid_lines: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Their distances along "x" and "z", if it has any."""
    links: Mapping[str, str] = field(default_factory=dict)
    """For a node that is rigidly joined to another, which is a wall's, that other."""
    sections: Mapping[str, Section] = field(default_factory=dict)
    """Those that it adds to the model's own: the legs of walls, each of its length."""

    @cached_property
    def _pieces(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, role in self.roles.items():
            for whole in role.part_of:
                found.setdefault(whole, []).append(name)
        return found

    def members_named(self, names: Iterable[str]) -> tuple[str, ...]:
        """A name may be that of a member, of a beam in several pieces, or of a wall's leg or storey."""
        return tuple(one for name in names for one in ([name] if name in self.members else self._pieces.get(name, ())))

    def all_sections(self, given: Mapping[str, Section]) -> dict[str, Section]:
        """Its model's and its own, so that every member's can be looked up."""
        return {**given, **self.sections}

    def as_given(self, section: str) -> str:
        """The name of a section in the model. That of a wall's leg has its length added."""
        return section.rpartition(":")[0] if section in self.sections else section

    def node_at(self, upright: str, level: int) -> str:
        """The head of a column or a wall that is under a level, or the foot of one that stands on it."""
        return self.members[upright].nodes[self.roles[upright].level == level]

    def joined_by(self, floor: Floor) -> tuple[str, ...]:
        """The nodes that a slab joins, its walls' among them."""
        return *floor.nodes, *(self.node_at(name, floor.level) for name in floor.walls)

    @cached_property
    def meeting(self) -> dict[str, list[str]]:
        """The members at each node."""
        found: dict[str, list[str]] = {node: [] for node in self.nodes}
        for name, member in self.members.items():
            for node in member.nodes:
                found[node].append(name)
        return found

    @cached_property
    def directions(self) -> tuple[str, ...]:
        """Those in which its nodes move and turn."""
        return directions_of(self.nodes)

    @cached_property
    def floor_nodes(self) -> set[str]:
        """The nodes that a slab joins."""
        return {node for floor in self.floors for node in self.joined_by(floor)}

    @cached_property
    def floor_beams(self) -> set[str]:
        """The beams that a slab joins."""
        return {beam for floor in self.floors for beam in floor.beams}

    def is_in_a_floor(self, name: str) -> bool:
        """Whether only the mesh can know a name: a slab's nodes and strips are named after a panel or a beam."""
        owner, colon, _ = name.partition(":")
        is_own = name in self.nodes or name in self.members
        return bool(colon and self.floors) and not is_own and (owner in self.panels or owner in self.floor_beams)

    @property
    def in_space(self) -> bool:
        return self.directions == IN_SPACE

    @cached_property
    def places(self) -> dict[str, Vector]:
        return {name: Vector(*point) for name, point in self.nodes.items()}

    @cached_property
    def _corners(self) -> tuple[Vector, Vector]:
        along = list(zip(*self.nodes.values(), strict=True))
        return Vector(*map(min, along)), Vector(*map(max, along))

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the nodes."""
        return abs(self._corners[1] - self._corners[0])

    @property
    def centre(self) -> Vector:
        """The middle of that box."""
        return (self._corners[0] + self._corners[1]) * 0.5

    def length(self, member: str) -> float:
        """From node to node."""
        return math.dist(*(self.nodes[node] for node in self.members[member].nodes))

    def is_fixed(self, node: str) -> bool:
        """Whether a support holds it rigidly in every direction."""
        return node in self.supports and all(getattr(self.supports[node], axis) == "fixed" for axis in self.directions)

    @cached_property
    def _sprung(self) -> set[tuple[str, str]]:
        return {
            (node, axis)
            for spring in self.springs.values()
            for shares in spring.restraints(self.places).values()
            for axis, share in zip(IN_SPACE, shares, strict=True)
            for node in (spring.nodes if share else ())
        }

    def is_restrained(self, node: str, axis: str) -> bool:
        """Whether a support, or a spring to another node, acts on a node in a global direction."""
        return (node in self.supports and self.supports[node].holds(axis)) or (node, axis) in self._sprung

    def faces(self, member: Member) -> tuple[Vector, Vector]:
        """The two ends of the flexible part of a member."""
        first, second = self.places[member.nodes[0]], self.places[member.nodes[1]]
        if member.offsets == (0.0, 0.0):
            return first, second
        arms = member.arms(first, second)
        return first + arms[0], second + arms[1]

    def axes(self, member: Member) -> Axes:
        start, end = self.faces(member)
        along = (end - start).unit()
        return axes_in_space(along, member.roll) if self.in_space else axes_in_plane(along)

    def extent(self, member: Member) -> tuple[float, float]:
        """The distances of a member's two faces from its first node, along its axis."""
        start, end = self.faces(member)
        if member.offsets == (0.0, 0.0):
            return 0.0, math.dist(start, end)
        lead = (start - self.places[member.nodes[0]]).dot((end - start).unit())
        return lead, lead + math.dist(start, end)

    def station(self, joint: Joint) -> End | float:
        """Where a joint is: at a face, or at a distance between the faces."""
        if isinstance(joint.at, str):
            return joint.at
        extent = self.extent(self.members[joint.member])
        close = SAME_PLACE * (extent[1] - extent[0])
        return next((end for end, face in zip(ENDS, extent, strict=True) if abs(joint.at - face) <= close), joint.at)

    def section_at(self, member: Member, distance: float) -> str:
        """The name of the section at a distance from the first node."""
        for segment in member.segments:
            if segment.start <= distance and (segment.end is None or distance <= segment.end):
                return segment.section
        return member.section

    def section_at_face(self, member: Member, face: End) -> str:
        start, end = self.extent(member)
        inside = SAME_PLACE * (end - start)
        return self.section_at(member, start + inside if face == "start" else end - inside)

    def mistakes(self, sections: Mapping[str, Section]) -> list[str]:
        """Each thing that is wrong, with its place in the file. Geometry is checked once the names are right."""
        sections = self.all_sections(sections)
        wrong = list(self._wrong_names(sections)) or list(self._wrong_dimensions())
        return wrong or list(self._wrong_members()) or list(self._wrong_uses(sections))

    def names_used(self) -> list[tuple[str, str, str]]:
        """Each one's place in the file, what it should name, and the name."""
        uses: list[tuple[str, str, str]] = []
        for name, member in self.members.items():
            uses += [(f"members.{name}.nodes", "node", node) for node in member.nodes]
            uses += [(f"members.{name}.section", "section", member.section)]
            uses += [(f"members.{name}.segments", "section", segment.section) for segment in member.segments]
        uses += [(f"joints.{name}.member", "member", joint.member) for name, joint in self.joints.items()]
        uses += [(f"supports.{name}", "node", name) for name in self.supports]
        uses += [(f"springs.{name}.nodes", "node", node) for name, one in self.springs.items() for node in one.nodes]
        uses += [(f"masses.{name}", "node", name) for name in self.masses]
        for index, stage in enumerate(self.stages):
            uses += [(f"stages[{index}].node", "node", stage.node)] if stage.node is not None else []
            uses += [(f"stages[{index}].remove", "member", name) for name in stage.remove]
            uses += [(f"stages[{index}].gauge", "node", term.node) for term in stage.gauge]
            uses += [(f"stages[{index}].loads", *acts_on(load)) for load in stage.loads]
        return uses

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        known: dict[str, Mapping[str, object]] = {"node": self.nodes, "member": self.members, "section": sections}
        known |= {"support": self.supports, "panel": self.panels}
        for place, what, name in self.names_used():
            if name not in known[what] and not self.is_in_a_floor(name):
                yield f"{place}: {unknown(what, name, known[what])}"

    def _wrong_dimensions(self) -> Iterator[str]:
        """A plane model has no z, and in space every point has one."""
        if len(example := {len(point): name for name, point in reversed(list(self.nodes.items()))}) > 1:
            yield f"nodes.{example[2]}: it has no z, but node {example[3]!r} has; give every node a z, or none"
            return
        offsets = [(f"members.{name}.offsets", one) for name, member in self.members.items() for one in member.offsets]
        offsets += [(f"supports.{name}.offset", support.offset) for name, support in self.supports.items()]
        uneven = [at for at, one in offsets if isinstance(one, tuple) and any(one) and len(one) not in example]
        if self.in_space:
            yield from (f"{place}: the nodes have a z, so write it as [dx, dy, dz]" for place in uneven)
            return
        for place in (*uneven, *self._out_of_plane()):
            yield f"{place}: a plane model has only x, y and rz; give the nodes as [x, y, z], or delete it"

    def _out_of_plane(self) -> Iterator[str]:
        keys = [key for key in IN_SPACE if key not in IN_PLANE]
        yield from (f"members.{name}.roll" for name, member in self.members.items() if member.roll)
        for name, support in self.supports.items():
            yield from (f"supports.{name}.{key}" for key in keys if getattr(support, key) != "free")
            if support.plan_angle:
                yield f"supports.{name}.plan_angle"
        for name, spring in self.springs.items():
            yield from (f"springs.{name}.{key}" for key in keys if getattr(spring, key) != "free")
        for index, stage in enumerate(self.stages):
            for number, load in enumerate(stage.loads):
                yield from (f"stages[{index}].loads[{number}].{key}" for key in keys if vars(load).get(key))
            ways = {f"gauge[{number}].direction": term.direction for number, term in enumerate(stage.gauge)}
            ways |= {"ground.direction": "z"} if any("z" in one.direction for one in stage.grounds) else {}
            for key, way in (ways | {"direction": stage.direction or ""}).items():
                if way.lstrip("-") in keys:
                    yield f"stages[{index}].{key}"

    def _wrong_members(self) -> Iterator[str]:
        yield from (
            f"nodes.{name}: no member uses this node; connect it or delete it"
            for name in self.nodes
            if not self.meeting[name] and name not in self.floor_nodes and name not in self.links
        )
        for name, member in self.members.items():
            first, second = (self.places[node] for node in member.nodes)
            if abs(second - first) <= 1e-9 * max(abs(first), abs(second)):
                yield f"members.{name}.nodes: both nodes are at the same place; move one"
                continue
            start, end = self.faces(member)
            if (end - start).dot(second - first) <= 1e-3 * abs(second - first) ** 2:
                yield f"members.{name}.offsets: they take up all of its {abs(second - first):g} mm; shorten them"
                continue
            reached, length = 0.0, max(abs(second - first), self.extent(member)[1])
            for segment in sorted(member.segments, key=lambda segment: segment.start):
                if segment.start < reached or segment.start >= length or (segment.end or 0) > length * (1 + SAME_PLACE):
                    yield f"members.{name}.segments: they overlap or run past the member's {length:g} mm; shorten them"
                    break
                reached = segment.end or length

    def _wrong_uses(self, sections: Mapping[str, Section]) -> Iterator[str]:
        taken: dict[tuple[str, End | float], str] = {}
        for name, joint in self.joints.items():
            member, at = self.members[joint.member], self.station(joint)
            start, end = self.extent(member)
            inside = SAME_PLACE * (end - start)
            distance = {"start": start + inside, "end": end - inside}[at] if isinstance(at, str) else at
            if not start < distance < end:
                yield f"joints.{name}.at: the member's faces are at {start:g} and {end:g} mm; put it between them"
            elif at in member.releases or taken.setdefault((joint.member, at), name) != name:
                yield f"joints.{name}: a release or another joint is already there; keep one"
            else:
                yield from wrong_interface(f"joints.{name}", joint, sections[self.section_at(member, distance)])
        for name, spring in self.springs.items():
            if spring.along != "free" and math.dist(*map(self.nodes.__getitem__, spring.nodes)) <= 1e-9 * self.size:
                yield f"springs.{name}.along: both nodes are at the same place, so there is no line; use x or y"
        gone: list[str] = []
        for index, stage in enumerate(self.stages):
            for name in stage.remove:
                if name in gone:
                    yield f"stages[{index}].remove: member {name!r} is already gone; remove it once"
                gone.append(name)
            if len(gone) == len(self.members) and not self.floors:
                yield f"stages[{index}].remove: no member would be left; keep at least one"
            for load in stage.loads:
                if isinstance(load, MemberLoad) and load.member in gone:
                    yield f"stages[{index}].loads: member {load.member!r} has been removed; delete its load"
            if (
                stage.node
                and stage.node in self.supports
                and stage.direction
                and stage.moves_a_node
                and not stage.gauge
            ):
                support, axis = self.supports[stage.node], stage.direction.lstrip("-")
                square = support.restraints(self.directions).get(axis, (0,) * 6)[IN_SPACE.index(axis)] == 1
                if square and getattr(support, axis) == "fixed" and (is_rotation(axis) or not any(support.offset)):
                    yield f"stages[{index}]: node {stage.node!r} is fixed in {axis}, so it cannot move; free it"


def wrong_interface(place: str, interface: Interface, section: Section) -> Iterator[str]:
    if not isinstance(section, Shape):
        kind = "composite" if section.shapes() else "elastic"
        yield f"{place}: a joint takes its concrete and bars from the member's section, which is {kind}; use a shape"
    elif any(bars.prestress for bars in section.bars):
        yield f"{place}: the section has prestressed bars, whose slip is not modelled; delete the joint"
    elif interface.bearing and interface.bearing[1] > (height := section.outline()[:, 1].max()) * (1 + SAME_PLACE):
        yield f"{place}.bearing: it runs below the section, which is {height:g} mm deep; shorten it"
