"""Building the unloaded system from a mesh."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, aligned
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.compiling.linking import address
from fiberbeam.elements.element import BEAM, JOINT, SPRING
from fiberbeam.elements.pack import MOVING_ROWS, fixed_rows
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.struts import find_struts
from fiberbeam.sections.bank import Bank, build_bank
from fiberbeam.solver import jobs
from fiberbeam.solver.descent import solve_step
from fiberbeam.solver.system import (
    APART,
    CLAIMS,
    FRICTION,
    HANDED_ROWS,
    MULTIPLIERS,
    PRESENCE,
    PROGRESS,
    Damage,
    Matrix,
    Packs,
    System,
    Vectors,
    Workshop,
)

_ADDRESSES: dict[str, int] = {}


def build_system(mesh: Mesh, corotational: bool, threads: int = 1, strut_angle: float | None = None) -> System:
    """It shares nothing that changes with the mesh."""
    bank, elements, chains = build_bank(mesh.bank, threads), mesh.elements, mesh.chains
    rigidity = np.ascontiguousarray(np.array([kind.rigidity for kind in mesh.kinds])[mesh.kind].T)
    beams = elements["kind"] == BEAM
    lengths, rotations = elements["length"][beams], elements["dofs"][:, 2:6:3]

    elastic = all(np.isinf(min(group.law.yield_strain, group.law.crushing_strain)) for group, *_ in mesh.placed)
    table = aligned(len(Vectors._fields), mesh.unknowns)
    vectors = Vectors(*table)
    vectors.per_lever[:], vectors.per_stride[:] = 1.0, 10.0 * len(mesh.members) / lengths.sum()
    vectors.per_lever[rotations], vectors.per_stride[rotations] = (
        1.0 / lengths.mean(),
        5.0,
    )

    progress = np.zeros(1, PROGRESS)
    size = np.hypot(*np.ptp(np.array(list(mesh.structure.nodes.values())), axis=0))
    longest, loss = max(map(mesh.structure.length, mesh.members)), mesh.structure.loss
    progress["corotational"], progress["falls_freely"] = corotational, loss is not None
    progress["caution"] = 1.0
    progress["least_load"] = 1e-6 * rigidity[2, elements["sections"][beams]].min() / size**2
    progress["runaway"] = size if elastic else min(0.2 * size, longest)
    progress["headroom"] = min(longest / 2, loss.headroom) if loss else size if elastic else longest / 2

    pivots = aligned(mesh.free)
    pivots[:] = 1.0
    board = np.zeros(CLAIMS + APART * max(len(chains.teams), bank.batches.size), np.int64)
    shop = Workshop(
        progress, board, _packs(mesh, rigidity, corotational), bank, vectors.u, vectors.internal, vectors.inertia,
        table[:2], aligned(mesh.unknowns), pivots,
    )  # fmt: skip
    values, block_at = np.zeros(9 * chains.pattern.rows.size + 1), np.zeros_like(chains.pattern.starts)
    turning = np.unique(rotations[elements["arms"].reshape(-1, 2, 2).any(axis=2) & corotational])
    system = System(
        progress, vectors, Matrix(chains.pattern, chains.slots, values, block_at, chains.inside), shop, bank,
        _damage(mesh, bank, strut_angle), rigidity, np.zeros((9, mesh.kind.size)),
        np.zeros((2, 3, mesh.unknowns)), turning,
    )  # fmt: skip
    if not _ADDRESSES:  # Every system has the same types.
        _ADDRESSES.update(work=address(jobs.work, shop, 0, 0), solve_step=address(solve_step, system, 0))
    for name, place in _ADDRESSES.items():
        progress[name] = place
    return system


def lose(system: System, elements: Indices, step: int) -> None:
    """Take elements out from `step` on."""
    presence = system.damage.presence
    presence["lost_at"][elements] = np.minimum(presence["lost_at"][elements], step)
    system.shop.packs.sections[presence["lane"][elements, None] + [0, WIDTH]] = -1


def _packs(mesh: Mesh, rigidity: Floats, corotational: bool) -> Packs:
    elements, chains, packed = mesh.elements, mesh.chains, mesh.chains.packed
    distinct, which = fixed_rows(elements, rigidity, packed, corotational)
    fixed = aligned(*distinct.shape)
    fixed[:] = distinct
    sections = np.vstack([elements["sections"], (-1, -1)]).astype(np.int32)
    sections[:-1][elements["kind"] == SPRING, 1] = -1
    has_arms = np.asarray(np.append(elements["arms"].any(axis=1), False)[packed].any(axis=1))
    return Packs(
        chains.teams, chains.ends, sections[packed].transpose(0, 2, 1).flatten(), which,
        has_arms, fixed,
        aligned(len(packed), MOVING_ROWS, WIDTH), aligned(len(packed), MULTIPLIERS, WIDTH),
        aligned(len(chains.teams), HANDED_ROWS, WIDTH),
    )  # fmt: skip


def _damage(mesh: Mesh, bank: Bank, strut_angle: float | None) -> Damage:
    sections, averaging = mesh.kind.size, mesh.averaging
    rows = np.repeat(np.arange(sections), np.diff(averaging.indptr))
    weights = np.array([averaging.data, averaging.data * mesh.facing[rows] * mesh.facing[averaging.indices]])
    holding = [sum(group.y.size for group in kind.groups if group.law.carries_tension) for kind in mesh.kinds]
    faces = np.array([(kind.bottom, kind.top) for kind in mesh.kinds])[mesh.kind].T
    sliding = (mesh.elements["kind"] == JOINT) & (mesh.layout["friction"] > 0)
    friction = np.zeros(sliding.sum(), FRICTION)
    friction["section"], keys = mesh.elements["sections"][sliding].T
    friction["coefficient"] = mesh.layout["friction"][sliding]
    friction["point"] = [
        next(points[0, key - span.start] for _, span, points in mesh.placed if key in span) for key in keys.tolist()
    ]
    presence, (pack, lane) = np.zeros(len(mesh.elements), PRESENCE), np.nonzero(mesh.chains.packed >= 0)
    presence["lost_at"], presence["lane"][mesh.chains.packed[pack, lane]] = (
        mesh.elements["lost_at"],
        2 * WIDTH * pack + lane,
    )
    averages = averaging.nnz > sections
    return Damage(
        averaging.indptr.astype(np.uint32)[: None if averages else 1], averaging.indices.astype(np.uint32), weights,
        np.zeros((2, sections)), np.zeros((2, sections)) if averages else bank.strain, bank.integrity.copy(),
        np.zeros(sections, bool), np.zeros(len(bank.blocks), bool), mesh.bars.copy(), np.array(holding)[mesh.kind],
        np.array([*faces, mesh.weight, mesh.owner]), friction, find_struts(mesh, strut_angle), presence,
    )  # fmt: skip
