"""From the strains of many sections to their forces and tangents: the sum over their fibers."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records, aligned, distinct_entry, inlined
from fiberbeam.compiling.lanes import WIDTH, Lanes, fetch, if_below, lane, rows, scratch, spread, table
from fiberbeam.compiling.linking import call
from fiberbeam.compiling.shared import Shared
from fiberbeam.fibers.layout import FEW_STATES, FiberLayout
from fiberbeam.fibers.strains import AXIAL, Strains, lower
from fiberbeam.materials.registry import address_of

ALL, LESSER, DEFERRED = range(3)
"""A large structure is limited by the speed of memory. So its iterations write only the `LESSER` part of the trial
histories, and the rest are `DEFERRED` to one more pass when a step is accepted."""
_AHEAD = 2048  # Numerical: how many numbers of the histories are asked for from memory before they are needed.


class Sections(Shared):
    """The state of a structure's sections. The first four fields are those of its `FiberLayout`."""

    blocks: Records
    batches: Indices
    numbers: Floats
    fibers: Floats
    laws: Indices
    """The address of each group's law."""
    state: Floats
    """The committed history of the laws and the trial one. They change places when a step is accepted."""
    committed: Indices
    """Which row of `state` is the committed one."""
    undamaged: Floats
    """For each point, the share of its law's stress that it still carries: below 1 if crushed, 0 if broken."""
    unbuckled: Floats
    """A further share that acts only in compression. It changes where the stress is zero, so a potential remains."""
    strain: Floats
    """What causes stress: the strain of the displacements, less the `free` strain."""
    free: Floats
    released: Floats
    """The share of the prestress that acts."""
    force: Floats
    tangent: Floats
    pairs: Indices
    """The two strains that each row of `tangent` joins."""
    work: Floats
    """For each thread: the strain, stress and modulus of one block, and room for a history that is not kept."""
    keeping: Indices
    """Which trial histories a sum writes: `ALL`, `LESSER` or `DEFERRED`."""
    whole: Indices
    """The blocks whose undamaged share is known to be 1, and need not be read."""


