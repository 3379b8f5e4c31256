"""A linear elastic material."""

from collections import namedtuple
from typing import Literal

from fiberbeam.inputs.units import Modulus
from fiberbeam.materials.fiber_law import NoState, fiber_law
from fiberbeam.materials.law import Law, Material, Setting

Parameters = namedtuple("Parameters", "in_compression in_tension")


class Elastic(Material):
    """Stress is `E` times strain, without limit."""

    type: Literal["elastic"] = "elastic"
    E: Modulus

    def law(self, setting: Setting) -> Law:
        parameters = Parameters(self.E, self.E if setting.tension else 0.0)
        return update.law(parameters, self.E, carries_tension=setting.tension)


@fiber_law("elastic", Parameters, NoState)
def update(strain: float, p: Parameters, old: NoState) -> tuple[float, float, NoState]:
    modulus = p.in_tension if strain > 0.0 else p.in_compression
    return modulus * strain, modulus, old
