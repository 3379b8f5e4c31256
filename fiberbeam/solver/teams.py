"""A team of eight chains: their strains, their forces, and the elimination of the unknowns inside them.

Each function touches only its team's rows, so threads can take different teams. What a team gives to the junctions
waits in `packs.handed`.
"""

from fiberbeam.compiling.compiled import Floats, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, Rows, if_below, pick, place, rows, scratch, spread
from fiberbeam.elements import corotational
from fiberbeam.elements.corotational import DX, DY, TRADE, TURN_A, TURN_B
from fiberbeam.elements.pack import FIXED_ROWS, MOVING_ROWS
from fiberbeam.solver.system import END_DIAGONAL, END_FORCE, END_LOADS, END_STIFFNESS, HANDED_ROWS, MULTIPLIERS, Packs

# The front: the unknowns that are joined while one element is eliminated. They go in this order.
INNER, NEAR, FAR, START, FRONT = 0, 1, 4, 7, 10
ROUNDING = 1e-15
"""A pivot below this share of its diagonal is rounding error."""


@inlined
def _pack(packs: Packs, number: int) -> tuple[Rows, Rows]:
    fixed = rows(packs.fixed, packs.which[number] * FIXED_ROWS * WIDTH)
    return fixed, rows(packs.now, number * MOVING_ROWS * WIDTH)


@inlined
def _handed(packs: Packs, team: int) -> Rows:
    return rows(packs.handed, team * HANDED_ROWS * WIDTH)


