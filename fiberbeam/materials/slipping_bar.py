"""A bar that crosses a crack and slips in the concrete beside it: Shukri's (2015) partial-interaction model."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.materials import bar_equilibrium as chain
from fiberbeam.materials.bar_equilibrium import PIECES
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.materials.law import Law, respond

_FIRST_PIECE = 0.1  # Numerical: in diameters. After yield the strain gathers at the crack.
_CRACKS = {"open": (0.0, 0.0), "closes": (1.0, 0.0), "none": (1.0, 1.0)}  # Layout: shut in a push, and in a pull.


@lru_cache(maxsize=256)
def slipping_bar(
    steel: Law,
    bond: Bond,
    *,
    diameter: float,
    length: float,
    gauge: float = 1.0,
    end: Literal["held", "free"] = "held",
    prism_rigidity: float = math.inf,
    unbonded: float = 0.0,
    crack: Literal["open", "closes", "none"] = "open",
) -> Law:
    """The bar's stress at the crack, against its slip at one face of the crack divided by `gauge`.

    `length` of bar lies in the concrete. Its far `end` is `held` midway between two cracks or at a hook, and `free` in
    a straight anchorage, which can pull out. `prism_rigidity` is Ec Ac of the concrete that one bar stretches; an
    anchorage's is infinite. The first `unbonded` of the length has no bond. Where a bar slips out of both faces of a
    crack, halve `gauge`.

    At an `open` crack, a push makes the bar slip inwards. If the crack `closes`, a push shortens the concrete along
    with the bar, by the same strain over all of `length`. With `none`, a pull does likewise. The three share a state.

    `yield_strain` and `fracture_strain` are those of a steady pull, and infinite if the bar pulls out first.
    The stress is NaN if the bar finds no equilibrium.
    """
    if not steel.carries_tension or steel.states > chain.MOST_STEEL_STATES:
        raise ModelError(f"a bar that slips must carry tension, and have at most {chain.MOST_STEEL_STATES} states")
    if unbonded >= length:
        raise ModelError(f"a bar {length:g} mm long has no bond beyond its free {unbonded:g} mm; lengthen it")
    sizes = _sizes(diameter, length, unbonded)
    # Each spring stands for the bar halfway to its neighbours. The first takes the crack's share too, so that the
    # stress at the crack is one that the steel has.
    edges = np.concatenate([[0.0], (np.cumsum(sizes) - sizes / 2)[1:], [length]])
    surfaces = 4 / diameter * np.diff(np.maximum(edges, unbonded))
    compliance = math.pi * diameter**2 / 4 / prism_rigidity
    head = (gauge, length, compliance, float(end == "held"), *_CRACKS[crack], steel.modulus)
    kind, pieces = (-1.0, float(steel.states)), (*sizes.tolist(), *surfaces.tolist())
    parameters = (*head, *kind, *pieces, *bond.law().parameters, *steel.parameters)
    states = 1 + PIECES * (chain.OWN + chain.BOND_STATES + steel.states)
    law = Law(chain.of_steel(steel.update), states, parameters, steel.modulus)
    slide = bond.s2 if end == "free" else 0.0
    yields, breaks = _slips_at(law, (steel.yield_strain, steel.fracture_strain), length, slide)
    # Even a bar that does not harden stretches fully over the length that a broken-out cone sets free.
    breaks = max(breaks, min(calibration.CONE * diameter, length) * steel.fracture_strain)
    modulus = float(respond(law, [-1e-12, 1e-12])[1].max())
    return replace(
        law, modulus=modulus, yield_strain=yields / gauge, fracture_strain=breaks / gauge, strength=steel.strength
    )


def along_bar(law: Law, state: Floats) -> dict[str, Floats]:
    """`distance` from the crack, `slip`, `bond`, and the steel's `stress` and `strain`, from one fiber's state."""
    rows, displacement = np.reshape(state.ravel()[1:], (-1, PIECES)), float(state.ravel()[0])
    sizes, surfaces = np.reshape(law.parameters[chain.STEEL_STATES + 1 :][: 2 * PIECES], (2, PIECES))
    nodes, bond, stress = np.append(0.0, np.cumsum(sizes)), rows[chain.OWN + chain.BOND], rows[chain.STRESS]
    at_crack = displacement * (1 - law.parameters[chain.SHUT_IN_PULL if displacement >= 0 else chain.SHUT_IN_PUSH])
    # The steel is known at the crack and at the middles of the other pieces; the last spring acts beyond them.
    middles = np.append(0.0, nodes[2:] - sizes[1:] / 2)
    return {
        "distance": nodes,
        "slip": np.append(at_crack, rows[chain.OWN + chain.SLIP]),
        "bond": np.append(bond[0], bond),
        "stress": np.append(np.interp(nodes[:-1], middles, stress), stress[-1] - surfaces[-1] * bond[-1]),
        "strain": np.interp(nodes, middles, rows[chain.STRAIN]),
    }


def _sizes(diameter: float, length: float, unbonded: float) -> Floats:
    """Pieces that grow by a constant ratio. The unbonded length belongs to the first."""
    bonded = length - unbonded
    first, low, high = min(_FIRST_PIECE * diameter, bonded / PIECES / 4), 1.0, 4.0
    for _ in range(50):
        ratio = (low + high) / 2
        sizes = first * ratio ** np.arange(PIECES)
        low, high = (ratio, high) if sizes.sum() < bonded else (low, ratio)
    sizes *= bonded / sizes.sum()
    sizes[0] += unbonded
    return sizes


def _slips_at(law: Law, strains: tuple[float, ...], length: float, slide: float) -> list[float]:
    """The least slips of a steady pull that bring the steel at the crack to each of `strains`.

    The far end may `slide` this far before its bond weakens.
    """
    gauge, row = law.parameters[chain.GAUGE], 1 + chain.STRAIN * PIECES
    found = []
    for strain in strains:
        low, high = 1e-6 * length * strain, 1.001 * length * strain + slide
        for _ in range(3 if math.isfinite(strain) else 0):
            slips = np.geomspace(low, high, 48)
            first = int(np.argmax(respond(law, slips / gauge)[2][row] >= strain))
            low, high = (slips[first - 1], slips[first]) if first else (math.inf, math.inf)
            if not first:
                break
        found.append(float(high))
    return found
