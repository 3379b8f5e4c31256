"""Meshing a model: its members, floors, supports and springs, gathered into flat arrays."""

from collections.abc import Mapping, Sequence

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements import beam, joint, spring
from fiberbeam.elements.element import JOINT, NEVER, SPRING, Formulation, is_flexural
from fiberbeam.elements.formulations import simplest_for
from fiberbeam.errors import ModelError
from fiberbeam.fibers.layout import lay_out
from fiberbeam.fibers.section import FiberSection
from fiberbeam.mesh.averaging import average, check_crowding, over_hinges, straight_runs
from fiberbeam.mesh.breaking import break_by_floors, breakable_bars, cracking_shear
from fiberbeam.mesh.chains import arrange, between_nodes
from fiberbeam.mesh.connections import gathered
from fiberbeam.mesh.floors.floor import named_nodes, strips_as_members
from fiberbeam.mesh.floors.meshing import FloorMesher
from fiberbeam.mesh.members import Chain, Element, MemberMesher
from fiberbeam.mesh.mesh import LAYOUT, Mesh, Support, axes_of
from fiberbeam.mesh.springs import Hold, holds, links, ties
from fiberbeam.model.checks.size import too_large
from fiberbeam.model.model import Model, general_form, with_sections
from fiberbeam.model.supports import Shares
from fiberbeam.model.vectors import Point, Vector, as_array


def _joined(parts: Sequence[Records]) -> Records:
    """As bytes, since NumPy copies records field by field, which is many times slower."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), parts[0].dtype)


def _crack_lengths(elements: Records, kinds: Sequence[FiberSection], kind: Indices) -> Floats:
    """A slip is spread along its element, as in Engesser's column, but over no less than the length of a crack.

    Bars that hang a beam kink sharply. The faces of a crack in a column stay pressed together, over its whole depth.
    """
    depth = np.array([one.depth * any(web.resistance is not None for web in one.others) for one in kinds])[kind]
    share = calibration.KINK_LENGTH + (1 - calibration.KINK_LENGTH) * np.abs(elements["axis"][:, 1])
    return np.asarray(np.maximum(elements["crack_length"], share * depth))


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
        joints = elements["kind"] == JOINT
        elements["strains"][joints] = joint.strains(self.formulation, elements[joints])
        assert (beams | joints).all(), "each kind of element in a chain needs its matrix of strains here"
        if self.formulation.strains.others:
            elements["crack_length"] = np.where(levers > 0, levers, 1.0)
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
        if self.formulation.strains.others:
            elements["crack_length"] = _crack_lengths(elements, list(self.kinds), layout["kinds"][:, 0])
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
    model = with_sections(model, structure)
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
    on_strips = structure.links or not structure.floor_nodes.isdisjoint(structure.supports)
    held = strips_as_members(structure, floors) if on_strips else structure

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
    linking: dict[str, int] = {}
    for pair, shares, section, arm in links(held, typical, {one.node: one.springs for one in floor_mesher.connections}):
        linking.setdefault(pair[0], builder.add_spring([builder.nodes[end] for end in pair], shares, section, arm))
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

    run, axes = runs[layout["member"][owner]], axes_of(formulation, elements)[owner]
    run_axes = as_array(axis for chain in chains.values() for axis in chain.axes).reshape(-1, 3, 3)
    run_axes = run_axes[np.unique(runs, return_index=True)[1]][run]
    facings = np.sign((axes * run_axes).sum(axis=2)).T[1 : len(formulation.strains.of_fibers)].copy()
    in_run = ((layout["origin"][owner] + along[:, None] * axes[:, 0]) * run_axes[:, 0]).sum(axis=1)
    depth = np.array([section.depth for section in kinds])[kind]
    depth = np.where(layout["averaged"][owner] & model.analysis.regularize, depth, 0.0)
    averaging = average(run, in_run, weight, depth)
    if model.analysis.regularize:
        strips, hinged, lengths = floor_mesher.hinges(parts)
        pairs = elements["sections"][strips[:, None], np.column_stack([hinged, 1 - hinged])]
        averaging = over_hinges(averaging, pairs, weight, lengths)
    cracking = np.array([cracking_shear(section) for section in kinds])[kind]
    owners = elements[["kind", "length", "places", "weights", "sections"]][owner]
    bars = breakable_bars(fibers, averaging, facings, owners, side, cracking)
    if floors:
        levels = [structure.roles[name].level for name in members] + [one.level for one in floors for _ in one.strips]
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
        shear_paths=floor_mesher.shear_paths(parts),
        joint_panels=mesher.joint_panels.records(members),
        run=run,
        in_run=in_run,
        connections=gathered(floor_mesher.connections, linking, list(builder.nodes)),
    )


def _check_size(chains: dict[str, Chain]) -> None:
    fibers = 0
    for chain in chains.values():
        middle = chain.elements[len(chain.elements) // 2].sections[0]
        fibers += 2 * len(chain.elements) * sum(group.y.size for group in middle.groups)
    for mistake in too_large(sum(len(chain.elements) for chain in chains.values()), fibers):
        raise ModelError(mistake)
