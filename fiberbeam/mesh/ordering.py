"""Numbering the junctions for a sparse factorisation, and the pattern of its factor, found once for all steps."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from fiberbeam.compiling.compiled import Indices
from fiberbeam.compiling.lanes import WIDTH


class Pattern(NamedTuple):
    """The lower triangular factor in square blocks, one for each pair of junctions: by columns, the diagonal first."""

    starts: Indices
    rows: Indices
    row_starts: Indices
    row_entries: Indices
    """For each block left of the diagonal, row by row: its place and its column."""
    node: int
    """How many degrees of freedom a junction has."""


def order(joined: Indices, size: int, node: int) -> tuple[Indices, Pattern]:
    """A new number for each of `size` junctions, and the factor's pattern. `joined` has a row for each pair."""
    if size == 0:
        none = np.zeros(1, np.uint32)
        return np.zeros(0, int), Pattern(none, none[:0], none, np.zeros((0, 2), np.uint32), node)
    # A graph Laplacian has the stiffness matrix's pattern, and no entry of its factor cancels to zero.
    entries = np.concatenate([joined @ [size, 1], joined @ [1, size], (size + 1) * np.arange(size)])
    column, row = np.divmod(np.unique(entries), size)
    counts = np.bincount(column)
    laplacian = np.where(row == column, counts[column] - 1 + 1e-6, -1.0), row, np.append(0, np.cumsum(counts))
    factor = splu(csc_array(laplacian), "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, options={"SymmetricMode": True})
    lower = factor.L
    lower.sort_indices()
    starts, rows = lower.indptr, lower.indices
    columns = np.repeat(np.arange(size), np.diff(starts))
    below = np.flatnonzero(rows != columns)
    below = below[np.argsort(rows[below], kind="stable")]
    row_starts = np.append(0, np.cumsum(np.bincount(rows[below], minlength=size)))
    entries = np.column_stack([below, columns[below]])
    starts, rows, row_starts, entries = (array.astype(np.uint32) for array in (starts, rows, row_starts, entries))
    return factor.perm_c.astype(int), Pattern(starts, rows, row_starts, entries, node)


def slots(pattern: Pattern, a: Indices, b: Indices) -> Indices:
    """Where the entries in rows `a` and columns `b` go in the flat blocks, each of whose columns fills the lanes.

    Those of degrees of freedom beyond the matrix go to one spare place at the end.
    """
    size, row, column = pattern.starts.size - 1, np.maximum(a, b), np.minimum(a, b)
    blocks = np.repeat(np.arange(size), np.diff(pattern.starts)) * size + pattern.rows
    node = pattern.node
    place = WIDTH * (node * np.searchsorted(blocks, column // node * size + row // node) + column % node) + row % node
    return np.where(row < node * size, place, WIDTH * node * pattern.rows.size)
