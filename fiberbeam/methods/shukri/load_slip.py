"""`bar_load_slip`: the force in a bar for any history of its slip at a crack (Shukri 2015, section 3.1.4)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator
lazy from matplotlib import pyplot
lazy from scipy.integrate import cumulative_trapezoid

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import Area, Length, MaterialModulus
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.materials.registry import respond
from fiberbeam.materials.slipping_bar import along_bar, slipping_bar
from fiberbeam.methods.answer import Answer, Quantity, Units, headline, table
from fiberbeam.methods.inputs import File, Table, Value, checked, own_keys, without_none
from fiberbeam.methods.shukri import cycles, inputs
from fiberbeam.methods.shukri.inputs import Diameter, Steel
from fiberbeam.output.plots.palette import BLUE
from fiberbeam.output.tables.units import system

_FINEST_STEP = 0.002  # mm
_ALONG = {"distance": "length", "slip": "length", "bond": "stress", "stress": "stress", "strain": None}
_MOST_IN_LEGEND = 8


class _Bar(Spec):
    diameter: Diameter
    length: Length
    steel: Steel
    bond: Bond = Bond()
    end: Literal["held", "free"]
    concrete_area: Area | None = None
    Ec: MaterialModulus | None = None

    @model_validator(mode="after")
    def _is_a_prism(self) -> Self:
        if (self.concrete_area is None) != (self.Ec is None):
            raise ValueError("give concrete_area and Ec together, or neither for concrete that does not stretch")
        if self.concrete_area and self.end == "free":
            raise ValueError("a bar with a free end is an anchorage, whose concrete is rigid; delete concrete_area, Ec")
        if self.concrete_area and self.concrete_area < math.pi * self.diameter**2 / 4:
            raise ValueError(f"concrete_area = {self.concrete_area:g} mm2 is less than the bar's own; check its unit")
        if not self.diameter / 2 <= self.length <= 200 * self.diameter:
            raise ValueError(f"length = {self.length:g} mm is outside 0.5 to 200 diameters; check its unit")
        return self


@dataclass(frozen=True, kw_only=True, eq=False)
class BarLoadSlip(Answer):
    """`curve` has `slip`, `load` and `work` at every step, and `points` has them at each slip that was asked for.

    `status` is "completed" or "fracture". `yield_slip` is that of a steady pull, and None if the bar never yields.
    """

    status: str = headline()
    greatest_load: float = headline("force")
    least_load: float = headline("force")
    yield_slip: float | None = headline("length")
    work: float = headline("energy")
    curve: Mapping[str, Floats] = table(slip="length", load="force", work="energy")
    points: Mapping[str, Floats] = table(slip="length", load="force", work="energy")
    _law: Law = field(repr=False)
    _states: Sequence[Floats] = field(repr=False)

    def along(self, point: int = -1) -> dict[str, Floats]:
        """`distance` from the crack, `slip`, `bond`, and the steel's `stress` and `strain`, at one of `points`."""
        return along_bar(self._law, self._states[point])

    def plot_along(self, axes: Any = None, *, units: str = "si") -> Any:
        """Draw slip, bond and steel stress along the bar, at each reversal and the end, on three axes."""
        if axes is None:
            axes = pyplot.subplots(3, sharex=True, layout="constrained")[1]
        length, reversals = system(units)["length"], self._reversals()
        for ax, name in zip(axes, ("slip", "bond", "stress"), strict=True):
            unit = system(units)[_ALONG[name] or ""]
            for point in reversals:
                along, label = self.along(point), f"{self.points['slip'][point] / length.size:.3g} {length.symbol}"
                ax.plot(along["distance"] / length.size, along[name] / unit.size, label=label)
            ax.set_ylabel(f"{'Steel stress' if name == 'stress' else name.capitalize()} ({unit.symbol})")
            ax.grid(True, alpha=0.3)
        axes[-1].set_xlabel(f"Distance from the crack ({length.symbol})")
        if len(reversals) <= _MOST_IN_LEGEND:
            axes[0].legend(title="Slip at the crack", fontsize="small", title_fontsize="small", ncols=2)
        return axes

    def _reversals(self) -> list[int]:
        return [point - 1 for point in cycles.turning_points(np.append(0.0, self.points["slip"]))]

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        alongs = {point: self.along(point) for point in self._reversals()}
        points = np.concatenate([np.full(along["slip"].size, point) for point, along in alongs.items()])
        along = {k: Quantity(np.concatenate([each[k] for each in alongs.values()]), d) for k, d in _ALONG.items()}
        return super()._tables() | {"along": {"point": Quantity(points), **along}}

    def _draw(self, ax: Any, units: Units) -> None:
        length, force = units["length"], units["force"]
        x, y = self.curve["slip"] / length.size, self.curve["load"] / force.size
        ax.plot(x, y, color=BLUE)
        if self.status == "fracture":
            ax.plot(x[-1], y[-1], "X", color="black", label="The bar breaks")
            ax.legend(fontsize="small")
        ax.set(xlabel=f"Slip at the crack ({length.symbol})", ylabel=f"Bar force ({force.symbol})")
        ax.grid(True, alpha=0.3)


