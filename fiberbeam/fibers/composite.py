"""A composite section cut into fibers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import FiberGroup, FiberSection, Within, cut
from fiberbeam.materials.law import Material
from fiberbeam.sections import outline
from fiberbeam.sections.composite import Composite
from fiberbeam.sections.shapes import Section


def cut_any(section: Section, materials: Mapping[str, Material], **options: Any) -> FiberSection:
    """`cut`, for a section that may be composite."""
    if not isinstance(section, Composite):
        return cut(section, materials, **options)
    polygon, levels = section.outline(), _levels(section)
    centroid = outline.centroid(polygon)
    groups: list[FiberGroup] = []
    for part, origin, filled in zip(section.parts, section.origins(), section.filled(), strict=True):
        own = cut(part.shape, materials, within=Within(origin, filled, levels, centroid), **options)
        groups += [replace(group, polygon=own.polygon) for group in own.groups]
    # The first group says what kind of section it is, and one with a steel part is not reinforced concrete.
    groups.sort(key=lambda group: (group.part == "bars", not group.law.carries_tension))
    return FiberSection(
        tuple(groups), polygon - [0, centroid], levels - centroid, section.mass(materials), source=section
    )


def _levels(section: Composite) -> Floats:
    """Layers end at every part's faces, and none is thicker than the parts in it ask for."""
    bottoms = section.origins()[:, 1]
    heights = np.array([part.shape.boundary()[:, 1].max() for part in section.parts])
    thickest = heights / [part.shape.layers for part in section.parts]
    flanges = [
        low + face for part, low in zip(section.parts, bottoms, strict=True) for face in part.shape.flange_faces()
    ]
    faces = np.unique([*bottoms, *(bottoms + heights), *flanges])
    faces = faces[np.append(True, np.diff(faces) > 1e-9 * faces[-1])]

    def between() -> Iterator[Floats]:
        for low, high in pairwise(faces):
            inside = np.abs((low + high) / 2 - bottoms - heights / 2) < heights / 2
            count = math.ceil((high - low) / thickest[inside].min(initial=high - low) - 1e-6)
            yield np.linspace(low, high, count + 1)[1:]

    return np.concatenate([faces[:1], *between()])
