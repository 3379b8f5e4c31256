"""L D L' without pivoting: along the chains, then on the junctions' sparse matrix. D's signs count unstable modes."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, inlined, kernel
from fiberbeam.compiling.threads import run
from fiberbeam.elements import plain
from fiberbeam.solver.equations.assembly import scatter
from fiberbeam.solver.equations.state import BACKWARD, CONDENSE, FORWARD, ROUNDING, Equations, Junctions

Three = tuple[float, float, float]
_ONE, _TWO = np.uint64(1), np.uint64(2)  # An unsigned index needs no test for counting from the end.


@inlined
def plain_stiffness(equations: Equations, pair: int) -> float:
    """One entry of the plain elements' stiffness."""
    own, sections = equations.plain, equations.sections
    section = own.terms[own.pairs[pair, 0]].section
    tangent = sections.tangent[0, section] + equations.solving.shift * own.uncracked[pair]
    return plain.stiffness(own.terms, own.pairs[pair], equations.u, sections.force[0, section], tangent)


@inlined
def _assemble(equations: Equations) -> None:
    chains, junctions, springs = equations.chains, equations.junctions, equations.plain
    values, diagonal, first = junctions.values, equations.diagonal, junctions.first
    for i in range(values.size):
        values[i] = 0.0
    for i in range(first, diagonal.size):
        diagonal[i] = 0.0
    scatter(chains.stiffness, 0, chains.slots, values)
    scatter(chains.diagonal, 0, chains.ends, diagonal)
    for n in range(springs.slots.size):
        pair, term = springs.pairs[n], springs.terms[springs.pairs[n, 0]]
        entry = plain_stiffness(equations, n)
        values[springs.slots[n]] += entry
        diagonal[term.dof] += entry if pair[0] == pair[1] else 0.0
    for j in range(3 * (junctions.starts.size - 1)):
        values[9 * junctions.starts[j // 3] + 4 * (j % 3)] += equations.inertia[first + j]
        diagonal[first + j] = abs(diagonal[first + j] + equations.inertia[first + j])


@inlined
def _row(values: Floats, block: int, i: int) -> Three:
    first = np.uint64(9 * block + 3 * i)
    return values[first], values[first + _ONE], values[first + _TWO]


@inlined
def _put(values: Floats, block: int, i: int, row: Three) -> None:
    first = np.uint64(9 * block + 3 * i)
    values[first], values[first + _ONE], values[first + _TWO] = row


@inlined
def _dot(a: Three, b: Three) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _times(a: Three, b: Three) -> Three:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inlined
def _pivot(value: float, diagonal: float) -> float:
    return ROUNDING * diagonal + 1e-300 if abs(value) <= ROUNDING * diagonal else value


@kernel
def _factorise(matrix: Junctions, diagonal: Floats, pivots: Floats) -> None:
    """In place, one block's three columns at a time. A vector's values in block j are its "row" (0, j)."""
    starts, rows, row_starts, row_entries = matrix.starts, matrix.rows, matrix.row_starts, matrix.row_entries
    values, block_at = matrix.values, matrix.block_at
    for j in range(starts.size - 1):
        for block in range(starts[j], starts[j + 1]):
            block_at[rows[block]] = block
        for earlier in range(row_starts[j], row_starts[j + 1]):
            first, column = row_entries[earlier, 0], row_entries[earlier, 1]
            d = _row(pivots, 0, column)
            a, b, c = (
                _times(_row(values, first, 0), d),
                _times(_row(values, first, 1), d),
                _times(_row(values, first, 2), d),
            )
            for block in range(first, starts[column + 1]):
                target = block_at[rows[block]]
                for i in range(3):
                    left, (x, y, z) = _row(values, block, i), _row(values, target, i)
                    _put(values, target, i, (x - _dot(left, a), y - _dot(left, b), z - _dot(left, c)))

        own, sizes = starts[j], _row(diagonal, 0, j)
        (k00, _, _), (k10, k11, _), (k20, k21, k22) = _row(values, own, 0), _row(values, own, 1), _row(values, own, 2)
        d0 = _pivot(k00, sizes[0])
        l10, l20 = k10 / d0, k20 / d0
        d1 = _pivot(k11 - l10 * k10, sizes[1])
        l21 = (k21 - l20 * k10) / d1
        d2 = _pivot(k22 - l20 * k20 - l21 * l21 * d1, sizes[2])
        _put(pivots, 0, j, (d0, d1, d2))
        _put(values, own, 0, (l10, l20, l21))  # The solves find the diagonal block's multipliers in its first row.
        for block in range(own + 1, starts[j + 1]):
            for i in range(3):
                _put(
                    values, block, i, _times(_unit_solve(values, own, _row(values, block, i)), (1 / d0, 1 / d1, 1 / d2))
                )


@inlined
def _unit_solve(values: Floats, own: int, b: Three) -> Three:
    """Solve with the unit triangle of a diagonal block."""
    l10, l20, l21 = _row(values, own, 0)
    second = b[1] - l10 * b[0]
    return b[0], second, b[2] - l20 * b[0] - l21 * second


@kernel
def _forward(matrix: Junctions, x: Floats) -> None:
    values = matrix.values
    for j in range(matrix.starts.size - 1):
        solved = _unit_solve(values, matrix.starts[j], _row(x, 0, j))
        _put(x, 0, j, solved)
        for block in range(matrix.starts[j] + 1, matrix.starts[j + 1]):
            for i in range(3):
                x[np.uint64(3 * matrix.rows[block] + i)] -= _dot(_row(values, block, i), solved)


@kernel
def _backward(matrix: Junctions, pivots: Floats, definite: bool, x: Floats) -> None:
    values = matrix.values
    for j in range(matrix.starts.size - 2, -1, -1):
        (a, b, c), (d0, d1, d2) = _row(x, 0, j), _row(pivots, 0, j)
        a, b, c = (a / abs(d0), b / abs(d1), c / abs(d2)) if definite else (a / d0, b / d1, c / d2)
        for block in range(matrix.starts[j] + 1, matrix.starts[j + 1]):
            known = _row(x, 0, matrix.rows[block])
            top, middle, bottom = _row(values, block, 0), _row(values, block, 1), _row(values, block, 2)
            a -= _dot(known, (top[0], middle[0], bottom[0]))
            b -= _dot(known, (top[1], middle[1], bottom[1]))
            c -= _dot(known, (top[2], middle[2], bottom[2]))
        l10, l20, l21 = _row(values, matrix.starts[j], 0)
        b -= l21 * c
        _put(x, 0, j, (a - l10 * b - l20 * c, b, c))


@kernel
def factorise(equations: Equations, shift: float) -> None:
    """Factorise the present tangent plus `shift` times the uncracked one, and count its negative pivots."""
    solving, first, negative = equations.solving, equations.junctions.first, 0
    solving.shift = shift
    run(equations, CONDENSE)
    _assemble(equations)
    _factorise(equations.junctions, equations.diagonal[first:], equations.pivots[first:])
    for i in range(equations.pivots.size):
        negative += equations.pivots[i] < 0.0
    solving.negative_pivots, solving.factorisations = negative, solving.factorisations + 1


@kernel
def forward(equations: Equations, sides: int) -> None:
    """Solve L x = b, for so many of the right-hand sides."""
    chains, equations.solving.sides = equations.chains, sides
    run(equations, FORWARD)
    for side in range(sides):
        vector = equations.sides[side]
        scatter(chains.loads, side * chains.ends.shape[1], chains.ends, vector)
        for i in range(equations.pivots.size, vector.size):
            vector[i] = 0.0
        _forward(equations.junctions, vector[equations.junctions.first :])


@kernel
def backward(equations: Equations, definite: bool) -> None:
    """Then solve D L' x = b; if `definite`, with every pivot taken as positive."""
    first, equations.solving.definite = equations.junctions.first, definite
    for side in range(equations.solving.sides):
        _backward(equations.junctions, equations.pivots[first:], definite, equations.sides[side, first:])
    run(equations, BACKWARD)
