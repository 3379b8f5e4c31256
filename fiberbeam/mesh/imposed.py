"""Free strains: what temperature or shrinkage would do to a member that nothing restrains."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEAM
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.sections.strains import AXIAL, BENDING


def imposes_strain(structure: Structure) -> bool:
    return any(stage.strains for stage in structure.stages)


def is_prestressed(mesh: Mesh) -> bool:
    return any(placed.group.prestrain for placed in mesh.placed)


def free_strains(mesh: Mesh, stage: Stage) -> Floats:
    """A stage's, at a load factor of one, as [strain, section]."""
    free = np.zeros((len(mesh.formulation.strains.of_fibers), mesh.kind.size))
    for load in stage.strains:
        span = mesh.members[load.member]
        beams = (elements := mesh.elements[span.start : span.stop])[elements["kind"] == BEAM]
        # Rigid offsets expand too, so the flexible part takes their share.
        first, second = (mesh.structure.places[node] for node in mesh.structure.members[load.member].nodes)
        start, end = mesh.structure.faces(mesh.structure.members[load.member])
        share = (second - first).dot(end - start) / abs(end - start) / beams["length"].sum()
        free[AXIAL, beams["sections"]] += share * load.strain
        free[BENDING, beams["sections"]] += share * load.curvature
    return free


def locked_in(mesh: Mesh, stage: Stage | None) -> float:
    """The greatest force that would hold a section still against a stage's free strains, or against its prestress."""
    if stage is None:
        return max(group.prestrain * group.law.modulus * float(group.area.sum()) for group, *_ in mesh.placed)
    free = np.abs(free_strains(mesh, stage))
    stiffness, depth = np.array([(kind.rigidity[0], kind.depth) for kind in mesh.kinds])[mesh.kind].T
    return float((stiffness * (free[AXIAL] + free[BENDING] * depth / 2)).max())
