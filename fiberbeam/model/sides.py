"""Which global direction a spring's `outward` is."""

import math
from collections.abc import Iterator

from fiberbeam.model.stages import AXES
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import RELATIVE_WAYS

_ASLANT = math.sin(math.radians(15))  # A member nearer than this to level, or to upright, is taken to be so.
_WORDS = (("to the left", "to the right"), ("down", "up"), ("clockwise", "anticlockwise"))


def outward_is_positive(structure: Structure, node: str, axis: int) -> tuple[bool, bool]:
    """Whether it is, and whether the structure leaves no doubt of that. Outward is into the support."""
    here = complex(*structure.nodes[node])
    spans = [
        2 * here - sum(complex(*structure.nodes[end]) for end in structure.members[name].nodes)
        for name in structure.meeting[node]
    ]
    ways = [span / abs(span) for span in spans]
    if axis == 1:  # A bearing is under what it carries, however that slopes, unless that hangs straight down.
        hangs = all(way.imag > 0 and abs(way.real) < _ASLANT for way in ways)
        return hangs, hangs or all(way.imag < _ASLANT for way in ways)
    if abs(away := sum(ways).real) > _ASLANT:
        return away > 0, True
    return here.real - structure.centre.real > -1e-6 * abs(spans[0]), False


def doubts(structure: Structure) -> Iterator[str]:
    """A warning for each one-way spring whose side had to be guessed."""
    for node, support in structure.supports.items():
        for axis, name in enumerate(AXES):
            spring = getattr(support, name)
            if isinstance(spring, str) or spring.side(RELATIVE_WAYS[0]) == spring.side(RELATIVE_WAYS[1]):
                continue
            positive, certain = outward_is_positive(structure, node, axis)
            if not certain:
                yield (
                    f"supports.{node}.{name}: the members do not show which side this support is on, so outward is "
                    f"taken as {_WORDS[axis][positive]}; write positive and negative in place of outward and inward"
                )
