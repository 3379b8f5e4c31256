"""What hangs when members are lost: the nodes, members and parts of floors whose load they carried.

It follows a load take-down in reverse. A span of beam hangs if any of its nodes does, and so then do the nodes that it
carries, and whatever stands on those. A floor hangs as far as the next supports that still hold.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
lazy import shapely

from fiberbeam.model.places import TOUCHING, Line, Region, coordinates, in_plan, merged, nearest_on
from fiberbeam.model.structure import Structure

_STRAIGHT = 0.9  # Numerical: the cosine of the greatest kink in a beam that runs on past another.
_SAMPLES = (0.25, 0.5, 0.75)  # Numerical: the places along a beam or a wall from which its floor is found.


class Span(NamedTuple):
    """Members in a row between two `supports`, or from one, and the other nodes, which it `carries`."""

    members: tuple[str, ...]
    supports: tuple[str, ...]
    carries: tuple[str, ...]


def is_upright(structure: Structure, name: str) -> bool:
    """Whether a member is a column or a wall. In the general form, those are steeper than 45 degrees."""
    if name in structure.roles:
        return structure.roles[name].kind in ("column", "wall")
    return abs(structure.axes(structure.members[name]).along.y) > 0.5**0.5


def foot_and_head(structure: Structure, name: str) -> tuple[str, str]:
    foot, head = sorted(structure.members[name].nodes, key=lambda node: structure.places[node].y)
    return foot, head


class LoadPath:
    """Which parts of an intact structure carry which."""

    def __init__(self, structure: Structure) -> None:
        self.structure, roles = structure, structure.roles
        self.uprights = {n: foot_and_head(structure, n) for n in structure.members if is_upright(structure, n)}
        # A slab's strips may be listed among the members, but have no role.
        beams = (name for name, role in roles.items() if role.kind == "beam") if roles else structure.members
        self._beams = [name for name in beams if name not in self.uprights]
        held = [node for node, support in structure.supports.items() if support.holds("y")]
        bodies = {self.body(node) for node in (*held, *(head for _, head in self.uprights.values()))}
        self.propped = {node for node in structure.nodes if self.body(node) in bodies}
        """The nodes on a column, a wall or a support."""
        self.spans = list(self._spans())

    def body(self, node: str) -> str:
        return self.structure.links.get(node, node)

    def _rows(self) -> Iterator[tuple[list[str], list[str]]]:
        """The nodes and members of each row of beams that run on from one another, between two props at the most."""
        structure, leaving = self.structure, dict[str, dict[str, str]]()
        for name in self._beams:
            for node, far in (structure.members[name].nodes, structure.members[name].nodes[::-1]):
                leaving.setdefault(node, {})[name] = far

        def onward(node: str, name: str) -> str | None:
            if node in self.propped:
                return None
            ways = {one: (structure.places[far] - structure.places[node]).unit() for one, far in leaving[node].items()}
            cosine, other = min((way.dot(ways[name]), one) for one, way in ways.items())
            return other if other != name and (cosine < -_STRAIGHT or len(ways) == 2) else None

        seen = set[str]()
        for first in self._beams:
            if first not in seen:
                seen.add(first)
                nodes, members = list(structure.members[first].nodes), [first]
                for _ in range(2):
                    while (more := onward(nodes[-1], members[-1])) and more not in seen:
                        seen.add(more)
                        nodes, members = [*nodes, leaving[nodes[-1]][more]], [*members, more]
                    nodes, members = nodes[::-1], members[::-1]
                yield nodes, members

    def _spans(self) -> Iterator[Span]:
        """Those between props come first, then those that rest on these. A cantilever is the last resort."""
        carried, rows = set(self.propped), list(self._rows())
        while rows:
            found, left = list[Span](), []
            for nodes, members in rows:
                stops = [n for n, node in enumerate(nodes) if node in carried]
                for a, b in pairwise(stops):
                    found.append(Span(tuple(members[a:b]), (nodes[a], nodes[b]), tuple(nodes[a + 1 : b])))
                cuts = [(0, stops[0]), (stops[-1], len(members))] if stops else [(0, len(members))]
                left += [(nodes[a : b + 1], members[a:b]) for a, b in cuts if a < b]
            rows = left
            if not found:  # What touches nothing that is carried rests on a slab, and has no support.
                rows = [row for row in left if carried.isdisjoint(row[0])]
                for nodes, members in [row for row in left if not carried.isdisjoint(row[0])] or left:
                    supports = tuple(node for node in nodes if node in carried)
                    found.append(Span(tuple(members), supports, tuple(node for node in nodes if node not in carried)))
                rows = rows if len(rows) < len(left) else []
            carried.update(node for span in found for node in span.carries)
            yield from found

    def held_by(self, lost: Collection[str]) -> list[str]:
        """The nodes that some members hold up directly."""
        heads = [self.uprights[name][1] for name in lost if name in self.uprights]
        return heads + [node for span in self.spans if not set(span.members).isdisjoint(lost) for node in span.carries]


class Hanging:
    """The `nodes`, `spans`, `uprights` and the `regions` of each level's floor that hang without the `lost` members."""

    def __init__(self, path: LoadPath, lost: Collection[str]) -> None:
        self._path, self._structure, self._lost = path, path.structure, lost
        self.nodes: dict[str, None] = {}
        self.spans: dict[Span, None] = {span: None for span in path.spans if not set(span.members).isdisjoint(lost)}
        self.uprights: list[str] = []
        self.regions: dict[int, Region] = {}
        self._next: dict[str, list[str | Span]] = {}
        for name, (foot, _) in path.uprights.items():
            self._next.setdefault(foot, []).append(name)
        for span in path.spans:
            for node in (*span.supports, *span.carries):
                self._next.setdefault(node, []).append(span)
        self._with: dict[str, list[str]] = {}
        for node in self._structure.nodes:
            self._with.setdefault(path.body(node), []).append(node)
        self._spread(path.held_by(lost))
        for level in sorted({panel.level for panel in self._structure.panels.values()}):
            while self._add_region(level):
                pass

    def _spread(self, nodes: Iterable[str]) -> None:
        left = list(nodes)
        for node in left:
            if node not in self.nodes:
                self.nodes[node] = None
                left += self._with[self._path.body(node)]
                for carried in self._next.get(node, ()):
                    if isinstance(carried, Span):
                        self.spans[carried] = None
                        left += carried.carries
                    elif carried not in self._lost:
                        self.uprights.append(carried)
                        left.append(self._path.uprights[carried][1])

    def _add_region(self, level: int) -> bool:
        """Returns whether more now hangs: what stands on the slab within it."""
        structure, path = self._structure, self._path
        own = {name for name, role in structure.roles.items() if role.level == level}
        lines: dict[bool, list[Line]] = {True: [], False: []}
        for name in filter(own.__contains__, path.uprights):
            head = path.uprights[name][1]
            lines[head in self.nodes].append(structure.roles[name].line or (in_plan(structure.nodes[head]),) * 2)
        for span in path.spans:
            if span.members[0] in own and (span.supports or span in self.spans):
                ends = (map(structure.nodes.__getitem__, structure.members[name].nodes) for name in span.members)
                lines[span in self.spans] += [(in_plan(start), in_plan(end)) for start, end in ends]
        height = structure.heights[level]
        here = {node: in_plan(point) for node, point in structure.nodes.items() if point[1] == height}
        lines[False] += [(here[node],) * 2 for node in here if node in structure.supports and node in path.propped]
        starts = [a + (b - a) * share for a, b in lines[True] for share in _SAMPLES]
        starts += [at for node, at in here.items() if node in self.nodes and node not in path.propped]
        if not starts:
            return False
        floors = [panel.region for panel in structure.panels.values() if panel.level == level]
        box = shapely.total_bounds(floors) + np.array([-1, -1, 1, 1]) * structure.size / 10
        held = np.reshape(lines[False], (-1, 2)).T
        self.regions[level] = merged([_within_supports(start, held, box) for start in dict.fromkeys(starts)])
        inside = self.regions[level].buffer(-TOUCHING)
        carried = {node for span in path.spans if span.supports for node in span.carries}
        framed = (node for node in here if not structure.roles.keys().isdisjoint(structure.meeting[node]))
        standing = [node for node in framed if not (node in self.nodes or node in path.propped or node in carried)]
        self._spread(more := [n for n in standing if shapely.contains_xy(inside, here[n].real, here[n].imag)])
        return bool(more)


