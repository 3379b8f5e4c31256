"""The gravity loads of a frame or a building: on its members, and on its floors."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
lazy import shapely

from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.column_heads import column_heads
from fiberbeam.model.forms.detailing import GRAVITY, at_level, faces_of
from fiberbeam.model.forms.floors import area_of, centre_lines, members_at
from fiberbeam.model.forms.parts import Partition, Patch
from fiberbeam.model.forms.strip_method import Strips
from fiberbeam.model.load_places import reach
from fiberbeam.model.loads import FloorLoad, Load, MemberLoad, NodeLoad
from fiberbeam.model.places import TOUCHING, Floor, Line, Region, coordinates, corners_of, in_plan, merged
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section
from fiberbeam.sections.slab import Slab


class Given(NamedTuple):
    """An unfactored load on a `region` of a panel, by area or by length, and the `key` that gives it."""

    key: str
    panel: str
    region: Region
    dead: float
    live: float


def own_weights(structure: Structure, masses: Mapping[str, float]) -> dict[str, float]:
    """Of each member, per length, from each section's mass. End sections may differ in size, so it is the mean."""
    weights = {}
    for name, member in structure.members.items():
        if name not in structure.roles or structure.roles[name].kind != "spandrel":  # Its pier has its weight.
            length, usual = structure.length(name), masses[member.section]
            extra = sum((masses[one.section] - usual) * ((one.end or length) - one.start) for one in member.segments)
            weights[name] = GRAVITY * (usual + extra / length)
    return weights


def on_members(down: Mapping[str, float]) -> list[MemberLoad]:
    # Most beams carry the same load, which need be checked only once.
    alike = {load: MemberLoad(member="any", y=-load) for load in set(down.values()) if load}
    return [alike[load].model_copy(update={"member": name}) for name, load in down.items() if load]


def part_within(region: Region, other: Region) -> Region:
    """Of an area or of lines: only what is of its own kind, and more than a sliver."""
    parts = shapely.get_parts(shapely.get_parts(region & other))
    kept = [one for one in parts if (one.area > TOUCHING * one.length if region.area else one.length > 2 * TOUCHING)]
    return kept[0] if len(kept) == 1 else shapely.union_all(kept)


def region_of(building: Building, key: str, load: Patch | Partition) -> Region:
    if isinstance(load, Partition):
        return shapely.LineString(coordinates([building._located(place) for place in load.along]))
    if load.x and load.z:
        return shapely.box(load.x[0], load.z[0], load.x[1], load.z[1])
    return area_of(building, load.outline or (), f"{key}.outline")


def _on_panels(structure: Structure, key: str, level: int, region: Region, dead: float, live: float) -> Iterator[Given]:
    """A line between two panels is on the first."""
    for name, panel in structure.panels.items():
        if panel.level == level and region.dwithin(panel.region, TOUCHING):
            within = panel.region if region.area else panel.region.buffer(TOUCHING / 100, join_style="mitre")
            if not (own := part_within(region, within)).is_empty:
                yield Given(key, name, own, dead, live)
                region = region if region.area else region - within


def floor_loads(building: Building, structure: Structure) -> Iterator[Given]:
    """Besides self-weight and cladding."""
    for name, panel in structure.panels.items():
        floor = building.floors.get(key := name.rpartition("-")[0])
        dead, live = ((floor and getattr(floor, case)) or getattr(building, case) for case in ("dead", "live"))
        given = at_level(dead, panel.level), at_level(live, panel.level)
        yield Given(f"floors.{key}" if floor else "", name, panel.region, *given)
    for key, part in building._parts().items():
        if isinstance(part, Patch | Partition):
            region = region_of(building, key, part)
            for level in filter(part._is_at, building._levels()):
                yield from _on_panels(structure, key, level, region, part.dead, part.live)


def cladding(building: Building, structure: Structure) -> tuple[dict[str, float], list[Given]]:
    """Unfactored, wherever a floor ends: on each beam that runs along that edge, and on the panels elsewhere."""
    beams, panels = dict[str, float](), list[Given]()
    for level in sorted({panel.level for panel in structure.panels.values()}):
        if load := at_level(building.edge_load, level):
            edge = merged([panel.region for panel in structure.panels.values() if panel.level == level]).boundary
            lines = centre_lines(structure, names := members_at(structure, level, "beam"))
            on_edge = shapely.covers(edge.buffer(TOUCHING), lines)
            beams |= dict.fromkeys(np.compress(on_edge, names).tolist(), load)
            bare = edge - shapely.union_all(lines[on_edge]).buffer(TOUCHING, cap_style="flat")
            panels += _on_panels(structure, "edge_load", level, bare, load, 0.0)
    return beams, panels


