"""A building's floors: each slab's lattice, joined to the beams and columns, and the loads by area."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.detailing import GRAVITY, Faces, at_level, faces_of
from fiberbeam.model.forms.grid import Grid, Intact, Owned, Thicknesses
from fiberbeam.model.forms.lattice import Anchor, Index, Lattice, cells_at
from fiberbeam.model.forms.strip_method import Stretch, strip_reactions
from fiberbeam.model.loads import MemberLoad
from fiberbeam.model.members import Member
from fiberbeam.model.places import FloorPanel, GridPlace
from fiberbeam.sections.shapes import Section, Tee
from fiberbeam.sections.slab import Slab

_FAR, _FEWEST = 1 / 3, 2  # The share of its cells that a bay keeps far from a lost column, and the least.
# The strip that joins a flat slab to a column is as wide as the column and so many thicknesses. The diagonals beside it
# carry the rest of the moment, which ACI 318-19, 8.4.2.2.3 spreads over twice as many.
_TRANSFER = 1.5


def _in_plan[T](axis: int, along: T, across: T) -> tuple[T, T]:
    """A pair along and across a beam, as one along x and z; or the reverse."""
    return (across, along) if axis else (along, across)


def thicknesses(grid: Grid, slabs: Mapping[str, Slab]) -> Thicknesses:
    return tuple(slabs[name].thickness for name in grid.slab or ()) if isinstance(grid, Building) else ()


def count_cells(building: Building, lost: Collection[GridPlace], level: int, refine: int) -> list[list[int]]:
    """For each bay of a floor, along x and along z. Those beside a `lost` column make cells that are nearly square."""
    near = [_near(building, lost, level, along) for along in "xz"]
    spans, cells = list(building.spans.values()), cells_at(building.cells, refine)
    usual = [np.mean([bays[bay] for bay in own] or bays) for bays, own in zip(spans, near, strict=True)]
    size, fewest = math.sqrt(math.prod(usual)) / cells, _FEWEST + (not building.beam)
    return [
        [max(round(min(span / size, 2 * cells) * (1 if bay in own else _FAR)), fewest) for bay, span in enumerate(bays)]
        for bays, own in zip(spans, near, strict=True)
    ]


def _near(building: Building, lost: Collection[GridPlace], level: int, along: str) -> set[int]:
    bays = set(range(len(building.spans[along])))
    if building.fine == "all" or not lost:
        return bays
    beside = (corner["xz".index(along)] for place in lost if place.level <= level for corner in place.corners)
    return bays & {line - back for line in beside for back in (0, 1)}


def wrong_slabs(
    building: Building, slabs: Mapping[str, Slab], sections: Mapping[str, Section], lost: Collection[GridPlace],
    refine: int,
) -> Iterator[str]:  # fmt: skip
    """What can be told before the lattice is made. The names are already right."""
    levels, places = range(1, len(building.storeys) + 1), building.places()
    cells = sum(math.prod(map(sum, count_cells(building, lost, level, refine))) for level in levels)
    yield from too_many_cells("building", cells)
    shortest = min(*building.bays_x, *building.bays_z)
    for name, detail in building.detailing(places).items():
        faces, place = faces_of(sections[detail.section]), places[name]
        thickness = slabs[at_level(building.slab, place.level)].thickness
        if place.role == "beam" and faces.top + faces.bottom < thickness:
            yield f"sections.{detail.section}: a beam's height includes the slab, so make it at least {thickness:g} mm"
        elif place.role == "beam" and isinstance(sections[detail.section], Tee):
            yield f"sections.{detail.section}: the slab is this beam's flange; give the web alone, as a rectangle"
        elif 5 * max(faces.side, faces.top * (place.role == "column")) > shortest:
            yield f"sections.{detail.section}: it leaves too little slab in a bay of {shortest:g} mm; check the units"


def with_floors(
    building: Building, bare: Intact, slabs: Mapping[str, Slab], sections: Mapping[str, Section],
    lost: Collection[GridPlace], refine: int, self_weight: bool,
) -> Intact:  # fmt: skip
    places, structure, gravity = building.panels(), bare.structure, list(bare.gravity)
    if not building.slab:
        beams = {place: name for name, place in structure.grid.items()}
        gravity += [(name, load) for name, place in places.items() for load in _to_beams(building, place, beams)]
        panels = {name: FloorPanel(place, None, (0, 0)) for name, place in places.items()}
        return Intact(replace(structure, panels=panels), gravity)
    parts: dict[str, Any] = {
        key: dict(getattr(structure, key)) for key in ("nodes", "members", "panels", "strips", "sections", "through")
    }
    floors = _Floors(building, bare, slabs, sections, lost, refine)
    for level in sorted({place.level for place in places.values()}):
        floor = _Floor(floors, level, {name: place for name, place in places.items() if place.level == level})
        for key in ("nodes", "members", "strips", "sections"):
            parts[key] |= getattr(floor.lattice, key)
        parts["members"] |= floor.beams
        parts["through"] |= floor.through
        parts["panels"] |= floor.panels
        gravity += floor.loads(self_weight)
    return Intact(replace(structure, **parts), gravity)


class _Floors:
    """What all the floors share."""

    def __init__(
        self, building: Building, bare: Intact, slabs: Mapping[str, Slab], sections: Mapping[str, Section],
        lost: Collection[GridPlace], refine: int,
    ) -> None:  # fmt: skip
        self.building, self.structure, self.slabs, self.lost, self.refine = (
            building,
            bare.structure,
            slabs,
            lost,
            refine,
        )
        self.zones = building.zones(bare.structure.grid, sections, thicknesses(building, slabs))
        self.faces: dict[str, Faces] = {name: faces_of(section) for name, section in sections.items()}


class _Floor:
    """One level. The grid's nodes are in the middle of the slab, and each beam hangs below them, flush with its top."""

    def __init__(self, floors: _Floors, level: int, places: Mapping[str, GridPlace]) -> None:
        building, structure = floors.building, floors.structure
        self._floors, self._level, name = floors, level, at_level(building.slab, level)
        self._slab, self._y = floors.slabs[name], building.lines("y")[level]
        counts = count_cells(building, floors.lost, level, floors.refine)
        self._first = [np.cumsum([0, *own]).tolist() for own in counts]  # The lattice's line on each grid line.
        self._anchors: dict[Index, Anchor] = {}
        for x, z in {corner[:2] for place in places.values() for corner in place.corners}:
            along_x, along_z = (floors.zones.get(((x, z, level), along), (0.0, 0.0)) for along in "xz")
            node = building.node_name(x, z, level)
            self._anchors[self._first[0][x], self._first[1][z]] = Anchor(
                node, self._y, (along_x, along_z), (True, True)
            )
        self.beams, self.through, self._covered = dict[str, Member](), dict[str, tuple[str, ...]](), dict[str, float]()
        for beam, place in structure.grid.items():
            if place.role == "beam" and place.level == level:
                self._hang(beam, place)
        lines = self._lines(0), self._lines(1)
        cells = {n: (self._cells(0, place.x), self._cells(1, place.z)) for n, place in places.items()}
        self.lattice = Lattice(name, self._slab, lines, self._y, cells, self._anchors)
        near = [_near(building, floors.lost, level, along) for along in "xz"]
        self.panels = {
            n: FloorPanel(p, name, (counts[0][p.x], counts[1][p.z]), p.x not in near[0] or p.z not in near[1])
            for n, p in places.items()
        }

    def _cells(self, axis: int, bay: int) -> range:
        return range(self._first[axis][bay], self._first[axis][bay + 1])

    def _hang(self, name: str, place: GridPlace) -> None:
        """Lower a beam, and put a node on its axis wherever a line of the lattice crosses it."""
        member, axis = self._floors.structure.members[name], "xz".index(place.along)
        faces = self._floors.faces[member.section]
        drop, side = faces.top - self._slab.thickness / 2, faces.side * (self._floors.building.joints == "rigid")
        offsets = tuple(
            (sign * arm * (axis == 0), -drop, sign * arm * (axis == 1))
            for arm, sign in zip(member.offsets, (1, -1), strict=True)
        )
        self.beams[name], self._covered[name] = member.model_copy(update={"offsets": offsets}), faces.side
        bay, beside = _in_plan(axis, place.x, place.z)
        cells, line = self._cells(axis, bay), self._first[1 - axis][beside]
        self.through[name] = tuple(f"{name}:{number}" for number in range(1, len(cells)))
        reach, holds = _in_plan(axis, (0.0, 0.0), (side, side)), _in_plan(axis, False, True)
        for cell, node in zip(cells[1:], self.through[name], strict=True):
            self._anchors[_in_plan(axis, cell, line)] = Anchor(node, self._y - drop, reach, holds)
        for end in (cells.start, cells.stop):  # A beam may be wider than its column.
            at = _in_plan(axis, end, line)
            along, (back, forward) = _in_plan(axis, *self._anchors[at].reach)
            wider = _in_plan(axis, along, (max(back, side), max(forward, side)))
            self._anchors[at] = self._anchors[at]._replace(reach=wider)

    def _lines(self, axis: int) -> np.ndarray:
        """Each bay is divided evenly between the faces of its widest columns.

        In a flat slab, the cells beside a column set the width of the strips that join it, so their size is physical.
        """
        floors, first = self._floors, self._first[axis]
        grid, reach, widths = floors.building.lines("xz"[axis]), np.zeros((first[-1] + 1, 2)), np.zeros(first[-1] + 1)
        for at, anchor in self._anchors.items():
            reach[at[axis]] = np.maximum(reach[at[axis]], anchor.reach[axis])
            if column := floors.structure.members.get(anchor.name):
                faces = floors.faces[column.section]
                widths[at[axis]] = max(widths[at[axis]], 2 * faces.side if axis else faces.top + faces.bottom)
        lines, joining = [grid[0]], widths + _TRANSFER * self._slab.thickness
        for (start, end), (near, far) in zip(pairwise(grid), pairwise(first), strict=True):
            if floors.building.beam:
                inner = np.linspace(start + reach[near, 1], end - reach[far, 0], far - near + 1)[1:-1]
            else:
                cells = np.minimum(joining[[near, far]], (end - start) / 3)
                inner = np.linspace(start + cells[0], end - cells[1], far - near - 1)
            lines += [*inner, end]
        return np.array(lines)

    def loads(self, self_weight: bool) -> Iterator[Owned]:
        building, lattice = self._floors.building, self.lattice
        own = building.factors.dead * GRAVITY * self._slab.density * self._slab.thickness * self_weight
        for name, panel in self.panels.items():
            whole = lattice.weights(name, 0), lattice.weights(name, 1)
            down = own * np.outer(*whole)
            for pressure, across, deep in pressures(building, panel.place):
                down += pressure * np.outer(lattice.weights(name, 0, across), lattice.weights(name, 1, deep))
            cladding = building.factors.dead * at_level(building.edge_load, self._level) * (not building.beam)
            _, x, z, level, _ = panel.place
            for edge, step in ((0, -1), (-1, 1)) if cladding else ():
                down[edge, :] += cladding * whole[1] * (not building.has_panel(x + step, z, level))
                down[:, edge] += cladding * whole[0] * (not building.has_panel(x, z + step, level))
            yield from ((name, load) for load in lattice.loads(name, down))
        for name, half_width in self._covered.items() if own else ():  # The beam's own weight has that concrete too.
            twice = own * half_width * building.panels_beside(self._floors.structure.grid[name])
            yield name, MemberLoad(member=name, y=twice)


