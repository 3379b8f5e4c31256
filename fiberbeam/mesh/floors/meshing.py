"""What a structure's floors add to its mesh: nodes, one element for each strip, and loads on those nodes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from fiberbeam.calibration import DUCTILITY
from fiberbeam.elements.element import STRIP
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strip import cut_strip
from fiberbeam.inputs.spec import refusal
from fiberbeam.mesh.floors.cells import Cells
from fiberbeam.mesh.floors.floor import FloorMesh, Strip, strips_as_members
from fiberbeam.mesh.floors.lattice import Lattice, Share
from fiberbeam.mesh.floors.loads import nodal_loads
from fiberbeam.mesh.members import Chain, Element
from fiberbeam.mesh.spacing import GAUSS, hinged
from fiberbeam.model.checks.unresisted import unresisted
from fiberbeam.model.forms.detailing import faces_of
from fiberbeam.model.loads import FloorLoad, Load
from fiberbeam.model.model import Model, located_on
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector, axes_in_space
from fiberbeam.sections.slab import StripSection


class FloorMesher:
    """Meshes the floors of one model, sharing fibers and elements between strips that are alike."""

    def __init__(self, model: Model, structure: Structure) -> None:
        self._model, self._structure = model, structure
        self._section, self._element = cache(self._cut_section), cache(self._make_element)
        faces = {
            name: faces_of(one) for name, one in structure.all_sections(model.sections).items() if structure.floors
        }
        cells = ((floor, Cells(structure, floor, faces)) for floor in structure.floors)
        self.lattices = [Lattice(structure, floor, model, own) for floor, own in cells]
        self.joining = {
            beam: {node: one.nodes.places[node] for node in nodes}
            for one in self.lattices
            for beam, nodes in one.nodes.on_beams.items()
        }
        """The nodes where a slab joins each beam."""
        self.links = {node: other for one in self.lattices for node, other in one.nodes.links.items()}
        """Those where it joins a wall, with the wall's."""

    def floors(self, first: int = 0) -> tuple[FloorMesh, ...]:
        """Their elements are numbered from `first`."""
        floors = []
        for one in self.lattices:
            elements, nodes = np.arange(first, first := first + len(one.strips)), one.nodes
            cells = [tuple(nodes.names[corner] for corner in cell.corners) for cell in one.cells.all]
            floors.append(FloorMesh(one.floor.level, nodes.places, one.strips, nodes.on_beams, elements, cells))
        return tuple(floors)

    def loaded_structure(self) -> Structure:
        """With the loads on its panels as forces on the lattices' nodes."""
        structure = self._structure
        if not structure.floors:
            return structure
        if self._model.load_cases or any(structure.is_in_a_floor(name) for *_, name in structure.names_used()):
            framework = strips_as_members(structure, self.floors())
            structure = located_on(self._model, framework)
            if mistakes := list(unresisted(replace(framework, stages=self._stages(structure)))):
                raise refusal(mistakes)
        return replace(structure, stages=self._stages(structure))

    def _stages(self, structure: Structure) -> tuple[Stage, ...]:
        return tuple(stage.model_copy(update={"loads": tuple(self._loads(stage))}) for stage in structure.stages)

    def _loads(self, stage: Stage) -> Iterator[Load]:
        yield from (load for load in stage.loads if not isinstance(load, FloorLoad))
        for one in self.lattices:
            own = [load for load in stage.loads if isinstance(load, FloorLoad) and load.panel in one.floor.panels]
            yield from nodal_loads(one.cells, one.nodes, own)

    def chains(self) -> dict[str, Chain]:
        return {name: self._chain(one, name, strip) for one in self.lattices for name, strip in one.strips.items()}

    def _chain(self, lattice: Lattice, name: str, strip: Strip) -> Chain:
        first, second = (Vector(*lattice.nodes.places[node]) for node in strip.nodes)
        start, end = first + Vector(*strip.offsets[0]), second + Vector(*strip.offsets[1])
        along, is_diagonal = (end - start).unit(), strip.direction == "diagonal"
        lead = (start - first).dot(along)
        extent = round(lead, 6), round(lead + math.dist(start, end) - lead, 6)
        element = self._element(lattice.shares[name], is_diagonal, strip.hinge, *extent)
        return Chain(element, strip.nodes, (start - first, end - second), axes_in_space(along, 0.0))

    def _make_element(self, share: Share, is_diagonal: bool, hinge: str, start: float, length: float) -> tuple[Element]:
        """Against a support, a section stands for the hinge, so that the cell's size does not set it."""
        section, (places, weights) = self._section(share), GAUSS
        if hinge:
            across = self._model.slabs[share.slab].hinge_length()
            places, weights = hinged(across * (math.sqrt(2) if is_diagonal else 1) / length, hinge)
        lengths = weights[0] * length, weights[1] * length
        return (Element(STRIP, start, length, (section, section), places, lengths, section.mass),)

    def _cut_section(self, share: Share) -> FiberSection:
        model, slab, width = self._model, self._model.slabs[share.slab], share.width or share.concrete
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
        return cut_strip(strip, model.materials, regularize=model.analysis.regularize, ductility=ductility)
