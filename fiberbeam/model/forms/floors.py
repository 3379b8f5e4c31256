"""A building's floors: the panels of each level, and the nodes, beams and walls that their slabs join."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
lazy import shapely

from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.detailing import at_level, faces_of
from fiberbeam.model.forms.parts import Place
from fiberbeam.model.places import TOUCHING, Floor, FloorPanel, Region, as_lines, coordinates, heading, in_plan, merged
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section, Tee
from fiberbeam.sections.slab import Slab


def enclosed(places: Sequence[complex], key: str) -> Region:
    polygon = shapely.Polygon(coordinates(places))
    if polygon.convex_hull.area <= TOUCHING * polygon.length:
        raise ValueError(f"{key}: its places enclose no area; list the corners, or check the units")
    if not polygon.is_valid:
        raise ValueError(f"{key}: the outline crosses itself; list the places in order round it")
    return polygon


def area_of(building: Building, outline: Sequence[Place], key: str) -> Region:
    return enclosed([building._located(place) for place in outline], f"building.{key}")


def _without(region: Region, other: Region) -> Region:
    """Less any sliver that rounding leaves."""
    if not region.intersects(other):
        return region
    parts = shapely.get_parts(region - other)
    return shapely.union_all([part for part in parts if part.area > TOUCHING * part.length])


def floor_panels(building: Building) -> dict[str, FloorPanel]:
    """A listed floor takes the place of the grid's, and of earlier ones, within its outline."""
    across, deep, panels = building.lines("x"), building.lines("z"), dict[str, FloorPanel]()
    for name, (_, x, z, level, _) in building.panels().items():
        box = shapely.box(across[x], deep[z], across[x + 1], deep[z + 1])
        panels[name] = FloorPanel(level, at_level(building.slab, level) or None, box)
    for index, hole in enumerate(building.holes):
        opening = area_of(building, hole, f"holes[{index}]")
        if not any(panel.region.intersection(opening).area for panel in panels.values()):
            raise ValueError(f"building.holes[{index}]: it is in none of the grid's floors; move it, or delete it")
        panels = {name: panel._replace(region=_without(panel.region, opening)) for name, panel in panels.items()}
    for key, floor in building.floors.items():
        region = whole = area_of(building, floor.outline, f"floors.{key}.outline")
        for index, hole in enumerate(floor.holes):
            if not (opening := area_of(building, hole, f"floors.{key}.holes[{index}]")).intersection(whole).area:
                raise ValueError(f"building.floors.{key}.holes[{index}]: it is outside the outline; move or delete it")
            region = _without(region, opening)
        for name, panel in panels.items():
            if floor._is_at(panel.level):
                panels[name] = panel._replace(region=_without(panel.region, whole))
        for level in filter(floor._is_at, building._levels()):
            if f"{key}-{level}" in panels:
                raise ValueError(f"building.floors.{key}: a bay of the grid has that name; give it another")
            slab = at_level(floor.slab or building.slab, level) or None
            panels[f"{key}-{level}"] = FloorPanel(level, slab, region, floor.plan_angle)
    return dict(sorted(((name, one) for name, one in panels.items() if one.region.area), key=lambda row: row[1].level))


def thicknesses(panels: Mapping[str, FloorPanel], slabs: Mapping[str, Slab]) -> dict[int, float]:
    """At each level that has slabs: that of the one which covers the most. The others are flush with its top."""
    areas: dict[int, dict[float, float]] = {}
    for panel in panels.values():
        if panel.slab:
            own, thickness = areas.setdefault(panel.level, {}), slabs[panel.slab].thickness
            own[thickness] = own.get(thickness, 0.0) + panel.region.area
    return {level: max(own, key=own.__getitem__) for level, own in areas.items()}


def centre_lines(structure: Structure, names: Sequence[str]) -> Region:
    """In plan, as an array. A beam's runs from node to node."""
    ends = ([in_plan(structure.nodes[node]) for node in structure.members[name].nodes] for name in names)
    return as_lines([structure.roles[name].line or own for name, own in zip(names, ends, strict=True)])


def members_at(structure: Structure, level: int, kind: str) -> list[str]:
    """Of columns and walls: those under a level, and then those that stand on it."""
    own = [name for name, role in structure.roles.items() if role.kind == kind and role.level == level]
    standing = (name for name, role in structure.roles.items() if role.kind == kind and role.level == level + 1)
    return own if kind == "beam" else [*own, *standing]


