"""How many parameters and states each released law has. Its compiled `update` would read and write past any fewer."""

from collections.abc import Sequence

from fiberbeam.materials import bar_equilibrium as bar
from fiberbeam.materials import bond_slip, menegotto_pinto, peak_oriented

_FIXED = {  # Parameters, then states.
    "bilinear_concrete": (6, 2),
    "bilinear_steel": (3, 1),
    "bond_slip": (bond_slip.PARAMETERS, bond_slip.STATES),
    "concrete": (9, 2),
    "cyclic_popovics": (8, 8),
    "elastic": (2, 0),
    "ibrahim_concrete": (7, 2),
    "kent_park": (4, 1),
    "menegotto_pinto": (4, 7),
    "popovics": (7, 2),
    "rebar": (6, peak_oriented.STATES),
    "spring": (6, 1),
}


def has_its_sizes(name: str, parameters: Sequence[float], states: int) -> bool:
    if name == "menegotto_pinto" and states == menegotto_pinto.STATES:
        states = 7
    if name == "tabulated":
        return states == peak_oriented.STATES and _are_two_sides(parameters)
    if name == "bar_equilibrium":
        return _is_a_slipping_bar(parameters, states)
    return (len(parameters), states) == _FIXED.get(name)


def _are_two_sides(parameters: Sequence[float]) -> bool:
    """A side is a yield point, a number of points, and then their strains and stresses."""
    for _ in range(2):
        if len(parameters) < 3 or not 2 <= (points := parameters[2]) <= (len(parameters) - 3) / 2 or points % 1:
            return False
        parameters = parameters[3 + 2 * int(points) :]
    return not parameters


def _is_a_slipping_bar(parameters: Sequence[float], states: int) -> bool:
    """Its parameters name its steel's law and that law's number of states, and end with the steel's own."""
    first = bar.STEEL_STATES + 1 + 2 * bar.PIECES + bond_slip.PARAMETERS
    if len(parameters) <= first or parameters[bar.STEEL] not in range(len(bar.STEELS)):
        return False
    steel, own = bar.STEELS[int(parameters[bar.STEEL])].__module__.rpartition(".")[2], parameters[bar.STEEL_STATES]
    return (
        own in range(bar.MOST_STEEL_STATES + 1)
        and has_its_sizes(steel, parameters[first:], int(own))
        and states == 1 + bar.PIECES * (bar.OWN + bond_slip.STATES + own)
    )
