"""An envelope given as points, with peak-oriented cycles."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fiberbeam.compiling.compiled import Floats, inlined
from fiberbeam.inputs.units import Ratio, Strain, Stress
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Points, Setting
from fiberbeam.materials.peak_oriented import State, follow, side_of

_NO_STRENGTH: Points = ((1.0, 0.0),)  # Layout
_EPS_Y, _FY, _COUNT, _HEADER = range(4)  # A side's parameters start with these; then come strains, then stresses.


class Tabulated(Material):
    """`points` are [strain, stress] in rising strain, tension positive. The last stress on each side holds.

    With points in tension only, compression mirrors them. With points in compression only, there is no tension.
    """

    type: Literal["tabulated"] = "tabulated"
    points: Annotated[tuple[tuple[Ratio, Stress], ...], Field(min_length=1, max_length=10000)]
    eps_u: Strain | None = None

    @model_validator(mode="after")
    def _is_an_envelope(self) -> Self:
        if any(b[0] <= a[0] for a, b in pairwise(self.points)):
            raise ValueError("the strains of points must rise from each point to the next; sort them")
        if any(strain * stress < 0 or (strain == 0 and stress != 0) for strain, stress in self.points):
            raise ValueError("each stress in points must have the sign of its strain; tension is positive")
        if not any(stress for _, stress in self.points):
            raise ValueError("every stress in points is zero; give the material some strength")
        return self

    def law(self, setting: Setting) -> Law:
        pulled = tuple(point for point in self.points if point[0] > 0)
        pushed = tuple((-strain, -stress) for strain, stress in reversed(self.points) if strain < 0) or pulled
        pulled = pulled if pulled and setting.tension else _NO_STRENGTH
        top = max(range(len(pushed)), key=lambda index: (pushed[index][1], index))
        strength, falling = pushed[top][1], pushed[top:] if top < len(pushed) - 1 else ()
        ductile = pulled[-1][1] > 0
        eps_y, fy = yield_point(pulled)
        return update.law(
            parameters(pulled, pushed[: top + 1] if setting.hold_peak else pushed),
            max(stress / strain for strain, stress in pulled + pushed),
            cracking_strain=eps_y if fy and not ductile else math.inf,
            yield_strain=eps_y if ductile else math.inf,
            crushing_strain=falling[-1][0] if falling else math.inf,
            fracture_strain=self.eps_u or math.inf,
            softening=tuple((strain, stress / strength) for strain, stress in falling),
            strength=fy if ductile else strength,
            carries_tension=ductile,
        )


def yield_point(side: Points) -> tuple[float, float]:
    """The first point beyond which the envelope is nowhere steeper than that point's secant, the unloading slope."""
    strain, stress = np.array(side).T
    slopes = np.append(np.diff(stress) / np.diff(strain), 0.0)
    steepest_ahead = np.maximum.accumulate(slopes[::-1])[::-1]
    return side[int(np.argmax(steepest_ahead < (1 - 1e-9) * stress / strain))]


def parameters(pulled: Points, pushed: Points, corner: tuple[float, float] | None = None) -> tuple[float, ...]:
    """Pack two sides, each in positive numbers, for `update`. The law is elastic up to `corner`."""
    packed: list[float] = []
    for side in (pulled, pushed):
        strains, stresses = zip((0.0, 0.0), *side, strict=True)
        packed += [*(corner or yield_point(side)), len(strains), *strains, *stresses]
    return tuple(packed)


def pulled_points(p: Sequence[float]) -> Points:
    """The first side that `parameters` packed."""
    count = int(p[_COUNT])
    return tuple(zip(p[_HEADER : _HEADER + count], p[_HEADER + count : _HEADER + 2 * count], strict=True))


@inlined
def interpolate(x: float, xs: Floats, ys: Floats) -> tuple[float, float]:
    """Value and slope of a polyline that is level beyond its last point."""
    low, high = 0, xs.size - 1
    if x >= xs[high]:
        return ys[high], 0.0
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if x >= xs[middle] else (low, middle)
    slope = (ys[high] - ys[low]) / (xs[high] - xs[low])
    return ys[low] + slope * (x - xs[low]), slope


def _are_two_sides(p: Sequence[float]) -> bool:
    for _ in range(2):
        if len(p) < _HEADER or not 2 <= p[_COUNT] <= (len(p) - _HEADER) / 2 or p[_COUNT] % 1:
            return False
        p = p[_HEADER + 2 * int(p[_COUNT]) :]
    return not p


def _cycle(strain: float, p: Floats, old: State, pinching: float) -> tuple[float, float, State]:
    sign = side_of(strain, old)
    side = p[0 if sign > 0.0 else _HEADER + 2 * int(p[_COUNT]) :]
    count, points = int(side[_COUNT]), side[_HEADER:]
    envelope, slope = interpolate(sign * strain, points[:count], points[count : 2 * count])
    return follow(strain, envelope, slope, side[_EPS_Y], side[_FY], old, pinching)


@fiber_law("tabulated", _are_two_sides, State)
def update(strain: float, p: Floats, old: State) -> tuple[float, float, State]:
    return _cycle(strain, p, old, 0.0)


@fiber_law("pinched", lambda p: _are_two_sides(p[1:]), State)
def pinched(strain: float, p: Floats, old: State) -> tuple[float, float, State]:
    """The force and slip of an anchored bar, whose bond wears. Its pinching comes before the two sides."""
    return _cycle(strain, p[1:], old, p[0])
