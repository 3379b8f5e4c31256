"""Beam-column joints that can fail in shear.

A joint that distorts lets its beams turn together against its columns. So each column ends in a spring, which is stiff
until the joint fails and then slides as a failed web does. The beams stay continuous.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity.beam_column_joint import PANEL, RESIDUAL, panel, strength
from fiberbeam.compiling.compiled import Records, for_arrays
from fiberbeam.elements.anchorage import shear_key
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.web import elastic_until_it_fails, fails_in_shear
from fiberbeam.materials.law import Setting
from fiberbeam.model.beam_column_joints import BeamColumnJoint, MemberEnd, beam_column_joints
from fiberbeam.model.model import Model
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Shape, web_width

JOINT_PANEL = np.dtype(
    [
        ("elements", "i8", 2),  # The springs of its columns. With one column, the second is -1.
        ("shares", "f8", (2, 2)),  # Of those springs' moments, as [column, way of bending].
        ("panel", PANEL),  # It has no area if no beam runs this way.
    ],
    align=True,
)
"""Each joint has two: for shear towards its first column's top face, and towards its side."""
# Numerical: a spring's stiffness over its column's. Once a joint turns freely, a stiffer one stops the search for
# equilibrium: the arms beside it swing on arcs, and Newton's corrections are straight.
_STIFF = 200.0
_ALONG = math.sqrt(0.5) - 1e-6  # Layout: a beam counts in a direction that is within 45 degrees of its own.


class _Size(NamedTuple):
    height: float
    width: float
    web: float
    area: float


class JointPanels:
    """The joints of one structure. `residuals` has the moment left in each column's spring, by its member and side."""

    def __init__(self, model: Model, structure: Structure) -> None:
        self._model, self._structure = model, structure
        self._size, self._panel = cache(self._measure), cache(self._make_panel)
        self._can_fail = cache(lambda name: fails_in_shear(model.sections[name], model.materials))
        found = beam_column_joints(structure, model.sections) if model.analysis.shear else ()
        self._joints = [one for one in found if all(self._can_fail(end.section) for end in (*one.columns, *one.beams))]
        self._records = np.zeros((len(self._joints), 2), JOINT_PANEL)
        for record, joint in zip(self._records, self._joints, strict=True):
            self._describe(record, joint)
        self.residuals = dict(self._residuals())

    def records(self, members: Mapping[str, range]) -> Records:
        """Once the `members` have their elements."""
        for record, joint in zip(self._records, self._joints, strict=True):
            record["elements"] = [*(members[end.member][-end.side] for end in joint.columns), -1][:2]
        return self._records

    def _residuals(self) -> Iterator[tuple[tuple[str, int], float]]:
        for directions, joint in zip(self._records["panel"], self._joints, strict=True):
            least = min(for_arrays(strength)(own, 0.0) * own["lever"] for own in directions if own["area"])
            yield from (((end.member, end.side), RESIDUAL * least / len(joint.columns)) for end in joint.columns)

    def _ways(self, column: MemberEnd) -> tuple[Vector, ...]:
        """Towards the face that each of its moments compresses."""
        axes = self._structure.axes(self._structure.members[column.member])
        return (axes.top, axes.side)[: 1 + self._structure.in_space]

    def _describe(self, record: Records, joint: BeamColumnJoint) -> None:
        """Its shear follows the difference between its columns' moments."""
        ways = self._ways(joint.columns[0])
        framing = [[end for end in joint.beams if abs(end.away.dot(way)) > _ALONG] for way in ways]
        runs_on = [len({end.away.dot(way) > 0 for end in own}) == 2 for way, own in zip(ways, framing, strict=True)]
        for number, (way, beams) in enumerate(zip(ways, framing, strict=True)):
            for n, column in enumerate(joint.columns):
                record["shares"][number, n, : len(ways)] = [(1 - 2 * n) * way.dot(own) for own in self._ways(column)]
            if beams:
                deepest = max((end.section for end in beams), key=self._size)
                held_by = len(joint.columns) == 2, runs_on[number], len(ways) == 2 and runs_on[1 - number]
                record["panel"][number] = self._panel(joint.columns[0].section, deepest, bool(number), held_by)

    def _shape(self, name: str) -> Shape:
        shape = self._model.sections[name]
        assert isinstance(shape, Shape)
        return shape

    def _measure(self, name: str) -> _Size:
        polygon = self._shape(name).outline()
        width, height = np.ptp(polygon, axis=0).tolist()
        return _Size(height, width, web_width(self._shape(name)), outline.area(polygon))

    def _make_panel(self, column: str, beam: str, sideways: bool, held_by: tuple[bool, bool, bool]) -> Records:
        model, shape, size, hoops = self._model, self._shape(column), self._size(column), 0.0
        if (ties := shape._shear_steel(sideways)) and ties.in_joints:
            steel = model.materials[ties.material].law(Setting())
            fy = min(steel.strength, calibration.GREATEST_WEB_STRAIN * steel.modulus)
            hoops = ties.working_legs() * ties.bar_area() * fy / ties.spacing
        depth, width = (size.width, size.height) if sideways else (size.height, size.width)
        fc, ductility = model.materials[shape.material].law(Setting()).strength, model.analysis.ductility
        beam_size = self._size(beam).height, self._size(beam).web
        return panel((depth, width, size.area), beam_size, fc, hoops, held_by, calibration.DUCTILITY[ductility])


def spring_sections(along: float, turning: float, residual: float, in_space: bool) -> tuple[FiberSection, FiberSection]:
    """The spring and its shear key, beside a column of these stiffnesses `along` its axis and against `turning`."""
    held, key = (shear_key(None, _STIFF * along, along) for _ in range(2))
    ways = ("bending", "side_bending")[: 1 + in_space]
    others = tuple(elastic_until_it_fails(way, _STIFF * turning, residual, turning) for way in ways)
    return replace(held, others=others), key
