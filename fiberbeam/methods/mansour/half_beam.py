"""Half of a symmetric beam as a row of layered sections, from the support (x = 0) to midspan.

Equation numbers are those of Mansour (2016).
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import FiberSection, cut
from fiberbeam.materials.law import Setting
from fiberbeam.materials.registry import respond
from fiberbeam.mesh.strut_slope import slope_in_a_span
from fiberbeam.methods.mansour.row import RowOfSections, Stretch
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.model import Model
from fiberbeam.model.supports import RotationalSpring, Spring
from fiberbeam.sections.shapes import Shape

_IN_THE_SPAN, _IN_A_STUB = 40, 6  # Intervals, before `refine`. Section 2.10.2 asks for 21 in half a beam.
_LEVER_ARM = 0.9  # Of the effective depth. He assumes 0.84 to 0.89.


class Restraint:
    """A gap, then springs in series (Eq. 3.12 and 3.13).

    One `parameter` runs along the whole force-displacement curve, so a free and a rigid restraint need no special case.
    """

    def __init__(self, given: str | Spring | RotationalSpring, reference_stiffness: float) -> None:
        spring = Spring(stiffness=0 if given == "free" else None) if isinstance(given, str) else given
        self._outward, self._inward = spring.side("outward"), spring.side("inward")
        self._reference = reference_stiffness

    def at(self, parameter: float) -> tuple[float, float, float, float]:
        """Force and displacement, then the derivative of each with respect to the parameter."""
        side = self._inward if parameter < 0 else self._outward
        if abs(parameter) < side.gap:
            return 0.0, parameter, 0.0, 1.0
        compliance = 1 / (1 + side.stiffness / self._reference) if side.capacity else 1.0
        gap, stiffness = math.copysign(side.gap, parameter), self._reference * (1 - compliance)
        return stiffness * (parameter - gap), gap + compliance * (parameter - gap), stiffness, compliance


class HalfBeam(RowOfSections):
    """The sections at `x`, and the linear maps of the moment-area theorem (Eq. 2.30 to 2.32)."""

    def __init__(self, model: Model, beam: Beam) -> None:
        analysis, section = model.analysis, model.sections[beam.section]
        self.length = beam.span / 2
        self.faces = start, end = beam.end_stub, self.length - beam.middle_stub / 2
        self.large_deflection = analysis.geometry != "linear"
        self.second_order = self.large_deflection and analysis.second_order_moment

        # Curvature gathers at the faces, so the sections do too.
        along = np.linspace(0, 1, _IN_THE_SPAN * analysis.refine + 1)
        places = [(start + (end - start) * (along - 0.9 * np.sin(2 * np.pi * along) / (2 * np.pi)), False)]
        has_bars = isinstance(section, Shape) and bool(section.all_bars())
        if analysis.strain_penetration and has_bars:
            count = _IN_A_STUB * analysis.refine + 1
            places = [(np.linspace(0, start, count), True), *places, (np.linspace(end, self.length, count), True)]
        places = [(x, is_stub) for x, is_stub in places if x[-1] > x[0]]
        self.x = x = np.concatenate([x for x, _ in places])
        self.stretches, first = [], 0
        for own, is_stub in places:
            self.stretches.append(Stretch(slice(first, first + own.size), _cracked(model, beam, is_stub), is_stub))
            first += own.size
        self._fiber_groups = []
        for is_stub in {stretch.is_stub for stretch in self.stretches}:
            same = [stretch for stretch in self.stretches if stretch.is_stub == is_stub]
            groups = [
                (g.law, np.array([np.ones(g.y.size), -g.y]), g.area[:, None] * np.vander(-g.y, 3, increasing=True))
                for g in same[0].fibers.groups
            ]
            self._fiber_groups.append((np.concatenate([np.arange(x.size)[stretch.rows] for stretch in same]), groups))
        self.ea, _, self.ei = self.fibers.rigidity
        self.axial = Restraint(beam.axial, self.ea / self.length)
        self.rotation = Restraint(beam.rotation, self.ei / self.length)

        # The trapezoidal rule from the first section to each. A rigid end stub rotates with the first section.
        halves, rows = np.diff(x) / 2, np.arange(x.size - 1)
        pieces = np.zeros((x.size, x.size))
        pieces[rows + 1, rows] = pieces[rows + 1, rows + 1] = halves
        running = np.cumsum(pieces, axis=0)
        self.weights = running[-1].copy()
        self.slope = self.weights - running
        running[:, 0] += x[0]
        self.deflection, self.slope_weights = running @ self.slope, running[-1].copy()

        # Statics of a unit load, which is spread over the middle stub (Section 3.4.2).
        within, half_stub = np.maximum(x - end, 0.0), max(self.length - end, 1e-9)
        self.unit_moment = (x - within**2 / (2 * half_stub)) / 2
        self.unit_shear = (1 - within / half_stub) / 2

        self.lever_arm, self.strut_share = self.fibers.depth, np.zeros(x.size)
        if analysis.strut_angle and has_bars:
            heights = np.concatenate([bars.y for bars in self.fibers.bars])
            depths = (self.fibers.top - heights.min(), heights.max() - self.fibers.bottom)
            self.lever_arm = _LEVER_ARM * float(np.mean([d for d in depths if d >= self.fibers.depth / 2]))
            cotangent = 1 / math.tan(analysis.strut_angle)
            ramp = self.lever_arm * cotangent / 2  # Half of a fan, Eq. 3.8
            self.strut_share = np.clip(np.minimum(x - start, end - x) / ramp, 0, 1) * cotangent / 2  # Eq. 3.7

    def resultants(self, strain: Floats, curvature: Floats) -> Floats:
        """Rows of axial force, moment (Eq. 2.28 and 2.29) and the tangents EA, coupling and EI. There is no history."""
        found, planes = np.zeros((self.x.size, 5)), np.column_stack([strain, curvature])
        for rows, groups in self._fiber_groups:
            own, sums = planes[rows], np.zeros((rows.size, 5))
            for law, to_fibers, area_moments in groups:
                stress, tangent, _ = respond(law, (own @ to_fibers).ravel())
                sums[:, :2] += stress.reshape(rows.size, -1) @ area_moments[:, :2]
                sums[:, 2:] += tangent.reshape(rows.size, -1) @ area_moments
            found[rows] = sums
        return found.T

    def struts(self, moment: Floats, thrust: float, load: float) -> tuple[Floats, Floats, Floats, Floats]:
        """The tension that the diagonal struts leave to each section, and its derivatives by moment, thrust and load.

        There is none where the thrust alone carries the moment (Eq. 3.10). From there, the moment grows by the shear
        times the distance, which turns the ramp over half a fan into a ramp in the moment.
        """
        full = self.strut_share * abs(load)
        ramp = 2 * np.abs(moment) / self.lever_arm - max(thrust, 0.0)
        rising, level = (ramp > 0) & (ramp < full), ramp >= full
        by_moment = np.where(rising, np.sign(moment) * 2 / self.lever_arm, 0.0)
        by_thrust = np.where(rising & (thrust > 0), -1.0, 0.0)
        by_load = np.where(level, self.strut_share * math.copysign(1, load), 0.0)
        return np.clip(ramp, 0, full), by_moment, by_thrust, by_load

    def spread(self, strain: Floats, slope: Floats) -> tuple[float, float, Floats]:
        """How far the support is pushed out (Eq. 2.36 to 2.38), and its derivatives by elongation and slopes."""
        elongation = float(self.weights @ strain)
        if not self.large_deflection:
            return elongation, 1.0, np.zeros(slope.size)
        secant = np.sqrt(1 + slope**2)
        excess = float(self.slope_weights @ (slope**2 / (1 + secant)))  # Of the deflected shape's length over the span.
        ratio = self.length / (self.length + excess)
        by_slope = -(ratio**2) * (1 + elongation / self.length) * self.slope_weights * slope / secant
        return ratio * (elongation - excess), ratio, by_slope


def _cracked(model: Model, beam: Beam, is_stub: bool) -> FiberSection:
    """Concrete carries no tension (Section 2.1), as in a crack that bears over its whole depth."""
    section, bearing = model.sections[beam.section], None
    if isinstance(section, Shape) and not model.materials[section.material].law(Setting()).carries_tension:
        bearing = (0.0, float(section.outline()[:, 1].max()))
    shear_span = (beam.span - beam.middle_stub - 2 * beam.end_stub) / (2 if beam.rotation == "free" else 4)
    slope = slope_in_a_span(float(np.ptp(section.outline()[:, 1])), shear_span)
    return cut(section, model.materials, crushes=not is_stub, bearing=bearing, strut_slope=slope)
