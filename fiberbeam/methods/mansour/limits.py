"""The strains that mark events, and those at which the method ends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.row import Stretch
from fiberbeam.sections.shapes import Section, Shape


@dataclass(frozen=True)
class Limit:
    """Reached when the strain at height `y`, in any section of `rows`, is `strain`. A `final` one ends the run."""

    kind: str
    rows: slice
    y: float
    strain: float
    final: bool = False

    def usage(self, strain: Floats, curvature: Floats) -> Floats:
        return (strain[..., self.rows] - self.y * curvature[..., self.rows]) / self.strain


def limits_of(beam: HalfBeam, section: Section) -> list[Limit]:
    return [limit for stretch in beam.stretches for limit in _limits(stretch, section) if math.isfinite(limit.strain)]


def _limits(stretch: Stretch, section: Section) -> Iterator[Limit]:
    fibers, rows = stretch.fibers, stretch.rows
    faces = [fibers.bottom, fibers.top]
    core = section.core() if isinstance(section, Shape) and section.stirrups else None
    for group in fibers.groups:
        law, is_core = group.law, group.part == "core"
        if is_core and core is not None and not stretch.is_stub:
            for y in (float(core[:, 1].min()), float(core[:, 1].max())):
                yield Limit("core_crushing", rows, y + fibers.bottom, -law.crushing_strain, final=True)
        if is_core and any(other.part == "cover" for other in fibers.groups):
            continue
        for y in group.y.tolist() if group.part == "bars" else faces:
            yield from (Limit("yield", rows, y, sign * law.yield_strain) for sign in (1, -1))
            yield Limit("fracture", rows, y, law.fracture_strain, final=True)
            if not stretch.is_stub:
                yield Limit("crushing", rows, y, -law.crushing_strain, final=core is None)


def nearest_end(limits: list[Limit], strain: Floats, curvature: Floats) -> tuple[float, Limit | None, int]:
    """The greatest usage of any final limit, with that limit and its section."""
    found: tuple[float, Limit | None, int] = (0.0, None, 0)
    for limit in limits:
        if limit.final and (usage := limit.usage(strain, curvature)).max() > found[0]:
            found = float(usage.max()), limit, limit.rows.start + int(np.argmax(usage))
    return found
