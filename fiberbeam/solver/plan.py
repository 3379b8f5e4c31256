"""The stages as the solver runs them: their load vectors, the members that they take out, and the mass."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import refusal
from fiberbeam.mesh import loads
from fiberbeam.mesh.imposed import is_prestressed
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.uneven import Uneven, uneven_loads
from fiberbeam.model.checks.unresisted import unresisted
from fiberbeam.model.model import Model
from fiberbeam.model.stages import Stage
from fiberbeam.solver.equations.state import Substructures


@dataclass(eq=False)
class Applied:
    """A stage as it was run."""

    stage: Stage
    index: int | None
    """Its place among the model's stages; None for self-weight and the release of prestress, which come together."""
    load: Floats
    intensity: Floats
    """The load per length that is even along whole members, as [element, x y or z], at a load factor of one."""
    resultant: float
    """Its load along the watched direction, at a load factor of one."""
    factor: float = 0.0
    """The load factor that it ended with."""
    stand_in: Floats | None = None
    """The forces that take the place of its removed members. They fall to zero as the load factor rises to one."""
    dropped: Floats | None = None
    """The earlier loads that went with those members."""
    timing: dict[str, float] | None = None
    """Of a dynamic stage: its `period`, `removal_time` and `damping`."""
    mass: Floats | None = None
    mass_on_arms: Floats | None = None
    """Of a dynamic stage: the two parts of its `Mass`."""
    uneven: Uneven | None = None

    def line_loads(self, elements: Indices) -> Floats:
        """The mean load per length on some elements, and its rise along each, as [2, element, x y or z]."""
        even = self.intensity[elements]
        if self.uneven is None:
            return np.array([even, 0 * even])
        return np.array([even + self.uneven.mean[elements], self.uneven.rise[elements]])

    def planned_factor(self) -> float:
        """The load factor that it would end with, if that can be known before it is run."""
        target = self.stage.target
        return 1.0 if target is None or self.stage.moves_a_node else float(np.ravel(target)[-1] / self.resultant)


def plan(model: Model, mesh: Mesh) -> list[Applied]:
    """Each stage's loads, checked before any is run."""
    if mistakes := list(unresisted(mesh.structure)):
        raise refusal(mistakes)
    applied = []
    if (weighs := model.self_weight and not mesh.structure.carries_own_weight) or is_prestressed(mesh):
        weight = loads.self_weight(mesh) * (mesh.structure.weight_factor if weighs else 0.0)
        if not (weight.any() or mesh.structure.stages or is_prestressed(mesh)):
            raise ModelError("self_weight: it is the only load, but no section has a density; give one, or add stages")
        stage = Stage.model_construct(control="load")
        applied.append(Applied(stage, None, loads.from_line_loads(mesh, weight), weight, 0.0))
    for index, stage in enumerate(mesh.structure.stages):
        load, intensity = loads.stage_loads(mesh, stage)
        if intensity.any():
            load += loads.from_line_loads(mesh, intensity)
        if uneven := uneven_loads(mesh, stage):
            load += uneven.on_nodes(mesh)
        resultant = loads.resultant(mesh, load, stage.direction) if stage.direction else 0.0
        if stage.moves_a_node and not load[:, : mesh.free].any():
            raise ModelError(f"stages[{index}].loads: they are zero or act only on supports; give a load that can push")
        if stage.gauge and not loads.watched(mesh, stage)[: mesh.free].any():
            raise ModelError(f"stages[{index}].gauge: its terms cancel or are fixed, so it cannot move; change them")
        if not stage.moves_a_node and stage.target is not None and resultant == 0:
            raise ModelError(
                f"stages[{index}].target: it is the load along {stage.direction}, but the loads have no part along "
                "that; leave target out to apply them as given"
            )
        if stage.moves_a_node and stage.remove and applied:  # The members let go slowly, before the push begins.
            letting_go = Stage.model_construct(control="load", remove=stage.remove)
            applied.append(Applied(letting_go, index, np.zeros_like(load), np.zeros_like(intensity), 0.0))
            stage = stage.model_copy(update={"remove": ()})
        applied.append(Applied(stage, index, load, intensity, resultant, uneven=uneven))
    return applied


def bytes_a_step(mesh: Mesh) -> int:
    """Each step of the history has the displacements, and each section's strains, forces and averaged strains."""
    strains = mesh.formulation.strains
    return 8 * (mesh.dof_count + (2 * len(strains.names) + len(strains.of_fibers)) * mesh.kind.size)


def most_steps(mesh: Mesh) -> int:
    """How many the history may hold."""
    return limits.HISTORY_BYTES // bytes_a_step(mesh)


def check_steps(mesh: Mesh, index: int | None, steps: float, earlier: float, fix: str) -> None:
    """Refuse a stage that plans so many `steps`, after those of the `earlier` stages."""
    if round(min(steps, 1e30)) > limits.STEPS:
        raise ModelError(f"stages[{index}]: " + limits.beyond("steps", steps, limits.STEPS, fix))
    if earlier + steps > most_steps(mesh):
        raise ModelError(
            f"stages[{index}]: the history of {earlier + steps:,.0f} steps would be beyond the limit of "
            f"{limits.HISTORY_BYTES // 10**9} GB, which holds {most_steps(mesh):,} on this mesh; {fix}, "
            "or use fewer elements"
        )


def elements_of(mesh: Mesh, members: Sequence[str]) -> Indices:
    return np.array([element for name in members for element in mesh.parts[name]], int)


def on_members(mesh: Mesh, lost: Indices) -> Indices:
    """For each DOF, whether it belongs to a node that still has a member without the `lost` elements."""
    found, standing = np.zeros(mesh.dof_count, bool), mesh.layout["member"] >= 0
    standing[lost] = False
    found[mesh.node_dofs[standing]] = True
    return found


def loads_on(mesh: Mesh, applied: Sequence[Applied], elements: Indices) -> Floats:
    """The nodal loads that stages have left on some elements."""
    intensity = np.zeros((len(mesh.elements), 3))
    intensity[elements] = sum(earlier.factor * earlier.intensity[elements] for earlier in applied)
    uneven = (one.factor * one.uneven.on_nodes(mesh, elements) for one in applied if one.uneven)
    return sum(uneven, loads.from_line_loads(mesh, intensity))


def end_forces(mesh: Mesh, members: Sequence[str], chains: Substructures, carried: Floats) -> Floats:
    """The forces of some members on their nodes, given the nodal loads that they have `carried`."""
    elements = elements_of(mesh, members)
    batch, lane = np.nonzero(np.isin(mesh.chains.elements[chains.batches["first"]], elements))
    forces = carried.copy()
    np.subtract.at(forces, chains.ends[batch, :, lane], chains.force[batch, :, lane])
    ends, on_ends = np.intersect1d(mesh.node_dofs[elements], list(mesh.nodes.values())), np.zeros_like(forces)
    on_ends[ends] = forces[ends]
    return on_ends
