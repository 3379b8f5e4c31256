"""How firmly stirrups hold a bar, and so when it buckles and how soon it fails in fatigue."""

import math
from typing import Any, NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import inlined
from fiberbeam.materials.law import Law
from fiberbeam.sections.reinforcement import Bars
from fiberbeam.sections.shapes import Circle, Shape

# Published: a buckled bar's stress falls at this share of its modulus, to this share of fy (Dhakal and Maekawa 2002).
_FALL, _BUCKLED = 0.02, 0.2
_NO_FATIGUE_LIFE = 70.0  # Published: the slenderness that leaves a bar no fatigue life (Tripathi et al. 2018).
FATIGUE_POWER = 2.2  # Published: life falls with this power of the range of plastic strain (Mander et al. 1994).


class Restraint(NamedTuple):
    """The limits of one layer of bars, as strains averaged along the member."""

    buckling: float
    """The shortening, from the furthest that it has been stretched, at which it starts to buckle."""
    buckled: float
    """The same, at which its compression has fallen to its least."""
    fatigue: float
    """The range of plastic strain that breaks it in one cycle."""
    yield_strain: float


def free_length(shape: Shape, bars: Bars, steel: Law, ties: Law | None) -> float:
    """The length that buckles: one spacing of stiff stirrups, or more where they give way.

    The bar is clamped at both ends of that length and lies on the stirrups as on an elastic bed. Its rigidity after
    yield and their stiffness are those of Dhakal and Maekawa (2002). Outside stirrups, it is the section's height.
    """
    height, cage = float(shape.outline()[:, 1].max()), next((one for one in shape._cages() if one.holds(bars)), None)
    if cage is None or ties is None:
        return height
    diameter, stirrups, core = bars.bar_diameter(height), cage.hoops, cage.core()
    elastic = steel.modulus * math.pi * diameter**4 / 64
    rigidity = elastic * math.sqrt(steel.strength / 400) / 2
    count = bars.total_area() / (math.pi * diameter**2 / 4)
    legs = 2.0 if isinstance(shape, Circle) else min(stirrups.working_legs() / count, 1.0)
    bed = legs * ties.modulus * stirrups.bar_area() / float(np.ptp(core[:, 1])) / stirrups.spacing
    return max(stirrups.spacing, 2 * math.pi * (rigidity / (3 * bed)) ** 0.25)


def restraint(shape: Shape, bars: Bars, steel: Law, ties: Law | None, core_gain: float, ductility: float) -> Restraint:
    """`core_gain` is how many times as far as plain concrete the core can be crushed. A sound core steadies the bar."""
    diameter = bars.bar_diameter(float(shape.outline()[:, 1].max()))
    slenderness = free_length(shape, bars, steel, ties) / diameter * math.sqrt(steel.strength / 100)
    buckling = max(calibration.BUCKLING * core_gain / slenderness, calibration.LEAST_BUCKLING * steel.yield_strain)
    elongation = steel.fracture_strain + steel.neck / 5  # After fracture, over five diameters.
    share = max(1 - slenderness / _NO_FATIGUE_LIFE, calibration.LEAST_FATIGUE_SHARE)
    fatigue = calibration.FATIGUE * elongation * share
    buckled = buckling + (1 - _BUCKLED) * steel.yield_strain / _FALL
    return Restraint(ductility * buckling, ductility * buckled, ductility * fatigue, steel.yield_strain)


@inlined
def left_in_compression(shortening: Any, buckling: Any, buckled: Any) -> Any:
    """The share of its stress that a bar still carries when it is pushed."""
    beyond = np.minimum(np.maximum(shortening - buckling, 0.0) / (buckled - buckling), 1.0)
    return 1.0 - (1.0 - _BUCKLED) * beyond
