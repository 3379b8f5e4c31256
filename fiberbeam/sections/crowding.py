"""Bars that lie inside their section, but could not be built there. The limits are well below those of any code."""

import math
from collections.abc import Iterator

from fiberbeam.sections import outline
from fiberbeam.sections.reinforcement import Bars
from fiberbeam.sections.shapes import Circle, Shape

_LARGEST_BAR = 57.4  # Guard: No. 18
_MOST_STEEL = 0.10  # Guard: of the gross area. ACI 318 allows 0.08.


def crowding(shape: Shape) -> Iterator[str]:
    """Each line starts with the place below the section's own."""
    polygon = shape.outline()
    height, stirrups = float(polygon[:, 1].max()), shape.stirrups
    wrap = stirrups.diameter + (stirrups.cover or 0.0) if stirrups else 0.0
    covers = [min(bars.depth, height - bars.depth) - (bars.diameter or 0) / 2 for bars in shape.bars]
    crowded: set[int] = set()
    for index, bars in enumerate(shape.bars):
        if covers[index] < wrap - (bars.diameter or 0) / 2:
            yield (
                f".bars[{index}]: the bars are {covers[index]:.4g} mm from the face, but the stirrups and their cover "
                f"take {wrap:.4g} mm; check depth, which runs to the bars' centres"
            )
        level = {n: other for n, other in enumerate(shape.bars) if other is bars or _overlap(bars, other)}
        rows = [_row(other, height) for other in level.values()]
        count, diameter = sum(n for n, _ in rows), max(size for _, size in rows)
        width = outline.width_at(polygon, height - bars.depth)
        # Without a stated cover, the sides are taken to have that of the top or bottom, unless that is unusually deep.
        side = wrap if stirrups and stirrups.cover is not None else max(wrap, min(*covers, width / 10))
        needed = sum(n * size for n, size in rows) + (count - 1) * _least_gap(diameter)
        if count > 1 and needed > width - 2 * side and index not in crowded:
            crowded |= level.keys()
            beside = "".join(f", with bars[{n}] at that depth," for n in list(level.keys() - {index})[:1])
            yield (
                f".bars[{index}]: the bars{beside} need a width of {needed:.4g} mm, and there is "
                f"{max(width - 2 * side, 0):.4g} mm inside the cover; check their number and size, or use two layers"
            )
    if isinstance(shape, Circle) and (ring := shape.ring):
        gap = (shape.diameter - 2 * ring.depth) * math.sin(math.pi / ring.count) - ring.diameter
        if gap < _least_gap(ring.diameter):
            yield f".ring: the bars are only {max(gap, 0):.3g} mm apart; check their number and size"
        if ring.depth < wrap:
            yield f".ring: the bars are not inside the hoops and their cover, which take {wrap:.4g} mm; check depth"
    for cage in shape._cages()[:1]:
        if (spacing := cage.hoops.spacing) - cage.hoops.diameter < _least_gap(cage.hoops.diameter):
            key = ".".join(cage.key)
            yield f".{key}.spacing: {spacing:g} mm leaves no room for concrete between them; check its unit"
    if (share := sum(bars.total_area() for bars in shape.all_bars()) / outline.area(polygon)) > _MOST_STEEL:
        yield f".bars: they are {100 * share:.0f} % of the section, more than can be placed; check their size and unit"


def _least_gap(diameter: float) -> float:
    """Codes ask for a diameter, and at least 20 or 25 mm."""
    return min(diameter, 25.0) / 2


def _overlap(one: Bars, other: Bars) -> bool:
    return abs(one.depth - other.depth) <= 0.45 * ((one.diameter or 0) + (other.diameter or 0))


def _row(bars: Bars, height: float) -> tuple[float, float]:
    """The number and the diameter. An area alone is taken as the largest bars that have half their size as cover."""
    single = math.sqrt(4 * bars.total_area() / math.pi)
    diameter = bars.diameter or max(min(_LARGEST_BAR, single, bars.depth, height - bars.depth), 1.0)
    return bars.count or round((single / diameter) ** 2, 6), diameter
