"""The summary of a run, in plain numbers and words that JSON can hold."""

import math
from bisect import insort
from collections.abc import Iterator

import numpy as np

from fiberbeam.codes.checks.deep_spans import deep_spans
from fiberbeam.codes.checks.punching import check_punching
from fiberbeam.codes.checks.shear import check_shear
from fiberbeam.collapse.answer import answer
from fiberbeam.collapse.verdict import PUSHED_ON, Run, is_pushed_to_failure
from fiberbeam.elements.element import BEAM
from fiberbeam.fibers.strains import BENDING
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import is_rotation
from fiberbeam.model.doubts import connections, plausibility
from fiberbeam.model.model import Model, with_sections
from fiberbeam.results import slabs
from fiberbeam.results.curve import Curve, measures, point
from fiberbeam.results.events.crossings import Fiber, fiber_crossings
from fiberbeam.results.events.failure import add_failure
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.events.locating import find_events
from fiberbeam.results.events.peak import first_peak, first_swing, greatest_swing
from fiberbeam.results.events.stability import find_instabilities
from fiberbeam.results.sections import made_of_fibers
from fiberbeam.results.self_checks import balance, coarse
from fiberbeam.results.summaries import Ending, Event, Removal, Summary
from fiberbeam.results.watch import in_words
from fiberbeam.sections.shapes import ElasticSection
from fiberbeam.solver.history import RESIDUAL
from fiberbeam.solver.solution import Solution
from fiberbeam.version import __version__

FORMAT = 1
BEYOND_ANY_BAR = 0.3
_SHARPEST_BEND = 0.8


def summarise(model: Model, mesh: Mesh, solution: Solution, curve: Curve, ending: Ending) -> Summary:
    model = with_sections(model, mesh.structure)
    events, real = find_events(mesh, solution, curve), made_of_fibers(mesh)
    stage = solution.applied[solution.stage[-1]].stage
    stages = measures(mesh, solution)
    node, direction = (stages[solution.stage[-1]][key] for key in ("node", "direction"))
    reverses = isinstance(stage.target, tuple) and len(stage.target) > 1
    snap = math.inf if is_rotation(direction) else min(kind.depth for kind in mesh.kinds if kind.depth) / 2
    status, message = ending["status"], ending["message"]
    dynamic = stage.control == "dynamic"
    swing = greatest_swing if stage.follows_a_record else first_swing
    peak = swing(curve) if dynamic else first_peak(curve, events, reverses, snap)
    warnings = plausibility.warnings(model) + list(dict.fromkeys(_warnings(model, mesh, solution)))
    warnings += connections.warnings(model, mesh.structure)
    warnings += [*coarse.warnings(model, mesh, solution), *balance.warnings(mesh, solution)]
    if dynamic and status == "completed" and not peak["limit_point"]:
        warnings.append("the structure was still moving away when the time ran out; give a longer duration, or none")
    for event, warning in list(find_instabilities(solution, curve, events, status)):
        insort(events, event, key=lambda event: event["step"])
        warnings += [warning] if warning and warning not in warnings else []
    shear, removal = check_shear(model, mesh, solution), None
    punching = check_punching(model, mesh, solution)
    if model.removal:
        removal = answer(model, Run(mesh, solution, curve, ending, peak["limit_point"]), events, shear)
    until, when = _what_counts(curve, events, dynamic, reverses, removal)
    floors = slabs.describe(mesh, solution, punching.worst(until) if punching else None, until) if mesh.floors else None
    warnings += slabs.warnings(mesh, floors, events, until, when) if floors else ()
    warnings += deep_spans(mesh, solution, shear)
    warnings += shear.warnings(model, until, when) if shear else ()
    summary: Summary = {
        "format": FORMAT,
        "version": __version__,
        "title": model.title,
        "status": status,
        "message": PUSHED_ON if is_pushed_to_failure(status, removal) else message,
        "node": node,
        "direction": direction,
        "watched": in_words(stages[solution.stage[-1]]),
        "stages": stages,
        "steps": len(curve["load"]) - 1,
        "sections": int(real.sum()),
        "fibers": sum(placed.points.size for placed in mesh.placed if placed.group.part != "spring"),
        "max_residual": float(solution.history.scalars[:, RESIDUAL].max() / solution.largest_load),
        "first_peak": peak,
        "max_load": point(curve, float(np.abs(curve["load"]).argmax())),
        "max_displacement": point(curve, float(np.abs(curve["displacement"]).argmax())),
        "max_thrust": point(curve, float(curve["thrust"].argmax())) if "thrust" in curve else None,
        "final": point(curve, float(len(curve["load"]) - 1)),
        "shear": shear.worst(until) if shear else None,
        "events": events,
        "warnings": warnings,
        "failure": None,
    }
    if floors:
        summary["slabs"] = floors
    if removal:
        summary["removal"] = removal
    return add_failure(summary, curve, solution)


