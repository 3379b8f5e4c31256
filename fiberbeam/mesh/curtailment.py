"""Bars that stop where a member's section changes. Near their ends they carry only what bond can pass to them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fiberbeam.capacity.bond import SLIDE, Pulled, anchored
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.materials import peak_oriented, tabulated
from fiberbeam.model.structure import Structure

_SAME_AREA = 0.02  # Numerical: a layer that loses less than this share has only been rounded.
_AT_THE_END = 0.5  # Numerical: a bar keeps this length in the section where it stops, so that a crack there is told of.
_POINTS = 6  # Numerical: of the hardening curve that a bar follows before it slides.


class Stretch(NamedTuple):
    """A length of one section, by its distances from a member's first node. It may lie in the next member."""

    start: float
    end: float
    section: FiberSection
    upside_down: bool


class BarEnd(NamedTuple):
    """The `area` of a layer that stops `length` away. The layer is a `fiber` of one of `FiberSection.bars`."""

    group: int
    fiber: int
    area: float
    length: float


class Runs:
    """The sections along each member, and along those that simply continue it."""

    def __init__(self, structure: Structure, runs_through: set[str], section: Callable[[str], FiberSection]) -> None:
        self._structure, self._runs_through, self._section = structure, runs_through, section

    def changes(self, name: str) -> tuple[Stretch, ...]:
        """The stretches that the member's bars may stop at: those within their reach that have other sections."""
        structure, member = self._structure, self._structure.members[name]
        if not member.segments and self._runs_through.isdisjoint(member.nodes):
            return ()
        found = list(self._own(name))
        reach = max(_reach(stretch.section) for stretch in found)
        for node, at, way in zip(member.nodes, (0.0, structure.length(name)), (-1, 1), strict=True):
            here, gone = name, 0.0
            while node in self._runs_through and gone < reach:
                (here,) = (other for other in structure.meeting[node] if other != here)
                nodes, length = structure.members[here].nodes, structure.length(here)
                leaves = nodes[0] == node
                for start, end, section, _ in self._own(here):
                    ends = sorted(at + way * (gone + (x if leaves else length - x)) for x in (start, end))
                    found.append(Stretch(ends[0], ends[1], section, leaves != (way > 0)))
                node, gone = nodes[leaves], gone + length
        alike = len({(stretch.section, stretch.upside_down) for stretch in found}) == 1
        return () if alike or not reach else tuple(found)

    def _own(self, name: str) -> Iterator[Stretch]:
        member = self._structure.members[name]
        start, end = self._structure.extent(member)
        bounds = {x for segment in member.segments for x in (segment.start, segment.end or end) if start < x < end}
        for a, b in pairwise(sorted({start, end, *bounds})):
            if b - a > 1e-3 * (end - start):  # The mesh has no shorter stretch either.
                yield Stretch(a, b, self._section(self._structure.section_at(member, (a + b) / 2)), False)


def bar_ends(section: FiberSection, place: float, changes: tuple[Stretch, ...]) -> tuple[BarEnd, ...]:
    """The bars of the section at `place` that stop too near to it to be broken there."""
    if not changes or not (reach := _reach(section)):
        return ()
    away = [(max(stretch.start - place, place - stretch.end, 0.0), stretch) for stretch in changes]
    left: dict[tuple[int, int], float] = {}
    ends = []
    for distance, stretch in sorted(away, key=lambda pair: pair[0]):
        if distance >= reach:
            break
        for (number, fiber), running_on in _running_on(section, stretch.section, stretch.upside_down).items():
            group = section.bars[number]
            area = left.setdefault((number, fiber), float(group.area[fiber])) - running_on
            if area > _SAME_AREA * group.area[fiber] and distance < _developed(section, group, fiber):
                ends.append(BarEnd(number, fiber, area, round(max(distance, _AT_THE_END), 3)))
                left[number, fiber] = running_on
    return tuple(ends)


