"""The law of a slab's strip in torsion: "strain" is the twist in a unit length, and "stress" the torque.

It is elastic until the slab's faces crack, and then fades as those cracks open. They close as it unloads.
"""

from collections import namedtuple

from fiberbeam.materials.fiber_law import fiber_law

Parameters = namedtuple("Parameters", "rigidity cracks_at fading lasting")
"""`fading` is the slope of its fall over that of its rise, and `lasting` a rigidity that it never loses."""
State = namedtuple("State", "reach")


@fiber_law("twisting", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    reach = max(old.reach, abs(strain))
    secant = tangent = p.rigidity
    if reach > p.cracks_at:
        torque = p.rigidity * max(p.cracks_at - p.fading * (reach - p.cracks_at), 0.0)
        secant = torque / reach
        tangent = -p.fading * p.rigidity if torque > 0.0 and abs(strain) >= old.reach else secant
    return (secant + p.lasting) * strain, tangent + p.lasting, State(reach)
