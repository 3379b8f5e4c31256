"""A pushdown by a point load on the roof, which stands for what the lever rule puts on the lost columns."""

import math
from collections.abc import Collection, Iterable

from fiberbeam.model import load_places
from fiberbeam.model.forms.raised import Gap
from fiberbeam.model.load_path import Span
from fiberbeam.model.loads import Load, acts_on
from fiberbeam.model.places import TOUCHING, Region, corners_of, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector


def column_lines(gap: Gap) -> list[list[str]]:
    """For each lost column, the nodes from its head to the roof."""
    uprights, lines = gap.path.uprights, []
    above = {foot: name for name, (foot, _) in uprights.items()}
    for name, head in gap.heads.items():
        lines.append(line := [head])
        while line[-1] in above:
            if above[line[-1]] in gap.members:
                raise ValueError(
                    f"removal.pattern: a point load on the roof cannot reach past a second lost column over {name}; "
                    "use pattern = 'bays'"
                )
            line.append(uprights[above[line[-1]]][1])
    if not _is_plain(gap, {node for line in lines for node in line}):
        raise ValueError(
            "removal.pattern: a point load stands only for what a column carries in plain bays, with no wall, "
            "transfer or secondary beam; use pattern = 'bays'"
        )
    return lines


def _is_plain(gap: Gap, nodes: set[str]) -> bool:
    """Whether all that hangs rests directly on some nodes, and its floors are rectangles with a node at each corner."""
    structure, hanging, uprights = gap.structure, gap.hanging, gap.path.uprights
    rests = [node for span in hanging.spans for node in span.supports if node in hanging.nodes]
    rests += [uprights[name][0] for name in hanging.uprights]
    places = {complex(round(place.x), round(place.z)) for place in structure.places.values()}
    regions = (structure.panels[name].region for name in gap.loss(0.0).panels)
    are_bays = all(one.equals(one.envelope) and places.issuperset(corners_of(one).round().tolist()) for one in regions)
    return are_bays and nodes.issuperset(rests) and uprights.keys() >= set(gap.members) and not structure.links


def tributary(gap: Gap, nodes: Collection[str], raised: Iterable[Load]) -> float:
    """The part of some loads that reaches those nodes."""
    structure, total = gap.structure, 0.0
    spans = {name: span for span in gap.hanging.spans for name in (*span.members, *span.carries)}
    for load in filter(gap.is_placed, raised):
        name, at, share = acts_on(load)[1], load_places.centre(structure, load), 1.0
        owner = name if name in spans or name in structure.panels else name.rpartition(":")[0]
        if owner in structure.panels:
            share = _share_of_a_bay(structure.panels[owner].region, at, map(structure.places.__getitem__, nodes))
        elif owner in spans and len(spans[owner].supports) == 2:
            share = _share_of_a_span(structure, spans[owner], at, nodes)
        total -= share * load_places.total(structure, load).y
    return total


def _share_of_a_bay(bay: Region, at: Vector, heads: Iterable[Vector]) -> float:
    left, front, right, back = bay.bounds
    corners = (
        one for one in heads if abs(one.y - at.y) < TOUCHING and left <= one.x <= right and front <= one.z <= back
    )
    return float(
        sum((1 - abs(at.x - x) / (right - left)) * (1 - abs(at.z - z) / (back - front)) for x, _, z in corners)
    )


def _share_of_a_span(structure: Structure, span: Span, at: Vector, nodes: Collection[str]) -> float:
    ends = {node: in_plan(structure.places[node]) for node in span.supports}
    length = abs(ends[span.supports[1]] - ends[span.supports[0]])
    return math.fsum(1 - abs(in_plan(at) - place) / length for node, place in ends.items() if node in nodes)
