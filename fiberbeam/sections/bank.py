"""Many sections in flat arrays, and the compiled loop that turns their strains into forces.

Fibers are stored by law, with the same fiber of many sections side by side, so that every loop vectorises.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, aligned, entry, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, Lanes, lane, rows, spread, table
from fiberbeam.compiling.linking import call
from fiberbeam.materials.registry import address_of
from fiberbeam.sections.fibers import FiberGroup, FiberSection

AXIAL, BENDING = 0, 1
"""Rows of `strain` (axial strain, curvature) and of `force` (axial force, moment). A fiber's strain is e - y k."""
EA, COUPLING, EI = 0, 1, 2

_SECTIONS_A_BATCH = 32  # Keeps one block's fibers in the processor's first cache.

# The fibers of one group in a batch of like sections. Its points are ordered by fiber, then by section.
BLOCK = np.dtype(
    [
        (name, "i8")
        for name in (
            "group", "states", "parameter", "fiber", "fibers", "section", "sections", "room", "point", "state",
            "softening", "softening_points", "can_weaken",
        )
    ]
)  # fmt: skip


class Bank(NamedTuple):
    """The sections of a structure. Arrays of numbers that blocks index into are shared by all blocks."""

    blocks: Records
    batches: Indices
    """Each batch's first block, and the end of the last."""
    numbers: Floats
    """The laws' parameters and softening curves."""
    fibers: Floats
    """Rows: height, area."""
    laws: Indices
    """The address of each group's law; then which row of `state` is the committed one."""
    state: Floats
    """The committed history of the laws and the trial one. They change places when a step is accepted."""
    integrity: Floats
    """For each point, the share of its law's stress that it still carries: below 1 if crushed, 0 if broken."""
    strain: Floats
    force: Floats
    tangent: Floats
    scratch: Floats
    """For each thread: the strain, stress and modulus of one block."""


class Placed(NamedTuple):
    """Where one group of one kind of section is in a bank."""

    group: FiberGroup
    sections: range
    points: np.ndarray
    """Indices into `integrity`, as [fiber, section]."""


class Layout(NamedTuple):
    """The part of a bank that never changes."""

    blocks: Records
    batches: Indices
    numbers: Floats
    fibers: Floats
    placed: list[Placed]


