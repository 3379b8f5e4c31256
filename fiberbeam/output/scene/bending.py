"""How a length of member lies between its two ends. Vectors are [..., x y or z]."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.turning import times


def dot(one: Floats, other: Floats) -> Floats:
    return np.asarray((one * other).sum(axis=-1, keepdims=True))


def end_bend(axis: Floats, drift: Floats, swing: Floats, corotational: bool) -> Floats:
    """The rotation from the chord to the tangent at an end. `drift` is the ends' relative movement over the length."""
    if not corotational:
        return np.cross(axis, times(swing, axis) - drift)
    chord, tangent = axis + drift, axis + times(swing, axis)
    normal = np.cross(chord, tangent)
    sine = np.sqrt(dot(normal, normal)) + 1e-100
    return np.asarray(normal * np.arctan2(sine, dot(chord, tangent)) / sine)


def shortening(a: Floats, b: Floats, s: Floats | float) -> Floats:
    """The integral from 0 to `s` of half the squared slope of the cubic whose ends bend by `a` and `b`."""
    p, q = -4 * a - 2 * b, 3 * (a + b)  # The slope is a + p s + q s^2.
    each_way = a**2 * s + a * p * s**2 + (p**2 + 2 * a * q) * s**3 / 3 + p * q * s**4 / 2 + q**2 * s**5 / 5
    return np.asarray(each_way.sum(axis=-1, keepdims=True) / 2)