def pressures(building: Building, panel: GridPlace) -> Iterator[tuple[float, Stretch, Stretch]]:
    """The factored loads by area on a panel, each with the stretch that it covers along x and along z."""
    factors, level = building.factors, panel.level
    (left, right), (front, back) = (building.lines(along)[getattr(panel, along) :][:2] for along in "xz")
    loads = [(at_level(building.dead, level), at_level(building.live, level), (left, right), (front, back))]
    loads += [(one.dead, one.live, one.x, one.z) for one in building.patches if level in (one.levels or (level,))]
    for dead, live, x, z in loads:
        across, deep = (max(x[0], left), min(x[1], right)), (max(z[0], front), min(z[1], back))
        if (pressure := factors.dead * dead + factors.live * live) and across[0] < across[1] and deep[0] < deep[1]:
            yield pressure, across, deep


def _to_beams(building: Building, panel: GridPlace, beams: Mapping[GridPlace, str]) -> Iterator[MemberLoad]:
    """Without a slab, each part of a panel spans towards its nearest beam, and so loads that and the one opposite."""
    _, x, z, level, _ = panel
    corner, size = (building.lines("x")[x], building.lines("z")[z]), (building.bays_x[x], building.bays_z[z])
    for pressure, *covered in pressures(building, panel):
        own = [(low - start, high - start) for (low, high), start in zip(covered, corner, strict=True)]
        for axis in (0, 1):
            length, span = _in_plan(axis, *size)
            for far, (start, end), widths in strip_reactions(length, span, own[axis], own[1 - axis]):
                dx, dz = _in_plan(axis, 0, far)
                yield MemberLoad.model_construct(
                    member=beams[GridPlace("beam", x + dx, z + dz, level, "z" if axis else "x")],
                    y=(-pressure * widths[0], -pressure * widths[1]),
                    start=start,
                    end=end,
                )
