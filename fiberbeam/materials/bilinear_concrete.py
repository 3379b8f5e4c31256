"""The fib Model Code's bilinear concrete (Mansour 2016, Eq. 2.1 to 2.4)."""

from collections import namedtuple
from typing import Literal, Self

from pydantic import model_validator

from fiberbeam import calibration
from fiberbeam.inputs.units import ConcreteStrength, ConcreteStress, Strain
from fiberbeam.materials.concrete_cycles import State, cracking, cyclic, marks, ultimate_strain
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "fc modulus eps_cu fall ft eps_open")


class BilinearConcrete(Material):
    """Elastic to `eps_c`, plastic to `eps_cu`, then crushed. It unloads elastically."""

    type: Literal["bilinear_concrete"] = "bilinear_concrete"
    fc: ConcreteStrength
    ft: ConcreteStress = 0.0
    eps_c: Strain | None = None
    eps_cu: Strain | None = None

    def _strains(self) -> tuple[float, float]:
        eps_c = self.eps_c or (1.75 + 0.55 * max(self.fc - 50, 0) / 40) / 1000
        return eps_c, self.eps_cu or max(ultimate_strain(self.fc), eps_c)

    @model_validator(mode="after")
    def _strains_are_in_order(self) -> Self:
        eps_c, eps_cu = self._strains()
        if eps_cu < eps_c:
            raise ValueError(f"eps_cu is below eps_c = {eps_c:.4g}; raise it")
        return self

    def law(self, setting: Setting) -> Law:
        fc, (eps_c, eps_cu) = self.fc, self._strains()
        modulus = fc / eps_c
        if core := setting.confinement:
            fc = core.strength(self.fc)
            eps_cu = max(eps_cu, core.ultimate_strain(self.fc), fc / modulus)
        ft, eps_open, eps_crack = cracking(self.fc, self.ft, modulus, setting)
        fall = 0.0 if setting.hold_peak else -fc / (calibration.BILINEAR_DROP * eps_cu)
        softening = (eps_cu, 1.0), ((1 + calibration.BILINEAR_DROP) * eps_cu, 0.0)
        parameters = Parameters(fc, modulus, eps_cu, fall, ft, eps_open)
        return update.law(parameters, modulus, **marks(fc, eps_cu, softening, eps_crack))


@fiber_law("bilinear_concrete", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach = max(old.reach, -strain)
    if reach * p.modulus < p.fc:
        peak, slope = reach * p.modulus, p.modulus
    else:
        peak = max(p.fc + p.fall * max(reach - p.eps_cu, 0.0), 0.0)
        slope = p.fall if 0.0 < peak < p.fc else 0.0
    plastic = max(reach - peak / p.modulus, 0.0)
    return cyclic(strain, reach, peak, slope, plastic, old.widest, p)
