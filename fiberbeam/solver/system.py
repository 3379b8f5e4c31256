"""Everything that the compiled solver reads and writes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.mesh.ordering import Pattern
from fiberbeam.sections.bank import Bank

# What a step holds fixed: the load factor, or one measure of movement. With ARC, it may also be unstable.
LOAD, MOVEMENT, ARC = range(3)
# How a step ends; then how a call to the stepping loops does.
CONVERGED, DIVERGED, RAN_AWAY, UNSETTLED = range(4)
PAUSED, ARRIVED, COLLAPSED, STALLED = range(4, 8)
# How a step got to its state: along a stable path, along an unstable one, by a jump, or by leaving a path that forked.
SMOOTH, UNSTABLE, JUMP, FORK = range(4)

PROGRESS = np.dtype(
    [
        ("corotational", "?"),
        ("work", "i8"),  # The addresses of `jobs.work` and `descent.solve_step`.
        ("solve_step", "i8"),
        ("shift", "f8"),  # The share of the uncracked stiffness that is added to the tangent.
        ("sides", "i8"),  # How many right-hand sides there are, and whether to take every pivot as positive.
        ("definite", "?"),
        ("mode", "i8"),
        ("factor", "f8"),  # The load factor of the trial state, of the committed one, and its last change.
        ("committed_factor", "f8"),
        ("factor_change", "f8"),
        ("aim", "f8"),  # The value that constraint . u must take.
        ("guess", "f8"),  # The predicted response: the load factor, or under load control the movement of the loads.
        ("load", "f8"),  # The largest load so far, with and without the trial step.
        ("largest_load", "f8"),
        ("least_load", "f8"),  # Residuals are judged against this until the load is larger.
        ("residual", "f8"),
        ("runaway", "f8"),  # A movement within one step that means the structure has fallen.
        ("caution", "f8"),  # Divides the most that one iteration may move anything.
        ("beyond_caution", "?"),  # Short strides have failed, and no step has gone smoothly since.
        ("viscosity", "f8"),  # Damping time over the time step.
        ("negative_pivots", "i8"),
        ("passage", "i8"),
        ("unstable_steps", "i8"),  # In a row, each at the greatest load so far.
        ("crushing", "f8"),  # The greatest loss of a fiber's strength in the trial step.
        ("usage", "f8"),  # The greatest averaged bar strain over its limit, trial and committed, and which bar it is.
        ("committed_usage", "f8"),
        ("critical_bar", "i8"),
        ("settling", "?"),  # Something broke, so the next step is a new equilibrium in the same place.
        ("torn", "?"),
        ("falls_freely", "?"),  # The loads are weights, so a structure that carries none of them is down.
        ("led", "f8"),  # While the watched node cannot lead the steps, the sign in which the loads themselves move on.
        ("steps", "i8"),
        ("pause_at", "i8"),  # The step at which the loops return to Python.
        ("failure", "i8"),
        ("evaluations", "i8"),
        ("factorisations", "i8"),
        # One leg of a stage.
        ("control", "i8"),
        ("origin", "f8"),
        ("position", "f8"),
        ("goal", "f8"),
        ("longest", "f8"),
        ("size", "f8"),
        ("last_size", "f8"),  # Zero when the last step is no guide to the next.
        ("accuracy", "f8"),
        ("start_response", "f8"),
        ("peak_response", "f8"),
        ("least_response", "f8"),
        ("longest_arc", "f8"),
        ("opening", "f8"),  # The share of the longest step by which the node is pushed to start an arc.
        ("tries", "i8"),
        ("focused", "?"),  # The arc is measured in the softening sections alone.
        # A dynamic stage.
        ("dynamic", "?"),
        ("time", "f8"),
        ("full_factor", "f8"),  # The load factor, once it has risen.
        ("rise_time", "f8"),
        ("damping_time", "f8"),  # Damping over tangent stiffness.
        ("kinetic", "f8"),
        ("headroom", "f8"),  # A mass that has gone this far has fallen.
    ],
    align=True,
)

# A joint whose shear strength grows with its compression.
FRICTION = np.dtype([("point", "u4"), ("section", "u4"), ("coefficient", "f8")], align=True)


# When an element was lost, and where the number of its first section is in `Packs.sections`.
PRESENCE = np.dtype([("lost_at", "i4"), ("lane", "i4")])

# The rows that a team hands to the junctions: for a chain's six end unknowns, and for their stiffness's lower triangle.
END_FORCE, END_DIAGONAL, END_LOADS, END_STIFFNESS, HANDED_ROWS = 0, 6, 12, 24, 45
MULTIPLIERS = 27
"""The entries of L that eliminating one element leaves."""
# The board: the posted job, how often a helper was late, whether one failed, the finished tasks, and a claim for each.
# Those that different threads write are a cache line apart.
APART = 16
TICKET, LATE, FAILED, DONE, CLAIMS = 0, 1, 2, APART, 2 * APART


class Vectors(NamedTuple):
    """One value for each unknown."""

    step: Floats
    per_load: Floats
    """The movement under a unit load factor."""
    u: Floats
    predicted: Floats
    committed: Floats
    increment: Floats
    internal: Floats
    residual: Floats
    held: Floats
    pattern: Floats
    watch: Floats
    constraint: Floats
    per_lever: Floats
    """1 for a force; for a moment, one over a length that makes it comparable with a force."""
    per_stride: Floats
    """One over the most that one iteration may move it."""
    inertia: Floats
    coasting: Floats
    """In a time step, inertia * (u - coasting) is the mass times the acceleration."""


class Packs(NamedTuple):
    """The elements, eight side by side, as `mesh.chains` arranges them and in the rows of `elements.pack`."""

    teams: Records
    ends: Indices
    sections: Indices
    """Flat, from [pack, section, lane]; -1 where there is none, or the element is lost."""
    which: Indices
    """Each pack's place in `fixed`."""
    has_arms: Indices
    fixed: Floats
    now: Floats
    multipliers: Floats
    handed: Floats


