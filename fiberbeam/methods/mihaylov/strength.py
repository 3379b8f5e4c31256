"""`deep_beam_strength`: the failure of a shear span by the two-parameter kinematic theory."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field as Limits

from fiberbeam.capacity.deep_span import Span
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import BarDiameter
from fiberbeam.methods.answer import Answer, Quantity, Units, headline
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.methods.mihaylov.drawing import write_vtk
from fiberbeam.methods.mihaylov.field import Field
from fiberbeam.methods.mihaylov.kinematics import slenderness
from fiberbeam.output.plots.palette import BLUE, ORANGE

_MECHANISMS = {
    "loading_zone": ("Critical loading zone", BLUE),
    "interlock": ("Aggregate interlock", ORANGE),
    "stirrups": ("Stirrups", "#4f8a5b"),
    "dowels": ("Dowel action", "#8a4f7d"),
}


class _Bars(Spec):
    count: Annotated[Count, Limits(ge=1, le=10000)]
    diameter: BarDiameter


@dataclass(frozen=True, kw_only=True, eq=False)
class DeepBeamStrength(Answer):
    """`shear_strength` is the shear in the span at failure, and `shares` that of each mechanism.

    If the tie yields first, `mode` is "flexure", `shear_strength` is the shear at yield, and the rest is None.
    `spring` has rows of [slip, shear], for the `points` of a joint's `shear`.
    """

    shear_strength: float = headline("force")
    mode: Literal["shear", "flexure"] = headline()
    tie_strain: float = headline()
    deflection: float | None = headline("length", default=None)
    clz_displacement: float | None = headline("length", default=None)
    crack_width: float | None = headline("length", default=None)
    slip: float | None = headline("length", default=None)
    shares: Mapping[str, float] | None = None
    spring: tuple[tuple[float, float], ...]
    _span: Span = field(repr=False)

    def _figures(self) -> dict[str, Quantity]:
        shares = {f"shear_by_{name}": Quantity(self.shares and self.shares[name], "force") for name in _MECHANISMS}
        return super()._figures() | shares

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        slip, shear = zip(*self.spring, strict=True)
        return {"spring": {"slip": Quantity(slip, "length"), "shear": Quantity(shear, "force")}}

    def _draw(self, ax: Any, units: Units) -> None:
        span, force = self._span, units["force"]
        strains = [1.5 * self.tie_strain * step / 60 for step in range(61)]
        states, permille = list(map(span.state, strains)), [1e3 * strain for strain in strains]
        shares = [[state.shares[name] / force.size for state in states] for name in _MECHANISMS]
        labels, colours = zip(*_MECHANISMS.values(), strict=True)
        ax.stackplot(permille, shares, labels=labels, colors=colours, alpha=0.45)
        demand = [span.demand(min(strain, span.fy / span.Es)) / force.size for strain in strains]
        ax.plot(permille, demand, color="black", label="Shear that stretches the tie")
        strength = self.shear_strength / force.size
        label = f"Fails in {self.mode}: {strength:.4g} {force.symbol}"
        ax.plot(1e3 * self.tie_strain, strength, "X", color="black", markersize=9, label=label)
        ax.set(xlabel="Tie strain (mm/m)", ylabel=f"Shear ({force.symbol})", xlim=(0, permille[-1]), ylim=(0, None))
        ax.legend(fontsize="small", loc="lower right")

    def _write_more(self, folder: Path) -> None:
        if self.clz_displacement is not None:
            write_vtk(folder, Field(self._span, self._span.cot, self.tie_strain, self.clz_displacement))


def deep_beam_strength(
    *, width: Value, height: Value, depth: Value, shear_span: Value, load_plate: Value, support_plate: Value,
    fc: Value, fy: Value, diameter: Value, count: int | None = None, steel_area: Value | None = None,
    stirrup_ratio: Value = 0.0, fyv: Value | None = None, aggregate: Value = 20.0, load_share: float = 0.5,
    Es: Value = 200000.0,
) -> DeepBeamStrength:  # fmt: skip
    """Shear strength and deflection at failure (Mihaylov, Bentz and Collins 2013; the equations are reconstructed).

    The tie is `count` bars of `diameter`, or has `steel_area`. `aggregate` is its greatest size. `load_share` is the
    span's shear over the load on the plate: 0.5 under a central load, and 1 under each of two equal loads.
    """
    keys = dict(locals())
    if (keys.pop("count") is None) == (steel_area is None):
        raise ModelError("count: give either count or steel_area for the bottom bars")
    if count is not None:
        bars = checked(_Bars, {"count": count, "diameter": diameter})
        keys["steel_area"] = bars.count * math.pi * bars.diameter**2 / 4
    span = checked(Span, keys)
    end, yield_strain, warnings = span.failure(), span.fy / span.Es, list(slenderness(span))
    if span.loaded_length > span.load_plate:
        warnings.append("load_plate is under three aggregate sizes, so that length is taken to bear in its place")
    if tie_yields := end.tie_strain > yield_strain:
        warnings.append("the tie yields before the span fails in shear, so the theory gives no deflection at failure")
    answer = partial(DeepBeamStrength, spring=span.spring(), warnings=tuple(warnings), _span=span)
    if tie_yields:
        return answer(shear_strength=span.demand(yield_strain), mode="flexure", tie_strain=yield_strain)
    return answer(
        shear_strength=end.shear,
        mode="shear",
        tie_strain=end.tie_strain,
        deflection=end.deflection,
        clz_displacement=span.clz_displacement,
        crack_width=end.crack_width,
        slip=span.clz_displacement * math.sin(span.crack_angle),
        shares=end.shares,
    )
