"""The heavily reinforced beam (Henriksen 1999, chapter 3): concrete softens over `beta` compression depths."""

import math
from typing import Annotated

import numpy as np
lazy from scipy.optimize import brentq

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.units import POSITIVE, Area, Length, Ratio
from fiberbeam.methods.henriksen.beam import SimpleBeam

_RISING, _SOFTENING = 150, 400  # Points of the curve before and after the top fiber's peak


def stress_block(top: float, peak: float, ultimate: float) -> tuple[float, float]:
    """The mean stress over fc, and its resultant's depth over the zone's, for a triangular law.

    `top` is the strain at the face. The stress is fc at the strain `peak`, and zero from `ultimate` on.
    """
    if top <= peak:
        return top / peak / 2, 1 / 3
    end = min(top, ultimate)
    residual = (ultimate - end) / (ultimate - peak)
    area = peak / 2 + (end - peak) * (1 + residual) / 2
    moment = peak**2 / 3 + (end - peak) * (2 * peak + end + residual * (peak + 2 * end)) / 6
    return area / top, 1 - moment / (area * top)


class HeavyBeam(SimpleBeam):
    steel_area: Area
    beta: Annotated[Ratio, POSITIVE]
    wc: Length

    @property
    def tension(self) -> float:
        return self.steel_area * self.fy

    @property
    def peak_strain(self) -> float:
        return self.fc / self.modulus

    @property
    def elastic_zone(self) -> float:
        """The compression depth of the cracked elastic section (Eq. 3.22)."""
        ratio = self.Es / self.modulus * self.steel_area / (self.width * self.depth)
        return self.depth * (math.sqrt(ratio**2 + 2 * ratio) - ratio)

    @property
    def rigidity(self) -> float:
        """Of the cracked section (Eq. 3.27)."""
        zone = self.elastic_zone
        return self.modulus * self.width * zone**3 / 3 + self.Es * self.steel_area * (self.depth - zone) ** 2

    def _softened(self, progress: float, zone: float) -> tuple[float, float, float, float]:
        """Top strain, concrete force, bar force and lever arm. `progress` is 0 at fc, and 1 at zero stress."""
        ultimate = self.wc / (self.beta * zone)  # Eq. 3.9
        top = self.peak_strain + progress * (ultimate - self.peak_strain)
        mean, centre = stress_block(top, self.peak_strain, ultimate)
        bars = self.steel_area * min(self.fy, self.Es * top * (self.depth - zone) / zone)
        return top, mean * self.fc * self.width * zone, bars, self.depth - centre * zone

    def hinge(self) -> Floats:
        """Top strain, compression depth and moment at midspan, until the top fiber has no strength left.

        Near that end, equilibrium at a given top strain barely fixes the depth, so `progress` is stepped instead.
        """

        def unbalanced(zone: float, progress: float) -> float:
            _, concrete, bars, _ = self._softened(progress, zone)
            return concrete - bars

        deepest = min(self.depth, (1 - 1e-9) * self.wc / (self.beta * self.peak_strain))
        if unbalanced(deepest, 1.0) <= 0:
            raise ModelError(
                f"wc: the compression zone is deeper than {deepest:.4g} mm, so wc / (beta x its depth) is below "
                f"fc / Ec = {self.peak_strain:.3g} and the concrete would snap back. The method does not cover so "
                "brittle a beam; check wc, beta and steel_area"
            )
        if unbalanced(1e-12 * deepest, 1.0) >= 0:
            raise ModelError("steel_area: the bars are too small to form a compression zone; check the units")
        states = []
        for top in self.peak_strain * np.linspace(0, 1, _RISING + 1)[1:]:
            zone = min(self.elastic_zone, 2 * self.tension / (self.width * self.modulus * top))
            states.append((top, zone, self.modulus * top * self.width * zone / 2 * (self.depth - zone / 3)))
        for progress in np.linspace(0, 1, _SOFTENING + 1)[1:] ** 2:
            zone = brentq(unbalanced, 1e-12 * deepest, deepest, args=(progress,))
            top, concrete, _, arm = self._softened(progress, zone)
            states.append((top, zone, concrete * arm))
        return np.array(states).T

    def deflections(self, top: Floats, zone: Floats, moment: Floats) -> tuple[Floats, Floats, Floats]:
        """The deflection, its part from the elastic lengths, and the integral of plastic curvature."""
        span, depth, tension, rigidity = self.span, self.depth, self.tension, self.rigidity
        load, length = 4 * moment / span, self.beta * zone
        if length.max() >= span:
            raise ModelError(
                f"span: the crushing zone, beta x the compression depth = {length.max():.4g} mm, is longer than "
                f"span = {span:g} mm; check the unit of span, or lower beta"
            )
        x2 = (span - length) / 2  # Eq. 3.19
        x1 = np.minimum(x2, 2 * tension * (depth - self.elastic_zone / 3) / load)
        g1, g2 = (depth - load * x / (2 * tension) for x in (x1, x2))
        scale = 8 / 9 * tension**2 / (self.width * self.modulus * load)
        elastic = load * x1**3 / (6 * rigidity)  # Eq. 3.26
        yielded = scale * tension / load * (depth / g2 - depth / g1 + np.log(g2 / g1))  # Eq. 3.33, with T cubed
        rotation = self.beta * top  # The hinge's curvature times its length
        plastic = rotation - moment * length / rigidity  # Eq. 3.41, with the length that it omits
        plastic += scale * (1 / g2 - 1 / g1) - load * (x2**2 - x1**2) / (2 * rigidity)
        return elastic + yielded + rotation * span / 4, elastic, plastic
