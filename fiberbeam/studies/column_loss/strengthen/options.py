"""The ways in which one part of a section's reinforcement can grow, and still be built."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fiberbeam.sections import outline
from fiberbeam.sections.reinforcement import Bars, Stirrups
from fiberbeam.sections.shapes import Shape, Tee
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes

MOST_STEEL = 0.04  # Of the gross area, at each face, as in Eurocode 2.
_THINNEST = 11.0  # mm. For a face whose bars have no size yet.
_DISTINCT = 1.04  # Options that differ by less in their steel are one, and the simplest is kept.
SPACINGS = range(3, 13)  # In modules: 75 to 300 mm, or 3 to 12 in.
_LEGS_APART, _LEAST_COVER = 80.0, 15.0  # mm

Edit = tuple[tuple[str | int, ...], Mapping[str, Any]]
"""Keys to set in a table below the section's own. None deletes a key, a function makes its value from the one that
is written, and the index `NEW` adds an entry to a list."""
NEW = -1


class Option(NamedTuple):
    """`steel` is its volume in a unit of length, and `concrete` what it adds. `edits` make it from the section."""

    steel: float
    layout: tuple[Any, ...]
    edits: tuple[Edit, ...] = ()
    concrete: float = 0.0


def ladder(present: Option, simplest_first: list[Option]) -> list[Option]:
    """The present reinforcement, and then ever more steel."""
    kept = [present]
    for option in simplest_first:
        apart = all(not 1 / _DISTINCT < one.steel / option.steel < _DISTINCT for one in kept)
        if apart and option.steel > present.steel:
            kept.append(option)
    return sorted(kept, key=lambda option: option.steel)


class Face:
    """The bars at the top or the bottom of a section: its outer layer, and the one behind that."""

    def __init__(self, shape: Shape, top: bool) -> None:
        self._shape, self._top, self._height = shape, top, float(shape.outline()[:, 1].max())
        near = [n for n, bars in enumerate(shape.bars) if self._inside(bars.depth) < self._height / 3]
        near.sort(key=lambda n: (self._inside(shape.bars[n].depth), -shape.bars[n].total_area()))
        behind = [n for n in near if not self._level(shape.bars[n], shape.bars[near[0]])]
        self.indices = near[:1] + behind[:1]
        self.layers = [shape.bars[n] for n in self.indices]
        # A bare face takes its cover and its steel from the bars that are nearest to any face.
        self.like = self.layers[0] if near else min(shape.bars, key=self._cover)

    def _inside(self, depth: float) -> float:
        """The distance from this face to a depth, or the other way round."""
        return depth if self._top else self._height - depth

    def _size(self, bars: Bars) -> float:
        return bars.bar_diameter(self._height)

    def _cover(self, bars: Bars) -> float:
        return min(bars.depth, self._height - bars.depth) - self._size(bars) / 2

    def _level(self, one: Bars, other: Bars) -> bool:
        return abs(one.depth - other.depth) < (self._size(one) + self._size(other)) / 2

    def options(self, sizes: Sizes) -> list[Option]:
        present = Option(sum(bars.total_area() for bars in self.layers), tuple(self.layers))
        own = self.like.diameter if self.layers else None
        layouts = [one for size in sizes.diameters if size >= (own or _THINNEST) for one in self._layouts(size, sizes)]
        layouts.sort(key=lambda layers: (len(layers), layers[0].diameter, -layers[0].total_area()))
        made = [Option(sum(b.total_area() for b in one), one, tuple(self._edits(one, sizes))) for one in layouts]
        most = MOST_STEEL * outline.area(self._shape.outline())
        return ladder(present, [option for option in made if option.steel <= most])

    def _layouts(self, size: float, sizes: Sizes) -> Iterator[tuple[Bars, ...]]:
        """The clear cover stays. A second layer starts when the first is full."""
        gap, first = max(size, sizes.module), self._cover(self.like) + size / 2
        first = first if size == self._size(self.like) else sizes.rounded_up(first)
        legs = self._shape.stirrups.legs if self._shape.stirrups else 2  # Each needs a bar to hook round.
        fewest = max(min(legs, self.like.count or 2), 2)
        second = sizes.rounded_up(first + size + gap)

        def row(inside: float) -> list[Bars]:
            depth = self._inside(inside)
            counts = range(fewest, int(self._room(depth) // size) + 1) if inside < 0.4 * self._height else ()
            rows = (Bars(depth=depth, count=count, diameter=size, material=self.like.material) for count in counts)
            return [bars for bars in rows if self._fits(bars, gap)]

        outer = row(first)
        yield from ((bars,) for bars in outer if len(self.layers) < 2)
        yield from product(outer[-1:], row(second)[: len(outer)])

    def _room(self, depth: float) -> float:
        """The width between the stirrups. Bars stay over the web of a tee, where the stirrups hold them."""
        shape, stirrups = self._shape, self._shape.stirrups
        width = shape.width if isinstance(shape, Tee) else outline.width_at(shape.outline(), self._height - depth)
        stated = stirrups.cover + stirrups.diameter if stirrups and stirrups.cover is not None else None
        return width - 2 * (stated or min(map(self._cover, shape.bars)))

    def _fits(self, bars: Bars, gap: float) -> bool:
        """With a clear `gap` to its neighbours, which include the layers that do not change."""
        level = [bars]
        for other in (one for n, one in enumerate(self._shape.bars) if n not in self.indices):
            if self._level(bars, other):
                level.append(other)
            elif abs(bars.depth - other.depth) < (self._size(bars) + self._size(other)) / 2 + gap - 1e-6:
                return False
        counts = [one.count or math.ceil(one.total_area() / (math.pi * self._size(one) ** 2 / 4)) for one in level]
        needed = sum(count * (self._size(one) + gap) for count, one in zip(counts, level, strict=True)) - gap
        return needed <= self._room(bars.depth) + 1e-6

    def _edits(self, layers: tuple[Bars, ...], sizes: Sizes) -> Iterator[Edit]:
        for number, bars in enumerate(layers):
            keys = {
                "depth": sizes.length(bars.depth),
                "count": bars.count,
                "diameter": sizes.diameter(self._size(bars)),
            }
            if number >= len(self.layers):
                yield ("bars", NEW), keys | {"material": bars.material}
                continue
            old = self.layers[number]
            keys = {k: v for k, v in keys.items() if not math.isclose(getattr(old, k) or 0, getattr(bars, k))}
            if keys:
                yield ("bars", self.indices[number]), keys | {"area": None, "across": None, "material": bars.material}


def stirrup_options(shape: Shape, sizes: Sizes) -> list[Option]:
    """Closer stirrups, and more legs. Thicker ones would take their room from the cover, or move the bars."""
    old, height = shape.stirrups, float(shape.outline()[:, 1].max())
    size = old.diameter if old else min(one for one in sizes.diameters if one > 9)
    first = old or Stirrups(diameter=size, spacing=height, material=shape.bars[0].material)
    cover = (
        min(min(b.depth, height - b.depth) - b.bar_diameter(height) / 2 for b in shape.bars) if not old else math.inf
    )
    core = shape.model_copy(update={"stirrups": first}).core()
    if core is None or cover - size < _LEAST_COVER:
        return [Option(0.0, ())]
    across, up = np.ptp(core, axis=0).tolist()
    round_it = float(np.linalg.norm(core - np.roll(core, 1, axis=0), axis=1).sum())

    def option(stirrups: Stirrups, keys: Mapping[str, Any]) -> Option:
        inner = (stirrups.legs - 2) * up + ((stirrups.legs_across or 2) - 2) * across
        length = round_it + inner + (2 * math.hypot(across, up) if stirrups.diamond else 0.0)
        edits = ((("stirrups",), keys),) if keys else ()
        return Option(stirrups.bar_area() * length / stirrups.spacing, (stirrups,), edits)

    # Each leg needs a bar to hook round.
    bars = max((one.count or 2 for one in shape.bars), default=2) if len(core) == 4 else 2
    legs = range(first.legs, max(min(bars, int(across // _LEGS_APART) + 1), first.legs) + 1)
    spacings = [n * sizes.module for n in SPACINGS if n * sizes.module < (old.spacing if old else height / 2)]
    made = []
    for count, spacing in product(legs, [*spacings, *([old.spacing] if old else [])]):
        keys: dict[str, Any] = {} if old else {"diameter": sizes.diameter(size), "material": first.material}
        keys |= {"spacing": sizes.length(spacing)} if not old or spacing != old.spacing else {}
        keys |= {"legs": count} if count != first.legs else {}
        made.append(option(first.model_copy(update={"legs": count, "spacing": spacing}), keys))
    return ladder(option(old, {}) if old else Option(0.0, ()), made)
