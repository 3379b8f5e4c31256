"""What a material hands to the engine."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec

Points = tuple[tuple[float, float], ...]
_GREATEST_CONCRETE_STRAIN = 0.1  # Guard
TYPES: dict[str, type[Material]] = {}
"""Every material that has been imported, by its `type`."""


def is_built_in(thing: object) -> bool:
    return str(thing.__module__).startswith("fiberbeam.")


def enrol[T](known: dict[str, T], name: str, new: T) -> T:
    """A user's own may be declared again, as in a notebook, but not in place of one of the package's."""
    if name in known and (is_built_in(known[name]) or is_built_in(new)):
        raise ModelError(f"{name!r} is the name of one of fiberbeam's laws; give yours another")
    known[name] = new
    return new


@dataclass(frozen=True)
class Confinement:
    """The stirrups' effect on a core (Mander, Priestley and Park 1988)."""

    pressure: float
    """Effective lateral pressure."""
    toughness: float
    """Volume ratio of the stirrups, times their yield stress and their strain at maximum stress."""

    def strength(self, fc: float) -> float:
        ratio = min(self.pressure / fc, 1.0)  # The fit turns down at pressures far beyond its tests.
        return fc * (2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio - 1.254)

    def peak_strain(self, fc: float, eps_c: float) -> float:
        return eps_c * (1 + 5 * (self.strength(fc) / fc - 1))  # Mansour (2016), Eq. 2.8

    def gain(self, fc: float) -> float:
        """How many times as long as plain concrete's the falling branch is, in Legeron and Paultre's (2003) form."""
        return 1 + calibration.CORE_GAIN * min(self.pressure / fc, 1.0)

    def ultimate_strain(self, fc: float) -> float:
        """The strain at which a stirrup breaks: Mander's energy balance in Paulay and Priestley's (1992) form."""
        return 0.004 + 1.4 * self.toughness / self.strength(fc)


@dataclass(frozen=True)
class Setting:
    """Where in a structure a material sits."""

    depth: float = 300.0
    """Depth of the section: the length over which crushing and cracking displacements become strains."""
    confinement: Confinement | None = None
    hold_peak: bool = False
    """Leave compression softening out of the update; the solver applies `Law.softening` in its place."""
    tension: bool = True
    """False in a crack that is already there."""
    ductility: float = 1.0
    """The factor on deformation capacity that `analysis.ductility` asks for."""
    strut_slope: float = 0.0
    """Of the strut in a span whose shear is known beforehand. Otherwise the solver finds it: see `Law.strut_gain`."""


@dataclass(frozen=True)
class Law:
    """A compiled stress-strain law with its numbers, and the strains that mark its events (all positive)."""

    update: Callable[..., None]
    """`update(parameters, strain, old, new, stress, tangent)`, for many fibers at once. It never writes to `old`."""
    states: int
    """History variables a fiber: the rows of `old` and `new`. All start at zero."""
    parameters: tuple[float, ...]
    modulus: float
    cracking_strain: float = math.inf
    yield_strain: float = math.inf
    crushing_strain: float = math.inf
    fracture_strain: float = math.inf
    softening: Points = ()
    """Compressive strains from the peak on, each with the share of the strength that is left there."""
    strength: float = math.inf
    """Compressive strength of concrete; yield stress of steel."""
    carries_tension: bool = True
    """False for concrete, which cannot hold a member together once it has cracked."""
    neck: float = 0.0
    """What the neck adds to a bar's length before it breaks, in diameters. Only the recommended steel has one."""
    strut_gain: float = 0.0
    """In a member, `softening` is drawn out by hypot(1, this x the strut's slope): see `mesh/strut_slope.py`."""


def respond(law: Law, strain: ArrayLike, state: Floats | None = None) -> tuple[Floats, Floats, Floats]:
    """Stress, tangent and new state of independent fibers taken to `strain` from `state` (default: unloaded)."""
    strains = np.array(strain, dtype=float, ndmin=1)
    old = np.zeros((law.states, strains.size)) if state is None else np.ascontiguousarray(state)
    stress, tangent, new = np.empty_like(strains), np.empty_like(strains), np.empty_like(old)
    law.update(np.array(law.parameters, dtype=float), strains, old, new, stress, tangent)
    return stress, tangent, new


class Material(Spec):
    """The keys of a uniaxial law. A subclass has a `type`, its own keys, and a `law` method."""

    confines_with: ClassVar[float] = math.inf
    """The greatest stress that this material's swelling raises in its stirrups."""
    _stands_in: ClassVar[bool] = False  # For a material that a saved result names and nobody has imported.

    @classmethod
    def __pydantic_init_subclass__(cls, **keys: Any) -> None:
        name = getattr(cls.model_fields.get("type"), "default", None)
        if cls._stands_in:
            return
        if isinstance(name, str) and not (name in TYPES and issubclass(cls, TYPES[name])):
            enrol(TYPES, name, cls)
        elif "law" in vars(cls):  # Files and sweeps would take it for its parent.
            raise ModelError(f'{cls.__name__} needs a name of its own; add a line such as type: str = "my_law"')

    @model_validator(mode="after")
    def _is_a_plausible_concrete(self) -> Self:
        keys = dict(self)
        if keys.get("ft") and keys["ft"] >= keys.get("fc", math.inf):
            raise ValueError(f"ft = {keys['ft']:g} MPa is not below fc; lower it, or check its unit")
        for key in ("eps_c", "eps_cu"):
            if (strain := keys.get(key) or 0) > _GREATEST_CONCRETE_STRAIN:
                raise ValueError(f"{key} = {strain:g} is beyond any concrete; for a percentage, write '{strain:g} %'")
        return self

    def law(self, setting: Setting) -> Law:
        raise ModelError(f"{type(self).__name__} has no method law(self, setting); add one")
