"""The gap that a loss leaves, and which loads are over it. A pushdown raises those, and holds the others."""

import math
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
        self._path, self._names, self.structure = path, names, path.structure
        self.members = self.structure.members_named(names)
        self._hanging = hanging = Hanging(path, self.members)
        self._beams = tuple(name for span in hanging.spans for name in span.members if name not in self.members)
        self._over = {*self._beams, *hanging.uprights}
        self._heads = {name: self._head(name) for name in names}

    def _head(self, name: str) -> str:
        """Of the nodes that it held up, and that keep something if any does, that nearest to their middle."""
        nodes, places = self._path.held_by(self.structure.members_named([name])), self.structure.places
        middle = sum(in_plan(places[node]) for node in nodes) / len(nodes)
        return min(nodes, key=lambda node: (not self.is_held(node, self.members), abs(in_plan(places[node]) - middle)))

    def is_held(self, node: str, lost: Sequence[str]) -> bool:
        """Whether it keeps a member or a slab."""
        structure = self.structure
        is_tied = node in structure.floor_nodes or node in structure.links or node in structure.links.values()
        return is_tied or not set(structure.meeting[node]).issubset(lost)

    def first_held(self, names: Sequence[str], gone: Sequence[str]) -> str:
        """The first of some heads that keeps a member or a slab. One between two lost columns may have neither."""
        heads, lost = [self._heads[name] for name in names], self.structure.members_named(gone)
        return next((node for node in heads if self.is_held(node, lost)), heads[0])

    def loss(self, demand: float) -> Loss:
        regions, heads = self._hanging.regions, tuple(self._heads.values())
        panels = tuple(
            name
            for name, panel in self.structure.panels.items()
            if panel.level in regions and not part_within(panel.region, regions[panel.level]).is_empty
        )
        headroom, nodes = min(map(self._headroom, self.members)), tuple(self._hanging.nodes)
        return Loss(
            self._names, self.members, heads, nodes, self._beams, demand, headroom, self._span() or headroom, panels
        )

    def _headroom(self, member: str) -> float:
        """The height of its storey."""
        places = self.structure.places
        low, high = sorted(places[node].y for node in self.structure.members[member].nodes)
        if member in self._path.uprights:
            return high - low
        return low - max(
            (place.y for place in places.values() if place.y < low - TOUCHING), default=low - self.structure.size
        )

    def _span(self) -> float | None:
        """The shortest of the beams that hang, and of the slabs from the gap to the next column."""
        structure, hanging = self.structure, self._hanging
        spans = [sum(map(structure.length, span.members)) for span in hanging.spans if len(span.supports) == 2]
        columns = [
            head
            for name, (_, head) in self._path.uprights.items()
            if structure.floors and not structure.roles[name].line
        ]
        for lost in map(structure.places.__getitem__, self._heads.values()):
            others = (
                structure.places[node] - lost
                for node in columns
                if node not in hanging.nodes or node in self._heads.values()
            )
            spans += [abs(apart) for apart in others if abs(apart.y) < TOUCHING < abs(apart)]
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
        region = self._hanging.regions.get(self.structure.panels[load.panel].level)
        if (
            region is None
            or (inside := part_within(load.region, region := region.buffer(1e-6, join_style="mitre"))).is_empty
        ):
            return None, load
        if (outside := part_within(load.region, load.region - region)).is_empty:
            return load, None
        return load.model_copy(update={"region": inside}), load.model_copy(update={"region": outside})

    def _is_over(self, load: Load) -> bool:
        """What a slab adds to a beam or a panel has that one's name, and then a colon."""
        structure, (kind, name) = self.structure, acts_on(load)
        owner = name.rpartition(":")[0]
        if name in (self._over if kind == "member" else self._hanging.nodes) or owner in self._beams:
            return True
        if owner not in structure.panels or not self.is_placed(load):
            return False
        place, region = load_places.centre(structure, load), self._hanging.regions.get(structure.panels[owner].level)
        return bool(region and region.dwithin(shapely.Point(place.x, place.z), TOUCHING))

    def _falling_and_held(self, load: Load) -> tuple[Load | None, Load | None]:
        """A load's weight and moments, which a pushdown raises; and its side forces and free strains, which stay."""
        along = isinstance(load, MemberLoad) and load.axes == "member" and load.member in self._path.uprights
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

    def _lines(self) -> dict[str, list[str]]:
        """For each lost column, the nodes from its head to the roof. Any others make a point load meaningless."""
        structure, uprights = self.structure, self._path.uprights
        above, lines = {foot: name for name, (foot, _) in uprights.items()}, dict[str, list[str]]()
        for name, head in self._heads.items():
            lines[name] = line = [head]
            while line[-1] in above:
                if above[line[-1]] in self.members:
                    raise ValueError(
                        f"removal.pattern: a point load on the roof cannot reach past a second lost column over "
                        f"{name}; use pattern = 'bays'"
                    )
                line.append(uprights[above[line[-1]]][1])
        nodes, hanging = {node for line in lines.values() for node in line}, self._hanging
        ends = [node for span in hanging.spans for node in span.supports if node in hanging.nodes]
        ends += [uprights[name][0] for name in hanging.uprights]
        panels = (structure.panels[name] for name in self.loss(0.0).panels)
        is_plain = all(one.region.equals(one.region.envelope) and self._is_a_bay(one.region) for one in panels)
        if not (is_plain and nodes.issuperset(ends) and uprights.keys() >= set(self.members)) or structure.links:
            raise ValueError(
                "removal.pattern: a point load stands only for what a column carries in plain bays, with no wall, "
                "transfer or secondary beam; use pattern = 'bays'"
            )
        return lines

    def _is_a_bay(self, region: object) -> bool:
        corners = {(round(x), round(z)) for x, z in shapely.get_coordinates(region).tolist()}
        return corners <= {(round(place.x), round(place.z)) for place in self.structure.places.values()}

    def roofs(self) -> list[str]:
        return [line[-1] for line in self._lines().values()]

    def tributary(self, raised: Iterable[Load]) -> float:
        """What the lever rule puts on the lost columns."""
        structure, nodes = self.structure, {node for line in self._lines().values() for node in line}
        spans = {name: span for span in self._hanging.spans for name in (*span.members, *span.carries)}
        total = 0.0
        for load in filter(self.is_placed, raised):
            name, at, share = acts_on(load)[1], load_places.centre(structure, load), 1.0
            owner = name if name in spans or name in structure.panels else name.rpartition(":")[0]
            if owner in structure.panels:
                left, front, right, back = structure.panels[owner].region.bounds
                corners = (
                    place for place in map(structure.places.__getitem__, nodes) if abs(place.y - at.y) < TOUCHING
                )
                levers = (
                    (1 - abs(at.x - one.x) / (right - left), 1 - abs(at.z - one.z) / (back - front), one)
                    for one in corners
                )
                share = sum(a * b for a, b, one in levers if left <= one.x <= right and front <= one.z <= back)
            elif owner in spans and len(spans[owner].supports) == 2:
                ends = [structure.places[node] for node in spans[owner].supports]
                levers_of = (1 - math.dist(at[::2], end[::2]) / math.dist(ends[0][::2], ends[1][::2]) for end in ends)
                share = sum(
                    lever for node, lever in zip(spans[owner].supports, levers_of, strict=True) if node in nodes
                )
            total -= share * load_places.total(structure, load).y
        return total
