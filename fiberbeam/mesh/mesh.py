"""The mesh of a whole structure."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.layout import FiberLayout, Placed
from fiberbeam.fibers.section import FiberSection
from fiberbeam.mesh.chains import Chains
from fiberbeam.mesh.connections import ABOUT_X, ABOUT_Z, Connections
from fiberbeam.mesh.floors.floor import SHEAR_PATH, FloorMesh, named_nodes, strips_as_members
from fiberbeam.mesh.joint_panels import JOINT_PANEL
from fiberbeam.model.directions import IN_SPACE, axis_and_sign
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector, as_array, cross

# What the solver does not need to know about an element. Springs have no member, and -1 in its place.
LAYOUT = np.dtype(
    [
        ("member", "i4"),  # Its place in `Mesh.parts`.
        ("start", "f8"),  # Distance from the member's first node.
        ("origin", "f8", 3),  # Where its first end is.
        ("mass", "f8"),
        ("friction", "f8"),
        ("averaged", "?"),
        ("crushes", "?"),
        ("kinds", "i4", 2),  # Of its two sections; -1 where there is none.
    ]
)


class Support(NamedTuple):
    """One direction of a support, and its spring's element (None where it is fixed)."""

    node: str
    axis: int
    element: int | None


@dataclass(frozen=True, eq=False)
class Mesh:
    """Elements and sections in flat arrays. Degrees of freedom are numbered for elimination, the fixed ones last."""

    structure: Structure
    """With the loads on its slabs as forces on their nodes."""
    formulation: Formulation
    elements: Records
    layout: Records
    members: dict[str, range]
    """Each member's elements, from its first node to its second."""
    nodes: dict[str, Indices]
    """Each named node's degrees of freedom. Those of the floors are among them."""
    supports: list[Support]
    chains: Chains
    kinds: list[FiberSection]
    kind: Indices
    """For each section, its index in `kinds`."""
    owner: Indices
    """For each section, its element."""
    place: Floats
    """For each section, its distance from the first node of its member."""
    weight: Floats
    fibers: FiberLayout
    averaging: csr_array
    facing: Floats
    """For each section, -1 where its member runs against the others that it continues."""
    bars: Records
    corotational: bool = True
    mean_axial: bool = False
    """Of a result that was saved when axial forces were each element's mean. It answers as it did then."""
    side_facing: Floats | None = None
    """In space: `facing`, for the curvature sideways."""
    springs: dict[str, range] = field(default_factory=dict)
    """The elements of each spring between nodes: one for each direction that it restrains.

    Six for each of the structure's `links` follow them, and come last."""
    floors: tuple[FloorMesh, ...] = ()
    """Their elements follow the members'."""
    connections: Connections = field(default_factory=Connections)
    shear_paths: Records = field(default_factory=lambda: np.zeros(0, SHEAR_PATH))
    joint_panels: Records = field(default_factory=lambda: np.zeros((0, 2), JOINT_PANEL))
    run: Indices = field(default_factory=lambda: np.zeros(0, int))
    in_run: Floats = field(default_factory=lambda: np.zeros(0))
    """For each section: its run of members that simply continue one another, and its place along that.

    Only the solver needs these four, so they are not saved."""

    @property
    def free(self) -> int:
        return self.chains.free

    @property
    def dof_count(self) -> int:
        return self.chains.dof_count

    @cached_property
    def placed(self) -> list[Placed]:
        """The groups that the axial strain and the curvatures stretch. The others follow them in `fibers.placed`."""
        return [placed for placed in self.fibers.placed if placed.group.follows == "axial"]

    @cached_property
    def parts(self) -> dict[str, range]:
        """The elements of all that a query or an event can name: the members, and then the floors' strips."""
        return parts_of(self.members, self.floors)

    @cached_property
    def places(self) -> Floats:
        """Of the `nodes`, as [node, x y or z]."""
        return as_array(Vector(*point) for point in named_nodes(self.structure, self.floors).values())

    @cached_property
    def linked(self) -> dict[int, str]:
        """The node that each link starts from, by the first of its elements."""
        first = len(self.elements) - 6 * len(self.structure.links)
        return {first + 6 * number: node for number, node in enumerate(self.structure.links)}

    @cached_property
    def gauge_dofs(self) -> Indices:
        """The rotations that the connections' gauges read, as [gauge, slab or support, about x or z]."""
        gauges, about = self.connections.gauges, [ABOUT_X, ABOUT_Z]
        supports = self.node_dofs[self.connections.table["element"][gauges["connection"]], 1]
        return np.stack([np.array(list(self.nodes.values()))[gauges["node"]], supports], axis=1)[:, :, about]

    @cached_property
    def end_nodes(self) -> Indices:
        """The number of each part's first and last node, as [part, end]."""
        number = {name: count for count, name in enumerate(self.nodes)}
        ends = [member.nodes for member in self.structure.members.values()]
        ends += [strip.nodes for floor in self.floors for strip in floor.strips.values()]
        return np.array([(number[first], number[last]) for first, last in ends])

    @cached_property
    def extents(self) -> dict[str, tuple[float, float]]:
        """The distances of each part's two faces from its first node."""
        found = {name: self.structure.extent(member) for name, member in self.structure.members.items()}
        for floor in self.floors:
            starts, lengths = self.layout["start"][floor.elements], self.elements["length"][floor.elements]
            found |= zip(floor.strips, zip(starts.tolist(), (starts + lengths).tolist(), strict=True), strict=True)
        return found

    @cached_property
    def longest(self) -> float:
        """The length of the longest part, from node to node."""
        return max(math.dist(*ends) for ends in self.places[self.end_nodes].tolist())

    @cached_property
    def framework(self) -> Structure:
        """The structure with each strip as a member, for whatever names one."""
        return strips_as_members(self.structure, self.floors)

    @property
    def node_dofs(self) -> Indices:
        """The degrees of freedom at the elements' ends, as [element, end, direction]."""
        return self.formulation.node_dofs(self.elements)

    @cached_property
    def points(self) -> Indices:
        """The same with each node once, as [node, direction]."""
        dofs = self.node_dofs.reshape(-1, len(self.formulation.directions))
        return np.asarray(dofs[np.unique(dofs[:, 0], return_index=True)[1]])

    @property
    def facings(self) -> Floats:
        """For each curvature."""
        return np.array([self.facing] if self.side_facing is None else [self.facing, self.side_facing])

    @cached_property
    def axes(self) -> Floats:
        """Each unloaded element's along, top and side, as [element, axis, x y or z]."""
        return axes_of(self.formulation, self.elements)

    @cached_property
    def arms(self) -> Floats:
        """As [element, end, x y or z]."""
        return _in_three(self.elements["arms"].reshape(len(self.elements), 2, -1))

    @cached_property
    def ends_on_arms(self) -> tuple[Indices, ...]:
        """The element, and which end of it, wherever a member's face is on a rigid arm from its node."""
        return np.nonzero(self.arms.any(axis=2) & (self.layout["member"] >= 0)[:, None])

    @cached_property
    def of_six(self) -> list[int]:
        """Which of the directions in space a node has."""
        return [IN_SPACE.index(direction) for direction in self.formulation.directions]

    def vectors(self, values: Floats) -> tuple[Floats, Floats]:
        """Displacements and rotations, or forces and moments, as [..., x y or z], from values as [..., direction]."""
        six = np.zeros((*values.shape[:-1], 6))
        six[..., self.of_six] = values
        return six[..., :3], six[..., 3:]

    def springs_under(self, node: str) -> list[int]:
        """The elements of a node's support."""
        return [one.element for one in self.supports if one.node == node and one.element is not None]

    def axis_and_sign(self, direction: str) -> tuple[int, float]:
        return axis_and_sign(direction, self.formulation.directions)


def parts_of(members: Mapping[str, range], floors: Iterable[FloorMesh]) -> dict[str, range]:
    parts = dict(members)
    for floor in floors:
        parts |= {name: range(at, at + 1) for name, at in zip(floor.strips, floor.elements.tolist(), strict=True)}
    return parts


def _in_three(vectors: Floats) -> Floats:
    whole = np.zeros((*vectors.shape[:-1], 3))
    whole[..., : vectors.shape[-1]] = vectors
    return whole


def axes_of(formulation: Formulation, elements: Records) -> Floats:
    along = _in_three(elements["axis"])
    top = elements["top"] if formulation.in_space else along[:, (1, 0, 2)] * (-1, 1, 0)
    return np.stack([along, top, cross(along, top)], axis=1)
