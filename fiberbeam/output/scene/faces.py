"""Where the faces of a model's members are, before it has a mesh. Plane vectors are x + iy."""

from collections.abc import Mapping

import numpy as np

from fiberbeam.model.members import Member
from fiberbeam.model.structure import Structure
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Section


class Faces:
    def __init__(self, structure: Structure, sections: Mapping[str, Section]) -> None:
        self.structure, self.sections = structure, sections
        self.nodes = {name: complex(*point) for name, point in structure.nodes.items()}
        self._levels = {}
        for name, section in sections.items():
            below = outline.centroid(polygon := section.outline())
            self._levels[name] = (-below, float(polygon[:, 1].max()) - below)
        self.inward = dict.fromkeys(self.nodes, 0j)
        """For each node, the sum of the directions in which its members leave it."""
        self._corners: dict[str, list[complex]] = {name: [0j] for name in self.nodes}
        for member in structure.members.values():
            for node, sign, distance in zip(member.nodes, (1, -1), structure.extent(member), strict=True):
                self.inward[node] += sign * self.axis(member)
                self._corners[node] += [1j * self.axis(member) * level for level in self.levels(member, distance)]

    def reach(self, node: str, towards: complex) -> float:
        """How far the ends of a node's members stand out from it, in one direction."""
        return max((corner / towards).real for corner in self._corners[node])

    def axis(self, member: Member) -> complex:
        first, last = map(complex, self.structure.faces(member))
        return (last - first) / abs(last - first)

    def levels(self, member: Member, distance: float) -> tuple[float, float]:
        """Of the bottom and the top face, above the axis."""
        return self._levels[self.structure.section_at(member, distance)]

    def point(self, member: Member, distance: float, level: float = 0.0) -> complex:
        along = distance - self.structure.extent(member)[0]
        return complex(self.structure.faces(member)[0]) + self.axis(member) * complex(along, level)

    def block(self, member: Member, start: float, end: float, levels: tuple[float, float]) -> list[complex]:
        corners = zip((start, end, end, start), np.repeat(levels, 2), strict=True)
        return [self.point(member, *corner) for corner in corners]
