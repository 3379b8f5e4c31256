"""Connected components, by union-find. For a beam, SciPy's graph routines take longer to set up than to run."""

from collections.abc import Iterable

import numpy as np


def connected(count: int, pairs: Iterable[tuple[int, int]]) -> np.ndarray:
    """The component of each of `count` vertices, numbered from zero. `pairs` are the edges."""
    parent = list(range(count))

    def root(vertex: int) -> int:
        while parent[vertex] != vertex:
            parent[vertex] = vertex = parent[parent[vertex]]
        return vertex

    for pair in pairs:
        first, second = sorted(map(root, pair))
        parent[second] = first
    numbers: dict[int, int] = {}  # Each root is the first of its component, so they are met in order.
    return np.array([numbers.setdefault(root(vertex), len(numbers)) for vertex in range(count)], int)
