"""Static condensation along the chains, by the frontal method (Irons 1970), for eight chains at once.

The front is the DOFs that are joined while one element is eliminated: its inner ones, its near node's, its far
node's, and those of the chain's start. It is stored as its lower triangle.
"""

from collections.abc import Callable
from functools import cache

from fiberbeam.compiling.compiled import inlined
from fiberbeam.compiling.lanes import WIDTH, Rows, if_below, pick, rows, scratch, spread
from fiberbeam.elements.batch import element_functions
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.strains import lower
from fiberbeam.solver.equations.assembly import Loop, element_rows, rows_of
from fiberbeam.solver.equations.state import ROUNDING, Equations


def multipliers_of(formulation: Formulation) -> int:
    """The room for the entries of L that eliminating one element leaves."""
    node, inner = len(formulation.directions), len(formulation.inner)
    return (inner + node) * (inner + 3 * node)


@cache
def element_stiffness(formulation: Formulation) -> Callable[[Equations, int, Rows], None]:
    stiffness, entries = element_functions(formulation).stiffness, len(formulation.strains.pairs)
    of_both = 2 * entries

    @inlined
    def of_batch(equations: Equations, batch: int, k: Rows) -> None:
        given, elements, solving = scratch(of_both), equations.elements, equations.solving
        for i in range(of_both):
            section = (2 * batch + i // entries) * WIDTH
            given[i] = pick(equations.sections.tangent[i % entries], elements.sections, section)
        fixed, now, has_arms = element_rows(elements, batch)
        stiffness(fixed, now, has_arms, solving.corotational, given, solving.shift, k)

    return of_batch


def _condense(formulation: Formulation) -> Loop:
    node, inner, stiffness_of = len(formulation.directions), len(formulation.inner), element_stiffness(formulation)
    near, far, start, size = inner, inner + node, inner + 2 * node, inner + 3 * node
    # The element's displacement that each DOF of the front makes, and with which sign.
    movement = formulation.displacement_of[-inner:] + formulation.displacement_of[:-inner]
    sign = formulation.sign_of[-inner:] + formulation.sign_of[:-inner]
    of_front, of_element = size * (size + 1) // 2, formulation.displacements * (formulation.displacements + 1) // 2

    @inlined
    def eliminate(front: Rows, column: int, joined: int, diagonal: Rows, pivots: Rows, row: int, factor: Rows) -> None:
        """Eliminate one DOF, which is joined to those before `joined`."""
        least, pivot = ROUNDING * diagonal[row] + 1e-300, front[lower(column, column)]
        pivots[row] = pivot = if_below(abs(pivot), least, least, pivot)
        inverse = 1.0 / pivot
        for i in range(column + 1, joined):
            factor[size * column + i] = multiplier = front[lower(i, column)] * inverse
            for j in range(column + 1, i + 1):
                front[lower(i, j)] -= multiplier * front[lower(j, column)]

    @inlined
    def step_on(front: Rows, is_first: bool) -> None:
        """The far node becomes the near one. At the first element, the near node is the chain's start."""
        for i in range(node):
            for j in range(node):
                joined = front[lower(far + j, near + i)] if is_first else front[lower(start + i, far + j)]
                if is_first and j <= i:
                    front[lower(start + i, start + j)] = front[lower(near + i, near + j)]
                front[lower(start + i, near + j)], front[lower(start + i, far + j)] = joined, spread(0.0)
        for i in range(start):
            for j in range(start):
                if j <= i:
                    front[lower(i, j)] = front[lower(i + node, j + node)] if near <= j and i < far else spread(0.0)

    def condense(equations: Equations, batch: int, thread: int) -> None:
        """Assemble and factorise along the chains, which leaves the stiffness between the two ends of each."""
        chains, front, k, carried = (
            equations.chains.batches[batch],
            scratch(of_front),
            scratch(of_element),
            scratch(node),
        )
        mass, diagonal = rows(equations.inertia, chains.row * WIDTH), rows(equations.diagonal, chains.row * WIDTH)
        pivots, end_diagonal = rows(equations.pivots, chains.row * WIDTH), rows_of(equations.chains.diagonal, batch)
        for i in range(of_front):
            front[i] = spread(0.0)
        for n in range(chains.length):
            factor, row = rows_of(equations.elements.multipliers, chains.first + n), far * n
            stiffness_of(equations, chains.first + n, k)
            for i in range(start):
                for j in range(start):
                    if j <= i:
                        front[lower(i, j)] += sign[i] * sign[j] * k[lower(movement[i], movement[j])]
            for j in range(inner):
                diagonal[row + j] = abs(k[lower(movement[j], movement[j])])
                eliminate(front, j, start, diagonal, pivots, row + j, factor)
            for j in range(node):
                own = k[lower(movement[near + j], movement[near + j])]
                if n == 0:
                    end_diagonal[j] = own
                else:
                    front[lower(near + j, near + j)] += mass[row - node + j]
                    diagonal[row - node + j] = abs(carried[j] + own + mass[row - node + j])
                carried[j] = k[lower(movement[far + j], movement[far + j])]
            for j in range(0, node if n > 0 else 0, 3):  # Three at a time, so that each is compiled for its own size.
                eliminate(front, near + j, size, diagonal, pivots, row - node + j, factor)
                eliminate(front, near + j + 1, size, diagonal, pivots, row - node + j + 1, factor)
                eliminate(front, near + j + 2, size, diagonal, pivots, row - node + j + 2, factor)
            step_on(front, n == 0)
        between = rows_of(equations.chains.stiffness, batch)
        for i in range(node):
            end_diagonal[node + i] = carried[i]
            for j in range(node):
                between[lower(node + i, j)] = front[lower(start + j, near + i)]
                between[lower(i, j)] = front[lower(start + i, start + j)]
                between[lower(node + i, node + j)] = front[lower(near + i, near + j)]

    return condense


def condensation_loops(formulation: Formulation) -> tuple[Loop, Loop, Loop]:
    node, inner = len(formulation.directions), len(formulation.inner)
    near, far, start, size = inner, inner + node, inner + 2 * node, inner + 3 * node

    def forward(equations: Equations, batch: int, thread: int) -> None:
        """Solve L x = b inside the chains, and pass the rest of b to their ends."""
        chains, x, on_ends = equations.chains.batches[batch], scratch(size), rows_of(equations.chains.loads, batch)
        for side in range(equations.solving.sides):
            inside = rows(equations.sides[side], chains.row * WIDTH)
            for i in range(size):
                x[i] = spread(0.0)
            for n in range(chains.length):
                factor, row = rows_of(equations.elements.multipliers, chains.first + n), far * n
                for column in range(inner):
                    inside[row + column] = solved = inside[row + column] + x[column]
                    for i in range(start):
                        if i > column:
                            x[i] -= factor[size * column + i] * solved
                    x[column] = spread(0.0)
                for column in range(near, far):
                    if n == 0:
                        x[column + 2 * node] = x[column]
                        continue
                    inside[row - far + column] = solved = inside[row - far + column] + x[column]
                    for i in range(size):
                        if i > column:
                            x[i] -= factor[size * column + i] * solved
                for j in range(node):
                    x[near + j], x[far + j] = x[far + j], spread(0.0)
            for j in range(node):
                on_ends[2 * node * side + j], on_ends[2 * node * side + node + j] = x[start + j], x[near + j]

    def backward(equations: Equations, batch: int, thread: int) -> None:
        """Solve D L' x = b inside the chains, once the junctions have their values."""
        chains, x, definite = equations.chains.batches[batch], scratch(size), equations.solving.definite
        pivots, ends = rows(equations.pivots, chains.row * WIDTH), equations.chains.ends
        for side in range(equations.solving.sides):
            inside = rows(equations.sides[side], chains.row * WIDTH)
            for j in range(node):
                x[start + j] = pick(equations.sides[side], ends, (2 * node * batch + j) * WIDTH)
                x[near + j] = pick(equations.sides[side], ends, (2 * node * batch + node + j) * WIDTH)
            for n in range(chains.length - 1, -1, -1):
                factor = rows_of(equations.elements.multipliers, chains.first + n)
                for j in range(node):
                    x[far + j], x[near + j] = x[near + j], x[start + j]
                if n > 0:
                    for column in range(far - 1, near - 1, -1):
                        row = far * n - far + column
                        solved = inside[row] / (abs(pivots[row]) if definite else pivots[row])
                        for i in range(size - 1, 0, -1):
                            if i > column:
                                solved -= factor[size * column + i] * x[i]
                        inside[row] = x[column] = solved
                for column in range(inner - 1, -1, -1):
                    row = far * n + column
                    solved = inside[row] / (abs(pivots[row]) if definite else pivots[row])
                    for i in range(start):
                        if i > column:
                            solved -= factor[size * column + i] * x[i]
                    inside[row] = x[column] = solved

    return _condense(formulation), forward, backward
