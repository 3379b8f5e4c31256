"""A law of your own: a shape-memory bar, which yields like steel but returns to its length when it is unloaded.

A beam with such bars is pushed past yield and let go. It is compared with the same beam in ordinary steel.
"""

from collections import namedtuple

import fiberbeam as fb

Parameters = namedtuple("Parameters", "modulus forward reverse hardening")
State = namedtuple("State", "transformed")


@fb.fiber_law("flag", Parameters, State)
def flag(strain, p, old):
    """The bar transforms from the `forward` stress on, and takes that stretch back at the lower `reverse` stress."""
    sign = 1.0 if strain >= 0 else -1.0
    size, kept = abs(strain), max(sign * old.transformed, 0.0)
    least = max(size - p.forward / p.modulus, 0.0) * (1 - p.hardening)
    most = max(size - p.reverse / p.modulus, 0.0) * (1 - p.hardening)
    transformed = min(max(kept, least), most)
    tangent = p.modulus if transformed in (kept, 0.0) else p.hardening * p.modulus
    return sign * p.modulus * (size - transformed), tangent, State(sign * transformed)


class ShapeMemory(fb.Material):
    type: str = "shape_memory"
    fy: fb.Stress
    E: fb.Modulus = 60000.0
    recovery: float = 0.5
    """The reverse stress over `fy`."""
    hardening: float = 0.03
    """The second slope over the first."""

    def law(self, setting):
        parameters = Parameters(self.E, self.fy, self.recovery * self.fy, self.hardening)
        return flag.law(parameters, self.E, yield_strain=self.fy / self.E, strength=self.fy)


def beam(bars):
    """Simply supported, and 4 m long."""
    section = fb.Rectangle(
        width=250, height=400, material="concrete", bars=[fb.Bars(depth=350, area=400, material="bars")]
    )
    return fb.Model(
        materials={"concrete": fb.Concrete(fc=40), "bars": bars},
        sections={"beam": section},
        beam=fb.Beam(span=4000, section="beam", axial="free", rotation="free", target=[50, 0]),
    )


def left_over(result):
    """The deflection at which the load first comes back to a twentieth of its greatest value."""
    load, deflection = result.curve["load"], result.curve["displacement"]
    turn = deflection.argmax()
    return deflection[turn:][load[turn:] < load.max() / 20][0]


if __name__ == "__main__":
    fb.check_law(ShapeMemory(fy=400))
    steel = fb.BilinearSteel(fy=400, hardening=0.01)
    results = {"shape memory": fb.run(beam(ShapeMemory(fy="400 MPa"))), "steel": fb.run(beam(steel))}
    for name, result in results.items():
        print(f"{name}: carries {result.curve['load'].max() / 1000:.1f} kN, and keeps {left_over(result):.0f} of 50 mm")
