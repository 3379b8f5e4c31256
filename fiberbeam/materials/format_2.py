"""The law of a web that results of format 2 were saved with. It only replays them. Every slide wore it, either way."""

from collections import namedtuple

from fiberbeam.materials import peak_oriented
from fiberbeam.materials.fiber_law import fiber_law
from fiberbeam.materials.peak_oriented import follow, side_of
from fiberbeam.materials.rebar import envelope

Parameters = namedtuple("Parameters", "rigidity cracking cracked_rigidity residual")
State = namedtuple("State", "reach slid worn strength fade")
"""The furthest strain, the strain of sliding and its sum both ways; then the strength, and the `worn` that ends it."""


@fiber_law("web", Parameters, State)
def update(strain: float, p: Parameters, old: State) -> tuple[float, float, State]:
    travel, at_cracking, has_failed = strain - old.slid, p.cracking / p.rigidity, old.strength > 0.0
    reach = old.reach if has_failed else max(old.reach, abs(travel))
    secant = p.rigidity
    if reach > at_cracking:
        secant = (p.cracking + p.cracked_rigidity * (reach - at_cracking)) / reach
    if not has_failed:
        opens = abs(travel) >= max(old.reach, at_cracking)
        return secant * travel, p.cracked_rigidity if opens else secant, State(reach, 0.0, 0.0, 0.0, 0.0)

    fall = min(old.strength / old.fade, 0.5 * secant)  # Any steeper, and one strain could have two forces.
    trial, left = secant * abs(travel), old.strength - fall * old.worn
    force, tangent = trial - secant * (trial - left) / (secant - fall), -secant * fall / (secant - fall)
    if force < min(p.residual, old.strength):
        force, tangent = min(p.residual, old.strength), 0.0
    if force >= trial:
        return secant * travel, secant, old
    sign, slide = 1.0 if travel > 0.0 else -1.0, (trial - force) / secant
    return sign * force, tangent, State(reach, old.slid + sign * slide, old.worn + slide, old.strength, old.fade)


RebarParameters = namedtuple("RebarParameters", "fy eps_y fu eps_sh eps_u power")


@fiber_law("rebar", RebarParameters, peak_oriented.State)
def rebar(strain: float, p: RebarParameters, old: peak_oriented.State) -> tuple[float, float, peak_oriented.State]:
    """It had no tension stiffening."""
    stress, slope = envelope(side_of(strain, old) * strain, p)
    return follow(strain, stress, slope, p.eps_y, p.fy, old, 0.0)
