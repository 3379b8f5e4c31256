"""Bending a section step by step under a constant axial force, landing on each event."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from fiberbeam import calibration
from fiberbeam.fibers.analysis.isolated import GREATEST_STRAIN, IsolatedSection, Limit

# A step, as the difference of strain between the faces: at least this, or a share of the way since the last reversal.
_LEAST_STEP, _GROWTH = 2e-5, 0.03  # Numerical
_HALVINGS = 30  # Numerical


class State(NamedTuple):
    """A section in equilibrium."""

    curvature: float
    strain: float
    moment: float
    square_moment: float


class Bending:
    """The states that a section has passed through, and the limits that it has yet to reach.

    Besides the section's limits there are two more: `strength_loss`, and `axial_failure` where no strain carries
    the axial force.
    """

    def __init__(self, section: IsolatedSection, axial: float, strain: float, kinds: Collection[str]) -> None:
        """Start from the uniform `strain` that carries `axial`, and watch for the limits of the given `kinds`."""
        section.reset()
        self._section, self._axial = section, axial
        self.states = [State(0.0, strain, section.commit(strain, 0.0), section.square_moment)]
        self._ahead = [limit for limit in section.limits if limit.kind in kinds]
        self._pivot = 0.0  # The height whose strain did not change in the last step.
        # The dip after cracking is no loss of strength if there are bars, so the peak counts from one of these.
        inelastic = ("yield", "softening") if section.fibers.bars else ("yield", "softening", "cracking")
        self._counts_from = inelastic if "strength_loss" in kinds else ()
        self._peak: float | None = None
        self._sign = 1.0

    def furthest(self) -> float:
        return GREATEST_STRAIN / self._section.fibers.depth

    def to(self, goal: float) -> Iterator[Limit]:
        """Bend to a curvature, and yield each limit while the last of `states` is the one that reaches it."""
        depth, reversal = self._section.fibers.depth, self.states[-1].curvature
        self._sign = math.copysign(1.0, goal - reversal)
        yield from self._step(reversal)  # The axial force alone may have passed a limit.
        while (now := self.states[-1].curvature) != goal:
            size = max(_LEAST_STEP / depth, _GROWTH * abs(now - reversal))
            yield from self._step(goal if abs(goal - now) < 1.2 * size else now + self._sign * size)

    def _step(self, curvature: float) -> Iterator[Limit]:
        while True:
            state = self._solve(curvature)
            if state and not self._passed(state):
                return self._accept(state)
            before, limit = self._locate(curvature, state)
            if before:
                self._accept(before)
            yield limit
            self._tick_off(limit)
            if limit.bar is not None:  # The moment drops at the same curvature.
                return (yield from self._step(self.states[-1].curvature))

    def _solve(self, curvature: float) -> State | None:
        section, last = self._section, self.states[-1]
        change = curvature - last.curvature
        guess, stride = last.strain + self._pivot * change, 0.02 * abs(change) * section.fibers.depth
        strain = section.balance(self._axial, curvature, guess, stride)
        return (
            None
            if strain is None
            else State(curvature, strain, section.forces(strain, curvature)[1], section.square_moment)
        )

    def _passed(self, state: State | None) -> Limit | None:
        """The limit that a state is furthest beyond, if any."""
        if state is None:
            return Limit("axial_failure", math.nan, math.nan)
        usage = [(state.strain - limit.y * state.curvature) / limit.strain for limit in self._ahead]
        if usage and max(usage) >= 1:
            return self._ahead[usage.index(max(usage))]
        drop = 1 - calibration.STRENGTH_LEFT
        if self._peak is not None and self._sign * state.moment < self._peak - drop * abs(self._peak):
            return Limit("strength_loss", math.nan, math.nan)
        return None

    def _locate(self, beyond: float, state: State | None) -> tuple[State | None, Limit]:
        """The last state short of any limit, and that limit. Bisection, since a section may jump past it."""
        short, before, limit = self.states[-1].curvature, None, self._passed(state)
        assert limit is not None
        for _ in range(_HALVINGS if beyond != short else 0):
            middle = (short + beyond) / 2
            if passed := self._passed(state := self._solve(middle)):
                beyond, limit = middle, passed
            else:
                short, before = middle, state
        return before, limit

    def _accept(self, state: State) -> None:
        last, fibers = self.states[-1], self._section.fibers
        if state.curvature != last.curvature:
            pivot = (state.strain - last.strain) / (state.curvature - last.curvature)
            self._pivot = min(max(pivot, fibers.bottom), fibers.top)
        elif state.strain == last.strain:
            return
        self._section.commit(state.strain, state.curvature)
        self.states.append(state)
        if self._peak is not None:
            self._peak = max(self._peak, self._sign * state.moment)

    def _tick_off(self, limit: Limit) -> None:
        assert limit.kind != "axial_failure", "nothing follows the loss of equilibrium"
        if limit.bar is not None:
            self._section.lose(limit.bar)
            self._ahead.remove(limit)
        else:
            self._ahead = [other for other in self._ahead if other.kind != limit.kind]
        if limit.kind == "strength_loss":
            self._peak, self._counts_from = None, ()
        elif limit.kind in self._counts_from and self._peak is None:
            self._peak = self._sign * self.states[-1].moment
