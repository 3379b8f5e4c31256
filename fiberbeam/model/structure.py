"""The general form of a structure, which the short forms expand into, and the checks on its names and geometry."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fiberbeam.errors import unknown
from fiberbeam.model.joints import Interface, Joint
from fiberbeam.model.members import ENDS, End, Member, Point
from fiberbeam.model.places import FloorPanel, GridPlace, Strip
from fiberbeam.model.stages import AXES, NodeLoad, Stage, axis_and_sign
from fiberbeam.model.supports import Support
from fiberbeam.sections.shapes import Section, Shape

SAME_PLACE = 1e-6
"""Two places on a member are one if they are closer than this share of its length."""


@dataclass(frozen=True)
class Loss:
    """What a frame's `[removal]` touches."""

    columns: tuple[str, ...]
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


@dataclass(frozen=True)
class Structure:
    """Nodes, members, joints, supports and stages, by name."""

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
    grid: Mapping[str, GridPlace] = field(default_factory=dict)
    """Of a frame or a building: where each column and beam is."""
    panels: Mapping[str, FloorPanel] = field(default_factory=dict)
    strips: Mapping[str, Strip] = field(default_factory=dict)
    """The members that stand for slabs."""

    @cached_property
    def meeting(self) -> dict[str, list[str]]:
        """The members at each node."""
        found: dict[str, list[str]] = {node: [] for node in self.nodes}
        for name, member in self.members.items():
            for node in member.nodes:
                found[node].append(name)
        return found

    @cached_property
    def _corners(self) -> tuple[complex, complex]:
        across, up = zip(*self.nodes.values(), strict=True)
        return complex(min(across), min(up)), complex(max(across), max(up))

    @property
    def size(self) -> float:
        """The diagonal of the box round the nodes."""
        return abs(self._corners[1] - self._corners[0])

    @property
    def centre(self) -> complex:
        """The middle of that box, as x + iy."""
        return sum(self._corners) / 2

    def length(self, member: str) -> float:
        """From node to node."""
        return math.dist(*(self.nodes[node] for node in self.members[member].nodes))

    def is_fixed(self, node: str) -> bool:
        """Whether a support holds it rigidly in every direction."""
        return node in self.supports and all(getattr(self.supports[node], axis) == "fixed" for axis in AXES)

    def faces(self, member: Member) -> tuple[complex, complex]:
        """The two ends of the flexible part of a member, as x + iy."""
        first, second = (self.nodes[name] for name in member.nodes)
        arms = member.arms(first, second)
        return complex(*first) + arms[0], complex(*second) + arms[1]

    def extent(self, member: Member) -> tuple[float, float]:
        """The distances of a member's two faces from its first node, along its axis."""
        start, end = self.faces(member)
        lead = ((start - complex(*self.nodes[member.nodes[0]])) / (end - start)).real * abs(end - start)
        return lead, lead + abs(end - start)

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

    def mistakes(self, sections: Mapping[str, Section]) -> list[str]:
        """Each thing that is wrong, with its place in the file. Geometry is checked once the names are right."""
        return list(self._wrong_names(sections)) or list(self._wrong_members()) or list(self._wrong_uses(sections))

    def _wrong_names(self, sections: Mapping[str, Section]) -> Iterator[str]:
        uses: list[tuple[str, str, str]] = []
        for name, member in self.members.items():
            uses += [(f"members.{name}.nodes", "node", node) for node in member.nodes]
            uses += [(f"members.{name}.section", "section", member.section)]
            uses += [(f"members.{name}.segments", "section", segment.section) for segment in member.segments]
        uses += [(f"joints.{name}.member", "member", joint.member) for name, joint in self.joints.items()]
        uses += [(f"supports.{name}", "node", name) for name in self.supports]
        for index, stage in enumerate(self.stages):
            uses += [(f"stages[{index}].node", "node", stage.node)] if stage.node is not None else []
            uses += [(f"stages[{index}].remove", "member", name) for name in stage.remove]
            uses += [(f"stages[{index}].gauge", "node", term.node) for term in stage.gauge]
            for load in stage.loads:
                on = ("node", load.node) if isinstance(load, NodeLoad) else ("member", load.member)
                uses.append((f"stages[{index}].loads", *on))
        known: dict[str, Mapping[str, object]] = {"node": self.nodes, "member": self.members, "section": sections}
        yield from (
            f"{place}: {unknown(what, name, known[what])}" for place, what, name in uses if name not in known[what]
        )

    def _wrong_members(self) -> Iterator[str]:
        yield from (
            f"nodes.{name}: no member uses this node; connect it or delete it"
            for name in self.nodes
            if not self.meeting[name]
        )
        for name, member in self.members.items():
            first, second = (complex(*self.nodes[node]) for node in member.nodes)
            if abs(second - first) <= 1e-9 * max(abs(first), abs(second)):
                yield f"members.{name}.nodes: both nodes are at the same place; move one"
                continue
            start, end = self.faces(member)
            if ((end - start) / (second - first)).real <= 1e-3:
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
        gone: list[str] = []
        for index, stage in enumerate(self.stages):
            for name in stage.remove:
                if name in gone:
                    yield f"stages[{index}].remove: member {name!r} is already gone; remove it once"
                gone.append(name)
            if len(gone) == len(self.members):
                yield f"stages[{index}].remove: no member would be left; keep at least one"
            for load in stage.loads:
                if not isinstance(load, NodeLoad) and load.member in gone:
                    yield f"stages[{index}].loads: member {load.member!r} has been removed; delete its load"
            if (
                stage.node
                and stage.node in self.supports
                and stage.direction
                and stage.moves_a_node
                and not stage.gauge
            ):
                support, axis = self.supports[stage.node], AXES[axis_and_sign(stage.direction)[0]]
                if getattr(support, axis) == "fixed" and (axis == "rz" or not any(support.offset)):
                    yield f"stages[{index}]: node {stage.node!r} is fixed in {axis}, so it cannot move; free it"


def wrong_interface(place: str, interface: Interface, section: Section) -> Iterator[str]:
    if not isinstance(section, Shape):
        yield f"{place}: a joint takes its concrete and bars from the member's section, which is elastic; use a shape"
    elif interface.bearing and interface.bearing[1] > (height := section.outline()[:, 1].max()) * (1 + SAME_PLACE):
        yield f"{place}.bearing: it runs below the section, which is {height:g} mm deep; shorten it"
