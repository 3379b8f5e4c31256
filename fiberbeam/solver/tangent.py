"""The global tangent stiffness as a SciPy matrix. The solver itself never forms it whole."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy.sparse import csc_array

from fiberbeam.compiling.compiled import Floats, distinct_entry, entry
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.elements.element import Formulation
from fiberbeam.mesh.imposed import free_strains
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage import update as damage
from fiberbeam.solver.damage.sliding import reopen
from fiberbeam.solver.equations.assembly import commit_orientations, find_strains, rows_of
from fiberbeam.solver.equations.condensation import element_stiffness
from fiberbeam.solver.equations.factor import plain_stiffness
from fiberbeam.solver.forces import find_forces
from fiberbeam.solver.newton import FLOOR
from fiberbeam.solver.setup import build_system
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.system import System


@cache
def _element_tangents(formulation: Formulation) -> Callable[[System, Floats, Floats], None]:
    stiffness_of = element_stiffness(formulation)

    def element_tangents(system: System, in_chains: Floats, plain: Floats) -> None:
        find_strains(system.equations)
        damage.update(system.damage, True)
        find_forces(system)
        system.equations.solving.shift = FLOOR
        for batch in range(in_chains.shape[0]):
            stiffness_of(system.equations, batch, rows_of(in_chains, batch))
        for pair in range(plain.size):
            plain[pair] = plain_stiffness(system.equations, pair)
        commit_orientations(system.equations.elements)

    return distinct_entry(element_tangents)


@entry
def _commit(system: System) -> None:
    damage.commit(system.damage)


def real_dofs(mesh: Mesh) -> np.ndarray:
    """The free DOFs, less those that only fill the lanes."""
    formulation, elements = mesh.formulation, mesh.elements
    inner = formulation.inner_dofs(elements)[~formulation.idle(elements)]
    used = np.unique(np.append(formulation.node_dofs(elements), inner))
    return used[used < mesh.free]


def _matrix(mesh: Mesh, system: System) -> csc_array:
    formulation, batched, plain = mesh.formulation, mesh.chains.elements, system.equations.plain
    movement, sign, size = np.array(formulation.displacement_of), formulation.sign_of, formulation.displacements
    in_chains, of_plain = np.zeros((len(batched), size * (size + 1) // 2, WIDTH)), np.zeros(len(plain.pairs))
    _element_tangents(formulation)(system, in_chains, of_plain)
    row, column = np.maximum.outer(movement, movement), np.minimum.outer(movement, movement)
    local = in_chains.transpose(0, 2, 1)[batched >= 0][:, row * (row + 1) // 2 + column] * np.outer(sign, sign)
    dofs, real, shape = mesh.elements["dofs"][batched[batched >= 0]], real_dofs(mesh), (mesh.dof_count,) * 2
    whole = csc_array((local.ravel(), (np.repeat(dofs, len(sign)).ravel(), np.tile(dofs, len(sign)).ravel())), shape)
    first, second = plain.terms["dof"][plain.pairs].T
    half = csc_array((np.where(first == second, of_plain / 2, of_plain), (first, second)), shape)
    return csc_array(whole + half + half.T)[real][:, real]


def tangents(mesh: Mesh, solution: Solution) -> Iterator[csc_array]:
    """One symmetric matrix a step, over `real_dofs`. Crushing is frozen in it, as while a step is solved."""
    system, history = build_system(mesh, mesh.corotational), solution.history
    sections, committed = system.equations.sections, system.damage.crushing.undamaged
    factors, released = solution.factors(), solution.released()
    free = np.array([free_strains(mesh, applied.stage) for applied in solution.applied])
    for step in range(len(history.u)):
        system.vectors.u[:], system.damage.average.now[:] = history.u[step], history.averaged[step]
        sections.force[:], sections.released[0] = history.force[step], released[step]
        if sections.free.size:
            sections.free[:] = np.tensordot(factors[step], free, 1)
        committed[solution.bars["point"][solution.bars["lost_at"] <= step]] = 0.0
        sections.undamaged[:] = committed
        damage.lose(system.damage, np.flatnonzero(solution.elements_lost_at <= step), step)
        reopen(system.damage.cracks, sections, solution.shear_cracks[solution.shear_cracks["failed_at"] <= step])
        yield _matrix(mesh, system)
        sections.state[0], sections.force[:] = sections.state[1], history.force[step]
        _commit(system)
