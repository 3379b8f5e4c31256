"""What looks joined on a drawing and is not, or is drawn twice. Each could be meant, so each is only a warning."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
lazy from scipy.spatial import KDTree

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.model.checks.mechanism import free_pins
from fiberbeam.model.doubts import sides
from fiberbeam.model.doubts.floors import floor_doubts
from fiberbeam.model.doubts.near_misses import near_misses
from fiberbeam.model.doubts.punching import idle_at_columns
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING
from fiberbeam.model.structure import Structure

_NEAR = 2e-3  # Of the shorter member: what a drawing would not show.
_FEW_PAIRS, _MOST_PAIRS = 100_000, 3_000_000
_MOST_LISTED = 10


def warnings(model: Model, structure: Structure) -> list[str]:
    """Those that need the structure. A beam, a frame and a plain grid make their own nodes, which cannot miss."""
    kinds, found = [_idle_length(model, structure), idle_at_columns(model, structure)], []
    if model.members:
        kinds += [_unjoined(structure), _repeated(structure), sides.doubts(structure), _watched_pins(structure)]
    if building := model.building:
        kinds += [] if building._is_regular else [near_misses(building, structure, model.sections)]
        kinds.append(floor_doubts(model, building, structure))
    for lines in kinds:
        first = list(islice(lines, _MOST_LISTED + 1))
        found += first if len(first) <= _MOST_LISTED else [*first[:-2], f"{first[-2]}. There are more like this"]
    return found


def _idle_length(model: Model, structure: Structure) -> Iterator[str]:
    if model.removal and model.removal.length and structure.loss:
        lost = {name.partition("/")[0] for name in structure.loss.members}
        legs = [leg for leg in model.building._drawing().legs if leg.name in lost] if model.building else []
        if not legs:
            yield "removal.length: it is a length of a building's wall, and none is lost; name one, or delete it"
        for leg in legs:
            if (model.removal.at or 0.0) > (length := abs(leg.line[1] - leg.line[0])) + TOUCHING:
                yield f"removal.at: {leg.name} is only {length:.0f} mm long, so its far end is lost; check the distance"


def _within_reach(places: np.ndarray, middles: np.ndarray, reach: Floats) -> tuple[Indices, Indices]:
    """Pairs of a member, and a node within `reach` of its middle."""
    if len(places) * len(middles) <= _FEW_PAIRS:  # This takes less time than importing the tree.
        member, node = np.nonzero(np.linalg.norm(places - middles[:, None], axis=2) <= reach[:, None])
        return member, node
    tree = KDTree(places)
    # In a fan of thousands of long members, each passes most nodes. The longest are then left out.
    order, pairs, count = np.argsort(reach, kind="stable"), [], 0
    for some in np.array_split(order, -(-order.size // 200)):
        near = tree.query_ball_point(middles[some], reach[some])
        pairs.append([np.repeat(some, list(map(len, near))), np.concatenate(near)])
        if (count := count + pairs[-1][0].size) > _MOST_PAIRS:
            break
    member, node = np.hstack(pairs)
    return member, node


def _unjoined(structure: Structure) -> Iterator[str]:
    nodes, members = list(structure.nodes), list(structure.members)
    index = {name: number for number, name in enumerate(nodes)}
    places = np.array(list(structure.nodes.values()))
    ends = np.array([[index[node] for node in member.nodes] for member in structure.members.values()])
    chords = places[ends[:, 1]] - places[ends[:, 0]]
    lengths, shortest = np.linalg.norm(chords, axis=1), np.full(len(places), np.inf)
    np.minimum.at(shortest, ends, lengths[:, None])
    member, node = _within_reach(places, places[ends].mean(axis=1), (0.5 + 2 * _NEAR) * lengths)
    length = lengths[member]
    away, axis = places[node] - places[ends[member, 0]], chords[member] / length[:, None]
    local, close = (away * axis).sum(axis=1), _NEAR * np.minimum(length, shortest[node])
    on = np.linalg.norm(away - np.clip(local, 0, length)[:, None] * axis, axis=1) <= close
    on &= (ends[member] != node[:, None]).all(axis=1)
    coincident = {tuple(sorted(index[node] for node in spring.nodes)) for spring in structure.springs.values()}
    for m, n, along, near in zip(member[on], node[on], local[on], close[on], strict=True):
        if near < along < lengths[m] - near:
            yield (
                f"nodes.{nodes[n]}: it lies on member {members[m]!r} but is not joined to it, since members join only "
                "at their two nodes; to join them, split the member there"
            )
        elif (pair := tuple(sorted((n, ends[m, int(along > near)])))) not in coincident:
            coincident.add(pair)
            yield (
                f"nodes.{nodes[pair[1]]}: it is in the same place as node {nodes[pair[0]]!r}, but the two are not "
                "joined; to join their members, use one node"
            )


def _repeated(structure: Structure) -> Iterator[str]:
    seen: dict[frozenset[object], str] = {}
    for name, member in structure.members.items():
        aside = (offset if isinstance(offset, tuple) and any(offset) else None for offset in member.offsets)
        if (first := seen.setdefault(frozenset(zip(member.nodes, aside, strict=True)), name)) != name:
            yield f"members.{name}: it joins the same nodes as member {first!r}, and both carry load; delete one"


def _watched_pins(structure: Structure) -> Iterator[str]:
    for index, stage in enumerate(structure.stages):
        if stage.node and stage.direction and stage.direction.lstrip("-") in free_pins(structure).get(stage.node, ()):
            yield (
                f"stages[{index}].direction: every member is released at node {stage.node!r}, so its rotation is "
                "shown as zero; leave one member without a release there"
            )
