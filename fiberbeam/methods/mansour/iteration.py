"""Equilibrium and compatibility at one midspan deflection (Mansour 2016, Section 2.7).

He nests a loop for each of the strains, the thrust, the end moment and the shape. Here Newton's method corrects
them all at once, which has the same solution.
"""

from collections.abc import Callable

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.mansour.half_beam import HalfBeam

_TOLERANCE = 1e-8
_LEAST_STIFFNESS = 1e-9  # Of the uncracked section's.
_TRIES, _TRIES_IN_A_JUMP = 20, 500
_LONGEST_CORRECTION = 0.004  # As a strain.


class State:
    """A guess, and by how much it misses.

    `unknowns` are each section's strain, then each curvature, the travel of the two restraints, and the load.
    """

    jumped = False
    """Whether it was reached by a jump."""

    def __init__(self, beam: HalfBeam, unknowns: Floats, target: float) -> None:
        self.beam, self.unknowns, self.target = beam, unknowns, target
        self.strain, self.curvature = unknowns[:-3].reshape(2, -1)
        self.load = float(unknowns[-1])
        self.thrust, self.spread, *self._axial_rates = beam.axial.at(float(unknowns[-3]))
        self.end_moment, self.end_rotation, *self._rotation_rates = beam.rotation.at(float(unknowns[-2]))
        self.slope, self.shape = beam.slope @ self.curvature, beam.deflection @ self.curvature
        self.axial, self.moment, *self._tangent = beam.resultants(self.strain, self.curvature)

        self._lever = self.shape * beam.second_order
        applied = self.load * beam.unit_moment - self.end_moment + self.thrust * self._lever  # Eq. 2.35
        struts, *self._strut_rates = beam.struts(self.moment, self.thrust, self.load)
        pushed, self._by_stretch, self._by_slope = beam.spread(self.strain, self.slope)
        self._force_gap, self._moment_gap = self.axial + self.thrust - struts, self.moment - applied  # Eq. 3.9
        self._misfit = np.array([pushed - self.spread, self.slope[0] - self.end_rotation, self.shape[-1] - target])

        depth = beam.fibers.depth
        self.unbalanced = max(np.abs(self._force_gap).max(), np.abs(self._moment_gap).max() / depth)
        movements = self._misfit * [1, depth, depth / beam.length]
        self.error = float(
            np.sqrt(np.mean(self._force_gap**2 + (self._moment_gap / depth) ** 2)) / beam.ea
            + np.abs(movements).sum() / beam.length
        )
        in_place = np.abs(movements).max() <= _TOLERANCE * target * depth / beam.length
        self.converged = bool(in_place and self.unbalanced <= _TOLERANCE * abs(self.load) + 1e-15 * beam.ea)

    @property
    def shear(self) -> Floats:
        """Across the deformed section."""
        return self.load * self.beam.unit_shear + self.thrust * self.slope * self.beam.second_order

    def correction(self, downhill: bool = False) -> Floats:
        """Newton's step. With `downhill`, a section past its greatest moment is sent on, and not back."""
        beam, count = self.beam, self.strain.size
        (ea, coupling, ei), (by_moment, by_thrust, by_load) = self._tangent, self._strut_rates
        (thrust_rate, spread_rate), (moment_rate, rotation_rate) = self._axial_rates, self._rotation_rates
        ea, ei = ea + _LEAST_STIFFNESS * beam.ea, ei + _LEAST_STIFFNESS * beam.ei
        if downhill:
            ea = np.maximum(np.abs(ea), 1e-5 * beam.ea)
            ei = coupling**2 / ea + np.abs(ei - coupling**2 / ea) + 1e-6 * beam.ei

        # Each section's axial balance gives its strain: free + by_curvature * curvature + by_rest @ the last three.
        pivot = by_moment * coupling - ea
        free, by_curvature = self._force_gap / pivot, (coupling - by_moment * ei) / pivot
        by_rest = np.column_stack([(1 - by_thrust) * thrust_rate, np.zeros(count), -by_load]) / pivot[:, None]

        matrix, rows, stretch = np.zeros((count + 3, count + 3)), np.arange(count), self._by_stretch * beam.weights
        matrix[:count, :count] = -self.thrust * beam.second_order * beam.deflection
        matrix[rows, rows] += ei + coupling * by_curvature
        matrix[:count, count:] = coupling[:, None] * by_rest
        matrix[:count, -3] -= thrust_rate * self._lever
        matrix[:count, -2] += moment_rate
        matrix[:count, -1] -= beam.unit_moment
        matrix[-3, :count] = stretch * by_curvature + self._by_slope @ beam.slope
        matrix[-3, count:] = stretch @ by_rest - [spread_rate, 0, 0]
        matrix[-2, :count], matrix[-2, -2] = beam.slope[0], -rotation_rate
        matrix[-1, :count] = beam.deflection[-1]
        gaps = np.concatenate([self._moment_gap + coupling * free, self._misfit + np.array([stretch @ free, 0, 0])])
        scale = 1 / np.abs(matrix).max(axis=1)
        try:
            step = np.linalg.solve(matrix * scale[:, None], -gaps * scale)
        except np.linalg.LinAlgError:
            return np.zeros(self.unknowns.size)
        step = np.concatenate([free + by_curvature * step[:count] + by_rest @ step[count:], step])
        longest = (np.abs(step[:count]) + np.abs(step[count:-3]) * beam.fibers.depth / 2).max()
        return step / max(1.0, longest / _LONGEST_CORRECTION)

    def moved(self, step: Floats) -> State:
        return State(self.beam, self.unknowns + step, self.target)


def converge(state: State) -> State | None:
    """The solution near a guess, if there is one."""
    setbacks = 0
    for _ in range(_TRIES):
        if state.converged or setbacks > 1:
            break
        step = state.correction()
        if not (trial := state.moved(step)).error < state.error:
            trial = state.moved(0.3 * step)
            setbacks += not trial.error < state.error
        state = trial
    return state if state.converged else None


def jump(state: State, is_lost: Callable[[State], bool]) -> State:
    """The solution beyond a dip in a section's moment-curvature curve, where it carries its moment again (Fig. 2.29).

    If there is none, this is the last guess, which has not `converged`.
    """
    share = 1.0
    for attempt in range(1, _TRIES_IN_A_JUMP + 1):
        before, state = state, state.moved(share * state.correction(downhill=True))
        if state.converged or is_lost(state) or not np.isfinite(state.error):
            break
        share = min(1.0, 1.5 * share) if state.error < before.error else max(0.25, share / 2)
        if attempt % 10 == 0 and (found := converge(state)):
            return found
    return state