class Workshop(NamedTuple):
    """What the jobs need."""

    progress: Records
    board: Indices
    packs: Packs
    bank: Bank
    u: Floats
    internal: Floats
    inertia: Floats
    sides: Floats
    """`step` and `per_load`, as two rows."""
    diagonal: Floats
    """The size of each diagonal entry of the tangent."""
    pivots: Floats
    """One for each free unknown."""


class Matrix(NamedTuple):
    """The junctions' stiffness, which is factorised in place."""

    pattern: Pattern
    slots: Indices
    values: Floats
    block_at: Indices
    """Room for the place of each row's block in the column being factorised."""
    inside: int
    """How many unknowns come before the junctions'."""


class Damage(NamedTuple):
    """What crushing, fracture, friction and struts need."""

    starts: Indices
    neighbours: Indices
    weights: Floats
    """The averaging matrix by rows: one row of weights for axial strain and one for curvature."""
    averaged: Floats
    """The averaged strains that the fibers' integrity was found from."""
    averaged_now: Floats
    """If nothing is averaged, the matrix has no rows and this is the strain itself."""
    integrity: Floats
    """The committed integrity."""
    softened: Indices
    softened_blocks: Indices
    bars: Records
    bars_left: Indices
    """For each section, how many layers hold it together."""
    extent: Floats
    """For each section: the heights of its two faces, its weight, and its element."""
    friction: Records
    struts: Records
    presence: Records


class System(NamedTuple):
    progress: Records
    vectors: Vectors
    matrix: Matrix
    shop: Workshop
    bank: Bank
    damage: Damage
    rigidity: Floats
    """Each section's uncracked tangent."""
    viscous: Floats
    """For each section: the tangent that damping follows, the strains that its rate is measured from,
    and the last two committed strains."""
    loads: Floats
    """The held load and the stage's pattern, as `mesh.loads` lays them out."""
    turning: Indices
    """The rotations whose load depends on them."""


def _arrays(part: object) -> Iterator[np.ndarray]:
    if isinstance(part, np.ndarray):
        yield part
    for inner in part if isinstance(part, tuple) else ():
        yield from _arrays(inner)


@contextmanager
def restored(system: System) -> Iterator[None]:
    """Undo whatever is solved inside this block. The board stays, since other threads are watching it."""
    changing = {id(array): array for array in _arrays(system) if array is not system.shop.board}
    copies = [(array, array.copy()) for array in changing.values() if array.flags.writeable]
    try:
        yield
    finally:
        for array, before in copies:
            array[...] = before
