"""A building's floors: each slab, the beams and columns that it joins, and the loads by area."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.detailing import GRAVITY, at_level, faces_of
from fiberbeam.model.forms.grid import Grid, Intact, Owned, Thicknesses
from fiberbeam.model.forms.strip_method import strip_reactions
from fiberbeam.model.loads import FloorLoad, MemberLoad
from fiberbeam.model.members import Member
from fiberbeam.model.places import Floor, FloorPanel, GridPlace, Stretch, cells_at, in_plan
from fiberbeam.sections.shapes import Section, Tee
from fiberbeam.sections.slab import Slab

_FAR, _FEWEST = 1 / 3, 2  # Numerical: the share of its cells that a bay keeps far from a lost column, and the least.


def thicknesses(grid: Grid, slabs: Mapping[str, Slab]) -> Thicknesses:
    return tuple(slabs[name].thickness for name in grid.slab or ()) if isinstance(grid, Building) else ()


def _count_cells(building: Building, lost: Collection[GridPlace], level: int, refine: int) -> list[list[int]]:
    """For each bay of a floor, along x and along z. Those beside a `lost` column make cells that are nearly square."""
    near = [_near(building, lost, level, along) for along in "xz"]
    spans, cells = list(building.spans.values()), cells_at(building.cells, refine)
    usual = [np.mean([bays[bay] for bay in own] or bays) for bays, own in zip(spans, near, strict=True)]
    size, fewest = math.sqrt(math.prod(usual)) / cells, _FEWEST if building.beam else _FEWEST + 1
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


def floor_panels(building: Building, lost: Collection[GridPlace], refine: int) -> dict[str, FloorPanel]:
    if not building.slab:
        return {name: FloorPanel(place, None, (0, 0)) for name, place in building.panels().items()}
    levels, panels = range(1, len(building.storeys) + 1), {}
    counts = {level: _count_cells(building, lost, level, refine) for level in levels}
    near = {(level, along): _near(building, lost, level, along) for level in levels for along in "xz"}
    for name, place in building.panels().items():
        (across, deep), level = counts[place.level], place.level
        coarse = place.x not in near[level, "x"] or place.z not in near[level, "z"]
        panels[name] = FloorPanel(place, at_level(building.slab, level), (across[place.x], deep[place.z]), coarse)
    return panels


def wrong_slabs(
    building: Building, slabs: Mapping[str, Slab], sections: Mapping[str, Section], panels: Mapping[str, FloorPanel]
) -> Iterator[str]:
    """The names are already right."""
    yield from too_many_cells("building", sum(math.prod(panel.cells) for panel in panels.values()))
    places, shortest = building.places(), min(*building.bays_x, *building.bays_z)
    for name, detail in building.detailing(places).items():
        faces, place = faces_of(sections[detail.section]), places[name]
        thickness = slabs[at_level(building.slab, place.level)].thickness
        if place.role == "beam" and faces.top + faces.bottom < thickness:
            yield f"sections.{detail.section}: a beam's height includes the slab, so make it at least {thickness:g} mm"
        elif place.role == "beam" and isinstance(sections[detail.section], Tee):
            yield f"sections.{detail.section}: the slab is this beam's flange; give the web alone, as a rectangle"
        elif 5 * max(faces.side, faces.top if place.role == "column" else 0.0) > shortest:
            yield f"sections.{detail.section}: it leaves too little slab in a bay of {shortest:g} mm; check the units"


def with_beam_loads(building: Building, bare: Intact) -> Intact:
    """Without slabs, the floors only pass their loads to the beams."""
    beams, panels = {place: name for name, place in bare.structure.grid.items()}, bare.structure.panels
    loads = [(name, load) for name, panel in panels.items() for load in _to_beams(building, panel.place, beams)]
    return Intact(bare.structure, bare.gravity + loads)


def with_slabs(
    building: Building, bare: Intact, slabs: Mapping[str, Slab], sections: Mapping[str, Section], self_weight: bool
) -> Intact:
    """The grid's nodes are in the middle of each slab, and each beam hangs below them, flush with its top."""
    structure, faces = bare.structure, {name: faces_of(section) for name, section in sections.items()}
    members, gravity, floors = dict(structure.members), list(bare.gravity), []
    for level in sorted({panel.place.level for panel in structure.panels.values()}):
        places = {name: panel.place for name, panel in structure.panels.items() if panel.place.level == level}
        floors.append(floor := _floor(building, level, places, structure.grid))
        slab = slabs[floor.slab]
        weight = building.factors.dead * GRAVITY * slab.density * slab.thickness if self_weight else 0.0
        gravity += [owned for name, place in places.items() for owned in _on_slab(building, name, place, weight)]
        for name in floor.beams:
            place, own = structure.grid[name], faces[members[name].section]
            members[name] = _lowered(members[name], place.along, own.top - slab.thickness / 2)
            if weight:  # The beam's own weight has the concrete that it shares with the slab.
                gravity.append((name, MemberLoad(member=name, y=weight * own.side * building.panels_beside(place))))
    return Intact(replace(structure, members=members, floors=tuple(floors)), gravity)


