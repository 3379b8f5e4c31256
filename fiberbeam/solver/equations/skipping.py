"""Sections that have hardly moved follow their last tangent, in place of a sum over their fibers.

Most of a frame is nearly still while a few hinges settle. This only guides the iterations: no step is accepted before
every section has been summed in full.
"""

from collections.abc import Callable

import numpy as np

from fiberbeam.compiling.compiled import Floats, inlined
from fiberbeam.sections.integration import Sections, batch_integrator
from fiberbeam.sections.strains import Strains
from fiberbeam.solver.equations.state import Equations, LastSum


def nothing_summed(sections: Sections, rigidity: Floats) -> LastSum:
    diagonal = rigidity[sections.pairs[:, 0] == sections.pairs[:, 1]]
    copies = map(np.zeros_like, (sections.strain, sections.force, sections.tangent))
    return LastSum(np.sqrt(diagonal * diagonal[0]), *copies)


def integration_loop(strains: Strains) -> Callable[[Equations, int, int], None]:
    integrate_batch, pairs, count = batch_integrator(strains), strains.pairs, len(strains.names)

    @inlined
    def has_hardly_moved(
        sections: Sections, last: LastSum, first: np.uint64, stop: np.uint64, negligible: float
    ) -> bool:
        moved = 0
        for row in range(count):
            for i in range(first, stop):
                moved += not last.scale[row, i] * abs(sections.strain[row, i] - last.strain[row, i]) < negligible
        return moved == 0

    @inlined
    def copy_rows(target: Floats, source: Floats, first: np.uint64, stop: np.uint64) -> None:
        for row in range(target.shape[0]):
            for i in range(first, stop):
                target[row, i] = source[row, i]

    def integrate(equations: Equations, batch: int, thread: int) -> None:
        sections, last, negligible = equations.sections, equations.last_sum, equations.solving.negligible
        block = sections.blocks[sections.batches[batch]]
        first, stop = np.uint64(block.section), np.uint64(block.section + block.sections)  # Unsigned, to vectorise.
        if negligible > 0.0 and has_hardly_moved(sections, last, first, stop, negligible):
            copy_rows(sections.force, last.force, first, stop)
            copy_rows(sections.tangent, last.tangent, first, stop)
            for entry in range(len(pairs)):
                a, b = pairs[entry]
                for i in range(first, stop):
                    sections.force[a, i] += last.tangent[entry, i] * (sections.strain[b, i] - last.strain[b, i])
                for i in range(first, stop if a != b else first):
                    sections.force[b, i] += last.tangent[entry, i] * (sections.strain[a, i] - last.strain[a, i])
            return
        integrate_batch(sections, batch, thread)
        if equations.solving.skips:
            copy_rows(last.strain, sections.strain, first, stop)
            copy_rows(last.force, sections.force, first, stop)
            copy_rows(last.tangent, sections.tangent, first, stop)

    return integrate
