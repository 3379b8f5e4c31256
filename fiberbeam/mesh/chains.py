"""Cutting members into chains of elements, setting eight side by side, and numbering the degrees of freedom to suit.

A chain is a substructure: the degrees of freedom inside it are condensed out, for a batch of eight chains of one length
at once. Only the junctions where chains end enter the sparse matrix.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fiberbeam.compiling.compiled import Indices, Records
from fiberbeam.compiling.lanes import WIDTH, whole_rows
from fiberbeam.elements.element import Formulation, is_flexural
from fiberbeam.mesh.ordering import Pattern, order

CHAIN_BATCH = np.dtype([("first", "i8"), ("length", "i8"), ("row", "i8")])
"""Its first batch of elements, how many it has, and its first row of degrees of freedom.

The rows run: an element's internal modes, the next node's, the next element's internal modes, and so on.
"""

# Numerical: the time that a batch of elements and a batch of chains take, in that of a junction.
_ELEMENTS_COST, _CHAINS_COST = 4, 4
_LONGEST_CUT = 12  # Numerical


@dataclass(frozen=True, eq=False)
class Chains:
    """Degrees of freedom are in this order: inside chains, at free junctions, and fixed. Some in each are spare."""

    batches: Records
    elements: Indices
    """As [batch of elements, lane]; -1 in an empty lane."""
    ends: Indices
    """The degrees of freedom at each chain's first and last node, as [batch of chains, degree of freedom, lane]."""
    pattern: Pattern
    inside: int
    free: int
    dof_count: int


def _lengths(elements: int, cut: int) -> list[int]:
    """Single elements make up the remainder, since any of them can share a batch."""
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
        return sum(n - (_ELEMENTS_COST * length + _CHAINS_COST) * (-n // WIDTH) for length, n in chains.items())

    return min((0, *range(2, _LONGEST_CUT + 1)), key=cost)


def _side_by_side(members: Sequence[range]) -> tuple[Indices, list[int]]:
    """The batches of elements, and how many of them each batch of chains has."""
    cut, firsts = _best_cut(tuple(Counter(map(len, members)).items())), dict[int, list[int]]()
    for member in members:
        first = member.start
        for length in _lengths(len(member), cut):
            firsts.setdefault(length, []).append(first)
            first += length
    batches, lengths = [], []
    for length, starts in firsts.items():
        lanes = np.array(starts + [-length] * (whole_rows(len(starts)) - len(starts))).reshape(-1, 1, WIDTH)
        batches.append(np.maximum(lanes + np.arange(length)[:, None], -1).reshape(-1, WIDTH))
        lengths += [length] * len(lanes)
    return np.concatenate(batches), lengths


def between_nodes(formulation: Formulation, elements: Records, members: Mapping[str, range], nodes: int) -> list[range]:
    """The members, cut wherever a slab joins one. So many named `nodes` are numbered first, after the ground."""
    last = next(reversed(list(members.values()))).stop
    firsts = np.flatnonzero(elements["dofs"][:last, 0] < len(formulation.directions) * (nodes + 1)).tolist()
    return list(map(range, firsts, [*firsts[1:], last], strict=False))


def arrange(
    formulation: Formulation, elements: Records, members: Sequence[range], fixed: Indices
) -> tuple[Chains, Indices]:
    """The chains, and a new number for each degree of freedom. The elements after the `members` are plain ones."""
    node, inner = len(formulation.directions), len(formulation.inner)
    batched, lengths = _side_by_side(members)
    batches = np.zeros(len(lengths), CHAIN_BATCH)
    batches["length"], batches["first"] = lengths, np.cumsum(lengths) - lengths
    batches["row"] = (inner + node) * batches["first"] - node * np.arange(len(batches))

    dofs = np.pad(elements["dofs"], ((0, 1), (0, 0)))[batched]  # An empty lane joins the ground to itself.
    batch = np.repeat(np.arange(len(batches)), lengths)
    first = WIDTH * ((inner + node) * np.arange(len(batched)) - node * batch)[:, None] + np.arange(WIDTH)
    number, inside = np.full(fixed.size, -1), int(first.max()) + 1 + WIDTH * (inner - 1)
    beams = (batched >= 0) & is_flexural(elements)[batched]
    number[dofs[beams, 2 * node :]] = first[beams, None] + WIDTH * np.arange(inner)
    follows = (batched >= 0) & (np.arange(len(batched)) > batches["first"][batch])[:, None]
    number[dofs[follows, :node]] = first[follows, None] + WIDTH * np.arange(-node, 0)

    last = batches["first"] + batches["length"] - 1
    ends = np.concatenate([dofs[batches["first"], :, :node], dofs[last, :, node : 2 * node]], axis=2)
    joined = np.vstack([ends.reshape(-1, 2 * node), elements["dofs"][members[-1].stop :, : 2 * node]])
    pattern = _number_junctions(joined.reshape(len(joined), 2, node).astype(int), fixed, number, inside)
    free, held = inside + whole_rows(node * (pattern.starts.size - 1)), np.flatnonzero(fixed)
    number[held] = free + np.arange(held.size)
    ends = np.ascontiguousarray(number[ends].transpose(0, 2, 1), np.int32)
    return Chains(batches, batched, ends, pattern, inside, free, free + whole_rows(held.size)), number


def _number_junctions(joined: Indices, fixed: Indices, number: Indices, first: int) -> Pattern:
    """Number each node that can move. Where one direction is fixed, its number stays spare.

    `joined` is [chain or plain element, end, degree of freedom].
    """
    node, moves = joined.shape[2], np.asarray(~fixed[joined].all(axis=2))
    nodes = np.unique(joined[moves, 0])
    place, pattern = order(np.searchsorted(nodes, joined[moves.all(axis=1), :, 0]), nodes.size, node)
    number[nodes[:, None] + np.arange(node)] = first + node * place[:, None] + np.arange(node)
    return pattern
