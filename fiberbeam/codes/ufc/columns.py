"""The columns that the alternate path method of UFC 4-023-03 removes."""

from collections.abc import Iterator

from fiberbeam.model.places import coordinates, heading, in_plan
from fiberbeam.model.structure import Structure


def _storey(structure: Structure, level: int) -> dict[str, complex]:
    """Where each of its columns is."""
    own = (name for name, role in structure.roles.items() if role.kind == "column" and role.level == level)
    return {name: in_plan(structure.nodes[structure.members[name].nodes[1]]) for name in own}


def columns_to_remove(structure: Structure) -> Iterator[str]:
    """At the corners and near the middle of each side, of the rectangle round the plan in its first column's axes.

    They are in the first storey, the top one, one at mid-height, and any above a change of the column's section.
    """
    members, top = structure.members, len(structure.heights) - 1
    storeys = {level: _storey(structure, level) for level in range(1, top + 1)}
    under = {members[name].nodes[1]: members[name].section for storey in storeys.values() for name in storey}
    axes = heading(next((members[name].roll for storey in storeys.values() for name in storey), 0.0))
    places = [at / axes for storey in storeys.values() for at in storey.values()] or [0j]
    across, deep = ((min(own), (min(own) + max(own)) / 2, max(own)) for own in coordinates(places).T)
    spots = [complex(x, z) * axes for i, x in enumerate(across) for j, z in enumerate(deep) if (i, j) != (1, 1)]
    for level, storey in storeys.items():
        for spot in spots if storey else ():
            name = min(storey, key=lambda name: round(abs(storey[name] - spot), 3))
            if under.get(members[name].nodes[0]) != members[name].section or level in (1, (top + 1) // 2, top):
                yield name
