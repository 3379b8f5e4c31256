"""Punching round each column with no beams, or round a panel's patch, against its code strength."""

import math
from dataclasses import dataclass

import numpy as np
lazy import shapely

from fiberbeam.codes.aci.two_way_shear import ALL_ROUND, plain_strength, strength, stresses
from fiberbeam.compiling.compiled import Floats
from fiberbeam.materials.law import Setting
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.forms.column_heads import Head, column_heads
from fiberbeam.model.model import Model
from fiberbeam.model.places import Floor, coordinates
from fiberbeam.results.connections import ConnectionHistory, history_of
from fiberbeam.results.histories import greatest_until
from fiberbeam.results.summaries import PunchingCheck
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


def _round_a_patch(model: Model, load: Floats) -> Punching:
    """Under the total `load` on a panel's patch. A slab without bottom bars both ways is plain concrete."""
    assert model.panel and model.panel.patch
    slab, sides = model.slabs[model.panel.slab], model.panel.patch
    law = model.materials[slab.material].law(Setting())
    reinforced = all(any(2 * bars.depth >= slab.thickness for bars in slab.layers_at(way, 0.0)) for way in "xz")
    depth = float(slab._effective_depths()[1]) if reinforced else slab.thickness
    stress = strength(sides, depth, ALL_ROUND, law.strength) if reinforced else plain_strength(sides, law.strength)
    return Punching(np.abs(load)[:, None] / (stress * depth * 2 * (sum(sides) + 2 * depth)), ())


def check_punching(model: Model, mesh: Mesh, solution: Solution) -> Punching | None:
    """The forces are those that pass through each connection. Links, drops and beams earn no credit."""
    names, structure = mesh.connections.names, mesh.structure
    if model.panel:
        return _round_a_patch(model, history_of(mesh, solution, 0).shear) if names else None
    usage = {}
    for floor in structure.floors if names else ():
        heads = column_heads(structure, floor, model.slabs, structure.all_sections(model.sections))
        for head in (head for head in heads.values() if head.name in names):
            own = history_of(mesh, solution, names.index(head.name))
            usage[head.name] = _round_a_column(model, mesh, floor, head, own)
    return Punching(np.column_stack(list(usage.values())), tuple(usage)) if usage else None


def _round_a_column(model: Model, mesh: Mesh, floor: Floor, head: Head, own: ConnectionHistory) -> Floats:
    """In the column's axes. A round one counts as the square of the same area."""
    slab = model.slabs[str(mesh.structure.panels[head.panel].slab)]
    size = head.size * (math.sqrt(math.pi) / 2 if head.is_round else 1)
    regions, quadrants = [mesh.structure.panels[name].region for name in floor.panels], set()
    for a, b in ALL_ROUND:  # The slab counts in a quadrant if it reaches well past the column's corner.
        beyond = complex(a * (size.real / 2 + 2 * slab.thickness), b * (size.imag / 2 + 2 * slab.thickness))
        if shapely.intersects_xy(regions, *coordinates(head.place + beyond * head.heading)).any():
            quadrants.add((a, b))
    sides, depth = (size.real, size.imag), float(slab._effective_depths()[int(not head.is_under)])
    around, moments = frozenset(quadrants or ALL_ROUND[:1]), (-own.moment_z + 1j * own.moment_x) / head.heading
    stress = np.abs(np.column_stack([own.shear, moments.real, moments.imag]) @ stresses(sides, depth, around))
    fc = model.materials[slab.material].law(Setting()).strength
    return np.asarray(stress.max(axis=1) / strength(sides, depth, around, fc))
