"""The fiber loop against one core's measured limits of arithmetic and of memory. To be called in a new process."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import binding

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats, aligned, entry
from fiberbeam.compiling.fiber_loop import BATCH
from fiberbeam.compiling.lanes import WIDTH, rows, scratch, spread, use_widest_vectors
from fiberbeam.fibers.integration import LESSER, integrator, unloaded
from validation.benchmark.cases import Table
from validation.benchmark.isolate import fastest

# Enough independent sums to hide each one's latency, and few enough to stay in the registers.
_CHAINS, _TURNS = 12 if binding.get_host_cpu_features().get("avx512f") else 6, 100_000
_AROUND_THE_LAW = 13  # In the plane: the strain, and the sums of two forces and three tangents.


class Limits(NamedTuple):
    """In seconds a fiber: as measured, and if only its arithmetic or only its memory counted."""

    measured: float
    arithmetic: float
    memory: float
    operations_a_second: float
    bytes_a_second: float


@entry
def _multiply_and_add(numbers: Floats) -> None:
    use_widest_vectors()
    sums, factor = scratch(_CHAINS), spread(numbers[0])
    for chain in range(_CHAINS):
        sums[chain] = rows(numbers, 0)[chain]
    for _ in range(_TURNS):
        for chain in range(_CHAINS):
            sums[chain] = sums[chain] * factor + 1.0
    for chain in range(_CHAINS):
        rows(numbers, WIDTH)[chain] = sums[chain]


@entry
def _scale(source: Floats, target: Floats) -> None:
    for row in range(source.size // WIDTH):
        rows(target, 0)[row] = rows(source, 0)[row] * 2.0


@cache
def _operations(law: Any) -> int:
    """Those of its compiled loop's last, scalar turn. In vectors, every fiber pays for all the branches."""
    loop = numba.njit(error_model="numpy")(law.compiled.py_func)
    loop(*BATCH[:1], BATCH[1][:0], *BATCH[2:])
    code = next(iter(loop.inspect_llvm().values()))
    return len(re.findall(r"= (?:f(?:add|sub|mul|div|cmp)[a-z ]*|(?:tail )?call[a-z ]*) double ", code))


def _seconds(work: Callable[[], object]) -> float:
    work()  # It may have to be compiled.
    return fastest(work, 30)[0]


def limits(model: Table) -> Limits:
    """On all the sections, at their last strains. Memory is timed on arrays of the size of the laws' histories."""
    result = fb.run(model)
    layout = result._mesh.fibers
    sections, integrate = unloaded(layout), integrator(layout.strains)
    sections.strain[:] = result._solution.history.strain[-1]
    sections.keeping[0], sections.whole[:] = LESSER, layout.blocks["softening_points"] > 0  # As in an iteration.
    fibers = sum(placed.points.size for placed in layout.placed)
    operations = sum(one.points.size * (_operations(one.group.law.update) + _AROUND_THE_LAW) for one in layout.placed)
    shares = layout.blocks["room"] @ (layout.blocks["can_weaken"] * ~sections.whole + layout.blocks["can_buckle"])
    moved = 8 * shares + sum(
        part.nbytes for part in (sections.state[0], sections.strain, sections.force, sections.tangent)
    )

    numbers, copies = aligned(_CHAINS + 1, WIDTH).ravel(), np.ones_like(sections.state)
    numbers[0] = 0.5
    rate = 2 * WIDTH * _CHAINS * _TURNS / _seconds(lambda: _multiply_and_add(numbers))
    flow = copies.nbytes / _seconds(lambda: _scale(*copies))
    return Limits(
        _seconds(lambda: integrate(sections)) / fibers, operations / rate / fibers, moved / flow / fibers, rate, flow
    )
