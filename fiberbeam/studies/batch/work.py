"""What a worker does. The solver is imported late, so that a worker can be set up before it loads."""

import pickle
import time
from collections.abc import Callable, Iterable
from typing import Any

from fiberbeam.errors import OUT_OF_MEMORY, ModelError
lazy from fiberbeam import runner
lazy from fiberbeam.results.state import last_state
lazy from fiberbeam.studies.batch.meshes import shared_mesh

Outcome = dict[str, Any]
Progress = Callable[[float], None]
Task = Callable[[Any, Progress | None], Outcome]

REPORT_EVERY = 0.5  # s
ONE_THREAD = dict.fromkeys(
    ("FIBERBEAM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_ROD = {
    "self_weight": True,
    "sections": {"rod": {"type": "elastic", "E": 3e4, "area": 1e4, "inertia": 1e7, "density": 2.5e-9}},
    "nodes": {"root": [0, 0], "tip": [1000, 0]},
    "members": {"rod": {"nodes": ["root", "tip"], "section": "rod"}},
    "supports": {"root": "fixed"},
}


def throttled(progress: Progress) -> Progress:
    """Pass on at most one report in each interval."""
    last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if (now := time.monotonic()) - last >= REPORT_EVERY:
            last = now
            progress(float(share))

    return report


def solve(model: Any, progress: Progress | None) -> Outcome:
    try:
        if isinstance(model, bytes):  # With a user's law: see own_laws.py.
            model = pickle.loads(model)
        result = runner.analyse(model, progress, mesh=shared_mesh(model))  # The study has already forecast its cost.
    except MemoryError:
        return failure(MemoryError(OUT_OF_MEMORY))
    except ModelError as error:
        return {"status": "invalid", "message": str(error)}
    except Exception as error:
        return failure(error)
    summary: dict[str, Any] = dict(result.summary)
    if model.combination is not None and not model.removal and summary["status"] == "completed":  # For an envelope.
        summary["state"] = last_state(result)
    return {"status": summary["status"], "message": summary["message"], "summary": summary, "curve": dict(result.curve)}


def failure(error: BaseException) -> Outcome:
    return {"status": "failed", "message": f"{type(error).__name__}: {error}"}


def killed() -> Outcome:
    return {"status": "killed", "message": "Its worker died, and so did the next one; it may need more memory."}


def warm_up(controls: Iterable[str] = ("displacement",)) -> None:
    """Compile or load the kernels of these kinds of stage, by running a rod."""
    stages: list[dict[str, Any]] = [
        {"control": "displacement", "node": "tip", "direction": "y", "target": 1, "steps": 1}
    ]
    if "arc_length" in controls:
        stages.append({"control": "arc_length", "node": "tip", "direction": "y", "target": 2})
    if "dynamic" in controls:
        stages.append({"control": "dynamic", "loads": [{"node": "tip", "y": -1}], "duration": 0.01})
    runner.run(_ROD | {"stages": stages})
