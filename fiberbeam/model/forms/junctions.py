"""Finding where the columns and beams of one level meet one another, and the walls."""

import cmath
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

lazy import shapely

from fiberbeam.model.forms.detailing import Faces
from fiberbeam.model.forms.drawing import DrawnBeam, DrawnColumn
from fiberbeam.model.forms.walls import Pier
from fiberbeam.model.places import TOUCHING, Line, as_lines, coordinates, crossing, heading, nearest_on

_SQUARE = 4000.0  # Numerical: mm. Junctions are filed by squares of the plan, each larger than any column.


@dataclass(eq=False)
class Junction:
    """A node, with what meets there."""

    name: str
    at: complex
    radius: float = TOUCHING
    """Beams that come this near are joined there, as are those that pass through its columns."""
    below: DrawnColumn | None = None
    above: DrawnColumn | None = None
    wall: Pier | None = None
    prop: Pier | None = None
    """A pier that holds it until it is lost, and leaves no wall there."""
    beams: list[tuple[complex, DrawnBeam]] = field(default_factory=list)
    """Each with the direction in which it leaves."""

    @property
    def columns(self) -> list[DrawnColumn]:
        return [column for column in (self.below, self.above) if column]


class _Meeting(NamedTuple):
    """Where a beam meets another, or a wall."""

    place: complex
    reach: float
    """How far along it the two overlap."""
    junction: Junction


