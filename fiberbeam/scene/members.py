"""Where each member is and what it carries at one step. Plane vectors are x + iy."""

from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEAM
from fiberbeam.results.response import Response
from fiberbeam.results.sections import forces_at
from fiberbeam.scene.skeleton import Skeleton, Vectors

_SHARES = np.linspace(0, 1, 9)  # Of an element: enough for a parabola or a cubic to look smooth.


@dataclass(frozen=True, eq=False)
class Forces:
    """Along the flexible part of a member, unloaded. They are zero where it is not `there` any more."""

    position: Floats
    points: Vectors
    axis: complex
    values: dict[str, Floats]
    there: bool


@dataclass(frozen=True, eq=False)
class Pieces:
    """Short lines, as [piece, point], that make up the members and their rigid offsets."""

    points: Vectors
    moved: Vectors
    member: np.ndarray
    rigid: np.ndarray
    there: np.ndarray


class Members:
    """The centre lines of a result's members, as its diagrams draw them."""

    def __init__(self, result: Response) -> None:
        self.result = result

    def names(self) -> list[str]:
        return list(self.result._mesh.members)

    def supported_points(self) -> Vectors:
        structure = self.result._mesh.structure
        return np.array([complex(*structure.nodes[node]) for node in structure.supports], complex)

    def largest_load(self) -> float:
        """The scale of the noise in a member, or at a step, that carries nothing."""
        return self.result._solution.largest_load

    def depth(self, member: str, position: float) -> float:
        """Of the section at a position."""
        mesh = self.result._mesh
        own = np.flatnonzero(np.isin(mesh.owner, mesh.members[member]) & (mesh.place == position))
        return max(mesh.kinds[kind].depth for kind in mesh.kind[own])

    def forces(self, member: str, row: int) -> Forces:
        mesh, solution = self.result._mesh, self.result._solution
        span = np.array(mesh.members[member])
        elements = np.repeat(span[mesh.elements["kind"][span] == BEAM], _SHARES.size)
        along = np.resize(_SHARES, elements.size) * mesh.elements["length"][elements]
        position, axis = mesh.layout["start"][elements] + along, complex(*mesh.elements["axis"][elements[0]])
        values = {key: rows[row] for key, rows in forces_at(mesh, solution, elements, position, strains=False).items()}
        there = bool((row < solution.elements_lost_at[elements]).any())
        return Forces(position, mesh.layout["origin"][elements] @ [1, 1j, 0] + along * axis, axis, values, there)

    def pieces(self, row: int) -> Pieces:
        result = self.result
        skeleton = Skeleton(result)
        slices, (moved, turn) = np.concatenate([skeleton.beams, skeleton.arms]), skeleton.motion(row)
        (first, second), s, rigid = slices["stations"].T[..., None], _SHARES, slices["section"] < 0
        chord, drift = skeleton.place[second] - skeleton.place[first], moved[second] - moved[first]
        turned = np.angle(1 + drift / chord) if result._corotational else (drift / chord).imag
        a, b = (turn[end] - turned for end in (first, second))
        if result._corotational:  # A member may have turned through more than half a circle.
            a, b = (np.angle(np.exp(1j * angle)) for angle in (a, b))
        bulge = 1j * (chord + drift * result._corotational) * s * (1 - s) * ((1 - s) * a - s * b) * ~rigid[:, None]
        points = skeleton.place[first] + s * chord
        return Pieces(points, moved[first] + s * drift + bulge, slices["member"], rigid, row < slices["lost_at"])
