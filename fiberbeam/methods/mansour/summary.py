"""The summary of an iterative run, with the keys and events of a finite-element one."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.codes.checks.deep_spans import deep_half_beam
from fiberbeam.codes.checks.shear import Shear
from fiberbeam.codes.checks.webs import web
from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.limits import Limit
from fiberbeam.methods.mansour.path import GREATEST_DEFLECTION, Path
from fiberbeam.methods.mansour.scope import simplifications
from fiberbeam.model.doubts import plausibility
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.model import Model
from fiberbeam.results.curve import Curve, point
from fiberbeam.results.events.crossings import first_crossings
from fiberbeam.results.events.failure import add_failure
from fiberbeam.results.events.locating import ZONES, onset_of_tension, unplaced
from fiberbeam.results.events.peak import first_peak
from fiberbeam.results.summaries import Event, Location, Status, Summary, Watched
from fiberbeam.results.watch import in_words
from fiberbeam.summary import BEYOND_ANY_BAR, FORMAT
from fiberbeam.version import __version__

_UNLOADED = 0.05  # A fall in the thrust, as a share of its greatest value.
CAUSES = {
    "crushing": "the concrete crushes",
    "core_crushing": "the confined core crushes",
    "fracture": "a bar reaches its ultimate strain",
    "greatest_moment": "a section can take no more moment",
    "large_deflection": f"the deflection reaches {GREATEST_DEFLECTION:.0%} of the span, and slopes are no longer small",
}


def summarise(model: Model, given: Beam, beam: HalfBeam, limits: list[Limit], path: Path, curve: Curve) -> Summary:
    events, last = _events(beam, limits, path, curve), float(len(path.states) - 1)
    position = None if path.section is None else float(beam.x[path.section])
    status, message = _outcome(path, position)
    strongest = float(np.abs(curve["load"]).argmax())
    shear = _shear(model, given, beam, path)
    warnings = [*plausibility.warnings(model), *simplifications(model, given), *_overstretched(beam, path)]
    if (np.maximum.accumulate(thrust := curve["thrust"]) * (1 - _UNLOADED) > np.maximum(thrust, 0)).any():
        warnings.append("the iterative method's laws do not unload, so its curve is rough beyond the greatest thrust")
    warnings += deep_half_beam(beam.faces[1] - beam.faces[0], shear)
    warnings += shear.warnings(model, strongest, "before the greatest load") if shear else ()
    watch: Watched = {"node": "middle", "direction": "-y"}
    summary: Summary = {
        "format": FORMAT,
        "version": __version__,
        "title": model.title,
        "status": status,
        "message": message,
        "node": watch["node"],
        "direction": watch["direction"],
        "watched": in_words(watch),
        "stages": [{"stage": 0, **watch, "load": "force"}],
        "steps": int(last),
        "sections": beam.x.size,
        "fibers": beam.fiber_count,
        "max_residual": float(max(state.unbalanced for state in path.states) / (np.abs(curve["load"]).max() or 1.0)),
        "first_peak": first_peak(curve, events, False, beam.fibers.depth / 2),
        "max_load": point(curve, strongest),
        "max_displacement": point(curve, last),
        "max_thrust": point(curve, float(curve["thrust"].argmax())),
        "final": point(curve, last),
        "shear": shear.worst(strongest) if shear else None,
        "limit": {"cause": path.cause, "position": position, **point(curve, last)} if status == "stopped" else None,
        "events": events,
        "warnings": warnings,
        "failure": None,
    }
    return add_failure(summary, curve, None)


def _outcome(path: Path, position: float | None) -> tuple[Status, str]:
    at = f"at a deflection of {path.states[-1].target:.4g} mm"
    if path.cause == "target":
        return "completed", ""
    if path.cause == "interrupted":
        return "stalled", f"The run was interrupted after {len(path.states) - 1} steps."
    if path.cause == "no_convergence":
        return "stalled", f"The iteration gave up {at}: it found no next state. Try method = 'finite_element'."
    where = "" if position is None else f", {position:.0f} mm from each support"
    if position in (0, path.states[0].beam.length):
        where = " at midspan" if position else " at the supports"
    return "stopped", (
        f"The iterative method reached its limit {at}: {CAUSES[path.cause]}{where}. "
        "The beam may carry load beyond this; method = 'finite_element' follows it further."
    )


def _overstretched(beam: HalfBeam, path: Path) -> Iterator[str]:
    last = path.states[-1]
    for bars in beam.fibers.bars:
        unbreakable = np.isinf(bars.law.fracture_strain) and np.isfinite(bars.law.yield_strain)
        if unbreakable and (last.strain - bars.y[:, None] * last.curvature).max() > BEYOND_ANY_BAR:
            yield (
                f"materials.{bars.material}: bars stretch by more than {BEYOND_ANY_BAR:.0%} without breaking, "
                "which no real bar does; give eps_u"
            )


def _events(beam: HalfBeam, limits: list[Limit], path: Path, curve: Curve) -> list[Event]:
    """The first of each kind in each third of the clear span. Every one happens in both halves."""
    strain, curvature = (np.array([getattr(state, key) for state in path.states]) for key in ("strain", "curvature"))
    found = [
        (step, limit.kind, limit.rows.start + column, limit.y)
        for limit in limits
        for column, step in first_crossings(limit.usage(strain, curvature))
    ]
    if path.limit and path.section is not None and path.limit.kind.endswith("crushing"):
        # A section that can take no more moment crushes in a jump, straight after the last step.
        face = beam.fibers.top if path.limit.y > 0 else beam.fibers.bottom
        found.append((len(strain) - 1.0, "crushing", path.section, face))
    (start, end), first = beam.faces, dict[tuple[str, int], tuple[float, float, float]]()
    for step, kind, section, y in sorted(found):
        if kind != "core_crushing":
            zone = int(np.clip(3 * (beam.x[section] - start) // (end - start), 0, 2))
            first.setdefault((kind, zone), (step, float(beam.x[section]), y))

    def in_both_halves() -> Iterator[Event]:
        top = beam.fibers.top
        for (kind, zone), (step, x, y) in first.items():
            for member, third, position in (("left", zone, x), ("right", 2 - zone, beam.length - x)):
                place: Location = {"member": member, "position": position, "depth": top - y, "in_joint": False}
                yield {"kind": kind, **point(curve, step), "zone": ZONES[third], **place}

    events = list(in_both_halves())
    if (onset := onset_of_tension(curve)) is not None:
        events.append(unplaced("catenary", curve, onset) | {"node": "left"})
    return sorted(events, key=lambda event: event["step"])


def _shear(model: Model, given: Beam, beam: HalfBeam, path: Path) -> Shear | None:
    """The code's check of shear, an effective depth from the support's face and at the face of the load."""
    if not (resisting := web(model.sections[given.section], model.materials)):
        return None
    (start, end), states = beam.faces, path.states
    depth, clear = min(resisting.depth), np.flatnonzero((start <= beam.x) & (beam.x <= end))
    critical = start + depth if depth < end - start else start
    rows = [int(clear[np.abs(beam.x[clear] - x).argmin()]) for x in (critical, end)]
    shear, moment = (np.array([getattr(state, key)[rows] for state in states]) for key in ("shear", "moment"))
    axial = -np.array([[state.thrust] for state in states])
    usage, torn = resisting.usage(axial, shear, moment), resisting.strength(axial, moment) == 0
    return Shear(usage, torn, ["left"] * 2, [given.section] * 2, {given.section: resisting})
