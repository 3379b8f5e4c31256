"""Fiber sections in a saved result."""

import math
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from fiberbeam.capacity.buckling import Restraint
from fiberbeam.fibers.section import FiberGroup, FiberSection, Part
from fiberbeam.output.saving.laws import describe_law, restore_law

# A field that a group gains later needs a value for files without it.
_OF_EVERY_GROUP = ("part", "material", "y", "z", "area", "polygon", "follows", "softened_by_solver", "loss")
_OF_BARS = ("diameter", "breaking_strain", "slides_at", "prestrain", "restraint")


def describe_section(section: FiberSection) -> dict[str, Any]:
    groups = [
        {key: getattr(group, key) for key in (*_OF_EVERY_GROUP, *_OF_BARS)} | {"law": describe_law(group.law)}
        for group in section.groups + section.others
    ]
    return {"groups": groups, "polygon": section.polygon, "levels": section.levels, "mass": section.mass}


def restore_section(stored: Mapping[str, Any]) -> FiberSection:
    polygon, levels = np.array(stored["polygon"], float).reshape(-1, 2), np.array(stored["levels"], float).ravel()
    every = list(map(_group, stored["groups"]))
    groups, others = (tuple(one for one in every if (one.follows == "axial") == axial) for axial in (True, False))
    if not groups or levels.size < 2:
        raise ValueError("a section has no fibers")
    return FiberSection(groups, polygon, levels, float(stored["mass"]), others)


def _group(stored: Mapping[str, Any]) -> FiberGroup:
    y, area = (np.array(stored[key], float).ravel() for key in ("y", "area"))
    diameter, breaking = (tuple(map(float, stored[key])) for key in ("diameter", "breaking_strain"))
    restraint = tuple(Restraint(*map(float, limits)) for limits in stored.get("restraint", ()))
    fits = 0 < y.size == area.size and len(breaking) <= y.size and len(restraint) in (0, y.size)
    if not fits or stored["part"] not in get_args(Part):
        raise ValueError("a section's fibers do not match")
    return FiberGroup(
        stored["part"],
        str(stored["material"]),
        restore_law(stored["law"]),
        y,
        area,
        bool(stored["softened_by_solver"]),
        diameter,
        breaking,
        loss=stored["loss"],
        slides_at=float(stored.get("slides_at", math.inf)),
        follows=str(stored.get("follows", "axial")),
        prestrain=float(stored.get("prestrain", 0.0)),
        polygon=None if stored.get("polygon") is None else np.array(stored["polygon"], float).reshape(-1, 2),
        restraint=restraint,
        z=None if stored.get("z") is None else np.array(stored["z"], float).reshape(y.shape),
    )
