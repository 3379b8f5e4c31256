"""The mesh of a whole structure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements import beam, joint, spring
from fiberbeam.elements.element import NEVER, SPRING, Formulation, is_flexural
from fiberbeam.elements.formulations import simplest_for
from fiberbeam.errors import ModelError
from fiberbeam.fibers.layout import FiberLayout, Placed, lay_out
from fiberbeam.fibers.section import FiberSection
from fiberbeam.mesh.averaging import average, check_crowding, straight_runs
from fiberbeam.mesh.breaking import break_by_floors, breakable_bars, cracking_shear
from fiberbeam.mesh.chains import Chains, arrange, between_nodes
from fiberbeam.mesh.floors.floor import FloorMesh, named_nodes, strips_as_members
from fiberbeam.mesh.floors.meshing import FloorMesher
from fiberbeam.mesh.members import Chain, Element, MemberMesher
from fiberbeam.mesh.springs import Hold, holds, ties
from fiberbeam.model.checks.size import too_large
from fiberbeam.model.directions import IN_SPACE, axis_and_sign
from fiberbeam.model.model import Model, general_form
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import Shares
from fiberbeam.model.vectors import Point, Vector, as_array, cross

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
    """The elements of each spring between nodes: one for each direction that it restrains. They come last."""
    floors: tuple[FloorMesh, ...] = ()
    """Their elements follow the members'."""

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
        return _axes(self.formulation, self.elements)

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


def _axes(formulation: Formulation, elements: Records) -> Floats:
    along = _in_three(elements["axis"])
    top = elements["top"] if formulation.in_space else along[:, (1, 0, 2)] * (-1, 1, 0)
    return np.stack([along, top, cross(along, top)], axis=1)


