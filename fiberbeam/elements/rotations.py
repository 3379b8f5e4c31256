"""Vectors and finite rotations in compiled code. A vector is a tuple of three numbers, or of three `Lanes`.

A rotation by an angle about an axis is a unit quaternion: w = cos(angle / 2) and v = sin(angle / 2) axis.
"""

from typing import Any

from fiberbeam.compiling.compiled import inlined
from fiberbeam.compiling.lanes import Lanes, Rows, root, spread
from fiberbeam.elements.corotational import sine_and_versine

Triple = tuple[Any, Any, Any]


@inlined
def get(rows: Rows, first: int) -> Triple:
    return rows[first], rows[first + 1], rows[first + 2]


@inlined
def put(rows: Rows, first: int, a: Triple) -> None:
    rows[first], rows[first + 1], rows[first + 2] = a


@inlined
def dot(a: Triple, b: Triple) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def times(scale: Any, a: Triple) -> Triple:
    return scale * a[0], scale * a[1], scale * a[2]


@inlined
def plus(a: Triple, scale: Any, b: Triple) -> Triple:
    """a + scale b."""
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@inlined
def swing(w: Any, v: Triple, arm: Triple) -> Triple:
    """How far a rotation moves the tip of an arm. A small one loses no digits."""
    across = times(2.0, cross(v, arm))
    return plus(cross(v, across), w, across)


@inlined
def turning_stiffness(force: Triple, arm: Triple, turn: Triple) -> Triple:
    """The symmetric part of what a small `turn` of an arm adds to the moment of a force on its tip."""
    return plus(plus(times(-dot(force, arm), turn), 0.5 * dot(arm, turn), force), 0.5 * dot(force, turn), arm)


@inlined
def turned_further(w: Lanes, v: Triple, turn: Triple) -> tuple[Lanes, Triple]:
    """One rotation followed by another, whose axis times its angle is `turn`."""
    angle = root(dot(turn, turn) + 1e-200)
    sine, versine = sine_and_versine(0.5 * angle)
    more = times(sine / angle, turn)
    return w - versine * w - dot(more, v), plus(plus(cross(more, v), w, more), 1.0 - versine, v)


@inlined
def angle_over_sine(w: Lanes, v: Triple) -> Lanes:
    """Of half a rotation's angle, up to nearly a whole turn: the series of the arcsine, on an eighth of it."""
    quarter = root(0.5 + 0.5 * w)
    eighth = root(0.5 + 0.5 * quarter)
    shrink = 1.0 / (quarter * eighth * root(0.5 + 0.5 * eighth))
    square, series = dot(v, v) * shrink * shrink * (1.0 / 64.0), spread(1.0)
    for n in range(19, 0, -2):
        series = 1.0 + square * (n * n / ((n + 1.0) * (n + 2.0))) * series
    return shrink * series
