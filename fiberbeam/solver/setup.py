"""Building the unloaded system from a mesh."""

from dataclasses import fields

import numpy as np

from fiberbeam.compiling.compiled import Indices, aligned
from fiberbeam.compiling.shared import record
from fiberbeam.elements.element import is_flexural
from fiberbeam.fibers.strains import BENDING
from fiberbeam.mesh.loads import no_load
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver import moments
from fiberbeam.solver.damage.update import build_damage
from fiberbeam.solver.equations import arms
from fiberbeam.solver.equations.setup import build_equations
from fiberbeam.solver.system import CRITERIA, PROGRESS, TRIAL, Damping, System, Vectors

# The most that one iteration may move a node, in mean lengths of a member, and rotate it.
_TRANSLATION, _ROTATION = 0.1, 0.2


def _spinning(mesh: Mesh, corotational: bool) -> Indices:
    if not (corotational and mesh.formulation.in_space):
        return np.zeros((0, 3), np.int64)
    dofs = mesh.node_dofs[..., 3:].reshape(-1, 3).astype(np.int64)
    dofs = dofs[np.unique(dofs[:, 0], return_index=True)[1]]
    return np.ascontiguousarray(dofs[(dofs < mesh.free).all(axis=1)])


def build_system(mesh: Mesh, corotational: bool, threads: int = 1, strut_angle: float | None = None) -> System:
    """It shares nothing that changes with the mesh."""
    elements, strains, beams = mesh.elements, mesh.formulation.strains, is_flexural(mesh.elements)
    rigidity = np.ascontiguousarray(np.array([kind.first_tangent(strains) for kind in mesh.kinds])[mesh.kind].T)
    equations = build_equations(mesh, rigidity, corotational, threads)
    lengths, rotations = elements["length"][beams], mesh.formulation.rotation_dofs(elements)

    given = equations.u, equations.internal, equations.inertia, *equations.sides
    vectors = Vectors(*given, *aligned(len(fields(Vectors)) - len(given), mesh.dof_count))
    vectors.scaling[:], vectors.per_correction_limit[:] = 1.0, len(mesh.parts) / lengths.sum() / _TRANSLATION
    vectors.scaling[rotations], vectors.per_correction_limit[rotations] = 1.0 / lengths.mean(), 1.0 / _ROTATION

    trial, progress = record(TRIAL), record(PROGRESS)
    bending = rigidity[strains.pairs.index((BENDING, BENDING)), elements["sections"][beams]]
    trial.shortening, progress.least_load = 1.0, 1e-6 * bending.min() / mesh.structure.size**2

    has_arm, shape = elements["arms"].reshape(len(elements), 2, -1).any(axis=2), equations.sections.strain.shape
    turning = np.unique(rotations[has_arm & (corotational and not mesh.formulation.in_space)])
    return System(
        trial=trial,
        progress=progress,
        criteria=record(CRITERIA),
        vectors=vectors,
        equations=equations,
        damage=build_damage(mesh, equations, strut_angle),
        damping=Damping(np.zeros_like(rigidity), *np.zeros((3, *shape))),
        rigidity=rigidity,
        weight=mesh.weight,
        spare=np.zeros((2, *shape)),
        loads=np.zeros((2, *no_load(mesh).shape)),
        imposed=np.zeros((2, *equations.sections.free.shape)),
        turning=turning,
        arms=arms.of_members(mesh, corotational),
        moments=moments.build(mesh, corotational),
        spinning=_spinning(mesh, corotational),
        solve_step=np.zeros(1, np.int64),
    )
