"""The equilibrium of a bar that slips in its concrete prism (Shukri 2015, section 3.1), as a compiled law.

The bar is a chain of steel pieces with a bond spring at each node. Node 0 is at the crack; piece `e` runs from node `e`
to node `e + 1`, which has spring `e`. Forces are divided by the bar's area. Shukri shoots on the force at the crack,
which has no single answer on a plateau of yield or friction; here Newton's method descends the chain's energy.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fiberbeam.compiling.compiled import Floats, distinct_entry, entry, inlined, kernel
from fiberbeam.compiling.fiber_loop import BATCH, linked, named, store
from fiberbeam.compiling.linking import call
from fiberbeam.materials import bond_slip

PIECES = 24  # Numerical: how finely the bar is divided.
MOST_STEEL_STATES = 64  # Layout
BOND_STATES = len(bond_slip.State._fields)
SLIP, BOND = map(bond_slip.State._fields.index, ("slip", "stress"))

# The parameters: these, each piece's length, each spring's surface over the bar's area, the bond's, and the steel's.
# Only results saved in format 1 use STEEL.
GAUGE, LENGTH, COMPLIANCE, HELD, SHUT_IN_PUSH, SHUT_IN_PULL, MODULUS, STEEL, STEEL_STATES, _SIZES = range(10)
_SURFACES, _BOND = _SIZES + PIECES, _SIZES + 2 * PIECES  # Layout
_STEEL = _BOND + len(bond_slip.Parameters._fields)

# The state: the displacement at the crack, then these for every piece, then the bond's and the steel's own.
PRISM, STRAIN, STRESS, OWN = range(4)
# Rows of the work space: the three above, then the rest. Slips have the crack's in front.
_SLIP, _TANGENT, _TAU, _TAU_SLOPE, _D_SLIP, _D_PRISM, _FREE, _BY_SLIP, _BY_FORCE, _ROWS = range(OWN, OWN + 10)

_TOLERANCE = 1e-12  # Numerical: stress out of balance, over the steel's modulus
_SOFTEST = 1e-9  # Numerical: of the steel's modulus: keeps a yield plateau solvable.
_RIGID = 1e30  # Numerical
_ITERATIONS, _FREE_ITERATIONS = 400, 30  # Numerical


def _stack(height: int, width: int) -> Any:
    """Work space that lasts for the caller's call: compiled laws cannot allocate, and threads share them."""
    kind = types.Array(types.float64, 2, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = cgutils.alloca_once(builder, context.get_value_type(types.float64), size=height * width)
        rows, columns, row, size = (context.get_constant(types.intp, n) for n in (height, width, 8 * width, 8))
        shape, strides = [rows, columns], [row, size]
        context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
        return array._getvalue()

    return intrinsic(lambda typing: (kind(), emit))


_work_space, _history = _stack(_ROWS, PIECES + 1), _stack(BOND_STATES + MOST_STEEL_STATES, PIECES)  # Layout


@kernel
def _evaluate(p: Floats, w: Floats, shut: float, bond: Floats, steel: tuple[int, Floats, Floats]) -> None:
    """`steel` is its law's address, and its old and new states."""
    grip = named(bond_slip.Parameters, p, _BOND)
    for e in range(PIECES):
        w[STRAIN, e] = (w[_SLIP, e] - w[_SLIP, e + 1]) / p[_SIZES + e] + p[COMPLIANCE] * w[PRISM, e] + shut
        w[_TAU, e], w[_TAU_SLOPE, e] = bond_slip.resist(w[_SLIP, e + 1], grip, named(bond_slip.State, bond, e))
    law, old, new = steel
    call(law, (p[_STEEL:], w[STRAIN, :PIECES], old, new, w[STRESS, :PIECES], w[_TANGENT, :PIECES]))


@inlined
def _imbalance(p: Floats, w: Floats, force: float) -> tuple[float, float]:
    """The greatest stress out of balance, and the energy's slope along the step, with `force` on the prism."""
    worst = slope = 0.0
    for e in range(PIECES):
        node = p[_SURFACES + e] * w[_TAU, e] - w[STRESS, e]
        node = node + w[STRESS, e + 1] if e + 1 < PIECES else node * (1.0 - p[HELD])
        section = w[STRESS, e] + w[PRISM, e] - force if p[COMPLIANCE] > 0.0 else 0.0
        worst = max(worst, abs(node), abs(section))
        slope += node * w[_D_SLIP, e + 1] + section * p[COMPLIANCE] * p[_SIZES + e] * w[_D_PRISM, e]
    return worst, slope


@kernel
def _linear_step(p: Floats, w: Floats, slip: float, shut: float, loads: float, force: float, softens: bool) -> float:
    """Newton's step for more `slip` and `shut` strain, condensed from the far end. Returns the force on the prism.

    That is `force`, or the bar's own at the crack if `force` is NaN. With `loads` = 0 the step is a pure rate.
    Returns NaN if the chain is unstable, which it never is unless it `softens`.
    """
    c, softest = p[COMPLIANCE], _SOFTEST * p[MODULUS]
    # What lies beyond a node resists with: free + by_slip * (its slip) + by_force * force.
    free, by_slip, by_force = 0.0, _RIGID * p[HELD], 0.0
    for e in range(PIECES - 1, -1, -1):
        free += loads * p[_SURFACES + e] * w[_TAU, e]
        by_slip += p[_SURFACES + e] * (w[_TAU_SLOPE, e] if softens else max(w[_TAU_SLOPE, e], 0.0))
        modulus = max(w[_TANGENT, e], softest)
        modulus /= 1.0 + c * modulus
        own = loads * (w[STRESS, e] - c * modulus * (w[STRESS, e] + w[PRISM, e])) + modulus * shut
        stiffness = modulus / p[_SIZES + e]
        pivot = stiffness + by_slip
        if pivot <= 0.0:
            return math.nan
        w[_FREE, e], w[_BY_SLIP, e] = (own - free) / pivot, stiffness / pivot
        w[_BY_FORCE, e] = (c * modulus - by_force) / pivot
        share = by_slip / pivot
        free, by_force = free + share * (own - free), by_force + share * (c * modulus - by_force)
        by_slip = share * stiffness
    if math.isnan(force):
        force = (free + by_slip * slip) / (1.0 - by_force)
    w[_D_SLIP, 0] = slip
    for e in range(PIECES):
        w[_D_SLIP, e + 1] = w[_FREE, e] + w[_BY_SLIP, e] * w[_D_SLIP, e] + w[_BY_FORCE, e] * force
        modulus, stretch = max(w[_TANGENT, e], softest), (w[_D_SLIP, e] - w[_D_SLIP, e + 1]) / p[_SIZES + e] + shut
        w[_D_PRISM, e] = (force - loads * (w[STRESS, e] + w[PRISM, e]) - modulus * stretch) / (1.0 + c * modulus)
    return force


@inlined
def _move(p: Floats, w: Floats, share: float) -> None:
    for e in range(PIECES):
        w[_SLIP, e + 1] += share * w[_D_SLIP, e + 1]
        w[PRISM, e] += share * w[_D_PRISM, e]
    if p[HELD]:
        w[_SLIP, PIECES] = 0.0


@kernel
def _descend(p: Floats, w: Floats, shut: float, bond: Floats, steel: tuple[int, Floats, Floats]) -> bool:
    _evaluate(p, w, shut, bond, steel)
    force, tolerance = w[STRESS, 0], _TOLERANCE * p[MODULUS]
    for iteration in range(_ITERATIONS):
        if _imbalance(p, w, w[STRESS, 0])[0] <= tolerance:
            return True
        # A force that changes at every iteration is quick, but can circle. Held until all else settles, it cannot.
        if iteration < _FREE_ITERATIONS:
            force = math.nan
        elif _imbalance(p, w, force)[0] <= max(tolerance, 0.01 * abs(force - w[STRESS, 0])):
            force = w[STRESS, 0]
        found = _linear_step(p, w, 0.0, 0.0, 1.0, force, True)
        force = _linear_step(p, w, 0.0, 0.0, 1.0, force, False) if math.isnan(found) else found
        reach, change = 0.0, 1e-300
        for e in range(PIECES):
            reach = max(reach, abs(w[STRAIN, e]))
            change = max(change, abs(w[_D_SLIP, e] - w[_D_SLIP, e + 1]) / p[_SIZES + e])
        first = _imbalance(p, w, force)[1]
        low, low_slope, high, high_slope = 0.0, first, 0.0, 0.0
        at, share = 0.0, min(1.0, (0.01 + reach) / change)
        for search in range(40):
            _move(p, w, share - at)
            _evaluate(p, w, shut, bond, steel)
            at, (worst, slope) = share, _imbalance(p, w, force)
            if worst <= tolerance or first >= 0.0 or (slope <= 0.0 and (search == 0 or slope >= 0.3 * first)):
                break
            if slope > 0.0:
                if slope < -1e-3 * first:
                    break
                high, high_slope, low_slope = at, slope, low_slope / (2.0 if search else 1.0)
            else:
                low, low_slope, high_slope = at, slope, high_slope / 2.0
            share = low + (high - low) * max(low_slope / (low_slope - high_slope), 0.05)
    return _imbalance(p, w, w[STRESS, 0])[0] <= 1e4 * tolerance


@inlined
def _shut_share(p: Floats, displacement: float) -> float:
    return p[SHUT_IN_PULL] if displacement >= 0.0 else p[SHUT_IN_PUSH]


@entry
def _update(law: int, p: Floats, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
    w, before, after = _work_space(), _history(), _history()
    own, grip = BOND_STATES + int(p[STEEL_STATES]), named(bond_slip.Parameters, p, _BOND)
    bond, steel = before[:BOND_STATES], (law, before[BOND_STATES:own], after[BOND_STATES:own])
    for i in range(strain.size):
        displacement, last = strain[i] * p[GAUGE], old[0, i]
        share, last_share = _shut_share(p, displacement), _shut_share(p, last)
        for e in range(PIECES):
            for row in range(OWN):
                w[row, e] = old[1 + row * PIECES + e, i]
            for row in range(own):
                before[row, e] = old[1 + (OWN + row) * PIECES + e, i]
            w[_SLIP, e + 1], w[_TAU, e] = bond[SLIP, e], bond[BOND, e]
            w[_TANGENT, e], w[_TAU_SLOPE, e] = p[MODULUS], grip.stiffness
        # Start from an elastic step.
        w[_SLIP, 0], shut = (1.0 - share) * displacement, share * displacement / p[LENGTH]
        more_slip, more_shut = w[_SLIP, 0] - (1.0 - last_share) * last, shut - last_share * last / p[LENGTH]
        _linear_step(p, w, more_slip, more_shut, 1.0, math.nan, False)
        _move(p, w, 1.0)
        balanced = math.isfinite(displacement) and _descend(p, w, shut, bond, steel)

        stress[i] = w[STRESS, 0] if balanced else math.nan
        rate = _linear_step(p, w, 1.0 - share, share / p[LENGTH], 0.0, math.nan, True)
        tangent[i] = 0.0 if math.isnan(rate) else rate * p[GAUGE]
        new[0, i] = displacement
        for e in range(PIECES):
            worn = bond_slip.remember(w[_SLIP, e + 1], w[_TAU, e], grip, named(bond_slip.State, bond, e))
            store(bond_slip.State, after, e, worn)
            for row in range(OWN):
                new[1 + row * PIECES + e, i] = w[row, e]
            for row in range(own):
                new[1 + (OWN + row) * PIECES + e, i] = after[row, e]


class Chain:
    """The `Law.update` of a bar of one steel. It hands the steel's address to code that every steel shares."""

    name = "bar_equilibrium"

    def __init__(self, steel: Any) -> None:
        self.steel = steel

    @staticmethod
    def steel_parameters(parameters: Sequence[float]) -> Sequence[float]:
        return parameters[_STEEL:]

    def fits(self, parameters: Sequence[float], states: int) -> bool:
        own = parameters[STEEL_STATES] if len(parameters) >= _STEEL else -1
        whole = own in range(MOST_STEEL_STATES + 1) and states == 1 + PIECES * (OWN + BOND_STATES + own)
        return whole and self.steel.fits(parameters[_STEEL:], own)

    @cached_property
    def compiled(self) -> Any:
        steel, shared = linked(self.steel.compiled, *BATCH), linked(_update, 0, *BATCH)

        def bar(p: Floats, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
            call(shared(), (steel(), p, strain, old, new, stress, tangent))

        return distinct_entry(bar)

    def __call__(self, *batch: Any) -> None:
        self.compiled(*batch)

    def __reduce__(self) -> tuple[Any, ...]:
        return of_steel, (self.steel,)


@cache
def of_steel(steel: Any) -> Chain:
    return Chain(steel)
