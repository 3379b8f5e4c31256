"""Turning supports into fixed unknowns and spring elements."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from fiberbeam.materials import spring
from fiberbeam.materials.law import Law
from fiberbeam.mesh.members import RIGID
from fiberbeam.model.directions import is_rotation
from fiberbeam.model.mechanism import free_pins
from fiberbeam.model.sides import outward_is_positive
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import RELATIVE_WAYS, Spring, is_free
from fiberbeam.model.vectors import Vector
from fiberbeam.sections.fibers import FiberSection, single_fiber

_STIFFER = 10  # A member resists the turn of one end with several times its EI / L.


class Hold(NamedTuple):
    """One direction of one support. It is fixed outright if it has no `spring`."""

    node: str
    axis: int
    arm: Vector
    spring: FiberSection | None


def bearing(law: Law, force: float) -> float:
    """The state of a spring's law in which, unmoved, it just bears on the side of `force`."""
    _, positive_gap, _, _, negative_gap, _ = law.parameters
    return -(positive_gap * (1 + 1e-12) + 1e-30) if force > 0 else negative_gap * (1 + 1e-12) + 1e-30


def holds(structure: Structure, typical_of: Callable[[str, bool], float]) -> Iterator[Hold]:
    """`typical_of` gives a member's stiffness along its axis or, if asked, against turning."""
    directions, settlements = structure.directions, [load for stage in structure.stages for load in stage.settlements]
    for node, axes in sorted(free_pins(structure).items()):
        yield from (Hold(node, directions.index(name), Vector(), None) for name in axes)
    for node, support in structure.supports.items():
        arm = Vector(*support.offset)
        # Only a spring has an end on the ground that can move, so a direction that settles is a very stiff one.
        moved = {name for load in settlements if load.support == node for name in directions if getattr(load, name)}
        turns = any(getattr(support, name) != "fixed" or name in moved for name in directions if is_rotation(name))
        for axis, name in enumerate(directions):
            if is_free(restraint := getattr(support, name)):
                continue
            if restraint == "fixed" and name not in moved and (is_rotation(name) or not (turns and any(arm))):
                yield Hold(node, axis, Vector(), None)
                continue
            typical = max(typical_of(member, is_rotation(name)) for member in structure.meeting[node])
            rigid = RIGID * typical * (_STIFFER if name in moved and is_rotation(name) else 1)
            restraint = Spring() if restraint == "fixed" else restraint
            sides = [restraint.side(way) for way in restraint.ways]
            if restraint.ways == RELATIVE_WAYS and not outward_is_positive(structure, node, name)[0]:
                sides.reverse()
            positive, negative = (replace(side, stiffness=min(side.stiffness, rigid)) for side in sides)
            yield Hold(node, axis, arm, single_fiber(spring.law(positive, negative, typical)))