@kernel
def deform(packs: Packs, team: int, u: Floats, turns: bool, strain: Floats) -> None:
    own, near, far, moved, found = packs.teams[team], scratch(3), scratch(3), scratch(5), scratch(4)
    inside = rows(u, own.row * WIDTH)
    for j in range(3):
        far[j] = pick(u, packs.ends, (6 * team + j) * WIDTH)
    for n in range(own.packs):
        for j in range(3):
            near[j] = far[j]
            far[j] = inside[4 * n + 1 + j] if n + 1 < own.packs else pick(u, packs.ends, (6 * team + 3 + j) * WIDTH)
        moved[DX], moved[DY], moved[TRADE] = far[0] - near[0], far[1] - near[1], inside[4 * n]
        moved[TURN_A], moved[TURN_B] = near[2], far[2]
        fixed, now = _pack(packs, own.pack + n)
        corotational.deform(fixed, now, moved, packs.has_arms[own.pack + n], turns, found)
        for i in range(4):
            place(strain[i % 2], packs.sections, (2 * (own.pack + n) + i // 2) * WIDTH, found[i])


@kernel
def gather(packs: Packs, team: int, section_force: Floats, total: Floats) -> None:
    """Sum the elements' forces on the unknowns."""
    own, given, force, carried, handed = packs.teams[team], scratch(4), scratch(5), scratch(3), _handed(packs, team)
    inside = rows(total, own.row * WIDTH)
    for n in range(own.packs):
        for i in range(4):
            given[i] = pick(section_force[i % 2], packs.sections, (2 * (own.pack + n) + i // 2) * WIDTH)
        fixed, now = _pack(packs, own.pack + n)
        corotational.resist(fixed, now, packs.has_arms[own.pack + n], given, force)
        for j in range(3):
            on_near = force[TURN_A] if j == 2 else -force[j]
            if n == 0:
                handed[END_FORCE + j] = on_near
            else:
                inside[4 * n - 3 + j] = carried[j] + on_near
            carried[j] = force[TURN_B if j == 2 else j]
        inside[4 * n] = force[TRADE]
    for j in range(3):
        handed[END_FORCE + 3 + j] = carried[j]


@inlined
def element_stiffness(packs: Packs, number: int, tangent: Floats, shift: float, turns: bool, k: Rows) -> None:
    given = scratch(6)
    for i in range(6):
        given[i] = pick(tangent[i % 3], packs.sections, (2 * number + i // 3) * WIDTH)
    fixed, now = _pack(packs, number)
    corotational.stiffness(fixed, now, packs.has_arms[number], turns, given, shift, k)


@inlined
def _add_element(front: Rows, k: Rows) -> None:
    """A node's x and y enter the element only through the difference between its two ends."""
    movement, sign = (TRADE, DX, DY, TURN_A, DX, DY, TURN_B), (1.0, -1.0, -1.0, 1.0, 1.0, 1.0, 1.0)
    for i in range(START):
        for j in range(i + 1):
            front[FRONT * i + j] += (
                sign[i] * sign[j] * k[5 * max(movement[i], movement[j]) + min(movement[i], movement[j])]
            )


@inlined
def _first_multiplier(column: int) -> int:
    """The inner unknown is not joined to the start, so it has only six."""
    return 0 if column == INNER else 6 + (column - 1) * (2 * FRONT - 2 - column) // 2


@inlined
def _eliminate(front: Rows, column: int, size: int, diagonal: Rows, pivots: Rows, row: int, multipliers: Rows) -> None:
    least = ROUNDING * diagonal[row] + 1e-300
    pivots[row] = pivot = if_below(abs(front[(FRONT + 1) * column]), least, least, front[(FRONT + 1) * column])
    inverse = 1.0 / pivot
    for i in range(column + 1, size):
        multipliers[_first_multiplier(column) + i - column - 1] = multiplier = front[FRONT * i + column] * inverse
        for j in range(column + 1, i + 1):
            front[FRONT * i + j] -= multiplier * front[FRONT * j + column]


@inlined
def _step_on(front: Rows, first: bool) -> None:
    """The far node becomes the near one. At the first element, the near node is the chain's start."""
    for i in range(3):
        for j in range(3):
            joined = front[FRONT * (FAR + j) + NEAR + i] if first else front[FRONT * (START + i) + FAR + j]
            if first and j <= i:
                front[FRONT * (START + i) + START + j] = front[FRONT * (NEAR + i) + NEAR + j]
            front[FRONT * (START + i) + NEAR + j], front[FRONT * (START + i) + FAR + j] = joined, spread(0.0)
    for i in range(3):
        for j in range(i + 1):
            front[FRONT * (NEAR + i) + NEAR + j] = front[FRONT * (FAR + i) + FAR + j]
    for i in range(START):
        front[FRONT * i + INNER] = spread(0.0)
        for j in range(NEAR, i + 1 if i >= FAR else 0):
            front[FRONT * i + j] = spread(0.0)


@kernel
def condense(
    packs: Packs, team: int, tangent: Floats, shift: float, turns: bool, inertia: Floats, all_diagonal: Floats,
    all_pivots: Floats,
) -> None:  # fmt: skip
    """Assemble and factorise along the chains, which leaves the 6 x 6 stiffness between the two ends of each."""
    own, front, k, carried, handed = packs.teams[team], scratch(100), scratch(25), scratch(3), _handed(packs, team)
    mass, diagonal = rows(inertia, own.row * WIDTH), rows(all_diagonal, own.row * WIDTH)
    pivots = rows(all_pivots, own.row * WIDTH)
    for i in range(FRONT):
        for j in range(i + 1):
            front[FRONT * i + j] = spread(0.0)
    for n in range(own.packs):
        multipliers = rows(packs.multipliers, (own.pack + n) * MULTIPLIERS * WIDTH)
        element_stiffness(packs, own.pack + n, tangent, shift, turns, k)
        _add_element(front, k)
        diagonal[4 * n] = abs(k[6 * TRADE])
        _eliminate(front, INNER, START, diagonal, pivots, 4 * n, multipliers)
        if n == 0:
            for j in range(3):
                handed[END_DIAGONAL + j] = k[6 * j]
        else:
            for j in range(3):
                front[(FRONT + 1) * (NEAR + j)] += mass[4 * n - 3 + j]
                diagonal[4 * n - 3 + j] = abs(carried[j] + k[6 * j] + mass[4 * n - 3 + j])
            _eliminate(front, NEAR, FRONT, diagonal, pivots, 4 * n - 3, multipliers)
            _eliminate(front, NEAR + 1, FRONT, diagonal, pivots, 4 * n - 2, multipliers)
            _eliminate(front, NEAR + 2, FRONT, diagonal, pivots, 4 * n - 1, multipliers)
        carried[0], carried[1], carried[2] = k[6 * DX], k[6 * DY], k[6 * TURN_B]
        _step_on(front, n == 0)
    for i in range(3):
        handed[END_DIAGONAL + 3 + i] = carried[i]
        for j in range(3):
            handed[END_STIFFNESS + (3 + i) * (4 + i) // 2 + j] = front[FRONT * (START + j) + NEAR + i]
        for j in range(i + 1):
            handed[END_STIFFNESS + i * (i + 1) // 2 + j] = front[FRONT * (START + i) + START + j]
            handed[END_STIFFNESS + (3 + i) * (4 + i) // 2 + 3 + j] = front[FRONT * (NEAR + i) + NEAR + j]


@kernel
def forward(packs: Packs, team: int, vector: Floats, side: int) -> None:
    """Solve L x = vector inside the chains. `side` says which of the two right-hand sides it is."""
    own, x, inside = packs.teams[team], scratch(FRONT), rows(vector, packs.teams[team].row * WIDTH)
    for i in range(FRONT):
        x[i] = spread(0.0)
    for n in range(own.packs):
        multipliers = rows(packs.multipliers, (own.pack + n) * MULTIPLIERS * WIDTH)
        for i in range(NEAR, START):
            x[i] -= multipliers[i - 1] * inside[4 * n]
        if n == 0:
            for j in range(3):
                x[START + j] = x[NEAR + j]
        else:
            for column in range(NEAR, FAR):
                inside[4 * n - 4 + column] = solved = inside[4 * n - 4 + column] + x[column]
                for i in range(column + 1, FRONT):
                    x[i] -= multipliers[_first_multiplier(column) + i - column - 1] * solved
        for j in range(3):
            x[NEAR + j], x[FAR + j] = x[FAR + j], spread(0.0)
    handed = _handed(packs, team)
    for j in range(3):
        handed[END_LOADS + 6 * side + j], handed[END_LOADS + 6 * side + 3 + j] = x[START + j], x[NEAR + j]


@kernel
def backward(packs: Packs, team: int, vector: Floats, all_pivots: Floats, definite: bool) -> None:
    """Solve D L' x = vector inside the chains, once the junctions have their values."""
    own, x = packs.teams[team], scratch(FRONT)
    inside, pivots = rows(vector, own.row * WIDTH), rows(all_pivots, own.row * WIDTH)
    for j in range(3):
        x[START + j] = pick(vector, packs.ends, (6 * team + j) * WIDTH)
        x[NEAR + j] = pick(vector, packs.ends, (6 * team + 3 + j) * WIDTH)
    for n in range(own.packs - 1, -1, -1):
        multipliers = rows(packs.multipliers, (own.pack + n) * MULTIPLIERS * WIDTH)
        for j in range(3):
            x[FAR + j], x[NEAR + j] = x[NEAR + j], x[START + j]
        if n > 0:
            for column in range(FAR - 1, INNER, -1):
                row = 4 * n - 4 + column
                solved = inside[row] / (abs(pivots[row]) if definite else pivots[row])
                for i in range(FRONT - 1, column, -1):
                    solved -= multipliers[_first_multiplier(column) + i - column - 1] * x[i]
                inside[row] = x[column] = solved
        solved = inside[4 * n] / (abs(pivots[4 * n]) if definite else pivots[4 * n])
        for i in range(NEAR, START):
            solved -= multipliers[i - 1] * x[i]
        inside[4 * n] = solved
