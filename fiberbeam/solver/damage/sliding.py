"""Cracks that slide. A web, a twisted member or a joint that reaches its strength is given one here."""

import numpy as np

from fiberbeam.capacity.shear import left_after_slip
from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.fibers.integration import Sections
from fiberbeam.materials.web import State
from fiberbeam.mesh.mesh import Mesh

_LAG = 0.02  # Numerical: of the strength in compression.

CRACK = np.dtype(
    [
        ("section", "u4"),  # The one that reached its strength. Its whole element slides.
        ("partner", "u4"),  # That element's other section, or the same again in a joint.
        ("row", "u4"),  # Of the force that it limits: a shear, the torque, or a joint's moment.
        ("failed_at", "i4"),  # The first step in which it can slide.
        ("strength", "f8"),
        ("fade", "f8"),  # The element's strains in that row which end that strength, and its strength in compression.
        ("spent", "f8"),
    ],
    align=True,
)


class Cracks(Shared):
    all: Records
    count: Indices
    """How many have formed."""
    strengths: Indices
    fades: Indices
    """Where the law of each row of each section keeps those."""
    ceiling: Floats
    """For each section, the most that is left of its fibers' strength in compression."""
    unsettled: Indices
    """Whether it has just fallen so far that the structure must find a new equilibrium where it stands."""


def states(mesh: Mesh, field: str) -> Indices:
    """Where the webs' laws keep one field of their `State`, as [row, section]."""
    names, place = mesh.formulation.strains.names, State._fields.index(field)
    found = np.zeros((len(names), mesh.kind.size), int)
    for number, (group, span, _) in enumerate(mesh.fibers.placed):
        if group.part == "web" and place < group.law.states:
            found[names.index(group.follows), span] = mesh.fibers.state_of(number, place)[0]
    return found


def most_cracks(mesh: Mesh) -> int:
    return len(mesh.elements) * len(mesh.formulation.strains.others)


def build(mesh: Mesh) -> Cracks:
    cracks, ceiling = np.zeros(most_cracks(mesh), CRACK), np.ones(mesh.kind.size)
    return Cracks(cracks, np.zeros(1, int), states(mesh, "strength"), states(mesh, "fade"), ceiling, np.zeros(1, bool))


@inlined
def new_crack(cracks: Cracks, section: int, partner: int, row: int, step: int) -> Record:
    """Give it its `strength`, its `fade` and any `spent`, and then `let_slide`."""
    crack = cracks.all[cracks.count[0]]
    crack.section, crack.partner, crack.row, crack.failed_at, crack.spent = section, partner, row, step, np.inf
    cracks.count[0] += 1
    return crack


@inlined
def let_slide(cracks: Cracks, sections: Sections, crack: Record) -> None:
    state = sections.state[sections.committed[0]]
    for section in (crack.section, crack.partner):
        state[cracks.strengths[crack.row, section]] = crack.strength
        state[cracks.fades[crack.row, section]] = crack.fade


@kernel
def commit(cracks: Cracks, strain: Floats) -> None:
    """`ceiling` follows the slip a step behind. Compression drives the slip, so within a step the two would swing."""
    cracks.unsettled[0] = False
    for crack in cracks.all[: cracks.count[0]]:
        left = left_after_slip(abs(strain[crack.row, crack.section]) / crack.spent)
        cracks.unsettled[0] |= left < cracks.ceiling[crack.section] - _LAG
        cracks.ceiling[crack.section] = cracks.ceiling[crack.partner] = min(cracks.ceiling[crack.section], left)


def let_all_slide(cracks: Cracks, sections: Sections, given: Records) -> None:
    state = sections.state[sections.committed[0]]
    for end in ("section", "partner"):
        state[cracks.strengths[given["row"], given[end]]] = given["strength"]
        state[cracks.fades[given["row"], given[end]]] = given["fade"]


def reopen(cracks: Cracks, sections: Sections, found: Records) -> None:
    """Put in those that an earlier run `found`."""
    cracks.all[: len(found)], cracks.count[0] = found, len(found)
    let_all_slide(cracks, sections, found)
