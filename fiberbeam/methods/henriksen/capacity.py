"""`rotation_capacity`: the lower of the two models."""

from dataclasses import dataclass
from typing import Any, Literal

from fiberbeam.methods.answer import Answer, Quantity, Units, headline
from fiberbeam.methods.henriksen.crushing import CrushingRotation, crush
from fiberbeam.methods.henriksen.crushing_model import HeavyBeam
from fiberbeam.methods.henriksen.drawing import draw_curve
from fiberbeam.methods.henriksen.rupture import RuptureRotation, rupture
from fiberbeam.methods.henriksen.rupture_model import LightBeam
from fiberbeam.methods.inputs import Value, checked, own_keys
from fiberbeam.output.plots.palette import BLUE, ORANGE


@dataclass(frozen=True, kw_only=True, eq=False)
class RotationCapacity(Answer):
    """The `mode` that comes first, with both models' answers. `rupture` is None if the bars cannot break."""

    rotation: float = headline("angle")
    mode: Literal["rupture", "crushing"] = headline()
    peak_load: float = headline("force")
    rupture: RuptureRotation | None
    crushing: CrushingRotation

    def _figures(self) -> dict[str, Quantity]:
        return super()._figures() | {
            "rupture_rotation": Quantity(self.rupture.rotation if self.rupture else None, "angle"),
            "crushing_rotation": Quantity(self.crushing.work_rotation, "angle"),
        }

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        answers = {"rupture": self.rupture, "crushing": self.crushing}
        return {f"{mode}_curve": answer._tables()["curve"] for mode, answer in answers.items() if answer}

    def _draw(self, ax: Any, units: Units) -> None:
        def draw(mode: str, curve: Any, label: str, colour: str) -> None:
            governs = mode == self.mode
            draw_curve(ax, units, curve, label + (", governs" if governs else ""), colour, shade=governs)

        draw("crushing", self.crushing.curve, f"Concrete crushes: {self.crushing.work_rotation:.3g} rad", BLUE)
        if self.rupture:
            draw("rupture", self.rupture.curve, f"Bars break: {self.rupture.rotation:.3g} rad", ORANGE)


def rotation_capacity(
    *, width: Value, height: Value, depth: Value, span: Value, diameter: Value, fy: Value, fu: Value, eps_u: Value,
    fc: Value, count: int = 1, Es: Value = 200000.0, eps_sh: Value | None = None, f_sh: Value | None = None,
    Ec: Value | None = None, ft: Value | None = None, bond: Value = 5.0, fracture_energy: Value = 0.12,
    beta: float = 8.0, wc: Value = 4.0,
) -> RotationCapacity:  # fmt: skip
    """The lower of `rupture_rotation` and `crushing_rotation`, whose keywords it takes (Henriksen 1999)."""
    keys = dict(locals())
    light = checked(LightBeam, own_keys(LightBeam, keys))
    crushed = crush(checked(HeavyBeam, own_keys(HeavyBeam, keys) | {"steel_area": light.steel_area}))
    broken = None if light.is_too_heavy() else rupture(light)
    first = broken if broken and broken.rotation < crushed.work_rotation else crushed
    return RotationCapacity(
        rotation=first.rotation if isinstance(first, RuptureRotation) else first.work_rotation,
        mode="rupture" if first is broken else "crushing",
        peak_load=first.peak_load,
        rupture=broken,
        crushing=crushed,
        warnings=first.warnings,
    )
