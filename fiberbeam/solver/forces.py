"""The forces in a trial state: those of the sections, damping, inertia, and loads that turn."""

import math

from fiberbeam.compiling.compiled import Floats, Indices, inlined, kernel
from fiberbeam.compiling.vector import add
from fiberbeam.elements.rotations import cross, plus, times
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL
from fiberbeam.solver.equations import arm_masses
from fiberbeam.solver.equations.arms import turn_load
from fiberbeam.solver.equations.assembly import assemble_forces, find_strains, integrate_sections
from fiberbeam.solver.system import HELD, LOAD, PATTERN, System


@kernel
def add_product(pairs: Indices, matrix: Floats, scale: float, strain: Floats, origin: Floats, force: Floats) -> None:
    """For each section, add `scale * matrix @ (strain - origin)` to its force."""
    for entry in range(pairs.shape[0]):
        for way in range(1 if pairs[entry, 0] == pairs[entry, 1] else 2):
            row, column = pairs[entry, way], pairs[entry, 1 - way]
            for i in range(force.shape[1]):
                force[row, i] += scale * matrix[entry, i] * (strain[column, i] - origin[column, i])


@inlined
def _damp(sections: Sections, tangent: Floats, origin: Floats, viscosity: float) -> None:
    add_product(sections.pairs, tangent, viscosity, sections.strain, origin, sections.force)
    for entry in range(tangent.shape[0]):
        for i in range(tangent.shape[1]):
            sections.tangent[entry, i] += viscosity * tangent[entry, i]


@inlined
def _turn_loads(loads: Floats, turning: Indices, u: Floats, held: Floats, pattern: Floats) -> None:
    for dof in turning:
        cos, sin = math.cos(u[dof]), math.sin(u[dof])
        held[dof] = loads[HELD, 0, dof] + loads[HELD, 1, dof] * cos + loads[HELD, 2, dof] * sin
        pattern[dof] = loads[PATTERN, 0, dof] + loads[PATTERN, 1, dof] * cos + loads[PATTERN, 2, dof] * sin


@kernel
def impose(system: System) -> None:
    """Bring the free strains and the prestress up to the trial load factor."""
    sections, factor = system.equations.sections, system.trial.factor
    if system.progress.releasing:
        sections.released[0] = factor
    for row in range(sections.free.shape[0]):
        for i in range(sections.free.shape[1]):
            sections.free[row, i] = system.imposed[HELD, row, i] + factor * system.imposed[PATTERN, row, i]


@kernel
def find_forces(system: System) -> None:
    """Find the internal forces, once the strains are those of the trial displacements."""
    equations, vectors = system.equations, system.vectors
    if system.progress.interrupted:
        raise InterruptedError
    integrate_sections(equations)
    for strut in system.damage.struts:
        equations.sections.force[AXIAL, strut.section] -= strut.push
    if system.trial.viscosity > 0.0:
        _damp(equations.sections, system.damping.tangent, system.damping.origin, system.trial.viscosity)
    assemble_forces(equations)
    if system.progress.dynamic:
        for i in range(vectors.u.size):
            vectors.internal[i] += vectors.inertia[i] * (vectors.u[i] - vectors.predictor[i])
        arm_masses.add_forces(equations)
    _turn_loads(system.loads, system.turning, vectors.u, vectors.held, vectors.pattern)
    turn_load(system.arms, equations.elements.now, system.loads[HELD], vectors.held)
    turn_load(system.arms, equations.elements.now, system.loads[PATTERN], vectors.pattern)


@kernel
def _compose_rotations(system: System, distance: float) -> None:
    """In space, a further rotation does not simply add to this step's: add the next terms of Hausdorff's series.

    Without them, a search would leave the line whose slope it measures. A rotation that is controlled keeps its aim.
    """
    u, committed, step, watch = system.vectors.u, system.vectors.committed, system.vectors.step, system.vectors.watch
    for node in range(system.spinning.shape[0]):
        x, y, z = system.spinning[node, 0], system.spinning[node, 1], system.spinning[node, 2]
        if system.trial.mode == LOAD or watch[x] == watch[y] == watch[z] == 0.0:
            so_far = u[x] - committed[x], u[y] - committed[y], u[z] - committed[z]
            further = times(distance, (step[x], step[y], step[z]))
            both = cross(further, so_far)
            more = plus(times(0.5, both), 1.0 / 12.0, cross(plus(further, -1.0, so_far), both))
            u[x], u[y], u[z] = plus((u[x], u[y], u[z]), 1.0, more)


@inlined
def move(system: System, distance: float) -> None:
    """Go so many times `step`, and find the forces there."""
    _compose_rotations(system, distance)
    add(system.vectors.u, distance, system.vectors.step, system.equations.pivots.size)
    find_strains(system.equations)
    find_forces(system)
