"""Parts of a building that nothing joins to the ground."""

from collections.abc import Iterator

from fiberbeam.model.checks.connected import connected
from fiberbeam.model.places import levels_in_words, part_name
from fiberbeam.model.structure import Structure

_MOST_LISTED = 10


def adrift(structure: Structure) -> Iterator[str]:
    """A mistake for each, which names all the levels that have it."""
    index = {node: number for number, node in enumerate(structure.nodes)}
    pairs = [*(member.nodes for member in structure.members.values()), *structure.links.items()]
    for first, *others in filter(None, map(structure.joined_by, structure.floors)):
        pairs += [(first, other) for other in others]
    body = connected(len(index), ((index[one], index[other]) for one, other in pairs))
    held, loose = {body[index[node]] for node in structure.supports}, dict[tuple[str, str], list[int]]()
    for name, role in structure.roles.items():
        if body[index[structure.members[name].nodes[0]]] not in held and role.kind != "spandrel":
            loose.setdefault((role.kind, part_name(name)), []).append(role.level)
    for (kind, name), levels in list(loose.items())[:_MOST_LISTED]:
        yield (
            f"building.{kind}s: at {levels_in_words(levels)}, {kind} {name} is joined to nothing that reaches the "
            "ground; let it meet a column, a beam, a wall or a slab, or check its levels"
        )