def curtail(section: FiberSection, ends: tuple[BarEnd, ...]) -> FiberSection:
    """The section with those bars taken out of their layers, and given the strength of their bond."""
    groups = [group for group in section.groups if group.part != "bars"]
    for number, group in enumerate(section.bars):
        area, own = group.area.copy(), [end for end in ends if end.group == number]
        for end in own:
            area[end.fiber] -= end.area
        if (kept := np.flatnonzero(area > 1e-9 * group.area)).size:
            groups.append(replace(group.layers(kept), area=area[kept]))
        groups += [_sliding(section, group, end) for end in own]
    return replace(section, groups=tuple(groups))


def _sliding(section: FiberSection, group: FiberGroup, end: BarEnd) -> FiberGroup:
    """Bars that follow their steel up to the stress that their bond can hold, and then slide under it."""
    steel, bar = group.law, _pulled(section, group, end.fiber)
    strain, stress = (float(np.interp(end.length, bar.length, column)) for column in (bar.strain, bar.stress))
    strains = np.linspace(steel.yield_strain, strain, _POINTS) if strain > 1.001 * steel.yield_strain else [strain]
    points = tuple((float(x), float(np.interp(x, bar.strain, bar.stress))) for x in strains)
    limits = {"fracture_strain": steel.fracture_strain, "strength": min(stress, steel.strength)}
    limits["yield_strain"] = steel.yield_strain if len(points) > 1 else math.inf
    law = tabulated.update.law(tabulated.parameters(points, points, points[0]), steel.modulus, **limits)
    one = slice(end.fiber, end.fiber + 1)
    return FiberGroup(
        "bars",
        group.material,
        law,
        group.y[one],
        np.array([end.area]),
        diameter=group.diameter[one],
        breaking_strain=(strain,),
        neck=SLIDE / group.diameter[end.fiber],
        loss="pull_out",
        region=group.region,
        rows=group.rows[one],
        # A hinge nearby raises the average too, so the cracks that these bars cross must be open themselves.
        steel_limit=(peak_oriented.FURTHEST_PULL, strain + SLIDE / section.depth),
    )


def _pulled(section: FiberSection, group: FiberGroup, fiber: int) -> Pulled:
    return anchored(group.law, group.diameter[fiber], section.fc)


def _developed(section: FiberSection, group: FiberGroup, fiber: int) -> float:
    """The length of bar that breaks before it slides. Only the recommended steel, in that concrete, has one."""
    if not group.neck:
        return 0.0
    bar = _pulled(section, group, fiber)
    return float(np.interp(group.breaking_strain[fiber], bar.strain, bar.length))


@lru_cache(maxsize=256)
def _reach(section: FiberSection) -> float:
    return max((_developed(section, bars, fiber) for bars in section.bars for fiber in range(bars.y.size)), default=0)


@lru_cache(maxsize=256)
def _running_on(section: FiberSection, other: FiberSection, upside_down: bool) -> dict[tuple[int, int], float]:
    """How much of each layer the other section has too. Its bars in the same half count, the nearest first.

    Bars that change their size or their depth are thus taken to be properly lapped, and all run on into what is not
    concrete.
    """
    if other.groups[0].law.carries_tension:
        return {}
    ours, theirs = _covers(section, 1), _covers(other, -1 if upside_down else 1)
    wanted, spare = ({key: area for key, (_, _, area) in layers.items()} for layers in (ours, theirs))
    pairs = [(abs(a[1] - b[1]), i, j) for i, a in ours.items() for j, b in theirs.items() if a[0] * b[0] >= 0]
    for _, i, j in sorted(pairs):
        taken = min(wanted[i], spare[j])
        wanted[i], spare[j] = wanted[i] - taken, spare[j] - taken
    return {key: area - wanted[key] for key, (_, _, area) in ours.items()}


def _covers(section: FiberSection, up: int) -> dict[tuple[int, int], tuple[int, float, float]]:
    """Each layer's half (1 for the top, -1 for the bottom, 0 for the middle), distance from that face, and area."""
    found = {}
    for number, group in enumerate(section.bars):
        for fiber, (y, area) in enumerate(zip(group.y.tolist(), group.area.tolist(), strict=True)):
            cover = min(section.top - y, y - section.bottom)
            half = 0 if cover > 0.45 * section.depth else 1 if 2 * y > section.top + section.bottom else -1
            found[number, fiber] = up * half, cover, area
    return found
