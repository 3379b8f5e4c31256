"""Supports, springs between nodes, and their restraints."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fiberbeam.inputs.spec import Spec, word_or
from fiberbeam.inputs.spelling import respelled
from fiberbeam.inputs.units import (
    NOT_NEGATIVE,
    Angle,
    Coordinate,
    Distance,
    Force,
    Moment,
    RotationalStiffness,
    Stiffness,
)
from fiberbeam.materials.spring import Side
from fiberbeam.model.directions import IN_PLANE, IN_SPACE, is_rotation
from fiberbeam.model.vectors import Vector

Way = Literal["outward", "inward", "positive", "negative"]
RELATIVE_WAYS: tuple[Way, Way] = ("outward", "inward")
GLOBAL_WAYS: tuple[Way, Way] = ("positive", "negative")
WAYS = (*RELATIVE_WAYS, *GLOBAL_WAYS)
_GLOBAL = Vector(x=1.0), Vector(y=1.0), Vector(z=1.0)
SIDED_KEYS = ("stiffness", "gap", "slip_stiffness", "capacity")


class _Spring(Spec):
    """What springs along a line and about an axis share."""

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        """Read `gap = {outward = 1, inward = 2}` as `outward = {gap = 1}, inward = {gap = 2}`."""
        for key in SIDED_KEYS:
            if isinstance(table.get(key), Mapping):
                ways, wrong, _ = respelled(table.pop(key), WAYS)
                mistakes += [f"{key} must be a number, or a table of outward and inward: {line}" for line in wrong]
                for way, value in ways.items():
                    if isinstance(side := table.get(way) or {}, Mapping):
                        table[way] = {**side, key: value}
                    else:
                        mistakes.append(f"give {way} as a table, or leave it out of {key}")
        return table

    def _value(self, way: Way, key: str) -> float | None:
        own = getattr(getattr(self, way), key, None)
        return getattr(self, key) if own is None else own

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for way in WAYS:
            side = getattr(self, way)
            if side and (inner := [other for other in WAYS if getattr(side, other)]):
                raise ValueError(f"{way} cannot hold another side; move {inner[0]} up a level")
        if self.ways == GLOBAL_WAYS and any(getattr(self, way) for way in RELATIVE_WAYS):
            raise ValueError("the sides are named twice; use outward and inward, or positive and negative")
        return self

    @property
    def ways(self) -> tuple[Way, Way]:
        """The names by which its two sides were given."""
        return GLOBAL_WAYS if any(getattr(self, way) for way in GLOBAL_WAYS) else RELATIVE_WAYS

    def side(self, way: Way) -> Side:
        """Without a stiffness, the restraint is rigid once its gap has closed."""
        stiffness, gap, slip, capacity = (self._value(way, key) for key in SIDED_KEYS)
        in_series = [part for part in (stiffness, slip) if part is not None]
        flexibility = sum(1 / part if part else math.inf for part in in_series)
        return Side(
            1 / flexibility if flexibility else math.inf, gap or 0.0, math.inf if capacity is None else capacity
        )

    def is_free(self) -> bool:
        return all(side.stiffness == 0 or side.capacity == 0 for side in map(self.side, self.ways))


class Spring(_Spring):
    """A restraint along a line: free over `gap`, then `stiffness` in series with `slip_stiffness`, up to `capacity`.

    `outward` and `inward` change any of these for movement into the support, or away from it. `positive` and
    `negative` do so for movement along the global axis, or against it.
    """

    stiffness: Annotated[Stiffness, NOT_NEGATIVE] | None = None
    gap: Distance | None = None
    slip_stiffness: Annotated[Stiffness, NOT_NEGATIVE] | None = None
    capacity: Annotated[Force, NOT_NEGATIVE] | None = None
    outward: Spring | None = None
    inward: Spring | None = None
    positive: Spring | None = None
    negative: Spring | None = None


class RotationalSpring(_Spring):
    """As `Spring`, about the node. `outward` is the way that a beam's end turns as the beam sags."""

    stiffness: Annotated[RotationalStiffness, NOT_NEGATIVE] | None = None
    gap: Annotated[Angle, NOT_NEGATIVE] | None = None
    slip_stiffness: Annotated[RotationalStiffness, NOT_NEGATIVE] | None = None
    capacity: Annotated[Moment, NOT_NEGATIVE] | None = None
    outward: RotationalSpring | None = None
    inward: RotationalSpring | None = None
    positive: RotationalSpring | None = None
    negative: RotationalSpring | None = None


Restraint = Annotated[Literal["fixed", "free"] | Spring, word_or(Spring, "fixed", "free")]
RotationalRestraint = Annotated[Literal["fixed", "free"] | RotationalSpring, word_or(RotationalSpring, "fixed", "free")]


