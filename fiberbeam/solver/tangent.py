"""The global tangent stiffness as a SciPy matrix. The solver itself never forms it whole."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_array

from fiberbeam.compiling.compiled import Floats, entry
from fiberbeam.compiling.lanes import WIDTH, rows
from fiberbeam.elements.corotational import DX, DY, TRADE, TURN_A, TURN_B
from fiberbeam.elements.element import BEAM
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver import assembly, damage, jobs, teams
from fiberbeam.solver.descent import FLOOR
from fiberbeam.solver.setup import build_system, lose
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.system import System


@entry
def _element_tangents(system: System, found: Floats) -> None:
    jobs.run(system.shop, jobs.DEFORM)
    damage.soften(system.damage, system.bank, True)
    assembly.respond(system)
    for pack in range(found.shape[0]):
        k = rows(found, 25 * WIDTH * pack)
        teams.element_stiffness(system.shop.packs, pack, system.bank.tangent, FLOOR, system.progress[0].corotational, k)


def real_unknowns(mesh: Mesh) -> np.ndarray:
    """The free unknowns, less those that only fill the lanes."""
    dofs = mesh.elements["dofs"]
    used = np.unique(np.append(dofs[:, :6], dofs[mesh.elements["kind"] == BEAM, 6]))
    return used[used < mesh.free]


def _matrix(mesh: Mesh, system: System) -> csc_array:
    packed = mesh.chains.packed
    found = np.zeros((len(packed), 5, 5, WIDTH))
    _element_tangents(system, found)
    lower = found.transpose(0, 3, 1, 2)[packed >= 0]
    movement, sign = [DX, DY, TURN_A, DX, DY, TURN_B, TRADE], np.array([-1, -1, 1, 1, 1, 1, 1])
    local = (lower + np.tril(lower, -1).transpose(0, 2, 1))[:, movement][:, :, movement] * np.outer(sign, sign)
    dofs, real = mesh.elements["dofs"][packed[packed >= 0]], real_unknowns(mesh)
    places = np.repeat(dofs, 7).ravel(), np.tile(dofs, 7).ravel()
    return csc_array((local.ravel(), places), (mesh.unknowns, mesh.unknowns))[real][:, real]


def tangents(mesh: Mesh, solution: Solution, corotational: bool) -> Iterator[csc_array]:
    """One symmetric matrix a step, over `real_unknowns`. Crushing is frozen in it, as while a step is solved."""
    system, history = build_system(mesh, corotational), solution.history
    bank = system.bank
    for step in range(len(history.u)):
        system.vectors.u[:], system.damage.averaged_now[:] = history.u[step], history.averaged[step]
        bank.force[:] = history.force[step]
        system.damage.integrity[solution.bars["point"][solution.bars["lost_at"] <= step]] = 0.0
        bank.integrity[:] = system.damage.integrity
        lose(system, np.flatnonzero(solution.elements_lost_at <= step), step)
        yield _matrix(mesh, system)
        bank.state[0], system.damage.integrity[:] = bank.state[1], bank.integrity
