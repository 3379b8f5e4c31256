"""Kent and Park's (1971) concrete: a parabola, a straight fall and a residual stress. No tension."""

from collections import namedtuple
from typing import Literal, Self

from pydantic import model_validator

from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress, Strain
from fiberbeam.materials.concrete_cycles import compression, karsan_jirsa, marks
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "fc eps_c fc_residual eps_residual")
State = namedtuple("State", "reach")


class KentPark(Material):
    """Falls from `fc` at `eps_c` to `fc_residual` at `eps_residual`, with Karsan-Jirsa unloading."""

    type: Literal["kent_park"] = "kent_park"
    fc: ConcreteStrength
    eps_c: Strain = 0.002
    fc_residual: ConcreteStress | None = None
    eps_residual: Strain | None = None

    @model_validator(mode="after")
    def _falls_after_the_peak(self) -> Self:
        if self.fc_residual is not None and self.fc_residual > self.fc:
            raise ValueError(f"fc_residual exceeds fc = {self.fc:g}; lower it")
        if self.eps_residual is not None and self.eps_residual <= self.eps_c:
            raise ValueError(f"eps_residual must exceed eps_c = {self.eps_c:g}; raise it")
        return self

    def law(self, setting: Setting) -> Law:
        fc, eps_c = self.fc, self.eps_c
        left = 0.2 if self.fc_residual is None else self.fc_residual / fc
        to_half_strength = 5 / max(145 * fc - 1000, 500)  # Kent and Park's eps_50u, less their 0.002
        eps_residual = self.eps_residual or eps_c + 1.6 * to_half_strength  # The line falls by 0.8, at 0.5 in each.
        if core := setting.confinement:
            fc, eps_c = core.strength(self.fc), core.peak_strain(self.fc, eps_c)
            eps_residual = max(core.ultimate_strain(self.fc), eps_c + eps_residual - self.eps_c)
        softening = ((eps_c, 1.0), (eps_residual, left)) if left < 1 else ()
        parameters = Parameters(fc, eps_c, fc if setting.hold_peak else left * fc, eps_residual)
        return update.law(parameters, 2 * fc / eps_c, **marks(fc, eps_residual, softening))


@fiber_law("kent_park", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach, modulus = max(old.reach, -strain), 2.0 * p.fc / p.eps_c
    fall = (p.fc_residual - p.fc) / (p.eps_residual - p.eps_c)
    if reach < p.eps_c:
        x = reach / p.eps_c
        peak, slope = p.fc * x * (2.0 - x), modulus * (1.0 - x)
    elif reach < p.eps_residual:
        peak, slope = p.fc + fall * (reach - p.eps_c), fall
    else:
        peak, slope = p.fc_residual, 0.0
    stress, tangent = compression(strain, reach, peak, slope, karsan_jirsa(reach, peak, p.eps_c, modulus))
    return stress, tangent, State(reach)