def _floor(building: Building, level: int, panels: Mapping[str, GridPlace], grid: Mapping[str, GridPlace]) -> Floor:
    corners = {corner for place in panels.values() for corner in place.corners}
    return Floor(
        level,
        at_level(building.slab, level),
        building.lines("y")[level],
        panels={name: _bounds(building, place) for name, place in panels.items()},
        nodes=tuple(sorted(building.node_name(*corner) for corner in corners)),
        beams=tuple(name for name, place in grid.items() if place.role == "beam" and place.level == level),
        rigid_joints=building.joints == "rigid",
    )


def _bounds(building: Building, panel: GridPlace) -> tuple[Stretch, Stretch]:
    across, deep = building.lines("x"), building.lines("z")
    return (across[panel.x], across[panel.x + 1]), (deep[panel.z], deep[panel.z + 1])


def _lowered(beam: Member, along: str, drop: float) -> Member:
    arms = (sign * arm for arm, sign in zip(beam.offsets, (1, -1), strict=True))
    offsets = tuple((arm, -drop, 0.0) if along == "x" else (0.0, -drop, arm) for arm in arms)
    return beam.model_copy(update={"offsets": offsets})


def _on_slab(building: Building, name: str, panel: GridPlace, weight: float) -> Iterator[Owned]:
    """Its own `weight` by area, the loads by area, and any cladding that no beam carries."""
    (_, x, z, level, _), (across, deep) = panel, _bounds(building, panel)
    loads = [(weight, across, deep), *pressures(building, panel)]
    if not building.beam:
        cladding = building.factors.dead * at_level(building.edge_load, level)
        for edge, step in ((0, -1), (1, 1)):
            if not building.has_panel(x + step, z, level):
                loads.append((cladding, (across[edge], across[edge]), deep))
            if not building.has_panel(x, z + step, level):
                loads.append((cladding, across, (deep[edge], deep[edge])))
    for down, along_x, along_z in loads:
        if down:
            yield name, FloorLoad(panel=name, y=-down, along_x=along_x, along_z=along_z)


def pressures(building: Building, panel: GridPlace) -> Iterator[tuple[float, Stretch, Stretch]]:
    """The factored loads by area on a panel, each with the stretch that it covers along x and along z."""
    factors, level = building.factors, panel.level
    (left, right), (front, back) = _bounds(building, panel)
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
            length, span = in_plan(axis, *size)
            for far, (start, end), widths in strip_reactions(length, span, own[axis], own[1 - axis]):
                dx, dz = in_plan(axis, 0, far)
                yield MemberLoad.model_construct(
                    member=beams[GridPlace("beam", x + dx, z + dz, level, "z" if axis else "x")],
                    y=(-pressure * widths[0], -pressure * widths[1]),
                    start=start,
                    end=end,
                )
