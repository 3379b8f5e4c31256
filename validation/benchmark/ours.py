"""Measurements of fiberbeam. Each is meant to be called in a new process."""

from dataclasses import dataclass

import fiberbeam as fb
from validation.benchmark import cases
from validation.benchmark.cases import Table
from validation.benchmark.isolate import Time, fastest, peak_memory, timed
from validation.benchmark.job import Run

SWEEP_RUNS = 32


def warm_up(model: Table) -> None:
    """Load the machine code and the modules that `model` needs, on a structure too small to raise the peak memory."""
    sudden = model.get("removal", {}).get("method") == "dynamic"
    small = (
        cases.frame(2, 1, method="dynamic", duration=0.01, steps=2) if sudden else cases.frame(2, 1, target=5, steps=2)
    )
    fb.run(small)


def run(model: Table, repeat: int) -> Run:
    warm_up(model)
    time, result = fastest(lambda: fb.run(model), repeat)
    curve, summary = result.curve, result.summary
    last = curve["stage"] == curve["stage"][-1]
    x, y = (
        curve[key][last].tolist() for key in (("time", "displacement") if "time" in curve else ("displacement", "load"))
    )
    counts = summary["steps"], result._solution.effort["evaluations"], summary["sections"], summary["fibers"]
    return Run(time, peak_memory(), summary["status"] == "completed", *counts, x, y)


def memory(model: Table) -> tuple[float, float]:
    """The peak in MB before a run, and after it and a query of every member's forces and middle fibers."""
    warm_up(model)
    before, result = peak_memory(), fb.run(model)
    for member in result._mesh.members:
        result.section_forces(member)
        result.fibers(member, "middle")
    return before, peak_memory()


def sweep(workers: int, repeat: int) -> Time:
    """The time includes starting the workers."""
    from fiberbeam.studies.sweep import sweep as run_sweep

    model, loads = cases.frame(6, 10), [20 + 8 * run / SWEEP_RUNS for run in range(SWEEP_RUNS)]
    warm_up(model)
    return fastest(lambda: run_sweep(model, grid={"frame.line_load": loads}, workers=workers), repeat)[0]


@dataclass(frozen=True)
class Profile:
    """Seconds in each phase of `run`. `fibers` is the part of `solve` that one pass an evaluation would take."""

    load: float
    mesh: float
    solve: float
    result: float
    fibers: float
    per_fiber: float


def profile(model: Table, repeat: int) -> Profile:
    from fiberbeam.mesh.mesh import build_mesh
    from fiberbeam.sections.integration import integrator, unloaded
    from fiberbeam.solver.stages import solve

    warm_up(model)
    loading, loaded = fastest(lambda: fb.load(model), repeat)
    meshing, mesh = fastest(lambda: build_mesh(loaded), repeat)
    solving, (solution, _) = fastest(lambda: solve(loaded, mesh), repeat)
    reading, _ = fastest(lambda: fb.Result(loaded, mesh, solution), repeat)

    sections, integrate = unloaded(mesh.fibers), integrator(mesh.fibers.strains)
    sections.strain[:] = solution.history.strain[len(solution.stage) // 2]
    calls = max(10, 10_000_000 // sections.integrity.size)
    one_pass = min(timed(lambda: [integrate(sections) for _ in range(calls)])[0].wall for _ in range(5)) / calls
    fibers, per_fiber = one_pass * solution.effort["evaluations"], one_pass / sections.integrity.size
    return Profile(loading.wall, meshing.wall, solving.wall, reading.wall, fibers, per_fiber)
