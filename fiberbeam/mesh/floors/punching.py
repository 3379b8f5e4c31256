"""Finding where one floor can punch: at its columns, at the ends and corners of its walls, or round a panel's patch."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
lazy import shapely

from fiberbeam import calibration
from fiberbeam.capacity import punching
from fiberbeam.capacity.control_perimeter import ControlPerimeter, control_perimeter, flush_with, measured
from fiberbeam.capacity.hanging import Hanging, hanging, peeling
from fiberbeam.capacity.shear import LEVER
from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.fibers.section import FiberSection, single_fiber
from fiberbeam.materials import connection
from fiberbeam.materials.concrete import aggregate_of
from fiberbeam.materials.law import Law, Setting
from fiberbeam.mesh.connections import Connection
from fiberbeam.mesh.floors.lattice import Lattice
from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.forms.detailing import faces_of
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING, Region, as_lines, coordinates, merged
from fiberbeam.model.structure import Structure
from fiberbeam.sections.slab import Slab

# Published: in depths, the most of the outer perimeter that one leg serves (Model Code 2010, 7.3.5.5).
_WIDEST_GAP = 3.0
# Numerical: of its stiffness in turning. Without it, a column over a loss would spin once its slabs had punched.
# A hundred times as much would add strength.
_TOKEN = 2e-7
_NEAR = 40.0  # Numerical: in thicknesses. The slab further than this from a support is no part of its connection.


class _Site(NamedTuple):
    """The concrete round one support."""

    slab: Slab
    law: Law
    depth: Floats
    """For a slab that bears down, and for one that bears up."""
    side: int
    """Which of those it is expected to do."""
    region: Region


def _elastic_until_punched(stiffness: float, *after: float) -> FiberSection:
    parameters = connection.Parameters(stiffness, *after, *[0.0] * (6 - len(after)))
    return single_fiber(connection.update.law(parameters, stiffness))


class FloorConnections:
    """`all` of one floor's."""

    def __init__(self, model: Model, structure: Structure, lattice: Lattice) -> None:
        self._model, self._structure, self._lattice = model, structure, lattice
        self._ductility, self._spring = calibration.DUCTILITY[model.analysis.ductility], cache(_elastic_until_punched)
        self._law = cache(lambda name: model.materials[name].law(Setting()))
        self.all: list[Connection] = []
        cells, nodes = lattice.cells, lattice.nodes
        if not (nodes.on_columns or cells.wall_ends):
            return
        self._slab = merged([structure.panels[name].region for name in lattice.floor.panels])
        self._holes = shapely.MultiPolygon(
            [shapely.Polygon(ring) for part in shapely.get_parts(self._slab) for ring in part.interiors]
        )
        self._points = np.array([cells.points[point] for point in nodes.names])
        self.all += (self._at_a_column(own, lattice.heads[node]) for node, own in nodes.on_columns.items())
        for point, wall in cells.wall_ends.items():
            self.all += self._at_a_wall(point, wall)

    def _site(self, panel: str, support: Region, side: int) -> _Site:
        slab = self._model.slabs[str(self._structure.panels[panel].slab)]
        if self._model.panel:  # Its edges are held, so no perimeter runs out to one.
            region = support.buffer(_NEAR * slab.thickness).envelope
        else:
            region = flush_with(self._slab, support, _NEAR * slab.thickness)
        return _Site(slab, self._law(slab.material), slab._effective_depths(), side, region)

    def _perimeter(self, site: _Site, line: ControlPerimeter, place: complex, depth: Floats, round_: str) -> Records:
        aggregate = aggregate_of(self._model.materials[site.slab.material])
        found = punching.perimeter(max(line.length, TOUCHING), depth, site.law.strength, aggregate, self._ductility)
        found["round"], found["diameter"] = punching.PERIMETERS.index(round_), line.diameter
        found["centroid"] = coordinates(line.centroid - place)
        return found

    def _at_a_column(self, node: str, head: Head) -> Connection:
        outline, (links, drop) = head.outline(), (head.given.links, head.given.drop)
        site = self._site(head.panel, outline, int(not head.is_under))
        depth, reach = site.depth + np.array([drop.thickness - site.slab.thickness if drop else 0.0, 0.0]), 0.0

        def line_round(area: Region, distance: float, depth: float | None) -> ControlPerimeter:
            return control_perimeter(area, site.region, self._holes, head.heading, distance, depth)

        line = line_round(outline, depth[site.side] / 2, depth[site.side])
        perimeters = [self._perimeter(site, line, head.place, depth, "column")]
        self._add_beams(perimeters[0], head, site)
        if links:
            punching.add_links(perimeters[0], links, self._law(links.material), line.share)
            reach = links._reach + site.depth[site.side] / 2
            outer = line_round(outline, reach, depth[site.side])
            own = depth if head.drop().covers(outline.buffer(reach)) else site.depth
            outer = outer._replace(length=min(outer.length, line.share * links.legs * _WIDEST_GAP * own[site.side]))
            # The crack starts from the links' lower ends, so the cover on that face counts for nothing.
            cover = site.slab.thickness - site.depth[site.side]
            perimeters.append(self._perimeter(site, outer, head.place, np.maximum(own - cover, own / 2), "links"))
        size = head.size / 2 + (reach + site.depth[site.side] / 2) * (1 + 1j)
        if drop:
            outer = line_round(head.drop(), site.depth[site.side] / 2, None)
            perimeters.append(self._perimeter(site, outer, head.place, site.depth, "drop"))
            size = _greater(size, complex(*drop.size) / 2 + site.depth[site.side] * (1 + 1j))
        size = _greater(size, head.size + site.slab.thickness * (1 + 1j))

        cone = line_round(outline, calibration.PUNCHING_CONE * depth[site.side], None).length
        cover, bars = self._peeling(site, cone, abs(head.size) / 2**1.5), self._hanging(head, site)
        tie = math.inf if line.share > 0.99 else cover + bars.force  # An inner column stays within its hole.
        springs, spent = self._springs(site, line.length, cover, bars, tie, 0.0 if head.column else math.inf)
        return Connection(
            head.name, node, springs, spent, perimeters, self._gauges(node, head.place, head.heading, size)
        )

    def _add_beams(self, perimeter: Records, head: Head, site: _Site) -> None:
        """The cone must also cut each shallow beam's web below the slab, and its stirrups."""
        for name in head.beams:
            beam = self._structure.members[name]
            at_start = self._structure.nodes[beam.nodes[0]][::2] == (head.place.real, head.place.imag)
            section = self._model.sections[
                self._structure.section_at(beam, 0.0 if at_start else self._structure.length(name))
            ]
            faces = faces_of(section)
            below = faces.top + faces.bottom - site.slab.thickness
            perimeter["concrete"] += punching.concrete(2 * faces.side * max(below, 0.0), site.law.strength)
            if hoops := getattr(section, "stirrups", None):
                crossed = max(LEVER * (site.depth[site.side] + below) / hoops.spacing - 1, 0.0)
                perimeter["stirrups"] += (
                    crossed * hoops.working_legs() * hoops.bar_area() * self._law(hoops.material).strength
                )

    def _at_a_wall(self, point: int, wall: str) -> Iterator[Connection]:
        """Its node takes the shear up to half way to the next on the wall. The rest of the wall holds the moments."""
        cells, structure, place = self._lattice.cells, self._structure, self._lattice.cells.points[point]
        edges = {ends: edge for ends, edge in cells.between.items() if point in ends and edge.wall}
        node = self._lattice.nodes.names.get(point)
        panels = [cell.panel for cell in cells.all if point in cell.corners]
        if not edges or node not in self._lattice.nodes.links:
            return
        lines, half = as_lines(list(map(cells.line, edges))), max(edge.half_width for edge in edges.values())
        body = shapely.line_merge(shapely.multilinestrings(lines)).buffer(half, cap_style="flat", join_style="mitre")
        panel = min(panels, key=lambda name: self._model.slabs[str(structure.panels[name].slab)].thickness)
        site = self._site(panel, body, int(structure.roles[wall].level != self._lattice.floor.level))
        if site.law.carries_tension:
            return
        depth, way = site.depth[site.side], np.diff(cells.line(next(iter(edges)))).item()
        along = max(shapely.length(lines).mean() / 2, half + 0.6 * depth)
        box = shapely.Polygon(
            coordinates(place + along * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) * way / abs(way))
        )
        line = measured(body.buffer(depth / 2, quad_segs=6).boundary & box & site.region, body, shapely.Polygon(), None)
        if line.length > depth:
            cover = self._peeling(site, line.length, half)
            springs, spent = self._springs(site, line.length, cover, Hanging(), math.inf, 0.0)
            name = f"{(structure.roles[wall].part_of or (wall,))[0]} at {place.real:.0f}, {place.imag:.0f}"
            name = f"foot of {name}" if site.side else name
            perimeters = [self._perimeter(site, line, place, site.depth, "column")]
            yield Connection(name, node, springs, spent, perimeters, self._gauges(node, place, 1, 0j))

    def _peeling(self, site: _Site, length: float, to_face: float) -> float:
        """Half of the cone's rim crosses the bars of each way. Those that stop count as they run on beyond it."""
        slab, depth, found = site.slab, site.depth[site.side], 0.0
        for layer in (layer for way in "xz" for layer in slab.layers_at(way, 0.0)):
            cover = (slab.thickness - layer.depth if site.side else layer.depth) - layer.diameter / 2
            beyond = ((layer.reach or math.inf) - to_face) / (calibration.PUNCHING_CONE * depth) - 1
            if cover < (slab.thickness - layer.diameter) / 2:
                found += length / 2 * peeling(layer, cover, site.law.strength) * min(max(beyond, 0.0), 1.0)
        return found

    def _hanging(self, head: Head, site: _Site) -> Hanging:
        if not (bars := head.given.integrity):
            return Hanging()
        (x, z), depth = coordinates(head.size), site.depth[site.side]
        faces = {
            way * (along / 2 + depth): across
            for along, across, axis in ((x, z, 1), (z, x, 1j))
            for way in (axis, -axis)
        }
        widths = [
            width
            for at, width in faces.items()
            if shapely.contains_xy(site.region, *coordinates(head.place + at * head.heading))
        ]
        between = max(2 * depth - site.slab.thickness, depth / 2)  # They have the same cover as the other face's bars.
        return hanging(bars, self._law(bars.material), widths, between, site.law.strength, self._ductility)

    def _springs(
        self, site: _Site, length: float, cover: float, bars: Hanging, tie: float, moment: float
    ) -> tuple[tuple[FiberSection, ...], float]:
        """The six, and the slip that ends the last of the bars. They are as stiff as the cone's concrete in shear."""
        along = 2.0 ** round(math.log2(site.law.modulus * length))
        turning = along * 2.0 ** round(2 * math.log2(length / math.pi))
        peeled = calibration.PEELED_SLIP * site.depth[site.side] * self._ductility
        level, bending = self._spring(along, round(tie, 0)), self._spring(turning, max(moment, _TOKEN * turning))
        upright = self._spring(along, 0.0, round(cover, 0), peeled, *bars)
        # It lets go in torsion too: a stiff spring about one axis, between nodes that tilt apart, would lock them.
        spent = max(peeled if cover else TOUCHING, connection.BROKEN * bars.slip)
        return (level, upright, level, bending, bending, bending), spent

    def _gauges(self, node: str, place: complex, way: complex, size: complex) -> dict[str, complex]:
        """The nodes within a `size` of it, and those that its strips lead to. The slab is steepest at one of them."""
        apart, names = self._points - place, self._lattice.nodes.names.values()
        inside = (np.abs((apart / way).real) < size.real + TOUCHING) & (
            np.abs((apart / way).imag) < size.imag + TOUCHING
        )
        joined = {end for strip in self._lattice.strips.values() if node in strip.nodes for end in strip.nodes}
        rows = zip(names, apart.tolist(), inside.tolist(), strict=True)
        return {name: at for name, at, is_inside in rows if (is_inside or name in joined) and name != node}


def _greater(one: complex, other: complex) -> complex:
    return complex(max(one.real, other.real), max(one.imag, other.imag))