def _joined(parts: Sequence[Records]) -> Records:
    """As bytes, since NumPy copies records field by field, which is many times slower."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), parts[0].dtype)


def _crack_length(element: Element) -> float:
    """Bars kink over a depth. An elastic element's slip is spread along it, as in Engesser's column."""
    section = element.sections[0]
    can_fail = any(group.resistance is not None for group in section.others)
    return section.depth if can_fail else element.lever or element.length or 1.0


class _Builder:
    """Gathers the elements. The first degrees of freedom are the ground's; the named nodes' follow."""

    def __init__(self, places: Mapping[str, Point], formulation: Formulation) -> None:
        self.places, self.formulation, self.ground = places, formulation, np.arange(len(formulation.directions))
        self.nodes = {name: self.ground.size * n + self.ground for n, name in enumerate(places, start=1)}
        self.dof_count = self.ground.size * (len(self.nodes) + 1)
        self.kinds: dict[FiberSection, int] = {}
        self.elements: list[Records] = []
        self.layout: list[Records] = []
        self.count = 0

    def _kind(self, section: FiberSection) -> int:
        return self.kinds.setdefault(section, len(self.kinds))

    def _template(self, chain: tuple[Element, ...], joined: tuple[int, ...]) -> tuple[Records, Records, int]:
        """A chain's records, with its own degrees of freedom numbered from zero, and how many of those it has."""
        elements, layout = np.zeros(len(chain), self.formulation.record), np.zeros(len(chain), LAYOUT)
        for name in ("kind", "length", "places", "weights"):
            elements[name] = [getattr(one, name) for one in chain]
        for name in ("start", "mass", "friction", "averaged", "crushes"):
            layout[name] = [getattr(one, name) for one in chain]
        layout["kinds"] = [[self._kind(section) for section in one.sections] for one in chain]
        node, beams = self.ground.size, is_flexural(elements)
        unnamed = np.array([at for at in range(1, len(chain)) if at not in joined], int)
        between = np.arange(node * unnamed.size).reshape(-1, node)
        inner = between.size + np.arange(beams.sum() * len(self.formulation.inner))
        elements["dofs"][unnamed, :node] = elements["dofs"][unnamed - 1, node : 2 * node] = between
        elements["dofs"][beams, 2 * node :] = inner.reshape(-1, len(self.formulation.inner))
        levers = np.array([one.lever or one.length for one in chain])
        declared = [one.sections[0].strains for one, bends in zip(chain, beams, strict=True) if bends]
        elements["strains"][beams] = beam.strains(self.formulation, elements[beams], levers[beams], declared)
        elements["strains"][~beams] = joint.strains(self.formulation, elements[~beams])
        if self.formulation.strains.others:
            elements["crack_length"] = list(map(_crack_length, chain))
        return elements, layout, between.size + inner.size

    def _add(self, elements: Records, layout: Records) -> range:
        self.elements.append(elements)
        self.layout.append(layout)
        self.count += len(elements)
        return range(self.count - len(elements), self.count)

    def add_chains(self, chains: dict[str, Chain]) -> dict[str, range]:
        """All at once, and before any spring. Chains that are alike are copies of one template."""
        node, size = self.ground.size, len(self.formulation.translations)
        keys = [(id(chain.elements), chain.joined) for chain in chains.values()]
        distinct = dict(zip(keys, chains.values(), strict=True))
        templates = {key: self._template(chain.elements, chain.joined) for key, chain in distinct.items()}
        *parts, own = zip(*map(templates.__getitem__, keys), strict=True)
        elements, layout = map(_joined, parts)
        counts = np.array([len(part) for part in parts[0]])
        member, last = np.repeat(np.arange(counts.size), counts), np.cumsum(counts) - 1
        first, dofs = last + 1 - counts, elements["dofs"]

        dofs += (self.dof_count + np.cumsum(own) - own).astype(dofs.dtype)[member, None]
        self.dof_count += sum(own)
        dofs[first, :node] = [self.nodes[chain.nodes[0]] for chain in chains.values()]
        dofs[last, node : 2 * node] = [self.nodes[chain.nodes[-1]] for chain in chains.values()]
        for start, chain in zip(first.tolist(), chains.values(), strict=True):
            for at, name in zip(chain.joined, chain.nodes[1:-1], strict=True):
                dofs[start + at, :node] = dofs[start + at - 1, node : 2 * node] = self.nodes[name]

        vectors = (
            (*chain.arms, chain.axes.along, chain.axes.top, Vector(*self.places[chain.nodes[0]]))
            for chain in chains.values()
        )
        near, far, along, top, place = map(as_array, zip(*vectors, strict=True))
        elements["arms"][first, :size], elements["arms"][last, size:] = near[:, :size], far[:, :size]
        elements["axis"] = along[member, :size]
        if self.formulation.in_space:
            elements["top"] = top[member]
        from_face = layout["start"] - layout["start"][first][member]
        layout["member"], layout["origin"] = member, from_face[:, None] * along[member] + (place + near)[member]
        self._add(elements, layout)
        return dict(zip(chains, map(range, first.tolist(), (last + 1).tolist(), strict=False), strict=True))

    def add_support(self, hold: Hold) -> Support:
        if hold.spring is None:
            return Support(hold.node, hold.axis, None)
        element = self.add_spring((self.ground, self.nodes[hold.node]), hold.shares, hold.spring, hold.arm)
        return Support(hold.node, hold.axis, element)

    def add_spring(self, ends: Sequence[Indices], shares: Shares, section: FiberSection, arm: Vector) -> int:
        element, layout = np.zeros(1, self.formulation.record), np.zeros(1, LAYOUT)
        size = len(self.formulation.translations)
        element["kind"], element["axis"][:, 0], element["weights"] = SPRING, 1, (1, 0)
        element["dofs"][0, : 2 * self.ground.size] = np.concatenate(ends)
        element["arms"][:, size:] = arm[:size]
        element["strains"] = spring.strains(element, self.formulation.directions, shares)
        layout["member"], layout["kinds"] = -1, (self._kind(section), -1)
        return self._add(element, layout)[0]


