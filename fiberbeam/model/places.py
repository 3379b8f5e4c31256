"""Where the parts of a frame or a building are on its grid."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Literal, NamedTuple

Crossing = tuple[int, int, int]
"""A grid line along x, one along z, and a level. Each counts from zero."""
Stretch = tuple[float, float]
"""From one distance to another, along x or z."""


class GridPlace(NamedTuple):
    """The crossing at a column's top, at a beam's first node, or at a panel's first corner.

    A beam's bay is its `x` or its `z`, whichever it runs `along`. A panel is in bay `x` and bay `z`.
    """

    role: Literal["column", "beam", "panel"]
    x: int
    z: int
    level: int
    along: Literal["x", "z", ""] = ""

    @property
    def crossing(self) -> Crossing:
        return self.x, self.z, self.level

    @property
    def corners(self) -> tuple[Crossing, ...]:
        """The crossings that it joins, in the order of a member's nodes."""
        _, x, z, level, along = self
        if self.role == "column":
            return (x, z, level - 1), (x, z, level)
        if self.role == "beam":
            return (x, z, level), (x + (along == "x"), z + (along == "z"), level)
        return (x, z, level), (x + 1, z, level), (x, z + 1, level), (x + 1, z + 1, level)


@cache
def line_name(line: int) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    return (line_name(line // 26 - 1) if line >= 26 else "") + chr(ord("A") + line % 26)


class FloorPanel(NamedTuple):
    """A panel of a floor, between four grid lines. Without a `slab`, it only passes its load to the beams."""

    place: GridPlace
    slab: str | None
    cells: tuple[int, int]
    """How many the mesh is to have, along x and along z."""
    coarse: bool = False
    """It is far from any lost column, and has few cells."""


class Floor(NamedTuple):
    """A slab at one level, with its middle at the height `y`. The mesh divides it into cells."""

    level: int
    slab: str
    y: float
    panels: Mapping[str, tuple[Stretch, Stretch]]
    """What each of its panels covers, along x and along z."""
    nodes: tuple[str, ...]
    beams: tuple[str, ...] = ()
    """It joins those nodes, and these beams all along their length."""
    rigid_joints: bool = False
    """It ends at the faces of its columns and beams, and not at their axes."""


def in_plan[T](axis: int, along: T, across: T) -> tuple[T, T]:
    """A pair along and across an axis of the plan, as one along x and z; or the reverse."""
    return (across, along) if axis else (along, across)


def cells_at(cells: int, refine: int) -> float:
    """`refine` multiplies the number of elements, so in a slab each way has its square root."""
    return cells * math.sqrt(refine)
