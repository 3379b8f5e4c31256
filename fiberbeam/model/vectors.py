"""Points and directions. In a plane model, z is zero."""

import math
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

Point = tuple[float, ...]
"""As it is typed: x and y, and in space z."""
# A member that leans less than this is a column, so that being out of plumb does not rotate its section.
_UPRIGHT = 0.01


class Vector(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0

    def __add__(self, other: Vector) -> Vector:  # type: ignore[override]
        return Vector(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: Vector) -> Vector:
        return Vector(self.x - other.x, self.y - other.y, self.z - other.z)

    def __mul__(self, scale: float) -> Vector:  # type: ignore[override]
        return Vector(self.x * scale, self.y * scale, self.z * scale)

    def __abs__(self) -> float:
        return math.hypot(*self)

    def __complex__(self) -> complex:
        """As an elevation shows it."""
        return complex(self.x, self.y)

    def dot(self, other: Vector) -> float:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, other: Vector) -> Vector:
        (a, b, c), (x, y, z) = self, other
        return Vector(b * z - c * y, c * x - a * z, a * y - b * x)

    def unit(self) -> Vector:
        size = abs(self)
        return Vector(self.x / size, self.y / size, self.z / size)


def as_array(vectors: Iterable[Vector]) -> np.ndarray:
    """As [vector, x y or z]. NumPy is slow to take named tuples apart by itself."""
    return np.fromiter(chain.from_iterable(vectors), float).reshape(-1, 3)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Of arrays of vectors. `np.cross` spends longer on its arguments than on a frame's members."""
    found = np.empty(np.broadcast(a, b).shape)
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        found[..., i] = a[..., j] * b[..., k] - a[..., k] * b[..., j]
    return found


class Axes(NamedTuple):
    """A member's own. Looking `along` it with its `top` face up, `side` points to the right."""

    along: Vector
    top: Vector
    side: Vector


def axes_in_plane(along: Vector) -> Axes:
    return Axes(along, Vector(-along.y, along.x), Vector(z=1.0))


def axes_in_space(along: Vector, roll: float) -> Axes:
    """The top face looks as nearly up as it can, or along -x if the member is upright. `roll` then rotates it."""
    up = Vector(y=1.0) if math.hypot(along.x, along.z) > _UPRIGHT else Vector(x=-1.0)
    side = along.cross(up).unit()
    top = side.cross(along) * math.cos(roll) + side * math.sin(roll)
    return Axes(along, top, along.cross(top))