def _what_counts(
    curve: Curve, events: list[Event], dynamic: bool, reverses: bool, removal: Removal | None
) -> tuple[float, str]:
    """The step up to which a shear failure would change the answer, and that in words."""
    if removal and removal["capacity_step"] is not None:
        return removal["capacity_step"], "before the capacity is reached"
    # A bar that snaps sends a shock, shorter than a millisecond, along the members.
    if dynamic and (losses := [event["step"] for event in events if event["kind"] in LOSSES]):
        return losses[0], "before the first bar is lost"
    if dynamic or reverses:
        return len(curve["load"]) - 1.0, "during the run"
    rows = np.flatnonzero(curve["stage"] == curve["stage"][-1])
    return float(rows[np.abs(curve["load"][rows]).argmax()]), "before the greatest load"


def _bends(mesh: Mesh, solution: Solution, beams: np.ndarray) -> np.ndarray:
    """The angle through which each beam element is bent at the last step."""
    sections = mesh.elements["sections"][beams]
    curvatures = solution.history.strain[-1, BENDING : len(mesh.formulation.strains.of_fibers)][:, sections]
    return np.asarray(np.linalg.norm((curvatures * mesh.weight[sections]).sum(axis=2), axis=0))


def _warnings(model: Model, mesh: Mesh, solution: Solution) -> Iterator[str]:
    beams = np.flatnonzero(mesh.elements["kind"] == BEAM)
    bend = _bends(mesh, solution, beams)
    for element in beams[bend > _SHARPEST_BEND]:
        name = list(mesh.members)[mesh.layout["member"][element]]
        if isinstance(model.sections[mesh.structure.members[name].section], ElasticSection):
            yield f"members.{name}: an element bends by over {_SHARPEST_BEND} rad and is too stiff; give more elements"

    def reaches(span: range, places: list[tuple[float, float]], limit: float) -> bool:
        return any(any(fiber_crossings(solution, span, Fiber(y, z), limit)) for y, z in places)

    for group, span, _ in mesh.placed:
        for place, limit in zip(group.points(), group.breaking_strain, strict=False):
            if math.isinf(limit) and math.isfinite(group.law.yield_strain) and reaches(span, [place], BEYOND_ANY_BAR):
                yield (
                    f"materials.{group.material}: bars stretch by more than {BEYOND_ANY_BAR:.0%} without "
                    "breaking, which no real bar does; give eps_u"
                )
        if group.part == "cover" and group.law.carries_tension and math.isfinite(group.law.yield_strain):
            limit = min(group.law.fracture_strain, BEYOND_ANY_BAR)
            if reaches(span, group.outermost(), limit):
                yield (
                    f"materials.{group.material}: a section's steel stretches by more than {limit:.1%}, where it would "
                    "tear; only bars break here, so do not rely on the curve from there on"
                )
        unregularised = group.law.softening and not model.analysis.regularize and group.part == "cover"
        if unregularised and reaches(span, group.outermost(), -group.law.softening[0][0]):
            yield "analysis.regularize is off and concrete has softened: from there on, the mesh shapes the curve"