def unloaded(layout: FiberLayout, threads: int = 1, with_free_strain: bool = False) -> Sections:
    blocks, size, pairs = layout.blocks, layout.blocks["room"], np.array(layout.strains.pairs)
    count, longest = max(placed.sections.stop for placed in layout.placed), (int(size.max()) // WIDTH + 2) * WIDTH
    states = (int((blocks["state"] + blocks["states"] * size).max()) // WIDTH + 1) * WIDTH
    undamaged, strains = aligned(int((blocks["point"] + size).max())), len(layout.strains.names)
    undamaged[:] = 1.0
    laws = np.array([address_of(placed.group.law) for placed in layout.placed])
    return Sections(
        blocks=blocks,
        batches=layout.batches,
        numbers=layout.numbers,
        fibers=layout.fibers,
        laws=laws,
        state=aligned(2, states),
        committed=np.zeros(1, int),
        undamaged=undamaged,
        unbuckled=undamaged.copy(),
        strain=aligned(strains, count),
        free=np.zeros((len(layout.strains.of_fibers) if with_free_strain else 0, count)),
        released=np.zeros(1),
        force=aligned(strains, count),
        tangent=aligned(len(pairs), count),
        pairs=pairs,
        work=aligned(threads, 3 + FEW_STATES, longest),
        keeping=np.array([ALL]),
        whole=np.zeros(len(blocks), bool),
    )


@inlined
def commit(sections: Sections) -> None:
    """Make the last trial state the committed one."""
    sections.committed[0] = 1 - sections.committed[0]


@inlined
def trial_row(sections: Sections) -> int:
    """Of `state`."""
    return 1 - sections.committed[0]


@inlined
def _store(array: Floats, row: int, first: int, count: int, lanes: Lanes, adds: bool) -> None:
    """Write the first `count` lanes alone: those beyond belong to other sections."""
    if count >= WIDTH:
        target = rows(array, row * array.shape[1] + first)
        target[0] = target[0] + lanes if adds else lanes
    else:
        for i in range(count):
            array[row, first + i] = lane(lanes, i) + (array[row, first + i] if adds else 0.0)


def _block_integrator(strains: int) -> Callable[..., None]:
    """For fibers that follow so many strains. Each counts with a lever arm: 1 for the first, -y for a curvature."""
    entries = strains * (strains + 1) // 2

    @inlined
    def integrate_block(sections: Sections, number: int, work: Floats, first_entry: int, adds: bool) -> None:
        block, keeping = sections.blocks[number], sections.keeping[0]
        if keeping == DEFERRED and not block.can_defer:
            return
        count, points, fibers = block.sections, block.room, sections.fibers
        strain, stress, modulus = work[0, :points], work[1, :points], work[2, :points]
        deformed, force, tangent = scratch(strains), scratch(strains), scratch(entries)
        # Lanes beyond the last section spill into the next fiber's place, so the fibers go in rising order.
        for i in range((count - 1) // WIDTH * WIDTH, -1, -WIDTH):
            for a in range(strains):
                deformed[a] = rows(sections.strain, (block.strain + a) * sections.strain.shape[1] + block.section + i)[
                    0
                ]
            deformed[0] += spread(block.prestrain * sections.released[0])
            for fiber in range(block.fibers):
                total = deformed[0]
                for a in range(1, strains):
                    total += fibers[a, block.fiber + fiber] * deformed[a]
                rows(strain, fiber * count + i)[0] = total

        old = table(sections.state[sections.committed[0]], block.state, block.states, points)
        new = table(sections.state[trial_row(sections)], block.state, block.states, points)
        if keeping == LESSER and block.can_defer:
            new = table(work, 3 * work.shape[1], block.states, points)
        call(sections.laws[block.group], (sections.numbers[block.parameter :], strain, old, new, stress, modulus))
        if keeping == DEFERRED:
            return
        ahead, asked = rows(sections.state[sections.committed[0]], block.state + _AHEAD), 0
        weakened = block.can_weaken and not sections.whole[number]

        for i in range(0, count, WIDTH):
            for a in range(strains):
                force[a] = spread(0.0)
            for a in range(entries):
                tangent[a] = spread(0.0)
            for fiber in range(block.fibers):
                point, area = fiber * count + i, spread(fibers[0, block.fiber + fiber])
                for row in range(asked, asked + block.states):
                    fetch(ahead, row)
                asked += block.states
                if weakened:
                    area *= rows(sections.undamaged, block.point + point)[0]
                if block.can_buckle:
                    area *= if_below(rows(stress, point)[0], 0.0, rows(sections.unbuckled, block.point + point)[0], 1.0)
                pull, stiffness = area * rows(stress, point)[0], area * rows(modulus, point)[0]
                for a in range(strains):
                    lever = fibers[a, block.fiber + fiber] if a else 1.0
                    force[a] += pull * lever
                    for b in range(a + 1):
                        tangent[lower(a, b)] += stiffness * (lever * (fibers[b, block.fiber + fiber] if b else 1.0))
            for a in range(strains):
                _store(sections.force, block.strain + a, block.section + i, count - i, force[a], adds)
            for a in range(entries):
                _store(sections.tangent, first_entry + a, block.section + i, count - i, tangent[a], adds)

    return integrate_block


@cache
def batch_integrator(strains: Strains) -> Callable[[Sections, int, int], None]:
    """Compile `integrate(sections, batch, thread)`, which finds forces and tangents from the committed history."""
    of_fibers, of_one = _block_integrator(len(strains.of_fibers)), _block_integrator(1)
    coupled, has_others, to_entry = (
        len(strains.of_fibers),
        bool(strains.others),
        len(strains.pairs) - len(strains.names),
    )

    @inlined
    def integrate(sections: Sections, batch: int, thread: int) -> None:
        for number in range(sections.batches[batch], sections.batches[batch + 1]):
            block, work = sections.blocks[number], sections.work[thread]
            if has_others and block.strain != AXIAL:
                adds = block.strain < coupled  # It stiffens one curvature, beside what the fibers give.
                of_one(
                    sections, number, work, lower(block.strain, block.strain) if adds else block.strain + to_entry, adds
                )
            else:
                of_fibers(sections, number, work, 0, number > sections.batches[batch])

    return integrate


@cache
def integrator(strains: Strains) -> Callable[[Sections], None]:
    """The same for all sections, to be called from Python."""
    integrate = batch_integrator(strains)

    def integrate_all(sections: Sections) -> None:
        for batch in range(sections.batches.size - 1):
            integrate(sections, batch, 0)

    return distinct_entry(integrate_all)
