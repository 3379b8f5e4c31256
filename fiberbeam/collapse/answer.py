"""`summary["removal"]`: the answer to the loss of a column."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from fiberbeam import calibration
from fiberbeam.codes.checks.shear import Shear
from fiberbeam.collapse.verdict import Run, Verdict, judge_loss
from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.directions import IN_SPACE
from fiberbeam.model.forms.limits import Limits
from fiberbeam.model.load_path import is_upright
from fiberbeam.model.model import Model, combination_in_words
from fiberbeam.model.structure import Structure, directions_of
from fiberbeam.results.beams import Beams, follow_beams
from fiberbeam.results.events.kinds import FAILURES
from fiberbeam.results.histories import at_step, first_reaching, greatest_until, last_stage
from fiberbeam.results.summaries import BeamDemand, Damage, Event, FirstLimit, Removal
from fiberbeam.solver.solution import Solution

_SCOPE = "{} is a study, not a check of compliance with UFC 4-023-03."
_ROTATIONS = ("chord_rotation", "plastic_rotation")


def answer(model: Model, run: Run, events: Sequence[Event], shear: Shear | None) -> Removal:
    """Its `failure` is found later, from the whole summary."""
    removal, loss, curve, fall = model.removal, run.mesh.structure.loss, run.curve, run.fall
    assert removal is not None and loss is not None
    verdict, beams = judge_loss(run), follow_beams(run.mesh, run.solution, loss.beams)
    limit = _first_limit(beams, removal.limits, events, shear, fall)
    punching = next((one for one in events if one["kind"] == "punching" and one["step"] <= verdict.end), None)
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
        "lost": _lost(run.mesh.structure, loss.columns),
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
        "first_limit": limit,
        "punches": {"step": punching["step"], "column": punching["member"] or ""} if punching else None,
        "beams": _describe(beams, verdict, judged, fall, run.solution, float(np.abs(curve["load"]).max())),
        "sequence": [
            _damage(e, fall) for e in events if e["kind"] != "cracking" and e["member"] and e["step"] <= judged
        ],
        "scope": scope(model),
        "failure": None,
    }


def _lost(structure: Structure, names: Sequence[str]) -> str:
    """As in "columns A1-1, B1-1 and part of wall core:1-1"."""
    kinds: dict[str, list[str]] = {}
    is_cut = any(role.kind == "wall" and not role.part_of for role in structure.roles.values())
    for name in names:
        member = structure.members_named([name])[0]
        kind = "column" if is_upright(structure, member) else "beam"
        if structure.roles and structure.roles[member].kind == "wall":
            kind = "part of wall" if is_cut else "wall"
        kinds.setdefault(kind, []).append(name)
    return " and ".join(f"{kind}{'s' if len(own) > 1 else ''} {', '.join(own)}" for kind, own in kinds.items())


def scope(model: Model) -> str:
    what = "A plane frame without slabs"
    if model.building and model.building._slabs_named():
        what = "A run at these loads and strengths"
    elif model.building or directions_of(model.nodes) == IN_SPACE:
        what = "A space frame without slabs"
    if not model.combinations:
        return _SCOPE.format(what)
    others = ", and no other was checked" if len(model.combinations) > 1 else ""
    return f"The loads are those of {combination_in_words(model)}{others}. {_SCOPE.format(what)}"


def _damage(event: Event, fall: Floats) -> Damage:
    member, zone = (f"slab {event['panel']}", None) if "panel" in event else (event["member"], event["zone"])
    return {"kind": event["kind"], "member": member, "zone": zone, "deflection": float(at_step(fall, event["step"]))}


def _at(values: Floats, step: float | None) -> float | None:
    return None if step is None else float(at_step(values, step))


def _first_limit(
    beams: Beams, limits: Limits, events: Sequence[Event], shear: Shear | None, fall: Floats
) -> FirstLimit | None:
    """The first of: a rotation at its limit and, anywhere in the frame, a failure or shear at its code strength."""
    found: list[tuple[float, str, str | None]] = []
    if failure := next((event for event in events if event["kind"] in FAILURES), None):
        kind = "shear_failure" if failure["kind"] == "shear" else failure["kind"]  # The limit `shear` is the code's.
        found.append((failure["step"], kind, _damage(failure, fall)["member"]))
    for key in _ROTATIONS:
        turns = getattr(beams, key)
        if (step := first_reaching(turns.max(axis=1, initial=0.0), getattr(limits, key))) is not None:
            found.append((step, key, beams.names[at_step(turns, step).argmax()]))
    if shear and (step := first_reaching(shear.usage.max(axis=1), 1.0)) is not None:
        found.append((step, "shear", shear.members[at_step(shear.usage, step).argmax()]))
    return _limit(*min(found), fall) if found else None


def _limit(step: float, kind: str, member: str | None, fall: Floats) -> FirstLimit:
    return {"step": step, "kind": kind, "member": member, "deflection": float(at_step(fall, step))}


def _describe(
    beams: Beams, verdict: Verdict, judged: float, fall: Floats, solution: Solution, load: float
) -> dict[str, BeamDemand]:
    """The rotations and `tie_force` are those of the actual load, so a frame that does not come to rest has none."""
    columns: dict[str, Sequence[float | None]] = dict.fromkeys((*_ROTATIONS, "tie_force"), [None] * len(beams.names))
    if verdict.peak is not None:
        columns |= {key: greatest_until(getattr(beams, key), judged).tolist() for key in _ROTATIONS}
        columns["tie_force"] = at_step(beams.axial, verdict.peak).tolist()
    columns["max_tie_force"] = greatest_until(beams.axial, verdict.end).tolist()
    rows = last_stage(solution)
    rows = rows[rows <= (verdict.end if verdict.capacity is not None else verdict.peak or verdict.end)]
    # Not where the thrust runs out: the frame's bending puts some floors in tension from the start.
    lift = beams.axial[rows] * np.sin(beams.chord_rotation[rows])
    enough = calibration.CATENARY_SHARE * load / max(len(beams.names), 1) or np.inf
    columns["catenary_onset"] = [_at(fall[rows], first_reaching(one, enough)) if rows.size else None for one in lift.T]
    return {name: cast(BeamDemand, {key: columns[key][n] for key in columns}) for n, name in enumerate(beams.names)}
