"""Walls as members: one upright pier for each leg of each storey, on rigid arms from the wall's node at each level.

Legs that touch share a node, so plane sections stay plane at every floor. A lost length is cut free of that. The wall
above it then hangs from the rest by spandrels, which can fail, and a floor with no wall left is not stiffened by one.
"""

import cmath
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

from fiberbeam import calibration
from fiberbeam.model.checks.connected import connected
from fiberbeam.model.forms.drawing import Drawing, DrawnLeg
from fiberbeam.model.members import Member
from fiberbeam.model.places import TOUCHING, Line, Role, Stretch, crossing, nearest_on
from fiberbeam.sections.shapes import Section
from fiberbeam.sections.wall import Wall


class Lost(NamedTuple):
    """The `names` of what a model loses. Of a wall's leg that may be only a `length`, whose middle is `at`."""

    names: Collection[str] = ()
    length: float | None = None
    at: float | None = None

    def stretch(self, whole: float, least: float) -> Stretch:
        """It leaves no pier shorter than `least`."""
        length = min(self.length or whole, whole)
        start = min(max((whole / 2 if self.at is None else self.at) - length / 2, 0.0), whole - length)
        return 0.0 if start < least else start, whole if start + length > whole - least else start + length


class Pier(NamedTuple):
    """A leg, or a length of one."""

    name: str
    leg: DrawnLeg
    line: Line
    thickness: float
    gap: int | None = None
    """The lowest storey in which this length is lost, if that is its own or one below."""
    is_lost: bool = False

    @property
    def middle(self) -> complex:
        return sum(self.line) / 2

    @property
    def length(self) -> float:
        return abs(self.line[1] - self.line[0])

    def hangs_at(self, level: int) -> bool:
        return self.gap is not None and level >= self.gap


def _contact(one: Pier, other: Pier) -> complex | None:
    """The place on the first pier where the second touches it."""
    places = [*one.line, *other.line, *filter(lambda place: place is not None, [crossing(one.line, other.line)])]
    own = (complex(nearest_on(one.line, place)) for place in places)
    apart, place = min(((abs(nearest_on(other.line, at) - at), at) for at in own), key=lambda found: found[0])
    return place if apart <= (one.thickness + other.thickness) / 2 + TOUCHING else None


def _check_apart(storey: Sequence[Pier]) -> None:
    """Two legs that share their concrete would each carry load with it."""
    for one, other in combinations(storey, 2):
        way, thinner = (one.line[1] - one.line[0]) / one.length, min(one.thickness, other.thickness)
        first, last = sorted(((end - one.line[0]) / way for end in other.line), key=lambda end: end.real)
        shared = min(last.real, one.length) - max(first.real, 0.0)
        if shared > max(one.thickness, other.thickness) and max(abs(first.imag), abs(last.imag)) < thinner / 2:
            raise ValueError(
                f"building.walls: {other.leg.name} runs within {one.leg.name}, in storey {one.leg.level}; shorten one, "
                "or check their levels"
            )


