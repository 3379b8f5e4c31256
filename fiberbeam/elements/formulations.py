"""The formulations, by the names under which results are saved."""

from collections.abc import Iterable

from fiberbeam.elements import corotational, corotational_space
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strains import IN_PLANE, IN_PLANE_WITH_SHEAR, IN_SPACE, IN_SPACE_WITH_SHEAR

PLANE = Formulation("plane", ("x", "y"), ("rz",), ("trade",), IN_PLANE, corotational.KINEMATICS)
PLANE_WITH_SHEAR = Formulation(
    "plane_with_shear", ("x", "y"), ("rz",), ("trade", "slip"), IN_PLANE_WITH_SHEAR, corotational.KINEMATICS
)
_SIX = ("x", "y", "z"), ("rx", "ry", "rz")
SPACE = Formulation("space", *_SIX, ("trade",), IN_SPACE, corotational_space.KINEMATICS)
SPACE_WITH_SHEAR = Formulation(
    "space_with_shear", *_SIX, ("trade", "slip", "side_slip"), IN_SPACE_WITH_SHEAR, corotational_space.KINEMATICS
)
FORMULATIONS = {formulation.name: formulation for formulation in (PLANE, PLANE_WITH_SHEAR, SPACE, SPACE_WITH_SHEAR)}


def simplest_for(sections: Iterable[FiberSection], directions: tuple[str, ...]) -> Formulation:
    """The first that has these degrees of freedom at a node, and every strain that the sections declare."""
    declared = {name for section in sections for name in section.strains}
    return next(
        one for one in FORMULATIONS.values() if one.directions == directions and declared <= set(one.strains.names)
    )