def _within_supports(start: complex, supports: np.ndarray, box: np.ndarray) -> Region:
    """Twice the tributary area of a place: all that is not beyond the nearest point of any support."""
    towards = nearest_on((supports[0], supports[1]), start) - start
    towards = towards[np.argsort(np.abs(towards))]
    left, front, right, back = box.tolist()
    corners = np.array([left + 1j * front, right + 1j * front, right + 1j * back, left + 1j * back]) - start
    towards = towards[np.abs(towards) > TOUCHING]
    while (cutting := ((corners[:, None] / towards).real > 1 + 1e-9).any(axis=0)).any():
        towards = towards[cutting]
        beyond, kept = (corners / towards[0]).real - 1, []
        for a, b, here, there in zip(corners, np.roll(corners, -1), beyond, np.roll(beyond, -1), strict=True):
            kept += [a] if here <= 0 else []
            kept += [a + (b - a) * here / (here - there)] if here * there < 0 else []
        corners, towards = np.array(kept), towards[1:]
    return shapely.convex_hull(shapely.multipoints(coordinates(corners + start)))


def losable(path: LoadPath) -> list[str]:
    """The names of the columns, the walls' legs, and the transfer beams, which carry either."""
    roles = path.structure.roles
    feet = {path.body(foot) for foot, _ in path.uprights.values()}
    beams = [name for span in path.spans if not feet.isdisjoint(map(path.body, span.carries)) for name in span.members]
    wholes = {name: role.part_of[0] for name, role in roles.items() if role.part_of}
    return list(dict.fromkeys(wholes.get(name, name) for name in (*path.uprights, *beams)))