def build_mesh(model: Model) -> Mesh:
    floor_mesher = FloorMesher(model, general_form(model))
    structure = floor_mesher.loaded_structure()
    runs, runs_through = straight_runs(structure)
    mesher = MemberMesher(model, structure, runs_through)
    if model.analysis.regularize:
        check_crowding(structure, lambda name: mesher.section(name).depth, model.analysis.refine)
    chains = {name: mesher.chain(name, floor_mesher.joining.get(name, {})) for name in structure.members}
    floors = floor_mesher.floors(first=sum(len(chain.elements) for chain in chains.values()))
    chains |= floor_mesher.chains()
    runs = np.append(runs, runs.max(initial=-1) + 1 + np.arange(len(chains) - runs.size))  # Each strip is its own.
    _check_size(chains)
    distinct = {id(chain.elements): chain.elements for chain in chains.values()}.values()
    formulation = simplest_for({one.sections[0] for chain in distinct for one in chain}, structure.directions)
    builder, node = _Builder(named_nodes(structure, floors), formulation), len(formulation.directions)
    parts = builder.add_chains(chains)
    members = {name: parts[name] for name in structure.members}
    held = structure if structure.floor_nodes.isdisjoint(structure.supports) else strips_as_members(structure, floors)

    def typical(name: str, turning: bool) -> float:
        if name in members:
            return mesher.typical(name, turning)
        return chains[name].elements[0].sections[0].rigidity[2 if turning else 0] / held.length(name)

    supports = [builder.add_support(hold) for hold in holds(held, typical)]
    springs: dict[str, range] = {}
    for name, shares, section in ties(structure, mesher.typical):
        ends = [builder.nodes[end] for end in structure.springs[name].nodes]
        element = builder.add_spring(ends, shares, section, Vector())
        springs[name] = range(springs[name].start if name in springs else element, element + 1)
    elements, layout = _joined(builder.elements), _joined(builder.layout)
    elements["lost_at"] = NEVER

    fixed = np.arange(builder.dof_count) < node
    fixed[[builder.nodes[node][axis] for node, axis, element in supports if element is None]] = True
    elements["dofs"][~is_flexural(elements), 2 * node :] = 0
    arranged, number = arrange(
        formulation, elements, between_nodes(formulation, elements, parts, len(builder.nodes)), fixed
    )
    elements["dofs"] = number[elements["dofs"]]

    # Sections are numbered by kind, so that like sections lie side by side.
    kinds, slots = list(builder.kinds), layout["kinds"].ravel()
    slot = np.argsort(slots, kind="stable")[(slots < 0).sum() :]
    (owner, side), kind = np.divmod(slot, 2), slots[slot]
    elements["sections"][owner, side] = np.arange(slot.size)
    fibers = lay_out(list(zip(kinds, np.bincount(kind).tolist(), strict=True)), formulation.strains)
    along = elements["places"][owner, side] * elements["length"][owner]
    weight = elements["weights"][owner, side]

    run, axes = runs[layout["member"][owner]], _axes(formulation, elements)[owner]
    run_axes = as_array(axis for chain in chains.values() for axis in chain.axes).reshape(-1, 3, 3)
    run_axes = run_axes[np.unique(runs, return_index=True)[1]][run]
    facings = np.sign((axes * run_axes).sum(axis=2)).T[1 : len(formulation.strains.of_fibers)].copy()
    in_run = ((layout["origin"][owner] + along[:, None] * axes[:, 0]) * run_axes[:, 0]).sum(axis=1)
    depth = np.array([section.depth for section in kinds])[kind]
    depth = np.where(layout["averaged"][owner] & model.analysis.regularize, depth, 0.0)
    averaging = average(run, in_run, weight, depth)
    cracking = np.array([cracking_shear(section) for section in kinds])[kind]
    owners = elements[["kind", "length", "places", "weights", "sections"]][owner]
    bars = breakable_bars(fibers, averaging, facings, owners, side, cracking)
    if floors:
        levels = [structure.grid[name].level for name in members] + [one.level for one in floors for _ in one.strips]
        break_by_floors(bars, np.take(levels, layout["member"][owner]))
    return Mesh(
        structure=structure,
        formulation=formulation,
        elements=elements,
        layout=layout,
        members=members,
        nodes={name: number[dofs] for name, dofs in builder.nodes.items()},
        supports=supports,
        chains=arranged,
        kinds=kinds,
        kind=kind,
        owner=owner,
        place=layout["start"][owner] + along,
        weight=weight,
        fibers=fibers,
        averaging=averaging,
        facing=facings[0],
        bars=bars,
        corotational=model.analysis.geometry == "corotational",
        side_facing=facings[1] if formulation.in_space else None,
        springs=springs,
        floors=floors,
    )


def _check_size(chains: dict[str, Chain]) -> None:
    fibers = 0
    for chain in chains.values():
        middle = chain.elements[len(chain.elements) // 2].sections[0]
        fibers += 2 * len(chain.elements) * sum(group.y.size for group in middle.groups)
    for mistake in too_large(sum(len(chain.elements) for chain in chains.values()), fibers):
        raise ModelError(mistake)
