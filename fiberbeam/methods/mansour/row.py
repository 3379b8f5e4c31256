"""Half of a symmetric beam, as a row of sections."""

from dataclasses import dataclass

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import FiberSection


@dataclass(frozen=True)
class Stretch:
    """Neighbouring sections that are alike. Concrete in a stub holds its peak stress (Mansour 2016, 3.4.1)."""

    rows: slice
    fibers: FiberSection
    is_stub: bool


@dataclass(eq=False)
class RowOfSections:
    """Sections at `x`, from the support to midspan. `weights` integrate along it, and `faces` bound its clear span."""

    x: Floats
    weights: Floats
    unit_moment: Floats
    length: float
    faces: tuple[float, float]
    stretches: list[Stretch]

    @property
    def fibers(self) -> FiberSection:
        """Those of the clear span."""
        return next(stretch.fibers for stretch in self.stretches if not stretch.is_stub)

    @property
    def fiber_count(self) -> int:
        return sum(self.x[one.rows].size * group.y.size for one in self.stretches for group in one.fibers.groups)
