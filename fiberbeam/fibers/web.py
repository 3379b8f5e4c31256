"""A section's web: its stiffness in shear, and the numbers that its strength follows from. See docs/shear.md."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity.shear import COT, RESISTANCE, Resistance
from fiberbeam.fibers import across
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.materials import web
from fiberbeam.materials.concrete import Concrete
from fiberbeam.materials.elastic import Elastic
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.materials.rebar import Rebar
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Circle, ElasticSection, Section, Shape, web_width

_POISSON, _SHEAR_AREA = 0.2, 5 / 6
_INTERLOCK = 0.05  # The share of its shear stiffness that cracked concrete is taken to keep.
_LEVER = 0.9  # Of the effective depth (Eurocode 2, 6.2.3).
_CIRCLE_DEPTH = 0.8  # Of the diameter (ACI 318).
_CONTROL_FIBER = 0.6  # Of the effective depth, from the compressed face (Muttoni and Fernandez Ruiz 2008).
_AGGREGATE = 16.0
_LEAST_STIRRUPS, _CRACK_SPACING = 0.06, 300.0  # This x sqrt(fc) of stirrups keep cracks so close (CSA A23.3).
_STIRRUP_STRAIN = 0.1  # For steel that is given no end.
_STRENGTH_SCATTER = 0.25  # The shear strengths of tests scatter by a log-sd of 0.13, and their drifts by about 0.5.


def fails_in_shear(section: Section, materials: Mapping[str, Material]) -> bool:
    """Only the recommended concrete with the recommended bars does. Other laws stay as they were published."""
    return (
        isinstance(section, Shape)
        and isinstance(materials[section.material], Concrete)
        and any(isinstance(materials[bars.material], Rebar) for bars in section.all_bars())
    )


def with_web(
    fibers: FiberSection, section: Section, materials: Mapping[str, Material], ductility: float
) -> FiberSection:
    """The same fibers, with a web if the section deforms in shear."""
    if isinstance(section, ElasticSection) and section.shear_area:
        law = Elastic.model_construct(E=section.shear_modulus() * section.shear_area).law(Setting())
        return replace(fibers, others=(*fibers.others, _group("elastic", law)))
    if not isinstance(section, Shape) or not fails_in_shear(section, materials):
        return fibers
    legs = section.stirrups.working_legs() if section.stirrups else 0.0
    own = _concrete_web(fibers, section, materials, ductility, web_width(section), legs)
    return replace(fibers, others=(*fibers.others, own))


def with_side_web(fibers: FiberSection, materials: Mapping[str, Material]) -> FiberSection:
    """A section in space that has a web gets another for its side shear, which is that of the section on its side."""
    shape, own = fibers.source, next((group for group in fibers.others if group.follows == "shear"), None)
    if own is None or fibers.groups[0].z is None:
        return fibers
    if own.resistance is not None and isinstance(shape, Shape):
        lying, width = across.turned(fibers, math.pi / 2), web_width(shape, sideways=True)
        legs = shape.stirrups.working_legs(shape.legs_across()) if shape.stirrups else 0.0
        own = _concrete_web(lying, shape, materials, float(own.resistance["ductility"]), width, legs)
    return replace(fibers, others=(*fibers.others, replace(own, follows="side_shear")))


def _group(material: str, law: Law, resistance: Resistance | None = None) -> FiberGroup:
    return FiberGroup("web", material, law, np.zeros(1), np.ones(1), follows="shear", resistance=resistance)


def _concrete_web(
    fibers: FiberSection,
    shape: Shape,
    materials: Mapping[str, Material],
    ductility: float,
    width: float,
    working_legs: float,
) -> FiberGroup:
    concrete, height = materials[shape.material].law(Setting()), fibers.depth
    fc, is_round = concrete.strength, isinstance(shape, Circle)
    y, area, diameter = (np.concatenate([getattr(g, key) for g in fibers.bars]) for key in ("y", "area", "diameter"))
    steel = [group.law for group in fibers.bars for _ in group.y]
    found: Resistance = np.zeros((), RESISTANCE)

    # Positive curvature stretches the bottom. A face with no bars takes no moment to speak of, so the other's serve.
    below = np.array([fibers.top - y, y - fibers.bottom])
    pulled = below > 0.501 * height
    for side, face in enumerate((fibers.top, -fibers.bottom)):
        own = side if pulled[side].any() else 1 - side
        tie = pulled[own] if pulled[own].any() else np.ones(y.size, bool)
        depth, outer = np.average(below[own, tie], weights=area[tie]), below[own].max()
        depth = _CIRCLE_DEPTH * height if is_round else depth
        found["depth"][side], found["lever"][side] = depth, _LEVER * (outer if is_round else depth)
        found["to_bars"][side], found["to_control"][side] = outer - face, _CONTROL_FIBER * depth - face
    depth, lever = found["depth"].mean(), found["lever"].mean()

    legs = truss = stretch = 0.0  # The stirrups' area per length, and their stiffness as ties.
    if stirrups := shape.stirrups:
        hoop = materials[stirrups.material].law(Setting())
        # The worst crack starts and ends just past a stirrup, and so meets one fewer than its length holds.
        found["crossed"] = max(1 - stirrups.spacing / (COT * lever), 0.0)
        slant = math.pi / 4 if is_round else 1.0  # It meets a hoop at an angle (Ang, Priestley and Paulay 1989).
        legs = slant * working_legs * stirrups.bar_area() / stirrups.spacing
        found["stirrups"] = legs * min(hoop.strength, 0.005 * hoop.modulus)
        stretch = hoop.fracture_strain if math.isfinite(hoop.fracture_strain) else _STIRRUP_STRAIN
        # Struts at 45 degrees (Park and Paulay 1975).
        truss = legs * hoop.modulus * lever / (1 + 4 * legs / width * hoop.modulus / concrete.modulus)
    held = min(found["crossed"] * found["stirrups"] / (_LEAST_STIRRUPS * math.sqrt(fc) * width), 1.0)
    found["size"] = 120 * (found["depth"] - held * np.maximum(found["depth"] - _CRACK_SPACING, 0)) / (16 + _AGGREGATE)
    found["concrete"] = width * math.sqrt(fc) / 3
    # Struts at 45 degrees, with the strength that Model Code 2010 gives cracked concrete.
    found["crushing"] = 0.5 * 0.55 * min((30 / fc) ** (1 / 3), 1.0) * fc * width
    # Each bar is a dowel with two plastic hinges, a depth apart.
    strengths = np.array([min(law.strength, 0.005 * law.modulus) for law in steel])
    found["dowels"] = (4 / (3 * math.pi) * area * strengths * diameter).sum() / height
    found["yield_strain"] = min(law.yield_strain for law in steel)
    found["height"], found["stirrup_strain"], found["ductility"] = height, stretch, ductility
    gross = outline.area(fibers.polygon - fibers.polygon.min(axis=0))
    for part in ("concrete", "stirrups", "crushing"):  # When a brittle member fails is a matter of its strength.
        found[part] *= ductility**_STRENGTH_SCATTER
    found["squash"], found["short_span"] = 0.85 * fc * gross, calibration.SHORT_SPAN
    found["yielded_crack"], found["hinge_decay"] = calibration.YIELDED_CRACK, calibration.HINGE_DECAY

    rigidity = concrete.modulus / (2 + 2 * _POISSON) * _SHEAR_AREA * min(gross, width * height)
    cracking = calibration.WEB_CRACKING * math.sqrt(fc) * width * depth
    cracked = min(truss + _INTERLOCK * rigidity, rigidity)
    parameters = web.Parameters(*map(float, (rigidity, cracking, cracked, found["dowels"])))
    return _group(shape.material, web.update.law(parameters, rigidity), found)
