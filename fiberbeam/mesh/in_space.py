"""Giving the elements of a member what they need in space, once it has been cut as in the plane."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np

from fiberbeam.fibers import across
from fiberbeam.fibers.section import FiberSection, single_fiber
from fiberbeam.fibers.web import with_webs_in_space
from fiberbeam.materials import spring
from fiberbeam.materials.law import Material


class SpaceSections:
    """Like sections stay one and the same, so that their fibers lie side by side."""

    def __init__(self, materials: Mapping[str, Material]) -> None:
        self.of: Callable[[FiberSection], FiberSection] = cache(partial(_section, materials))
        self.key: Callable[[FiberSection, float | None, float], FiberSection] = cache(_key)


def _section(materials: Mapping[str, Material], section: FiberSection) -> FiberSection:
    if section.source is not None:
        return with_webs_in_space(across.in_space(section, materials), materials)
    (springs,) = section.groups
    if springs.y.size == 1:  # A pin.
        return section
    corners = springs.layers(np.repeat([0, 1], 2))  # A closed crack, which is as stiff sideways.
    return replace(section, groups=(replace(corners, z=np.tile(springs.y, 2), area=corners.area / 2),))


def _key(key: FiberSection, sideways: float | None, twisting: float) -> FiberSection:
    """A joint's key with these stiffnesses. Without the first, it slides sideways as it does up and down."""
    held = key
    if sideways:
        held = single_fiber(spring.law(spring.Side(sideways), spring.Side(sideways), sideways))
    others = [replace(held.groups[0], follows="side_bending")]
    return replace(key, others=(*others, *([across.elastic("twist", twisting)] if twisting else [])))
