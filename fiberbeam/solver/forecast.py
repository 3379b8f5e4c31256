"""A rough forecast of a run's time and memory, so that a very large one says so before it starts."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
lazy import psutil

from fiberbeam.elements.element import BEAM, STRIP
from fiberbeam.errors import CostWarning
from fiberbeam.inputs import limits
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.mesh.loads import CONSTANT
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.solver import records
from fiberbeam.solver.mass import lumped_mass
from fiberbeam.solver.plan import Applied, bytes_a_step, elements_of, plan
from fiberbeam.solver.records import STEPS_A_PERIOD
from fiberbeam.solver.static_stage import planned_steps
from fiberbeam.solver.vibration import excited_mode, first_flexibility

# Measured on the bundled beam and frame, with the default laws, on one core of the machine of docs/speed.md.
_SECONDS_A_FIBER_STEP, _FIBERS_AN_UNKNOWN = 8e-8, 5
_WITH_STRIPS = 6  # Strips among members make long steps of many iterations, and their bars add more steps.
_BYTES_AT_START, _BYTES_A_FIBER = 2e8, 150
_HISTORY_COPIES = 1.5  # Two are held for a moment whenever it outgrows its arrays.
_USUAL_PERIOD, _USUAL_TIME_STEPS = 0.1, 200
_BRIEF = 2.0  # s. The period of a longer stage is worth finding, though that needs the compiled solver.
_MOST_SAMPLED = 4


class Cost(NamedTuple):
    seconds: float = 0.0
    memory: float = 0.0


def cost(model: Model, mesh: Mesh | None = None, step_scale: float = 1.0) -> Cost:
    """Of the planned steps. The solver adds more where it meets trouble, and a collapse ends a run sooner."""
    if model.analysis.method == "iterative":
        return Cost()
    mesh = mesh or build_mesh(model)
    return cost_of_plan(mesh, plan(model, mesh), step_scale)


def cost_of_plan(mesh: Mesh, applied: Sequence[Applied], step_scale: float = 1.0) -> Cost:
    steps = sum(_steps(mesh, applied, number) for number in range(len(applied))) / step_scale
    fibers = sum(placed.points.size for placed in mesh.placed)
    effort = _WITH_STRIPS if {BEAM, STRIP} <= set(mesh.elements["kind"].tolist()) else 1
    return Cost(
        _SECONDS_A_FIBER_STEP * effort * steps * (fibers + _FIBERS_AN_UNKNOWN * mesh.dof_count),
        _BYTES_AT_START + _BYTES_A_FIBER * fibers + _HISTORY_COPIES * steps * bytes_a_step(mesh),
    )


def _steps(mesh: Mesh, applied: Sequence[Applied], number: int) -> float:
    stage = applied[number].stage
    if stage.follows_a_record:  # The steps' error usually halves them again.
        lasts = stage.duration or records.length(stage)
        readings = max(int((times <= lasts).sum()) for times, _ in records.tables(stage))
        longest = records.longest_step(stage, 3 * _USUAL_PERIOD)
        return max(stage.steps or _USUAL_TIME_STEPS, 2 * readings, lasts / longest)
    if stage.control != "dynamic" or stage.steps:
        return planned_steps(stage)
    lasts = stage.duration or stage.removal_time or 0.0
    period = _period(mesh, applied[: number + 1]) if lasts > _BRIEF else None
    return max(_USUAL_TIME_STEPS, STEPS_A_PERIOD * lasts / (period or _USUAL_PERIOD))


def _period(mesh: Mesh, applied: Sequence[Applied]) -> float:
    """Of the last of these stages, if each reaches its target."""
    applied = [replace(one, factor=one.planned_factor()) for one in applied]
    lost = elements_of(mesh, [member for one in applied for member in one.stage.remove])
    mass, push = lumped_mass(mesh, applied, lost), applied[-1].load[CONSTANT, : mesh.free].copy()
    for member in applied[-1].stage.remove:  # What it held up falls.
        top = mesh.nodes[max(mesh.framework.members[member].nodes, key=lambda node: mesh.framework.nodes[node][1])]
        push[top[1:2][top[1:2] < mesh.free]] -= np.abs(push).max() or 1.0
    return excited_mode(first_flexibility(mesh, lost), mass, push)[0]


def cost_of_cases(
    models: Sequence[Model], workers: int, mesh_of: Callable[[Model], Mesh | None] = lambda model: None
) -> Cost:
    """From a few of the cases, spread through the list, with so many `workers` running at once."""
    costs = []
    for place in np.linspace(0, len(models) - 1, min(len(models), _MOST_SAMPLED)):
        with suppress(Exception):  # The case reports its own trouble when its turn comes.
            costs.append(cost(model := models[round(place)], mesh_of(model)))
    seconds, memory = np.transpose(costs or [Cost()])
    return Cost(seconds.mean() * len(models) / workers, memory.max() * workers)


def doubts(*in_turn: Cost, what: str = "this model") -> list[str]:
    """What to say of runs that are made in turn and are all kept. Nothing, if they are of an ordinary size."""
    seconds, memory = np.sum(in_turn, axis=0)
    fix = "fewer steps or elements, a shorter duration or a lower analysis.refine"
    found = []
    if seconds > limits.LONG_RUN_SECONDS:
        time = f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.0f} hours"
        found.append(f"{what} may take roughly {time}; for less, give {fix}")
    if memory > limits.SMALL_MEMORY and memory > limits.SHARE_OF_MEMORY * (has := machine_memory()):
        found.append(
            f"{what} may need roughly {memory / 1e9:,.1f} GB of memory, and this computer has {has / 1e9:,.1f} GB; "
            f"for less, give {fix}"
        )
    return found


def forewarn(*in_turn: Cost, what: str = "this model") -> None:
    for doubt in doubts(*in_turn, what=what):
        warnings.warn(doubt, CostWarning, stacklevel=3)


def machine_memory() -> int:
    """In bytes. A container, or a job on a shared machine, may be allowed less than the machine has."""
    memory = int(psutil.virtual_memory().total)
    with suppress(OSError, ValueError):
        memory = min(memory, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(AttributeError):  # Windows and macOS have no such limit.
        allowed = psutil.Process().rlimit(psutil.RLIMIT_AS)[0]
        memory = min(memory, allowed) if allowed > 0 else memory
    return memory
