"""Point, partial and varying loads on members, as their elements carry them.

Elements end where such a load acts, starts or stops. So each has a linear load along it, and forces on its two ends.
A load that is too near another such place to have its own keeps its force, and its moment about any point.
"""

from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import is_flexural
from fiberbeam.mesh.loads import from_forces
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.spacing import GAUSS
from fiberbeam.model.load_places import reach, stretch
from fiberbeam.model.loads import MemberLoad
from fiberbeam.model.stages import Stage

_AT_AN_END = np.dtype(
    [("element", "i8"), ("end", "i8"), ("force", "f8", 3), ("moment", "f8", 3), ("arm", "f8", 3)]
)  # The arm is from the node.
_BOTH_ENDS = np.array([[1.0], [-1.0]])  # Layout


@dataclass(frozen=True, eq=False)
class Uneven:
    """One stage's, at a load factor of one."""

    mean: Floats
    """The load per length, as [element, x y or z]."""
    rise: Floats
    """How much more that is at an element's second end than at its first."""
    points: np.ndarray

    def on_nodes(self, mesh: Mesh, only: Indices | None = None) -> Floats:
        """The nodal loads of all the elements, or of `only` some."""
        counts = np.arange(len(self.mean)) if only is None else only
        on, points = counts[(self.mean[counts] != 0).any(axis=1) | self.rise[counts].any(axis=1)], self.points
        points = points[np.isin(points["element"], counts)]
        force, clamping = self._on_ends(mesh, on)
        spread = from_forces(mesh, mesh.node_dofs[on], force, clamping, force[..., None] * mesh.arms[on, :, None])
        levered = points["force"][:, :, None] * points["arm"][:, None]
        dofs = mesh.node_dofs[points["element"], points["end"]]
        return spread + from_forces(mesh, dofs, points["force"], points["moment"], levered)

    def moments_along_arms(self, mesh: Mesh) -> Floats:
        """As `loads.moments_along_arms`."""
        on_faces, points = self._on_ends(mesh, np.arange(len(self.mean)))[0][..., 1], self.points
        at = points["element"], points["end"]
        share = np.linalg.norm(points["arm"], axis=1) / np.maximum(np.linalg.norm(mesh.arms[at], axis=1), 1e-300)
        moments = np.array([on_faces, on_faces])
        for order, moment in enumerate(moments, start=1):
            np.add.at(moment, at, points["force"][:, 1] * share**order)
        return moments

    def _on_ends(self, mesh: Mesh, on: Indices) -> tuple[Floats, Floats]:
        """The fixed-end forces and moments of the load along some elements, as [element, end, x y or z]."""
        axis, length = mesh.axes[on, :1], mesh.elements["length"][on, None, None]
        mean, rise = self.mean[on, None], self.rise[on, None]
        lengthwise = axis * (axis * rise).sum(axis=2, keepdims=True)
        force = length * (mean / 2 - _BOTH_ENDS * (lengthwise / 12 + (rise - lengthwise) / 10))
        return force, np.cross(axis, _BOTH_ENDS * mean / 12 - rise / 120) * length**2


def uneven_loads(mesh: Mesh, stage: Stage) -> Uneven | None:
    """None if the stage has none."""
    loads = [load for load in stage.loads if isinstance(load, MemberLoad) and not load.is_even]
    if not loads:
        return None
    structure, (mean, rise), points = mesh.framework, np.zeros((2, len(mesh.elements), 3)), []
    for load in loads:
        axes, beams = structure.axes(structure.members[load.member]), beams_of(mesh, load.member)
        (start, end), (first, last) = stretch(structure, load), np.array(load.forces(axes))
        if load.at is not None:
            points.append(_on_an_end(mesh, load.member, beams, start, first, np.array(load.moment(axes))))
            continue
        low, length = mesh.layout["start"][beams], mesh.elements["length"][beams]
        # The elements, and then the two arms. Two forces stand for the load on each, exactly up to its second moment.
        lows, highs = np.r_[low, start, low[-1] + length[-1]], np.r_[low + length, low[0], end]
        lows, highs = np.clip(lows, start, end), np.clip(highs, start, end)
        at = lows[:, None] + np.outer(highs - lows, GAUSS[0])
        forces = (first + (last - first) * (at[..., None] - start) / (end - start)) * (highs - lows)[:, None, None] / 2
        off_centre = (at[:-2] - (low + length / 2)[:, None]) / length[:, None]
        mean[beams] += forces[:-2].sum(axis=1) / length[:, None]
        rise[beams] += 12 * (forces[:-2] * off_centre[..., None]).sum(axis=1) / length[:, None]
        for place, force in zip(at[-2:].ravel(), forces[-2:].reshape(-1, 3), strict=True):
            points += [_on_an_end(mesh, load.member, beams, place, force, np.zeros(3))] if force.any() else []
    return Uneven(mean, rise, np.array(points, _AT_AN_END))


def beams_of(mesh: Mesh, member: str) -> Indices:
    """A member's elements, without its joints."""
    span = mesh.parts[member]
    return span.start + np.flatnonzero(is_flexural(mesh.elements[span.start : span.stop]))


def on_an_arm(mesh: Mesh, member: str, at: float) -> tuple[int, int, Floats] | None:
    """For a place on a rigid offset: the member's outermost element, its end, and the way from the node there."""
    span, (first, last) = mesh.parts[member], reach(mesh.framework, member)
    faces = mesh.layout["start"][span[0]], mesh.layout["start"][span[-1]] + mesh.elements["length"][span[-1]]
    for end, (element, node, face) in enumerate(zip((span[0], span[-1]), (first, last), faces, strict=True)):
        if min(at - face, node - face, key=abs) * (2 * end - 1) > 1e-9 * (last - first) and (at > face) == end:
            return element, end, mesh.arms[element, end] * (at - node) / (face - node)
    return None


def _on_an_end(
    mesh: Mesh, member: str, beams: Indices, at: float, force: Floats, moment: Floats
) -> tuple[int, int, Floats, Floats, Floats]:
    if rigid := on_an_arm(mesh, member, at):
        return rigid[0], rigid[1], force, moment, rigid[2]
    places = mesh.layout["start"][beams, None] + np.outer(mesh.elements["length"][beams], (0, 1))
    beam, end = divmod(int(np.abs(places - at).argmin()), 2)
    element = int(beams[beam])
    moment = moment + np.cross(mesh.axes[element, 0] * (at - places[beam, end]), force)
    return element, end, force, moment, mesh.arms[element, end]
