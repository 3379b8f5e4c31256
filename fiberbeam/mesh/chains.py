"""Cutting members into chains of elements, setting eight chains side by side, and numbering the unknowns to suit.

Eight chains of one length are a team, and their n-th elements are a pack. The unknowns inside a chain are eliminated
along it, for a whole team at once. Only the junctions where chains end enter the sparse matrix.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fiberbeam.compiling.compiled import Indices, Records
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.elements.element import BEAM
from fiberbeam.mesh.ordering import Pattern, order, slots

TEAM = np.dtype([("pack", "i8"), ("packs", "i8"), ("row", "i8")])
"""Its first pack, how many it has, and its first row of unknowns. Rows run: inner, then x, y, rz, inner, and so on."""

# The time that a pack and a team take, in that of a junction.
_PACK_COST, _TEAM_COST = 4, 4
_LONGEST_CUT = 12
_TRIANGLE = np.tril_indices(6)


@dataclass(frozen=True, eq=False)
class Chains:
    """Unknowns are numbered in this order: inside chains, at free junctions, and fixed. Some in each are spare."""

    teams: Records
    packed: Indices
    """The elements, as [pack, lane]; -1 in an empty lane."""
    ends: Indices
    """The unknowns at each chain's first and last node, as [team, 6, lane]."""
    slots: Indices
    """Where the lower triangle of each chain's 6 x 6 stiffness goes in the sparse matrix, as [team, 21, lane]."""
    pattern: Pattern
    inside: int
    free: int
    unknowns: int


def _lengths(elements: int, cut: int) -> list[int]:
    """Single elements make up the remainder, since any of them can share a team."""
    return [elements] if cut == 0 else [cut] * (elements // cut) + [1] * (elements % cut)


@lru_cache(maxsize=64)
def _best_cut(sizes: tuple[tuple[int, int], ...]) -> int:
    """Whole members (zero) if there are enough alike to fill the lanes; else the length to cut them to.

    `sizes` pairs a number of elements with how many members have it.
    """

    def cost(cut: int) -> int:
        chains: Counter[int] = Counter()
        for size, count in sizes:
            chains += {length: count * n for length, n in Counter(_lengths(size, cut)).items()}
        return sum(n - (_PACK_COST * length + _TEAM_COST) * (-n // WIDTH) for length, n in chains.items())

    return min((0, *range(2, _LONGEST_CUT + 1)), key=cost)


def _whole_rows(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def arrange(elements: Records, runs: Sequence[range], fixed: Indices) -> tuple[Chains, Indices]:
    """The chains, and a new number for each unknown. Each of `runs` is a member's elements, or one spring."""
    cut, firsts = _best_cut(tuple(Counter(map(len, runs)).items())), dict[int, list[int]]()
    for run in runs:
        first = run.start
        for length in _lengths(len(run), cut):
            firsts.setdefault(length, []).append(first)
            first += length
    packs, sizes = [], []
    for length, starts in firsts.items():
        lanes = np.array(starts + [-length] * (_whole_rows(len(starts)) - len(starts))).reshape(-1, 1, WIDTH)
        packs.append(np.maximum(lanes + np.arange(length)[:, None], -1).reshape(-1, WIDTH))
        sizes += [length] * len(lanes)
    packed, teams = np.concatenate(packs), np.zeros(len(sizes), TEAM)
    teams["packs"], teams["pack"] = sizes, np.cumsum(sizes) - sizes
    teams["row"] = 4 * teams["pack"] - 3 * np.arange(len(teams))

    dofs = np.vstack([elements["dofs"], np.zeros(7, np.uint32)])[packed]  # An empty lane joins the ground to itself.
    team = np.repeat(np.arange(len(teams)), sizes)
    inner = WIDTH * (4 * np.arange(len(packed)) - 3 * team)[:, None] + np.arange(WIDTH)
    number, inside = np.full(fixed.size, -1), int(inner.max()) + 1
    beams = (packed >= 0) & (elements["kind"][packed] == BEAM)
    number[dofs[beams, 6]] = inner[beams]
    follows = (packed >= 0) & (np.arange(len(packed)) > teams["pack"][team])[:, None]
    number[dofs[follows, :3]] = inner[follows, None] + WIDTH * np.arange(-3, 0)

    ends = np.concatenate([dofs[teams["pack"], :, :3], dofs[teams["pack"] + teams["packs"] - 1, :, 3:6]], axis=2)
    pattern = _number_junctions(ends.reshape(-1, 2, 3).astype(int), fixed, number, inside)
    free, held = inside + _whole_rows(3 * (pattern.starts.size - 1)), np.flatnonzero(fixed)
    number[held] = free + np.arange(held.size)
    ends = np.ascontiguousarray(number[ends].transpose(0, 2, 1), np.int32)
    places = slots(pattern, *(ends[:, corner].astype(int) - inside for corner in _TRIANGLE)).astype(np.uint32)
    return Chains(
        teams, packed, ends, np.ascontiguousarray(places), pattern, inside, free, free + _whole_rows(held.size)
    ), number


def _number_junctions(ends: Indices, fixed: Indices, number: Indices, first: int) -> Pattern:
    """Give three numbers to each chain's end that can move. Where one direction is fixed, its number stays spare."""
    moves: Indices = np.count_nonzero(fixed[ends], axis=2) < 3
    junctions = np.unique(ends[moves, 0])
    place, pattern = order(np.searchsorted(junctions, ends[moves.all(axis=1), :, 0]), junctions.size)
    number[junctions[:, None] + np.arange(3)] = first + 3 * place[:, None] + np.arange(3)
    return pattern
