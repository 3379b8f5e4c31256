"""The beams and columns as plain blocks, with a strain at each corner of the section."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strains import at_point
from fiberbeam.output.scene.failures import nearest_section
from fiberbeam.output.scene.projection import side_view
from fiberbeam.output.scene.skeleton import Skeleton


class Blocks:
    """`points` are undeformed, as [edge, corner, x y or z]. Each of the `strips` joins two edges.

    In the plane, the corners are the bottom face and the top. In space they are those of the box round the section.
    Sections stay plane, so their strains give all the others. Rigid strips come last, and have none. Neighbouring
    slices of a member are merged by `slices_in_one`, and show the greatest strain of each corner.
    """

    def __init__(self, skeleton: Skeleton, slices_in_one: int | Indices) -> None:
        self._skeleton, self._beams = skeleton, skeleton.solid(skeleton.beams)
        beams, in_space = self._beams, skeleton.mesh.formulation.in_space
        self._first = first = _first_of_each_strip(beams, slices_in_one)
        merged = beams[first]
        merged["stations"][:, 1] = beams["stations"][np.append(first, beams.size)[1:] - 1, 1]
        strips, self.flexible = np.concatenate([merged, skeleton.solid(skeleton.stubs)]), first.size
        self.merged = first.size < beams.size
        self._faces = np.array([_corners(kind, in_space) for kind in skeleton.mesh.kinds]).transpose(1, 0, 2)
        kinds = len(skeleton.mesh.kinds)
        edges, ends = np.unique(strips["stations"] * kinds + strips["kind"][:, None], return_inverse=True)
        station, kind = np.divmod(edges, kinds)
        self.riding = station[:, None], skeleton.arms_to(station[:, None], *self._faces[:, kind])
        self.points: Floats = skeleton.place[station, None] + self.riding[1]
        self.strips: Indices = ends.reshape(-1, 2)
        self.member, self.lost_at = strips["member"], strips["lost_at"]

    def movement(self, step: int) -> Floats:
        return self._skeleton.movement(step, *self.riding)

    def strain(self, step: int) -> Floats:
        """As [flexible strip, corner]."""
        beams, strain = self._beams, self._skeleton.solution.history.strain[step]
        faces = at_point(strain[:, beams["section"]], *self._faces[:, beams["kind"]].swapaxes(1, 2)).T
        low, high = np.minimum.reduceat(faces, self._first), np.maximum.reduceat(faces, self._first)
        return np.where(high >= -low, high, low)

    def lost_bars(self) -> list[tuple[int, int, float, float]]:
        """In the plane, each lost layer's step, nearest strip, and share of the way along that and up its depth."""
        skeleton, found = self._skeleton, []
        mesh, middles = skeleton.mesh, side_view(self.points).mean(axis=1)[self.strips[: self.flexible]]
        slices = np.concatenate([skeleton.beams, skeleton.joints])
        for bar in skeleton.solution.bars[skeleton.solution.bars["lost_at"] != NEVER]:
            own = slices[slices["section"] == bar["section"]][0]
            place, near = (
                side_view(skeleton.place[own["stations"]]).mean(),
                self.member[: self.flexible] == own["member"],
            )
            along = ((place - middles[:, 0]) / (middles[:, 1] - middles[:, 0])).real
            strip = int(np.where(near, np.abs(along - 0.5), np.inf).argmin())
            bottom, top = self._faces[0, mesh.kind[bar["section"]]]
            up = (bar["y"] - bottom) / (top - bottom)
            found.append((int(bar["lost_at"]), strip, float(np.clip(along[strip], 0, 1)), float(up)))
        return found

    def failure(self) -> tuple[int, int] | None:
        """The step from which strength is lost, and the strip where."""
        failure = self._skeleton.summary["failure"]
        if not failure or failure["position"] is None:
            return None
        own = np.flatnonzero(self._beams["section"] == nearest_section(self._skeleton, failure))[0]
        return math.ceil(failure["step"]), int(np.searchsorted(self._first, own, side="right")) - 1


def _corners(section: FiberSection, in_space: bool) -> list[list[float]]:
    """Their heights, and their places across. They go anticlockwise, looking along the member."""
    low, high, left, right = section.bottom, section.top, section.polygon[:, 0].min(), section.polygon[:, 0].max()
    return [[low, low, high, high], [left, right, right, left]] if in_space else [[low, high], [0.0, 0.0]]


def _first_of_each_strip(beams: Records, slices_in_one: int | Indices) -> Indices:
    """A strip never crosses a joint, a change of section or the edge of a lost part."""
    before, after = beams[:-1], beams[1:]
    runs_on = before["stations"][:, 1] == after["stations"][:, 0]
    runs_on &= (before["kind"] == after["kind"]) & (before["lost_at"] == after["lost_at"])
    number = np.arange(beams.size)
    run_start = np.maximum.accumulate(np.where(np.append(False, runs_on)[: beams.size], 0, number))
    return np.flatnonzero((number - run_start) % slices_in_one == 0)
