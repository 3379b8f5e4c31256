"""What the solver hands on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.solver.damage.sliding import CRACK
from fiberbeam.solver.history import FACTOR, History
from fiberbeam.solver.plan import Applied


@dataclass(eq=False)
class Solution:
    """What the solver found. Row 0 of the history is the unloaded structure."""

    applied: list[Applied]
    history: History
    stage: np.ndarray
    """For each row, its index in `applied`."""
    bars: Records
    elements_lost_at: np.ndarray
    largest_load: float = 0.0
    effort: dict[str, int] = field(default_factory=dict)
    shear_cracks: Records = field(default_factory=lambda: np.zeros(0, CRACK))
    punched_at: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    """For each connection, the first step after it has punched, or NEVER."""

    @cached_property
    def strain_range(self) -> Floats:
        """Each section's greatest strains less its least, as [strain, section]."""
        return np.ptp(self.history.strain, axis=0)

    @cached_property
    def averaged_range(self) -> Floats:
        return np.ptp(self.history.averaged, axis=0)

    def factors(self) -> Floats:
        """Every stage's load factor at every step, as [step, stage]. A stage that has ended keeps its last."""
        rows = np.arange(self.stage.size)[:, None]
        latest = np.maximum.accumulate(rows * (self.stage[:, None] == np.arange(len(self.applied))), axis=0)
        return self.history.scalars[latest, FACTOR]

    def released(self) -> Floats:
        """The share of any prestress that acts at each step. It comes on in the first of the applied stages."""
        return np.where(self.stage == 0, self.history.scalars[:, FACTOR], 1.0)
