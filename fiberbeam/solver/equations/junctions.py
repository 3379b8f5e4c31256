"""L D L' of the junctions' sparse matrix, in place, one node's columns at a time.

A block joins two nodes. Each of its columns fills one row of lanes, with zeros in those to spare.
"""

from fiberbeam.compiling.compiled import Floats, Indices, inlined
from fiberbeam.compiling.lanes import WIDTH, Rows, rows, scratch, spread
from fiberbeam.compiling.linking import atomic_add, atomic_read
from fiberbeam.compiling.vector import total
from fiberbeam.solver.equations.assembly import Loop
from fiberbeam.solver.equations.state import ROUNDING, Equations, Junctions


def junction_loops(node: int) -> tuple[Loop, Loop, Loop]:
    """For nodes with so many DOFs: the factorisation, and the two solves. In those, each side is a task."""
    size, entries = node * WIDTH, node * node

    @inlined
    def columns(values: Floats, block: int) -> Rows:
        return rows(values, size * block)

    @inlined
    def at(block: int, row: int, column: int) -> int:
        return size * block + WIDTH * column + row

    @inlined
    def subtract_column(matrix: Junctions, pivots: Floats, block_at: Indices, first: int, earlier: int) -> None:
        """Take an `earlier` node's part from the present one's blocks. Block `first` joins the two."""
        values, weights, left = matrix.values, scratch(entries), scratch(node)
        for j in range(node):
            for k in range(node):
                weights[node * j + k] = spread(values[at(first, j, k)] * pivots[node * earlier + k])
        for block in range(first, matrix.starts[earlier + 1]):
            target = columns(values, block_at[matrix.rows[block]])
            for k in range(node):
                left[k] = columns(values, block)[k]
            for j in range(node):
                column = target[j]
                for k in range(node):
                    column -= left[k] * weights[node * j + k]
                target[j] = column

    @inlined
    def eliminate(matrix: Junctions, diagonal: Floats, pivots: Floats, present: int) -> None:
        values, own = matrix.values, matrix.starts[present]
        for j in range(node):
            least, pivot = ROUNDING * diagonal[node * present + j], values[at(own, j, j)]
            pivots[node * present + j] = pivot = least + 1e-300 if abs(pivot) <= least else pivot
            for i in range(j + 1, node):
                columns(values, own)[i] -= columns(values, own)[j] * (values[at(own, i, j)] / pivot)
        # Its own block goes last, since the others read it.
        for block in range(matrix.starts[present + 1] - 1, own - 1, -1):
            below = columns(values, block)
            for j in range(node):
                below[j] *= 1.0 / pivots[node * present + j]
                for i in range(j + 1, node if block > own else 0):
                    below[i] -= below[j] * values[at(own, i, j)]

    def factorise(equations: Equations, task: int, thread: int) -> None:
        """Each thread takes the next node that none has, and waits where it needs one that another is still on."""
        matrix, block_at = equations.junctions, equations.junctions.block_at[thread]
        diagonal, pivots = equations.diagonal[matrix.first :], equations.pivots[matrix.first :]
        present = atomic_add(matrix.taken, 0, 1)
        while present < matrix.done.size:
            for block in range(matrix.starts[present], matrix.starts[present + 1]):
                block_at[matrix.rows[block]] = block
            for entry in range(matrix.row_starts[present], matrix.row_starts[present + 1]):
                first, earlier = matrix.row_entries[entry, 0], matrix.row_entries[entry, 1]
                while not atomic_read(matrix.done, earlier, 0):
                    pass
                subtract_column(matrix, pivots, block_at, first, earlier)
            eliminate(matrix, diagonal, pivots, present)
            atomic_add(matrix.done, present, 1)
            present = atomic_add(matrix.taken, 0, 1)

    def forward(equations: Equations, side: int, thread: int) -> None:
        matrix, x = equations.junctions, equations.sides[side, equations.junctions.first :]
        values, solved = matrix.values, scratch(node)
        for present in range(matrix.starts.size - 1 if side < equations.solving.sides else 0):
            own = matrix.starts[present]
            for j in range(node):
                solved[j] = spread(x[node * present + j])
                for i in range(j + 1, node):
                    x[node * present + i] -= values[at(own, i, j)] * x[node * present + j]
            for block in range(own + 1, matrix.starts[present + 1]):
                passed = spread(0.0)
                for j in range(node):
                    passed += columns(values, block)[j] * solved[j]
                rows(x, node * matrix.rows[block])[0] -= passed

    def backward(equations: Equations, side: int, thread: int) -> None:
        matrix, x = equations.junctions, equations.sides[side, equations.junctions.first :]
        values, pivots, known = matrix.values, equations.pivots[matrix.first :], scratch(node)
        for present in range(matrix.starts.size - 2 if side < equations.solving.sides else -1, -1, -1):
            own = matrix.starts[present]
            for j in range(node):
                known[j] = spread(0.0)
            for block in range(own + 1, matrix.starts[present + 1]):
                for j in range(node):
                    known[j] += columns(values, block)[j] * rows(x, node * matrix.rows[block])[0]
            for j in range(node - 1, -1, -1):
                pivot = pivots[node * present + j]
                solved = x[node * present + j] / (abs(pivot) if equations.solving.definite else pivot) - total(known[j])
                for i in range(j + 1, node):
                    solved -= values[at(own, i, j)] * x[node * present + i]
                x[node * present + j] = solved

    return factorise, forward, backward
