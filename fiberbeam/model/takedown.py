"""The load take-down of a frame or a building: what reaches each column and wall, found as by hand.

Each part of a floor rests on the nearest beam, wall or column. Each span of beam passes its load to its two supports by
the lever rule, and a cantilever to its one. Stiffness and continuity play no part.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
lazy import shapely
lazy from scipy.spatial import Voronoi

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model import load_places
from fiberbeam.model.combinations import DEAD, LIVE
from fiberbeam.model.forms import gravity
from fiberbeam.model.forms.detailing import at_level
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.forms.intact import on_pieces
from fiberbeam.model.load_path import LoadPath, Span
from fiberbeam.model.loads import Load, MemberLoad, Settlement, acts_on
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING, Region, coordinates, corners_of, in_plan, merged, nearest_on, part_name
from fiberbeam.model.structure import Structure

CARRIED = ("floor_area", "self_weight", "dead", "live", "factored")
"""What is taken down. An array of these is called a load here, and is positive downwards."""
_AREA, _WEIGHT, _DEAD, _LIVE, _FACTORED = np.eye(len(CARRIED))
_STEP = 250.0  # Numerical: mm. A beam or a wall collects its floor at places about so far apart.
_REACH = 500.0  # Numerical: mm. A support whose axis is further than this from a floor takes none of it.


class _Site(NamedTuple):
    """A place that collects load, for two nodes, of which the second has a `share`."""

    at: complex
    nodes: tuple[str, str]
    share: float = 0.0


class TakeDown:
    """`levels` has the load at each, with the weight of the storey under it. `uprights` has that at the foot of each
    column and each storey of a wall, by level and name.

    The `framework` is the structure with its slabs' nodes and strips too.
    """

    def __init__(self, model: Model, grid: Grid, structure: Structure, framework: Structure) -> None:
        self._structure, self._path = structure, LoadPath(structure)
        self.levels: dict[int, Floats] = defaultdict(_nothing)
        self.uprights: dict[tuple[int, str], Floats] = defaultdict(_nothing)
        self.bases: set[str] = set()
        """The names of those that stand on a support."""
        self._on_nodes: dict[str, Floats] = defaultdict(_nothing)
        self._on_uprights: dict[str, Floats] = defaultdict(_nothing)
        self._on_floors: dict[int, list[tuple[Region, Floats]]] = defaultdict(list)
        self._on_slabs: dict[int, list[tuple[complex, Floats]]] = defaultdict(list)
        self._level = {node: structure.heights.index(point[1]) for node, point in structure.nodes.items()}
        self._held = {self._path.body(node) for node, support in structure.supports.items() if support.holds("y")}
        self._under: dict[str, list[str]] = defaultdict(list)
        for name, (_, head) in self._path.uprights.items():
            self._under[self._path.body(head)].append(name)
        self._carriers: dict[str, list[Span]] = defaultdict(list)
        self._carried: dict[str, list[str]] = defaultdict(list)
        for span in self._path.spans:
            for node in span.carries if span.supports else ():
                self._carriers[node].append(span)
                self._carried[self._path.body(node)].append(node)
        self._add_gravity(model, grid)
        cases = model.load_cases
        for loads, kind in ((grid.loads, _FACTORED), (cases.get(DEAD, ()), _DEAD), (cases.get(LIVE, ()), _LIVE)):
            self._add_listed(framework, on_pieces(structure, loads), kind)
        for level in range(len(structure.heights) - 1, 0, -1):
            self._take_down(level)

    def _add_gravity(self, model: Model, grid: Grid) -> None:
        structure = self._structure
        on_members, on_panels = list[tuple[Mapping[str, float], Floats]](), list[tuple[gravity.Given, Floats]]()
        if model.self_weight:
            sections = structure.all_sections(model.sections)
            masses = {name: section.mass(model.materials) for name, section in sections.items()}
            shared, slabs = gravity.slab_weights(structure, model.slabs, sections)
            on_members += [(gravity.own_weights(structure, masses), _WEIGHT), (shared, _WEIGHT)]
            on_panels += [(one, one.dead * _WEIGHT) for one in slabs]
        if model.building:
            beams, edges = gravity.cladding(model.building, structure)
            on_members.append((beams, _DEAD))
            given = (*gravity.floor_loads(model.building, structure), *edges)
            on_panels += [(one, one.dead * _DEAD + one.live * _LIVE) for one in given]
        levels = {name: role.level for name, role in structure.roles.items() if role.kind == "beam"}
        by_level = [(grid.line_load, _FACTORED)]
        if frame := model.frame:
            width = frame.tributary_width or 1.0
            by_level += [
                (frame.dead, width * _DEAD),
                (frame.live, width * _LIVE),
                ((frame.tributary_width or 0,), _AREA),
            ]
        on_members += [({name: at_level(own, at) for name, at in levels.items()}, kind) for own, kind in by_level]
        for sizes, kind in on_members:
            for name, size in sizes.items():
                self._add_on_member(name, size * structure.length(name) * kind)
        regions = [(one.panel, one.region, load) for one, load in on_panels]
        for name, region, load in (*regions, *((name, one.region, _AREA) for name, one in structure.panels.items())):
            self._on_floors[level := structure.panels[name].level].append((region, load))
            self.levels[level] += load * (region.area or region.length)

    def _add_on_member(self, name: str, load: Floats, at: complex | None = None) -> None:
        self.levels[self._structure.roles[name].level] += load
        if name in self._path.uprights:
            self._on_uprights[name] += load
        else:
            self._lever(self._structure.members[name].nodes, load, at)

    def _add_listed(self, framework: Structure, loads: Iterable[Load], kind: Floats) -> None:
        for one in (one for one in loads if not isinstance(one, Settlement)):
            load, name = -load_places.total(framework, one).y * kind, acts_on(one)[1]
            place = load_places.centre(framework, one)
            if isinstance(one, MemberLoad) and name in self._structure.members:
                self._add_on_member(name, load, in_plan(place))
                continue
            level = int(np.abs(np.subtract(self._structure.heights, place.y)).argmin())
            self.levels[max(level, 1)] += load
            if name in self._structure.nodes:
                self._on_nodes[name] += load
            else:
                self._on_slabs[level].append((in_plan(place), load))

    def _at(self, node: str) -> complex:
        return in_plan(self._structure.nodes[node])

    def _lever(self, nodes: Sequence[str], load: Floats, at: complex | None) -> None:
        """Onto one node, or two. With no place, it is half way."""
        start, end = self._at(nodes[0]), self._at(nodes[-1])
        share = 0.5 if at is None or start == end else ((at - start) / (end - start)).real
        self._on_nodes[nodes[0]] += (1 - share) * load
        self._on_nodes[nodes[-1]] += share * load

    def _sites(self, level: int) -> list[_Site]:
        """Walls come last, so that they prevail over beams that lie on them."""
        structure, found = self._structure, list[_Site]()
        for span in self._path.spans:
            for name in span.members if span.supports and structure.roles[span.members[0]].level == level else ():
                first, second = nodes = structure.members[name].nodes
                found += [_Site(at, nodes, share) for at, share in _along(self._at(first), self._at(second))]
        found += [_Site(self._at(node), (node, node)) for node in sorted(self._held) if self._level[node] == level]
        for name, (_, head) in self._path.uprights.items():
            if (role := structure.roles[name]).level == level:
                found += [_Site(at, (head, head)) for at, _ in _along(*role.line or (self._at(head),) * 2)]
        return list({complex(round(site.at.real), round(site.at.imag)): site for site in found}.values())

    def _take_down(self, level: int) -> None:
        structure, path, sites = self._structure, self._path, self._sites(level)
        nodes = [node for node, own in self._level.items() if own == level]
        for node in nodes:
            if node not in path.propped and node not in self._carriers and node in self._on_nodes:
                self._rest(node, self._at(node), self._on_nodes.pop(node))
        if sites:
            floor = merged([panel.region for panel in structure.panels.values() if panel.level == level])
            places = np.array([site.at for site in sites])
            loads = _from_floor(floor, places, self._on_floors[level])
            for at, load in self._on_slabs[level]:
                loads += np.outer(_shares_of_a_point(floor, places, at), load)
            for site, load in zip(sites, loads, strict=True):
                if path.body(site.nodes[0]) in self._under and site.nodes[0] == site.nodes[1]:
                    self._rest(site.nodes[0], site.at, load)
                else:
                    self._on_nodes[site.nodes[0]] += (1 - site.share) * load
                    self._on_nodes[site.nodes[1]] += site.share * load
        for node in [node for node in reversed(self._carriers) if self._level[node] == level]:
            load = self._on_nodes.pop(node, _nothing()) / len(self._carriers[node])  # Beams that cross share alike.
            for span in self._carriers[node]:
                self._lever(span.supports, load, self._at(node))
        for node in filter(self._on_nodes.__contains__, nodes):
            self._rest(node, self._at(node), self._on_nodes.pop(node))
        for name, (foot, _) in path.uprights.items():
            if (role := structure.roles[name]).level == level:
                load, whole = self._on_uprights[name], f"{part_name(name)}-{level}" if role.line else name
                self.uprights[level, whole] += load
                if path.body(foot) in self._held:
                    self.bases.add(whole)
                for at, _ in (places_on_it := _along(*role.line or (self._at(foot),) * 2)):
                    self._rest(foot, at, load / len(places_on_it))

    def _rest(self, node: str, at: complex, load: Floats) -> None:
        """A load on a node, or at a place on the wall that has that node, goes to whatever is under it."""
        body, roles, uprights = self._path.body(node), self._structure.roles, self._path.uprights
        if body in self._held:
            return

        def distance(name: str) -> float:
            return abs(nearest_on(roles[name].line or (self._at(uprights[name][1]),) * 2, at) - at)

        if under := self._under.get(body):
            own = [name for name in under if uprights[name][1] == node and not roles[name].line]
            self._on_uprights[own[0] if own else min(under, key=distance)] += load
        elif carried := self._carried.get(body):
            self._on_nodes[min(carried, key=lambda one: abs(self._at(one) - at))] += load
        else:
            self._on_slabs[self._level[node]].append((at, load))


def _nothing() -> Floats:
    return np.zeros(len(CARRIED))


def _along(start: complex, end: complex) -> list[tuple[complex, float]]:
    """The middles of an even number of equal lengths of a line, each with its share of the way along."""
    count = 2 * math.ceil(abs(end - start) / _STEP / 2 - 1e-6) or 1
    return [(start + (end - start) * (n + 0.5) / count, (n + 0.5) / count) for n in range(count)]


def _nearest_to(places: np.ndarray, within: Region) -> np.ndarray:
    """For each place, all that is nearer to it than to any other: its Voronoi cell. Four far places close the cells.

    Shapely's own diagram has crossed cells where places lie on one circle, as those of a turned grid do.
    """
    far = 4 * np.abs(corners_of(within) - places[0]).max() + 4 * np.abs(places - places[0]).max()
    diagram = Voronoi(coordinates(np.append(places - places[0], far * 1j ** np.arange(4))))
    cells = [diagram.regions[region] for region in diagram.point_region[: places.size]]
    corners = diagram.vertices[np.concatenate(cells)] + coordinates(places[0])
    owners = np.repeat(np.arange(places.size), list(map(len, cells)))
    return np.asarray(shapely.convex_hull(shapely.multipoints(corners, indices=owners)))


@lru_cache(maxsize=4)
def _tributary(floor: Region, places: tuple[complex, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The areas into which the supports' places divide a floor, and the number of the place for each."""
    points, areas, owners = shapely.points(coordinates(np.array(places))), [], []
    for piece in shapely.get_parts(floor.buffer(1e-3, join_style="mitre")):
        near = np.flatnonzero(shapely.dwithin(piece, points, _REACH))
        near = near if near.size else np.arange(len(places))
        areas.append(shapely.intersection(_nearest_to(np.take(places, near), piece), piece))
        owners.append(near)
    return np.concatenate(areas), np.concatenate(owners)


