"""Half of the beam between two cracks, whose end face turns and stays plane (Shukri 2015, section 3.3).

Shukri switches between four sets of equations. Here one balance of axial force gives all four states, because the
concrete carries nothing where the crack is open and a bar's law covers both the open and the closed crack.
"""

import math
from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.materials.cyclic_popovics import CyclicPopovics
from fiberbeam.materials.law import Law, Setting
from fiberbeam.materials.registry import respond
from fiberbeam.materials.slipping_bar import slipping_bar
from fiberbeam.methods.shukri.section import HingeSection

_SLICES = 200
_TOLERANCE = 1e-9  # Of the concrete's squash load
_RUNAWAY = 0.05  # A mean strain, gained in one step, that shows that nothing holds the axial force.


@dataclass(frozen=True, eq=False)
class Face:
    """The end face at one rotation. `stretch` is its movement at mid-height; forces are positive in tension."""

    rotation: float
    stretch: float
    cracked: bool
    strains: Floats
    slices: Floats
    """The force in each slice of concrete."""
    slips: Floats
    bars: Floats
    """The force in each layer of bars."""
    moment: float
    stiffness: float
    """Of the axial force against `stretch`."""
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
        self.whole, self.slipping = (
            [
                slipping_bar(
                    (layer.steel or section.steel).law(Setting()), section.bond, diameter=layer.diameter,
                    length=length, prism_rigidity=section.modulus * section.prism_area(layer), crack=crack,
                )
                for layer in section.bars
            ]
            for crack in ("none", "closes")
        )  # fmt: skip

    def _concrete(self) -> Law:
        section = self.section
        n = section.modulus / (section.modulus - section.fc / section.peak_strain)
        longest = section.test_length * (1 + 4 * n / (n - 1) ** 2)  # Where Eq. 3.1 turns the steepest fall vertical
        if self.length >= longest:
            raise ModelError(
                f"spacing: with cracks {2 * self.length:.4g} mm apart, this concrete would snap back as it crushes. "
                f"Give a spacing under {2 * longest:.4g} mm, or check eps_c, Ec and test_length"
            )
        return CyclicPopovics(
            fc=section.fc, eps_c=section.peak_strain, E=section.modulus, length=self.length,
            test_length=section.test_length,
        ).law(Setting(tension=False))  # fmt: skip

    def unloaded(self) -> Face:
        return self._trial((None,) * (1 + self.areas.size), 0.0, 0.0, cracked=self.section.tensile_strength == 0)

    def tension(self, face: Face) -> float:
        """The stress of uncracked concrete at the more stretched face, over its tensile strength."""
        strain = (face.stretch + abs(face.rotation) * self.section.height / 2) / self.length
        return strain * self.section.modulus / self.section.tensile_strength

    def _trial(self, old: tuple[Floats | None, ...], rotation: float, stretch: float, cracked: bool) -> Face:
        section, slips = self.section, stretch + rotation * self.bar_arms
        strains = (stretch + rotation * self.arms) / self.length
        stress, tangent, state = respond(self.concrete, strains, old[0])
        if not cracked:
            stress, tangent = (
                stress + section.modulus * np.maximum(strains, 0),
                tangent + section.modulus * (strains > 0),
            )
        laws = self.slipping if cracked else self.whole
        stresses, tangents, states = zip(*map(respond, laws, slips, old[1:], strict=False), strict=True)
        slices, bars = stress * section.width * self.thickness, np.concatenate(stresses) * self.areas
        stiffness = tangent.sum() * section.width * self.thickness / self.length + np.concatenate(tangents) @ self.areas
        moment = float(slices @ self.arms + bars @ self.bar_arms)
        return Face(
            rotation, stretch, cracked, strains, slices, slips, bars, moment, float(stiffness), (state, *states)
        )

    def turn(self, last: Face, rotation: float, *, cracked: bool) -> Face | None:
        """The nearest stable balance of axial force, or None if the section cannot carry that force."""
        section = self.section
        tolerance = _TOLERANCE * section.fc * section.width * section.height
        stretch, low, high = last.stretch, -math.inf, math.inf
        stride = 1e-4 * self.length + abs(rotation - last.rotation) * section.height / 4
        for iteration in range(300):
            face = self._trial(last.states, rotation, stretch, cracked)
            excess = face.slices.sum() + face.bars.sum() + section.compression
            if abs(excess) <= tolerance:
                return face
            if math.isnan(excess):
                break
            low, high = (low, stretch) if excess > 0 else (stretch, high)
            step = abs(excess) / face.stiffness if face.stiffness > 0 else math.inf
            stretch -= math.copysign(min(step, stride), excess)
            if math.isfinite(high - low):
                if not low < stretch < high or iteration % 8 == 7:
                    stretch = (low + high) / 2
            elif abs(stretch - last.stretch) > _RUNAWAY * self.length + abs(rotation - last.rotation) * section.height:
                return None
            elif step > stride:
                stride *= 1.3
        raise ModelError(f"the solver stalled at a rotation of {rotation:.4g} rad; give the steel some hardening")
