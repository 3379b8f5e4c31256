"""The nonlocal average that ties crushing and bar fracture to a section's depth instead of an element's length."""

import numpy as np
from scipy.sparse import csr_array

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import NEVER
from fiberbeam.errors import ModelError
from fiberbeam.model.connected import connected
from fiberbeam.model.members import ENDS
from fiberbeam.model.structure import Structure
from fiberbeam.reading import limits
from fiberbeam.sections.layout import FiberLayout

BAR = np.dtype(
    [
        ("section", "u4"),
        ("point", "u4"),
        ("layer", "u4"),  # The same in all sections that one bar passes through.
        ("lost_at", "i4"),  # The first step without this bar, or NEVER.
        ("y", "f8"),
        ("limit", "f8"),  # The averaged strain that breaks it.
        ("own_limit", "f8"),  # In a joint, slip is a real length, so the bar's own strain can break it too.
        ("bare_limit", "f8"),  # Its own limit, where the average has no meaning.
        ("steel_limit", "f8"),  # Unless zero, it holds until its law's state at `steel_state` reaches this too.
        ("steel_state", "u4"),
        ("neck", "f8"),  # The length that its neck adds, as a strain of this section alone.
        ("placed", "u4"),  # Its group, and its place in the group.
        ("fiber", "u4"),
        ("broken_nearby", "?"),
    ],
    align=True,
)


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


def breakable_bars(
    layout: FiberLayout, weights: csr_array, facing: Floats, is_joint: Indices, length: Floats
) -> Records:
    """A record for each layer in each section that can break. `length` is what each section's strain acts over.

    A layer breaks when its averaged strain reaches the same average of its breaking strains. At a joint, that is when
    slip and stretch together use up what anchorage and bar can give.
    """
    layers: dict[tuple[str, float, bool], int] = {}
    parts = [np.zeros(0, BAR)]
    for number, (group, sections, points) in enumerate(layout.placed):
        in_joint = bool(is_joint[sections.start])
        stops = group.loss == "pull_out" and not in_joint  # Curtailed bars are not the layer that runs on beside them.
        for fiber, strain in enumerate(group.breaking_strain):
            if np.isfinite(strain):
                y, part = group.y[fiber], np.zeros(len(sections), BAR)
                up, down = (layers.setdefault((group.material, round(s * y, 6), stops), len(layers)) for s in (1, -1))
                part["section"], part["point"], part["y"], part["limit"] = sections, points[fiber], y, strain
                part["layer"] = np.where(facing[sections] > 0, up, down)
                part["neck"] = group.neck * group.diameter[fiber] / length[sections]
                part["own_limit"] = strain if in_joint and not group.neck else np.inf
                part["bare_limit"] = strain if in_joint else max(strain, group.law.fracture_strain)
                part["placed"], part["fiber"], part["lost_at"] = number, fiber, NEVER
                if group.steel_limit:
                    row, part["steel_limit"] = group.steel_limit
                    part["steel_state"] = layout.state_of(number, row)[fiber]
                parts.append(part)
    bars = np.concatenate(parts).astype(BAR)
    for (*_, stops), layer in layers.items():
        same = bars["layer"] == layer
        if same.any():
            bars["limit"][same] = _averaged_limit(bars[same], weights, is_joint, stops)
    bars["own_limit"] = np.where(np.isinf(bars["limit"]), bars["bare_limit"], bars["own_limit"])
    return bars


def _averaged_limit(layer: Records, weights: csr_array, is_joint: Indices, stops: bool) -> Floats:
    """What one layer can stretch over the hinge round each of its sections, as a mean strain."""
    sections, own, neck = layer["section"], layer["limit"], layer["neck"]

    def mean(values: Floats) -> Floats:
        everywhere = np.zeros(is_joint.size)
        everywhere[sections] = values
        return np.asarray(weights @ everywhere)[sections]

    absent = np.ones(is_joint.size)
    absent[sections] = 0.0
    unused = (1 - calibration.STRETCH_BESIDE_A_FACE) * (is_joint[sections] & (neck > 0))
    elsewhere = own * (weights @ absent)[sections]
    limit = mean(own) + elsewhere - unused * (mean(own * ~is_joint[sections]) + elsewhere)
    # The neck forms once in a hinge, and cannot take the whole of it beyond what a bare bar would stretch.
    limit += np.minimum(
        neck * weights.diagonal()[sections], mean(layer["bare_limit"] - own + neck * is_joint[sections])
    )
    # A joint that the layer stops at opens without stretching it.
    return np.where(((weights @ (absent * is_joint))[sections] > 0) & (not stops), np.inf, limit)
