"""One floor's part of the mesh."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.model.members import Member
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Point

Direction = Literal["x", "z", "diagonal", "skew"]
"""In its slab's own axes. A skew strip is the side of a cell that is no rectangle."""


SHEAR_PATH = np.dtype([("strip", "i8"), ("element", "i8"), ("share", "f8"), ("is_cut", "?")], align=True)
"""The shear in a strip's width of slab is the sum of these shares of that in some elements, itself among them.

The diagonals of its cells are cut when it fails."""


class Strip(NamedTuple):
    """One element of a slab's lattice."""

    nodes: tuple[str, str]
    offsets: tuple[Point, Point]
    """Rigid arms from its nodes to its ends."""
    panel: str
    direction: Direction
    width: float
    """That of the slab whose bars it carries. A diagonal has no bars, and this is the width of its concrete."""
    hinge: Literal["start", "end", ""]
    """The end, if any, that is at the face of a beam, a column or a clamped edge."""
    coarse: bool = False
    """It is far from any loss, where the cells are few."""


@dataclass(frozen=True, eq=False)
class FloorMesh:
    """Its arrays follow the order of its `strips`."""

    level: int
    nodes: Mapping[str, Point]
    """With those that it shares with columns and beams."""
    strips: Mapping[str, Strip]
    on_beams: Mapping[str, tuple[str, ...]]
    """The nodes, in order, where it joins each beam between its faces. They are on the beam's axis."""
    elements: Indices
    cells: Sequence[tuple[str, ...]]
    """The three or four nodes of each, turning from x towards z."""

    @cached_property
    def panels(self) -> np.ndarray:
        """The name of each strip's panel."""
        return np.array([strip.panel for strip in self.strips.values()])

    @cached_property
    def ends(self) -> Floats:
        """Where each strip's nodes are, as [strip, end, x y or z]."""
        return np.array([[self.nodes[node] for node in strip.nodes] for strip in self.strips.values()])


def named_nodes(structure: Structure, floors: Iterable[FloorMesh]) -> dict[str, Point]:
    """The members' nodes, and then those of each floor."""
    linked = {*structure.links, *structure.links.values()}
    nodes = {name: point for name, point in structure.nodes.items() if structure.meeting[name] or name in linked}
    for floor in floors:
        nodes |= floor.nodes
    return nodes


def strips_as_members(structure: Structure, floors: Sequence[FloorMesh]) -> Structure:
    """A user may load or remove a strip by name, and a saved result lists it, as if it were a member."""
    if not floors:
        return structure
    members = dict(structure.members)
    blank = Member(nodes=("", ""), section="")
    for name, strip in (row for floor in floors for row in floor.strips.items()):
        slab = structure.panels[strip.panel].slab
        members[name] = blank.model_copy(update={"nodes": strip.nodes, "offsets": strip.offsets, "section": slab})
    return replace(structure, nodes=named_nodes(structure, floors), members=members, floors=())
