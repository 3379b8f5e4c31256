"""The limits that a frame with a lost column is judged by."""

from typing import Annotated

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import POSITIVE, Angle


class Limits(Spec):
    """Rotations of the beams over a lost column.

    The defaults follow UFC 4-023-03: the 0.20 rad through which a beam must turn if it is to act as a tie (3-1), and
    one of the plastic rotations of Table 4-1, which range from 0.013 to 0.063 rad with the bars, stirrups and shear.
    """

    chord_rotation: Annotated[Angle, POSITIVE] = 0.2
    plastic_rotation: Annotated[Angle, POSITIVE] = 0.05