def lay_out(kinds: Sequence[tuple[FiberSection, int]]) -> Layout:
    """Place the given number of each kind of section, numbered in that order."""
    blocks: list[tuple[int, ...]] = []
    placed: list[Placed] = []
    numbers: list[float] = []
    fibers: list[Floats] = []
    fiber = section = point = state = 0
    for kind, count in kinds:
        for group in kind.groups:
            law, size, parameter = group.law, group.y.size, len(numbers)
            curve = law.softening if group.softened_by_solver else ()
            numbers += [*law.parameters, *(strain for strain, _ in curve), *(share for _, share in curve)]
            weakens = bool(curve) or group.part == "spring" or any(map(math.isfinite, group.breaking_strain))
            first = np.arange(count) // _SECTIONS_A_BATCH * _SECTIONS_A_BATCH
            width = np.minimum(count - first, _SECTIONS_A_BATCH)
            points = point + size * first + np.arange(size)[:, None] * width + np.arange(count) - first
            for start in range(0, count, _SECTIONS_A_BATCH):
                run = min(_SECTIONS_A_BATCH, count - start)
                # Many fibers are padded to whole rows, so that no law ends with a slow loop over the last few.
                room = size * run if size < WIDTH else -(-size * run // WIDTH) * WIDTH
                where = (parameter, fiber, size, section + start, run, room, point, state)
                blocks.append((len(placed), law.states, *where, parameter + len(law.parameters), len(curve), weakens))
                point, state = point + room, state + room * law.states
            point, state = -(-point // WIDTH) * WIDTH, -(-state // WIDTH) * WIDTH
            placed.append(Placed(group, range(section, section + count), points))
            fibers.append(np.array([group.y, group.area]))
            fiber += size
        section += count
    table = np.array(sorted(blocks, key=lambda block: block[5]), dtype=BLOCK)
    batches = np.append(np.unique(table["section"], return_index=True)[1], len(table))
    return Layout(table, batches, np.array(numbers, dtype=float), np.hstack(fibers), placed)


def build_bank(layout: Layout, threads: int = 1) -> Bank:
    """The sections, unloaded."""
    blocks, size = layout.blocks, layout.blocks["room"]
    sections, longest = layout.placed[-1].sections.stop, (int(size.max()) // WIDTH + 2) * WIDTH
    states = (int((blocks["state"] + blocks["states"] * size).max()) // WIDTH + 1) * WIDTH
    integrity = aligned(int((blocks["point"] + size).max()))
    integrity[:] = 1.0
    return Bank(
        *layout[:4], np.array([*(address_of(placed.group.law) for placed in layout.placed), 0]), aligned(2, states),
        integrity, aligned(2, sections), aligned(2, sections), aligned(3, sections), aligned(threads, 3, longest),
    )  # fmt: skip


@inlined
def commit(bank: Bank) -> None:
    """Make the last trial state the committed one."""
    bank.laws[-1] = 1 - bank.laws[-1]


@inlined
def _store(array: Floats, row: int, first: int, count: int, lanes: Lanes, adds: bool) -> None:
    """Write the first `count` lanes alone: those beyond belong to other sections."""
    if count >= WIDTH:
        target = rows(array, row * array.shape[1] + first)
        target[0] = target[0] + lanes if adds else lanes
    else:
        for i in range(count):
            array[row, first + i] = lane(lanes, i) + (array[row, first + i] if adds else 0.0)


@inlined
def _integrate_block(bank: Bank, block: Record, work: Floats, adds: bool) -> None:
    count, points = block.sections, block.room
    heights, areas = bank.fibers[0, block.fiber :], bank.fibers[1, block.fiber :]
    strain, stress, modulus = work[0, :points], work[1, :points], work[2, :points]
    # Lanes beyond the last section spill into the next fiber's place, so the fibers go in rising order.
    for i in range((count - 1) // WIDTH * WIDTH, -1, -WIDTH):
        axial = rows(bank.strain, block.section + i)[0]
        curvature = rows(bank.strain, bank.strain.shape[1] + block.section + i)[0]
        for fiber in range(block.fibers):
            rows(strain, fiber * count + i)[0] = axial - heights[fiber] * curvature

    old = table(bank.state[bank.laws[-1]], block.state, block.states, points)
    new = table(bank.state[1 - bank.laws[-1]], block.state, block.states, points)
    call(bank.laws[block.group], (bank.numbers[block.parameter :], strain, old, new, stress, modulus))

    for i in range(0, count, WIDTH):
        normal = moment = ea = coupling = ei = spread(0.0)
        for fiber in range(block.fibers):
            y, point, area = heights[fiber], fiber * count + i, spread(areas[fiber])
            if block.can_weaken:
                area *= rows(bank.integrity, block.point + point)[0]
            force, stiffness = area * rows(stress, point)[0], area * rows(modulus, point)[0]
            normal, moment = normal + force, moment - force * y
            ea, coupling, ei = ea + stiffness, coupling - stiffness * y, ei + stiffness * (y * y)
        for row, total in enumerate((normal, moment)):
            _store(bank.force, row, block.section + i, count - i, total, adds)
        for row, total in enumerate((ea, coupling, ei)):
            _store(bank.tangent, row, block.section + i, count - i, total, adds)


@kernel
def integrate_batch(bank: Bank, batch: int, thread: int) -> None:
    """Find the force and tangent of a batch of sections at their strains, from the committed history."""
    for block in range(bank.batches[batch], bank.batches[batch + 1]):
        _integrate_block(bank, bank.blocks[block], bank.scratch[thread], block > bank.batches[batch])


@entry
def integrate(bank: Bank) -> None:
    for batch in range(bank.batches.size - 1):
        integrate_batch(bank, batch, 0)
