"""Where a structure is seen from. A point on the page is x + iy."""

import math

import numpy as np
from numpy.typing import NDArray

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.places import line_name
from fiberbeam.model.structure import Structure

Vectors = NDArray[np.complex128]
_ROUND, _ABOVE = math.radians(32), math.radians(22)


def side_view(points: Floats) -> Vectors:
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def eye_towards(place: Floats, points: Floats) -> tuple[float, float]:
    """The angles round y (from z) and above the horizon, for an eye outside the face that is nearest to a place."""
    reach = np.ptp(points, axis=0)
    x, _, z = ((place - points.min(axis=0) - reach / 2) / np.maximum(reach, 1.0)).round(1)
    across, deep = (math.cos(_ROUND), math.sin(_ROUND))[:: 1 if abs(x) > abs(z) else -1]
    return math.atan2(across * (-1 if x < 0 else 1), deep * (-1 if z < 0 else 1)), _ABOVE


def eye_axes(round_y: float, above: float) -> Floats:
    """The directions to the right, up the page, and towards the eye."""
    back = np.array([math.sin(round_y) * math.cos(above), math.sin(above), math.cos(round_y) * math.cos(above)])
    right = np.array([math.cos(round_y), 0.0, -math.sin(round_y)])
    return np.array([right, np.cross(back, right), back])


def eye_for(structure: Structure) -> tuple[float, float]:
    """A plane structure is seen from the side, and one in space from the side of its first lost member."""
    if not structure.in_space:
        return 0.0, 0.0
    points = np.array(list(structure.places.values()))
    removed = (structure.members.get(name) for stage in structure.stages for name in stage.remove)
    lost = [structure.faces(member)[0] for member in removed if member]
    return eye_towards(np.array(lost[0]) if lost else points.max(axis=0), points)


class Projection:
    def __init__(self, structure: Structure) -> None:
        self.axes = eye_axes(*eye_for(structure))

    def __call__(self, points: Floats) -> Vectors:
        return side_view(points @ self.axes.T)


def supported_places(structure: Structure) -> Floats:
    """A support that only keeps a slab from sliding is left out, since it would look like a prop."""
    held = [node for node, support in structure.supports.items() if support.y != "free" or not structure.floors]
    return np.reshape([structure.places[node] for node in held], (-1, 3))


def grid_labels(structure: Structure) -> list[tuple[str, Floats]]:
    """The names of a building's grid lines, on the ground beside the two faces that are towards the eye."""
    if "z" not in structure.grid_lines:
        return []
    points, back = np.array(list(structure.places.values())) * (1, 0, 1), Projection(structure).axes[2]
    clear = 0.07 * np.ptp(points, axis=0).max()
    x, y, z = np.where(back > 0, points.max(axis=0) + clear, points.min(axis=0) - clear) - [0, clear, 0]
    labels = {line_name(i): (at, y, z) for i, at in enumerate(structure.grid_lines["x"])}
    labels |= {str(j): (x, y, at) for j, at in enumerate(structure.grid_lines["z"], start=1)}
    return [(name, np.array(place)) for name, place in labels.items()]
