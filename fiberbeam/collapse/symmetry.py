"""The columns whose losses are alike because the building is symmetric. Where in doubt, they count as different."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.gravity import region_of
from fiberbeam.model.forms.grid import GridPlace
from fiberbeam.model.forms.parts import Partition, Patch
from fiberbeam.model.load_path import LoadPath, losable
from fiberbeam.model.model import Model, case_loads, grid_of, intact_form
from fiberbeam.model.places import corners_of
from fiberbeam.model.supports import Spring
from fiberbeam.sections.shapes import Circle, ElasticSection, Rectangle, Section, Tee
from fiberbeam.sections.slab import Slab


class _Mirror(NamedTuple):
    """Reverse x, reverse z, and then swap the two."""

    x: bool
    z: bool
    swap: bool

    def point(self, x: float, z: float, size: tuple[float, float]) -> tuple[float, float]:
        x, z = size[0] - x if self.x else x, size[1] - z if self.z else z
        return (z, x) if self.swap else (x, z)

    def place(self, place: GridPlace, building: Building) -> GridPlace:
        corners = [self.point(x, z, (len(building.spans["x"]), len(building.spans["z"]))) for x, z, _ in place.corners]
        x, z = map(int, min(corners))
        return place._replace(x=x, z=z, along={"x": "z", "z": "x", "": ""}[place.along] if self.swap else place.along)  # type: ignore[arg-type]


def equal_columns(model: Model) -> dict[str, str]:
    """For each column, the first that is equal to it, which may be itself."""
    grid = grid_of(model)
    if not (isinstance(grid, Building) and grid._is_regular):
        return {name: name for name in losable(LoadPath(intact_form(model)))}
    names = {place: name for name, place in grid.column_places().items()}
    order, mirrors = {place: number for number, place in enumerate(names)}, list(_mirrors(model, grid))
    return {
        name: names[min([place, *(mirror.place(place, grid) for mirror in mirrors)], key=order.__getitem__)]
        for place, name in names.items()
    }


def _mirrors(model: Model, building: Building) -> Iterator[_Mirror]:
    restraints = building.lateral_left or building.lateral, building.lateral_right or building.lateral
    one_way = any(isinstance(one, Spring) and (one.positive or one.negative) for one in (*restraints, building.lateral))
    if building.loads or case_loads(model) or one_way or model.masses:
        return
    places, panels = building.places(), set(building.panels().values())
    details = {places[name]: detail for name, detail in building._drawing().details.items()}
    used = {(place.role, name) for place, one in details.items() for name in (one.section, one.ends) if name}
    for mirror in map(_Mirror._make, product((False, True), repeat=3)):
        bays = building.spans["x"][:: -1 if mirror.x else 1], building.spans["z"][:: -1 if mirror.z else 1]
        if (
            bays[:: -1 if mirror.swap else 1] == (building.bays_x, building.bays_z)
            and (not mirror.x or restraints[0] == restraints[1])
            and (not mirror.swap or restraints == (building.lateral, building.lateral))
            and all(details.get(mirror.place(place, building)) == detail for place, detail in details.items())
            and all(mirror.place(place, building) in panels for place in panels)
            and all(_fits(model.sections[name], role, mirror) for role, name in used)
            and (not mirror.swap or all(_alike_both_ways(model.slabs[name]) for name in building.slab or ()))
            and all(_alike_at_columns(model.slabs[name], building, mirror) for name in building.slab or ())
            and _loads(building, mirror) == _loads(building, _Mirror(False, False, False))
        ):
            yield mirror


def _loads(building: Building, mirror: _Mirror) -> Counter[object]:
    size, found = (sum(building.spans["x"]), sum(building.spans["z"])), Counter[object]()
    for key, load in building._parts().items():
        assert isinstance(load, Patch | Partition)
        corners = [mirror.point(at.real, at.imag, size) for at in corners_of(region_of(building, key, load)).tolist()]
        sides = frozenset(map(frozenset, pairwise((round(x, 3), round(z, 3)) for x, z in corners)))
        found.update((level, load.dead, load.live, sides) for level in filter(load._is_at, building._levels()))
    return found


def _alike_both_ways(slab: Slab) -> bool:
    along_x, along_z = (
        Counter(bars.model_copy(update={"direction": None}) for bars in slab.layers_at(along, 0.0)) for along in "xz"
    )
    return along_x == along_z


def _alike_at_columns(slab: Slab, building: Building, mirror: _Mirror) -> bool:
    """Whether each column's image has its links, integrity bars, drop and capital."""
    given = {place: slab._at(name) for name, place in building.column_places().items()}
    sizes = [size for own in given.values() for size in (own.capital, own.drop and own.drop.size) if size]
    if mirror.swap and any(along_x != along_z for along_x, along_z in sizes):
        return False
    keys = {place: own.model_dump() for place, own in given.items()}
    return all(keys.get(mirror.place(place, building)) == own for place, own in keys.items())


def _fits(section: Section, role: str, mirror: _Mirror) -> bool:
    """Whether a section is its own image. A beam's must be so from side to side, whichever way it is mirrored."""
    if role == "beam":
        mirror = _Mirror(False, True, False)
    if isinstance(section, ElasticSection):
        return not mirror.swap or section.inertia_side == section.inertia
    if not isinstance(section, Rectangle | Circle | Tee) or getattr(section, "holes", None):
        return False
    width, height = (float(size) for size in section.outline().max(axis=0) - section.outline().min(axis=0))
    if isinstance(section, Tee) and (mirror.x or mirror.swap):
        return False
    hoops = section.stirrups
    if mirror.swap and (abs(width - height) > 1e-6 * height or (hoops and hoops.legs != (hoops.legs_across or 2))):
        return False
    bars, images = Counter[object](), Counter[object]()
    for layer in section.all_bars():
        if not layer.across and mirror.swap:  # Its bars are spread evenly, which says too little of where they are.
            return False
        for across in layer.across or (0.0,):
            at, size = (layer.depth - height / 2, across), round(layer.total_area() / len(layer.across or (0,)), 3)
            for found, (x, z) in ((bars, at), (images, mirror.point(*at, (0.0, 0.0)))):
                found[round(x, 3), round(z, 3), size, layer.diameter, layer.material] += 1
    return bars == images
