"""L D L' without pivoting: along the chains, then on the junctions' sparse matrix. D's signs count unstable modes."""

from fiberbeam.compiling.compiled import inlined, kernel
from fiberbeam.compiling.threads import run
from fiberbeam.elements import plain
from fiberbeam.solver.equations import arm_masses
from fiberbeam.solver.equations.assembly import scatter
from fiberbeam.solver.equations.state import (
    BACKWARD,
    CONDENSE,
    FORWARD,
    JUNCTIONS,
    JUNCTIONS_BACKWARD,
    JUNCTIONS_FORWARD,
    Equations,
)


@inlined
def plain_stiffness(equations: Equations, pair: int) -> float:
    """One entry of the plain elements' stiffness."""
    own, sections = equations.plain, equations.sections
    section = own.terms[own.pairs[pair, 0]].section
    tangent = sections.tangent[0, section] + equations.solving.shift * own.uncracked[pair]
    return plain.stiffness(own.terms, own.pairs[pair], equations.u, sections.force[0, section], tangent)


@inlined
def _assemble(equations: Equations) -> None:
    chains, junctions, springs = equations.chains, equations.junctions, equations.plain
    values, diagonal, first = junctions.values, equations.diagonal, junctions.first
    for i in range(values.size):
        values[i] = 0.0
    junctions.taken[0] = 0
    for i in range(junctions.done.size):
        junctions.done[i] = 0
    for i in range(first, diagonal.size):
        diagonal[i] = 0.0
    scatter(chains.stiffness, 0, chains.slots, values)
    scatter(chains.diagonal, 0, chains.ends, diagonal)
    for n in range(springs.slots.size):
        pair, term = springs.pairs[n], springs.terms[springs.pairs[n, 0]]
        entry = plain_stiffness(equations, n)
        values[springs.slots[n]] += entry
        diagonal[term.dof] += entry if pair[0] == pair[1] else 0.0
    arm_masses.add_stiffness(equations)
    for j in range(junctions.on_diagonal.size):
        values[junctions.on_diagonal[j]] += equations.inertia[first + j]
        diagonal[first + j] = abs(diagonal[first + j] + equations.inertia[first + j])


@kernel
def factorise(equations: Equations, shift: float) -> None:
    """Factorise the present tangent plus `shift` times the uncracked one, and count its negative pivots."""
    solving, negative = equations.solving, 0
    solving.shift = shift
    run(equations, CONDENSE)
    _assemble(equations)
    run(equations, JUNCTIONS)
    for i in range(equations.pivots.size):
        negative += equations.pivots[i] < 0.0
    solving.negative_pivots, solving.factorisations = negative, solving.factorisations + 1


@kernel
def forward(equations: Equations, sides: int) -> None:
    """Solve L x = b, for so many of the right-hand sides."""
    chains, equations.solving.sides = equations.chains, sides
    run(equations, FORWARD)
    for side in range(sides):
        vector = equations.sides[side]
        scatter(chains.loads, side * chains.ends.shape[1], chains.ends, vector)
        for i in range(equations.pivots.size, vector.size):
            vector[i] = 0.0
    run(equations, JUNCTIONS_FORWARD)


@kernel
def backward(equations: Equations, definite: bool) -> None:
    """Then solve D L' x = b; if `definite`, with every pivot taken as positive."""
    equations.solving.definite = definite
    run(equations, JUNCTIONS_BACKWARD)
    run(equations, BACKWARD)
