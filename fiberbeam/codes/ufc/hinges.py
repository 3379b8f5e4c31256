"""What Table 4-1 of UFC 4-023-03 asks of a beam's hinge."""

import math

_ROOT_PSI = 12.043  # Numerical: a stress over the root of another, in psi over the same in MPa.


def shear_unit(width: float, depth: float, fc: float) -> float:
    """The shear force at which the table's shear ratio is one."""
    return width * depth * math.sqrt(fc) / _ROOT_PSI


def conforming_shear(depth: float, spacing: float, stirrups_strength: float) -> float:
    """The greatest shear for which hoops conform. They must be within d / 3, and carry three quarters of it."""
    return stirrups_strength / 0.75 if spacing <= depth / 3 else 0.0
