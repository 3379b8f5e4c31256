"""The joints whose shear follows a curve."""

import math

import numpy as np
from pydantic import ValidationError

from fiberbeam import calibration
from fiberbeam.capacity.deep_span import Span
from fiberbeam.errors import ModelError
from fiberbeam.fibers.section import FiberGroup, FiberSection, single_fiber
from fiberbeam.inputs.spec import explain
from fiberbeam.materials import spring, tabulated
from fiberbeam.materials.law import Setting
from fiberbeam.model.joints import Interface, Joint
from fiberbeam.model.load_places import point_loads
from fiberbeam.model.model import Model
from fiberbeam.model.shear_springs import DeepShear, ShearCurve
from fiberbeam.model.spans import shear_spans
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Shape, web_width


def with_curves(model: Model, structure: Structure) -> dict[str, Joint]:
    """The structure's joints, with each deep span's spring worked out as points."""
    joints, taken = dict(structure.joints), dict[str, str]()
    deep = {name: joint.shear for name, joint in joints.items() if isinstance(joint.shear, DeepShear)}
    spans = shear_spans(structure) if deep else {}
    for name, given in deep.items():
        joint = joints[name]
        place = f"joints.{name}.shear" if model.joints else f"the shear spring in member {joint.member!r}"
        if (other := taken.setdefault(spans[joint.member][0], name)) != name:
            raise ModelError(
                f"{place}: joint {other!r} is in the same shear span, which would then slip twice; "
                "give each shear span one spring, under joints in the general form"
            )
        if not given.shear_span and any(point_loads(structure).get(member) for member in spans[joint.member]):
            raise ModelError(f"{place}: a point load on a member cuts this shear span short; give shear_span")
        length = given.shear_span or sum(map(structure.length, spans[joint.member]))
        try:
            points = _span(model, _section(structure, joint), given, length, place).spring()
        except ValidationError as error:
            raise ModelError(f"{place}: {explain(error)}") from None
        joints[name] = joint.model_copy(update={"shear": ShearCurve(points=points)})
    return joints


def spans_with_springs(structure: Structure) -> set[str]:
    """The members whose deformation and failure in shear a spring stands for."""
    sprung = [joint.member for joint in structure.joints.values() if isinstance(joint.shear, ShearCurve | DeepShear)]
    spans = shear_spans(structure) if sprung else {}
    return {name for member in sprung for name in spans[member]}


def _section(structure: Structure, joint: Joint) -> str:
    member, at = structure.members[joint.member], structure.station(joint)
    return structure.section_at_face(member, at) if isinstance(at, str) else structure.section_at(member, at)


def _span(model: Model, section: str, given: DeepShear, length: float, place: str) -> Span:
    shape = model.sections[section]
    concrete = model.materials[shape.material].law(Setting()) if isinstance(shape, Shape) and shape.all_bars() else None
    if not isinstance(shape, Shape) or not concrete or concrete.carries_tension or math.isinf(concrete.strength):
        raise ModelError(f"{place}: section {section!r} is not concrete with bars; give the spring as points")
    height, width = float(shape.outline()[:, 1].max()), web_width(shape)
    layers = [(bars.depth if given.tie == "bottom" else height - bars.depth, bars) for bars in shape.all_bars()]
    if not (tie := [(depth, bars) for depth, bars in layers if depth >= calibration.DEEP_TIE * height]):
        raise ModelError(f"{place}: section {section!r} has no bars in its {given.tie} quarter; add some, or set tie")
    areas = [bars.total_area() for _, bars in tie]
    laws = [model.materials[bars.material].law(Setting()) for _, bars in tie]
    if any(math.isinf(law.yield_strain) for law in laws):
        raise ModelError(f"{place}: the method is for steel bars, and those of {section!r} never yield; give points")
    rows = [(d, b.bar_diameter(height), law.strength, law.modulus) for (d, b), law in zip(tie, laws, strict=True)]
    keys = dict(zip(("depth", "diameter", "fy", "Es"), np.average(rows, axis=0, weights=areas).tolist(), strict=True))
    keys |= {"stirrup_ratio": 0.0, "fyv": None}
    if (hoops := shape._shear_steel()) and hoops.spacing <= keys["depth"]:
        keys["stirrup_ratio"] = hoops.working_legs() * hoops.bar_area() / (hoops.spacing * width)
        keys["fyv"] = model.materials[hoops.material].law(Setting()).strength
    keys |= {"height": height, "width": width, "fc": concrete.strength, "steel_area": sum(areas)}
    return Span.model_validate(keys | given.model_dump(exclude={"tie"}) | {"shear_span": length})


def sprung(
    interface: Interface,
    crack: tuple[FiberSection, float],
    member: FiberSection,
    inside: bool,
    stiff: tuple[float, float],
) -> tuple[tuple[FiberSection, FiberSection], tuple[float, float]]:
    """A joint's two sections and their weights. `stiff` is the stiffness of what is rigid, and of the member.

    `inside` a member, a joint that has nothing but a curve only slides, so that it adds no bending to the fibers'.
    """
    assert isinstance(interface.shear, ShearCurve)
    if inside and not any(value for key, value in interface if key != "shear"):
        crack = _closed_crack(member, *stiff), 1.0
    return (crack[0], _key(interface.shear, stiff[1])), (crack[1], 1.0)


def _key(curve: ShearCurve, typical: float) -> FiberSection:
    points = tuple(point for point in curve.points if point[0] > 0)
    modulus = min(max(force / slip for slip, force in points), typical)
    return single_fiber(tabulated.update.law(tabulated.parameters(points, points), modulus))


def _closed_crack(section: FiberSection, rigid: float, typical: float) -> FiberSection:
    """Two stiff springs, at the section's radius of gyration, that pass axial force and moment."""
    side, radius = spring.Side(rigid), math.sqrt(section.rigidity[2] / section.rigidity[0])
    law = spring.law(side, side, typical)
    return FiberSection((FiberGroup("spring", "", law, np.array([-radius, radius]), np.full(2, 0.5)),))
