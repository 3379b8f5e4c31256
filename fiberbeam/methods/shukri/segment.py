"""Half of the beam between two cracks, whose end face rotates and stays plane (Shukri 2015, section 3.3).

Shukri switches between four sets of equations. Here one balance of axial force gives all four states, because the
concrete carries nothing where the crack is open and a bar's law covers both the open and the closed crack.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.materials.cyclic_popovics import CyclicPopovics
from fiberbeam.materials.law import Law, Setting
from fiberbeam.materials.registry import respond
from fiberbeam.materials.slipping_bar import slipping_bar
from fiberbeam.methods.shukri.section import HingeSection, Layer

_SLICES = 200
_TOLERANCE = 1e-9  # Of the concrete's squash load
_DIVERGED = 0.05  # A mean strain, gained in one step, that shows that nothing holds the axial force.


@dataclass(frozen=True, eq=False)
class Face:
    """The end face at one rotation. `elongation` is its displacement at mid-height; forces are positive in tension."""

    rotation: float
    elongation: float
    cracked: bool
    strains: Floats
    slices: Floats
    """The force in each slice of concrete."""
    slips: Floats
    bars: Floats
    """The force in each layer of bars."""
    moment: float
    stiffness: float
    """Of the axial force against `elongation`."""
    states: tuple[Floats | None, ...]


class Segment:
    """A section and its laws for the `length` from a crack to midway to the next."""

    def __init__(self, section: HingeSection, length: float) -> None:
        self.section, self.length = section, length
        self.thickness = section.height / _SLICES
        # Below mid-height, so that a positive rotation stretches the bottom.
        self.arms = (np.arange(_SLICES) + 0.5) * self.thickness - section.height / 2
        self.bar_arms = np.array([layer.depth - section.height / 2 for layer in section.bars])
        self.areas = np.array([layer.count * layer.bar_area for layer in section.bars])
        self.concrete = self._concrete()
        self.uncracked_bars = [self._bar(layer, "none") for layer in section.bars]
        self.cracked_bars = [self._bar(layer, "closes") for layer in section.bars]

    def _bar(self, layer: Layer, crack: Literal["none", "closes"]) -> Law:
        section = self.section
        steel, rigidity = (layer.steel or section.steel).law(Setting()), section.modulus * section.prism_area(layer)
        return slipping_bar(
            steel, section.bond, diameter=layer.diameter, length=self.length, prism_rigidity=rigidity, crack=crack
        )

    def _concrete(self) -> Law:
        section = self.section
        n = section.modulus / (section.modulus - section.fc / section.peak_strain)
        longest = section.test_length * (1 + 4 * n / (n - 1) ** 2)  # Where Eq. 3.1 turns the steepest fall vertical
        if self.length >= longest:
            raise ModelError(
                f"spacing: with cracks {2 * self.length:.4g} mm apart, this concrete would snap back as it crushes. "
                f"Give a spacing under {2 * longest:.4g} mm, or check eps_c, Ec and test_length"
            )
        cylinder = {"fc": section.fc, "eps_c": section.peak_strain, "test_length": section.test_length}
        return CyclicPopovics(**cylinder, E=section.modulus, length=self.length).law(Setting(tension=False))

    def unloaded(self) -> Face:
        return self._trial((None,) * (1 + self.areas.size), 0.0, 0.0, cracked=self.section.tensile_strength == 0)

    def cracking_ratio(self, face: Face) -> float:
        """The stress of uncracked concrete at the more stretched face, over its tensile strength."""
        strain = (face.elongation + abs(face.rotation) * self.section.height / 2) / self.length
        return strain * self.section.modulus / self.section.tensile_strength

    def _trial(self, old: tuple[Floats | None, ...], rotation: float, elongation: float, cracked: bool) -> Face:
        section, slips = self.section, elongation + rotation * self.bar_arms
        strains = (elongation + rotation * self.arms) / self.length
        stress, tangent, state = respond(self.concrete, strains, old[0])
        if not cracked:
            stress = stress + section.modulus * np.maximum(strains, 0)
            tangent = tangent + np.where(strains > 0, section.modulus, 0.0)
        laws = self.cracked_bars if cracked else self.uncracked_bars
        stresses, tangents, states = zip(*map(respond, laws, slips, old[1:], strict=False), strict=True)
        slices, bars = stress * section.width * self.thickness, np.concatenate(stresses) * self.areas
        stiffness = tangent.sum() * section.width * self.thickness / self.length + np.concatenate(tangents) @ self.areas
        moment = float(slices @ self.arms + bars @ self.bar_arms)
        return Face(
            rotation, elongation, cracked, strains, slices, slips, bars, moment, float(stiffness), (state, *states)
        )

    def rotate(self, last: Face, rotation: float, *, cracked: bool) -> Face | None:
        """The nearest stable equilibrium of axial force, or None if the section cannot carry that force."""
        section = self.section
        tolerance = _TOLERANCE * section.fc * section.width * section.height
        elongation, low, high = last.elongation, -math.inf, math.inf
        increment = abs(rotation - last.rotation) * section.height
        longest = 1e-4 * self.length + increment / 4
        for iteration in range(300):
            face = self._trial(last.states, rotation, elongation, cracked)
            unbalanced = face.slices.sum() + face.bars.sum() + section.compression
            if abs(unbalanced) <= tolerance:
                return face
            if math.isnan(unbalanced):
                break
            low, high = (low, elongation) if unbalanced > 0 else (elongation, high)
            step = abs(unbalanced) / face.stiffness if face.stiffness > 0 else math.inf
            elongation -= math.copysign(min(step, longest), unbalanced)
            if math.isfinite(high - low):
                if not low < elongation < high or iteration % 8 == 7:
                    elongation = (low + high) / 2
            elif abs(elongation - last.elongation) > _DIVERGED * self.length + increment:
                return None
            elif step > longest:
                longest *= 1.3
        raise ModelError(f"the solver stalled at a rotation of {rotation:.4g} rad; give the steel some hardening")
