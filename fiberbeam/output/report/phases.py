"""The phases of a run, each from the step at which it starts."""

import numpy as np

from fiberbeam.collapse.verdict import is_pushed_on
from fiberbeam.output.tables.verdict import PUSH
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import Summary

Phase = tuple[float, str]
_ARCHING = 0.01  # A thrust below this share of the load at the first peak is none.
_BEFORE = {
    "Cracked": "Uncracked",
    "Yielded": "Before yield",
    "Past the first peak": "Before the first peak",
    "Catenary action": "Before catenary action",
}


def phases(curve: Curve, summary: Summary) -> list[Phase]:
    """Empty if nothing divides the run."""
    if "removal_time" in summary["stages"][-1]:
        return _in_time(curve, summary)
    if (answer := summary.get("removal")) and is_pushed_on(answer):
        names = {0.0: "Up to the actual load", answer["peak_step"]: PUSH, answer["capacity_step"]: "Past the capacity"}
        return [(step, name) for step, name in names.items() if step is not None and step < summary["steps"]]
    first: dict[str, float] = {}
    for event in summary["events"]:
        first.setdefault(event["kind"], event["step"])
    peak = summary["first_peak"]
    starts = (first.get("cracking"), first.get("yield"), peak["step"] if peak["limit_point"] else None)
    found: list[Phase] = []
    # Backwards, so that what first happens during a later phase starts none of its own.
    for step, name in reversed(list(zip((*starts, first.get("catenary")), _BEFORE, strict=True))):
        if step is not None and step < (found[0][0] if found else summary["steps"]):
            found.insert(0, (step, name))
    if found and found[0][0] > 0:
        found.insert(0, (0.0, _BEFORE[found[0][1]]))
    arches = (peak["thrust"] or 0.0) > _ARCHING * abs(peak["load"])
    return [(step, "Yielded and arching" if arches and name == "Yielded" else name) for step, name in found]


def _in_time(curve: Curve, summary: Summary) -> list[Phase]:
    stage, peak = summary["stages"][-1], summary["first_peak"]
    rows = np.flatnonzero(curve["stage"] == stage["stage"])
    if not rows.size:
        return []
    start = max(int(rows[0]) - 1, 0)
    if "follows" in stage:
        names = {0.0: "Earlier stages", float(start): "Up to the greatest swing", peak["step"]: "After it"}
        return [(step, name) for step, name in names.items() if step < summary["steps"]]
    began = curve["time"][start] if curve["time"][start] <= curve["time"][rows[0]] else 0.0
    risen = rows[curve["time"][rows] >= began + stage["removal_time"] * (1 - 1e-9)]
    falls = summary["status"] == "collapsed" and not peak["limit_point"]
    found = [
        (0.0, "Gravity" if "removal" in summary else "Earlier stages"),
        (float(start), "Member lets go" if "removal" in summary else "Load changes"),
    ]
    if risen.size:
        found.append((float(risen[0]), "Falling" if falls else "First swing"))
        if peak["limit_point"] and peak["step"] > risen[0]:
            found.append((peak["step"], "After the first swing"))
    ends = [step for step, _ in found[1:]] + [summary["steps"]]
    return [phase for phase, end in zip(found, ends, strict=True) if phase[0] < end]
