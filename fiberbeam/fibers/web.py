"""Giving a section its web: one more fiber, which follows the shear strain."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity import torsion
from fiberbeam.capacity.shear import Resistance, fading_slip
from fiberbeam.capacity.web import Hoops, Layers, Web, resistance, shear_modulus, stiffness
from fiberbeam.compiling.compiled import for_arrays
from fiberbeam.fibers import across
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.materials import web
from fiberbeam.materials.concrete import Concrete, aggregate_of
from fiberbeam.materials.elastic import Elastic
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.materials.rebar import Rebar, stiffening
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Circle, ElasticSection, Section, Shape, web_width
from fiberbeam.sections.wall import Wall

_UNCRACKED = 1e30  # Numerical: a force that is never reached.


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
        own = _elastic_web("elastic", section.shear_modulus() * section.shear_area)
    elif isinstance(section, Shape) and fails_in_shear(section, materials):
        own = _concrete_web(fibers, section, materials, ductility, sideways=False)
    elif isinstance(section, Shape) and (area := section._shear_area()):
        own = _elastic_web(section.material, shear_modulus(materials[section.material].law(Setting()).modulus) * area)
    else:
        return fibers
    return replace(fibers, others=(*fibers.others, own))


def with_webs_in_space(fibers: FiberSection, materials: Mapping[str, Material]) -> FiberSection:
    """A section that has a web gets another for its side shear, which is that of the section on its side.

    One that can fail in shear can fail in torsion too, unless it is a wall, which twisting hardly loads.
    """
    shape, own = fibers.source, next((group for group in fibers.others if group.follows == "shear"), None)
    if own is None or fibers.groups[0].z is None:
        return fibers
    if own.resistance is not None and isinstance(shape, Shape):
        lying = across.turned(fibers, math.pi / 2)
        fibers = fibers if isinstance(shape, Wall) else _with_torsion(fibers, shape, materials, own)
        own = _concrete_web(lying, shape, materials, float(own.resistance["ductility"]), sideways=True)
    return replace(fibers, others=(*fibers.others, replace(own, follows="side_shear")))


def elastic_until_it_fails(follows: str, rigidity: float, residual: float, typical: float) -> FiberGroup:
    """A web that does not crack. The solver scales its safeguards by the `typical` rigidity beside it."""
    parameters = web.Parameters(
        rigidity, _UNCRACKED, rigidity, residual, calibration.SLIDING_PLATEAU, calibration.STICKING
    )
    return replace(_group("", web.update.law(parameters, typical)), follows=follows)


def _with_torsion(
    fibers: FiberSection, shape: Shape, materials: Mapping[str, Material], own: FiberGroup
) -> FiberSection:
    """Its `own` web's resistance takes the strength, since the two are checked together."""
    assert own.resistance is not None
    found, solid, fc = own.resistance.copy(), shape.outline(), materials[shape.material].law(Setting()).strength
    cracking, truss = torsion.cracking_torque(solid, fc), 0.0
    if shape.stirrups and (core := shape.core()) is not None:
        steel = materials[shape.stirrups.material].law(Setting())
        leg = shape.stirrups.bar_area() * min(steel.strength, calibration.GREATEST_WEB_STRAIN * steel.modulus)
        truss = torsion.truss_torque(core, fc, leg / shape.stirrups.spacing, float(found["tie"]))
    found["torque"] = max(cracking, truss) * found["ductility"] ** calibration.STRENGTH_SCATTER
    found["least_torque"] = torsion.THRESHOLD * cracking
    # The crack spirals round the faces, and slides there as one of shear does.
    slip = for_arrays(fading_slip)(found.view(np.recarray), min(truss / cracking, 1.0))
    found["fading_twist"] = 2 * slip / max(fibers.depth, fibers.width)
    rigidity, radius = across.torsional_rigidity(shape, materials), 2 * outline.area(solid) / torsion.perimeter(solid)
    found["torsional_rigidity"] = rigidity
    replaced = {
        "shear": replace(own, resistance=found),
        "twist": elastic_until_it_fails("twist", rigidity, float(found["dowels"]) * radius, rigidity),
    }
    return replace(fibers, others=tuple(replaced.get(group.follows, group) for group in fibers.others))


def _group(material: str, law: Law, resists: Resistance | None = None) -> FiberGroup:
    return FiberGroup("web", material, law, np.zeros(1), np.ones(1), follows="shear", resistance=resists)


def _elastic_web(material: str, rigidity: float) -> FiberGroup:
    return _group(material, Elastic.model_construct(E=rigidity).law(Setting()))


def _concrete_web(
    fibers: FiberSection, shape: Shape, materials: Mapping[str, Material], ductility: float, sideways: bool
) -> FiberGroup:
    law, width = materials[shape.material].law(Setting()), web_width(shape, sideways)
    gross = outline.area(fibers.polygon - fibers.polygon.min(axis=0))
    concrete = Web(
        width,
        fibers.top,
        fibers.bottom,
        gross,
        isinstance(shape, Circle),
        law.strength,
        law.modulus,
        aggregate_of(materials[shape.material]),
    )
    layers = [
        (*layer, group.law.strength, group.law.modulus, group.law.yield_strain)
        for group in fibers.bars
        for layer in zip(group.y, group.area, group.diameter, strict=True)
    ]
    hoops = None
    if ties := shape._shear_steel(sideways):
        legs, steel = ties.working_legs(), materials[ties.material].law(Setting())
        hoops = Hoops(legs, ties.bar_area(), ties.spacing, steel.strength, steel.modulus, steel.fracture_strain)
    found = resistance(concrete, Layers(*np.transpose(layers)), hoops, ductility)
    rigidity, cracking, cracked = stiffness(concrete, hoops, float(found["depth"].mean()), float(found["lever"].mean()))
    parameters = web.Parameters(
        rigidity, cracking, cracked, float(found["dowels"]), calibration.SLIDING_PLATEAU, calibration.STICKING
    )
    found["rigidity"], found["cracking"] = rigidity, cracking
    found["stiffening"] = stiffening(max(fibers.bars, key=lambda group: group.area.sum()).law)
    return _group(shape.material, web.update.law(parameters, rigidity), found)
