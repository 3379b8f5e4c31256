"""`summary["removal"]`: the answer to the loss of a column."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fiberbeam.codes.checks.shear import Shear
from fiberbeam.collapse.verdict import Verdict, judge_fall, judge_pushdown, until_it_punches
from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.forms.limits import Limits
from fiberbeam.model.model import Model, combination_in_words
from fiberbeam.results import nodes
from fiberbeam.results.beams import Beams, follow_beams
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import FAILURES
from fiberbeam.results.events.locating import Event
from fiberbeam.results.histories import at_step, first_reaching, greatest_until, last_stage
from fiberbeam.solver.solution import Solution

_SCOPE = "{} is a study, not a check of compliance with UFC 4-023-03."
PUSHED_ON = "The frame carries the actual load. To find the margin, the push went on until it could carry no more."
_ROTATIONS = ("chord_rotation", "plastic_rotation")
_CATENARY = 0.05  # A beam hangs if the slope of its tie force carries this much of its share of the greatest load.


def answer(
    model: Model, mesh: Mesh, solution: Solution, curve: Curve, status: str, events: Sequence[Event], turned: bool,
    shear: Shear | None, punches: tuple[float, str] | None,
) -> dict[str, Any]:  # fmt: skip
    """`turned` tells whether the watched node of a dynamic run has been seen to turn back.

    `punches` is the step at which a flat slab first punches, and the column there.
    """
    removal, loss = model.removal, mesh.structure.loss
    assert removal is not None and loss is not None
    fall = np.array([nodes.displacement(mesh, solution.history, node, "-y") for node in loss.columns]).max(axis=0)
    if removal.method == "dynamic":
        verdict = judge_fall(mesh, solution, curve, status, fall, turned)
    else:
        verdict = judge_pushdown(mesh, solution, curve, status, fall)
    beams = follow_beams(mesh, solution, loss.beams)
    limit = _first_limit(beams, removal.limits, events, shear)
    if punches and punches[0] < verdict.end:
        verdict = until_it_punches(verdict, curve, *punches)
        if not limit or punches[0] < limit["step"]:
            limit = {"step": punches[0], "kind": "punching", "member": punches[1]}
    # The beams of a dynamic run can go on turning after the node has stopped, so there every step counts.
    judged = verdict.end if verdict.peak is None or removal.method == "dynamic" else verdict.peak
    exceeded = limit is not None and limit["step"] <= judged
    limited, top = verdict.capacity, None
    if verdict.capacity:
        top = first_reaching(curve["dynamic_load"], verdict.capacity)
    if limited and limit:
        limited = float(greatest_until(curve["dynamic_load"], min(limit["step"], verdict.end)))

    def margin(capacity: float | None) -> float | None:
        return capacity / loss.demand if capacity is not None and loss.demand > 0 else None

    known = verdict.survives is not None or (exceeded and loss.demand > 0)
    return {
        "columns": list(loss.columns),
        "method": removal.method,
        "survives": verdict.survives,
        "reason": verdict.reason,
        "demand": float(loss.demand),
        "static_capacity": verdict.capacity and float(greatest_until(curve["load"], verdict.end)),
        "capacity": verdict.capacity,
        "capacity_step": top,
        "margin": margin(verdict.capacity),
        "margin_is_lower_bound": verdict.lower_bound,
        "peak_deflection": _at(fall, verdict.peak),
        "peak_step": verdict.peak,
        "within_limits": bool(verdict.survives and not exceeded) if known else None,
        "capacity_within_limits": limited,
        "margin_within_limits": margin(limited),
        "limits": {key: getattr(removal.limits, key) for key in _ROTATIONS},
        "first_limit": limit and {**limit, "deflection": _at(fall, limit["step"])},
        "punches": {"step": punches[0], "column": punches[1]} if punches and punches[0] <= verdict.end else None,
        "beams": _describe(beams, verdict, judged, fall, solution, float(np.abs(curve["load"]).max())),
        "sequence": [
            {"kind": e["kind"], **_named_place(e), "deflection": _at(fall, e["step"])}
            for e in events
            if e["kind"] != "cracking" and e["member"] and e["step"] <= judged
        ],
        "scope": scope(model),
    }


def scope(model: Model) -> str:
    what = "A plane frame without slabs"
    if model.building:
        what = "A run at these loads and strengths" if model.building.slab else "A space frame without slabs"
    if not model.combinations:
        return _SCOPE.format(what)
    others = ", and no other was checked" if len(model.combinations) > 1 else ""
    return f"The loads are those of {combination_in_words(model)}{others}. {_SCOPE.format(what)}"


def is_pushed_on(removal: Mapping[str, Any] | None) -> bool:
    """Whether the end of a run lies beyond the actual load, which the frame carries."""
    return bool(removal and removal["method"] == "pushdown" and removal["survives"])


def is_pushed_to_failure(status: str, removal: Mapping[str, Any] | None) -> bool:
    return status == "collapsed" and is_pushed_on(removal)


def _named_place(event: Event) -> dict[str, str | None]:
    if "panel" in event:
        return {"member": f"slab {event['panel']}", "zone": None}
    return {"member": event.get("member"), "zone": event.get("zone")}


def _at(values: Floats, step: float | None) -> float | None:
    return None if step is None else float(at_step(values, step))


def _first_limit(beams: Beams, limits: Limits, events: Sequence[Event], shear: Shear | None) -> dict[str, Any] | None:
    """The first of: a rotation at its limit and, anywhere in the frame, a failure or shear at its code strength."""
    named = {"shear": "shear_failure"}  # The limit `shear` is the code's check.
    found = [
        (e["step"], named.get(e["kind"], e["kind"]), _named_place(e)["member"]) for e in events if e["kind"] in FAILURES
    ][:1]
    for key in _ROTATIONS:
        turns = getattr(beams, key)
        if (step := first_reaching(turns.max(axis=1, initial=0.0), getattr(limits, key))) is not None:
            found.append((step, key, beams.names[at_step(turns, step).argmax()]))
    if shear and (step := first_reaching(shear.usage.max(axis=1), 1.0)) is not None:
        found.append((step, "shear", shear.members[at_step(shear.usage, step).argmax()]))
    return dict(zip(("step", "kind", "member"), min(found), strict=True)) if found else None


def _describe(
    beams: Beams, verdict: Verdict, judged: float, fall: Floats, solution: Solution, load: float
) -> dict[str, dict[str, float | None]]:
    """The rotations and `tie_force` are those of the actual load, so a frame that does not come to rest has none."""
    columns: dict[str, Sequence[float | None]] = dict.fromkeys((*_ROTATIONS, "tie_force"), [None] * len(beams.names))
    if verdict.peak is not None:
        columns |= {key: greatest_until(getattr(beams, key), judged).tolist() for key in _ROTATIONS}
        columns["tie_force"] = at_step(beams.axial, verdict.peak).tolist()
    columns["max_tie_force"] = greatest_until(beams.axial, verdict.end).tolist()
    rows = last_stage(solution)
    rows = rows[rows <= (verdict.end if verdict.capacity is not None else verdict.peak or verdict.end)]
    # Not where the thrust runs out: the frame's bending puts some floors in tension from the start.
    lift, enough = (
        beams.axial[rows] * np.sin(beams.chord_rotation[rows]),
        _CATENARY * load / max(len(beams.names), 1) or np.inf,
    )
    columns["catenary_onset"] = [_at(fall[rows], first_reaching(one, enough)) if rows.size else None for one in lift.T]
    return {name: {key: values[n] for key, values in columns.items()} for n, name in enumerate(beams.names)}
