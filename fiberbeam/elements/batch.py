"""Eight elements side by side: their strains, forces and tangent, by virtual work, for any formulation."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records, inlined
from fiberbeam.compiling.lanes import WIDTH, Rows, scratch, spread
from fiberbeam.elements.element import Formulation
from fiberbeam.fibers.strains import lower

_HELD = 1e20  # Numerical


def fixed_rows(
    formulation: Formulation, elements: Records, geometry: Floats, rigidity: Floats, batches: Indices
) -> tuple[Floats, Indices]:
    """What never changes in the distinct batches, as [batch, row, lane], and which of them each batch is.

    The rows are the geometry, the strain matrices, the weights, the uncracked tangents and the idle internal modes. An
    empty lane is -1 in `batches`.
    """
    uncracked = rigidity.T[elements["sections"]]
    columns = geometry, elements["strains"], elements["weights"], uncracked, formulation.idle(elements)
    table = np.pad(np.hstack([column.reshape(len(elements), -1) for column in columns]), ((0, 1), (0, 0)))
    table[-1, -len(formulation.inner) :] = 1.0
    # A regular frame has few distinct batches, and those few stay in the processor's cache.
    distinct: dict[bytes, int] = {}
    which = [distinct.setdefault(batch.tobytes(), len(distinct)) for batch in table[batches].transpose(0, 2, 1)]
    return np.frombuffer(b"".join(distinct)).reshape(-1, table.shape[1], WIDTH), np.array(which)


class ElementFunctions(NamedTuple):
    """Each takes a batch's rows `fixed` and `now`, whether it has arms, whether it is corotational, then its own."""

    strains: Callable[..., None]
    forces: Callable[..., None]
    stiffness: Callable[..., None]


@cache
def element_functions(formulation: Formulation) -> ElementFunctions:
    kinematics, pairs = formulation.kinematics, formulation.strains.pairs
    deform, resist, linearise = kinematics.deform, kinematics.resist, kinematics.linearise
    outer, inner, size = len(formulation.directions), len(formulation.inner), formulation.deformations
    count, coupled, entries = len(formulation.strains.names), len(formulation.strains.of_fibers), len(pairs)
    displacements, triangle = formulation.displacements, size * (size + 1) // 2
    slopes = outer * displacements
    matrices = kinematics.fixed_rows  # This and the next are the first of their rows in `fixed`.
    weights = matrices + 2 * count * size
    rigidity, idle = weights + 2, weights + 2 + 2 * entries

    @inlined
    def strains(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, moved: Rows, strain: Rows) -> None:
        """From the displacements to both sections' strains."""
        deformation = scratch(size)
        deform(fixed, now, has_arms, corotational, inner, moved, deformation)
        for j in range(inner):
            deformation[outer + j] = moved[displacements - inner + j]
        for i in range(2 * count):
            strain[i] = spread(0.0)
            for j in range(size):
                strain[i] += fixed[matrices + size * i + j] * deformation[j]

    @inlined
    def forces(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, section_force: Rows, force: Rows) -> None:
        """From both sections' forces to those on the displacements."""
        basic = scratch(size)
        for j in range(size):
            basic[j] = spread(0.0)
            for i in range(2 * count):
                basic[j] += fixed[weights + i // count] * section_force[i] * fixed[matrices + size * i + j]
        for j in range(inner):
            force[displacements - inner + j] = basic[outer + j]
        resist(fixed, now, has_arms, corotational, inner, basic, force)
        for j in range(1, inner):  # A beam that cannot slip is held against the push of its axial force.
            force[displacements - inner + j] *= 1.0 - fixed[idle + j]

    @inlined
    def add_section(fixed: Rows, section: int, tangent: Rows, shift: float, basic: Rows) -> None:
        """Add weight B' D B to the stiffness against the deformations."""
        matrix, modulus, stressed = matrices + section * count * size, scratch(entries), scratch(count)
        for i in range(entries):
            uncracked = fixed[rigidity + section * entries + i]
            modulus[i] = fixed[weights + section] * (tangent[section * entries + i] + shift * uncracked)
        for j in range(size):
            for a in range(coupled):
                stressed[a] = modulus[lower(a, 0)] * fixed[matrix + j]
                for b in range(1, coupled):
                    stressed[a] += modulus[lower(a, b)] * fixed[matrix + size * b + j]
            for a in range(coupled, count):
                stressed[a] = modulus[entries - count + a] * fixed[matrix + size * a + j]
            for m in range(size):
                for a in range(count if m <= j else 0):
                    basic[lower(j, m)] += stressed[a] * fixed[matrix + size * a + m]

    @inlined
    def stiffness(
        fixed: Rows, now: Rows, has_arms: bool, corotational: bool, tangent: Rows, shift: float, k: Rows
    ) -> None:
        """The lower triangle of the tangent, from the sections' tangents plus `shift` times their uncracked ones."""
        basic, slope, resisted = scratch(triangle), scratch(slopes), scratch(size)
        for i in range(triangle):
            basic[i] = spread(0.0)
        for j in range(inner):  # This stiffness keeps a degree of freedom that strains nothing at zero.
            basic[lower(outer + j, outer + j)] = _HELD * fixed[idle + j]
        for section in range(2):
            add_section(fixed, section, tangent, shift, basic)
        linearise(fixed, now, has_arms, corotational, inner, slope, k)
        for j in range(displacements):
            own = j - displacements + size  # An internal mode is a deformation too.
            for a in range(size):
                resisted[a] = basic[lower(a, own)] if own >= outer else spread(0.0)
                for b in range(outer):
                    resisted[a] += basic[lower(a, b)] * slope[outer * j + b]
            for m in range(displacements):
                if m <= j:
                    total = resisted[m - displacements + size] if m >= displacements - inner else spread(0.0)
                    for a in range(outer):
                        total += resisted[a] * slope[outer * m + a]
                    k[lower(j, m)] += total

    return ElementFunctions(strains, forces, stiffness)
