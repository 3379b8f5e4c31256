"""Which steps become frames, and at what times."""

import math
from collections.abc import Sequence

import numpy as np

from fiberbeam.output.tables.verdict import leading_step
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.summaries import Summary

MOST_FRAMES = 100
_NUDGE = 1e-7  # Of the whole duration.


def choose_steps(summary: Summary, most: int | None = MOST_FRAMES) -> list[int]:
    """The ends, peaks and failure, each kind's first event, both sides of each lost bar and punching; even steps."""
    last = summary["steps"]
    if most is None or last < most:
        return list(range(last + 1))
    steps, seen = {0, last, math.ceil(summary["first_peak"]["step"]), leading_step(summary)[0]}, set()
    if failure := summary.get("failure"):
        steps.add(math.ceil(failure["step"]))
    for event in summary["events"]:
        step = math.ceil(event["step"])
        if event["kind"] in (*LOSSES, "punching"):
            steps |= {step, min(step + 1, last)}
        elif event["kind"] not in seen:
            seen.add(event["kind"])
            steps.add(step)
    # However many bars break, the rest of the run still gets some frames.
    even = np.linspace(0, last, max(most - len(steps), most // 5) + 2)
    return sorted(steps.union(even.round().astype(int).tolist()))


def frame_times(curve: Curve, steps: Sequence[int]) -> list[float]:
    """Real time if the curve has a clock that only runs forward, else the step."""
    times = np.asarray(curve["time"], float)[list(steps)] if "time" in curve else np.zeros(1)
    if not (times[-1] > times[0] and (np.diff(times) >= 0).all()):
        return [float(step) for step in steps]
    # Static steps and fractures take no time, and ParaView would merge frames that share one.
    rising = times.tolist()
    for index in range(1, len(rising)):
        if rising[index] <= rising[index - 1]:
            rising[index] = rising[index - 1] + _NUDGE * float(np.abs(times).max())
    return rising
