"""The `[ufc]` table: the factors and limits of the alternate path method, and the columns that it removes.

The defaults are those of UFC 4-023-03 (2009, with changes), from a second-hand copy.
"""

import cmath
import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, POSITIVE, Angle, Ratio
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.places import heading

Factor = Annotated[Ratio, POSITIVE]
Share = Annotated[Ratio, POSITIVE, Field(le=1)]
Rotations = Annotated[tuple[Annotated[Angle, POSITIVE], ...], Field(min_length=8, max_length=8)]
# Published: the steel ratios and the shear ratios, in psi, of the rows of limits (UFC 4-023-03, Table 4-1).
_STEEL_RATIOS, _SHEAR_RATIOS = (0.0, 0.5), (3.0, 6.0)


class Ufc(Spec):
    """The alternate path method.

    `primary` and `secondary` are Table 4-1's plastic rotations: conforming hoops, then nonconforming; within those, a
    steel ratio of 0, then 0.5; and within those, a shear ratio of 3, then 6.
    """

    procedure: Literal["static", "dynamic"] = "static"
    concrete_factor: Factor = 1.5
    steel_factor: Factor = 1.25
    phi_flexure: Share = 0.9
    phi_shear: Share = 0.75
    phi_axial: Share = 0.65
    increase: Annotated[Ratio, Field(ge=1)] | None = None
    increase_terms: Annotated[tuple[Factor, ...], Field(min_length=3, max_length=3)] = (1.04, 0.45, 0.48)
    cracked_stiffness: Share = 0.5
    primary: Rotations = (0.063, 0.05, 0.05, 0.038, 0.05, 0.025, 0.025, 0.013)
    secondary: Rotations = (0.10, 0.08, 0.06, 0.04, 0.06, 0.03, 0.03, 0.02)
    secondary_beams: tuple[str, ...] = ()
    nearby: Annotated[Ratio, NOT_NEGATIVE] = 0.3

    def allowed_rotation(self, steel_ratio: float, shear_ratio: float, conforming: bool, secondary: bool) -> float:
        table = np.reshape(self.secondary if secondary else self.primary, (2, 2, 2))[0 if conforming else 1]
        return float(np.interp(steel_ratio, _STEEL_RATIOS, [np.interp(shear_ratio, _SHEAR_RATIOS, r) for r in table]))

    def increase_for(self, ductility: float) -> float:
        """The dynamic increase factor, from the least allowed plastic rotation over the rotation at yield (3-2.12)."""
        least, gain, offset = self.increase_terms
        return self.increase or least + gain / (ductility + offset)

    def with_neighbours(self, grid: Grid, column: str) -> list[str]:
        """A column, and those of its storey that are within `nearby` of the longest bay beside it."""
        columns = {one.name: one for one in grid._drawing().columns}
        if (own := columns.get(column)) is None:
            return [column]
        storey = (one for one in columns.values() if one.level == own.level)
        apart, bays = {one.name: (one.at - own.at) / heading(own.plan_angle) for one in storey}, dict[int, float]()
        for way in filter(None, apart.values()):  # To the nearest column on each of its four sides.
            side = round(cmath.phase(way) / (math.pi / 2)) % 4
            bays[side] = min(bays.get(side, math.inf), abs(way))
        reach = self.nearby * max(bays.values(), default=0.0)
        return list(dict.fromkeys([column, *(name for name, way in apart.items() if abs(way) <= reach)]))
