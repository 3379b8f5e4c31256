"""Laws that only saved results still use. No material gives them.

To change a released law, first copy its function here under the name that it was declared with, along with its
`Parameters`, its `State` and any helper that will change. Then declare today's under a new name, such as "rebar_2".
"""

from collections import namedtuple

from fiberbeam.materials.concrete import Parameters as Sargin
from fiberbeam.materials.concrete import envelope
from fiberbeam.materials.concrete_cycles import State as Reach
from fiberbeam.materials.concrete_cycles import cyclic, karsan_jirsa
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.menegotto_pinto import Parameters, State, update

SLIPPING_STEELS = ("rebar", "bilinear_steel", "menegotto_pinto", "tabulated", "elastic")
"""A slipping bar gave its steel as a place in this list."""

OneCurve = namedtuple("OneCurve", "strain stress way start start_stress highest lowest")


@fiber_law("menegotto_pinto", Parameters, OneCurve)
def menegotto_pinto(strain: float, p: Parameters, old: OneCurve) -> tuple[float, float, OneCurve]:
    """As published: it remembers no outer curves, and so overshoots after a small unloading."""
    no_curve = 0.0, 0.0, 0.0
    whole = State(*old[:7], *no_curve, *no_curve)
    stress, tangent, new = update(strain, p, whole)
    return stress, tangent, OneCurve(*new[:7])


@fiber_law("concrete", Sargin, Reach)
def concrete(strain: float, p: Sargin, old: Reach) -> tuple[float, float, Reach]:
    """It unloads and reloads along one line."""
    reach = max(old.reach, -strain)
    peak, slope = envelope(reach, p)
    plastic = karsan_jirsa(reach, peak, p.eps_c, p.modulus)
    return cyclic(strain, reach, peak, slope, plastic, old.widest, p)
