"""What the solver hands on."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.sections.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.solver.damage.shear import CRACK
from fiberbeam.solver.history import FACTOR, History
from fiberbeam.solver.plan import Applied

Status = Literal["completed", "collapsed", "stalled"]


@dataclass(eq=False)
class Solution:
    """What the solver found. Row 0 of the history is the unloaded structure."""

    applied: list[Applied]
    history: History
    stage: np.ndarray
    """For each row, its index in `applied`."""
    bars: Records
    elements_lost_at: np.ndarray
    status: Status = "completed"
    message: str = ""
    largest_load: float = 0.0
    effort: dict[str, int] = field(default_factory=dict)
    shear_cracks: Records = field(default_factory=lambda: np.zeros(0, CRACK))

    @cached_property
    def _strain_range(self) -> Floats:
        return np.array([self.history.strain.min(axis=0), self.history.strain.max(axis=0)])

    def strain_bounds(self, y: float, z: float, sections: range) -> tuple[Floats, Floats]:
        """What the strain at a point never fell below or rose above. Most sections need no closer look."""
        ranges = self._strain_range[:, :, sections.start : sections.stop]
        bounds = ranges[:, AXIAL]
        for row, lever in ((BENDING, y), (SIDE_BENDING, z)):
            bounds = bounds - lever * ranges[:: -1 if lever > 0 else 1, row] if lever else bounds
        return bounds[0], bounds[1]

    def factors(self) -> Floats:
        """Every stage's load factor at every step, as [step, stage]. A stage that has ended keeps its last."""
        rows = np.arange(self.stage.size)[:, None]
        latest = np.maximum.accumulate(rows * (self.stage[:, None] == np.arange(len(self.applied))), axis=0)
        return self.history.scalars[latest, FACTOR]

    def released(self) -> Floats:
        """The share of any prestress that acts at each step. It comes on in the first of the applied stages."""
        return np.where(self.stage == 0, self.history.scalars[:, FACTOR], 1.0)
