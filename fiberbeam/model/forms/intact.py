"""Expanding a frame or a building into a structure with every member in place, and its gravity loads."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

lazy import shapely

from fiberbeam.materials.law import Material
from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.forms import gravity
from fiberbeam.model.forms.bays import cells_in, with_bays
from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.column_heads import wrong_heads
from fiberbeam.model.forms.floors import floor_panels, joined_floor, thicknesses, too_wide, wrong_beams
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.forms.walls import Lost
from fiberbeam.model.load_path import Hanging, LoadPath
from fiberbeam.model.loads import FloorLoad, Load, MemberLoad
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section
from fiberbeam.sections.slab import Slab


class Intact(NamedTuple):
    """A structure with every member in place and no stage yet, and its gravity loads."""

    structure: Structure
    gravity: list[Load]

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (Stage(control="load", loads=tuple(self.gravity)),) if self.gravity else ()

    def carrying(self, loads: Iterable[Load]) -> Intact:
        return Intact(self.structure, [*self.gravity, *on_pieces(self.structure, loads)])


class Catalogue(NamedTuple):
    """What a form takes from the rest of its model."""

    materials: Mapping[str, Material]
    sections: Mapping[str, Section]
    slabs: Mapping[str, Slab]
    self_weight: bool
    slip_joints: bool
    refine: int


def expand(grid: Grid, given: Catalogue, lost: Lost) -> Intact:
    """What is to be `lost` decides only where walls are cut, and where slabs have a fine mesh."""
    building = grid if isinstance(grid, Building) else None
    panels = floor_panels(building) if building else {}
    slabs = thicknesses(panels, given.slabs)
    framing = grid._framing(given.sections, slabs, lost)
    structure = replace(grid._joined(framing, given.slip_joints), panels=panels)
    given = given._replace(sections=structure.all_sections(given.sections))
    if building and slabs:
        structure = _with_slabs(building, structure, given, slabs, lost, framing.walls.loose)
    return Intact(structure, _gravity(grid, structure, given)).carrying(grid.loads)


def _with_slabs(
    building: Building, structure: Structure, given: Catalogue, slabs: Mapping[int, float], lost: Lost, loose: set[str]
) -> Structure:
    rigid, hanging = building.joints == "rigid", None
    if building.fine == "near" and (members := structure.members_named(lost.names)):
        hanging = Hanging(LoadPath(structure), members).regions
    floors, mistakes = [], list(too_wide(building, structure, given.sections))
    for level, thickness in slabs.items():
        floor = joined_floor(structure, given.sections, level, thickness, loose)._replace(rigid_joints=rigid)
        mistakes += wrong_beams(structure, floor, given.sections)
        near = None if hanging is None else hanging.get(level, shapely.Polygon())
        floors.append(with_bays(building, structure, floor, near, given.refine))
    mistakes += wrong_heads(structure, floors, given.slabs, given.sections)
    if mistakes := [*too_many_cells("building", round(sum(cells_in(structure, one) for one in floors))), *mistakes]:
        raise ValueError("\n".join(dict.fromkeys(mistakes)))
    return replace(structure, floors=tuple(floors))


def _gravity(grid: Grid, structure: Structure, given: Catalogue) -> list[Load]:
    factors, dead, on_floors = grid.factors, list[dict[str, float]](), list[gravity.Given]()
    if given.self_weight:
        masses = {name: section.mass(given.materials) for name, section in given.sections.items()}
        shared, on_floors = gravity.slab_weights(structure, given.slabs, given.sections)
        dead += [gravity.own_weights(structure, masses), shared]
    if isinstance(grid, Building):
        on_beams, on_edges = gravity.cladding(grid, structure)
        dead, on_floors = [*dead, on_beams], [*on_floors, *gravity.floor_loads(grid, structure), *on_edges]
    by_level = [grid._on_beams(level) for level in range(len(structure.heights))]
    down = {name: by_level[role.level] if role.kind == "beam" else 0.0 for name, role in structure.roles.items()}
    for name, load in (row for own in dead for row in own.items()):
        down[name] += factors.dead * load
    sizes = ((one, factors.dead * one.dead + factors.live * one.live) for one in on_floors)
    floors = (FloorLoad(panel=one.panel, y=-size, region=one.region) for one, size in sizes if size)
    return [*gravity.on_members(down), *floors]


def on_pieces(structure: Structure, loads: Iterable[Load]) -> Iterator[Load]:
    """A load on a beam that other parts have cut is shared among its pieces. Distances run from its first node."""
    for load in loads:
        if not isinstance(load, MemberLoad) or load.member in structure.members:
            yield load
            continue
        pieces = [name for name in structure.members_named([load.member]) if structure.roles[name].kind == "beam"]
        whole, origin = sum(map(structure.length, pieces)), 0.0
        if not pieces:
            yield load
        elif (furthest := max(load.at or 0.0, load.start or 0.0, load.end or 0.0)) > 1.001 * whole:
            raise ValueError(
                f"loads: beam {load.member!r} is {whole:g} mm long, so {furthest:g} mm is off it; lessen it"
            )
        first, last = load.start or 0.0, load.end or whole
        for name in pieces:
            length, own = structure.length(name), load.model_copy(update={"member": name})
            start, end = max(first, origin), min(last, origin + length)
            if load.at is not None and (load.at <= origin + length or name == pieces[-1]):
                yield own.model_copy(update={"at": load.at - origin})
                break
            if load.is_even:
                yield own
            elif load.at is None and start < end:
                pairs = {key: pair for key in "xyz" if isinstance(pair := getattr(load, key), tuple)}
                shares = [(at - first) / (last - first) for at in (start, end)]
                sizes = {key: tuple(a + (b - a) * share for share in shares) for key, (a, b) in pairs.items()}
                yield own.model_copy(update=sizes | {"start": start - origin, "end": end - origin})
            origin += length


def with_pieces(structure: Structure, stage: Stage) -> Stage:
    """A stage that names a whole beam or wall, as one that names its members."""
    remove = tuple(one for name in stage.remove for one in structure.members_named([name]) or [name])
    return stage.model_copy(update={"remove": remove, "loads": tuple(on_pieces(structure, stage.loads))})
