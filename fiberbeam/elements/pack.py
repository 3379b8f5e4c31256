"""Eight elements side by side: the rows of numbers that the compiled element reads and writes."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.elements import beam
from fiberbeam.elements.element import BEAM, SPRING

# What never changes. A name is the first of its rows.
STRAINS = 0  # 16 rows: [section, axial strain or curvature, deformation]
WEIGHTS = 16  # 2
RIGIDITY = 18  # 6: each section's uncracked EA, coupling and EI
AXIS = 24  # 2
ARMS = 26  # 4
BOWING = 30  # 2
LENGTH = 32
TURNS = 33  # 1 if the axis turns with the ends, and 0 if not.
NO_INNER = 34  # 1 where the inner unknown strains nothing. That stiffness keeps it at zero.
FIXED_ROWS = 35

# What follows the displacements: the axis, where the second end is on it, and the forces along and across it.
COS, SIN, REACH, SWAYED, BENT, NORMAL, SHEAR, ARMS_NOW = range(8)
MOVING_ROWS = ARMS_NOW + 4


def fixed_rows(elements: Records, rigidity: Floats, packed: Indices, corotational: bool) -> tuple[Floats, Indices]:
    """The distinct packs, as [pack, row, lane], and which of them each one is. An empty lane is -1 in `packed`."""
    table = np.zeros((len(elements) + 1, FIXED_ROWS))
    rows, beams = table[:-1], elements["kind"] == BEAM
    rows[:, STRAINS:WEIGHTS], rows[:, WEIGHTS:RIGIDITY] = elements["strains"].reshape(-1, 16), elements["weights"]
    rows[:, RIGIDITY:AXIS] = rigidity.T[elements["sections"]].reshape(-1, 6)
    rows[:, AXIS:ARMS], rows[:, ARMS:BOWING], rows[:, LENGTH] = elements["axis"], elements["arms"], elements["length"]
    if corotational:
        rows[beams, BOWING], rows[beams, BOWING + 1] = beam.bowing(elements["length"][beams])
        rows[:, TURNS] = elements["kind"] != SPRING
    table[:, NO_INNER] = np.append(~beams, True)
    # A regular frame has few distinct packs, and those few stay in the processor's cache.
    distinct: dict[bytes, int] = {}
    which = [distinct.setdefault(pack.tobytes(), len(distinct)) for pack in table[packed].transpose(0, 2, 1)]
    return np.frombuffer(b"".join(distinct)).reshape(-1, FIXED_ROWS, WIDTH), np.array(which)
