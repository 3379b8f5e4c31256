"""Moment-curvature and interaction, for a section of a model or for a section object."""

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fiberbeam.errors import ModelError, blaming, unknown
from fiberbeam.fibers.analysis.interaction import Envelope, diagram
from fiberbeam.fibers.analysis.isolated import IsolatedSection
from fiberbeam.fibers.analysis.moment_curvature import BendingCurve, trace
from fiberbeam.inputs.units import convert
from fiberbeam.materials.law import Material
from fiberbeam.model.files.loading import Source, load_sections
from fiberbeam.model.model import Model
from fiberbeam.model.stages import read_target
from fiberbeam.output.plots.section import plot_interaction, plot_moment_curvature
from fiberbeam.sections.composite import Composite
from fiberbeam.sections.shapes import Section, Shape
from fiberbeam.sections.wall import lacking_length

_FEWEST_POINTS, _MOST_POINTS = 5, 1000
# Where the compression zone is only a layer or two deep, the crushing of one layer cuts a false notch in the curve.
_LAYERS = 300
_LAYERS_AT_AN_ANGLE, _STRIPS = 80, 40


@dataclass(frozen=True, eq=False)
class MomentCurvature(BendingCurve):
    """Curvature (1/mm) and moment (N mm about the outline's centroid), sagging positive, under the force `axial`."""

    _units: str = field(default="si", repr=False)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the curve with its events, and return the axes."""
        return plot_moment_curvature(self, ax, units or self._units)


@dataclass(frozen=True, eq=False)
class Interaction(Envelope):
    """For each `axial` force (N), the greatest and the least moment (N mm): `sagging` and `hogging`."""

    _units: str = field(default="si", repr=False)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the closed diagram, compression upward, and return the axes."""
        return plot_interaction(self, ax, units or self._units)


def moment_curvature(
    source: Source | Section,
    section: str | None = None,
    *,
    materials: Mapping[str, Material] | None = None,
    axial: float | str = 0.0,
    hogging: bool = False,
    target: float | str | Sequence[float | str] | None = None,
    layers: int | None = None,
    angle: float | str | None = None,
) -> MomentCurvature:
    """Bend a section under a constant `axial` force, tension positive.

    `source` is a model, with the name of its `section` if it has several; or a section object, with its `materials`.
    The curve ends at the ultimate point. With a `target` curvature (1/mm, sagging positive), or a list of them for
    cycles, it goes on through crushing and bar fracture for as long as the section carries the axial force.
    The section is cut into `layers`: by default its own number or 300, whichever is more.

    With an `angle`, it bends about a neutral axis that is turned by that: at 0 the top is squeezed, and at "90 deg" the
    side to which `across` is positive. Curvature and moment are about that axis, and `components` has both moments.
    """
    with blaming("axial"):
        force = convert(axial, "force")
    with blaming("target"):
        read = () if target is None else read_target(target, "curvature")
    targets = read if isinstance(read, tuple) else (read,)
    if hogging and targets:
        raise ModelError("hogging: a target has its own sign; leave hogging out, and give a negative target")
    sign = -1.0 if hogging or (targets and targets[0] < 0) else 1.0
    found, model = _find(source, section, materials, layers, angle is not None)
    curve = trace(IsolatedSection(found, model.materials, angle=_angle(angle)), force, targets, sign)
    return MomentCurvature(**vars(curve), _units=model.units)


def interaction(
    source: Source | Section,
    section: str | None = None,
    *,
    materials: Mapping[str, Material] | None = None,
    points: int = 41,
    layers: int | None = None,
    angle: float | str | None = None,
) -> Interaction:
    """The sagging and hogging strengths at `points` axial forces, from pure compression to pure tension.

    Each is the greatest moment before a face crushes or a bar breaks, with no tension in the concrete. The section is
    named, cut and turned as in `moment_curvature`.
    """
    if not isinstance(points, numbers.Integral) or not _FEWEST_POINTS <= points <= _MOST_POINTS:
        raise ModelError(f"points: give a whole number from {_FEWEST_POINTS} to {_MOST_POINTS}, not {points!r}")
    found, model = _find(source, section, materials, layers, angle is not None)
    strengths = diagram(IsolatedSection(found, model.materials, cracked=True, angle=_angle(angle)), int(points))
    return Interaction(**vars(strengths), _units=model.units)


def chosen_name(sections: Mapping[str, Section], name: str | None) -> str:
    if name is None and len(sections) != 1:
        raise ModelError(f"section: name the one to analyse. The model has: {', '.join(sections) or 'none'}")
    if name is not None and not (isinstance(name, str) and name in sections):
        raise ModelError(f"section: {unknown('section', name, sections)}")
    name = next(iter(sections)) if name is None else name
    if mistake := next(lacking_length(name, sections), None):
        raise ModelError(mistake)
    return name


def _find(
    source: Source | Section,
    name: str | None,
    materials: Mapping[str, Material] | None,
    layers: int | None,
    biaxial: bool,
) -> tuple[Section, Model]:
    if isinstance(source, Section):
        if name is not None:
            raise ModelError("section: a section object needs no name; pass its materials as materials={...}")
        source = {"sections": {"section": source}, "materials": materials or {}}
    elif materials is not None:
        raise ModelError("materials: a model has its own; leave them out, or pass a section object")
    model = load_sections(source)
    found = model.sections[chosen_name(model.sections, name)]
    if isinstance(found, Composite):
        parts = tuple(part.model_copy(update={"shape": _finer(part.shape, layers, biaxial)}) for part in found.parts)
        return found.model_copy(update={"parts": parts}), model
    return _finer(found, layers, biaxial) if isinstance(found, Shape) else found, model


def _finer(shape: Shape, layers: int | None, biaxial: bool) -> Shape:
    usual = max(shape.layers, _LAYERS_AT_AN_ANGLE if biaxial else _LAYERS)
    across = {"strips": max(shape.strips or 0, _STRIPS), "inertia_side": None} if biaxial else {}
    return type(shape)(**dict(shape) | {"layers": usual if layers is None else layers} | across)


def _angle(given: float | str | None) -> float | None:
    with blaming("angle"):
        angle = None if given is None else convert(given, "angle")
    if angle is not None and abs(angle) > 2.001 * math.pi:
        raise ModelError(f"angle: {angle:g} rad is over a whole turn; for degrees, write '{angle:g} deg'")
    return angle
