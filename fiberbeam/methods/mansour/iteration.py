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
_ITERATIONS, _ITERATIONS_IN_A_JUMP = 20, 500
_LONGEST_CORRECTION = 0.004  # As a strain.


class State:
    """A trial state and its residuals.

    `unknowns` are each section's strain, then each curvature, the parameters of the two restraints, and the load.
    """

    jumped = False
    """Whether it was reached by `jump`, and not by Newton's method alone."""

    def __init__(self, beam: HalfBeam, unknowns: Floats, target: float) -> None:
        self.beam, self.unknowns, self.target = beam, unknowns, target
        self.strain, self.curvature = unknowns[:-3].reshape(2, -1)
        self.load = float(unknowns[-1])
        self.thrust, self.spread, *self._axial_rates = beam.axial.at(float(unknowns[-3]))
        self.end_moment, self.end_rotation, *self._rotation_rates = beam.rotation.at(float(unknowns[-2]))
        self.slope, self.shape = beam.slope @ self.curvature, beam.deflection @ self.curvature
        self.axial, self.moment, *self._tangent = beam.resultants(self.strain, self.curvature)

        self._lever = self.shape if beam.second_order else np.zeros_like(self.shape)
        applied = self.load * beam.unit_moment - self.end_moment + self.thrust * self._lever  # Eq. 2.35
        struts, *self._strut_rates = beam.struts(self.moment, self.thrust, self.load)
        pushed, self._by_elongation, self._by_slope = beam.spread(self.strain, self.slope)
        self._axial_residual = self.axial + self.thrust - struts  # Eq. 3.9
        self._moment_residual = self.moment - applied
        self._mismatch = np.array([pushed - self.spread, self.slope[0] - self.end_rotation, self.shape[-1] - target])

        depth = beam.fibers.depth
        self.unbalanced = max(np.abs(self._axial_residual).max(), np.abs(self._moment_residual).max() / depth)
        mismatch = self._mismatch * [1, depth, depth / beam.length]
        self.error = float(
            np.sqrt(np.mean(self._axial_residual**2 + (self._moment_residual / depth) ** 2)) / beam.ea
            + np.abs(mismatch).sum() / beam.length
        )
        compatible = np.abs(mismatch).max() <= _TOLERANCE * target * depth / beam.length
        self.converged = bool(compatible and self.unbalanced <= _TOLERANCE * abs(self.load) + 1e-15 * beam.ea)

    @property
    def shear(self) -> Floats:
        """Across the deformed section."""
        shear = self.load * self.beam.unit_shear
        return shear + self.thrust * self.slope if self.beam.second_order else shear

    def correction(self, positive_definite: bool = False) -> Floats:
        """Newton's step. With `positive_definite`, a softening section's tangent is made positive, so it goes on."""
        beam, count = self.beam, self.strain.size
        (ea, coupling, ei), (by_moment, by_thrust, by_load) = self._tangent, self._strut_rates
        (thrust_rate, spread_rate), (moment_rate, rotation_rate) = self._axial_rates, self._rotation_rates
        ea, ei = ea + _LEAST_STIFFNESS * beam.ea, ei + _LEAST_STIFFNESS * beam.ei
        if positive_definite:
            ea = np.maximum(np.abs(ea), 1e-5 * beam.ea)
            ei = coupling**2 / ea + np.abs(ei - coupling**2 / ea) + 1e-6 * beam.ei

        # Each section's axial equilibrium gives its strain: free + by_curvature * curvature + by_rest @ the last three.
        pivot = by_moment * coupling - ea
        free, by_curvature = self._axial_residual / pivot, (coupling - by_moment * ei) / pivot
        by_rest = np.column_stack([(1 - by_thrust) * thrust_rate, np.zeros(count), -by_load]) / pivot[:, None]

        matrix, rows = np.zeros((count + 3, count + 3)), np.arange(count)
        by_strain = self._by_elongation * beam.weights
        if beam.second_order:
            matrix[:count, :count] = -self.thrust * beam.deflection
        matrix[rows, rows] += ei + coupling * by_curvature
        matrix[:count, count:] = coupling[:, None] * by_rest
        matrix[:count, -3] -= thrust_rate * self._lever
        matrix[:count, -2] += moment_rate
        matrix[:count, -1] -= beam.unit_moment
        matrix[-3, :count] = by_strain * by_curvature + self._by_slope @ beam.slope
        matrix[-3, count:] = by_strain @ by_rest - [spread_rate, 0, 0]
        matrix[-2, :count], matrix[-2, -2] = beam.slope[0], -rotation_rate
        matrix[-1, :count] = beam.deflection[-1]
        mismatch = self._mismatch + np.array([by_strain @ free, 0, 0])
        residuals = np.concatenate([self._moment_residual + coupling * free, mismatch])
        scale = 1 / np.abs(matrix).max(axis=1)
        try:
            step = np.linalg.solve(matrix * scale[:, None], -residuals * scale)
        except np.linalg.LinAlgError:
            return np.zeros(self.unknowns.size)
        step = np.concatenate([free + by_curvature * step[:count] + by_rest @ step[count:], step])
        longest = (np.abs(step[:count]) + np.abs(step[count:-3]) * beam.fibers.depth / 2).max()
        return step / max(1.0, longest / _LONGEST_CORRECTION)

    def moved(self, step: Floats) -> State:
        return State(self.beam, self.unknowns + step, self.target)


def converge(state: State) -> State | None:
    """The solution near a trial state, if there is one."""
    divergences = 0
    for _ in range(_ITERATIONS):
        if state.converged or divergences > 1:
            break
        step = state.correction()
        if not (trial := state.moved(step)).error < state.error:
            trial = state.moved(0.3 * step)
            if not trial.error < state.error:
                divergences += 1
        state = trial
    return state if state.converged else None


def jump(state: State, is_lost: Callable[[State], bool]) -> State:
    """The solution beyond a dip in a section's moment-curvature curve, where it carries its moment again (Fig. 2.29).

    If there is none, this is the last trial state, which has not `converged`.
    """
    relaxation = 1.0
    for attempt in range(1, _ITERATIONS_IN_A_JUMP + 1):
        before, state = state, state.moved(relaxation * state.correction(positive_definite=True))
        if state.converged or is_lost(state) or not np.isfinite(state.error):
            break
        relaxation = min(1.0, 1.5 * relaxation) if state.error < before.error else max(0.25, relaxation / 2)
        if attempt % 10 == 0 and (found := converge(state)):
            return found
    return state