def bar_load_slip(
    *,
    diameter: Value,
    length: Value,
    steel: Material | Table,
    slip: Any = None,
    file: File | None = None,
    column: str | None = None,
    concrete_area: Value | None = None,
    Ec: Value | None = None,
    bond: Table | None = None,
    end: Literal["held", "free"] = "held",
) -> BarLoadSlip:
    """Pull and push one bar through the values of `slip`, or through a `column` of a CSV `file`.

    Between two cracks, `length` is half their spacing, the `end` is held, and the prism has `concrete_area` and `Ec`.
    A straight anchorage has a free end and no prism. `bond` may set `tau_max`, `tau_3`, `s1`, `s2`, `s3`, `exponent`,
    `stiffness`, `friction` and `damage`.
    """
    bar = checked(_Bar, without_none(**own_keys(_Bar, locals())))
    targets, warnings = inputs.history("slip", slip, file, column, "length")
    if (furthest := np.abs(targets).max()) > bar.length / 2:
        raise ModelError(f"slip: {furthest:g} mm is over half the bar's length of {bar.length:g} mm; check its unit")
    rigidity = bar.concrete_area * bar.Ec if bar.concrete_area and bar.Ec else math.inf
    bare = bar.steel.law(Setting())
    law = slipping_bar(bare, bar.bond, diameter=bar.diameter, length=bar.length, end=bar.end, prism_rigidity=rigidity)
    state, slips, stresses, status = np.zeros((law.states, 1)), [0.0], [0.0], "completed"
    reached, states = list[int](), list[Floats]()
    for step, is_target in cycles.steps(targets, _FINEST_STEP):
        slips.append(min(step, law.fracture_strain))
        stress, _, state = respond(law, slips[-1], state)
        if math.isnan(stress[0]):
            raise ModelError(f"the solver stalled at a slip of {step:.4g} mm; give the steel some hardening")
        stresses.append(stress[0])
        if is_target or step >= law.fracture_strain:
            reached.append(len(slips) - 1)
            states.append(state)
        if step >= law.fracture_strain:
            status = "fracture"
            warnings.append(f"the bar breaks at a slip of {slips[-1]:.3g} mm, so the history ends there")
            break
    load = np.array(stresses) * math.pi * bar.diameter**2 / 4
    curve = {"slip": np.array(slips), "load": load, "work": cumulative_trapezoid(load, slips, initial=0)}
    return BarLoadSlip(
        status=status,
        greatest_load=float(load.max()),
        least_load=float(load.min()),
        work=float(curve["work"][-1]),
        yield_slip=law.yield_strain if math.isfinite(law.yield_strain) else None,
        curve=curve,
        points={name: values[reached] for name, values in curve.items()},
        warnings=tuple(warnings),
        _law=law,
        _states=states,
    )
