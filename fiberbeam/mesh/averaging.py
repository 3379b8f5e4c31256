"""The nonlocal average that ties crushing and bar fracture to a section's depth instead of an element's length."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, diags_array

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.model.checks.connected import connected
from fiberbeam.model.members import ENDS
from fiberbeam.model.structure import Structure

_KINK = 0.02  # Numerical


def straight_runs(structure: Structure) -> tuple[Indices, set[str]]:
    """A number for each member, shared by those that simply continue one another; and the nodes where they do."""
    numbers, pairs = {name: number for number, name in enumerate(structure.members)}, {}
    for node, names in structure.meeting.items():
        if len(names) != 2 or structure.is_fixed(node) or node in structure.floor_nodes:
            continue
        ends = [(structure.members[name], structure.members[name].nodes.index(node)) for name in names]
        if any(member.has_arm(side) or ENDS[side] in member.releases for member, side in ends):
            continue
        one, other = ((structure.places[m.nodes[1 - side]] - structure.places[node]).unit() for m, side in ends)
        first, second = (structure.axes(member).top for member, _ in ends)
        if abs(one + other) < _KINK and (not structure.in_space or abs(first.cross(second)) < _KINK):
            pairs[node] = (numbers[names[0]], numbers[names[1]])
    return connected(len(structure.members), pairs.values()), set(pairs)


def check_crowding(structure: Structure, depth_of: Callable[[str], float], refine: int) -> None:
    """Refuse a member that asks for too many elements, by a low estimate, before any of them is made."""
    for name, member in structure.members.items():
        if member.elements:
            share = min(depth_of(member.section) / structure.length(name), 1.0)
            _check_pairs(round(share * (2 * member.elements * refine) ** 2))


def _check_pairs(pairs: int) -> None:
    if pairs > limits.AVERAGED_PAIRS:
        fix = "the elements are far shorter than the section is deep, so lower elements or analysis.refine"
        raise ModelError(limits.beyond("pairs of sections within a depth", pairs, limits.AVERAGED_PAIRS, fix))


def over_hinges(matrix: csr_array, sections: Indices, weight: Floats, length: Floats) -> csr_array:
    """The same, where each first of two `sections` of a strip is averaged over the `length` of its hinge.

    In a short strip, that section stands for less than a hinge, and the other makes up the rest.
    """
    if not length.size:
        return matrix
    near, far = weight[sections].T
    beyond = np.clip(length - near, 0.0, far)
    shares = np.column_stack([near, beyond]) / (near + beyond)[:, None]
    kept = np.ones(weight.size)
    kept[sections[:, 0]] = 0.0
    own = csr_array((shares.ravel(), (np.repeat(sections[:, 0], 2), sections.ravel())), matrix.shape)
    return csr_array(diags_array(kept) @ matrix + own)


def average(run: Indices, place: Floats, weight: Floats, depth: Floats) -> csr_array:
    """Bell-shaped weights that reach one depth each way along a run (Bazant and Jirasek 2002). Each row sums to one.

    A section of no `depth` stands alone.
    """
    count = run.size
    takes_part = np.flatnonzero(depth > 0)
    line = place + run * (np.ptp(place) + 3 * depth.max())
    order = takes_part[np.argsort(line[takes_part], kind="stable")]
    first, last = (np.searchsorted(line[order], line[order] + side * depth[order]) for side in (-1, 1))
    _check_pairs(int((last - first).sum()))
    rows = np.repeat(order, last - first)
    columns = order[np.arange(rows.size) + np.repeat(last - np.cumsum(last - first), last - first)]
    bell = (1 - ((place[rows] - place[columns]) / depth[rows]) ** 2) ** 2 * weight[columns]
    alone = np.flatnonzero(depth == 0)
    values = np.append(bell / np.bincount(rows, bell, count)[rows], np.ones(alone.size))
    rows, columns = np.append(rows, alone), np.append(columns, alone)
    by_row, starts = np.argsort(rows, kind="stable"), np.append(0, np.cumsum(np.bincount(rows)))
    return csr_array((values[by_row], columns[by_row], starts), shape=(count, count))
