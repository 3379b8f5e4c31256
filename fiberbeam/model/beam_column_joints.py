"""Where concrete beams frame into concrete columns, in a joint that has a size."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fiberbeam.model.members import ENDS
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector
from fiberbeam.sections.shapes import Section, Shape
from fiberbeam.sections.wall import Wall

_UPRIGHT = 0.9  # Layout: the sine of the least slope of a column.
_LEVEL = 0.5  # Layout: the sine of the greatest slope of a beam.


class MemberEnd(NamedTuple):
    """`side` is 0 at its start. `away` points along it from the joint."""

    member: str
    side: int
    section: str
    away: Vector


class BeamColumnJoint(NamedTuple):
    columns: tuple[MemberEnd, ...]
    """One or two. The lower comes first."""
    beams: tuple[MemberEnd, ...]


def beam_column_joints(structure: Structure, sections: Mapping[str, Section]) -> Iterator[BeamColumnJoint]:
    """Members that meet on their centre lines have none, and nor has a node with a wall or a support at it."""
    for node, names in structure.meeting.items():
        if len(names) < 2 or node in structure.supports:
            continue
        ends = [end for name in names for end in _held_end(structure, name, node)]
        columns = sorted((end for end in ends if abs(end.away.y) > _UPRIGHT), key=lambda end: end.away.y)
        beams = tuple(end for end in ends if abs(end.away.y) < _LEVEL)
        is_framed = all(isinstance(own := sections[end.section], Shape) and not isinstance(own, Wall) for end in ends)
        has_size = all(structure.members[end.member].has_arm(end.side) for end in columns)
        if beams and is_framed and has_size and 0 < len(columns) == len({end.away.y > 0 for end in columns}):
            yield BeamColumnJoint(tuple(columns), beams)


def _held_end(structure: Structure, name: str, node: str) -> Iterator[MemberEnd]:
    """Unless it is pinned there."""
    member = structure.members[name]
    if ENDS[side := member.nodes.index(node)] not in member.releases:
        section = structure.section_at_face(member, ENDS[side])
        yield MemberEnd(name, side, section, structure.axes(member).along * (1 - 2 * side))
