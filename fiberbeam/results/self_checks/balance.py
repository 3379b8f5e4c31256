"""A run's check of itself: its reactions against its loads, and its work against its energy."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import NEVER, SPRING
from fiberbeam.elements.spring import shares
from fiberbeam.mesh.loads import CONSTANT, turned
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.turning import swings, times
from fiberbeam.model.vectors import cross
from fiberbeam.results import energy
from fiberbeam.results.springs import springs_out_of_line
from fiberbeam.solver import records
from fiberbeam.solver.history import RESIDUAL
from fiberbeam.solver.plan import Applied
from fiberbeam.solver.solution import Solution

_OUT_OF_BALANCE = 1e-3  # A converged step is some thousand times closer.
_LOST_AT_REST, _LOST_IN_MOTION = 0.02, 0.1
_JUMP = 0.1  # A rotation in one step, in rad, beyond which the trapezoidal rule says little of its work.
_STEPS_LOOKED_AT = 8


def warnings(mesh: Mesh, solution: Solution) -> Iterator[str]:
    if len(solution.stage) < 2:
        return
    if (error := out_of_balance(mesh, solution)) > _OUT_OF_BALANCE:
        yield (
            f"the forces are out of balance by {error:.1%} of the loads, so do not rely on them; "
            "look for a member or a spring that is far stiffer or far softer than the rest"
        )
    yield from springs_out_of_line(mesh, solution)
    at_rest, in_motion = energy_errors(mesh, solution)
    if at_rest > _LOST_AT_REST or in_motion > _LOST_IN_MOTION:
        yield (
            f"the work of the loads and the energy of the structure differ by {max(at_rest, in_motion):.0%}, "
            "which no jump or fracture explains; give more steps, and compare the answers"
        )


def _is_dynamic(solution: Solution) -> Indices:
    return np.array([applied.timing is not None for applied in solution.applied])[solution.stage]


def out_of_balance(mesh: Mesh, solution: Solution) -> float:
    """The worst sum of the loads and reactions, or of their moments in the deformed shape, over their sizes.

    Accelerations are not kept, so a step in time has only its residual to show, which includes its inertia.
    """
    history, still = solution.history, np.flatnonzero(~_is_dynamic(solution))
    worst = float(history.scalars[:, RESIDUAL].max() / solution.largest_load)
    ends = still[np.append(np.diff(solution.stage[still]) > 0, True)] if still.size else still
    rows = np.union1d(*(some[:: -(some.size // _STEPS_LOOKED_AT + 1)] for some in (still, ends)))
    if not rows.size:
        return worst
    acting = turned(mesh, _loads(solution, rows), history.u, rows)
    for node, axis, element in mesh.supports:
        if element is None and node in mesh.structure.supports:
            dof = mesh.nodes[node][axis]
            acting[:, dof] += history.reactions[rows, dof - mesh.free]
    springs, on_arms = np.flatnonzero(mesh.elements["kind"] == SPRING), np.zeros(3)
    if springs.size:
        resisted = -history.force[rows[:, None], 0, mesh.elements["sections"][springs, 0], None]
        resisted = resisted * shares(mesh.formulation, mesh.elements[springs])
        (other, held), arms = mesh.node_dofs[springs].swapaxes(0, 1), mesh.arms[springs, 1]
        np.add.at(acting.T, held, resisted.transpose(1, 2, 0))
        np.subtract.at(acting.T, other, resisted.transpose(1, 2, 0))  # The ground is no point of the structure.
        arms = arms + times(swings(mesh, history.u, rows, held), arms) * mesh.corotational
        on_arms = cross(arms, mesh.vectors(resisted)[0]).sum(axis=1)

    (dofs, places), size = _points(mesh), mesh.structure.size
    (force, couple), moved = mesh.vectors(acting[:, dofs]), mesh.vectors(history.u[rows][:, dofs])[0]
    levered = cross(places - mesh.structure.centre + moved * mesh.corotational, force)
    moment = (levered + couple).sum(axis=1) + on_arms
    scale = max((_size(force) + _size(couple) / size).sum(axis=1).max(), solution.largest_load)
    return max(worst, float(np.maximum(_size(force.sum(axis=1)), _size(moment) / size).max() / scale))


def _size(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("...i,...i", vectors, vectors)))


def _loads(solution: Solution, rows: Indices) -> Floats:
    """The loads on every degree of freedom at some steps, with the forces that removed members have yet to let go."""
    factors = solution.factors()[rows]
    total = np.einsum("rs,s...->r...", factors, [applied.load for applied in solution.applied])
    for number, applied in enumerate(solution.applied):
        if applied.stand_in is not None and applied.dropped is not None:
            since = (solution.stage[rows] >= number) & (rows > 0)
            total[since] -= applied.dropped
            total[since, CONSTANT] += (1 - factors[since, number, None]) * applied.stand_in
    return np.asarray(total)


def _points(mesh: Mesh) -> tuple[Indices, np.ndarray]:
    """The degrees of freedom of every node and every point between two elements, and where those are."""
    between = np.flatnonzero((np.diff(mesh.layout["member"]) == 0) & (mesh.layout["member"][1:] >= 0)) + 1
    between = between[~np.isin(mesh.node_dofs[between, 0, 0], [own[0] for own in mesh.nodes.values()])]
    dofs = np.vstack([list(mesh.nodes.values()), mesh.node_dofs[between, 0]])
    return dofs, np.vstack([mesh.places, mesh.layout["origin"][between]])


def energy_errors(mesh: Mesh, solution: Solution) -> tuple[float, float]:
    """The work that is not accounted for in static steps, and in dynamic ones, over the greatest energy.

    Damping is part of the sections' forces, and so of the internal work. A step is left out if it jumps or loses a
    part. After a loss, the time steps still the shock on purpose, so only a gain of energy counts.
    """
    work, dynamic = energy.work(mesh, solution), _is_dynamic(solution)
    held = work["internal"] + work.get("kinetic", 0.0)
    scale = max(np.abs(work["external"]).max(), np.abs(held).max())
    if scale <= 1e-9 * solution.largest_load * mesh.structure.size:
        return 0.0, 0.0
    lost = np.diff(work["external"] - held, prepend=0.0) / scale
    losses = np.append(solution.bars["lost_at"], solution.elements_lost_at)
    lost[losses[losses < lost.size]] = 0.0
    lost[1:][dynamic[:-1] & ~dynamic[1:]] = 0.0  # A static stage stops what was moving.
    suspects = np.flatnonzero(np.abs(lost) > 1e-4)
    moved = solution.history.u[suspects] - solution.history.u[suspects - 1]
    lost[suspects[np.abs(moved[:, mesh.formulation.rotation_dofs(mesh.elements)]).max(axis=(1, 2, 3)) > _JUMP]] = 0.0
    moving = np.cumsum(lost * dynamic)
    smooth = np.arange(lost.size) < solution.bars["lost_at"].min(initial=NEVER)
    if any(map(_is_abrupt, solution.applied)):
        smooth &= np.cumsum(dynamic) == 0
    return float(np.abs(np.cumsum(lost * ~dynamic)).max()), float(np.maximum(-moving, moving * smooth).max())


def _is_abrupt(applied: Applied) -> bool:
    """Whether loads come on so fast that they ring modes which the time steps do not follow."""
    if applied.stage.follows_a_record:
        tables = records.tables(applied.stage)
        return any(
            np.abs(np.diff(values)).max() > np.abs(values).max() / 2 and times.size < 100 for times, values in tables
        )
    timing = applied.timing
    return timing is not None and timing["removal_time"] < timing["period"] / 20
