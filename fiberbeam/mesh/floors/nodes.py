"""The nodes of a floor's lattice: their names, where they are, and how they join its beams and walls."""

from collections.abc import Collection

import numpy as np

from fiberbeam.errors import ModelError
from fiberbeam.mesh.floors.cells import Cells
from fiberbeam.model.places import Floor, corners_of, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Point

_AT_A_FACE = 20.0  # Numerical: mm. A slab that joins a beam this near to its end joins the node there instead.


class FloorNodes:
    """`names` has the node of each point that a cell uses. One on a beam is on its axis, below the slab.

    At each node where it may be `punching`, the slab has one of its own, which `on_columns` gives.
    """

    def __init__(self, structure: Structure, floor: Floor, cells: Cells, punching: Collection[str]) -> None:
        self._structure, self._floor, self._cells = structure, floor, cells
        self.names: dict[int, str] = {}
        self.places: dict[str, Point] = {}
        self.on_beams: dict[str, tuple[str, ...]] = {}
        self.links: dict[str, str] = {}
        self.on_columns: dict[str, str] = {}
        panels = {corner: cell.panel for cell in reversed(cells.all) for corner in cell.corners}
        points = np.array(cells.points)
        self._counted = {angle: ruling.counted(points).tolist() for angle, ruling in cells.rulings.items()}
        self._origins = {name: self._origin(name) for name in floor.panels}
        for point, node in enumerate(floor.nodes):
            if point in panels:
                own = self.names[point] = f"{node}:slab" if node in punching else node
                self.places[own] = structure.nodes[node]
                if node in punching:
                    self.on_columns[node], self.links[own] = own, node
            elif node not in structure.links and all(
                structure.roles[one].kind != "beam" for one in structure.meeting[node]
            ):
                raise ModelError(
                    f"building.floors: at level {floor.level}, too little slab reaches {node} to rest on it; let the "
                    "floor cover more of it, or keep clear of it"
                )
        along: dict[str, set[int]] = {name: set() for name in floor.beams}
        for ends, edge in cells.between.items():
            if edge.beam:
                along[edge.beam].update(point for point in ends if point in panels)
        for name, joined in along.items():
            self._join_beam(name, joined.difference(self.names))
        for point in sorted(panels.keys() - self.names.keys(), key=lambda point: (point in cells.round_columns, point)):
            index, place = self.index(point, panels[point]), cells.points[point]
            name = f"{panels[point]}:{index[0]},{index[1]}" if index else ""
            self._add(point, name if name and name not in self.places else f"{panels[point]}:n{point}", place)
        self._join_walls()

    def _add(self, point: int, name: str, place: complex, y: float | None = None) -> None:
        self.names[point], self.places[name] = name, (place.real, self._floor.y if y is None else y, place.imag)

    def _origin(self, panel: str) -> complex:
        """Its first line each way."""
        own = self._structure.panels[panel]
        counted = self._cells.rulings[own.plan_angle].counted(corners_of(own.region))
        return complex(np.floor(counted.real.min() + 0.5), np.floor(counted.imag.min() + 0.5))

    def index(self, point: int, panel: str) -> tuple[int, int] | None:
        """So many cells each way from a panel's first corner, if the point is where two lines of the ruling cross.

        A point round a column stands for the nearest crossing.
        """
        at = self._counted[self._structure.panels[panel].plan_angle][point] - self._origins[panel]
        i, j = round(at.real), round(at.imag)
        return (i, j) if abs(at - complex(i, j)) < 2e-3 or point in self._cells.round_columns else None

    def _join_beam(self, name: str, points: set[int]) -> None:
        beam, nodes = self._structure.members[name], list[str]()
        start, end = self._structure.faces(beam)
        first, span = in_plan(start), in_plan(end - start)
        shares = {point: ((self._cells.points[point] - first) / span).real for point in points}
        for number, point in enumerate(sorted(points, key=shares.__getitem__), start=1):
            last = in_plan(self.places[nodes[-1]]) if nodes else first
            place = first + span * shares[point]
            if ((place - last) / span).real * abs(span) > _AT_A_FACE < (1 - shares[point]) * abs(span):
                self._add(point, f"{name}:{number}", place, start.y)
                nodes.append(self.names[point])
            else:
                self._add(point, f"{name}:{number}", self._cells.points[point])
                is_last = (1 - shares[point]) * abs(span) <= _AT_A_FACE
                node = beam.nodes[1] if is_last else (nodes or beam.nodes[:1])[-1]
                self.links[self.names[point]] = self.on_columns.get(node, node)
        self.on_beams[name] = tuple(nodes)

    def _join_walls(self) -> None:
        """The wall under a slab comes before one that stands on it."""
        structure, order = self._structure, {name: number for number, name in enumerate(self._floor.walls)}
        on_walls = sorted((order[edge.wall], ends) for ends, edge in self._cells.between.items() if edge.wall)
        for number, ends in on_walls:
            node = structure.node_at(self._floor.walls[number], self._floor.level)
            for name in filter(None, map(self.names.get, ends)):
                if name not in structure.links:
                    self.links.setdefault(name, structure.links.get(node, node))