def joined_floor(
    structure: Structure, sections: Mapping[str, Section], level: int, thickness: float, loose: Collection[str]
) -> Floor:
    """The slabs of a level join whatever their edge reaches the face of. Their `bays` are still to be found.

    They join a wall only at its node if that is `loose`.
    """
    panels = tuple(name for name, panel in structure.panels.items() if panel.level == level and panel.slab)
    whole, y = merged([structure.panels[name].region for name in panels]), structure.heights[level]
    faces = {name: faces_of(sections[name]) for name in {member.section for member in structure.members.values()}}
    found = {}
    for kind in ("beam", "wall"):
        names = [
            name
            for name in members_at(structure, level, kind)
            if kind == "beam" or structure.node_at(name, level) not in loose
        ]
        sides = np.array([faces[structure.members[name].section].side + TOUCHING for name in names])
        near = shapely.intersection(centre_lines(structure, names), shapely.buffer(whole, sides, join_style="mitre"))
        found[kind] = tuple(np.compress(shapely.length(near) > 2 * sides, names).tolist()) if names else ()
    nodes = {node for name in found["beam"] for node in structure.members[name].nodes}
    for name in members_at(structure, level, "column"):
        node, column = structure.node_at(name, level), structure.members[name]
        top, bottom, side = faces[column.section]
        corners = np.array([complex(-top, -side), complex(bottom, -side), complex(bottom, side), complex(-top, side)])
        outline = shapely.Polygon(coordinates(in_plan(structure.nodes[node]) + corners * heading(column.roll)))
        nodes.update([node] if whole.dwithin(outline, TOUCHING) else [])
    walls = {structure.node_at(name, level): name for name in members_at(structure, level, "wall")}
    reaches = {node: 0.0 for node in structure.supports if structure.nodes[node][1] == y and node not in walls}
    propping = {structure.links.get(node) for node in nodes}  # These hold the slab through a beam or a column.
    reaches |= {
        node: faces[structure.members[name].section].side
        for node, name in walls.items()
        if node in loose and node not in propping
    }
    nodes |= {
        n for n, reach in reaches.items() if whole.dwithin(shapely.Point(structure.nodes[n][::2]), reach + TOUCHING)
    }
    floor = Floor(level, y, y + thickness / 2, panels, {}, tuple(sorted(nodes)), found["beam"], found["wall"])
    held = [
        *centre_lines(structure, floor.beams + floor.walls),
        *(shapely.Point(structure.nodes[n][::2]) for n in nodes),
    ]
    for piece in shapely.get_parts(whole):
        if not shapely.dwithin(
            piece, held, max(math.hypot(max(own), own.side) for own in faces.values()) + TOUCHING
        ).any():
            name = max(panels, key=lambda name: structure.panels[name].region.intersection(piece).area)
            raise ValueError(
                f"building.floors: at level {level}, the slab of {name} rests on nothing; let it reach a column, a "
                "beam or a wall"
            )
    return floor


def wrong_beams(structure: Structure, floor: Floor, sections: Mapping[str, Section]) -> Iterator[str]:
    thickness = 2 * (floor.top - floor.y)
    for name in dict.fromkeys(structure.members[beam].section for beam in floor.beams):
        faces = faces_of(sections[name])
        if faces.top + faces.bottom < thickness - 1e-6:
            yield f"sections.{name}: a beam's height includes the slab, so make it at least {thickness:g} mm"
        elif isinstance(sections[name], Tee):
            yield f"sections.{name}: the slab is this beam's flange; give the web alone, as a rectangle"


def too_wide(building: Building, structure: Structure, sections: Mapping[str, Section]) -> Iterator[str]:
    """For the bays of a grid."""
    shortest = min((*building.spans["x"], *building.spans["z"]), default=np.inf)
    for name, kind in {(member.section, structure.roles[name].kind) for name, member in structure.members.items()}:
        faces = faces_of(sections[name])
        if kind in ("column", "beam") and 5 * max(faces.side, faces.top if kind == "column" else 0.0) > shortest:
            yield f"sections.{name}: it leaves too little slab in a bay of {shortest:g} mm; check the units"