class Level:
    """`along` has, for each beam, the junctions on it from its start to its end."""

    def __init__(self, faces: Mapping[str, Faces], on_grid: bool) -> None:
        self._faces, self._on_grid = faces, on_grid
        self.junctions: list[Junction] = []
        self.along: dict[DrawnBeam, list[Junction]] = {}
        self._filed: dict[complex, list[Junction]] = {}

    def to_face(self, junction: Junction, direction: complex, beyond: float = 0.0) -> float:
        """From a junction, in a direction, to the furthest face of its columns, or to a line `beyond` that face."""
        found = 0.0
        for column in junction.columns:  # Its top face looks along its own -x.
            faces, way = (
                self._faces[column.detail.ends or column.detail.section],
                direction / heading(column.plan_angle),
            )
            sides = (faces.bottom if way.real > 0 else faces.top, way.real), (faces.side, way.imag)
            found = max(found, min((reach + beyond) / abs(share) for reach, share in sides if abs(share) > 1e-9))
        return found

    def half_width(self, beam: DrawnBeam) -> float:
        return self._faces[beam.detail.section].side

    def _reaches(self, junction: Junction, place: complex, beyond: float = 0.0) -> bool:
        apart = abs(place - junction.at)
        return apart <= junction.radius + beyond or (
            apart <= self.to_face(junction, (place - junction.at) / apart, beyond) + TOUCHING
        )

    def _square(self, place: complex) -> complex:
        return place if self._on_grid else complex(place.real // _SQUARE, place.imag // _SQUARE)

    def _there(self, place: complex, beside: float = 0.0) -> Junction | None:
        """The nearest of those that reach a place, or whose columns come within a distance `beside` it."""
        key = self._square(place)
        if self._on_grid:
            return self._filed[key][0] if key in self._filed else None
        squares = [key + complex(*step) for step in product((-1, 0, 1), repeat=2)]
        near = (one for square in squares for one in self._filed.get(square, ()))
        there = (one for one in near if self._reaches(one, place, beside if one.columns else 0.0))
        return min(there, key=lambda one: abs(one.at - place), default=None)

    def junction(self, place: complex, name: str = "", radius: float = TOUCHING) -> Junction:
        """That which is already there, or else a new one."""
        if there := self._there(place):
            return there
        self.junctions.append(new := Junction(name, place, radius))
        self._filed.setdefault(self._square(place), []).append(new)
        return new

    def join(self, beams: Sequence[DrawnBeam], piers: Sequence[Pier], loose: Collection[Pier]) -> None:
        """The columns are already in place. Piers that are `loose` will leave no wall, so they stiffen nothing."""
        if self._on_grid:
            self.along = {beam: list(map(self.junction, beam.line, beam.nodes, strict=True)) for beam in beams}
        elif beams:
            self._join_anywhere(beams, piers, loose)
        for beam, junctions in self.along.items():
            direction = cmath.rect(1.0, cmath.phase(beam.line[1] - beam.line[0]))
            for number, junction in enumerate(junctions):
                junction.name = junction.name or f"{beam.name}/{number}"
                junction.beams += [(direction, beam)] if number + 1 < len(junctions) else []
                junction.beams += [(-direction, beam)] if number else []
        for junction in self.junctions if piers else ():
            if (pier := self._pier_at(junction, piers)) not in loose:
                junction.wall = pier
            elif pier and self._is_propped(junction, pier):
                junction.prop = pier

    def _is_propped(self, junction: Junction, pier: Pier) -> bool:
        """A column needs no prop, and a beam along the pier has only one, so that it can bend once that is lost."""
        along = [beam for _, beam in junction.beams if crossing(beam.line, pier.line) is None]
        if along:
            return junction is min(self.along[along[0]], key=lambda one: abs(one.at - pier.middle))
        return not junction.below or self._reaches(junction, pier.middle)

    def _pier_at(self, junction: Junction, piers: Sequence[Pier]) -> Pier | None:
        """Of those that it touches: one under it before one on it, then the nearest, and then one that stands."""
        places = {pier: complex(nearest_on(pier.line, junction.at)) for pier in piers}
        return min(
            (pier for pier in piers if self._reaches(junction, places[pier], pier.thickness / 2)),
            key=lambda pier: (pier.leg.level, round(abs(places[pier] - junction.at) / TOUCHING), pier.gap is not None),
            default=None,
        )

    def _join_anywhere(self, beams: Sequence[DrawnBeam], piers: Sequence[Pier], loose: Collection[Pier]) -> None:
        lines = [*(beam.line for beam in beams), *(pier.line for pier in piers)]
        halves = [*map(self.half_width, beams), *(pier.thickness / 2 for pier in piers)]
        for beam in beams:  # The grid's crossings keep their names.
            for place, name in zip(beam.line, beam.nodes, strict=True):
                if name:
                    self.junction(place, name, self.half_width(beam))
        drawn = as_lines(lines)
        near = shapely.STRtree(drawn).query(drawn[: len(beams)], "dwithin", max(halves) + TOUCHING)
        met: list[list[_Meeting]] = [[] for _ in lines]
        for one, other in sorted(pair for pair in near.T.tolist() if pair[0] < pair[1]):
            narrow, wide = sorted((halves[one], halves[other]))
            found = list(_meetings(lines[one], lines[other], halves[one], halves[other]))
            is_loose = other >= len(beams) and piers[other - len(beams)] in loose
            if found and is_loose and crossing(lines[one], lines[other]) is None:
                found = [complex(nearest_on(lines[one], sum(lines[other]) / 2))]
            reach = (wide + TOUCHING) / max(_sine(lines[one], lines[other]), 0.5)
            for place in found:  # Beams that meet against a column's face leave no beam between, so they join it.
                junction = self._there(place, narrow) or self.junction(place, radius=wide + TOUCHING)
                for number in (one, other):
                    met[number].append(_Meeting(place, reach, junction))
        ends = [
            [*(self._end(beam, end, own) for end in beam.line), *(one.junction for one in own)]
            for beam, own in zip(beams, met, strict=False)
        ]
        places = shapely.STRtree(shapely.points(coordinates([junction.at for junction in self.junctions])))
        for beam, line, own in zip(beams, drawn, ends, strict=False):
            close = (self.junctions[number] for number in places.query(line, "dwithin", _SQUARE / 2))
            on_it = dict.fromkeys([*own, *(one for one in close if self._is_on(beam, one))])
            self.along[beam] = sorted(on_it, key=lambda one: ((one.at - beam.line[0]) / _span(beam.line)).real)

    def _end(self, beam: DrawnBeam, end: complex, met: Sequence[_Meeting]) -> Junction:
        """It is at any column that the beam joins and ends beside, or at a meeting that it stops short of or within."""
        if there := self._there(end):
            return there
        if (beside := self._there(end, self.half_width(beam))) and self._is_on(beam, beside):
            direction = _span(beam.line) / abs(_span(beam.line))
            if self._reaches(beside, beside.at + ((end - beside.at) / direction).real * direction):
                return beside
        near = (one.junction for one in met if abs(nearest_on(beam.line, one.place) - end) <= one.reach)
        return next(near, None) or self.junction(end)

    def _is_on(self, beam: DrawnBeam, junction: Junction) -> bool:
        place = complex(nearest_on(beam.line, junction.at))
        return abs(place - junction.at) <= self.half_width(beam) + TOUCHING or self._reaches(junction, place)


def _span(line: Line) -> complex:
    return line[1] - line[0]


def _sine(one: Line, other: Line) -> float:
    return abs(math.sin(cmath.phase(_span(one) / _span(other))))


def _meetings(one: Line, other: Line, half: float, other_half: float) -> Iterator[complex]:
    """Where two centre lines cross, if each reaches the other's face. Parallel ones meet where either ends."""
    if (place := crossing(one, other)) is None:
        for ends, line in ((one, other), (other, one)):
            yield from (end for end in ends if abs(nearest_on(line, end) - end) <= min(half, other_half))
        return
    short = [abs(nearest_on(line, place) - place) * max(_sine(one, other), 0.3) for line in (one, other)]
    if short[0] <= other_half + TOUCHING and short[1] <= half + TOUCHING:
        yield place
