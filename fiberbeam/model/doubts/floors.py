"""Floors, loads and bars of a building that its plan leaves with nothing to do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.floors import area_of
from fiberbeam.model.forms.gravity import floor_loads, part_within, region_of
from fiberbeam.model.forms.parts import Partition, Patch
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING, levels_in_words, part_name
from fiberbeam.model.structure import Structure


def floor_doubts(model: Model, building: Building, structure: Structure) -> Iterator[str]:
    yield from _hidden(building)
    yield from _off_the_floor(building, structure)
    yield from _unused(building, structure)
    yield from _bars(model, structure)


def _hidden(building: Building) -> Iterator[str]:
    """A floor wholly within an earlier one is taken to be meant, as a thicker or more heavily loaded part of it."""
    outlines = {name: area_of(building, floor.outline, name) for name, floor in building.floors.items()}
    for (first, earlier), (name, later) in combinations(building.floors.items(), 2):
        levels = [level for level in building._levels() if earlier._is_at(level) and later._is_at(level)]
        whole = outlines[first]
        if not levels or not whole.intersects(outlines[name]):
            continue
        for hole in earlier.holes:
            whole -= area_of(building, hole, first)
        share = part_within(whole, outlines[name]).area / whole.area if whole.area else 0.0
        if share > 0.999 or (share and not outlines[first].buffer(TOUCHING).covers(outlines[name])):
            yield (
                f"building.floors.{name}: at {levels_in_words(levels)}, it hides {_percent(share)} of floor {first}, "
                "whose slab and loads do not count there; change an outline, or give levels"
            )


def _percent(share: float) -> str:
    return "all" if share > 0.999 else f"{100 * share:.3g} %"


def _off_the_floor(building: Building, structure: Structure) -> Iterator[str]:
    loads = {key: part for key, part in building._parts().items() if isinstance(part, Patch | Partition)}
    carried = defaultdict[tuple[str, int], float](float)
    for given in floor_loads(building, structure) if loads else ():
        carried[given.key, structure.panels[given.panel].level] += given.region.area or given.region.length
    for key, part in loads.items():
        region, alike = region_of(building, key, part), defaultdict[float, list[int]](list)
        for level in filter(part._is_at, building._levels()):
            alike[round(1 - carried[key, level] / (region.area or region.length), 3)].append(level)
        for share, levels in alike.items():
            where = levels_in_words(levels)
            if share == 1:
                yield f"building.{key}: there is no floor under it at {where}, so it loads nothing there; move it"
            elif share > 0.001:
                yield f"building.{key}: at {where}, {_percent(share)} of it is off the floor, and is left out; trim it"


def _unused(building: Building, structure: Structure) -> Iterator[str]:
    """A floor takes these from the building unless it has its own."""
    floors = [building.floors.get(part_name(name)) for name in structure.panels]
    for key in ("slab", "dead", "live", "edge_load"):
        if any(getattr(building, key) or ()) and all(floor and vars(floor).get(key) for floor in floors):
            cause = "every floor has its own; delete it" if floors else "there is no floor; list one in floors"
            yield f"building.{key}: nothing uses it, since {cause}"


def _bars(model: Model, structure: Structure) -> Iterator[str]:
    for name, slab in model.slabs.items():
        floors = [floor for floor in structure.floors if any(structure.panels[n].slab == name for n in floor.panels)]
        if not (floors and slab.bars):
            continue
        for along in "xz":
            if not slab.layers_at(along, math.inf):
                yield (
                    f"slabs.{name}.bars: none runs all the way along {along}, so the slab holds no tension that way "
                    "once it cracks; add any distribution bars"
                )
        members = (member for floor in floors for node in floor.nodes for member in structure.meeting[node])
        if any(structure.roles[member].kind == "column" for member in members):
            continue
        for index, bars in enumerate(slab.bars):
            if bars.band or (bars.reach and not any(floor.beams or floor.walls for floor in floors)):
                key = "band" if bars.band else "reach"
                place = f"slabs.{name}.bars[{index}].{key}"
                yield f"{place}: there is no column to lie over, so the layer is left out; delete {key}"
