"""Spans: the members that run straight on from one another, between supports and other members."""

from collections.abc import Collection

from fiberbeam.model.loads import NodeLoad
from fiberbeam.model.structure import Structure

Piece = tuple[str, bool]
"""A member, and whether it points along its span."""
_STRAIGHT = 0.9  # The cosine of the greatest kink, so that an arch or a camber drawn in pieces is one span.


def spans(structure: Structure, stops: Collection[str] = ()) -> list[list[Piece]]:
    """Each span's members in order. A span also ends at the nodes in `stops`."""
    meeting: dict[str, list[tuple[str, str]]] = {}
    for name, member in structure.members.items():
        for node, far in (member.nodes, member.nodes[::-1]):
            meeting.setdefault(node, []).append((name, far))

    def runs_through(node: str) -> bool:
        if len(meeting[node]) != 2 or node in structure.supports or node in structure.floor_nodes or node in stops:
            return False
        one, other = ((structure.places[far] - structure.places[node]).unit() for _, far in meeting[node])
        return one.dot(other) < -_STRAIGHT

    through = set(filter(runs_through, meeting))
    found, seen = [], set[str]()
    for node in sorted(meeting, key=through.__contains__):  # Only a closed ring starts at a node that it runs through.
        for name, far in meeting[node]:
            span = []
            while name not in seen:
                seen.add(name)
                span.append((name, structure.members[name].nodes[1] == far))
                if far in through:
                    name, far = next(onward for onward in meeting[far] if onward[0] != name)
            if span:
                found.append(span)
    return found


def load_points(structure: Structure) -> set[str]:
    """The nodes that some stage loads or pushes, or that a spring from another node acts on."""
    loaded = {load.node for stage in structure.stages for load in stage.loads if isinstance(load, NodeLoad)}
    loaded |= {node for spring in structure.springs.values() for node in spring.nodes}
    loaded |= {*structure.links, *structure.links.values()}
    return loaded | {stage.node for stage in structure.stages if stage.node and not stage.loads and not stage.remove}


def shear_spans(structure: Structure) -> dict[str, list[str]]:
    """For each member, those that share its shear span: point loads end one too."""
    names = ([name for name, _ in span] for span in spans(structure, load_points(structure)))
    return {name: span for span in names for name in span}
