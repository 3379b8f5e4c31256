"""Stations along the members, how they move, and the slices between them. Plane vectors are x + iy."""

import numpy as np
from numpy.typing import NDArray

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import BEAM, JOINT, NEVER
from fiberbeam.results.response import Response

Vectors = NDArray[np.complex128]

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
    """A station is a plane cut through a member. Most ride on three unknowns, by a rigid arm; the rest, which are
    numbered last, part each beam element into the two lengths that its sections stand for.

    `beams` are those lengths and `joints` have none. Each rigid offset is one of the `arms`, from node to face, and
    as far as it runs along its member it is also one of the `stubs`.
    """

    def __init__(self, result: Response) -> None:
        mesh, solution = result._mesh, result._solution
        self.summary = result.summary
        self.mesh, self.solution, self._corotational = mesh, solution, result._corotational
        numbers = np.concatenate([np.array(span) for span in mesh.members.values()])
        elements, layout, lost_at = mesh.elements[numbers], mesh.layout[numbers], solution.elements_lost_at[numbers]
        counts = np.array([len(span) for span in mesh.members.values()])
        member, first = np.repeat(np.arange(counts.size), counts), np.cumsum(counts) - counts
        axis, beams = elements["axis"] @ [1, 1j], np.flatnonzero(elements["kind"] == BEAM)

        # Elements of a member share their ends. After those come the nodes, and then the far ends of the stubs.
        ends = (np.arange(numbers.size) + member)[:, None] + [0, 1]
        along = numbers.size + counts.size
        dofs, arm = np.zeros((along, 3), int), np.zeros(along, complex)
        place, axes = np.zeros((2, along), complex)
        dofs[ends], arm[ends] = elements["dofs"][:, :6].reshape(-1, 2, 3), elements["arms"].reshape(-1, 2, 2) @ [1, 1j]
        place[ends], axes[ends] = (
            (layout["origin"] @ [1, 1j, 0] + axis * elements["length"] * [[0], [1]]).T,
            axis[:, None],
        )
        faces = np.concatenate([ends[first, 0], ends[first + counts - 1, 1]])
        lead = (arm[faces] / axes[faces]).real
        reach = np.concatenate([arm[faces], lead * axes[faces]])
        twice = np.tile(faces, 2)
        self._dofs, self._arm = np.concatenate([dofs, dofs[twice]]), np.concatenate([arm, arm[twice] - reach])
        self._beams, self._ends = elements[beams], ends[beams]
        self._share = self._beams["weights"][:, 0] / self._beams["weights"].sum(axis=1)
        inside = layout["origin"][beams] @ [1, 1j, 0] + self._share * self._beams["length"] * axis[beams]
        self.place: Vectors = np.concatenate([place, place[twice] - reach, inside])
        self.axis: Vectors = np.concatenate([axes, axes[twice], axis[beams]])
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
        self.arms = offsets(nodes, np.abs(arm[faces]) > small)
        self.stubs = offsets(nodes + faces.size, np.where(at_start, lead, -lead) > small)

    def _swing(self, turn: Floats) -> Vectors:
        """The movement of the tip of a rigid arm, over the arm. A first-order analysis moves it along the tangent."""
        return np.asarray(np.expm1(1j * turn) if self._corotational else 1j * turn, complex)

    def points(self, station: Indices, height: Floats) -> Vectors:
        """Unloaded, in the planes of stations, at heights towards the top face."""
        return np.asarray(self.place[station] + 1j * self.axis[station] * height, complex)

    def movement(self, step: int, station: Indices, height: Floats) -> Vectors:
        """Of those points. Sections stay plane."""
        moved, turn = self.motion(step)
        return np.asarray(moved[station] + 1j * self.axis[station] * height * self._swing(turn)[station], complex)

    def motion(self, step: int) -> tuple[Vectors, Floats]:
        """Every station's displacement and rotation. A removed member stays where it last stood."""
        moved, turn = self._motion(step)
        for removed in np.unique(self._removed_at[self._removed_at <= step]):
            own, (last_moved, last_turn) = self._removed_at == removed, self._motion(removed - 1)
            moved[own], turn[own] = last_moved[own], last_turn[own]
        return moved, turn

    def _motion(self, step: int) -> tuple[Vectors, Floats]:
        """Within an element, stations follow its own cubic."""
        u = self.solution.history.u[step]
        x, y, turn = u[self._dofs].T
        moved = x + 1j * y + self._arm * self._swing(turn)
        (start, end), (turn_a, turn_b) = moved[self._ends].T, turn[self._ends].T
        s, length, axis = self._share, self._beams["length"], self.axis[len(self._dofs) :]
        drift = (end - start) / (axis * length)
        chord = drift.imag.copy()
        if self._corotational:
            chord = np.angle(1 + drift)
            chord += 2 * np.pi * np.round(((turn_a + turn_b) / 2 - chord) / (2 * np.pi))
            axis = axis * np.exp(1j * chord)
        chord -= self.mesh.formulation.shear_slopes(self._beams, u)  # Slip turns no section.
        a, b = turn_a - chord, turn_b - chord
        bulge = s * (1 - s) * (2 * u[self._beams["dofs"][:, 6]] + 1j * length * ((1 - s) * a - s * b))
        if self._corotational:  # The bow draws the ends together, and most where it is steepest.
            bulge -= length * (_shortening(a, b, s) - s * _shortening(a, b, 1.0))
        slope = chord + (1 - s) * (1 - 3 * s) * a + s * (3 * s - 2) * b
        return np.concatenate([moved, start + s * (end - start) + bulge * axis]), np.concatenate([turn, slope])


def _shortening(a: Floats, b: Floats, s: Floats | float) -> Floats:
    """The integral from 0 to `s` of half the squared slope of the cubic with end slopes `a` and `b`."""
    p, q = -4 * a - 2 * b, 3 * (a + b)  # The slope is a + p s + q s^2.
    return (a**2 * s + a * p * s**2 + (p**2 + 2 * a * q) * s**3 / 3 + p * q * s**4 / 2 + q**2 * s**5 / 5) / 2
