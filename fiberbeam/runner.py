"""From a model to its result."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fiberbeam.mesh.mesh import Mesh, build_mesh
from fiberbeam.model.files import Source, load
from fiberbeam.model.model import Model
from fiberbeam.reading.limits import OUT_OF_MEMORY
from fiberbeam.results.result import Result
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.solver.stages import solve

if TYPE_CHECKING:
    from fiberbeam.studies.scan import Scan
    from fiberbeam.studies.sweep import Sweep


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run, a sweep or a scan.

    `result` is what had been done: a `Result` of the converged steps, or a `Sweep` or `Scan` of the finished cases.
    """

    def __init__(self, result: "Result | Sweep | Scan") -> None:
        super().__init__(result.summary["message"])
        self.result = result


def run(model: Source, *, progress: Callable[[float], None] | None = None) -> Result:
    """Analyse a model, or anything that `load` reads. `progress` is called now and then with the share done.

    A model that will take very long, or too much memory, gives a warning before it starts.
    """
    try:
        model = load(model)
        mesh = None if model.analysis.method == "iterative" else build_mesh(model)
        forewarn(cost(model, mesh))
        return analyse(model, progress, mesh=mesh)
    except MemoryError as error:
        raise MemoryError(OUT_OF_MEMORY) from error


def analyse(
    model: Model, progress: Callable[[float], None] | None = None, step_scale: float = 1.0, mesh: Mesh | None = None
) -> Result:
    """As `run`, with no forecast, and with every step `step_scale` times its usual size."""
    result: Result
    if model.analysis.method == "iterative":
        from fiberbeam.methods.mansour.result import IterativeResult

        result = IterativeResult(model, progress, step_scale)
        interrupted = result._path.cause == "interrupted"
    else:
        mesh = mesh or build_mesh(model)
        solution, interrupted = solve(model, mesh, progress, step_scale)
        result = Result(model, mesh, solution)
    if interrupted:
        raise Interrupted(result)
    return result
