"""Building the unloaded equations from a mesh."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fiberbeam.compiling.compiled import Floats, aligned, distinct_entry
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.compiling.shared import record
from fiberbeam.compiling.threads import new_pool, set_loops
from fiberbeam.elements import plain, spring
from fiberbeam.elements.batch import fixed_rows
from fiberbeam.elements.element import SPRING, Formulation
from fiberbeam.fibers.integration import unloaded
from fiberbeam.mesh.imposed import imposes_strain
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.ordering import slots
from fiberbeam.solver.equations import arm_masses, arms
from fiberbeam.solver.equations.assembly import element_loops, integration_loop
from fiberbeam.solver.equations.condensation import condensation_loops, multipliers_of
from fiberbeam.solver.equations.junctions import junction_loops
from fiberbeam.solver.equations.state import SOLVING, Elements, Equations, Junctions, PlainElements, Substructures

_LEAST_PATIENCE = 2_000_000  # About a millisecond. A large model's tasks take longer.
_UPDATES_A_NODE = 150  # With fewer, threads that share the junctions would mostly wait for one another.


def build_equations(mesh: Mesh, rigidity: Floats, corotational: bool, threads: int) -> Equations:
    """`rigidity` is each section's uncracked tangent."""
    sections, chains = unloaded(mesh.fibers, threads, imposes_strain(mesh.structure)), mesh.chains
    solving, pivots, count = record(SOLVING), aligned(mesh.free), len(chains.batches)
    solving["corotational"], pivots[:] = corotational, 1.0
    dense = (np.diff(chains.pattern.starts.astype(int)) ** 2).sum() > _UPDATES_A_NODE * chains.pattern.starts.size
    tasks = count, sections.batches.size - 1, count, count, count, count, threads if dense else 1, 2, 2
    u, internal, inertia = aligned(3, mesh.dof_count)
    equations = Equations(
        solving,
        new_pool(threads, tasks, max(_LEAST_PATIENCE, 8 * sections.undamaged.size)),
        sections,
        _elements(mesh, rigidity, corotational),
        _substructures(mesh),
        _plain(mesh, rigidity, corotational),
        arm_masses.build(mesh, corotational),
        _junctions(mesh, threads),
        u,
        internal,
        inertia,
        aligned(2, mesh.dof_count),
        aligned(mesh.dof_count),
        pivots,
    )
    set_loops(equations, _loops(mesh.formulation))
    return equations


@cache
def _loops(formulation: Formulation) -> list[Callable[..., None]]:
    """In the order of their names in `state`."""
    (deform, assemble), integrate = element_loops(formulation), integration_loop(formulation.strains)
    solves = *condensation_loops(formulation), *junction_loops(len(formulation.directions))
    return list(map(distinct_entry, (deform, integrate, assemble, *solves)))


def _elements(mesh: Mesh, rigidity: Floats, corotational: bool) -> Elements:
    formulation, batches = mesh.formulation, mesh.chains.elements
    geometry = formulation.kinematics.geometry(mesh.elements, corotational)
    distinct, which = fixed_rows(formulation, mesh.elements, geometry, rigidity, batches)
    fixed = aligned(*distinct.shape)
    fixed[:] = distinct
    sections = np.vstack([mesh.elements["sections"], (-1, -1)]).astype(np.int32)[batches].transpose(0, 2, 1)
    has_arms = np.asarray(np.append(mesh.elements["arms"].any(axis=1), False)[batches].any(axis=1))
    now = aligned(len(batches), formulation.kinematics.moving_rows, WIDTH)
    multipliers = aligned(len(batches), multipliers_of(formulation), WIDTH)
    return Elements(
        np.ascontiguousarray(sections), has_arms, which, fixed, now, multipliers, formulation.kinematics.kept_rows
    )


def _substructures(mesh: Mesh) -> Substructures:
    chains, (count, size, _) = mesh.chains, mesh.chains.ends.shape
    ends = chains.ends.astype(int) - chains.inside
    places = np.ascontiguousarray(slots(chains.pattern, *(ends[:, corner] for corner in np.tril_indices(size))), "u4")
    given = (aligned(count, rows, WIDTH) for rows in (size, size, 2 * size, places.shape[1]))
    return Substructures(chains.batches, chains.ends, *given, places)  # type: ignore[call-arg]


def _junctions(mesh: Mesh, threads: int) -> Junctions:
    pattern, size = mesh.chains.pattern, mesh.chains.pattern.starts.size - 1
    values, own = aligned(pattern.node * WIDTH * pattern.rows.size + 1), np.arange(pattern.node * size)
    return Junctions(
        pattern.starts,
        pattern.rows,
        pattern.row_starts,
        pattern.row_entries,
        values,
        slots(pattern, own, own),
        np.zeros((threads, size), np.uint32),
        np.zeros(1, np.int64),
        np.zeros(size, np.int64),
        mesh.chains.inside,
    )


def _plain(mesh: Mesh, rigidity: Floats, corotational: bool) -> PlainElements:
    springs = np.flatnonzero(mesh.elements["kind"] == SPRING)
    terms = spring.terms(mesh.formulation, mesh.elements[springs], corotational)
    if mesh.springs or mesh.structure.links:
        between = mesh.elements[springs[sum(support.element is not None for support in mesh.supports) :]]
        terms = np.concatenate([terms, spring.first_terms(mesh.formulation, between)], dtype=plain.TERM)
    pairs = plain.pairs_of(terms)
    places = slots(mesh.chains.pattern, *(terms["dof"][pairs].astype(int) - mesh.chains.inside).T)
    return PlainElements(
        terms, pairs, places, rigidity[0, terms["section"][pairs[:, 0]]], arms.of_springs(mesh, springs, corotational)
    )
