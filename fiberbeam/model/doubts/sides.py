"""Which global direction a spring's `outward` is."""

import math
from collections.abc import Iterator

from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import RELATIVE_WAYS
from fiberbeam.model.vectors import Vector

_SLOPING = math.sin(math.radians(15))  # A member nearer than this to level, or to upright, is taken to be so.
_WORDS = {
    "x": ("to the left", "to the right"),
    "y": ("down", "up"),
    "z": ("along -z", "along z"),
    "rx": ("-rx", "rx"),
    "ry": ("-ry", "ry"),
    "rz": ("clockwise", "anticlockwise"),
}
# The way from a beam to the support at which outward is positive.
_TOWARDS = {"x": Vector(x=1), "z": Vector(z=1), "rx": Vector(z=-1), "ry": Vector(), "rz": Vector(x=1)}


def outward_is_positive(structure: Structure, node: str, axis: str) -> tuple[bool, bool]:
    """Whether it is, and whether the structure leaves no doubt of that. Outward is into the support."""
    here = structure.places[node]
    ends = (end for name in structure.meeting[node] for end in structure.members[name].nodes if end != node)
    spans = [here - structure.places[end] for end in ends]
    own = structure.supports[node].axes
    directions = [Vector(*map(span.unit().dot, own)) for span in spans]
    if axis == "y":  # A bearing is under what it carries, however that slopes, unless that hangs straight down.
        hangs = all(way.y > 0 and math.hypot(way.x, way.z) < _SLOPING for way in directions)
        return hangs, hangs or all(way.y < _SLOPING for way in directions)
    if abs(away := sum(map(_TOWARDS[axis].dot, directions))) > _SLOPING:
        return away > 0, True
    return _TOWARDS[axis].dot(Vector(*map((here - structure.centre).dot, own))) > -1e-6 * abs(spans[0]), False


def doubts(structure: Structure) -> Iterator[str]:
    """A warning for each one-way spring whose side had to be guessed."""
    for node, support in structure.supports.items():
        for name in structure.directions:
            spring = getattr(support, name)
            if isinstance(spring, str) or spring.side(RELATIVE_WAYS[0]) == spring.side(RELATIVE_WAYS[1]):
                continue
            positive, certain = outward_is_positive(structure, node, name)
            if not certain:
                yield (
                    f"supports.{node}.{name}: the members do not show which side this support is on, so outward is "
                    f"taken as {_WORDS[name][positive]}; write positive and negative in place of outward and inward"
                )
