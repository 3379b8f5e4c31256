"""`pull_out_fit`: the bond stress that a pull-out test shows (Henriksen 1999, Eq. 5.1 to 5.5)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import BarDiameter, MaterialModulus, SteelStrength
from fiberbeam.methods.answer import Answer, Units, headline, table
from fiberbeam.methods.henriksen.records import histories
from fiberbeam.methods.inputs import File, Value, checked
from fiberbeam.output.plots.palette import BLUE, ORANGE

_PLAUSIBLE_BOND = (0.1, 50.0)
_POOR_FIT = 0.1  # Of the greatest slip


class _Bar(Spec):
    diameter: BarDiameter
    Es: MaterialModulus
    fy: SteelStrength | None


@dataclass(frozen=True, kw_only=True, eq=False)
class PullOutFit(Answer):
    """`bond` assumes friction alone, and `cone_bond` a free `cone_length` too. Errors are root-mean-square slips.

    The cone's figures are None if the curve does not bend as that model does.
    """

    bond: float = headline("stress")
    error: float = headline("length")
    cone_bond: float | None = headline("stress")
    cone_length: float | None = headline("length")
    cone_error: float | None = headline("length")
    curve: Mapping[str, Floats] = table("length", load="force")

    def _draw(self, ax: Any, units: Units) -> None:
        length, force, stress = (units[dimension] for dimension in ("length", "force", "stress"))
        order = np.argsort(self.curve["load"])
        load = self.curve["load"][order] / force.size
        ax.plot(self.curve["slip"][order] / length.size, load, "o", color="black", markersize=3, label="Readings")
        fits = [("friction_slip", "Friction", self.bond, BLUE), ("cone_slip", "With a cone", self.cone_bond, ORANGE)]
        for key, name, bond, colour in fits:
            if bond:
                label = f"{name}: {bond / stress.size:.3g} {stress.symbol}"
                ax.plot(self.curve[key][order] / length.size, load, color=colour, label=label)
        ax.set(xlabel=f"Slip ({length.symbol})", ylabel=f"Bar force ({force.symbol})")
        ax.grid(True, alpha=0.3)
        ax.legend(fontsize="small")


def pull_out_fit(
    *,
    diameter: Value,
    Es: Value = 200000.0,
    fy: Value | None = None,
    load: ArrayLike | None = None,
    slip: ArrayLike | None = None,
    file: File | None = None,
    columns: Mapping[str, str] | None = None,
) -> PullOutFit:
    """Fit constant friction to the loaded end's `slip` against the bar's `load`, from arrays or a CSV `file`.

    The fits hold for an elastic bar, so readings after the greatest load, or above `fy`, are left out.
    """
    bar = checked(_Bar, {"diameter": diameter, "Es": Es, "fy": fy})
    record, warnings = histories({"load": load, "slip": slip}, ("load", "slip"), file, columns)
    area, force = math.pi * bar.diameter**2 / 4, record["load"]
    used = (np.arange(force.size) <= force.argmax()) & (force >= 0) & (force <= area * (bar.fy or math.inf))
    if not used.all():
        warnings.append(f"{(~used).sum()} readings are left out: they are past the peak, above fy, or below zero")
    force, measured = force[used], record["slip"][used]
    if np.unique(force[force > 0]).size < 3:
        raise ModelError("load: fewer than 3 different readings lie on the elastic rise; check fy and the load's unit")
    top = float(force.max())
    terms = np.column_stack([(force / top) ** 2, force / top])
    (friction_only,), (square, linear) = (np.linalg.lstsq(terms[:, :count], measured)[0] for count in (1, 2))
    if friction_only <= 0:
        raise ModelError("slip: it does not grow with the load; check that it is the slip of the loaded end")
    scale = top**2 / (2 * math.pi * bar.diameter * area * bar.Es)
    curve = {"load": force, "slip": measured, "friction_slip": friction_only * terms[:, 0]}
    if has_cone := bool(square > 1e-6 * friction_only and linear > -1e-6 * friction_only):
        curve["cone_slip"] = terms @ [square, linear]
    else:
        warnings.append("the fit with a cone gives no positive bond and length, so it is left out")
    errors = {key: float(np.sqrt(np.mean((curve[key] - measured) ** 2))) for key in curve if key.endswith("_slip")}
    if min(errors.values()) > _POOR_FIT * measured.max():
        warnings.append("constant friction fits the readings poorly; the bar may have yielded or slid as a whole")
    if not _PLAUSIBLE_BOND[0] < scale / friction_only < _PLAUSIBLE_BOND[1]:
        warnings.append(f"a bond of {scale / friction_only:.3g} MPa is beyond any bar in concrete; check the units")
    return PullOutFit(
        bond=float(scale / friction_only),
        error=errors["friction_slip"],
        cone_bond=float(scale / square) if has_cone else None,
        cone_length=max(float(area * bar.Es * linear / top), 0.0) if has_cone else None,
        cone_error=errors.get("cone_slip"),
        curve=curve,
        warnings=tuple(warnings),
    )
