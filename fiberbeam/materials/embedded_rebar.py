"""The recommended steel between cracks, where the concrete round it carries a part of its force: tension stiffening.

Its strain is the mean along the bar, and its stress is that at a crack. The concrete's part takes over as the crack's
own tension fades, and is gone when the bar yields. So it adds nothing to the strength.
"""

from collections import namedtuple
from dataclasses import replace

from fiberbeam.materials import rebar
from fiberbeam.materials.concrete import Parameters as ConcreteParameters
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.law import Law
from fiberbeam.materials.peak_oriented import State, follow, side_of

Parameters = namedtuple("Parameters", "fy eps_y fu eps_sh eps_u power starts rise fall")
"""The concrete's part, as a stress in the bar, has the slope `rise` from the strain `starts`, and then `fall`."""
_BETWEEN_CRACKS = 0.4  # Published: the concrete's mean stress over ft, under a lasting load (Eurocode 2, 7.3.4).


def embedded(steel: Law, concrete: Law, steel_ratio: float) -> Law:
    """`steel_ratio` is that of the concrete in tension round the bars."""
    own, eps_y = ConcreteParameters(*concrete.parameters), steel.yield_strain
    starts, added, greatest_at = 0.0, 0.0, eps_y / 2
    if own.ft and own.eps_open < eps_y:
        starts, greatest_at = own.eps_open - _BETWEEN_CRACKS * (own.eps_open - own.ft / own.modulus), own.eps_open
        # However little steel there is, it keeps half of its stiffness.
        added = min(_BETWEEN_CRACKS * own.ft / steel_ratio, steel.modulus * (eps_y - greatest_at) / 2)
    more = starts, added / (greatest_at - starts), added / (eps_y - greatest_at)
    return replace(steel, update=update, parameters=(*steel.parameters, *more))


@fiber_law("embedded_rebar", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    stress, slope = rebar.envelope(side_of(strain, old) * strain, p)
    rising, falling = p.rise * (strain - p.starts), p.fall * (p.eps_y - strain)
    if (rising > 0.0) & (falling > 0.0):
        stress, slope = stress + min(rising, falling), slope + (p.rise if rising < falling else -p.fall)
    return follow(strain, stress, slope, p.eps_y, p.fy, old, 0.0)
