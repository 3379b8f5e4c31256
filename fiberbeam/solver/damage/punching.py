"""Punching: where a connection's shear reaches the strength that the slab's rotation leaves, its springs let go."""

import math

import numpy as np

from fiberbeam.capacity.punching import demand, strength
from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL
from fiberbeam.materials.connection import PULLED_OFF, PUNCHED, State
from fiberbeam.materials.law import respond
from fiberbeam.mesh.connections import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Z, SHEAR
from fiberbeam.mesh.mesh import Mesh

_POINTS_IN_A_SLIDE = 65  # Numerical
_CONNECTION = np.dtype(
    [
        ("sections", "i8", 6),  # Those of its springs, and where each one's law keeps that it has punched.
        ("states", "i8", 6),
        ("punched_at", "i8"),  # The first step after that, or NEVER.
        ("spent", "f8"),
        ("past", "f8"),  # The greatest rotation up to the last step, and up to this one. The crack does not heal.
        ("now", "f8"),
    ],
    align=True,
)
_GAUGE = np.dtype([("connection", "i8"), ("dofs", "i8", (2, 2)), ("axis", "f8", 2)], align=True)


class Punching(Shared):
    connections: Records
    perimeters: Records
    gauges: Records


def build(mesh: Mesh) -> Punching:
    given = mesh.connections
    connections, gauges = np.zeros(given.table.size, _CONNECTION), np.zeros(given.gauges.size, _GAUGE)
    connections["sections"] = mesh.elements["sections"][given.springs, 0]
    connections["punched_at"], connections["spent"] = NEVER, given.table["spent"]
    if given.names:
        states = np.zeros(mesh.kind.size, int)
        for number, (group, span, _) in enumerate(mesh.fibers.placed):
            if group.part == "spring" and group.law.states == len(State._fields):
                states[span] = mesh.fibers.state_of(number, State._fields.index("punched"))[0]
        connections["states"] = states[connections["sections"]]
        gauges["connection"], gauges["axis"], gauges["dofs"] = (
            given.gauges["connection"],
            given.gauges["axis"],
            mesh.gauge_dofs,
        )
    return Punching(connections, given.perimeters.copy(), gauges)


@kernel
def most_used(punching: Punching, u: Floats, force: Floats) -> tuple[float, int]:
    """The greatest share of its strength that any connection carries, and which that is."""
    for one in punching.connections:
        one.now = one.past
    for gauge in punching.gauges:
        one, rotation = punching.connections[gauge.connection], 0.0
        for axis in range(2):
            rotation += gauge.axis[axis] * (u[gauge.dofs[0, axis]] - u[gauge.dofs[1, axis]])
        one.now = max(one.now, abs(rotation))
    greatest, critical = 0.0, 0
    for perimeter in punching.perimeters:
        one = punching.connections[perimeter.connection]
        if one.punched_at == NEVER:
            shear = force[one.sections[SHEAR]]
            carried = demand(perimeter, shear, force[one.sections[ABOUT_Z]], -force[one.sections[ABOUT_X]])
            usage = carried / strength(perimeter, int(shear < 0.0), one.now)
            if usage > (1.0 + 1e-6) * greatest:  # Like connections are told apart by their order, not by rounding.
                greatest, critical = usage, perimeter.connection
    return greatest, critical


@inlined
def _set(one: Record, sections: Sections, punched: float) -> None:
    for spring in range(one.states.size):
        sections.state[sections.committed[0], one.states[spring]] = punched


@kernel
def commit(punching: Punching, sections: Sections) -> bool:
    """Return whether a slab has slid so far, down or sideways, that nothing holds it to its support."""
    is_torn, slip = False, sections.strain[AXIAL]
    for one in punching.connections:
        one.past = one.now
        if one.punched_at != NEVER:
            sideways = math.hypot(slip[one.sections[ALONG_X]], slip[one.sections[ALONG_Z]])
            is_torn |= max(abs(slip[one.sections[SHEAR]]), sideways) > one.spent
            if sideways > one.spent:
                _set(one, sections, PULLED_OFF)
    return is_torn


@kernel
def fail(punching: Punching, sections: Sections, critical: int, step: int) -> None:
    """Let the `critical` connection slide from `step` on."""
    punching.connections[critical].punched_at = step
    _set(punching.connections[critical], sections, PUNCHED)


def released_energy(mesh: Mesh, punched_at: Indices, strain: Floats, force: Floats) -> Floats:
    """For each row of a history, the work that a straight line from the last row would wrongly give the connections.

    One that punches drops its force before it slides. The difference sets the slab moving, and nothing absorbs it.
    """
    found = np.zeros(len(strain))
    for number in np.flatnonzero(punched_at < len(strain)):
        first = punched_at[number]
        for section in mesh.elements["sections"][mesh.connections.springs[number], 0]:
            slip, carried = strain[first - 1 :, AXIAL, section], force[first - 1 :, AXIAL, section]
            between = np.linspace(slip[:-1], slip[1:], _POINTS_IN_A_SLIDE)
            state = np.repeat(np.array(State(PUNCHED, 0.0, 0.0))[:, None], between.size, axis=1)
            sliding = respond(mesh.kinds[mesh.kind[section]].groups[0].law, between.ravel(), state)[0]
            absorbed = np.asarray(np.trapezoid(sliding.reshape(between.shape), between, axis=0))
            is_furthest = np.abs(slip) >= np.maximum.accumulate(np.abs(slip))
            slides = np.append(True, is_furthest[1:-1] & is_furthest[2:])
            absorbed[carried[1:] == 0.0] = 0.0  # It has let go.
            found[first:] += np.where(slides, (carried[:-1] + carried[1:]) / 2 * np.diff(slip) - absorbed, 0.0)
    return found
