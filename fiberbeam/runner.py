"""From a model, or a saved file, to its result."""

import os
from collections.abc import Callable
from typing import Any

from fiberbeam.errors import OUT_OF_MEMORY
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.model import Model, expanded_once
from fiberbeam.result import Progress, Result
from fiberbeam.solver.forecast import cost_of_plan, forewarn
from fiberbeam.solver.plan import Applied, plan


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run, a sweep or a scan.

    `result` is what had been done: a `Result` of the converged steps, or a `Sweep` or `Scan` of the finished cases.
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result.summary["message"])
        self.result = result


def result_type(method: str) -> type[Result]:
    """The one place where `analysis.method` is chosen."""
    if method == "iterative":
        from fiberbeam.methods.mansour.result import IterativeResult

        return IterativeResult
    if method != "finite_element":  # In a file that a later release saved.
        raise NotImplementedError(f"the method {method!r:.40}")
    return Result


def run(model: Source, *, progress: Callable[[float], None] | None = None) -> Result:
    """Analyse a model, or anything that `load` reads. `progress` is called now and then with the share done.

    A model that will take very long, or too much memory, gives a warning before it starts.
    """
    try:
        with expanded_once():
            model = load(model)
            mesh = result_type(model.analysis.method)._build_mesh(model)
        if mesh is None:  # The iterative method is always quick.
            return analyse(model, progress)
        forewarn(cost_of_plan(mesh, stages := plan(model, mesh)))
        return analyse(model, progress, mesh=mesh, stages=stages)
    except MemoryError as error:
        raise MemoryError(OUT_OF_MEMORY) from error


def analyse(
    model: Model,
    progress: Progress = None,
    step_scale: float = 1.0,
    mesh: Mesh | None = None,
    stages: list[Applied] | None = None,
) -> Result:
    """As `run`, with no forecast, and with every step `step_scale` times its usual size.

    The `mesh`, and the `stages` planned on it, are found here unless they are given.
    """
    result, interrupted = result_type(model.analysis.method)._solve(model, progress, step_scale, mesh, stages)
    if interrupted:
        raise Interrupted(result)
    return result


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a file from `Result.save`, or the folder of a `fiberbeam run --save`.

    Raises ModelError if the file is damaged, too large, from a newer fiberbeam, or not a saved result.
    """
    from fiberbeam.output.saving import open_result

    return open_result(path, result_type)
