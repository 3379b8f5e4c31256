"""The gap that a loss leaves, and which loads are over it. A pushdown raises those, and holds the others."""

from collections.abc import Iterable, Sequence

lazy import shapely

from fiberbeam.model import load_places
from fiberbeam.model.forms.gravity import part_within
from fiberbeam.model.load_path import Hanging, LoadPath
from fiberbeam.model.loads import SIZES, FloorLoad, Load, MemberLoad, acts_on
from fiberbeam.model.places import TOUCHING, in_plan
from fiberbeam.model.structure import Loss


class Gap:
    """`names` are those of what is lost."""

    def __init__(self, path: LoadPath, names: tuple[str, ...]) -> None:
        self.path, self._names, self.structure = path, names, path.structure
        self.members = self.structure.members_named(names)
        self.hanging = hanging = Hanging(path, self.members)
        self._beams = tuple(name for span in hanging.spans for name in span.members if name not in self.members)
        self._over = {*self._beams, *hanging.uprights}
        self.heads = {name: self._head(name) for name in names}

    def _head(self, name: str) -> str:
        """Of the nodes that it held up, and that keep something if any does, that nearest to their middle."""
        nodes, places = self.path.held_by(self.structure.members_named([name])), self.structure.places
        middle = sum(in_plan(places[node]) for node in nodes) / len(nodes)
        return min(nodes, key=lambda node: (not self.is_held(node, self.members), abs(in_plan(places[node]) - middle)))

    def is_held(self, node: str, lost: Sequence[str]) -> bool:
        """Whether it keeps a member or a slab."""
        structure = self.structure
        is_tied = node in structure.floor_nodes or node in structure.links or node in structure.links.values()
        return is_tied or not set(structure.meeting[node]).issubset(lost)

    def first_held(self, names: Sequence[str], gone: Sequence[str]) -> str:
        """The first of some heads that keeps a member or a slab. One between two lost columns may have neither."""
        heads, lost = [self.heads[name] for name in names], self.structure.members_named(gone)
        return next((node for node in heads if self.is_held(node, lost)), heads[0])

    def loss(self, demand: float) -> Loss:
        regions, heads = self.hanging.regions, tuple(self.heads.values())
        panels = tuple(
            name
            for name, panel in self.structure.panels.items()
            if panel.level in regions and not part_within(panel.region, regions[panel.level]).is_empty
        )
        headroom, nodes = min(map(self._headroom, self.members)), tuple(self.hanging.nodes)
        span = self._span() or headroom
        return Loss(self._names, self.members, heads, nodes, self._beams, demand, headroom, span, panels)

    def _headroom(self, member: str) -> float:
        """The height of its storey."""
        places = self.structure.places
        low, high = sorted(places[node].y for node in self.structure.members[member].nodes)
        if member in self.path.uprights:
            return high - low
        below = (place.y for place in places.values() if place.y < low - TOUCHING)
        return low - max(below, default=low - self.structure.size)

    def _span(self) -> float | None:
        """The shortest of the beams that hang, and of the slabs from the gap to the next column."""
        structure, hanging = self.structure, self.hanging
        spans = [sum(map(structure.length, span.members)) for span in hanging.spans if len(span.supports) == 2]
        heads, uprights = self.heads.values(), self.path.uprights if structure.floors else {}
        columns = (head for name, (_, head) in uprights.items() if structure.roles[name].kind == "column")
        others = [structure.places[node] for node in columns if node not in hanging.nodes or node in heads]
        for apart in (place - structure.places[head] for head in heads for place in others):
            if abs(apart.y) < TOUCHING < abs(apart):
                spans.append(abs(apart))
        return min(spans, default=None)

    def is_placed(self, load: Load) -> bool:
        """One on a slab's node or strip is weighed only once the mesh has placed it."""
        return not self.structure.is_in_a_floor(acts_on(load)[1])

    def raised_and_kept(self, loads: Iterable[Load]) -> tuple[list[Load], list[Load]]:
        raised, kept = list[Load](), list[Load]()
        for load in loads:
            if isinstance(load, MemberLoad) and load.member in self.members:
                continue
            falling, held = self._parts(load) if isinstance(load, FloorLoad) else self._falling_and_held(load)
            raised += [falling] if falling else []
            kept += [held] if held else []
        return raised, kept

    def _parts(self, load: FloorLoad) -> tuple[Load | None, Load | None]:
        region = self.hanging.regions.get(self.structure.panels[load.panel].level)
        if region is None:
            return None, load
        region = region.buffer(1e-6, join_style="mitre")  # A line along its edge is within it.
        if (inside := part_within(load.region, region)).is_empty:
            return None, load
        if (outside := part_within(load.region, load.region - region)).is_empty:
            return load, None
        return load.model_copy(update={"region": inside}), load.model_copy(update={"region": outside})

    def _is_over(self, load: Load) -> bool:
        """What a slab adds to a beam or a panel has that one's name, and then a colon."""
        structure, (kind, name) = self.structure, acts_on(load)
        owner = name.rpartition(":")[0]
        if name in (self._over if kind == "member" else self.hanging.nodes) or owner in self._beams:
            return True
        if owner not in structure.panels or not self.is_placed(load):
            return False
        place, region = load_places.centre(structure, load), self.hanging.regions.get(structure.panels[owner].level)
        return bool(region and region.dwithin(shapely.Point(place.x, place.z), TOUCHING))

    def _falling_and_held(self, load: Load) -> tuple[Load | None, Load | None]:
        """A load's weight and moments, which a pushdown raises; and its side forces and free strains, which stay."""
        along = isinstance(load, MemberLoad) and load.axes == "member" and load.member in self.path.uprights
        falling = {"x" if along else "y", "rx", "ry", "rz"}
        given = {key for key in SIZES if getattr(load, key, 0.0)}
        if not self._is_over(load) or (given and given.isdisjoint(falling)):
            return None, load
        if given <= falling:
            return load, None
        first, second = (
            load.model_copy(update=dict.fromkeys(keys, 0.0)) for keys in (given - falling, given & falling)
        )
        return first, second
