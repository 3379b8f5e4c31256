"""What a structure's floors add to its mesh: nodes, one element for each strip, and loads on those nodes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from fiberbeam.calibration import DUCTILITY
from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import STRIP
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strip import cut_strip
from fiberbeam.fibers.web import fails_in_shear, with_web
from fiberbeam.inputs.spec import refusal
from fiberbeam.mesh.floors.cells import Cells
from fiberbeam.mesh.floors.floor import SHEAR_PATH, FloorMesh, Strip, strips_as_members
from fiberbeam.mesh.floors.lattice import Lattice, Share
from fiberbeam.mesh.floors.loads import nodal_loads
from fiberbeam.mesh.floors.punching import FloorConnections
from fiberbeam.mesh.members import Chain, Element
from fiberbeam.mesh.spacing import GAUSS, hinged
from fiberbeam.model.checks.unresisted import unresisted
from fiberbeam.model.forms.column_heads import column_heads
from fiberbeam.model.forms.detailing import faces_of
from fiberbeam.model.loads import FloorLoad, Load, NodeLoad
from fiberbeam.model.model import Model, located_on
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector, axes_in_space
from fiberbeam.sections.slab import Slab, StripSection


class FloorMesher:
    """Meshes the floors of one model, sharing fibers and elements between strips that are alike."""

    def __init__(self, model: Model, structure: Structure) -> None:
        self._model, self._structure = model, structure
        self._section, self._element = cache(self._cut_section), cache(self._make_element)
        self._hinge = cache(self._hinge_length)
        sections = structure.all_sections(model.sections) if structure.floors else {}
        faces = {name: faces_of(one) for name, one in sections.items()}
        self.lattices = []
        for floor in structure.floors:
            heads = (
                model.panel._heads(model.slabs)
                if model.panel
                else column_heads(structure, floor, model.slabs, sections)
            )
            self.lattices.append(Lattice(structure, floor, model, Cells(structure, floor, faces, heads), heads))
        self.connections = [own for one in self.lattices for own in FloorConnections(model, structure, one).all]
        self._punching = {node for one in self.connections for node in (one.node, *one.gauges)}
        """The nodes round which the slab fails in shear by punching, and not one way."""
        self.joining = {
            beam: {node: one.nodes.places[node] for node in nodes}
            for one in self.lattices
            for beam, nodes in one.nodes.on_beams.items()
        }
        """The nodes where a slab joins each beam."""

    def floors(self, first: int = 0) -> tuple[FloorMesh, ...]:
        """Their elements are numbered from `first`."""
        floors = []
        for one in self.lattices:
            elements, nodes = np.arange(first, first := first + len(one.strips)), one.nodes
            cells = [tuple(nodes.names[corner] for corner in cell.corners) for cell in one.cells.all]
            floors.append(FloorMesh(one.floor.level, nodes.places, one.strips, nodes.on_beams, elements, cells))
        return tuple(floors)

    def loaded_structure(self) -> Structure:
        """With the loads on its panels as forces on the lattices' nodes, and with the lattices' links."""
        structure = self._structure
        if not structure.floors:
            return structure
        links = {node: other for one in self.lattices for node, other in one.nodes.links.items()}
        structure = replace(structure, links={**structure.links, **links})
        if self._model.load_cases or any(structure.is_in_a_floor(name) for *_, name in structure.names_used()):
            framework = strips_as_members(structure, self.floors())
            structure = located_on(self._model, framework)
            if mistakes := list(unresisted(replace(framework, stages=self._stages(structure)))):
                raise refusal(mistakes)
        return self._with_beams_in_slabs(replace(structure, stages=self._stages(structure)))

    def _with_beams_in_slabs(self, structure: Structure) -> Structure:
        """A shallow beam punches with its slab, so it ends on the slab's side of the connection."""
        nodes, members = dict(structure.nodes), dict(structure.members)
        for one in self.lattices:
            for node, own in one.nodes.on_columns.items():
                for beam in one.heads[node].beams:
                    ends = tuple(own if end == node else end for end in members[beam].nodes)
                    nodes[own], members[beam] = nodes[node], members[beam].model_copy(update={"nodes": ends})
        return replace(structure, nodes=nodes, members=members)

    def _stages(self, structure: Structure) -> tuple[Stage, ...]:
        return tuple(stage.model_copy(update={"loads": tuple(self._loads(stage))}) for stage in structure.stages)

    def _loads(self, stage: Stage) -> Iterator[Load]:
        yield from (load for load in stage.loads if not isinstance(load, FloorLoad))
        for one in self.lattices:
            own = [load for load in stage.loads if isinstance(load, FloorLoad) and load.panel in one.floor.panels]
            yield from nodal_loads(one.cells, one.nodes, own)
            # A patch's load passes through its connection, and is then spread over the patch as it was given.
            for node, below in one.nodes.on_columns.items() if self._model.panel else ():
                force = sum(load.y * load.region.area for load in own)
                yield from (NodeLoad(node=node, y=force), NodeLoad(node=below, y=-force))

    def _shears(self, lattice: Lattice, name: str) -> bool:
        """Whether a strip can fail in one-way shear."""
        spans = name in lattice.spanning and self._punching.isdisjoint(lattice.strips[name].nodes)
        return spans and self._model.analysis.shear

    def shear_paths(self, parts: Mapping[str, range]) -> Records:
        """A strip shares each of its cells with the strip opposite, so it answers for half of their diagonals."""
        rows = []
        for one in self.lattices:
            at = {node: np.array(place) for node, place in one.nodes.places.items()}
            ways = {name: at[strip.nodes[0]] - at[strip.nodes[1]] for name, strip in one.strips.items()}
            meeting: dict[str, list[str]] = {}
            for name, node in ((name, node) for name, strip in one.strips.items() for node in strip.nodes):
                meeting.setdefault(node, []).append(name)
            for name in (name for name in one.spanning if self._shears(one, name)):
                shares = [(other, np.sign(ways[name] @ ways[other]) / 2, True) for other in one.spanning[name]]
                shares += [(name, 1.0, False), *self._towards_support(one, name, meeting)]
                rows += [(parts[name][0], parts[other][0], share, is_cut) for other, share, is_cut in shares]
        return np.array(rows, SHEAR_PATH)

    def _towards_support(
        self, lattice: Lattice, name: str, meeting: Mapping[str, list[str]]
    ) -> Iterator[tuple[str, float, bool]]:
        """A strip has the shear of its middle. Add the load from there to a depth from the support that it leaves.

        The load on a cell is that on the strip's other node, which is the sum of the shears that meet there.
        """
        if not (strip := lattice.strips[name]).hinge:
            return
        node, sign = (strip.nodes[1], 1) if strip.hinge == "start" else (strip.nodes[0], -1)
        ends = (np.add(lattice.nodes.places[end], arm) for end, arm in zip(strip.nodes, strip.offsets, strict=True))
        share = max(0.5 - self._slab(lattice.shares[name][0])._effective_depths()[0] / math.dist(*ends), 0.0)
        for other in meeting[node] if node not in lattice.nodes.links else ():
            yield other, sign * share * (1 if lattice.strips[other].nodes[1] == node else -1), False

    def hinges(self, parts: Mapping[str, range]) -> tuple[Indices, Indices, Floats]:
        """The strips that meet a support: their elements, which end that is, and the lengths of their hinges."""
        rows = [
            (parts[name][0], strip.hinge == "end", self._hinge(one.shares[name][0], strip.direction == "diagonal"))
            for one in self.lattices
            for name, strip in one.strips.items()
            if strip.hinge
        ]
        elements, ends, lengths = np.reshape(rows, (-1, 3)).T
        return elements.astype(int), ends.astype(int), lengths

    def _hinge_length(self, share: Share, is_diagonal: bool) -> float:
        return self._slab(share).hinge_length() * (math.sqrt(2) if is_diagonal else 1)

    def chains(self) -> dict[str, Chain]:
        return {name: self._chain(one, name, strip) for one in self.lattices for name, strip in one.strips.items()}

    def _chain(self, lattice: Lattice, name: str, strip: Strip) -> Chain:
        first, second = (Vector(*lattice.nodes.places[node]) for node in strip.nodes)
        start, end = first + Vector(*strip.offsets[0]), second + Vector(*strip.offsets[1])
        along, is_diagonal = (end - start).unit(), strip.direction == "diagonal"
        lead = (start - first).dot(along)
        extent = round(lead, 6), round(lead + math.dist(start, end) - lead, 6)
        element = self._element(lattice.shares[name], is_diagonal, self._shears(lattice, name), strip.hinge, *extent)
        return Chain(element, strip.nodes, (start - first, end - second), axes_in_space(along, 0.0))

    def _make_element(
        self, shares: tuple[Share, Share], is_diagonal: bool, shears: bool, hinge: str, start: float, length: float
    ) -> tuple[Element]:
        """Against a support, a section stands for the hinge, so that the cell's size does not set it."""
        (near, far), (places, weights) = (self._section(share, shears) for share in shares), GAUSS
        if hinge:
            places, weights = hinged(self._hinge(shares[0], is_diagonal) / length, hinge)
        lengths = weights[0] * length, weights[1] * length
        return (Element(STRIP, start, length, (near, far), places, lengths, near.mass),)

    def _slab(self, share: Share) -> Slab:
        """As it is at one strip, which may be in a drop."""
        slab = self._model.slabs[share.slab]
        return slab.model_copy(update={"thickness": share.thickness, "drop": None, "columns": {}})

    def _cut_section(self, share: Share, shears: bool) -> FiberSection:
        model, slab, width = self._model, self._slab(share), share.width or share.concrete
        layers = zip(slab.bars, share.bars, strict=True)
        strip = StripSection(
            slab=slab,
            width=width,
            concrete=share.concrete,
            bars=tuple(
                bars.model_copy(update={"spacing": bars.spacing * max(width / own, 1.0)}) for bars, own in layers if own
            ),
            density=slab.density / 2 if share.width else 0.0,  # Both ways cover the whole slab.
        )
        ductility = DUCTILITY[model.analysis.ductility]
        fibers = cut_strip(strip, model.materials, regularize=model.analysis.regularize, ductility=ductility)
        if not shears:
            return fibers
        solid = strip.solid().model_copy(update={"width": max(width, share.concrete)})
        return with_web(fibers, solid, model.materials, ductility) if fails_in_shear(solid, model.materials) else fibers
