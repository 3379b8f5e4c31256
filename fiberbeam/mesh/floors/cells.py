"""Dividing a floor into rectangular cells, and finding where their corners join its columns, beams and supports."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.forms.detailing import Faces, faces_of
from fiberbeam.model.places import Floor, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section

Index = tuple[int, int]
"""A line along x and one along z."""


class Anchor(NamedTuple):
    """A node that the lattice joins, which may be below the slab."""

    name: str
    y: float
    reach: tuple[tuple[float, float], tuple[float, float]] = ((0.0, 0.0), (0.0, 0.0))
    """From it to the faces of its beam or column: back and forward along x, and along z."""
    holds: tuple[bool, bool] = (False, False)
    """Whether a strip along x, and one along z, may form a hinge against it."""


class Cells:
    """`lines` are their bounds along x and along z. `panels` has each panel's cells along x and along z."""

    def __init__(self, structure: Structure, floor: Floor, sections: Mapping[str, Section], thickness: float) -> None:
        self._structure, self._floor, self._thickness = structure, floor, thickness
        self._faces: dict[str, Faces] = {name: faces_of(section) for name, section in sections.items()}
        self._line_at = self._number_lines(0), self._number_lines(1)
        self.panels = {
            name: (range(*map(self._line_at[0].__getitem__, x)), range(*map(self._line_at[1].__getitem__, z)))
            for name, (x, z) in floor.panels.items()
        }
        self.anchors: dict[Index, Anchor] = {}
        self._columns: dict[Index, Faces] = {}
        for node in filter(structure.meeting.get, floor.nodes):
            self._join_column(node)
        self.on_beams = {name: self._join_beam(name) for name in floor.beams}
        self.lines = self._lines(0), self._lines(1)
        for node in (node for node in floor.nodes if not structure.meeting[node]):
            self._join_node(node)

    def _number_lines(self, axis: int) -> dict[float, int]:
        """The number of the line at each edge of a panel. A gap between panels counts as one cell."""
        counts = {bounds[axis]: self._structure.panels[name].cells[axis] for name, bounds in self._floor.panels.items()}
        edges = sorted({edge for bay in counts for edge in bay})
        numbers = np.cumsum([0, *(counts.get(bay, 1) for bay in pairwise(edges))])
        return dict(zip(edges, numbers.tolist(), strict=True))

    def _index(self, node: str) -> Index:
        x, _, z = self._structure.places[node]
        return self._line_at[0][x], self._line_at[1][z]

    def _join_column(self, node: str) -> None:
        """The joint is as large as the columns below and above it. A column's top face looks along -x."""
        structure, ends = self._structure, [Faces(0.0, 0.0, 0.0)]
        for column in (structure.members[name] for name in structure.meeting[node] if name not in self._floor.beams):
            if column.nodes[1] == node:
                self._columns[self._index(node)] = self._faces[column.section]
            if self._floor.rigid_joints:
                ends.append(self._faces[column.segments[0].section if column.segments else column.section])
        joint = Faces(*map(max, zip(*ends, strict=True)))
        reach = (joint.top, joint.bottom), (joint.side, joint.side)
        self.anchors[self._index(node)] = Anchor(node, self._floor.y, reach, (True, True))

    def _join_beam(self, name: str) -> tuple[str, ...]:
        """Put a node on its axis wherever a line crosses it. Its top is flush with the slab's."""
        beam = self._structure.members[name]
        faces, (start, end) = self._faces[beam.section], map(self._index, beam.nodes)
        axis, side = int(start[0] == end[0]), faces.side if self._floor.rigid_joints else 0.0
        y = self._floor.y - (faces.top - self._thickness / 2)
        nodes = tuple(f"{name}:{number}" for number in range(1, end[axis] - start[axis]))
        reach, holds = in_plan(axis, (0.0, 0.0), (side, side)), in_plan(axis, False, True)
        for line, node in enumerate(nodes, start=start[axis] + 1):
            self.anchors[in_plan(axis, line, start[1 - axis])] = Anchor(node, y, reach, holds)
        for at in (start, end):  # A beam may be wider than its column.
            along, (back, forward) = in_plan(axis, *self.anchors[at].reach)
            wider = in_plan(axis, along, (max(back, side), max(forward, side)))
            self.anchors[at] = self.anchors[at]._replace(reach=wider)
        return nodes

    def _join_node(self, node: str) -> None:
        """One with no member, at a corner of a cell. A support that clamps it makes a hinge along the slab's edge."""
        x, y, z = self._structure.places[node]
        i, j = (int(np.abs(line - at).argmin()) for line, at in zip(self.lines, (x, z), strict=True))
        clamped = self._structure.is_restrained(node, "rx")
        on_edge = i in (0, self.lines[0].size - 1), j in (0, self.lines[1].size - 1)
        self.anchors[i, j] = Anchor(node, y, holds=on_edge if clamped else (False, False))

    def _lines(self, axis: int) -> Floats:
        """Each bay is divided evenly between the faces of its widest columns.

        In a flat slab, the cells beside a column set the width of the strips that join it, so their size is physical.
        """
        line_at = self._line_at[axis]
        reach, widths = np.zeros((max(line_at.values()) + 1, 2)), np.zeros(max(line_at.values()) + 1)
        for at, anchor in self.anchors.items():
            reach[at[axis]] = np.maximum(reach[at[axis]], anchor.reach[axis])
        for at, faces in self._columns.items():
            widths[at[axis]] = max(widths[at[axis]], 2 * faces.side if axis else faces.top + faces.bottom)
        # The diagonals beside this width carry the rest of the moment, which ACI 318-19, 8.4.2.2.3 spreads wider.
        lines, joining = [min(line_at)], widths + calibration.SLAB_TRANSFER * self._thickness
        for (start, near), (end, far) in pairwise(line_at.items()):
            if self._columns and not self._floor.beams:
                cells = np.minimum(joining[[near, far]], (end - start) / 3)
                inner = np.linspace(start + cells[0], end - cells[1], far - near - 1)
            else:
                inner = np.linspace(start + reach[near, 1], end - reach[far, 0], far - near + 1)[1:-1]
            lines += [*inner, end]
        return np.array(lines)
