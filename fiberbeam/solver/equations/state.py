"""The arrays of the structure's equations."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.threads import Pool
from fiberbeam.fibers.integration import Sections

DEFORM, INTEGRATE, ASSEMBLE, CONDENSE, FORWARD, BACKWARD, JUNCTIONS, JUNCTIONS_FORWARD, JUNCTIONS_BACKWARD = range(9)
"""The loops that threads share."""
ROUNDING = 1e-15
"""A pivot below this share of its diagonal is rounding error."""

SOLVING = np.dtype(
    [
        ("corotational", "?"),
        ("shift", "f8"),  # The share of the uncracked stiffness that is added to the tangent.
        ("sides", "i8"),  # How many right-hand sides there are.
        ("definite", "?"),  # Whether to take every pivot as positive.
        ("negative_pivots", "i8"),
        ("evaluations", "i8"),
        ("factorisations", "i8"),
    ],
    align=True,
)


class Elements(Shared):
    """The elements in batches of eight, as `mesh.chains` arranges them."""

    sections: Indices
    """As [batch, section, lane]; -1 where there is none, or the element is lost."""
    has_arms: Indices
    which: Indices
    """Each batch's place in `fixed`."""
    fixed: Floats
    now: Floats
    multipliers: Floats
    """The entries of L that eliminating them leaves."""
    kept_rows: int
    """Of `now`, as in `Kinematics`."""


class Substructures(Shared):
    """The chains in batches of eight, and what they give to the junctions, as [batch, row, lane]."""

    batches: Records
    ends: Indices
    force: Floats
    diagonal: Floats
    loads: Floats
    """For each right-hand side in turn."""
    stiffness: Floats
    """Its lower triangle."""
    slots: Indices
    """Where that goes in `Junctions.values`."""


class PlainElements(Shared):
    """As `elements.plain` describes them."""

    terms: Records
    pairs: Indices
    slots: Indices
    uncracked: Floats
    """For each pair, its section's first stiffness."""
    arms: Records
    """Of the springs whose arms turn in space."""


class ArmMasses(Shared):
    """Points on rigid arms. The last three fields have a value for each point's x, y and z, as `Vectors` has."""

    points: Records
    nodes: Records
    """Where each point's node has its orientation, if it turns in space."""
    moved: Floats
    inertia: Floats
    predictor: Floats


class Junctions(Shared):
    """The sparse stiffness, which is factorised in place. The first four fields are its `mesh.ordering.Pattern`."""

    starts: Indices
    rows: Indices
    row_starts: Indices
    row_entries: Indices
    values: Floats
    on_diagonal: Indices
    """Where each DOF's own entry is in `values`."""
    block_at: Indices
    """For each thread: room for the place of each row's block in the column being factorised."""
    taken: Indices
    done: Indices
    """How many nodes' columns the threads have begun on, and whether each is finished."""
    first: int
    """How many DOFs come before the junctions'."""


class Equations(Shared):
    solving: Record
    pool: Pool
    sections: Sections
    elements: Elements
    chains: Substructures
    plain: PlainElements
    arm_masses: ArmMasses
    junctions: Junctions
    u: Floats
    internal: Floats
    inertia: Floats
    """What mass adds to the tangent's diagonal in a time step."""
    sides: Floats
    """Two right-hand sides, which are solved in place."""
    diagonal: Floats
    """The size of each diagonal entry of the tangent."""
    pivots: Floats
    """One for each free DOF."""