def slab_weights(
    structure: Structure, slabs: Mapping[str, Slab], sections: Mapping[str, Section]
) -> tuple[dict[str, float], list[Given]]:
    """On each beam, less the concrete that it shares with the slabs, which its own weight has; and on the panels."""
    shared, panels = dict[str, float](), list[Given]()
    sides = {name: faces_of(section).side for name, section in sections.items()}
    for floor in structure.floors:
        own = [structure.panels[name] for name in floor.panels]
        weights = [GRAVITY * slab.density * slab.thickness for slab in (slabs[str(panel.slab)] for panel in own)]
        panels += [
            Given("", n, one.region, weight, 0.0) for n, one, weight in zip(floor.panels, own, weights, strict=True)
        ]
        panels += _drops(structure, floor, slabs, sections)
        lines, regions = centre_lines(structure, floor.beams), np.array([panel.region for panel in own])
        widths = np.array([sides[structure.members[name].section] for name in floor.beams])
        beam, panel = shapely.STRtree(regions).query(tops := shapely.buffer(lines, widths, cap_style="flat"))
        overlap = shapely.area(shapely.intersection(tops[beam], regions[panel])) * np.take(weights, panel)
        less = np.bincount(beam, overlap, lines.size) / shapely.length(lines)
        shared |= zip(floor.beams, (-less).round(9).tolist(), strict=True)
    return shared, panels


def _drops(
    structure: Structure, floor: Floor, slabs: Mapping[str, Slab], sections: Mapping[str, Section]
) -> Iterator[Given]:
    """What they weigh below the slab."""
    has_any = any(own.drop for slab in slabs.values() for own in slab._at_columns().values())
    for head in column_heads(structure, floor, slabs, sections).values() if has_any else ():
        for name in floor.panels if head.given.drop else ():
            slab, part = slabs[str(structure.panels[name].slab)], structure.panels[name].region & head.drop()
            if part.area and head.given.drop and (below := head.given.drop.thickness - slab.thickness) > 0:
                yield Given("", name, part, GRAVITY * slab.density * below, 0.0)


def on_supports(structure: Structure) -> Structure:
    """With the loads of floors that have no slab on the walls and beams that a removal leaves."""
    if all(panel.slab for panel in structure.panels.values()):
        return structure
    lost = structure.loss.members if structure.loss else ()
    moved = ({"loads": tuple(_spanning(structure, stage.loads, lost))} for stage in structure.stages)
    stages = (stage.model_copy(update=own) for stage, own in zip(structure.stages, moved, strict=True))
    return replace(structure, stages=tuple(stages))


@lru_cache(maxsize=32)
def _strips(panels: tuple[Region, ...], supports: tuple[Line, ...]) -> Strips:
    """Like levels share them."""
    return Strips(merged(panels), supports)


def _spanning(structure: Structure, loads: Iterable[Load], lost: Collection[str]) -> Iterator[Load]:
    spanning: dict[int, tuple[Strips, list[str], Region]] = {}
    for load in loads:
        if not isinstance(load, FloorLoad) or structure.panels[load.panel].slab:
            yield load
            continue
        if (level := structure.panels[load.panel].level) not in spanning:
            own = (*members_at(structure, level, "wall"), *members_at(structure, level, "beam"))
            lines = centre_lines(structure, names := [name for name in own if name not in lost])
            panels = tuple(one.region for one in structure.panels.values() if one.level == level and not one.slab)
            ends = corners_of(lines).reshape(-1, 2)
            spanning[level] = _strips(panels, tuple(map(tuple, ends.tolist()))), names, ends
        try:
            yield from _reactions(structure, load, level, *spanning[level])
        except ValueError as error:
            raise ValueError(f"building.floors: {load.panel} has no slab, and {error}; add a beam, or a slab") from None


def _reactions(
    structure: Structure, load: FloorLoad, level: int, strips: Strips, names: list[str], lines: np.ndarray
) -> Iterator[Load]:
    blank = MemberLoad.model_construct(member="any")  # A copy is much quicker to make than a new one.
    for support, start, end, first, last, aside in strips.reactions(load.region):
        name, (origin, far), moment = names[support], lines[support].tolist(), load.y * aside
        if structure.roles[name].kind == "wall":
            node = structure.node_at(name, level)
            force, way = load.y * (first + last) / 2 * (end - start or 1.0), (far - origin) / abs(far - origin)
            moment += force * (origin + way * (start + end) / 2 - in_plan(structure.nodes[node]))
            moment += load.y * (last - first) * (end - start) ** 2 / 12 * way
            yield NodeLoad.model_construct(node=node, y=force, rx=-moment.imag, rz=moment.real)
            continue
        if end > start:
            own = {"member": name, "y": (load.y * first, load.y * last), "start": start, "end": end}
            yield blank.model_copy(update=own)
        if moment or end == start:
            at, force = min((start + end) / 2, reach(structure, name)[1]), load.y * first if end == start else 0.0
            yield MemberLoad.model_construct(member=name, at=at, y=force, rx=-moment.imag, rz=moment.real)
