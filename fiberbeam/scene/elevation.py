"""The members seen from the side, as strips with a strain at each face. Plane vectors are x + iy."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import NEVER
from fiberbeam.scene.failures import nearest_section
from fiberbeam.scene.skeleton import Skeleton, Vectors


class Elevation:
    """`points` are undeformed, as [edge, face] with the bottom face first. Each of the `strips` joins two edges.

    Sections stay plane, so two strains give all the others. Rigid strips come last, and have none. Beyond
    `most_strips`, neighbouring slices of a member are merged, and show the greatest strain of each face.
    """

    def __init__(self, skeleton: Skeleton, most_strips: int) -> None:
        self._skeleton, beams = skeleton, skeleton.beams
        self._first = first = _first_of_each_strip(skeleton, -(-beams.size // most_strips))
        merged = beams[first]
        merged["stations"][:, 1] = beams["stations"][np.append(first[1:], beams.size) - 1, 1]
        strips, self.flexible = np.concatenate([merged, skeleton.stubs]), first.size
        self.merged = first.size < beams.size
        self._faces = np.array([(kind.bottom, kind.top) for kind in skeleton.mesh.kinds])
        edges, ends = np.unique(strips["stations"] * len(self._faces) + strips["kind"][:, None], return_inverse=True)
        station, kind = np.divmod(edges, len(self._faces))
        self._at = station[:, None], self._faces[kind]
        self.points = skeleton.points(*self._at)
        self.strips: Indices = ends.reshape(-1, 2)
        self.member, self.lost_at = strips["member"], strips["lost_at"]

    def movement(self, step: int) -> Vectors:
        return self._skeleton.movement(step, *self._at)

    def strain(self, step: int) -> Floats:
        """As [flexible strip, face]."""
        beams = self._skeleton.beams
        axial, curvature = self._skeleton.solution.history.strain[step][:2, beams["section"], None]
        faces = axial - self._faces[beams["kind"]] * curvature
        low, high = np.minimum.reduceat(faces, self._first), np.maximum.reduceat(faces, self._first)
        return np.where(high >= -low, high, low)

    def lost_bars(self) -> list[tuple[int, int, float, float]]:
        """For each lost layer: its step, the nearest strip, and its share of the way along that and up its depth."""
        skeleton, found = self._skeleton, []
        mesh, middles = skeleton.mesh, self.points.mean(axis=1)[self.strips[: self.flexible]]
        slices = np.concatenate([skeleton.beams, skeleton.joints])
        for bar in skeleton.solution.bars[skeleton.solution.bars["lost_at"] != NEVER]:
            own = slices[slices["section"] == bar["section"]][0]
            place, near = skeleton.place[own["stations"]].mean(), self.member[: self.flexible] == own["member"]
            along = ((place - middles[:, 0]) / (middles[:, 1] - middles[:, 0])).real
            strip = int(np.where(near, np.abs(along - 0.5), np.inf).argmin())
            bottom, top = self._faces[mesh.kind[bar["section"]]]
            up = (bar["y"] - bottom) / (top - bottom)
            found.append((int(bar["lost_at"]), strip, float(np.clip(along[strip], 0, 1)), float(up)))
        return found

    def failure(self) -> tuple[int, int] | None:
        """The step from which strength is lost, and the strip where."""
        failure = self._skeleton.summary["failure"]
        if not failure or failure["position"] is None:
            return None
        own = np.flatnonzero(self._skeleton.beams["section"] == nearest_section(self._skeleton, failure))[0]
        return math.ceil(failure["step"]), int(np.searchsorted(self._first, own, side="right")) - 1


def _first_of_each_strip(skeleton: Skeleton, slices_in_one: int) -> Indices:
    """A strip never crosses a joint, a change of section or the edge of a lost part."""
    before, after = skeleton.beams[:-1], skeleton.beams[1:]
    runs_on = before["stations"][:, 1] == after["stations"][:, 0]
    runs_on &= (before["kind"] == after["kind"]) & (before["lost_at"] == after["lost_at"])
    number = np.arange(skeleton.beams.size)
    run_start = np.maximum.accumulate(np.where(np.append(False, runs_on), 0, number))
    return np.flatnonzero((number - run_start) % slices_in_one == 0)
