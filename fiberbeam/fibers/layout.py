"""Many sections' fibers in flat arrays: by law, with the same fiber of many sections side by side, to vectorise."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.compiling.lanes import WIDTH, whole_rows
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.fibers.strains import IN_PLANE, Strains

_SECTIONS_A_BATCH = 32  # Numerical: keeps one block's fibers in the processor's first cache.
FEW_STATES = 8  # Numerical: a law with more, such as a slipping bar, takes too long to be run again for its history.

# The fibers of one group in a batch of like sections. Its points are ordered by fiber, then by section.
BLOCK = np.dtype(
    [
        ("group", "i8"),
        ("strain", "i8"),  # The row of the strain that it follows. If that is the axial one, the curvatures count too.
        ("states", "i8"),
        ("parameter", "i8"),  # A name in the singular is the first place in its array, and in the plural the count.
        ("fiber", "i8"),
        ("fibers", "i8"),
        ("section", "i8"),
        ("sections", "i8"),
        ("room", "i8"),  # Its points, with their padding.
        ("point", "i8"),
        ("state", "i8"),
        ("softening", "i8"),
        ("softening_points", "i8"),
        ("can_weaken", "i8"),
        ("can_buckle", "i8"),
        ("can_defer", "i8"),  # Nothing reads its trial history, and that costs little to find again.
        ("prestrain", "f8"),
    ]
)


class Placed(NamedTuple):
    """Where one group of one kind of section is in the arrays."""

    group: FiberGroup
    sections: range
    points: np.ndarray
    """Indices into `undamaged`, as [fiber, section]."""


class FiberLayout(NamedTuple):
    strains: Strains
    blocks: Records
    batches: Indices
    """Each batch's first block, and the end of the last."""
    numbers: Floats
    """The laws' parameters and softening curves."""
    fibers: Floats
    """Rows: the area, then the lever arm of each curvature."""
    placed: list[Placed]

    def state_of(self, group: int, row: int) -> np.ndarray:
        """Where one of the states of a group's law is kept, as [fiber, section]."""
        (_, sections, points), own = self.placed[group], self.blocks[self.blocks["group"] == group]
        block = own[np.searchsorted(own["section"], sections, side="right") - 1]
        return np.asarray(block["state"] + row * block["room"] + points - block["point"])


def lay_out(kinds: Sequence[tuple[FiberSection, int]], strains: Strains = IN_PLANE) -> FiberLayout:
    """Place the given number of each kind of section, numbered in that order."""
    blocks: list[tuple[float, ...]] = []
    placed: list[Placed] = []
    numbers: list[float] = []
    fibers: list[Floats] = []
    fiber = point = 0
    starts = np.cumsum([0, *(count for _, count in kinds[:-1])]).tolist()
    groups = [
        (group, start, count)
        for (kind, count), start in zip(kinds, starts, strict=True)
        for group in kind.groups_of(strains)
    ]
    for group, section, count in sorted(groups, key=lambda one: one[0].follows != "axial"):
        law, size, parameter, row = group.law, group.y.size, len(numbers), strains.names.index(group.follows)
        curve = law.softening if group.softened_by_solver else ()
        numbers += [*law.parameters, *(strain for strain, _ in curve), *(share for _, share in curve)]
        weakens = bool(curve) or group.part == "spring" or any(map(math.isfinite, group.breaking_strain))
        first = np.arange(count) // _SECTIONS_A_BATCH * _SECTIONS_A_BATCH
        width = np.minimum(count - first, _SECTIONS_A_BATCH)
        points = point + size * first + np.arange(size)[:, None] * width + np.arange(count) - first
        for start in range(0, count, _SECTIONS_A_BATCH):
            run = min(_SECTIONS_A_BATCH, count - start)
            # Many fibers are padded to whole rows, so that no law ends with a slow loop over the last few.
            room = size * run if size < WIDTH else whole_rows(size * run)
            where = (parameter, fiber, size, section + start, run, room, point, 0)
            softening = parameter + len(law.parameters), len(curve)
            can = weakens, bool(group.restraint), group.steel_limit is None and law.states <= FEW_STATES
            blocks.append((len(placed), row, law.states, *where, *softening, *can, group.prestrain))
            point += room
        point = whole_rows(point)
        placed.append(Placed(group, range(section, section + count), points))
        fibers.append(np.array([group.area, *group.levers(strains)]))
        fiber += size
    table = np.array(blocks, dtype=BLOCK)
    table = table[np.argsort(table["section"], kind="stable")]
    sizes = whole_rows(table["room"] * table["states"])
    table["state"] = np.cumsum(sizes) - sizes  # In the order in which they are read.
    batches = np.append(np.unique(table["section"], return_index=True)[1], len(table))
    return FiberLayout(strains, table, batches, np.array(numbers, dtype=float), np.hstack(fibers), placed)
