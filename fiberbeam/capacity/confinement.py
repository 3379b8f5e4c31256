"""The lateral pressure of stirrups on a core (Mander, Priestley and Park 1988; Mansour 2016, Appendix B)."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.materials.law import Confinement, Law, Material, Setting
from fiberbeam.sections.shapes import Circle, Shape

# Published: the greatest strain of a stirrup that counts in the energy balance (Paulay and Priestley 1992).
_GREATEST_STIRRUP_STRAIN = 0.15  # Mander likewise credits a stirrup with 110 MJ/m3 at most (Mansour 2016, Eq. B.11).


def least_confinement(shape: Shape, materials: Mapping[str, Material]) -> Confinement | None:
    """Of all its cages, which differ only in their bars."""
    greatest = materials[shape.material].confines_with
    each = (
        confinement(cage.shape, cage.core(), materials[cage.hoops.material].law(Setting()), greatest)
        for cage in shape._cages()
    )
    least = min(each, key=lambda one: one.pressure, default=None)
    if least and shape.stirrups:
        middle = shape.boundary()[:, 1].max() / 2
        if len({bars.depth > middle for bars in shape.all_bars()}) == 1:
            # Arches spring from bars, and half of the corners have none.
            return replace(least, pressure=least.pressure * calibration.BARE_CORNERS)
    return least


def confinement(shape: Shape, core: Floats, steel: Law, greatest_stress: float = math.inf) -> Confinement:
    """Both directions count alike, so it does not matter which way the section is turned."""
    stirrups = shape.stirrups
    assert stirrups is not None
    width, height = (float(size) for size in np.ptp(core, axis=0))
    leg = stirrups.bar_area() / stirrups.spacing
    clear = stirrups.spacing - stirrups.diameter
    along = max(1 - clear / (2 * width), 0.0) * max(1 - clear / (2 * height), 0.0)
    bars = shape.all_bars()
    if isinstance(shape, Circle):
        area, in_plane = math.pi * height**2 / 4, 1.0
        along = math.sqrt(along) if stirrups.spiral else along  # Mander's Eq. 14 and 15
        ratios = (2 * leg / height, 2 * leg / height)
    else:
        # Concrete arches between the bars that a leg holds. Cross-ties on the sides need a bar there to hook round.
        across = shape.legs_across()
        diameter = max((layer.bar_diameter(height) for layer in bars), default=0.0)
        arches = sum(
            2 * gaps * max((size - stirrups.diameter - diameter) / gaps - diameter, 0.0) ** 2
            for size, legs in ((width, stirrups.legs), (height, across))
            for gaps in [held_bars(legs, stirrups.diamond) - 1]
        )
        area, in_plane = width * height, max(1 - arches / (6 * width * height), 0.0)
        ratios = (stirrups.working_legs() * leg / width, stirrups.working_legs(across) * leg / height)
    steel_ratio = min(sum(layer.total_area() for layer in bars) / area, 0.5)
    effectiveness = min(in_plane * along / (1 - steel_ratio), 1.0)  # Eq. B.7
    return Confinement(
        # Eq. B.8 and B.9. Their geometric mean stands for Mander's chart of unequal pressures, as in Eurocode 2.
        pressure=effectiveness * min(steel.strength, greatest_stress) * math.sqrt(ratios[0] * ratios[1]),
        toughness=sum(ratios) * steel.strength * min(steel.fracture_strain, _GREATEST_STIRRUP_STRAIN),
    )


def held_bars(legs: int, diamond: bool) -> int:
    """The bars of one face that a tie holds. A diamond adds the middle one, unless a leg has it already."""
    return legs + 1 if diamond and legs % 2 == 0 else legs
