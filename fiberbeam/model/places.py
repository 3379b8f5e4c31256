"""Where the parts of a frame or a building are. A place in plan is the complex number x + i z."""

import cmath
import math
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np
lazy import shapely

Stretch = tuple[float, float]
"""From one distance to another."""
Line = tuple[complex, complex]
type Region = Any
"""Areas or lines in plan, as Shapely has them."""
TOUCHING = 1.0  # Numerical: mm. Places that are closer than this are one.


class Role(NamedTuple):
    """What a member is in its frame or building. A `spandrel` is the wall that bridges a lost length of itself."""

    kind: Literal["column", "beam", "wall", "spandrel"]
    level: int
    """That of a beam, or of the top of a column or a wall."""
    part_of: tuple[str, ...] = ()
    """The other names that stand for it: that of its whole beam, or those of its wall's leg and storey."""
    line: Line | None = None
    """A wall's centre line."""


class FloorPanel(NamedTuple):
    """A bay of the grid, or a listed floor, at one level. Without a `slab`, it only passes its load to the beams."""

    level: int
    slab: str | None
    region: Region
    plan_angle: float = 0.0


class Bays(NamedTuple):
    """The `bounds` of a slab's bays along one axis, the `cells` that each has, and whether those are `coarse`."""

    bounds: tuple[float, ...]
    cells: tuple[int, ...]
    coarse: tuple[bool, ...]


class Floor(NamedTuple):
    """The slabs of one level. The mesh divides them into cells."""

    level: int
    y: float
    """The height of its nodes."""
    top: float
    """That of all its slabs' top faces."""
    panels: tuple[str, ...]
    bays: dict[float, tuple[Bays, Bays]]
    """For each `plan_angle` among its panels: along their own x and z."""
    nodes: tuple[str, ...]
    beams: tuple[str, ...] = ()
    walls: tuple[str, ...] = ()
    """It joins those nodes, and these members all along their length."""
    rigid_joints: bool = False
    """It ends at the faces of its columns, beams and walls, and not at their axes."""


@cache
def line_name(line: int) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    return (line_name(line // 26 - 1) if line >= 26 else "") + chr(ord("A") + line % 26)


def part_name(name: str) -> str:
    """That of a building's member or panel, without its level, its leg or its piece."""
    whole = name.partition("/")[0].rpartition("-")[0]
    return whole.partition(":")[0]


def levels_in_words(levels: Iterable[int], noun: str = "level") -> str:
    """Such as "levels 1, 3 to 7"."""
    numbers, words = sorted(set(levels)), list[str]()
    for _, run in groupby(enumerate(numbers), lambda one: one[1] - one[0]):
        own = [str(number) for _, number in run]
        words += [f"{own[0]} to {own[-1]}"] if len(own) > 2 else own
    return f"{noun}{'s' if len(numbers) > 1 else ''} {', '.join(words)}"


def heading(plan_angle: float) -> complex:
    """Where the x of something that is turned in plan points. Divide a place by it to have it in those axes."""
    return cmath.exp(-1j * plan_angle)


def in_plan(point: tuple[float, ...]) -> complex:
    return complex(point[0], point[2] if len(point) == 3 else 0.0)


def nearest_on(line: tuple[Any, Any], place: Any) -> Any:
    """The point of a line that is nearest to a place. Either may be of arrays, and a line may have no length."""
    start, along = line[0], line[1] - line[0]
    share = ((place - start) * np.conj(along)).real / np.maximum(np.abs(along) ** 2, 1e-30)
    return start + along * np.clip(share, 0.0, 1.0)


def crossing(one: Line, other: Line) -> complex | None:
    """Where two lines meet if both are extended, unless they are all but parallel."""
    (start, end), along = ((place - one[0]) / (one[1] - one[0]) for place in other), one[1] - one[0]
    if abs((end - start).imag) < 0.02 * abs(end - start):
        return None
    return one[0] + along * (start - (end - start) * start.imag / (end - start).imag).real


def coordinates(places: Any) -> np.ndarray:
    """As [..., x or z]."""
    return np.stack([np.real(places), np.imag(places)], axis=-1)


def as_lines(lines: Any) -> Any:
    """As an array of Shapely's."""
    return shapely.linestrings(coordinates(np.reshape(lines, (-1, 2))))


def corners_of(region: Region) -> np.ndarray:
    return np.asarray(shapely.get_coordinates(region) @ (1, 1j))


def sides_of(region: Region) -> list[Line]:
    """The straight pieces of some lines, or of the boundary of some areas."""
    parts = shapely.get_parts(region.boundary if region.area else region)
    return [(a, b) for own in map(corners_of, parts) for a, b in zip(own[:-1].tolist(), own[1:].tolist(), strict=True)]


def merged(regions: Any, crack: float = TOUCHING) -> Region:
    """The union of some areas, without the cracks that rounding leaves between them."""
    grown = shapely.union_all(shapely.buffer(regions, crack / 2, join_style="mitre"))
    return shapely.simplify(shapely.buffer(grown, -crack / 2, join_style="mitre"), 1e-6)


def cells_at(cells: int, refine: int) -> float:
    """`refine` multiplies the number of elements, so in a slab each way has its square root."""
    return cells * math.sqrt(refine)
