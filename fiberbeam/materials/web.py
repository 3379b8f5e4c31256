"""The law of a concrete web: "strain" is the shear strain and "stress" the shear force.

It is stiff until it cracks and softer after that, and its cracks close as it unloads. It has no strength of its own:
when a member fails in shear, the solver gives one element's web a strength, and that web then slides. Friction keeps
a part of that slip, and the rest closes as it unloads, which pinches its loops.
"""

from collections import namedtuple

from fiberbeam.materials.fiber_law import fiber_law

Parameters = namedtuple("Parameters", "rigidity cracking cracked_rigidity residual plateau sticking")
"""`plateau` is the share of `fade` over which a failed web keeps its strength, and `sticking` the share of that
strength which is friction."""
State = namedtuple("State", "reach worn delay strength fade slid")
"""The furthest strain before it fails, and after. The solver sets the rest: what compression adds to the shear that
cracks the web, its strength, and the strain of sliding that ends it. `format_2.py` has those two in the same places.
The last is the slip that friction has left."""


def sliding(strain: float, secant: float, p: Parameters, old: State) -> tuple[float, float]:
    """The force and the tangent of a failed web, when it first reaches a strain. What is not elastic is its slip."""
    held, elastic = p.plateau * old.fade, secant * strain
    fall = min(old.strength / (old.fade - held), 0.5 * secant)  # Any steeper, and one strain could have two forces.
    slip = (elastic - old.strength - fall * held) / (secant - fall)
    force, tangent = (elastic - secant * slip, -secant * fall / (secant - fall)) if slip > held else (old.strength, 0.0)
    if force < min(p.residual, old.strength):
        force, tangent = min(p.residual, old.strength), 0.0
    return (elastic, secant) if elastic < force else (force, tangent)


@fiber_law("web_2", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    cracking, has_failed = p.cracking + old.delay, old.strength > 0.0
    reach, at_cracking = old.reach if has_failed else max(old.reach, abs(strain)), cracking / p.rigidity
    secant = p.rigidity
    if reach > at_cracking:
        secant = (cracking + p.cracked_rigidity * (reach - at_cracking)) / reach
    if not has_failed:
        opens = abs(strain) >= max(old.reach, at_cracking)
        return secant * strain, p.cracked_rigidity if opens else secant, State(reach, 0.0, old.delay, 0.0, 0.0, 0.0)

    worn = max(old.worn, abs(strain), 1e-12)
    most, slope = sliding(worn, secant, p, old)
    is_furthest, trial = abs(strain) >= old.worn, secant * (strain - old.slid)
    closing, closing_slope = most * strain / worn, slope if is_furthest else most / worn
    friction = min(max(trial, -most), most)
    friction_slope = secant if abs(trial) < most else slope if is_furthest else 0.0
    force, tangent = (
        closing + p.sticking * (friction - closing),
        closing_slope + p.sticking * (friction_slope - closing_slope),
    )
    return force, tangent, State(reach, worn, old.delay, old.strength, old.fade, strain - friction / secant)
