"""Loads that nothing resists, and movements that nothing follows."""

from collections.abc import Iterator

from fiberbeam.model.directions import is_rotation
from fiberbeam.model.loads import NodeLoad
from fiberbeam.model.structure import Structure


def unresisted(structure: Structure) -> Iterator[str]:
    """A mistake for each. A load that was on before its members went is none: that is a collapse."""
    gone: set[str] = set()

    def why_loose(node: str, axis: str) -> str | None:
        support = structure.supports.get(node)
        if structure.is_restrained(node, axis) or (support and is_rotation(axis) and any(support.offset)):
            return None
        left = [structure.members[name] for name in structure.meeting[node] if name not in gone]
        if not left:
            return f"every member at node {node!r} has been removed; use another node, or keep a member"
        if is_rotation(axis) and not any(member.turns(node) for member in left):
            return f"every member is released at node {node!r}; leave the one that is to turn without a release"
        return None

    for index, stage in enumerate(structure.stages):
        gone.update(stage.remove)
        for load in stage.loads:
            for axis in structure.directions:
                if isinstance(load, NodeLoad) and getattr(load, axis) and (why := why_loose(load.node, axis)):
                    yield f"stages[{index}].loads: nothing resists the load in {axis}, because {why}"
        driven = [(term.node, term.direction) for term in stage.gauge]
        pushed = (stage.moves_a_node and not stage.gauge) or (stage.target is not None and not stage.loads)
        driven += [(stage.node, stage.direction)] if pushed and stage.node and stage.direction else []
        for node, direction in driven:
            if why := why_loose(node, axis := direction.lstrip("-")):
                yield f"stages[{index}]: nothing follows the movement in {axis}, because {why}"
