"""`crack_spacing`: how far from one crack bond has stressed the concrete enough for the next (Shukri 2015, 3.1.3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import Area, ConcreteStress, MaterialModulus
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.methods.answer import Answer, Quantity, Units, headline
from fiberbeam.methods.inputs import Value, checked, without_none
from fiberbeam.methods.shukri.inputs import Diameter
from fiberbeam.output.plots.palette import BLUE, ORANGE

_USUAL_YIELD = 500.0
_GREATEST_CRACKING_STRAIN = 1e-3


class Prism(Spec):
    diameter: Diameter
    concrete_area: Area
    Es: MaterialModulus
    Ec: MaterialModulus
    ft: ConcreteStress


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CrackSpacing(float, Answer):
    """The spacing in mm, as a number. `load`, `stress` and `slip` are the bar's at a crack when the next one forms."""

    spacing: float = field(kw_only=False, metadata={"dimension": "length"})  # `float` takes it by position.
    load: float = headline("force")
    stress: float = headline("stress")
    slip: float = headline("length")
    curve: Mapping[str, Floats]

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        lengths = ("distance", "slip")
        return {"along": {k: Quantity(v, "length" if k in lengths else "stress") for k, v in self.curve.items()}}

    def _draw(self, ax: Any, units: Units) -> None:
        length, stress = units["length"], units["stress"]
        x = self.curve["distance"] / length.size
        ax.plot(x, self.curve["concrete_stress"] / stress.size, color=BLUE, label="Tension in the concrete")
        ax.plot(x, self.curve["bond"] / stress.size, color=ORANGE, label="Bond")
        ax.axvline(x[-1], color="black", linestyle=":", label=f"Next crack, at {x[-1]:.4g} {length.symbol}")
        ax.set(xlabel=f"Distance from the crack ({length.symbol})", ylabel=f"Stress ({stress.symbol})")
        ax.grid(True, alpha=0.3)
        ax.legend(fontsize="small", loc="center right")


def crack_spacing(
    *, diameter: Value, concrete_area: Value, Es: Value = 200000.0, Ec: Value, ft: Value, tau_max: Value = 13.5
) -> CrackSpacing:
    """The spacing of primary cracks along one elastic bar in a prism of `concrete_area`, net of the bar.

    Bond rises as tau_max (slip / 1 mm)^0.4. The answer is a float, in mm, that also reports and plots itself.
    """
    prism = checked(Prism, without_none(diameter=diameter, concrete_area=concrete_area, Es=Es, Ec=Ec, ft=ft))
    return spacing_of(prism, checked(Bond, without_none(tau_max=tau_max)))


def spacing_of(prism: Prism, bond: Bond) -> CrackSpacing:
    """The closed form of s'' = beta tau(s), where slip and its slope vanish together."""
    area, power = math.pi * prism.diameter**2 / 4, bond.exponent
    if not 0 < prism.ft < _GREATEST_CRACKING_STRAIN * prism.Ec:
        raise ModelError(f"ft: must be above zero and below Ec / 1000 = {prism.Ec / 1000:g} MPa; check both")
    if prism.concrete_area < area:
        raise ModelError(
            f"concrete_area: {prism.concrete_area:g} mm2 is less than the bar's own {area:.4g} mm2; check its unit"
        )
    steel, concrete = prism.Es * area, prism.Ec * prism.concrete_area
    beta, load = math.pi * prism.diameter * (1 / steel + 1 / concrete), prism.ft / prism.Ec * (steel + concrete)
    strain = load / steel
    slip = (strain**2 * (1 + power) * bond.s1**power / (2 * beta * bond.tau_max)) ** (1 / (1 + power))
    if slip > bond.s1:
        raise ModelError(
            f"the bar would slip {slip:.3g} mm before the concrete cracks again, beyond the {bond.s1:g} mm over which "
            "bond rises; give the concrete round one bar alone, or a greater tau_max"
        )
    spacing, left = 2 * slip / ((1 - power) * strain), np.linspace(1, 0, 51)
    slips, concrete_stress = slip * left ** (2 / (1 - power)), prism.ft * (1 - left ** ((1 + power) / (1 - power)))
    curve = {
        "distance": spacing * (1 - left),
        "slip": slips,
        "bond": bond.tau_max * (slips / bond.s1) ** power,
        "stress": (load - concrete_stress * prism.concrete_area) / area,
        "concrete_stress": concrete_stress,
    }
    warning = f"the bar needs {load / area:.0f} MPa to crack the concrete again; if it yields first, one crack forms"
    warnings = (warning,) if load / area > _USUAL_YIELD else ()
    return CrackSpacing(spacing, load=load, stress=load / area, slip=slip, curve=curve, warnings=warnings)
