"""Fiber sections and their laws in a saved result.

A law is stored by the name of its module in `materials`, with the numbers that its `update` takes. So once a law is
released, neither its name nor what it makes of those numbers may change: a different law takes a new module.
"""

import math
import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any, get_args

import numpy as np

from fiberbeam import materials
from fiberbeam.core.errors import ModelError
from fiberbeam.materials.law import Law
from fiberbeam.output.saved.law_sizes import has_its_sizes
from fiberbeam.sections.fibers import FiberGroup, FiberSection, Part

_MARKS = ("modulus", "cracking_strain", "yield_strain", "crushing_strain", "fracture_strain", "strength")


@cache
def known_laws() -> dict[str, Callable[..., None]]:
    """Every `update` in the package's own `materials`. A file only chooses among them, and imports nothing."""
    names = [module.name for module in pkgutil.iter_modules(materials.__path__)]
    updates = {name: getattr(import_module(f"{materials.__name__}.{name}"), "update", None) for name in names}
    return {name: one for name, one in updates.items() if one and one.__module__ == f"{materials.__name__}.{name}"}


def describe_law(law: Law) -> dict[str, Any]:
    name = next((name for name, update in known_laws().items() if update is law.update), None)
    if name is None:
        raise ModelError(f"the law in {law.update.__module__} is not one of fiberbeam's, so it cannot be saved")
    return {
        "name": name, "states": law.states, "parameters": law.parameters, "softening": law.softening,
        "carries_tension": law.carries_tension, **{key: getattr(law, key) for key in _MARKS},
    }  # fmt: skip


def restore_law(stored: Mapping[str, Any]) -> Law:
    if stored["name"] not in known_laws():
        raise NotImplementedError(f"the law {stored['name']!r:.40}")
    states, parameters = int(stored["states"]), tuple(map(float, stored["parameters"]))
    if not has_its_sizes(stored["name"], parameters, states):
        raise ValueError(f"the law {stored['name']} has the wrong number of parameters or states")
    if any(map(math.isnan, parameters)):
        raise ValueError(f"the law {stored['name']} has a parameter that is not a number")
    return Law(
        known_laws()[stored["name"]], states, parameters,
        softening=tuple((float(strain), float(share)) for strain, share in stored["softening"]),
        carries_tension=bool(stored["carries_tension"]), **{key: float(stored[key]) for key in _MARKS},
    )  # fmt: skip


def describe_section(section: FiberSection) -> dict[str, Any]:
    groups = [
        {
            "part": group.part, "material": group.material, "law": describe_law(group.law), "y": group.y,
            "area": group.area, "softened_by_solver": group.softened_by_solver, "diameter": group.diameter,
            "breaking_strain": group.breaking_strain, "loss": group.loss, "slides_at": group.slides_at,
        }
        for group in section.groups
    ]  # fmt: skip
    return {"groups": groups, "polygon": section.polygon, "levels": section.levels, "mass": section.mass}


def restore_section(stored: Mapping[str, Any]) -> FiberSection:
    polygon, levels = np.array(stored["polygon"], float).reshape(-1, 2), np.array(stored["levels"], float).ravel()
    if not stored["groups"] or levels.size < 2:
        raise ValueError("a section has no fibers")
    return FiberSection(tuple(map(_group, stored["groups"])), polygon, levels, float(stored["mass"]))


def _group(stored: Mapping[str, Any]) -> FiberGroup:
    y, area = (np.array(stored[key], float).ravel() for key in ("y", "area"))
    diameter, breaking = (tuple(map(float, stored[key])) for key in ("diameter", "breaking_strain"))
    if not 0 < y.size == area.size or len(breaking) > y.size or stored["part"] not in get_args(Part):
        raise ValueError("a section's fibers do not match")
    return FiberGroup(
        stored["part"], str(stored["material"]), restore_law(stored["law"]), y, area,
        bool(stored["softened_by_solver"]), diameter, breaking, loss=stored["loss"],
        slides_at=float(stored.get("slides_at", math.inf)),
    )  # fmt: skip
