"""Testing a law on many strain histories, for the faults that would stall the solver or give a wrong answer."""

import numbers
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError, NotFiniteError
from fiberbeam.materials.law import Confinement, Law, Material, Setting, respond

# Guard
_SETTINGS = {
    "": Setting(),
    " (in a confined core)": Setting(confinement=Confinement(pressure=2.0, toughness=0.5)),
    " (with hold_peak, in an open crack)": Setting(hold_peak=True, tension=False),
}
_HISTORIES, _TURNS = 120, 4  # Guard
_REPEATS = 12  # Guard: of a cycle, to let its loop settle.
_SLOPE_TOLERANCE, _STRESS_TOLERANCE = 1e-4, 1e-9  # Guard: both times the modulus.


def check_law(material: Material, *, strain: float = 0.05) -> None:
    """Test a material's law on the same random histories each time, with strains up to `strain` either way.

    Raises ModelError with a line for each kind of fault, which gives the strains that show it. The kinds are `finite`,
    `purity`, `start`, `tangent`, `jump`, `steps`, `dissipation` and `softening`; docs/own-law.md explains them.
    """
    if not isinstance(material, Material):
        raise ModelError("check_law takes a material with its keys, as in check_law(MySteel(fy=500))")
    if not (isinstance(strain, numbers.Real) and 1e-5 <= strain < 1):
        raise ModelError(f"strain: give the greatest strain to try, from 1e-5 to below 1, not {strain!r:.40}")
    laws: dict[Law, str] = {}
    for where, setting in _SETTINGS.items():
        laws.setdefault(material.law(setting), where)
    found: dict[str, str] = {}
    for law, where in laws.items():
        for kind, fault in _faults(law, float(strain)):
            found.setdefault(kind, f"{kind}{where}: {fault}")
    for fault in _softens_twice(material.law(Setting(hold_peak=True))):
        found["softening"] = f"softening: {fault}"
    if found:
        raise ModelError("\n".join([f"the law of {type(material).__name__} fails its check.", *found.values()]))


def _faults(law: Law, reach: float) -> Iterator[tuple[str, str]]:
    trials = _Trials(law, reach)
    try:
        if impure := next(trials.purity(), None):
            yield "purity", impure  # No other test means anything if the answers change.
            return
        for test in (trials.start, trials.tangent, trials.jump, trials.steps, trials.dissipation):
            if fault := next(test(), None):
                yield test.__name__, fault
    except FloatingPointError as error:
        yield "finite", str(error)


def _softens_twice(held: Law) -> Iterator[str]:
    if held.softening:
        peak, end = held.softening[0][0], held.softening[-1][0]
        at_peak, at_end = -respond(held, [-peak, -end])[0]
        if at_end < 0.999 * at_peak:
            yield (
                f"with hold_peak the stress falls from {at_peak:.5g} to {at_end:.5g} MPa between the strains "
                f"{-peak:.5g} and {-end:.5g}, and the solver would soften it again; hold the peak, or give no softening"
            )