def _from_floor(floor: Region, places: np.ndarray, loads: Sequence[tuple[Region, Floats]]) -> Floats:
    """The load at each place, from loads by area or by length."""
    found, alike = np.zeros((places.size, len(CARRIED))), defaultdict[Region, Floats](_nothing)
    for region, load in loads:
        alike[region] += load
    if alike:
        areas, owners = _tributary(floor, tuple(places.tolist()))
        tree = shapely.STRtree(areas)
        for region, load in alike.items():
            near, measure = tree.query(region), shapely.area if region.area else shapely.length
            sizes = measure(shapely.intersection(areas[near], region))
            # A line between two areas is in both, so they share it.
            np.add.at(found, owners[near], np.outer(sizes * measure(region) / sizes.sum(), load))
    return found


def _shares_of_a_point(floor: Region, places: np.ndarray, at: complex) -> Floats:
    """Each support has the share of the point's own tributary area that it would otherwise have had (Sibson 1981).

    Between supports, that agrees with the lever rule.
    """
    apart, shares = np.abs(places - at), np.zeros(places.size)
    is_on_slab = apart.min() > TOUCHING and floor.dwithin(shapely.Point(at.real, at.imag), _REACH)
    if is_on_slab and (own := _nearest_to(np.append(places, at), floor)[-1] & floor).area:
        return _from_floor(floor, places, [(own, _AREA / own.area)])[:, 0]
    shares[apart.argmin()] = 1.0
    return shares
