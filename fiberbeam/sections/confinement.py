"""The lateral pressure of stirrups on a core (Mander, Priestley and Park 1988; Mansour 2016, Appendix B)."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.materials.law import Confinement, Law
from fiberbeam.sections.shapes import Circle, Rectangle, Shape, Tee

# Mander's energy balance credits a stirrup with 110 MJ/m3 at most (Eq. B.11). With 1.4 f_yh eps_su in its place, the
# strain at maximum stress is held to the upper value that Paulay and Priestley (1992) give for it.
_GREATEST_STIRRUP_STRAIN = 0.15


def beam_core(shape: Shape, steel: Law) -> tuple[Floats, Confinement]:
    """The confined outline and its confinement, in a section that is deep for its width and so works in bending.

    Its compression zone sits in the end of the stirrup, far from the arches along the sides, so those are left out;
    and its side cover is tied to the concrete below, so the whole width counts (Mansour 2016, Section 4.1.4).
    Neither holds for a column: the rule comes in gradually, from a square section to one half again as deep.
    """
    core = shape.core()
    assert core is not None
    if not isinstance(shape, Rectangle | Tee):
        return core, confinement(shape, core, steel)
    share = min(max(2 * (shape.height / shape.width - 1), 0.0), 1.0)
    widening = 1 + share * (shape.width / np.ptp(core[:, 0]) - 1)
    return core * [widening, 1], confinement(shape, core, steel, side_arches=1 - share)


def confinement(shape: Shape, core: Floats, steel: Law, side_arches: float = 1.0) -> Confinement:
    stirrups = shape.stirrups
    assert stirrups is not None
    width, height = (float(size) for size in np.ptp(core, axis=0))
    leg = math.pi * stirrups.diameter**2 / 4 / stirrups.spacing
    clear = stirrups.spacing - stirrups.diameter
    along = max(1 - clear / (2 * width), 0.0) * max(1 - clear / (2 * height), 0.0)
    bars = shape.all_bars()
    if isinstance(shape, Circle):
        area, in_plane = math.pi * height**2 / 4, 1.0
        ratios = (2 * leg / height, 2 * leg / height)
    else:
        # Concrete arches between the bars that a leg holds. Cross-ties on the sides need a bar there to hook round.
        side_legs = max(2, min(stirrups.legs, len({layer.depth for layer in bars})))
        diameter = max((layer.bar_diameter(height) for layer in bars), default=0.0)
        arches = sum(
            counted * 2 * (legs - 1) * max((size - stirrups.diameter - diameter) / (legs - 1) - diameter, 0.0) ** 2
            for size, legs, counted in ((width, stirrups.legs, 1.0), (height, side_legs, side_arches))
        )
        area, in_plane = width * height, max(1 - arches / (6 * width * height), 0.0)
        ratios = (stirrups.legs * leg / width, side_legs * leg / height)
    steel_ratio = min(sum(layer.total_area() for layer in bars) / area, 0.5)
    effectiveness = min(in_plane * along / (1 - steel_ratio), 1.0)  # Eq. B.7
    return Confinement(
        # Eq. B.8 and B.9. Their geometric mean stands for Mander's chart of unequal pressures, as in Eurocode 2.
        pressure=effectiveness * steel.strength * math.sqrt(ratios[0] * ratios[1]),
        toughness=sum(ratios) * steel.strength * min(steel.fracture_strain, _GREATEST_STIRRUP_STRAIN),
    )
