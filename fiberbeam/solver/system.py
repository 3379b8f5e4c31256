"""Everything that the compiled solver reads and writes."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.threads import Pool
from fiberbeam.solver.damage.update import Damage
from fiberbeam.solver.equations.state import Equations
from fiberbeam.solver.moments import Moments

# What a step holds fixed: the load factor, or one measure of displacement. With ARC, it may also be unstable.
LOAD, DISPLACEMENT, ARC = range(3)
# How the solution of a step ends.
CONVERGED, DIVERGED, RAN_AWAY, UNSETTLED = range(4)
# How a step got to its state: along a stable path, along an unstable one, by a jump, or by leaving a path that forked.
SMOOTH, UNSTABLE, JUMP, FORK = range(4)
HELD, PATTERN = 0, 1

# The step that is being solved.
TRIAL = np.dtype(
    [
        ("mode", "i8"),
        ("factor", "f8"),  # The load factor.
        ("aim", "f8"),  # The value that constraint . u must take, and how far it still is from that.
        ("shortfall", "f8"),
        ("guess", "f8"),  # The predicted response: the load factor, or under load control the loads' displacement.
        ("load", "f8"),  # The largest load so far, with this step's.
        ("residual", "f8"),
        ("last_residual", "f8"),
        ("iteration", "i8"),
        ("least_residual", "f8"),  # In this descent.
        ("reach", "f8"),  # How far this descent has gone.
        ("gained_at", "i8"),  # The iteration at which either of those last gained.
        ("gives_up", "?"),  # It ends once it has gone long without such a gain.
        ("stable", "?"),
        ("stiffening", "f8"),  # The share of the uncracked stiffness that a poor search has added to the tangent.
        ("shortening", "f8"),  # Divides the most that one iteration may move anything.
        ("viscosity", "f8"),  # Damping time over the time step.
        ("resumes", "?"),  # Something broke in mid-fall, and the fall goes on from there.
        ("passage", "i8"),
        ("work_control", "f8"),
    ],
    align=True,
)

# The run so far.
PROGRESS = np.dtype(
    [
        ("factor", "f8"),  # The committed load factor, and its last change.
        ("factor_change", "f8"),
        ("largest_load", "f8"),
        ("least_load", "f8"),  # Residuals are judged against this until the load is larger.
        ("unloaded", "?"),  # It carries next to nothing now, and this is the last position at which it carried more.
        ("carried_until", "f8"),
        ("is_troubled", "?"),  # The last step needed a fresh start, so short corrections have already failed.
        ("leaps", "?"),  # Short corrections have shown that the next step really is a leap.
        ("settling", "?"),  # Something broke, so the next step is a new equilibrium in the same place.
        ("work_control", "f8"),  # While the work of the loads controls the steps, the sign of its change.
        ("allowed_lag", "f8"),  # Of the damage behind the strains, under displacement control.
        ("steps", "i8"),
        ("pause_at", "i8"),  # The step at which the loops return to Python.
        ("interrupted", "?"),  # Python has asked the solver to stop at once.
        # One leg of a stage.
        ("control", "i8"),
        ("origin", "f8"),
        ("position", "f8"),
        ("goal", "f8"),
        ("longest", "f8"),
        ("next_size", "f8"),
        ("to_limit", "f8"),  # How much further on the next bar or web is expected to fail.
        ("last_size", "f8"),  # Zero when the last step is no guide to the next.
        ("accuracy", "f8"),
        ("start_response", "f8"),
        ("peak_response", "f8"),
        ("least_response", "f8"),
        # Arc-length control.
        ("longest_arc", "f8"),
        ("opening", "f8"),  # The share of the longest step by which the node is pushed to start an arc.
        ("tries", "i8"),
        ("unstable_steps", "i8"),  # In a row, each at the greatest load so far.
        ("focused", "?"),  # The arc is measured in the softening sections alone.
        # A dynamic stage.
        ("dynamic", "?"),
        ("time", "f8"),
        ("full_factor", "f8"),  # The load factor, once it has risen.
        ("rise_time", "f8"),
        ("damping_time", "f8"),  # Damping over tangent stiffness.
        ("damping_rate", "f8"),  # Damping over mass.
        ("kinetic", "f8"),
        ("peak_kinetic", "f8"),
        ("releasing", "?"),  # The prestress rises with the load factor.
    ],
    align=True,
)

# The numbers of `stopping.Criteria`.
CRITERIA = np.dtype(
    [(key, "f8") for key in ("reach", "headroom", "hanging", "torn_share", "least_share", "longest_dip")]
)


class Vectors(Shared):
    """One value for each DOF. The first five are the equations' own."""

    u: Floats
    internal: Floats
    inertia: Floats
    step: Floats
    per_load: Floats
    """The displacement under a unit load factor."""
    predicted: Floats
    committed: Floats
    increment: Floats
    residual: Floats
    held: Floats
    pattern: Floats
    watch: Floats
    constraint: Floats
    scaling: Floats
    """1 for a force; for a moment, one over a length that makes it comparable with a force."""
    per_correction_limit: Floats
    """One over the most that one iteration may move it."""
    predictor: Floats
    """In a time step, inertia * (u - predictor) is the mass times the acceleration."""


class Damping(Shared):
    """For each section, in the rows of its tangent or of its strain."""

    tangent: Floats
    """What the damping is in proportion to."""
    origin: Floats
    """The strain that its rate is measured from."""
    last: Floats
    before_last: Floats


class System(Shared):
    trial: Record
    progress: Record
    criteria: Record
    vectors: Vectors
    equations: Equations
    damage: Damage
    damping: Damping
    rigidity: Floats
    """Each section's uncracked tangent."""
    weight: Floats
    """The length that each section stands for."""
    spare: Floats
    """Room for a strain and a force of each section."""
    loads: Floats
    """The held load and the stage's pattern, as `mesh.loads` lays them out."""
    imposed: Floats
    """The held free strains of the sections, and the stage's. It has no rows if no stage imposes any."""
    turning: Indices
    """The rotations whose load depends on them, in the plane."""
    arms: Records
    """The nodes whose load depends on their orientation, in space."""
    moments: Moments
    spinning: Indices
    """The three rotations of each node that is free to turn every way in space."""
    solve_step: Indices
    """The address of `newton.solve_step`, which is compiled once for all the loops that call it."""


def _arrays(part: object) -> Iterator[np.ndarray]:
    if isinstance(part, np.ndarray | np.void):
        yield part if isinstance(part, np.ndarray) else part.base  # type: ignore[misc]
    elif isinstance(part, Shared) and not isinstance(part, Pool):  # Other threads are watching the pool.
        for inner in part.parts().values():
            yield from _arrays(inner)


@contextmanager
def restored(system: System) -> Iterator[None]:
    """Undo whatever is solved inside this block."""
    changing = {id(array): array for array in _arrays(system)}
    copies = [(array, array.copy()) for array in changing.values() if array.flags.writeable]
    try:
        yield
    finally:
        for array, before in copies:
            array[...] = before
