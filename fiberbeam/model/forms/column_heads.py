"""Where a slab meets a column and can punch, and what it has there."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
lazy import shapely

from fiberbeam import calibration
from fiberbeam.model.forms.detailing import faces_of
from fiberbeam.model.places import TOUCHING, Floor, Region, coordinates, heading, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Circle, Section
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.slab_column import SlabColumn

_CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2  # Layout
_KEYS = (*SlabColumn.model_fields, "columns")


class Head(NamedTuple):
    """Of the `column` under a slab, or else of one that stands on it. `panel` is the thinnest that meets it."""

    column: str
    is_under: bool
    place: complex
    heading: complex
    size: complex
    """Along its own x and z. It is the capital's, if there is one."""
    is_round: bool
    panel: str
    given: SlabColumn
    beams: tuple[str, ...]
    """The shallow ones that meet it."""

    @property
    def name(self) -> str:
        """Its connection's. A column that stands on a slab may also carry one."""
        return f"foot of {self.column}" if self.column and not self.is_under else self.column

    def outline(self) -> Region:
        if self.is_round:
            return shapely.Point(coordinates(self.place)).buffer(self.size.real / 2)
        return self.rectangle(self.size)

    def rectangle(self, size: complex) -> Region:
        corners = _CORNERS.real * size.real + 1j * _CORNERS.imag * size.imag
        return shapely.Polygon(coordinates(self.place + corners * self.heading))

    def drop(self) -> Region:
        return self.rectangle(complex(*self.given.drop.size)) if self.given.drop else shapely.Polygon()


def column_heads(
    structure: Structure, floor: Floor, slabs: Mapping[str, Slab], sections: Mapping[str, Section]
) -> dict[str, Head]:
    """By their nodes. One deep beam leaves three sides of a column to punch, and two carry the slab across it."""
    found, deep = {}, calibration.DEEP_BEAM * 2 * (floor.top - floor.y)
    used = {structure.members[beam].section for beam in floor.beams}
    shallow = {name for name in used if sum(faces_of(sections[name])[:2]) < deep}
    for node in floor.nodes if structure.members else ():
        columns, beams = (
            [name for name in structure.meeting[node] if structure.roles[name].kind == kind]
            for kind in ("column", "beam")
        )
        own = tuple(beam for beam in beams if structure.members[beam].section in shallow)
        if columns and len(beams) - len(own) < 2 and node not in structure.links:
            column = min(columns, key=lambda name: structure.roles[name].level)
            found[node] = _head(structure, floor, slabs, sections, column)._replace(beams=own)
    return found


def heads_by_slab(
    structure: Structure, slabs: Mapping[str, Slab], sections: Mapping[str, Section]
) -> dict[str, list[Head]]:
    """Those of every floor."""
    found: dict[str, list[Head]] = {name: [] for name in slabs}
    for floor in structure.floors:
        for head in column_heads(structure, floor, slabs, structure.all_sections(sections)).values():
            found[str(structure.panels[head.panel].slab)].append(head)
    return found


def _head(
    structure: Structure, floor: Floor, slabs: Mapping[str, Slab], sections: Mapping[str, Section], column: str
) -> Head:
    member, is_under = structure.members[column], structure.roles[column].level == floor.level
    section = sections[structure.section_at(member, structure.length(column) if is_under else 0.0)]
    place, faces = in_plan(structure.nodes[structure.node_at(column, floor.level)]), faces_of(section)
    size = complex(faces.top + faces.bottom, 2 * faces.side)
    apart = shapely.distance(
        [structure.panels[name].region for name in floor.panels], shapely.Point(coordinates(place))
    )
    touching = np.compress(apart <= apart.min() + TOUCHING, floor.panels).tolist()
    panel = min(touching, key=lambda name: slabs[str(structure.panels[name].slab)].thickness)
    given = slabs[str(structure.panels[panel].slab)]._at(column)
    if given.capital and is_under:
        size = complex(max(given.capital[0], size.real), max(given.capital[1], size.imag))
    is_round = isinstance(section, Circle) and abs(size.real - size.imag) < 0.02 * size.real
    return Head(column, is_under, place, heading(member.roll), size, is_round, panel, given, ())


def wrong_heads(
    structure: Structure, floors: Sequence[Floor], slabs: Mapping[str, Slab], sections: Mapping[str, Section]
) -> Iterator[str]:
    """Keys that no column would use, or that do not fit one."""
    used = dict.fromkeys(str(structure.panels[panel].slab) for floor in floors for panel in floor.panels)
    given = {name: keys for name in used if (keys := [key for key in _KEYS if getattr(slabs[name], key)])}
    levels = [list(column_heads(structure, floor, slabs, sections).values()) for floor in floors if given]
    for name, keys in given.items():
        own = [(head, level) for level in levels for head in level if structure.panels[head.panel].slab == name]
        if not own:
            yield f"slabs.{name}.{keys[0]}: no column meets this slab without a deep beam, so it has no use; delete it"
        for pattern in slabs[name].columns if own else ():
            if not any(Slab._is_named(head.column, pattern) for head, _ in own):
                yield (
                    f"slabs.{name}.columns.{pattern}: no column of that name meets this slab where it can punch; "
                    f"name one such as {own[0][0].column!r}, or delete it"
                )
        if mistake := next((one for head, level in own for one in _wrong_sizes(head, level)), None):
            yield f"slabs.{name}.{mistake}"


def _wrong_sizes(head: Head, level: Sequence[Head]) -> Iterator[str]:
    if (drop := head.given.drop) and (drop.size[0] <= head.size.real or drop.size[1] <= head.size.imag):
        yield f"drop.size: it is no larger than column {head.column!r}; give its whole width"
    if (capital := head.given.capital) and head.is_under:
        if capital[0] < head.size.real and capital[1] < head.size.imag:
            yield f"capital: it is smaller than column {head.column!r}; give its whole width"
        for other in level:
            is_near = 0 < abs(other.place - head.place) < (abs(head.size) + abs(other.size)) / 2
            if is_near and head.outline().intersects(other.outline()):
                yield f"capital: that of column {head.column!r} reaches {other.column!r}; check the units"
