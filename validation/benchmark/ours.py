"""Measurements of fiberbeam. Each is meant to be called in a new process."""

import fiberbeam as fb
from validation.benchmark import cases
from validation.benchmark.cases import Table
from validation.benchmark.isolate import fastest, peak_memory
from validation.benchmark.job import Run


def _warm_up(model: Table) -> None:
    """Load the machine code and the modules that `model` needs, on a structure too small to raise the peak memory."""
    if "removal" in model:
        brief = {"method": model["removal"].get("method", "pushdown"), "steps": 2, "target": 5, "duration": 0.01}
        form = cases.building if "slabs" in model else cases.space_frame if "building" in model else cases.frame
        model = form(1 if "building" in model else 2, 1, **brief) | {
            key: model[key] for key in ("materials", "sections", "analysis") if key in model
        }
    fb.run(model)


def run(model: Table, repeat: int) -> Run:
    _warm_up(model)
    before = peak_memory()
    seconds, result = fastest(lambda: fb.run(model), repeat)
    curve, summary = result.curve, result.summary
    if summary["status"] == "stalled" or curve["stage"][-1] < len(summary["stages"]) - 1:  # Its time would mislead.
        raise RuntimeError(summary["message"])
    last = curve["stage"] == curve["stage"][-1]
    keys = ("time", "displacement") if "time" in curve else ("displacement", "load")
    x, y = (curve[key][last].tolist() for key in keys)
    finished = summary["status"] == "completed"
    return Run(seconds, finished, summary["steps"], summary["fibers"], x, y, (before, peak_memory()))


def scan(model: str, workers: int) -> float:
    """The time includes starting the workers."""
    fb.run(fb.load(model, {"removal.target": 5, "removal.steps": 2}))
    seconds, study = fastest(lambda: fb.scan(model, workers=workers), 1)
    if unfinished := [case.message for case in study.cases if case.status not in ("completed", "collapsed")]:
        raise RuntimeError(unfinished[0])
    return seconds
