"""`summary["failure"]`: where on the curve strength is lost, and the event that explains it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.model.stages import Stage
from fiberbeam.results.curve import Curve, point
from fiberbeam.results.events.kinds import GRADUAL, SUDDEN
from fiberbeam.results.events.locating import unplaced
from fiberbeam.results.summaries import Event, Failure, MethodLimit, StageEntry, Summary
from fiberbeam.solver.solution import Solution

_SAME_REACH = 0.999  # Numerical: a cycle that repeats an earlier one's reach is on the envelope too.
_AT_THE_LIMIT = ("crushing", "core_crushing", "fracture")


class _Fall(NamedTuple):
    """Steps: of the top from which the load fell, and where strength counts as lost."""

    top: float
    lost: float
    in_cycles: bool = False


def add_failure(summary: Summary, curve: Curve, solution: Solution | None) -> Summary:
    """The answer to a column's loss gets it too, since studies keep that apart from its summary."""
    summary["failure"] = find_failure(summary, curve, solution)
    if "removal" in summary:
        summary["removal"]["failure"] = summary["failure"]
    return summary


def find_failure(summary: Summary, curve: Curve, solution: Solution | None) -> Failure | None:
    """None if the run never loses its strength. The iterative method has no `solution`, and only pushes."""
    events, last = summary["events"], float(summary["steps"])
    stages = {-1 if one.index is None else one.index: one.stage for one in solution.applied} if solution else {}
    if fall := next(_falls(summary, curve, stages), None):
        cause = _cause(events, fall.top, np.ceil(fall.lost)) or _crack_at_the_top(events, curve, fall)
        return _described(cause, curve, _last_strong_step(cause, fall, curve))
    if (limit := summary.get("limit")) and limit["cause"] in (*_AT_THE_LIMIT, "greatest_moment"):
        return _described(_at_the_limit(limit, events, curve), curve, last)
    if summary["status"] != "collapsed":
        return None
    rows = np.flatnonzero(curve["stage"] == curve["stage"][-1])
    if "removal_time" in summary["stages"][-1]:  # The load of a dynamic stage is its input, and has no top.
        cause = _cause(events, float(rows[0] - 1), last) or _last_hinge(events)
        return _described(cause, curve, cause["step"] if cause else last)
    top = float(rows[np.abs(curve["load_factor"][rows]).argmax()])
    stage = stages.get(int(curve["stage"][-1]))
    lost = last if stage and (stage.moves_a_node or _reverses(stage)) else top
    return _described(_cause(events, top, last) or _last_hinge(events), curve, lost)


def _described(cause: Event | None, curve: Curve, step: float) -> Failure:
    cause = cause or unplaced("instability", curve, step)
    failure: Failure = {
        "mode": cause["kind"],
        "member": cause["member"],
        "place": cause["zone"],
        "position": cause["position"],
        "depth": cause["depth"],
        "in_joint": cause["in_joint"],
        **point(curve, float(step)),
    }
    return failure | {"panel": cause["panel"]} if "panel" in cause else failure


def _reverses(stage: Stage) -> bool:
    return isinstance(stage.target, tuple) and len(stage.target) > 1


def _falls(summary: Summary, curve: Curve, stages: Mapping[int, Stage]) -> Iterator[_Fall]:
    """One for each push that loses its strength. Stages that go on moving the same node are one push."""

    def pushed(entry: StageEntry) -> tuple[str, str] | None:
        moves = not stages or stages[entry["stage"]].moves_a_node
        return (entry["node"], entry["direction"]) if moves else None

    for watched, entries in groupby(summary["stages"], pushed):
        numbers = [entry["stage"] for entry in entries]
        parts = [rows for n in numbers if (rows := np.flatnonzero(curve["stage"] == n)).size]
        if watched is None or not parts:
            continue
        # Each stage measures its own load, on top of that which the one before it left.
        left = np.cumsum([0.0, *(curve["load"][rows[-1]] for rows in parts[:-1])])
        rows, load = np.concatenate(parts), np.concatenate([curve["load"][r] + left[n] for n, r in enumerate(parts)])
        moved = curve["displacement"][rows] - curve["displacement"][max(rows[0] - 1, 0)]
        turns_back = len(parts) > 1 and (np.diff(np.abs(moved)) < 0).any()
        if turns_back or any(_reverses(stages[n]) for n in numbers if stages):
            both = (_on_the_envelope(rows, sense * moved, sense * load) for sense in (1, -1))
            fall = min(filter(None, both), key=lambda one: one.lost, default=None)
        else:
            load = load * np.sign(load[np.argmax(np.abs(load) > 1e-3 * np.abs(load).max())])  # As it first acts.
            capacity = summary["removal"]["capacity_step"] if "removal" in summary else None
            fall = _in_a_push(rows, load, int(load.argmax() if capacity is None else np.searchsorted(rows, capacity)))
        if fall:
            yield fall


