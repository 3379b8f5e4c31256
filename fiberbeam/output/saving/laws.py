"""Laws in a saved result. A file only chooses among the laws that have been imported, and imports nothing.

A law is stored by the name that it was declared with, and its numbers. So once a law is released, what it makes of
those numbers may not change: see `materials/format_1.py`. Users make no such promise, so a law of theirs is stored
with its stresses in a few cycles, and is used again only if it still gives them.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NoReturn

import numpy as np
from pydantic import create_model

from fiberbeam.errors import ModelError
from fiberbeam.materials.bar_equilibrium import STEEL, Chain, of_steel
from fiberbeam.materials.fiber_law import LAWS, FiberLaw
from fiberbeam.materials.format_1 import SLIPPING_STEELS
from fiberbeam.materials.law import TYPES, Law, Material, Setting, is_built_in
from fiberbeam.materials.registry import respond

_MARKS = ("modulus", "cracking_strain", "yield_strain", "crushing_strain", "fracture_strain", "strength")
_CYCLES = np.outer([-0.3, 0.05, -0.6, -0.2, 1, 0.7, 0.9, -1, 0.5, -2, 2], np.geomspace(1e-4, 0.1, 8))


@dataclass(frozen=True)
class _Absent:
    """Stands for a user's law that is not at hand, so that all that needs no fiber stresses can still be asked."""

    name: str
    module: str
    stresses: tuple[float, ...]
    cause: str

    def fits(self, parameters: Sequence[float], states: int) -> bool:
        return 0 <= states < 1000

    @property
    def compiled(self) -> NoReturn:
        source = "run the script that declares it" if self.module == "__main__" else f"import {self.module!r:.80}"
        raise ModelError(
            f"fiber stresses need the law {self.name!r:.80}, which {self.cause}; "
            f"{source}, as it was when this result was saved, and then open the result again"
        )

    def __call__(self, *batch: Any) -> None:
        self.compiled(*batch)


def _stresses(update: FiberLaw, parameters: Sequence[float]) -> list[float]:
    law, state, found = Law(update, len(update.state._fields), tuple(parameters), 1.0), None, []
    with suppress(Exception):  # A law may refuse strains that its run never reached.
        for strains in _CYCLES:
            stress, _, state = respond(law, strains, state)
            found += stress.tolist()
    return found


def _describe_update(update: Any, parameters: Sequence[float]) -> dict[str, Any]:
    if isinstance(update, Chain):
        return {"name": update.name, "steel": _describe_update(update.steel, update.steel_parameters(parameters))}
    if isinstance(update, _Absent):
        return {"name": update.name, "module": update.module, "stresses": update.stresses}
    if not isinstance(update, FiberLaw):
        raise ModelError(f"the law in {update.__module__} was not declared with fb.fiber_law, so it cannot be saved")
    own = {} if is_built_in(update) else {"module": update.__module__, "stresses": _stresses(update, parameters)}
    return {"name": update.name, **own}


def _find(stored: Mapping[str, Any], parameters: Sequence[float], states: float) -> Any:
    name, update = stored["name"], LAWS.get(stored["name"])
    if "module" not in stored:
        if name != Chain.name and update is None:
            raise NotImplementedError(f"the law {name!r:.40}")
        return update or of_steel(_find_steel(stored, parameters))
    cause, saved = "has not been imported", tuple(map(float, stored["stresses"]))
    if update:
        update, cause = update.as_it_stands(), "has changed"
        found = _stresses(update, parameters) if update.fits(parameters, int(states)) else None
        if found is not None and len(found) == len(saved) and np.allclose(found, saved, rtol=1e-7, atol=1e-7):
            return update
    return _Absent(str(name), str(stored["module"]), saved, cause)


def _find_steel(stored: Mapping[str, Any], parameters: Sequence[float]) -> Any:
    place, states = (*parameters[STEEL : STEEL + 2], math.nan, math.nan)[:2]
    if states not in range(1000) or ("steel" not in stored and place not in range(len(SLIPPING_STEELS))):
        raise ValueError(f"the law {Chain.name} has no steel")
    steel = stored["steel"] if "steel" in stored else {"name": SLIPPING_STEELS[int(place)]}
    return _find(steel, Chain.steel_parameters(parameters), states)


def restore_update(stored: Mapping[str, Any]) -> Any:
    states, parameters = int(stored["states"]), tuple(map(float, stored["parameters"]))
    if any(map(math.isnan, parameters)):
        raise ValueError(f"the law {stored['name']} has a parameter that is not a number")
    if not (update := _find(stored, parameters, states)).fits(parameters, states):
        raise ValueError(f"the law {stored['name']} has the wrong number of parameters or states")
    return update


def describe_law(law: Law) -> dict[str, Any]:
    return _describe_update(law.update, law.parameters) | {
        "states": law.states,
        "parameters": law.parameters,
        "softening": law.softening,
        "carries_tension": law.carries_tension,
        "strut_gain": law.strut_gain,
        **{key: getattr(law, key) for key in _MARKS},
    }


def restore_law(stored: Mapping[str, Any]) -> Law:
    return Law(
        restore_update(stored),
        int(stored["states"]),
        tuple(map(float, stored["parameters"])),
        softening=tuple((float(strain), float(share)) for strain, share in stored["softening"]),
        carries_tension=bool(stored["carries_tension"]),
        strut_gain=float(stored.get("strut_gain", 0.0)),
        **{key: float(stored[key]) for key in _MARKS},
    )


class _AbsentMaterial(Material):
    """Holds the keys of a user's material, and the law that it gave."""

    saved: ClassVar[Law]
    _stands_in: ClassVar[bool] = True

    def law(self, setting: Setting) -> Law:
        return self.saved


def describe_own_materials(materials: Mapping[str, Material]) -> dict[str, Any]:
    return {
        name: describe_law(material.law(Setting()))
        for name, material in materials.items()
        if material._stands_in or not is_built_in(material)
    }


def with_own_materials(model: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The saved model, with a stand-in for each material of the user's that can no longer be read."""
    materials = dict(model["materials"])
    for name, law in own.items():
        table = materials[name]
        try:
            materials[name] = TYPES[table["type"]].model_validate(table)
        except KeyError, ValueError:
            keys: dict[str, Any] = dict.fromkeys(table, (Any, None))
            kind = create_model("Absent", __base__=_AbsentMaterial, **keys)
            # Its marks hold, but it cannot be run again: only the user's class knows the law of a core or a joint.
            cause = "has changed" if table["type"] in TYPES else "has not been imported"
            absent = _Absent(str(table["type"]), str(law.get("module", "__main__")), (), cause)
            kind.saved = replace(restore_law(law), update=absent)
            materials[name] = kind.model_validate(table)
    return {**model, "materials": materials}
