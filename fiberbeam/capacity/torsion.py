"""The strength of a concrete member in torsion, by the space truss of ACI 318-19, 22.7. See docs/shear.md."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.sections import outline

THRESHOLD = 0.25  # Published: below this share of the cracking torque, torsion may be neglected (ACI 318-19, 22.7.4).
_CRACKING = 0.33  # Published: the shear stress that cracks it, over sqrt(fc) (ACI 318-19, 22.7.5).
_FLOW_AREA = 0.85  # Published: the area within the shear flow, over that within the stirrups (ACI 318-19, 22.7.6.1.1).
_CRUSHING = 1.7 * (0.17 + 0.66)  # Published: the limit on the struts, over sqrt(fc) (ACI 318-19, 22.7.7.1).


def cracking_torque(solid: Floats, fc: float) -> float:
    return _CRACKING * math.sqrt(fc) * outline.area(solid) ** 2 / perimeter(solid)


def truss_torque(core: Floats, fc: float, stirrups: float, tie: float) -> float:
    """`core` is the stirrups' centre line. One leg yields at `stirrups` in a unit length, and all the bars at `tie`.

    The struts are no flatter than 45 degrees, which leaves most of the bars' strength to bending.
    """
    area, length = outline.area(core), perimeter(core)
    flow = min(stirrups, math.sqrt(stirrups * tie / length))
    return min(2 * _FLOW_AREA * area * flow, _CRUSHING * math.sqrt(fc) * area**2 / length)


def perimeter(polygon: Floats) -> float:
    """Of its outside."""
    outside = max(outline.rings(polygon), key=lambda ring: abs(outline.area(ring)))
    return float(np.linalg.norm(outside - np.roll(outside, 1, axis=0), axis=1).sum())