def _in_a_push(rows: Indices, load: Floats, capacity: int) -> _Fall | None:
    """The fall that ends the `capacity`. The valley between an arch and a stronger catenary comes before it."""
    enough = calibration.STRENGTH_LEFT * np.maximum.accumulate(load)
    below = (load < enough) & (enough > 0)
    if not below[capacity:].any():
        return None
    held = int(np.flatnonzero(~below[: capacity + below[capacity:].argmax()])[-1])
    since = int(np.flatnonzero(below[:held]).max(initial=-1)) + 1
    share = (load[held] - enough[held]) / (load[held] - load[held + 1])
    return _Fall(float(rows[since + load[since : held + 1].argmax()]), float(rows[held] + share))


def _on_the_envelope(rows: Indices, moved: Floats, load: Floats) -> _Fall | None:
    """In one direction. A weak cycle does not count if a longer one regains the strength."""
    outward = (moved > 0) & (np.diff(moved, prepend=0.0) >= 0)
    on = np.flatnonzero(outward & (moved >= _SAME_REACH * np.maximum.accumulate(moved)))
    if not on.size or (enough := calibration.STRENGTH_LEFT * load[on].max()) <= 0 or load[on[-1]] >= enough:
        return None
    held = int(np.flatnonzero(load[on] >= enough)[-1])
    before, after = on[held], on[held + 1]
    lost = before + (load[before] - enough) / (load[before] - load[after]) if after == before + 1 else after
    return _Fall(float(rows[on[load[on].argmax()]]), float(rows[0] + lost), in_cycles=after > before + 1)


def _cause(events: Sequence[Event], top: float, lost: float) -> Event | None:
    """The gravest kind that has happened: its first event since the top, or else its last one before."""
    for kinds in (SUDDEN, *((kind,) for kind in GRADUAL)):
        if found := [event for event in events if event["kind"] in kinds and event["step"] <= lost]:
            return next((event for event in found if event["step"] >= top - 1), found[-1])
    return None


def _last_hinge(events: Sequence[Event]) -> Event | None:
    """In a collapse with nothing broken: the hinge that completed the mechanism, or the crack that no bar crosses."""
    return next((e for kind in ("yield", "cracking") for e in reversed(events) if e["kind"] == kind), None)


def _crack_at_the_top(events: Sequence[Event], curve: Curve, fall: _Fall) -> Event | None:
    """The first crack explains a fall only if the load rose little after it, and no steel has yielded."""
    if any(event["kind"] == "yield" and event["step"] <= fall.top for event in events):
        return None
    cracks = (event for event in events if event["kind"] == "cracking" and event["step"] <= fall.lost)
    peak = abs(curve["load"][int(fall.top)])
    return next((event for event in cracks if calibration.AFTER_CRACKING * abs(event["load"]) >= peak), None)


def _last_strong_step(cause: Event | None, fall: _Fall, curve: Curve) -> float:
    """If the load drops at once, the last state that had the strength says more than a point halfway down a cliff."""
    if fall.in_cycles:
        return fall.lost
    moved, row = curve["displacement"], int(fall.lost)
    if cause and cause["kind"] in SUDDEN and cause["step"] >= fall.top - 1:
        near = abs(moved[row] - cause["displacement"]) <= calibration.AT_ONCE * abs(moved[row])
        return float(cause["step"]) if near or cause["step"] >= row else fall.lost
    drop = 1 - curve["load"][min(row + 1, moved.size - 1)] / (curve["load"][row] or 1.0)
    at_once = abs(moved[min(row + 1, moved.size - 1)] - moved[row]) <= calibration.AT_ONCE * abs(moved[row])
    sheer = at_once and drop > 1 - calibration.STRENGTH_LEFT
    return float(row) if sheer else fall.lost


def _at_the_limit(limit: MethodLimit, events: Sequence[Event], curve: Curve) -> Event:
    """The iterative method ends where a section fails, in both halves of the beam."""
    kind = limit["cause"] if limit["cause"] in _AT_THE_LIMIT else "crushing"
    if (position := limit["position"]) is None:
        return unplaced(kind, curve, limit["step"])
    near = min(
        (event for event in events if event["member"] == "left"),
        key=lambda event: (abs((event["position"] or 0.0) - position), event["kind"] != kind),
        default=unplaced(kind, curve, limit["step"]),
    )
    return {**near, "kind": kind, "position": position, "depth": near["depth"] if near["kind"] == kind else None}