def is_free(restraint: str | Spring | RotationalSpring) -> bool:
    return restraint == "free" if isinstance(restraint, str) else restraint.is_free()


def _slope(angle: float) -> float:
    if abs(angle) > math.pi * (1 + 1e-9):
        raise ValueError(f"{angle:g} rad is more than half a turn either way; write the unit, as in '30 deg'")
    return angle


Slope = Annotated[Angle, AfterValidator(_slope)]
Shares = tuple[float, ...]
"""A restraint's direction cosines, in a node's six global degrees of freedom."""


def _cosines(name: str, way: Vector) -> Shares:
    way = Vector(*(part if abs(part) > 1e-12 else 0.0 for part in way))
    return (0.0, 0.0, 0.0, *way) if is_rotation(name) else (*way, 0.0, 0.0, 0.0)


_SQUARE = {name: _cosines(name, _GLOBAL["xyz".index(name[-1])]) for name in IN_SPACE}
"""The cosines of each global direction."""


class _Restraints(Spec):
    x: Restraint = "free"
    y: Restraint = "free"
    z: Restraint = "free"
    rx: RotationalRestraint = "free"
    ry: RotationalRestraint = "free"
    rz: RotationalRestraint = "free"


class Support(_Restraints):
    """A restraint in each direction. They act at `offset` from the node, on an arm that turns with it.

    An inclined support's directions are turned by `angle` about z, and then by `plan_angle` about y.
    """

    offset: Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=3)] = (0.0, 0.0)
    angle: Slope = 0.0
    plan_angle: Slope = 0.0

    @property
    def axes(self) -> tuple[Vector, Vector, Vector]:
        """Its own x, y and z."""
        level = Vector(math.cos(self.plan_angle), 0.0, -math.sin(self.plan_angle))
        cos, sin, up = math.cos(self.angle), math.sin(self.angle), Vector(y=1.0)
        return level * cos + up * sin, up * cos - level * sin, level.cross(up)

    def restraints(self, directions: tuple[str, ...]) -> dict[str, Shares]:
        """The directions that are not free. Those that are fixed all round are the same in any axes."""
        held = [name for name in directions if not is_free(getattr(self, name))]
        if not (self.angle or self.plan_angle):
            return {name: _SQUARE[name] for name in held}
        found, own = {}, self.axes
        for name in held:
            alike = (getattr(self, other) for other in directions if is_rotation(other) == is_rotation(name))
            axes = _GLOBAL if all(restraint == "fixed" for restraint in alike) else own
            found[name] = _cosines(name, axes["xyz".index(name[-1])])
        return found

    def holds(self, direction: str) -> bool:
        """Whether it resists a displacement in a global direction."""
        axis = IN_SPACE.index(direction)
        return any(cosines[axis] for cosines in self.restraints(IN_SPACE).values())


class NodeSpring(_Restraints):
    """Restraints on the movement of the second of two `nodes` from the first. One that is "fixed" ties them together.

    They act in global directions, or `along` the line on which the two nodes first lie, where positive is apart.
    """

    nodes: tuple[str, str]
    along: Restraint = "free"

    @model_validator(mode="after")
    def _joins_something(self) -> Self:
        if self.nodes[0] == self.nodes[1]:
            raise ValueError("both nodes are the same; name two, or use a support for a spring to the ground")
        if all(is_free(getattr(self, name)) for name in (*IN_SPACE, "along")):
            raise ValueError("it is free in every direction; give one, as in along = { stiffness = '10 kN/mm' }")
        for name in IN_SPACE:
            if any(getattr(getattr(self, name), way, None) for way in RELATIVE_WAYS):
                raise ValueError(f"{name} has no outward side between two nodes; write positive and negative")
        return self

    def restraints(self, places: Mapping[str, Vector]) -> dict[str, Shares]:
        """The directions that are not free."""
        found = {name: _SQUARE[name] for name in IN_SPACE if not is_free(getattr(self, name))}
        if not is_free(self.along):
            found["along"] = _cosines("along", (places[self.nodes[1]] - places[self.nodes[0]]).unit())
        return found


_NAMED = {"fixed": IN_SPACE, "pinned": ("x", "y", "z"), "roller": ("y",)}
AnySupport = Annotated[Literal["fixed", "pinned", "roller"] | Support, word_or(Support, *_NAMED)]


def spelled_out(support: str | Support, directions: tuple[str, ...] = IN_PLANE) -> Support:
    return support if isinstance(support, Support) else _named(support, directions)


@cache
def _named(word: str, directions: tuple[str, ...]) -> Support:
    return Support.model_validate({axis: "fixed" for axis in _NAMED[word] if axis in directions})
