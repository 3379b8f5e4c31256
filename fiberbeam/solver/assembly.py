"""From displacements to strains, and from section forces to nodal forces."""

import math

from fiberbeam.compiling.compiled import Floats, Indices, kernel, spliced
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.sections.bank import COUPLING, EA, EI, Bank
from fiberbeam.solver import jobs
from fiberbeam.solver.system import END_FORCE, Packs, System

HELD, PATTERN = 0, 1


@kernel
def add_at_junctions(packs: Packs, first_row: int, total: Floats) -> None:
    """Add six rows of what the teams have handed in, one for each unknown at a chain's ends."""
    for team in range(packs.teams.size):
        for j in range(6):
            for lane in range(WIDTH):
                total[packs.ends[team, j, lane]] += packs.handed[team, first_row + j, lane]


@kernel
def damp(bank: Bank, viscous: Floats, viscosity: float) -> None:
    """Add the viscous part of each section's force and tangent."""
    for i in range(viscous.shape[1]):
        ea, coupling, ei = viscosity * viscous[EA, i], viscosity * viscous[COUPLING, i], viscosity * viscous[EI, i]
        axial, curvature = bank.strain[0, i] - viscous[3, i], bank.strain[1, i] - viscous[4, i]
        bank.force[0, i] += ea * axial + coupling * curvature
        bank.force[1, i] += coupling * axial + ei * curvature
        bank.tangent[EA, i] += ea
        bank.tangent[COUPLING, i] += coupling
        bank.tangent[EI, i] += ei


@kernel
def turn_loads(loads: Floats, turning: Indices, u: Floats, held: Floats, pattern: Floats) -> None:
    for dof in turning:
        cos, sin = math.cos(u[dof]), math.sin(u[dof])
        held[dof] = loads[HELD, 0, dof] + loads[HELD, 1, dof] * cos + loads[HELD, 2, dof] * sin
        pattern[dof] = loads[PATTERN, 0, dof] + loads[PATTERN, 1, dof] * cos + loads[PATTERN, 2, dof] * sin


@spliced
def gather(system: System) -> None:
    """Sum the sections' forces into `internal`."""
    jobs.run(system.shop, jobs.GATHER)
    system.vectors.internal[system.matrix.inside :] = 0.0
    add_at_junctions(system.shop.packs, END_FORCE, system.vectors.internal)


@spliced
def respond(system: System) -> None:
    """Find the internal forces, once the strains are those of the trial displacements."""
    progress, vectors = system.progress[0], system.vectors
    jobs.run(system.shop, jobs.INTEGRATE)
    for strut in system.damage.struts:
        system.bank.force[0, strut.section] -= strut.push
    if progress.viscosity > 0.0:
        damp(system.bank, system.viscous, progress.viscosity)
    gather(system)
    for i in range(vectors.u.size if progress.dynamic else 0):
        vectors.internal[i] += vectors.inertia[i] * (vectors.u[i] - vectors.coasting[i])
    turn_loads(system.loads, system.turning, vectors.u, vectors.held, vectors.pattern)
    progress.evaluations += 1