class Walls:
    """Their nodes as a place and a level, and the `links` from nodes to the nodes that they move with."""

    def __init__(self, drawing: Drawing, sections: Mapping[str, Section], lost: Lost) -> None:
        self._heights, self._lost = drawing.heights, lost
        self._given = {name: section for name, section in sections.items() if isinstance(section, Wall)}
        self._legs = {(leg.wall, leg.number, leg.level): leg for leg in drawing.legs}
        self.nodes: dict[str, tuple[complex, int]] = {}
        self.links: dict[str, str] = {}
        self.loose: set[str] = set()
        """The nodes of narrow piers, where no wall will be left. Each holds a slab only at that point."""
        self.members: dict[str, Member] = {}
        self.roles: dict[str, Role] = {}
        self.sections: dict[str, Section] = {}
        self._storeys: dict[int, list[Pier]] = {}
        self._node: dict[tuple[str, int], str] = {}
        for leg in drawing.legs:
            self._storeys.setdefault(leg.level, []).extend(self._piers(leg))
        for piers in self._storeys.values():
            _check_apart(piers)
        for level in range(len(drawing.heights)) if drawing.legs else ():
            self._add_nodes(level)
        for piers in self._storeys.values():
            for pier in piers:
                self._add_pier(pier)
                self._add_spandrels(pier, piers)

    def at(self, level: int) -> list[Pier]:
        """Those under a level, and then those on it."""
        return [*self._storeys.get(level, ()), *self._storeys.get(level + 1, ())]

    def is_loose(self, pier: Pier, level: int) -> bool:
        """Whether the loss leaves no wall there, under the level or on it."""
        return pier.hangs_at(level) and not any(self._is_left(pier.leg, level + step) for step in (0, 1))

    def node_of(self, pier: Pier, level: int) -> str:
        """The one that everything which touches a pier at this level moves with."""
        return self.links.get(node := self._node[pier.name, level], node)

    def _is_lost(self, leg: DrawnLeg, level: int) -> bool:
        own = self._legs.get((leg.wall, leg.number, level))
        return own is not None and (own.name in self._lost.names or own.storey in self._lost.names)

    def _is_left(self, leg: DrawnLeg, level: int) -> bool:
        return (leg.wall, leg.number, level) in self._legs and not self._is_lost(leg, level)

    def _piers(self, leg: DrawnLeg) -> Iterator[Pier]:
        thickness, (start, end) = self._given[leg.section].thickness, leg.line
        gap = next((level for level in range(1, leg.level + 1) if self._is_lost(leg, level)), None)
        if gap is None:
            yield Pier(leg.name, leg, leg.line, thickness)
            return
        whole, is_lost, count = abs(end - start), self._is_lost(leg, leg.level), 1
        first, last = self._lost.stretch(whole, thickness)
        if is_lost and (not self._is_left(leg, leg.level + 1) or self._is_lost(leg, leg.level - 1)):
            count = 2 * math.ceil((last - first) / calibration.NARROW_PIER / 2 - 0.5) + 1  # Odd, to have a middle.
        bounds = sorted({0.0, *(first + (last - first) * n / count for n in range(count)), last, whole})
        for number, (near, far) in enumerate(pairwise(bounds), start=1):
            line = start + (end - start) * near / whole, start + (end - start) * far / whole
            name = leg.name if len(bounds) == 2 else f"{leg.name}/{number}"
            yield Pier(name, leg, line, thickness, *((gap, is_lost) if first <= near < last else ()))

    def _add_nodes(self, level: int) -> None:
        piers, is_loose = self.at(level), partial(self.is_loose, level=level)

        def act_together(one: Pier, other: Pier) -> bool:
            if is_loose(one) or is_loose(other):
                return is_loose(one) and is_loose(other) and abs(one.middle - other.middle) < TOUCHING
            return one.hangs_at(level) == other.hangs_at(level) and _contact(one, other) is not None

        pairs = [(a, b) for a, b in combinations(range(len(piers)), 2) if act_together(piers[a], piers[b])]
        shared, first = dict[tuple[int, str], str](), dict[int, str]()
        bodies = zip(piers, connected(len(piers), pairs).tolist(), strict=True)
        for pier, body in sorted(bodies, key=lambda one: (one[0].hangs_at(level), -one[0].length)):
            if (body, wall := pier.leg.wall) not in shared:
                name, place = f"{wall}-{level}", pier.leg.centroid
                if name in self.nodes or is_loose(pier):
                    name, place = pier.name if pier.leg.level == level else f"{pier.name}/foot", pier.middle
                self.loose.update([name] if is_loose(pier) else [])
                shared[body, wall], self.nodes[name] = name, (place, level)
                if first.setdefault(body, name) != name and level:  # On the ground, each has its own support.
                    self.links[name] = first[body]
            self._node[pier.name, level] = shared[body, wall]

    def _add_pier(self, pier: Pier) -> None:
        leg, along = pier.leg, pier.line[1] - pier.line[0]
        start, end = (has and abs(a - b) < TOUCHING for has, a, b in zip(leg.ends, pier.line, leg.line, strict=True))
        nodes = self._node[pier.name, leg.level - 1], self._node[pier.name, leg.level]
        arms = [pier.middle - self.nodes[node][0] for node in nodes]
        offsets = tuple((arm.real, 0.0, arm.imag) if abs(arm) > 1e-6 else 0.0 for arm in arms)
        section = self._named(leg.section, self._given[leg.section]._leg(round(pier.length, 3), (start, end)))
        own = {"nodes": nodes, "section": section, "offsets": offsets, "roll": -cmath.phase(along)}
        self.members[pier.name] = Member.model_construct(**own)  # type: ignore[arg-type]
        is_kept = self._is_lost(leg, leg.level) and not pier.is_lost
        self.roles[pier.name] = Role("wall", leg.level, () if is_kept else (leg.name, leg.storey), pier.line)

    def _add_spandrels(self, pier: Pier, storey: Sequence[Pier]) -> None:
        """From each place where a hanging pier touches wall that stands, to its middle. They are a storey deep."""
        level = pier.leg.level - 1
        if pier.is_lost or not pier.hangs_at(level):
            return
        depth, roots = self._heights[level + 1] - self._heights[level], list[complex]()
        for other in storey:
            root = None if other.hangs_at(level + 1) else _contact(pier, other)
            if root is None or any(abs(place - root) < pier.thickness for place in roots):
                continue
            roots.append(root)
            name = f"{pier.name}/spandrel{len(roots)}"
            # Against a wall that meets its middle, it is sheared as if that were a quarter of its length away.
            tip = pier.middle if abs(pier.middle - root) > pier.length / 4 else root + (pier.line[1] - pier.line[0]) / 4
            for end, owner, place in (("start", other, root), ("end", pier, tip)):
                self.nodes[f"{name}/{end}"], self.links[f"{name}/{end}"] = (place, level), self.node_of(owner, level)
            section = self._named(pier.leg.section, self._given[pier.leg.section]._spandrel(depth))
            nodes, up = (f"{name}/start", f"{name}/end"), (0.0, depth / 2, 0.0)
            self.members[name] = Member.model_construct(nodes=nodes, section=section, offsets=(up, up))
            self.roles[name] = Role("spandrel", level)

    def _named(self, given: str, section: Wall) -> str:
        """Like legs share a section, which is named after the one that was given and its length."""
        name = f"{given}:{section.length:.0f}"
        while self.sections.setdefault(name, section) != section:
            name += "'"
        return name
