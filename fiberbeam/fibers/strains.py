"""What a section can strain in. Its forces have the same names and rows: axial force, moment, shear."""

from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, inlined

AXIAL, BENDING = 0, 1
"""Layout: every section's first two rows. A fiber's strain is `axial - y * bending`."""
SIDE_BENDING, TWISTING = 2, 3
"""Layout: in space, these follow. A fiber's strain then has `- z * side_bending` too."""
BENT_BY = {"shear": "bending", "side_shear": "side_bending"}
"""For each shear, the moment that it is the slope of."""


class Strains(NamedTuple):
    """The strains of all the sections of one structure, by name."""

    of_fibers: tuple[str, ...]
    """The axial strain and the curvatures, which stretch the fibers and so are coupled."""
    others: tuple[str, ...] = ()
    """Each of these has a law of its own."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.of_fibers + self.others

    @property
    def pairs(self) -> tuple[tuple[int, int], ...]:
        """The two strains that each row of the tangent joins: the fibers' lower triangle, then the others' diagonal."""
        coupled = len(self.of_fibers)
        triangle = ((i, j) for i in range(coupled) for j in range(i + 1))
        return (*triangle, *((i, i) for i in range(coupled, len(self.names))))


IN_PLANE = Strains(("axial", "bending"))
IN_PLANE_WITH_SHEAR = Strains(IN_PLANE.of_fibers, ("shear",))
IN_SPACE = Strains(("axial", "bending", "side_bending"), ("twist",))
IN_SPACE_WITH_SHEAR = Strains(IN_SPACE.of_fibers, ("twist", "shear", "side_shear"))


def at_point(strains: Floats, y: float | Floats, z: float | Floats = 0.0) -> Floats:
    """The strain of a fiber, from those of sections as [..., strain, section]."""
    found = strains[..., AXIAL, :] - y * strains[..., BENDING, :]
    return found - z * strains[..., SIDE_BENDING, :] if np.count_nonzero(z) else found


@inlined
def lower(i: int, j: int) -> int:
    """Where entry (i, j) of a symmetric matrix is in its lower triangle, which is stored row by row."""
    return max(i, j) * (max(i, j) + 1) // 2 + min(i, j)
