"""The columns that the alternate path method of UFC 4-023-03 removes."""

import math
from collections.abc import Iterator

from fiberbeam.model.forms.grid import Grid


def columns_to_remove(grid: Grid) -> Iterator[str]:
    """At the corners and near the middle of each side.

    They are in the first storey, the top one, one at mid-height, and any above a change of the column's section.
    """
    columns, top = grid.column_places(), len(grid.storeys)
    sections = {columns[name]: detail.section for name, detail in grid.detailing(columns).items()}
    names, (across, deep) = {place: name for name, place in columns.items()}, map(grid.lines, "xz")
    spots = [(x * across[-1], z * deep[-1]) for x in (0, 0.5, 1) for z in (0, 0.5, 1) if (x, z) != (0.5, 0.5)]
    for level in range(1, top + 1):
        storey = [place for place in names if place.level == level]
        for x, z in spots if storey else ():
            place = min(storey, key=lambda place: math.hypot(across[place.x] - x, deep[place.z] - z))
            changes = sections.get(place._replace(level=level - 1)) != sections[place]
            if changes or level in (1, (top + 1) // 2, top):
                yield names[place]
