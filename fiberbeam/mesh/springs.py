"""Turning supports into fixed unknowns and spring elements."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from fiberbeam.materials import spring
from fiberbeam.materials.law import Law
from fiberbeam.mesh.members import RIGID
from fiberbeam.model.mechanism import free_pins
from fiberbeam.model.sides import outward_is_positive
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import RELATIVE_WAYS, Spring, is_free
from fiberbeam.sections.fibers import FiberSection, single_fiber


class Hold(NamedTuple):
    """One direction of one support. It is fixed outright if it has no `spring`."""

    node: str
    axis: int
    arm: complex
    spring: FiberSection | None


def bearing(law: Law, force: float) -> float:
    """The state of a spring's law in which, unmoved, it just bears on the side of `force`."""
    _, positive_gap, _, _, negative_gap, _ = law.parameters
    return -(positive_gap * (1 + 1e-12) + 1e-30) if force > 0 else negative_gap * (1 + 1e-12) + 1e-30


def holds(structure: Structure, typical_of: Callable[[str, bool], float]) -> Iterator[Hold]:
    """`typical_of` gives a member's stiffness along its axis or, if asked, against turning."""
    yield from (Hold(node, 2, 0j, None) for node in sorted(free_pins(structure)))
    for node, support in structure.supports.items():
        arm = complex(*support.offset)
        for axis, restraint in enumerate(getattr(support, name) for name in structure.directions):
            if is_free(restraint):
                continue
            if restraint == "fixed" and (not arm or axis == 2 or support.rz == "fixed"):
                yield Hold(node, axis, 0j, None)
                continue
            typical = max(typical_of(name, axis == 2) for name in structure.meeting[node])
            restraint = Spring() if restraint == "fixed" else restraint
            sides = [restraint.side(way) for way in restraint.ways]
            if (
                restraint.ways == RELATIVE_WAYS
                and not outward_is_positive(structure, node, structure.directions[axis])[0]
            ):
                sides.reverse()
            positive, negative = (replace(side, stiffness=min(side.stiffness, RIGID * typical)) for side in sides)
            yield Hold(node, axis, arm, single_fiber(spring.law(positive, negative, typical)))
