"""Outer beam-column joints, compiled by Fitwi (2025, doi 10.17632/8ndgpm7zw7.1). The table is not in this repository.

It lacks the beams' bars, so it tests only the formula for the strength.
"""

from fiberbeam.capacity.beam_column_joint import panel, strength
from fiberbeam.compiling.compiled import for_arrays
from validation.column_tests import Row


def joint_strength(row: Row) -> float:
    depth, width = row["column_depth"], row["column_width"]
    beam, hoops = (row["beam_depth"], row["beam_width"]), (row["rho_fy_hoops"] or 0.0) * width
    own = panel((depth, width, depth * width), beam, row["fc"], hoops, (True, False, False), 1.0)
    return for_arrays(strength)(own, row["axial"] or 0.0)
