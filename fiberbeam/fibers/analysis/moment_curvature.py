"""The moment-curvature curve of a section under a constant axial force."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.fibers.analysis.bending import Bending
from fiberbeam.fibers.analysis.isolated import GREATEST_STRAIN, IsolatedSection

_WATCHED = ("cracking", "yield", "softening", "crushing", "core_crushing", "fracture")
_ULTIMATE = ("fracture", "core_crushing", "strength_loss", "axial_failure")
_ENDS = {
    "fracture": "the steel at a depth of {depth:.4g} mm breaks",
    "core_crushing": "the confined core crushes",
    "strength_loss": f"the moment falls below {calibration.STRENGTH_LEFT:.0%} of its peak",
    "axial_failure": "the section can no longer carry the axial force",
    "target": "the target is reached",
    "strain_limit": f"the strains of the two faces differ by {GREATEST_STRAIN:g}, and nothing has failed",
}


@dataclass(frozen=True)
class SectionEvent:
    """A point of a moment-curvature curve. `depth` is that of the fiber concerned, below the top face."""

    kind: str
    curvature: float
    moment: float
    depth: float | None = None


@dataclass(frozen=True, eq=False)
class BendingCurve:
    """Curvature (1/mm) and moment (N mm about the outline's centroid), sagging positive, under the force `axial`."""

    axial: float
    curvature: Floats = field(repr=False)
    moment: Floats = field(repr=False)
    top_strain: Floats = field(repr=False)
    bottom_strain: Floats = field(repr=False)
    events: tuple[SectionEvent, ...]
    peak: SectionEvent
    """The greatest moment in the direction of bending; in cycles, the greatest in size."""
    end: str
    """Why the curve ends: `target`, `strain_limit`, or the kind of the last event."""
    message: str
    components: Floats | None = field(default=None, repr=False, kw_only=True)
    """With an `angle`: the moment and the side moment on the section's own axes, as [point, 2]."""

    def _first(self, *kinds: str) -> SectionEvent | None:
        return next((event for event in self.events if event.kind in kinds), None)

    @property
    def cracking(self) -> SectionEvent | None:
        return self._first("cracking")

    @property
    def first_yield(self) -> SectionEvent | None:
        """Of any steel, in tension or in compression."""
        return self._first("yield")

    @property
    def crushing(self) -> SectionEvent | None:
        """A face reaches its concrete's ultimate strain."""
        return self._first("crushing")

    @property
    def ultimate(self) -> SectionEvent | None:
        """The first of bar fracture, crushing of the core, loss of strength and axial failure."""
        return self._first(*_ULTIMATE)


def trace(section: IsolatedSection, axial: float, targets: Sequence[float], sign: float) -> BendingCurve:
    """Apply `axial`, then bend through `targets`; without any, in the direction `sign` to the ultimate point."""
    fibers = section.fibers
    kinds = _WATCHED if len(targets) > 1 else (*_WATCHED, "strength_loss")
    bending = Bending(section, axial, section.preload(axial), kinds)
    if any(abs(target) > bending.furthest() for target in targets):
        raise ModelError(
            f"target: the strains of the two faces would differ by more than {GREATEST_STRAIN:g}; keep it within "
            f"{bending.furthest():.4g}. Bare numbers are 1/mm; for others write the unit, as in '0.05 1/m'"
        )
    events, end = [], "target" if targets else "strain_limit"
    for limit in (limit for goal in targets or [sign * bending.furthest()] for limit in bending.to(goal)):
        if limit.kind != "softening":
            state, depth = bending.states[-1], None if math.isnan(limit.y) else fibers.top - limit.y
            events.append(SectionEvent(limit.kind, state.curvature, state.moment, depth))
        # Only bars can be taken out of a section, so a face that tears ends it.
        final = limit.kind == "axial_failure" or (limit.kind == "fracture" and limit.bar is None)
        if final or (limit.kind in _ULTIMATE and not targets):
            end = limit.kind
            break
    curvature, strain, moment, square = np.array(bending.states).T
    strain = strain + section.rest
    arrays = curvature, moment, strain - fibers.top * curvature, strain - fibers.bottom * curvature
    for array in arrays:
        array.flags.writeable = False
    top = (np.abs(moment) if len(targets) > 1 else sign * moment).argmax()
    peak = SectionEvent("peak", float(curvature[top]), float(moment[top]))
    why = _ENDS[end].format(depth=events[-1].depth if events else None)
    message = f"The curve ends at a curvature of {curvature[-1] * 1e3:.4g} 1/m, where {why}."
    return BendingCurve(
        axial, *arrays, tuple(events), peak, end, message, components=section.components(moment, square)
    )
