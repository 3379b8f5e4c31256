"""Where the parts of a frame or a building are on its grid."""

from functools import cache
from typing import Literal, NamedTuple

Crossing = tuple[int, int, int]
"""A grid line along x, one along z, and a level. Each counts from zero."""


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
    """Of its lattice, along x and along z."""
    coarse: bool = False
    """It is far from any lost column, and has few cells."""


class Strip(NamedTuple):
    """What a member of a slab's lattice stands for."""

    panel: str
    direction: Literal["x", "z", "diagonal"]
    width: float
    """That of the slab whose bars it carries. A diagonal has no bars, and this is the width of its concrete."""
    hinge: Literal["start", "end", ""] = ""
    """The end, if any, that is at the face of a beam, a column or a clamped edge."""
