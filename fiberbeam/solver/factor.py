"""L D L' without pivoting: along the chains, then on the junctions' sparse matrix. D's signs count unstable modes.

The right-hand sides are the rows of `shop.sides`, and are solved in place.
"""

import numpy as np

from fiberbeam.compiling.compiled import Floats, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.mesh.ordering import Pattern
from fiberbeam.solver import jobs
from fiberbeam.solver.assembly import add_at_junctions
from fiberbeam.solver.system import END_DIAGONAL, END_LOADS, END_STIFFNESS, Matrix, Workshop
from fiberbeam.solver.teams import ROUNDING

Three = tuple[float, float, float]
_ONE, _TWO = np.uint64(1), np.uint64(2)  # An unsigned index needs no test for counting from the end.


@kernel
def _assemble(shop: Workshop, matrix: Matrix) -> None:
    packs, values, starts = shop.packs, matrix.values, matrix.pattern.starts
    values[:] = 0.0
    for team in range(packs.teams.size):
        for entry in range(21):
            for lane in range(WIDTH):
                values[matrix.slots[team, entry, lane]] += packs.handed[team, END_STIFFNESS + entry, lane]
    shop.diagonal[matrix.inside :] = 0.0
    add_at_junctions(packs, END_DIAGONAL, shop.diagonal)
    for j in range(3 * (starts.size - 1)):
        values[9 * starts[j // 3] + 4 * (j % 3)] += shop.inertia[matrix.inside + j]
        shop.diagonal[matrix.inside + j] = abs(shop.diagonal[matrix.inside + j] + shop.inertia[matrix.inside + j])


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
def _factorise(matrix: Matrix, diagonal: Floats, pivots: Floats) -> None:
    """In place, one junction's three columns at a time. A vector's values at junction j are its "row" (0, j)."""
    starts, rows, row_starts, row_entries = matrix.pattern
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
def _forward(pattern: Pattern, values: Floats, x: Floats) -> None:
    for j in range(pattern.starts.size - 1):
        solved = _unit_solve(values, pattern.starts[j], _row(x, 0, j))
        _put(x, 0, j, solved)
        for block in range(pattern.starts[j] + 1, pattern.starts[j + 1]):
            for i in range(3):
                x[np.uint64(3 * pattern.rows[block] + i)] -= _dot(_row(values, block, i), solved)


@kernel
def _backward(pattern: Pattern, values: Floats, pivots: Floats, definite: bool, x: Floats) -> None:
    for j in range(pattern.starts.size - 2, -1, -1):
        (a, b, c), (d0, d1, d2) = _row(x, 0, j), _row(pivots, 0, j)
        a, b, c = (a / abs(d0), b / abs(d1), c / abs(d2)) if definite else (a / d0, b / d1, c / d2)
        for block in range(pattern.starts[j] + 1, pattern.starts[j + 1]):
            known = _row(x, 0, pattern.rows[block])
            top, middle, bottom = _row(values, block, 0), _row(values, block, 1), _row(values, block, 2)
            a -= _dot(known, (top[0], middle[0], bottom[0]))
            b -= _dot(known, (top[1], middle[1], bottom[1]))
            c -= _dot(known, (top[2], middle[2], bottom[2]))
        l10, l20, l21 = _row(values, pattern.starts[j], 0)
        b -= l21 * c
        _put(x, 0, j, (a - l10 * b - l20 * c, b, c))


@inlined
def forward(shop: Workshop, matrix: Matrix, anew: bool) -> None:
    """Solve L x = b. If `anew`, first factorise the present tangent and count its negative pivots."""
    progress = shop.progress[0]
    jobs.run(shop, jobs.FACTORISE if anew else jobs.FORWARD)
    if anew:
        _assemble(shop, matrix)
        _factorise(matrix, shop.diagonal[matrix.inside :], shop.pivots[matrix.inside :])
        negative = 0
        for i in range(shop.pivots.size):
            negative += shop.pivots[i] < 0.0
        progress.negative_pivots, progress.factorisations = negative, progress.factorisations + 1
    for side in range(progress.sides):
        add_at_junctions(shop.packs, END_LOADS + 6 * side, shop.sides[side])
        shop.sides[side, shop.pivots.size :] = 0.0
        _forward(matrix.pattern, matrix.values, shop.sides[side, matrix.inside :])


@inlined
def backward(shop: Workshop, matrix: Matrix, definite: bool) -> None:
    """Solve D L' x = b; if `definite`, with every pivot taken as positive."""
    for side in range(shop.progress[0].sides):
        _backward(
            matrix.pattern, matrix.values, shop.pivots[matrix.inside :], definite, shop.sides[side, matrix.inside :]
        )
    shop.progress[0].definite = definite
    jobs.run(shop, jobs.BACKWARD)
