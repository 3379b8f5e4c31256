"""The nonlocal average that ties crushing and bar fracture to a section's depth instead of an element's length."""

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.model.connected import connected
from fiberbeam.model.members import ENDS
from fiberbeam.model.structure import Structure
from fiberbeam.reading import limits


def straight_runs(structure: Structure) -> tuple[Indices, set[str]]:
    """A number for each member, shared by those that simply continue one another; and the nodes where they do."""
    meeting: dict[str, list[tuple[int, complex | None]]] = {}
    for number, member in enumerate(structure.members.values()):
        first, second = (complex(*structure.nodes[node]) for node in member.nodes)
        for node, end, offset, away in zip(member.nodes, ENDS, member.offsets, (1, -1), strict=True):
            plain = offset in (0, (0, 0)) and end not in member.releases and not structure.is_fixed(node)
            meeting.setdefault(node, []).append(
                (number, away * (second - first) / abs(second - first) if plain else None)
            )
    pairs = {}
    for node, ends in meeting.items():
        if len(ends) == 2 and ends[0][1] and ends[1][1] and abs(ends[0][1] + ends[1][1]) < 0.02:
            pairs[node] = (ends[0][0], ends[1][0])
    return connected(len(structure.members), pairs.values()), set(pairs)


def average(run: Indices, place: Floats, weight: Floats, depth: Floats) -> csr_array:
    """Bell-shaped weights that reach one depth each way along a run (Bazant and Jirasek 2002). Each row sums to one.

    A section of no `depth` stands alone.
    """
    count = run.size
    takes_part = np.flatnonzero(depth > 0)
    line = place + run * (np.ptp(place) + 3 * depth.max())
    order = takes_part[np.argsort(line[takes_part], kind="stable")]
    first, last = (np.searchsorted(line[order], line[order] + side * depth[order]) for side in (-1, 1))
    if (pairs := int((last - first).sum())) > limits.AVERAGED_PAIRS:
        fix = "the elements are far shorter than the section is deep, so lower elements or analysis.refine"
        raise ModelError(limits.beyond("pairs of sections within a depth", pairs, limits.AVERAGED_PAIRS, fix))
    rows = np.repeat(order, last - first)
    columns = order[np.arange(rows.size) + np.repeat(last - np.cumsum(last - first), last - first)]
    bell = (1 - ((place[rows] - place[columns]) / depth[rows]) ** 2) ** 2 * weight[columns]
    alone = np.flatnonzero(depth == 0)
    values = np.append(bell / np.bincount(rows, bell, count)[rows], np.ones(alone.size))
    rows, columns = np.append(rows, alone), np.append(columns, alone)
    by_row, starts = np.argsort(rows, kind="stable"), np.append(0, np.cumsum(np.bincount(rows)))
    return csr_array((values[by_row], columns[by_row], starts), shape=(count, count))
