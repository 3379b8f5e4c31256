"""Punching round each column with no beams, or round a panel's patch, against its code strength."""

import math
from dataclasses import dataclass

import numpy as np
lazy import shapely

from fiberbeam.codes.aci.two_way_shear import ALL_ROUND, plain_strength, strength, stresses
from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEAM
from fiberbeam.materials.law import Setting
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.model.places import Floor, coordinates, heading, in_plan
from fiberbeam.results.histories import first_reaching, greatest_until
from fiberbeam.results.sections import forces_at
from fiberbeam.results.summaries import PunchingCheck
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Circle, Section
from fiberbeam.sections.slab import Slab
from fiberbeam.solver.solution import Solution

CODE = "ACI 318-19"


@dataclass(frozen=True)
class Punching:
    usage: Floats
    """The greatest shear stress over the strength, as [step, column]."""
    columns: tuple[str, ...]
    """None are named if it is a panel's patch that is checked."""

    def worst(self, until: float) -> PunchingCheck:
        most = greatest_until(self.usage, until)
        column = self.columns[int(most.round(9).argmax())] if self.columns else None
        return {"ratio": float(most.max()), "column": column, "code": CODE}

    def first(self) -> tuple[float, str] | None:
        """The step at which the slab first punches, and where."""
        steps = zip((first_reaching(usage, 1.0) for usage in self.usage.T), self.columns or ("",), strict=True)
        return min(((step, name) for step, name in steps if step is not None), default=None)


def round_a_patch(model: Model, load: Floats) -> Punching | None:
    """Under the total `load` on a panel's patch, unless the perimeter would reach the supports."""
    if not (panel := model.panel) or not panel.patch:
        return None
    slab, sides = model.slabs[panel.slab], panel.patch
    law, (x, z) = model.materials[slab.material].law(Setting()), (slab.layers_at(way, math.inf) for way in "xz")
    lowest = [max((bars.depth for bars in layers), default=0.0) for layers in (x, z)]
    reinforced = min(lowest) >= slab.thickness / 2
    depth = sum(lowest) / 2 if reinforced else slab.thickness
    if law.carries_tension or not panel._region.contains_properly(
        panel._loaded().buffer(depth / 2, join_style="mitre")
    ):
        return None
    stress = strength(sides, depth, ALL_ROUND, law.strength) if reinforced else plain_strength(sides, law.strength)
    return Punching(np.abs(load)[:, None] / (stress * depth * 2 * (sum(sides) + 2 * depth)), ())


def check_punching(model: Model, mesh: Mesh, solution: Solution) -> Punching | None:
    structure, usage = mesh.structure, dict[str, Floats]()
    for floor in structure.floors if structure.members else ():
        for node in floor.nodes:
            kinds = {structure.roles[name].kind for name in structure.meeting[node]}
            if kinds == {"column"} and node not in structure.links:
                usage |= _round_a_column(model, mesh, solution, floor, node)
    return Punching(np.column_stack(list(usage.values())), tuple(usage)) if usage else None


def _round_a_column(model: Model, mesh: Mesh, solution: Solution, floor: Floor, node: str) -> dict[str, Floats]:
    """In the axes of the column under the node, or else of that which stands on it."""
    structure, (name, *above) = mesh.structure, mesh.structure.meeting[node]
    member, is_under = structure.members[name], structure.members[name].nodes[1] == node
    sides = _sides(model.sections[structure.section_at(member, structure.length(name) if is_under else 0.0)])
    panels, around = [structure.panels[panel] for panel in floor.panels], {}
    for a, b in ALL_ROUND:  # The slab counts in a quadrant if it reaches well past the column's corner.
        beyond = complex(a * (sides[0] / 2 + 4 * (floor.top - floor.y)), b * (sides[1] / 2 + 4 * (floor.top - floor.y)))
        place = shapely.Point(coordinates(in_plan(structure.nodes[node]) + beyond * heading(member.roll)))
        around[a, b] = next((model.slabs[str(one.slab)] for one in panels if one.region.intersects(place)), None)
    slab = min(filter(None, around.values()), key=lambda slab: slab.thickness, default=None)
    if slab is None or (law := model.materials[slab.material].law(Setting())).carries_tension:
        return {}
    carried = _carried(mesh, solution, name, -1) if is_under else -_carried(mesh, solution, name, 0)
    for other in above:
        own = _carried(mesh, solution, other, 0)
        moments = own[:, 1:] @ (1, 1j) * heading(structure.members[other].roll - member.roll)
        carried -= np.column_stack([own[:, 0], moments.real, moments.imag])
    depth, quadrants = _effective_depth(slab), frozenset(quadrant for quadrant, there in around.items() if there)
    stress = np.abs(carried @ stresses(sides, depth, quadrants)).max(axis=1)
    return {name: stress / strength(sides, depth, quadrants, law.strength)}


def _carried(mesh: Mesh, solution: Solution, column: str, end: int) -> Floats:
    """Its compression at one face, and the first moments of that about its axis, along x and z, as [step, 3]."""
    span, structure = np.array(mesh.members[column]), mesh.structure
    element = span[mesh.elements["kind"][span] == BEAM][[end]]
    forces = forces_at(mesh, solution, element, np.take(structure.extent(structure.members[column]), [end]), False)
    return np.column_stack([-forces["axial"], -forces["moment"], forces["side_moment"]])  # Its top looks along -x.


def _effective_depth(slab: Slab) -> float:
    """The mean of both ways, to the top bars; or to the bottom ones, if there are no others."""
    covers = (min(bars.depth for bars in layers) for along in "xz" if (layers := slab.layers_at(along, 0.0)))
    return float(np.mean([max(cover, slab.thickness - cover) for cover in covers]))


def _sides(column: Section) -> tuple[float, float]:
    """Along x and z. A round column counts as the square of the same area."""
    width, height = np.ptp(column.outline(), axis=0).tolist()
    return (math.sqrt(outline.area(column.outline())),) * 2 if isinstance(column, Circle) else (height, width)
