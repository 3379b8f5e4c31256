"""The lightest design that passes, found in few trials. A design is the number of the option that each part has.

More steel can lower a margin, so no design is ever judged by another. A surface through the margins so far only
chooses what to try next.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
lazy from scipy.interpolate import RBFInterpolator

from fiberbeam.compiling.compiled import Floats, Indices

Design = tuple[int, ...]
Judge = Callable[[Sequence[Design]], Sequence[float]]
"""The margin of each design, over the required one."""

_HOPES = (0.97, 1.0, 1.03, 1.1)  # A round tries the lightest design that is expected to reach each of these.
_PATIENCE = 3  # Rounds that bring nothing, before a search that cannot try everything ends.
_MOST_LISTED, _SAMPLES = 100_000, 5000


class Found(NamedTuple):
    """`design` is None if none passed. `complete` says that every lighter one, or else every one, was tried."""

    design: Design | None
    complete: bool


def search(
    masses: Sequence[Sequence[float]],
    judge: Judge,
    tries: int,
    failed: Collection[Design] = (),
    first: Collection[int] = (),
) -> Found:
    """`masses` has what each option of each part adds. The designs in `failed` are known to fall short.

    The parts whose numbers are in `first` are searched by themselves, with up to half of the tries, before the rest.
    """
    added, scores = [np.array(one) for one in masses], dict[Design, float]()
    if 0 < len(first) < len(added):
        _search([own if n in first else own[:1] for n, own in enumerate(added)], judge, tries // 2, failed, scores)
    return _search(added, judge, tries, failed, scores)


def _search(
    added: Sequence[Floats], judge: Judge, tries: int, failed: Collection[Design], scores: dict[Design, float]
) -> Found:
    """It goes on from the `scores` so far, and adds to them."""

    def mass(designs: Indices) -> Floats:
        return np.sum([own[designs[:, n]] for n, own in enumerate(added)], axis=0)

    def scaled(designs: Indices) -> Floats:
        return np.column_stack([own[designs[:, n]] / own[-1] for n, own in enumerate(added) if own.size > 1])

    def lightest() -> Design | None:
        passed = [design for design, score in scores.items() if score >= 1]
        return passed[mass(np.array(passed)).argmin()] if passed else None

    batch, idle = [design for design in _first_designs([own.size for own in added]) if design not in scores], 0
    while True:
        before = lightest() or max(scores.values(), default=0.0)
        scores |= zip(batch, judge(batch), strict=True)
        best = lightest()
        idle = 0 if (best or max(scores.values())) != before else idle + 1
        pool, whole = _pool([own.size for own in added], best or max(scores, key=scores.__getitem__))
        pool = pool[mass(pool) < (mass(np.array([best]))[0] if best else math.inf)]
        pool = pool[[design not in scores and design not in failed for design in map(tuple, pool.tolist())]]
        pool, left = pool[np.argsort(mass(pool), kind="stable")], tries - len(scores)
        if not pool.size or left <= 0 or (idle >= _PATIENCE and not (whole and len(pool) <= left)):
            return Found(best, whole and not pool.size)
        surface = RBFInterpolator(scaled(np.array(list(scores))), list(scores.values()), kernel="linear", degree=1)
        # Once the likely designs are spent, the rest only have to be ruled out, and many can run at once.
        batch = _next(pool, surface(scaled(pool)), min(left, len(_HOPES) * (1 if idle < _PATIENCE else 8)))


def _first_designs(counts: Sequence[int]) -> list[Design]:
    """What is there, a third of the way up each part alone and up all together, and the most that fits."""
    third = [math.ceil((count - 1) / 3) for count in counts]
    alone = [tuple(step if n == part else 0 for n, step in enumerate(third)) for part in range(len(counts))]
    return list(dict.fromkeys([(0,) * len(counts), *alone, tuple(third), tuple(count - 1 for count in counts)]))


def _pool(counts: Sequence[int], best: Design) -> tuple[Indices, bool]:
    """Every design, if they can be listed. Otherwise a sample, and those that differ from the best in two parts."""
    if math.prod(counts) <= _MOST_LISTED:
        return np.indices(counts).reshape(len(counts), -1).T, True
    near: list[Mapping[int, int]] = [
        dict(zip(pair, choices, strict=True))
        for pair in combinations(range(len(counts)), 2)
        for choices in product(*(range(counts[part]) for part in pair))
    ]
    designs = [[changed.get(part, choice) for part, choice in enumerate(best)] for changed in near]
    sample = np.random.default_rng(0).integers(counts, size=(_SAMPLES, len(counts)))
    return np.unique(np.vstack([designs, sample]), axis=0), False


def _next(pool: Indices, expected: Floats, count: int) -> list[Design]:
    """The `pool` runs from light to heavy."""
    hopeful = [int((expected >= hope).argmax()) for hope in _HOPES if expected.max() >= hope]
    rows = list(dict.fromkeys([*hopeful, *np.argsort(-expected, kind="stable")[:count].tolist()]))[:count]
    return list(map(tuple, pool[rows].tolist()))
