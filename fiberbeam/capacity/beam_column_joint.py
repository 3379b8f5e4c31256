"""The shear strength of a beam-column joint, and how far it then distorts. See docs/joint-shear.md."""

import math

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity.shear import LEVER
from fiberbeam.compiling.compiled import Record, Records, inlined

PANEL = np.dtype(
    [
        ("area", "f8"),  # The joint's effective area in plan, and the column's whole area.
        ("column_area", "f8"),
        ("cracking", "f8"),  # The principal tension that its concrete can take.
        ("hoops", "f8"),  # The forces that yield its hoops, and that crush its strut.
        ("crushing", "f8"),
        ("gain", "f8"),  # What the members round it make of an outer joint's strength.
        ("lever", "f8"),  # The columns' moments at its faces, over its shear.
        ("fade", "f8"),  # The distortion at which only `RESIDUAL` is left.
    ],
    align=True,
)
"""One joint, for shear in one direction."""

RESIDUAL = 0.2  # Published: the share of its strength that a joint keeps (ASCE 41-17, Table 10-11).
_PRINCIPAL_TENSION = 0.42  # Published: over sqrt(fc), in an outer joint with hooks bent into it (Priestley 1997).
# Published: the strength with none to three of these, over that with one: a column that runs on, a beam that runs on,
# and beams across on both sides (ACI 318-19, Table 18.8.4.3).
_GAINS = 8 / 12, 1.0, 15 / 12, 20 / 12


def panel(
    column: tuple[float, float, float],
    beam: tuple[float, float],
    fc: float,
    hoops: float,
    held_by: tuple[bool, bool, bool],
    ductility: float,
) -> Records:
    """The `column`'s depth along the beam, its width and its area; and the `beam`'s height and width.

    `hoops` is their yield force in a unit of height. `held_by` tells whether the column runs on, whether the beam
    does, and whether beams cross on both sides.
    """
    (depth, width, area), (height, beam_width) = column, beam
    found: Records = np.zeros((), PANEL)
    found["area"], found["column_area"] = area * min((beam_width + depth) / width, 1.0), area  # ACI 318-19, 15.4.2.4
    found["cracking"], found["lever"] = _PRINCIPAL_TENSION * math.sqrt(fc), LEVER * height
    found["hoops"] = hoops * LEVER * height
    # A strut at 45 degrees crushes at ACI's sqrt(fc). A steeper one carries less shear (Park and Mosalam 2012).
    found["crushing"] = found["area"] * math.sqrt(fc) * math.sqrt(2) * depth / math.hypot(depth, height)
    found["gain"] = _GAINS[sum(held_by)] * ductility**calibration.STRENGTH_SCATTER
    found["fade"] = ductility * (calibration.HOOPED_JOINT_FADE if hoops else calibration.JOINT_FADE)
    return found


@inlined
def strength(own: Record, compression: float) -> float:
    """The horizontal shear, under a `compression` in the column. The concrete's part is from Mohr's circle."""
    pressure = max(compression / own["column_area"], 0.0)
    concrete = own["area"] * math.sqrt(own["cracking"] * (own["cracking"] + pressure))
    return float(own["gain"] * min(concrete + own["hoops"], own["crushing"]))
