"""Stations along the members, how they move, and the slices between them. Vectors are [..., x y or z]."""

import numpy as np
from numpy.typing import NDArray

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import JOINT, NEVER, is_flexural
from fiberbeam.mesh.turning import crossing, finite, swings, times
from fiberbeam.output.scene.bending import dot, end_bend, shortening
from fiberbeam.results.response import Response

SLICE = np.dtype(
    [
        ("stations", "i8", 2),
        ("section", "i8"),  # The one whose values it shows, or -1 if it is rigid.
        ("kind", "i8"),  # Its shape, as an index in `Mesh.kinds`.
        ("member", "i4"),
        ("lost_at", "i4"),
    ]
)


class Skeleton:
    """A station is a plane cut through a member. Most ride on a node's unknowns, by a rigid arm; the rest, which are
    numbered last, part each beam element into the two lengths that its sections stand for.

    `beams` are those lengths and `joints` have none. Each rigid offset is one of the `arms`, from node to face, and
    as far as it runs along its member it is also one of the `stubs`. `faces` has each member's two end stations.
    """

    def __init__(self, result: Response) -> None:
        mesh, solution = result._mesh, result._solution
        self.summary = result.summary
        self.mesh, self.solution, self._corotational = mesh, solution, result._corotational
        numbers = np.concatenate([np.array(span) for span in mesh.parts.values()])
        elements, layout, lost_at = mesh.elements[numbers], mesh.layout[numbers], solution.elements_lost_at[numbers]
        counts = np.array([len(span) for span in mesh.parts.values()])
        member, first = np.repeat(np.arange(counts.size), counts), np.cumsum(counts) - counts
        own_axes, beams = mesh.axes[numbers], np.flatnonzero(is_flexural(elements))

        # Elements of a member share their ends. After those come the nodes, and then the far ends of the stubs.
        ends = (np.arange(numbers.size) + member)[:, None] + [0, 1]
        along = numbers.size + counts.size
        dofs, arm = np.zeros((along, len(mesh.formulation.directions)), int), np.zeros((along, 3))
        place, axes, run = np.zeros((along, 3)), np.zeros((along, 3, 3)), own_axes[:, 0] * elements["length"][:, None]
        dofs[ends], arm[ends], axes[ends] = mesh.node_dofs[numbers], mesh.arms[numbers], own_axes[:, None]
        place[ends] = np.stack([layout["origin"], layout["origin"] + run], axis=1)
        faces = np.concatenate([ends[first, 0], ends[first + counts - 1, 1]])
        self.faces: Indices = faces.reshape(2, -1).T
        lead = dot(arm[faces], axes[faces, 0])[:, 0]
        reach = np.concatenate([arm[faces], lead[:, None] * axes[faces, 0]])
        twice = np.tile(faces, 2)
        self._dofs, self._arm = np.concatenate([dofs, dofs[twice]]), np.concatenate([arm, arm[twice] - reach])
        self._beams, self._ends = elements[beams], ends[beams]
        self._share = self._beams["weights"][:, 0] / self._beams["weights"].sum(axis=1)
        inside = layout["origin"][beams] + self._share[:, None] * run[beams]
        self.place: Floats = np.concatenate([place, place[twice] - reach, inside])
        self.axes: Floats = np.concatenate([axes, axes[twice], own_axes[beams]])
        self._swung = 0, np.zeros((len(self._dofs), 3, 3))
        self._last_stood: dict[int, tuple[Floats, Floats]] = {}
        last_lost, owner = np.maximum.reduceat(lost_at, first), np.repeat(np.arange(counts.size), counts + 1)
        removed = np.where(np.minimum.reduceat(lost_at, first) == last_lost, last_lost, NEVER)
        self._removed_at = removed[np.concatenate([owner, owner[twice], member[beams]])]

        def slices(stations: Indices, element: Indices, section: Indices) -> Records:
            made = np.zeros(len(stations), SLICE)
            made["stations"], made["section"], made["kind"] = stations, section, mesh.kind[section]
            made["member"], made["lost_at"] = member[element], lost_at[element]
            return made

        middle = len(self._dofs) + np.arange(beams.size)
        halves = np.column_stack([ends[beams, 0], middle, middle, ends[beams, 1]]).reshape(-1, 2)
        self.beams = slices(halves, np.repeat(beams, 2), self._beams["sections"].ravel())
        joints = np.flatnonzero(elements["kind"] == JOINT)
        self.joints = slices(ends[joints], joints, elements["sections"][joints, 0])

        # An offset takes the shape of the nearest beam element, and is lost only with the whole member.
        nearest = np.concatenate([np.searchsorted(beams, first), np.searchsorted(beams, first + counts) - 1])
        at_start, small = np.arange(faces.size) < counts.size, 1e-6 * elements["length"].max()

        def offsets(far: Indices, drawn: NDArray[np.bool_]) -> Records:
            stations = np.where(at_start, [far, faces], [faces, far]).T
            made = slices(stations, beams[nearest], self._beams["sections"][nearest, 0])
            made["section"], made["lost_at"] = -1, np.tile(last_lost, 2)
            return made[drawn]

        nodes = along + np.arange(faces.size)
        self.arms = offsets(nodes, np.linalg.norm(arm[faces], axis=1) > small)
        self.stubs = offsets(nodes + faces.size, np.where(at_start, lead, -lead) > small)

    def framed(self, *slices: Records) -> Records:
        """Those of the members, without those of the floors' strips."""
        whole = np.concatenate(slices)
        return whole[whole["member"] < len(self.mesh.members)]

    def solid(self, *slices: Records) -> Records:
        """Those of the beams and columns. A spandrel stands for a wall that is drawn already."""
        whole = self.framed(*slices)
        return whole[~np.isin(whole["member"], self._with_role("wall", "spandrel"))]

    @property
    def walls(self) -> Records:
        return self.beams[np.isin(self.beams["member"], self._with_role("wall"))]

    def _with_role(self, *kinds: str) -> list[int]:
        roles = self.mesh.structure.roles
        return [number for number, name in enumerate(self.mesh.members) if name in roles and roles[name].kind in kinds]

    def arms_to(self, station: Indices, height: Floats, across: Floats) -> Floats:
        """From stations to points in their planes, at heights towards the top face and to the side."""
        return np.asarray(self.axes[station, 1] * height[..., None] + self.axes[station, 2] * across[..., None])

    def movement(self, step: int, station: Indices, arms: Floats) -> Floats:
        """Of the tips of those arms. Sections stay plane."""
        moved, swing = self.motion(step)
        return np.asarray(moved[station] + times(swing[station], arms))

    def motion(self, step: int) -> tuple[Floats, Floats]:
        """Every station's displacement, and the matrix that takes an arm there to the movement of its tip.

        A removed member stays where it last stood.
        """
        gone = np.unique(self._removed_at[self._removed_at <= step]).tolist()
        for removed in gone:
            if removed not in self._last_stood:
                own, (moved, swing) = self._removed_at == removed, self._motion(removed - 1)
                self._last_stood[removed] = moved[own], swing[own]
        moved, swing = self._motion(step)
        for removed in gone:
            moved[self._removed_at == removed], swing[self._removed_at == removed] = self._last_stood[removed]
        return moved, swing

    def _swing(self, step: int) -> Floats:
        """Each step in space turns on from the last, so this goes on from the step that was last asked for."""
        mesh, u = self.mesh, self.solution.history.u
        if not (self._corotational and mesh.formulation.in_space):
            return (finite if self._corotational else crossing)(mesh.vectors(u[step][self._dofs])[1])
        since, swing = self._swung if self._swung[0] <= step else (0, 0 * self._swung[1])
        more = swings(mesh, u[since:], np.array([step - since]), self._dofs)[0]
        self._swung = step, swing + more + more @ swing
        return self._swung[1]

    def _motion(self, step: int) -> tuple[Floats, Floats]:
        """Within an element, stations follow its own cubic."""
        u, swing, large = self.solution.history.u[step], self._swing(step), self._corotational
        moved = self.mesh.vectors(u[self._dofs])[0] + times(swing, self._arm)
        (start, end), (first, second) = moved[self._ends.T], swing[self._ends.T]
        s, length, axes = self._share[:, None], self._beams["length"][:, None], self.axes[len(self._dofs) :]
        axis, drift, inner = axes[:, 0], (end - start) / length, u[self.mesh.formulation.inner_dofs(self._beams)]
        chord = (axis + drift) / np.sqrt(dot(axis + drift, axis + drift)) if large else axis
        slid = np.cross(axis, (inner[:, 1:, None] * axes[:, 1 : inner.shape[1]]).sum(axis=1)) / length  # Bends nothing.
        carried = (first, second) if large else np.zeros((2, *first.shape))  # Small rotations carry no vector round.
        a = end_bend(axis, drift, first, large) + slid + times(carried[0], slid)
        b = end_bend(axis, drift, second, large) + slid + times(carried[1], slid)
        bulge = s * (1 - s) * (2 * inner[:, :1] * chord + length * np.cross((1 - s) * a - s * b, chord))
        if large:  # The bow draws the ends together, and most where it is steepest.
            bulge -= length * (shortening(a, b, s) - s * shortening(a, b, 1.0)) * chord
        twist = dot(times(second - first, axes[:, 1]), axes[:, 2] + times(carried[0], axes[:, 2]))
        turn = s * ((3 * s - 4) * a + (3 * s - 2) * b + twist * chord)  # From the first end.
        inside = first + (finite(turn) @ (first + np.eye(3)) if large else crossing(turn))
        return np.concatenate([moved, start + s * (end - start) + bulge]), np.concatenate([swing, inside])
