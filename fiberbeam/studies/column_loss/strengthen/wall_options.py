"""The ways in which the vertical or the horizontal bars of a wall can grow."""

import math

from fiberbeam.sections.wall import Wall, WallBars
from fiberbeam.studies.column_loss.strengthen.options import MOST_STEEL, Option, ladder
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes
from fiberbeam.studies.column_loss.strengthen.slab_options import meshes_beyond


def wall_options(wall: Wall, way: str, sizes: Sizes) -> list[Option]:
    """Each is one size at one spacing, on both faces. `steel` is the volume in a unit of the wall's area."""
    old: WallBars = getattr(wall, way)

    def option(size: float, spacing: float) -> Option:
        keys = {"diameter": sizes.diameter(size)} if size != old.diameter else {}
        keys |= {"spacing": sizes.length(spacing)} if spacing != old.spacing else {}
        new = old.model_copy(update={"diameter": size, "spacing": spacing})
        return Option(2 * math.pi * size**2 / 4 / spacing, (new,), (((way,), keys),) if keys else ())

    def fits(made: Option) -> bool:
        bars = filter(
            None, ({"vertical": wall.vertical, "horizontal": wall.horizontal} | {way: made.layout[0]}).values()
        )
        has_room = 2 * (wall.clear_cover() + sum(one.diameter for one in bars)) <= wall.thickness
        return has_room and made.steel <= MOST_STEEL * wall.thickness

    made = (option(*pair) for pair in meshes_beyond(old.diameter, old.spacing, wall.thickness, sizes))
    return ladder(option(old.diameter, old.spacing), list(filter(fits, made)))


def length_with(leg: Wall, way: str) -> float:
    """The length of a leg that has those bars. Ends with bars of their own have none of the vertical ones."""
    ends = sum(leg._end_lengths()) if way == "vertical" and leg.ends and leg.ends.bars else 0.0
    return leg._height - ends
