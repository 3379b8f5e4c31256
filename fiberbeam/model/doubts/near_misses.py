"""Parts of a building that all but meet, or that rest on nothing or hold nothing."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

lazy import shapely

from fiberbeam.model.footprints import footprints
from fiberbeam.model.forms.building import Building
from fiberbeam.model.loads import acts_on
from fiberbeam.model.places import (
    TOUCHING,
    Line,
    Region,
    coordinates,
    levels_in_words,
    merged,
    nearest_on,
    part_name,
    sides_of,
)
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section

_NEAR = 300.0 + TOUCHING  # mm. A wider gap, or a longer overhang, is taken to be meant.
_SLIGHT = 100.0 + TOUCHING  # mm. So is a greater eccentricity within a joint.
_PARALLEL = 0.1  # The greatest slope between an edge and a line that it runs beside.
_KINDS = ("column", "wall", "beam")
Doubt = tuple[str, str]
"""A place in the file, and what is odd there."""


class _Part(NamedTuple):
    """A column, a beam or a wall's leg, as it is drawn, where it meets a level."""

    kind: str
    name: str
    key: str
    line: Line
    """Its centre line. A column's has no length."""
    footprint: Region
    bodies: frozenset[str]
    """Its nodes at that level, or those that they are rigidly linked to."""
    stands: bool
    """It is in the storey above."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    def off(self, place: complex) -> float:
        return float(abs(nearest_on(self.line, place) - place))

    def clear(self, place: complex) -> float:
        return float(self.footprint.distance(_point(place)))

    def meets(self, other: _Part) -> bool:
        return not self.bodies.isdisjoint(other.bodies)


def _point(place: complex) -> Region:
    return shapely.Point(place.real, place.imag)


def near_misses(building: Building, structure: Structure, sections: Mapping[str, Section]) -> Iterator[str]:
    """A warning for each, which names all the levels that have it."""
    found: dict[Doubt, list[int]] = {}
    for level, parts in sorted(_parts(building, structure, sections).items()):
        for doubt in _Level(building, structure, level, parts).doubts() if level else ():
            found.setdefault(doubt, []).append(level)
    return (f"{key}: at {levels_in_words(levels)}, {words}" for (key, words), levels in found.items())


def _parts(building: Building, structure: Structure, sections: Mapping[str, Section]) -> dict[int, list[_Part]]:
    drawn, shapes, pieces = building._drawing(), footprints(structure, sections), dict[str, list[str]]()
    for name in shapes:
        pieces.setdefault(name.partition("/")[0], []).append(name)
    lines = [("column", one.name, one.level, (one.at, one.at)) for one in drawn.columns]
    lines += [("wall", one.name, one.level, one.line) for one in drawn.legs]
    lines += [("beam", one.name, one.level, one.line) for one in drawn.beams]
    found: dict[int, list[_Part]] = {}
    for kind, name, top, line in lines:
        key = f"building.{kind}s.{part_name(name)}" if part_name(name) in getattr(building, f"{kind}s") else "building"
        own = [shapes[piece] for piece in pieces[name]]
        shape = own[0] if len(own) == 1 else shapely.geometrycollections(own).convex_hull
        for level in (top,) if kind == "beam" else (top, top - 1):
            nodes = (node for piece in pieces[name] for node in structure.members[piece].nodes)
            bodies = (structure.links.get(n, n) for n in nodes if structure.nodes[n][1] == structure.heights[level])
            part = _Part(kind, name.rpartition("-")[0], key, line, shape, frozenset(bodies), level < top)
            found.setdefault(level, []).append(part)
    return found


class _Level:
    def __init__(self, building: Building, structure: Structure, level: int, parts: Sequence[_Part]) -> None:
        self._building, self._structure, self._parts = building, structure, parts
        self._panels = {name: panel for name, panel in structure.panels.items() if panel.level == level}
        self._tree = shapely.STRtree([part.footprint for part in parts])
        self._told: set[frozenset[str]] = set()
        self._at: dict[str, list[_Part]] = {}
        for part in parts:
            for body in part.bodies:
                self._at.setdefault(body, []).append(part)

    def doubts(self) -> Iterator[Doubt]:
        for part in self._parts:
            if part.kind != "column" and not part.stands:
                yield from (doubt for end in part.line for doubt in self._end(part, end))
        for part in self._parts:
            if part.kind != "beam":
                yield from self._off_the_one_below(part) if part.stands else ()
                yield from self._beside_a_beam(part) if part.kind == "column" else ()
                yield from self._loose(part)
        yield from self._edges()

    def _near(self, region: Region, distance: float = _NEAR) -> list[_Part]:
        return [self._parts[number] for number in sorted(self._tree.query(region, "dwithin", distance))]

    def _once(self, part: _Part, other: _Part, words: str) -> Iterator[Doubt]:
        """A pair gets one warning, under the key of a part that is listed. The grid's beams count as one part."""
        names = ("grid" if (one.key, one.kind) == ("building", "beam") else str(one) for one in (part, other))
        if (pair := frozenset(names)) not in self._told:
            self._told.add(pair)
            yield other.key if part.key == "building" else part.key, f"{part} {words}"

    def _end(self, part: _Part, end: complex) -> Iterator[Doubt]:
        near = [one for one in self._near(_point(end)) if one is not part and (part.kind == "beam" or not one.stands)]
        within = [one for one in near if one.meets(part) and one.clear(end) <= TOUCHING]
        if within:
            other = min(within, key=lambda one: (_KINDS.index(one.kind), one.stands, one.off(end)))
            if TOUCHING < other.off(end) <= _SLIGHT and not _is_lined_up(part, end, other):
                words = f"ends {other.off(end):.0f} mm off the centre of {other}, and is joined to it by a rigid arm"
                yield from self._once(part, other, f"{words}; if they should meet, move its end")
            passing = (one for one in within if min(abs(end - own) for own in one.line) > _NEAR)
            if other.kind != "beam" or (part.kind == "beam" and any(passing)):
                return
            near = [one for one in near if one.kind != "beam" and one not in within]
        if not near:
            return
        other = min(near, key=lambda one: (one.kind == "beam", one.clear(end)))
        gap, axis = f"{other.clear(end):.0f} mm", shapely.linestrings(coordinates(part.line))
        if part.kind == other.kind == "wall" and other.clear(end) <= TOUCHING:  # A loss has cut them apart.
            return
        if not other.meets(part):
            yield from self._once(part, other, f"stops {gap} short of {other}, and is not joined to it; extend it")
        elif other.footprint.intersects(axis):
            yield from self._once(part, other, f"runs {gap} past {other}; if that stub is not meant, shorten it")
        else:
            words = f"stops {gap} short of {other}, but is rigidly joined to it; if they should meet, extend it"
            yield from self._once(part, other, words)

    def _off_the_one_below(self, part: _Part) -> Iterator[Doubt]:
        middle = sum(part.line) / 2
        near = self._near(_point(middle) if part.kind == "wall" else part.footprint)
        below = [one for one in near if one.kind == part.kind and not one.stands]
        if not below or (off := (other := min(below, key=lambda one: one.off(middle))).off(middle)) <= TOUCHING:
            return
        inside = other.footprint.buffer(TOUCHING, join_style="mitre").covers(part.footprint)
        is_inset = part.footprint.area < 0.999 * other.footprint.area and inside and _is_flush(part, other)
        if not is_inset:  # One that steps in may keep a face in line.
            how = "and is joined to it by a rigid arm" if part.meets(other) else "and is not joined to it"
            words = f"stands {off:.0f} mm off {other} below, {how}; if they should be in line, move one"
            yield from self._once(part, other, words)

    def _beside_a_beam(self, part: _Part) -> Iterator[Doubt]:
        """A column that no beam meets, though one passes close by."""
        met = [one for one in self._joined_to(part) if one.kind == "beam" or one.stands < part.stands]
        if not met and (beams := [one for one in self._near(part.footprint) if one.kind == "beam"]):
            other = min(beams, key=lambda one: one.off(part.line[0]))
            words = f"is {other.off(part.line[0]):.0f} mm off the centre of {other}, and is not joined to it; move one"
            yield from self._once(part, other, words)

    def _joined_to(self, part: _Part) -> list[_Part]:
        return [one for body in part.bodies for one in self._at[body]]

    @cached_property
    def _floor(self) -> Region:
        return merged([panel.region for panel in self._panels.values()])

    @cached_property
    def _in_use(self) -> set[str]:
        """The bodies that have a slab, a support, a load or a mass."""
        structure = self._structure
        loaded = (acts_on(load) for stage in structure.stages for load in stage.loads)
        nodes = {*structure.floor_nodes, *structure.supports, *structure.masses}
        nodes |= {name for kind, name in loaded if kind == "node"} | {one.node or "" for one in structure.stages}
        return {structure.links.get(node, node) for node in nodes}

    def _loose(self, part: _Part) -> Iterator[Doubt]:
        if any(one.kind == "beam" or one.stands != part.stands for one in self._joined_to(part)):
            return
        whole = f"{part.kind} {part.name.partition(':')[0]}"
        if part.stands and part.bodies.isdisjoint(self._held):
            yield part.key, f"the foot of {whole} rests on nothing, so it hangs; put a column, beam or slab under it"
        elif not part.stands and part.bodies.isdisjoint(self._in_use):
            yield part.key, f"the head of {whole} holds nothing; let a beam or a floor reach it, or give it levels"

    @cached_property
    def _held(self) -> set[str]:
        structure = self._structure
        nodes = (*structure.floor_nodes, *(node for node, one in structure.supports.items() if one.holds("y")))
        return {structure.links.get(node, node) for node in nodes}

    def _edges(self) -> Iterator[Doubt]:
        """Those of floors that run beside a beam, a wall or another floor, with a gap between."""
        sides = [(name, side) for name, panel in self._panels.items() for side in sides_of(panel.region)]
        lines = [shapely.linestrings(coordinates(side)) for _, side in sides]
        tree, listed = shapely.STRtree(lines), self._building.floors
        for (name, side), line in zip(sides, lines, strict=True):
            key = f"building.floors.{part_name(name)}" if part_name(name) in listed else "building"
            start = f"the edge of floor {part_name(name)} stops"
            for number in sorted(tree.query(line, "dwithin", _NEAR)) if key != "building" else ():
                other, edge = sides[number]
                is_first = part_name(other) not in listed or other < name
                if is_first and (gap := self._gap(side, edge, 0.0)):
                    yield key, f"{start} {abs(gap[1] - gap[0]):.0f} mm short of floor {part_name(other)}; close the gap"
            for part in self._near(line) if self._panels[name].slab else ():
                half = part.footprint.exterior.distance(_point(sum(part.line) / 2))
                gap = self._gap(side, part.line, half) if part.kind != "column" else None
                if gap and not self._near(_point(gap[0]), TOUCHING):  # Or else it ends on another.
                    words = f"{abs(gap[1] - gap[0]):.0f} mm short of the face of {part}, and is not joined to it there"
                    yield part.key if key == "building" else key, f"{start} {words}; extend it"

    def _gap(self, side: Line, line: Line, half_width: float) -> Line | None:
        """From a floor's side, across open air, to the face of something that runs beside it."""
        way = (side[1] - side[0]) / abs(side[1] - side[0])
        first, last = sorted(((end - side[0]) / way for end in line), key=lambda end: end.real)
        low, high = max(first.real, 0.0), min(last.real, abs(side[1] - side[0]))
        if high - low <= _NEAR or abs((last - first).imag) > _PARALLEL * (last - first).real:
            return None
        along = (low + high) / 2
        aside = first.imag + (last - first).imag * (along - first.real) / (last - first).real
        if not TOUCHING < (clear := abs(aside) - half_width) <= _NEAR:
            return None
        start, across = side[0] + along * way, 1j * way * clear * aside / abs(aside)
        return None if self._floor.intersects(_point(start + across / 2)) else (start, start + across)


def _is_flush(part: _Part, other: _Part) -> bool:
    """Whether the two have a face in line."""
    return bool((part.footprint.exterior & other.footprint.exterior.buffer(TOUCHING / 2)).length > 10 * TOUCHING)


def _is_lined_up(part: _Part, end: complex, other: _Part) -> bool:
    """Whether an end that is off centre was drawn to the other's face, or to keep their sides flush."""
    way = (part.line[1] - part.line[0]) / abs(part.line[1] - part.line[0])
    is_abreast = abs(((nearest_on(other.line, end) - end) / way).real) <= TOUCHING
    return other.footprint.exterior.dwithin(_point(end), TOUCHING) or (is_abreast and _is_flush(part, other))
