"""Which things are joined to one another. For a beam, SciPy's graph routines take longer to set up than to run."""

from collections.abc import Iterable

import numpy as np


def connected(count: int, pairs: Iterable[tuple[int, int]]) -> np.ndarray:
    """A number from zero up for each of `count` things, shared by those that `pairs` join."""
    leader = list(range(count))

    def root(thing: int) -> int:
        while leader[thing] != thing:
            leader[thing] = thing = leader[leader[thing]]
        return thing

    for pair in pairs:
        first, second = sorted(map(root, pair))
        leader[second] = first
    numbers: dict[int, int] = {}  # Each root is the first of its things, so they are met in order.
    return np.array([numbers.setdefault(root(thing), len(numbers)) for thing in range(count)], int)
