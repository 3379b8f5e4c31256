"""One section on its own, held at an axial force, on the engine's fibers and compiled laws."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.fibers import across
from fiberbeam.fibers.composite import cut_any
from fiberbeam.fibers.integration import integrator, unloaded
from fiberbeam.fibers.layout import lay_out
from fiberbeam.fibers.strains import AXIAL, BENDING, IN_PLANE, IN_SPACE, SIDE_BENDING
from fiberbeam.materials.law import Law, Material
from fiberbeam.sections.shapes import Section, Shape

GREATEST_STRAIN = 0.5
"""Numerical: where a search stops if no material sets a limit."""
_BALANCED = 1e-13  # Numerical: out-of-balance force, as a strain of the uncracked section.
_SMALL_STRAIN = 1e-6  # Numerical


class Limit(NamedTuple):
    """An event that happens when the strain at height `y` reaches `strain`."""

    kind: str
    y: float
    strain: float
    bar: int | None = None
    """The bar layer that is then lost, as an index into `Sections.undamaged`."""


def _face_limits(law: Law, heights: Floats) -> Iterator[Limit]:
    for y in (float(heights.min()), float(heights.max())):
        yield Limit("cracking", y, law.cracking_strain)
        yield Limit("softening", y, -law.softening[0][0] if law.softening else -math.inf)
        yield Limit("crushing", y, -law.crushing_strain)
        yield from (Limit("yield", y, sign * law.yield_strain) for sign in (1, -1))
        yield Limit("fracture", y, law.fracture_strain)


class IsolatedSection:
    """A section with its history. It is cut as a section through a crack is: nothing is averaged along a member."""

    def __init__(
        self, section: Section, materials: Mapping[str, Material], *, cracked: bool = False, angle: float | None = None
    ) -> None:
        """A `cracked` section's concrete carries no tension. With an `angle`, its neutral axis is turned by that."""
        self.fibers = cut_any(section, materials, cracked=cracked)
        self.angle = angle
        if angle is not None:
            self.fibers = across.turned(across.in_space(self.fibers, materials), angle)
        layout = lay_out([(self.fibers, 1)], IN_PLANE if angle is None else IN_SPACE)
        self._state, self._placed = unloaded(layout), [one for one in layout.placed if one.group.follows == "axial"]
        self._integrate = integrator(layout.strains)
        self._tolerance = _BALANCED * self.fibers.rigidity[0]
        self._state.released[0], self.crushed, self.rest = 1.0, GREATEST_STRAIN, 0.0
        """The uniform strain at which prestress leaves no axial force. The strains here are measured from it."""
        if any(group.prestrain for group in self.fibers.groups):
            if (rest := self.balance(0.0, 0.0, 0.0, 0.0)) is None:
                raise ModelError("the prestress crushes the section; lower it, or check the bars' area")
            self.rest = rest
        limits = (limit for limit in self._limits(section) if math.isfinite(limit.strain))
        self.limits = [limit._replace(strain=limit.strain - self.rest) for limit in limits]
        crushing = [-limit.strain for limit in self.limits if limit.kind in ("crushing", "core_crushing")]
        self.crushed = max(crushing, default=GREATEST_STRAIN)
        """The shortening beyond which no concrete is left. Bars that harden on from there would have buckled."""

    def _limits(self, section: Section) -> Iterator[Limit]:
        fibers = self.fibers
        for group, _, points in self._placed:
            law = group.law
            if group.part == "bars":
                for y, strain, point in zip(group.y.tolist(), group.breaking_strain, points[:, 0], strict=True):
                    yield from (Limit("yield", y, sign * law.yield_strain - group.prestrain) for sign in (1, -1))
                    yield Limit("fracture", y, strain, int(point))
            elif group.part == "core" and (group.polygon is not None or group.z is not None):
                yield from (
                    Limit("core_crushing", float(y), -law.crushing_strain) for y in (group.y.min(), group.y.max())
                )
            elif group.polygon is not None:
                yield from _face_limits(law, group.polygon[:, 1])
            elif group.part == "core":
                assert isinstance(section, Shape)
                core = section.core()
                assert core is not None
                for y in (core[:, 1].min(), core[:, 1].max()):
                    yield Limit("core_crushing", float(y) + fibers.bottom, -law.crushing_strain)
            if group is fibers.groups[0] and group.polygon is None:
                outer = next((other.law for other in fibers.groups if other.part == "cover"), law)
                yield from _face_limits(outer, fibers.levels)

    def forces(self, strain: float, curvature: float) -> tuple[float, float]:
        """Axial force and moment at a trial deformation, from the committed history."""
        state = self._state
        state.strain[AXIAL, 0], state.strain[BENDING, 0] = strain + self.rest, curvature
        self._integrate(state)
        return float(state.force[AXIAL, 0]), float(state.force[BENDING, 0])

    def components(self, moment: Floats, square: Floats) -> Floats | None:
        """The moment and the side moment, as [..., 2], from those about the neutral axis and `square` to it."""
        if self.angle is None:
            return None
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.stack([cos * moment - sin * square, sin * moment + cos * square], axis=-1)

    @property
    def square_moment(self) -> float:
        """At the last trial deformation, the moment that keeps its neutral axis from turning."""
        return 0.0 if self.angle is None else float(self._state.force[SIDE_BENDING, 0])

    def commit(self, strain: float, curvature: float) -> float:
        """Make a deformation part of the history, and return its moment."""
        moment = self.forces(strain, curvature)[1]
        self._state.state[0] = self._state.state[1]
        return moment

    def lose(self, bar: int) -> None:
        self._state.undamaged[bar] = 0.0

    def reset(self) -> None:
        self._state.state[:], self._state.undamaged[:] = 0.0, 1.0

    def balance(self, axial: float, curvature: float, guess: float, stride: float) -> float | None:
        """The stable axial strain that carries `axial`, found by walking downhill from `guess`, or None.

        Strides start at `stride` and grow, so that the walk does not step over a nearby answer.
        """
        faces = (self.fibers.bottom * curvature, self.fibers.top * curvature)
        lowest, highest = min(faces) - self.crushed, max(faces) + GREATEST_STRAIN

        def excess(strain: float) -> float:
            force = self.forces(strain, curvature)[0] - axial
            return force if abs(force) > self._tolerance else 0.0

        strain, stride = min(max(guess, lowest), highest), max(stride, _SMALL_STRAIN)
        here = excess(strain)
        while here:
            stiffness = float(self._state.tangent[AXIAL, 0])
            step = min(abs(here) / stiffness, stride) if stiffness > 0 else stride
            further = min(max(strain - math.copysign(step, here), lowest), highest)
            if further == strain:
                return None
            if (there := excess(further)) * here < 0:
                return float(brentq(excess, strain, further, xtol=1e-17))
            strain, here, stride = further, there, 1.3 * stride
        return strain

    def axial_envelope(self, end: float) -> tuple[Floats, Floats]:
        """Uniform strains of the unloaded section, from zero to its greatest force within `end`, and their forces."""
        marks = [limit.strain for limit in self.limits if 0 < limit.strain / end < 1]
        sizes = np.unique([0.0, *np.geomspace(min(_SMALL_STRAIN, abs(end)), abs(end), 200), *np.abs(marks)])
        sign = math.copysign(1.0, end)
        found: dict[float, float] = {}
        for _ in range(6):  # Closer and closer round the peak, which may be a corner.
            found |= {size: sign * self.forces(sign * size, 0.0)[0] for size in sizes.tolist()}
            known, forces = np.array(sorted(found.items())).T
            top = int(forces.argmax())
            sizes = np.linspace(known[max(top - 1, 0)], known[min(top + 1, known.size - 1)], 12)
        return sign * known[: top + 1], sign * forces[: top + 1]

    def breaking_strain(self) -> float:
        """The uniform strain at which the first steel breaks."""
        return min((limit.strain for limit in self.limits if limit.kind == "fracture"), default=GREATEST_STRAIN)

    def preload(self, axial: float) -> float:
        """The least uniform strain that carries `axial`."""
        if axial == 0:
            return 0.0
        envelope = self.axial_envelope(self.breaking_strain() if axial > 0 else -self.crushed)
        if abs(axial) > abs(envelope[1][-1]):
            squash, pull = (self.axial_envelope(end)[1][-1] for end in (-self.crushed, self.breaking_strain()))
            raise ModelError(
                f"axial: {axial / 1e3:.6g} kN is beyond the section, which carries from {squash / 1e3:.6g} kN "
                f"(compression) to {pull / 1e3:.6g} kN (tension). Bare numbers are N, and tension is positive"
            )
        return self.strain_on(envelope, axial)

    def strain_on(self, envelope: tuple[Floats, Floats], axial: float) -> float:
        """Where an `axial_envelope` first reaches `axial`."""
        strains, forces = envelope
        reached = int((np.abs(forces) >= abs(axial)).argmax())
        if forces[reached] == axial:
            return float(strains[reached])
        ends = strains[reached - 1], strains[reached]
        return float(brentq(lambda strain: self.forces(strain, 0.0)[0] - axial, *ends, xtol=1e-17))
