"""The load-displacement curve through all stages."""

from typing import cast

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh import loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import is_rotation
from fiberbeam.results import nodes
from fiberbeam.results.histories import rows_from_start
from fiberbeam.results.summaries import Point, StageEntry, Timing, Watched
from fiberbeam.results.watch import displacement_of, watches
from fiberbeam.rounding import FORCE_NOISE, ROUNDING, without_noise
from fiberbeam.solver.convergence import TOLERANCE
from fiberbeam.solver.history import FACTOR, TIME
from fiberbeam.solver.plan import Applied
from fiberbeam.solver.solution import Solution

Curve = dict[str, Floats]


def build_curve(mesh: Mesh, solution: Solution) -> Curve:
    history, factor = solution.history, _factor(mesh, solution)
    moved, load = np.zeros((2, len(factor)))
    noise = _displacement_noise(mesh, solution)
    for number, (applied, watch) in enumerate(zip(solution.applied, watches(mesh, solution), strict=True)):
        rows, rotates = solution.stage == number, is_rotation(watch["direction"])
        moved[rows] = without_noise(displacement_of(mesh, solution, watch)[rows], noise[rotates])
        if grounds := applied.stage.grounds:
            shear = _base_shear(mesh, solution, number, grounds[0].direction if rotates else watch["direction"])[rows]
            load[rows] = without_noise(shear, FORCE_NOISE * solution.largest_load)
        elif _is_drawn(solution, number):
            # Loads that sum to nothing along the direction, such as a couple, are measured by their factor.
            load[rows] = factor[rows] * (_along(mesh, applied, watch) or 1.0) + 0.0
    curve = {"displacement": moved, "load": load}
    if mesh.structure.thrust_at is not None:
        thrust = nodes.reaction(mesh, history, mesh.structure.thrust_at, "x")
        curve["thrust"] = without_noise(thrust, FORCE_NOISE * solution.largest_load)
    if any(applied.stage.gauge for applied in solution.applied):
        weights = np.array([loads.watched(mesh, a.stage) for a in solution.applied])
        gauged = np.array([bool(a.stage.gauge) for a in solution.applied])[solution.stage]
        gauge = np.where(gauged, (history.u * weights[solution.stage]).sum(axis=1), 0.0)
        curve["gauge"] = without_noise(gauge, min(noise))
    if any(applied.stage.control == "dynamic" for applied in solution.applied):
        curve["time"] = history.scalars[:, TIME].copy()
    stage = np.array([-1 if applied.index is None else applied.index for applied in solution.applied])
    return curve | {"load_factor": factor, "stage": stage[solution.stage]}


def _base_shear(mesh: Mesh, solution: Solution, number: int, direction: str) -> Floats:
    """The force of the structure on its supports along a direction, less what that was when the stage began."""
    total = -np.sum([nodes.reaction(mesh, solution.history, node, direction) for node in mesh.structure.supports], 0)
    return np.asarray(total - total[rows_from_start(solution, number)[:1]].sum())


def _displacement_noise(mesh: Mesh, solution: Solution) -> tuple[float, float]:
    """The displacement and the rotation that are nothing beside the greatest of the run."""
    u, size = solution.history.u, mesh.longest
    reach = np.maximum(u.max(axis=0), -u.min(axis=0))[mesh.node_dofs]
    noise = ROUNDING * float((reach * np.where(np.array(mesh.of_six) < 3, 1, size)).max())
    return noise, noise / size


def _factor(mesh: Mesh, solution: Solution) -> Floats:
    """The load factor. One that the solver finds is zero if its loads are within what it may leave out of balance."""
    factor, size = solution.history.scalars[:, FACTOR].copy(), mesh.longest
    for number, applied in enumerate(solution.applied):
        rows, total = solution.stage == number, np.abs(applied.load[loads.CONSTANT])
        total[mesh.formulation.rotation_dofs(mesh.elements)] /= size
        found = TOLERANCE * solution.largest_load / total.sum() if applied.stage.moves_a_node else 0.0
        factor[rows] = without_noise(factor[rows], max(found, ROUNDING * np.abs(factor[rows]).max(initial=0.0)))
    return factor


def _along(mesh: Mesh, applied: Applied, watch: Watched) -> float:
    """A stage's load along a direction, with the support that its removed members gave to the watched node."""
    axis, sign = mesh.axis_and_sign(direction := watch["direction"])
    total = loads.resultant(mesh, applied.load, direction)
    if applied.stand_in is not None and "member" not in watch:
        total -= sign * float(applied.stand_in[mesh.nodes[watch["node"]][axis]])
    return total if abs(total) > ROUNDING * abs(loads.resultant(mesh, np.abs(applied.load), direction)) else 0.0


def measures(mesh: Mesh, solution: Solution) -> list[StageEntry]:
    """For each stage: its `stage` number in the curve, where it is watched, and what its `load` is."""
    described: list[StageEntry] = []
    for number, (applied, watch) in enumerate(zip(solution.applied, watches(mesh, solution), strict=True)):
        along = not _is_drawn(solution, number) or _along(mesh, applied, watch) != 0
        load = ("moment" if is_rotation(watch["direction"]) else "force") if along else "factor"
        index = -1 if applied.index is None else applied.index
        entry: StageEntry = {"stage": index, **watch, "load": "base shear" if applied.stage.ground else load}
        entry.update(cast(Timing, applied.timing or {}))
        if applied.stage.follows_a_record:
            entry["follows"] = "ground" if applied.stage.ground else "series"
        described.append(entry)
    return described


def _is_drawn(solution: Solution, number: int) -> bool:
    """Whether a stage has a load on the curve. One that only prepares for a later stage has none."""
    watched = [n for n, applied in enumerate(solution.applied) if applied.stage.node is not None]
    return number in watched or number > max(watched, default=len(solution.applied) - 2)


def point(curve: Curve, step: float) -> Point:
    """The curve at a step, which may lie between two converged ones."""
    before = int(step)
    after, share = min(before + 1, len(curve["load"]) - 1), step - before
    new_stage = share > 0 and curve["stage"][before] != curve["stage"][after]

    def at(key: str) -> float:
        start = 0.0 if key == "load" and new_stage else curve[key].item(before)
        value = float(start + share * (curve[key].item(after) - start))
        return 0.0 if abs(value) <= ROUNDING * abs(start) else value

    thrust = at("thrust") if "thrust" in curve else None
    found: Point = {"load": at("load"), "displacement": at("displacement"), "thrust": thrust, "step": step}
    if "time" in curve:
        found["time"] = at("time")
    return found
