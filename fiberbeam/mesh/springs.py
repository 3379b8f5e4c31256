"""Turning supports, and springs between nodes, into fixed degrees of freedom and spring elements."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from fiberbeam.fibers.section import FiberSection, single_fiber
from fiberbeam.materials import spring
from fiberbeam.materials.law import Law
from fiberbeam.mesh.members import RIGID
from fiberbeam.model.checks.mechanism import free_pins
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.doubts.sides import outward_is_positive
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import RELATIVE_WAYS, Restraint, RotationalRestraint, Shares, Spring
from fiberbeam.model.vectors import Vector

# Numerical: a link is a hundred times stiffer than the member on it. More would slow Newton's method.
_LINK = 100 / RIGID
_STIFFER = 10  # Numerical: a member resists the rotation of one end with several times its EI / L.


class Hold(NamedTuple):
    """One direction of one support. It is fixed outright if it has no `spring`."""

    node: str
    axis: int
    arm: Vector
    spring: FiberSection | None
    shares: Shares = ()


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
        arm, held = Vector(*support.offset), support.restraints(directions)
        # A degree of freedom can be fixed only along a global axis, and at zero. Any other takes a very stiff spring.
        moves = [load.movement for load in settlements if load.support == node]
        outright = {
            name
            for name, shares in held.items()
            if getattr(support, name) == "fixed" and shares[IN_SPACE.index(name)] == 1
            if not any(move[IN_SPACE.index(name)] for move in moves)
        }
        turns = not outright.issuperset(filter(is_rotation, directions))
        for name, shares in held.items():
            if name in outright and (is_rotation(name) or not (turns and any(arm))):
                yield Hold(node, directions.index(name), Vector(), None)
                continue
            restraint = getattr(support, name)
            sways = restraint == "fixed" and name not in outright
            typical = _typical(structure, typical_of, structure.meeting[node], name, sways)
            reverse = (
                getattr(restraint, "ways", None) == RELATIVE_WAYS and not outward_is_positive(structure, node, name)[0]
            )
            yield Hold(node, directions.index(name), arm, _section(restraint, name, typical, reverse), shares)


def ties(structure: Structure, typical_of: Callable[[str, bool], float]) -> Iterator[tuple[str, Shares, FiberSection]]:
    """Each direction of each spring between nodes, with that spring's name."""
    for name, between in structure.springs.items():
        members = [member for node in between.nodes for member in structure.meeting[node]]
        for key, shares in between.restraints(structure.places).items():
            typical = _typical(structure, typical_of, members, key, getattr(between, key) == "fixed")
            yield name, shares, _section(getattr(between, key), key, typical, False)


def links(
    structure: Structure, typical_of: Callable[[str, bool], float], given: Mapping[str, Sequence[FiberSection]]
) -> Iterator[tuple[tuple[str, str], Shares, FiberSection, Vector]]:
    """Each direction of each rigid link, as a stiff spring from a node to the tip of an arm on the other.

    The springs of some nodes' links are `given`.
    """
    like = cache(_section)
    for node, other in structure.links.items():
        members, sections = structure.meeting[node] or structure.meeting[other], given.get(node)
        if sections is None:
            # To the next power of two, so that links share their springs.
            typical = {name: _typical(structure, typical_of, members, name, False) for name in ("x", "rx")}
            along, turning = (
                like("fixed", name, 2.0 ** math.ceil(math.log2(_LINK * own)), False) for name, own in typical.items()
            )
            sections = [along] * 3 + [turning] * 3
        for shares, section in zip(np.eye(6).tolist(), sections, strict=True):
            yield (node, other), tuple(shares), section, structure.places[node] - structure.places[other]


def _typical(
    structure: Structure, typical_of: Callable[[str, bool], float], members: list[str], name: str, sways: bool
) -> float:
    """The stiffest of some members in a direction. If it `sways`, bending counts too: an area may be a mere token."""
    found = [typical_of(member, is_rotation(name)) for member in members]
    for member in members if sways and not is_rotation(name) else ():
        found.append(12 * typical_of(member, True) / max(structure.length(member), structure.size / 10) ** 2)
    return max(found)


def _section(restraint: Restraint | RotationalRestraint, name: str, typical: float, reverse: bool) -> FiberSection:
    given = Spring() if isinstance(restraint, str) else restraint
    rigid = RIGID * typical * (_STIFFER if is_rotation(name) and isinstance(restraint, str) else 1)
    sides = map(given.side, given.ways[:: -1 if reverse else 1])
    positive, negative = (replace(side, stiffness=min(side.stiffness, rigid)) for side in sides)
    return single_fiber(spring.law(positive, negative, typical))