class _Trials:
    """Many fibers of one law, each at the end of its own history. Each test yields its faults, the plainest first."""

    def __init__(self, law: Law, reach: float) -> None:
        self.law, self.reach = law, reach
        random = np.random.default_rng(0)

        def strains(*shape: int) -> Floats:
            """From below cracking to well into hardening."""
            return random.uniform(-1, 1, shape) * random.choice([0.006, 0.08, 1.0], shape) * reach

        self.history, self.onward = strains(_HISTORIES, _TURNS), strains(_HISTORIES, 3)
        for n, turns in enumerate(self.history):  # Short histories come first, as they are the easiest to follow.
            turns[: _TURNS - n * (_TURNS + 1) // _HISTORIES] = 0.0
        self.last = self.history[:, -1]

    def _after(self, n: np.integer) -> str:
        turns = ", ".join(f"{strain:.6g}" for strain in self.history[n] if strain)
        return f"after the strains {turns}" if turns else "on first loading"

    def _try(self, state: Floats, strains: Floats) -> tuple[Floats, Floats, Floats]:
        """Stress, tangent and new state at one strain for each fiber, or at a row of them."""
        each = strains.size // _HISTORIES
        old, flat = np.repeat(state, each, axis=1), strains.flatten()
        stress, tangent, new = np.full_like(flat, np.nan), np.full_like(flat, np.nan), np.full_like(old, np.nan)
        with suppress(NotFiniteError):  # It is found below, with its place.
            self.law.update(np.array(self.law.parameters, dtype=float), flat, old, new, stress, tangent)
        for what, values in (("stress", stress), ("tangent", tangent), *zip(self._names, new, strict=True)):
            if (bad := np.flatnonzero(~np.isfinite(values))).size:
                was = ", ".join(f"{name} = {x:.6g}" for name, x in zip(self._names, old[:, bad[0]], strict=True))
                raise FloatingPointError(
                    f"{what} is {values[bad[0]]} at a strain of {flat[bad[0]]:.6g}"
                    f"{was and ', from ' + was}; look for a division by zero, or a root of a negative number"
                )
        return stress.reshape(strains.shape), tangent.reshape(strains.shape), new

    @property
    def _names(self) -> list[str]:
        named = getattr(getattr(self.law.update, "state", None), "_fields", range(self.law.states))
        return [f"state.{name}" for name in named]

    def _state(self, path: Floats | None = None) -> Floats:
        """At the end of the history, and of any further `path`."""
        state = np.zeros((self.law.states, _HISTORIES))
        for strains in (*self.history.T, *(() if path is None else path)):
            state = self._try(state, strains)[2]
        return state

    def purity(self) -> Iterator[str]:
        """The solver tries many strains from one state, in any order, and keeps only the last."""
        state, (strains, discarded, _) = self._state(), self.onward.T
        first = np.vstack(self._try(state, strains))
        self._try(state, discarded)
        again = np.vstack(self._try(state, strains))
        for n, row in np.argwhere((first != again).T):
            yield (
                f"{['stress', 'tangent', *self._names][row]} is {first[row, n]:.9g} and then {again[row, n]:.9g} at "
                f"the same strain of {strains[n]:.6g} {self._after(n)}; use only the strain, parameters and old state"
            )

    def start(self) -> Iterator[str]:
        stress, tangent, _ = self._try(
            np.zeros((self.law.states, _HISTORIES)), np.tile([-1e-9, 0, 1e-9], (_HISTORIES, 1))
        )
        if abs(stress[0, 1]) > 1e-12 * self.law.modulus:
            yield f"the stress is {stress[0, 1]:.6g} MPa before any strain; it must be zero, as every state starts"
        if abs((slope := tangent[0, ::2].max()) - self.law.modulus) > _SLOPE_TOLERANCE * self.law.modulus:
            yield f"the first tangent is {slope:.6g} MPa but the modulus is given as {self.law.modulus:.6g}"

    def tangent(self) -> Iterator[str]:
        state, step, unit = self._state(), 1e-9, np.linspace(-1, 1, 60) * self.reach + np.pi * 1e-8
        anywhere = np.tile(np.concatenate([0.006 * unit, 0.08 * unit, unit]), (_HISTORIES, 1))
        strains = np.hstack([anywhere, self.last[:, None] + 0.06 * unit])
        (stress, tangent, _), (below, _, _), (above, _, _) = (self._try(state, strains + d) for d in (0, -step, step))
        slopes = np.array([above - stress, stress - below]) / step
        miss = np.abs(slopes - tangent).min(axis=0)  # At a corner, the slope on either side will do.
        for n in np.flatnonzero(miss.max(axis=1) > _SLOPE_TOLERANCE * self.law.modulus):
            at = n, miss[n].argmax()
            yield (
                f"it is {tangent[at]:.6g} MPa, but the stress has a slope of {slopes[0][at]:.6g}, at a strain of "
                f"{strains[at]:.6g} {self._after(n)}"
            )

    def jump(self) -> Iterator[str]:
        """Halve the interval that its tangents explain least. A corner's share shrinks with it, and a jump's stays."""
        state, fibers = self._state(), np.arange(_HISTORIES)
        strains = np.tile(np.linspace(-self.reach, self.reach, 2001), (_HISTORIES, 1))
        for _ in range(8):
            stress, tangent, _ = self._try(state, strains)
            rise, width = np.diff(stress), np.diff(strains)
            slopes = np.array([tangent[:, :-1], tangent[:, 1:]])
            worst = np.maximum(rise - slopes.max(axis=0) * width, slopes.min(axis=0) * width - rise).argmax(axis=1)
            strains = np.linspace(strains[fibers, worst], strains[fibers, worst + 1], 11, axis=1)
        for n in np.flatnonzero(np.abs(rise[fibers, worst]) > 100 * _STRESS_TOLERANCE * self.law.modulus):
            yield (
                f"the stress jumps by {rise[n, worst[n]]:.4g} MPa at a strain of {strains[n, 0]:.6g} {self._after(n)}; "
                "join the branches with a slope, or give a fracture_strain and let the solver break the bar"
            )

    def steps(self) -> Iterator[str]:
        strains = self.onward[:, 0]
        one = self._try(self._state(), strains)[0]
        many = self._try(self._state(np.linspace(self.last, strains, 12)[1:]), strains)[0]
        for n in np.flatnonzero(np.abs(one - many) > _STRESS_TOLERANCE * self.law.modulus):
            yield (
                f"the stress is {one[n]:.9g} MPa in one step but {many[n]:.9g} in twelve, at a strain of "
                f"{strains[n]:.6g} {self._after(n)}; the answer would depend on the solver's steps"
            )

    def _work(self, state: Floats, path: list[Floats]) -> tuple[Floats, Floats, Floats]:
        """The work done along a path, the most by which its trapezoids can err, and the state at its end."""
        work, error = np.zeros((2, _HISTORIES))
        for start, end in pairwise(path):
            strains = np.linspace(start, end, 201, axis=1)
            stress = self._try(state, strains)[0]
            work += np.trapezoid(stress, strains)
            error += np.abs(np.diff(stress, 2)).sum(axis=1) * np.abs(end - start) / 200
            state = self._try(state, end)[2]
        return work, error + 1e-15 * self.law.modulus, state

    def dissipation(self) -> Iterator[str]:
        """A cycle may give back what earlier ones stored, but never more in all, and not for ever."""
        cycle = [self.last, *self.onward.T[:2], self.last]
        total, error, state = self._work(np.zeros((self.law.states, _HISTORIES)), [0 * self.last, *self.history.T])
        work = own_error = before = np.zeros(_HISTORIES)
        for _ in range(_REPEATS):
            before, (work, own_error, state) = work, self._work(state, cycle)
            total, error = total + work, error + own_error
        for n in np.flatnonzero((total < -error) | ((work < -own_error) & (work < 0.999 * before))):
            turns = ", ".join(f"{strains[n]:.6g}" for strains in cycle)
            yield (
                f"it creates energy: {_REPEATS} cycles through the strains {turns}, {self._after(n)}, end with one "
                f"that takes {work[n]:.4g} MPa of work, and bring the total to {total[n]:.4g}; look at how it unloads"
            )
