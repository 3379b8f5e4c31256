"""From displacements to the sections' strains, and from the sections' forces to those on the DOFs."""

from collections.abc import Callable

from fiberbeam.compiling.compiled import Floats, Indices, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, Rows, pick, place, rows, scratch
from fiberbeam.compiling.threads import run
from fiberbeam.elements import plain
from fiberbeam.elements.batch import element_functions
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.integration import DEFERRED, LESSER, batch_integrator
from fiberbeam.fibers.strains import Strains
from fiberbeam.solver.equations.arms import turn_springs
from fiberbeam.solver.equations.state import ASSEMBLE, DEFORM, INTEGRATE, Elements, Equations

Loop = Callable[[Equations, int, int], None]
"""It works on one batch of chains, and touches only that batch's rows, so threads can take different ones."""


@inlined
def rows_of(array: Floats, batch: int) -> Rows:
    """Of an array that is [batch, row, lane]."""
    return rows(array, batch * array.shape[1] * WIDTH)


@inlined
def element_rows(elements: Elements, batch: int) -> tuple[Rows, Rows, bool]:
    return rows_of(elements.fixed, elements.which[batch]), rows_of(elements.now, batch), elements.has_arms[batch]


def integration_loop(strains: Strains) -> Loop:
    integrate_batch = batch_integrator(strains)

    def integrate(equations: Equations, batch: int, thread: int) -> None:
        integrate_batch(equations.sections, batch, thread)

    return integrate


def element_loops(formulation: Formulation) -> tuple[Loop, Loop]:
    strains, forces, _ = element_functions(formulation)
    shifts, turns, inner = len(formulation.translations), len(formulation.rotations), len(formulation.inner)
    node, movements, count = shifts + turns, formulation.displacements, len(formulation.strains.names)
    stride, of_both = inner + node, 2 * count

    def deform(equations: Equations, batch: int, thread: int) -> None:
        chains, ends, elements, u = (
            equations.chains.batches[batch],
            equations.chains.ends,
            equations.elements,
            equations.u,
        )
        near, far, moved, found = scratch(node), scratch(node), scratch(movements), scratch(of_both)
        inside, start = rows(u, chains.row * WIDTH), 2 * node * batch
        for j in range(node):
            far[j] = pick(u, ends, (start + j) * WIDTH)
        for n in range(chains.length):
            for j in range(node):
                near[j] = far[j]
                is_last = n + 1 == chains.length
                far[j] = pick(u, ends, (start + node + j) * WIDTH) if is_last else inside[stride * n + inner + j]
            for j in range(shifts):
                moved[j] = far[j] - near[j]
            for j in range(shifts, node):
                moved[j], moved[j + turns] = near[j], far[j]
            for j in range(inner):
                moved[movements - inner + j] = inside[stride * n + j]
            fixed, now, has_arms = element_rows(elements, chains.first + n)
            strains(fixed, now, has_arms, equations.solving.corotational, moved, found)
            for i in range(of_both):
                section = (2 * (chains.first + n) + i // count) * WIDTH
                place(equations.sections.strain[i % count], elements.sections, section, found[i])

    def assemble(equations: Equations, batch: int, thread: int) -> None:
        chains, elements = equations.chains.batches[batch], equations.elements
        given, force, carried = scratch(of_both), scratch(movements), scratch(node)
        inside, on_ends = rows(equations.internal, chains.row * WIDTH), rows_of(equations.chains.force, batch)
        for n in range(chains.length):
            for i in range(of_both):
                section = (2 * (chains.first + n) + i // count) * WIDTH
                given[i] = pick(equations.sections.force[i % count], elements.sections, section)
            fixed, now, has_arms = element_rows(elements, chains.first + n)
            forces(fixed, now, has_arms, equations.solving.corotational, given, force)
            for j in range(node):
                on_near = -force[j] if j < shifts else force[j]
                if n == 0:
                    on_ends[j] = on_near
                else:
                    inside[stride * n - node + j] = carried[j] + on_near
                carried[j] = force[j if j < shifts else j + turns]
            for j in range(inner):
                inside[stride * n + j] = force[movements - inner + j]
        for j in range(node):
            on_ends[node + j] = carried[j]

    return deform, assemble


@kernel
def scatter(values: Floats, first_row: int, places: Indices, total: Floats) -> None:
    """Add the chains' `values`, from one of their rows on, to `total` at `places`."""
    for batch in range(places.shape[0]):
        for row in range(places.shape[1]):
            for lane in range(WIDTH):
                total[places[batch, row, lane]] += values[batch, first_row + row, lane]


@inlined
def find_strains(equations: Equations) -> None:
    run(equations, DEFORM)
    turn_springs(equations.plain.arms, equations.elements.now, equations.plain.terms, equations.u)
    plain.deform(equations.plain.terms, equations.u, equations.sections.strain[0])
    for row in range(equations.sections.free.shape[0]):
        for i in range(equations.sections.free.shape[1]):
            equations.sections.strain[row, i] -= equations.sections.free[row, i]


@kernel
def commit_orientations(elements: Elements) -> None:
    for batch in range(elements.now.shape[0] if elements.kept_rows else 0):
        now = rows_of(elements.now, batch)
        for row in range(elements.kept_rows):
            now[elements.kept_rows + row] = now[row]


@inlined
def integrate_sections(equations: Equations) -> None:
    run(equations, INTEGRATE)
    equations.solving.evaluations += 1


@inlined
def keep_histories(equations: Equations) -> None:
    """Write those that the iterations have not."""
    if equations.sections.keeping[0] == LESSER:
        equations.sections.keeping[0] = DEFERRED
        run(equations, INTEGRATE)
        equations.sections.keeping[0] = LESSER


@inlined
def assemble_forces(equations: Equations) -> None:
    """Sum the sections' forces into `internal`."""
    run(equations, ASSEMBLE)
    for i in range(equations.junctions.first, equations.internal.size):
        equations.internal[i] = 0.0
    scatter(equations.chains.force, 0, equations.chains.ends, equations.internal)
    plain.add_forces(equations.plain.terms, equations.u, equations.sections.force[0], equations.internal)
