"""Free strains: what temperature or shrinkage would do to a member that nothing restrains.

A settlement is the free strain of a support's spring, since that is how far its end on the ground has moved.
"""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements import spring
from fiberbeam.fibers.strains import AXIAL, BENDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.uneven import beams_of
from fiberbeam.model.load_places import stretch
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure


def imposes_strain(structure: Structure) -> bool:
    return any(stage.imposes for stage in structure.stages)


def is_prestressed(mesh: Mesh) -> bool:
    return any(placed.group.prestrain for placed in mesh.placed)


def free_strains(mesh: Mesh, stage: Stage) -> Floats:
    """A stage's, at a load factor of one, as [strain, section]."""
    free = np.zeros((len(mesh.formulation.strains.of_fibers), mesh.kind.size))
    for load in stage.strains:
        structure = mesh.framework
        own, member = beams_of(mesh, load.member), structure.members[load.member]
        beams, low, (start, end) = mesh.elements[own], mesh.layout["start"][own], stretch(structure, load)
        covered = np.clip(low + beams["length"], start, end) - np.clip(low, start, end)
        # Rigid offsets expand too, so the flexible part takes their share.
        first, second = (structure.places[node] for node in member.nodes)
        whole = (second - first).dot(structure.axes(member).along)
        share = (whole if load.start is None and load.end is None else end - start) / covered.sum()
        share *= (covered / beams["length"])[:, None]
        free[AXIAL, beams["sections"]] += share * load.strain
        free[BENDING, beams["sections"]] += share * load.curvature
    for settlement in stage.settlements:
        springs = mesh.elements[mesh.springs_under(settlement.support)]
        moved = spring.shares(mesh.formulation, springs) @ np.array(settlement.movement)[mesh.of_six]
        free[AXIAL, springs["sections"][:, 0]] += moved
    return free


def locked_in(mesh: Mesh, stage: Stage | None) -> float:
    """The greatest force that would hold a section still against a stage's free strains, or against its prestress."""
    if stage is None:
        return max(group.prestrain * group.law.modulus * float(group.area.sum()) for group, *_ in mesh.placed)
    free = np.abs(free_strains(mesh, stage))
    stiffness, depth = np.array([(kind.rigidity[0], kind.depth) for kind in mesh.kinds])[mesh.kind].T
    for settlement in stage.settlements:  # A support is far stiffer than the members that it bends.
        for element in mesh.springs_under(settlement.support):
            section, turns = mesh.elements["sections"][element, 0], _turns(mesh, element)
            bending = max(_sway(mesh, name, turns) for name in mesh.structure.meeting[settlement.support])
            stiffness[section] = min(stiffness[section] / (mesh.structure.size if turns else 1.0), bending)
    return float((stiffness * (free[AXIAL] + free[BENDING] * depth / 2)).max())


def _turns(mesh: Mesh, element: int) -> bool:
    return bool(mesh.vectors(spring.shares(mesh.formulation, mesh.elements[[element]]))[1].any())


def _sway(mesh: Mesh, member: str, turns: bool) -> float:
    """The shear in a clamped member when one end moves, or turns, by one."""
    rigidity = mesh.kinds[mesh.layout["kinds"][beams_of(mesh, member)[0], 0]].rigidity[2]
    length = mesh.structure.length(member)
    return float(6 * rigidity / length**2 if turns else 12 * rigidity / length**3)
