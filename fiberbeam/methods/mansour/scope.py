"""What the iterative method can represent, and what it must say about the rest."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.errors import ModelError
from fiberbeam.materials.law import Setting
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.model import Model
from fiberbeam.model.supports import is_free
from fiberbeam.sections.composite import Composite
from fiberbeam.sections.shapes import Shape

_OTHERWISE = "or use method = 'finite_element'"
_AT_AN_END = ("axial", "rotation", "end_stub", "restraint_height", "end_joint")


def symmetric_beam(model: Model) -> Beam:
    """The model's beam, with its ends' own values in place. Raises ModelError if the method cannot represent it."""
    if model.beam is None:
        raise ModelError(f"analysis.method: the iterative method solves only a [beam]; write one, {_OTHERWISE}")
    left, right = model.beam._at("left"), model.beam._at("right")
    mistakes = [
        f"beam.{'left' if model.beam.left else 'right'}.{key}: the iterative method solves half of a symmetric beam; "
        f"make both ends alike, {_OTHERWISE}"
        for key in _AT_AN_END
        if getattr(left, key) != getattr(right, key)
    ]
    mistakes += [
        f"{key}: the iterative method {cause}; {fix}, {_OTHERWISE}" for key, cause, fix in _beyond(model, left)
    ]
    if mistakes:
        raise ModelError("\n".join(mistakes))
    return left


def _beyond(model: Model, beam: Beam) -> Iterator[tuple[str, str, str]]:
    one_load = "takes only a point load at midspan"
    if model.beam and isinstance(model.sections[model.beam.section], Composite):
        yield "beam.section", "has sections of one material and its bars", "give a shape that is not composite"
    if model.beam and any(bars.prestress for bars in getattr(model.sections[model.beam.section], "bars", ())):
        yield "beam.section", "starts from a beam without stress", "delete prestress"
    if model.self_weight:
        yield "self_weight", one_load, "set it to false"
    if beam.line_load:
        yield "beam.line_load", one_load, "delete it"
    if beam.pattern != "point":
        yield "beam.pattern", one_load, "delete it"
    if np.size(beam.target) > 1 or np.min(beam.target) < 0:
        yield "beam.target", "pushes down once, and its laws have no unloading", "give one positive deflection"
    if beam.control != "displacement":
        yield "beam.control", "steps by the deflection at midspan", "delete it"
    if beam.restraint_height is not None:
        yield "beam.restraint_height", "restrains the beam at its centroid", "delete it"
    if model.analysis.ductility != "mean":
        yield "analysis.ductility", "gives one estimate only", "delete it"
    if model.analysis.bond_law != "stepped":
        yield "analysis.bond_law", "has no slip joints, only stubs that bend", "delete it"
    for key in ("end_joint", "middle_joint"):
        if getattr(beam, key):
            yield f"beam.{key}", "has no slip joints, only stubs that bend", "delete it"
    for key in ("axial", "rotation"):
        spring = getattr(beam, key)
        if not isinstance(spring, str) and any(0 < spring.side(way).capacity < np.inf for way in ("outward", "inward")):
            yield f"beam.{key}.capacity", "has supports that stay elastic", "delete it"
        if not isinstance(spring, str) and (spring.positive or spring.negative):
            yield f"beam.{key}", "solves half of a symmetric beam", "name the sides outward and inward"


def simplifications(model: Model, beam: Beam) -> Iterator[str]:
    """Defaults of the model that the method's own assumptions replace."""
    section = model.sections[beam.section]
    if not isinstance(section, Shape):
        return
    law = model.materials[section.material].law(Setting())
    if not law.carries_tension and np.isfinite(law.cracking_strain):
        yield f"materials.{section.material}: the iterative method takes the concrete to carry no tension"
    slips = model.analysis.strain_penetration is True and section.all_bars()
    if slips and not beam.end_stub and not is_free(beam.rotation):
        yield "beam.end_stub is zero, so the iterative method has no strain penetration at the supports"
