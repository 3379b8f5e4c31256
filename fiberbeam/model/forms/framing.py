"""Turning a drawing into nodes and members, with the rigid zones and slip joints where those meet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from fiberbeam.model.forms.detailing import Faces, detailed, faces_of, has_bars
from fiberbeam.model.forms.drawing import Drawing, DrawnBeam, DrawnColumn
from fiberbeam.model.forms.junctions import Junction, Level
from fiberbeam.model.forms.walls import Lost, Walls
from fiberbeam.model.joints import Anchorage, Interface, Joint
from fiberbeam.model.members import ENDS, End, Member, Segment
from fiberbeam.model.places import TOUCHING, Role
from fiberbeam.model.vectors import Point
from fiberbeam.sections.shapes import Section

_STRAIGHT = 0.02  # Numerical: rad. A beam with less of a kink runs on through a junction.


class Framing:
    """`slabs` has the thickness at each level that has any. The nodes are in its middle, and the beams hang from it."""

    def __init__(
        self, drawing: Drawing, sections: Mapping[str, Section], slabs: Mapping[int, float], lost: Lost, rigid: bool
    ) -> None:
        self._drawing, self._sections, self._slabs, self._rigid = drawing, sections, slabs, rigid
        self._faces: dict[str, Faces] = {name: faces_of(section) for name, section in sections.items()}
        self.walls = Walls(drawing, sections, lost)
        self.levels = [Level(self._faces, drawing.on_grid) for _ in drawing.heights]
        self._heads = {column.name: self._place_head(column) for column in drawing.columns}
        self._feet = {column.name: self._place_foot(column) for column in drawing.columns}
        beams: dict[int, list[DrawnBeam]] = {}
        for beam in drawing.beams:
            beams.setdefault(beam.level, []).append(beam)
        for number, level in enumerate(self.levels):
            piers = self.walls.at(number)
            level.join(beams.get(number, ()), piers, {pier for pier in piers if self.walls.is_loose(pier, number)})
        self.members: dict[str, Member] = {}
        self.roles: dict[str, Role] = {}
        self.joints: dict[str, Joint] = {}

    def _place_head(self, column: DrawnColumn) -> Junction:
        junction = self.levels[column.level].junction(column.at, column.name)
        if junction.below:
            raise ValueError(
                f"{self._drawing.table}.columns: {column.name} stands within {junction.below.name}, in storey "
                f"{column.level}; move one, or leave the grid's out with omit"
            )
        junction.below = column
        return junction

    def _place_foot(self, column: DrawnColumn) -> Junction:
        junction = self.levels[column.level - 1].junction(column.at, column.foot)
        junction.above = junction.above or column
        return junction

    def nodes(self, in_space: bool) -> dict[str, Point]:
        places = [(one.name, one.at, number) for number, level in enumerate(self.levels) for one in level.junctions]
        places += [(name, *where) for name, where in self.walls.nodes.items()]
        nodes: dict[str, Point] = {}
        for name, at, level in sorted(places, key=lambda one: one[2]):
            if name in nodes:
                raise ValueError(f"{self._drawing.table}: two parts would have a node {name!r}; rename one of them")
            nodes[name] = (at.real, self._drawing.heights[level], at.imag)[: 3 if in_space else 2]
        return nodes

    def links(self) -> dict[str, str]:
        """Whatever meets a wall above the ground moves with it."""
        touching = ((one, number) for number, level in enumerate(self.levels) for one in level.junctions if number)
        return self.walls.links | {
            one.name: self.walls.node_of(pier, at) for one, at in touching if (pier := one.wall or one.prop)
        }

    def add_members(self, slip_joints: bool, beam_joint: Interface | None) -> None:
        self._slips, self._beam_joint = self._rigid and slip_joints, beam_joint
        for column in self._drawing.columns:
            self._add_column(column)
        bases, self.joints = self.joints, {}
        joined: dict[frozenset[Junction], str] = {}
        for beam in self._drawing.beams:
            junctions = self.levels[beam.level].along[beam]
            if len(junctions) < 2:
                raise ValueError(
                    f"{self._drawing.table}.beams: {beam.name} lies wholly within the joint at {junctions[0].name}; "
                    "lengthen it, or check the units"
                )
            for pair in map(frozenset, pairwise(junctions)):
                if (other := joined.setdefault(pair, beam.name)) != beam.name:
                    raise ValueError(
                        f"{self._drawing.table}.beams: {beam.name} runs within {other}, at level {beam.level}; "
                        "shorten one, or leave the grid's out with omit"
                    )
            self._add_beam(beam, junctions)
        self.joints |= bases
        for name, member in self.walls.members.items():
            self._add(name, member, self.walls.roles[name])

    def _add(self, name: str, member: Member, role: Role) -> None:
        if name in self.members:
            raise ValueError(f"{self._drawing.table}: two parts would have a member {name!r}; rename one of them")
        self.members[name], self.roles[name] = member, role

    def _drop(self, beam: DrawnBeam) -> float:
        """From the nodes down to its axis. Its top is flush with any slab's."""
        thickness = self._slabs.get(beam.level)
        return self._faces[beam.detail.section].top - thickness / 2 if thickness else 0.0

    def _depths(self, junction: Junction, level: int) -> tuple[float, float]:
        """How far its joint reaches down, and up."""
        if not self._rigid:
            return 0.0, 0.0
        down = up = self._slabs.get(level, 0.0) / 2
        for _, beam in junction.beams:
            faces, drop = self._faces[beam.detail.ends or beam.detail.section], self._drop(beam)
            down, up = max(down, faces.bottom + drop), max(up, faces.top - drop)
        return down, up

    def reaches(self, place: complex, number: int) -> dict[str, tuple[float, float]]:
        """Of the joint at a place on a level: back and forward along each axis on which it has any size."""
        level = self.levels[number]
        junction = level.junction(place)
        found = {"y": self._depths(junction, number)} if number else {}
        for along, way in (("x", 1), ("z", 1j)) if junction.columns else ():
            found[along] = level.to_face(junction, -way), level.to_face(junction, way)
        return found

    def _zone(self, level: Level, junction: Junction, direction: complex) -> float:
        """Along a beam that leaves a junction: to the face of the columns, the wall or the beam that it ends on."""
        if not self._rigid:
            return 0.0
        across = []
        if junction.wall:
            across.append(((junction.wall.line[1] - junction.wall.line[0]), junction.wall.thickness / 2))
        if not junction.columns and not _runs_through(junction, direction):
            across += [(way, level.half_width(beam)) for way, beam in junction.beams if _runs_through(junction, way)]
        sines = ((abs((direction / way).imag) * abs(way), half) for way, half in across)
        return max([level.to_face(junction, direction), *(half / max(sine, 0.5) for sine, half in sines if sine > 0.1)])

    def _check_length(self, name: str, zones: tuple[float, float], length: float, key: str) -> None:
        if sum(zones) >= 0.999 * length:
            raise ValueError(
                f"{self._drawing.table}.{key}: the joint zones take up all of {name}; lengthen it, or check the units"
            )

    def _add_column(self, column: DrawnColumn) -> None:
        foot, head, level = self._feet[column.name], self._heads[column.name], column.level
        zones = self._depths(foot, level - 1)[1], self._depths(head, level)[0]
        length = self._drawing.heights[level] - self._drawing.heights[level - 1]
        self._check_length(column.name, zones, length, "storeys")
        own: dict[str, object] = {"nodes": (foot.name, head.name), "roll": column.plan_angle}
        if abs(arm := column.at - foot.at) > TOUCHING:
            own["offsets"] = (arm.real, zones[0], arm.imag), (0.0, -zones[1], 0.0)
        member = detailed(column.detail, zones, length).model_copy(update=own | {"releases": column.releases})
        self._add(column.name, member, Role("column", level))
        if self._slips and level == 1 and has_bars(self._sections, column.detail) and "start" not in column.releases:
            self.joints[f"{column.name}_start"] = Joint(member=column.name, at="start")

    def _add_beam(self, beam: DrawnBeam, junctions: Sequence[Junction]) -> None:
        """A member between each two junctions. Its detailing is that of the span between columns or walls."""
        level, (start, end) = self.levels[beam.level], beam.line
        direction, drop, last = (end - start) / abs(end - start), self._drop(beam), len(junctions) - 1
        places = [(junction.at - start) / direction for junction in junctions]  # Along it, and to its side.
        zones = [(self._zone(level, a, direction), self._zone(level, b, -direction)) for a, b in pairwise(junctions)]
        supports = [n for n, one in enumerate(junctions) if n in (0, last) or one.below or one.wall]
        for near, far in pairwise(supports):
            whole = detailed(beam.detail, (zones[near][0], zones[far - 1][1]), (places[far] - places[near]).real)
            for n in range(near, far):
                name, (a, b) = beam.name if last == 1 else f"{beam.name}/{n + 1}", places[n : n + 2]
                self._check_length(name, zones[n], (b - a).real, self._key(beam, direction))
                releases = tuple(at for at in beam.releases if n == (0 if at == "start" else last - 1))
                own = {"nodes": (junctions[n].name, junctions[n + 1].name), "offsets": zones[n], "releases": releases}
                if drop or max(abs(a.imag), abs(b.imag)) > TOUCHING:
                    arms = (complex(zones[n][0], -a.imag) * direction, complex(-zones[n][1], -b.imag) * direction)
                    own["offsets"] = tuple((round(arm.real, 9), -drop, round(arm.imag, 9)) for arm in arms)
                if far > near + 1:
                    own["segments"] = tuple(_within(whole.segments, (a - places[near]).real, (b - a).real))
                self._add(
                    name, whole.model_copy(update=own), Role("beam", beam.level, (beam.name,) if last > 1 else ())
                )
                for at, junction, way in zip(ENDS, junctions[n : n + 2], (direction, -direction), strict=True):
                    if at not in releases:
                        self._add_joint(name, at, beam, junction, way)

    def _key(self, beam: DrawnBeam, direction: complex) -> str:
        if not beam.nodes[0]:
            return "beams"
        return "bays" if self._drawing.table == "frame" else "bays_z" if abs(direction.imag) > 0.5 else "bays_x"

    def _add_joint(self, name: str, at: End, beam: DrawnBeam, junction: Junction, way: complex) -> None:
        level, keys = self.levels[beam.level], dict(self._beam_joint or ())
        if not (self._beam_joint or (self._slips and has_bars(self._sections, beam.detail))):
            return
        if not ((zone := self._zone(level, junction, way)) or junction.columns or junction.wall):
            return
        if _runs_through(junction, way) and not keys.get("anchorage") and zone:
            through = zone + self._zone(level, junction, -way)
            keys["anchorage"] = Anchorage(type="continuous", length=through)
        self.joints[f"{name}_{at}"] = Joint(member=name, at=at, **keys)


def _runs_through(junction: Junction, direction: complex) -> bool:
    return any(abs(way + direction) < _STRAIGHT for way, _ in junction.beams)


def _within(segments: Sequence[Segment], start: float, length: float) -> Iterator[Segment]:
    """A span's segments, as those of a member that covers part of it."""
    for segment in segments:
        first, last = max(segment.start - start, 0.0), length if segment.end is None else segment.end - start
        if min(last, length) - first > TOUCHING:
            yield segment.model_copy(update={"start": first, "end": last if last < length - TOUCHING else None})
