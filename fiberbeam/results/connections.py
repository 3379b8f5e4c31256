"""What passes between each slab and its columns, and how near that is to punching."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiberbeam.capacity.punching import PERIMETERS, demand, strength
from fiberbeam.compiling.compiled import Floats, for_arrays
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.strains import AXIAL
from fiberbeam.mesh.connections import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Z, SHEAR
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.histories import first_reaching
from fiberbeam.results.summaries import ConnectionState
from fiberbeam.solver.solution import Solution


class ConnectionHistory(NamedTuple):
    """A value for each step. `perimeter` is the number of the one that governs, among the mesh's."""

    shear: Floats
    moment_x: Floats
    moment_z: Floats
    """The moments that the slab puts on its support, about the global axes."""
    rotation: Floats
    slip: Floats
    strength: Floats
    """Under a concentric shear."""
    usage: Floats
    perimeter: np.ndarray


def history_of(mesh: Mesh, solution: Solution, number: int) -> ConnectionHistory:
    """As the solver found it. Once it has punched, it has no strength and no usage."""
    given, history = mesh.connections, solution.history
    sections, gauges = mesh.elements["sections"][given.springs[number], 0], given.gauges["connection"] == number
    shear, about_x, about_z = history.force[:, AXIAL, sections[[SHEAR, ABOUT_X, ABOUT_Z]]].T
    turned = history.u[:, mesh.gauge_dofs[gauges]]
    rotation = np.abs(((turned[:, :, 0] - turned[:, :, 1]) * given.gauges["axis"][gauges]).sum(axis=2)).max(axis=1)
    rotation, steps = np.maximum.accumulate(rotation), np.arange(shear.size)
    own = np.flatnonzero(given.perimeters["connection"] == number)
    resisted = np.array([for_arrays(strength)(one, (shear < 0).astype(int), rotation) for one in given.perimeters[own]])
    usage = np.array([for_arrays(demand)(one, shear, about_z, -about_x) for one in given.perimeters[own]]) / resisted
    worst, is_whole = usage.argmax(axis=0), steps < solution.punched_at[number]
    governing = (np.where(is_whole, values[worst, steps], np.nan) for values in (resisted, usage))
    slip = history.strain[:, AXIAL, sections[SHEAR]]
    return ConnectionHistory(shear, -about_x, -about_z, rotation, slip, *governing, own[worst])  # type: ignore[call-arg]


def describe(mesh: Mesh, solution: Solution, until: float) -> dict[str, ConnectionState]:
    """Each as it punches, or else when it is nearest to that, up to a step. Those that punch come first, in order."""
    given, found = mesh.connections, dict[str, ConnectionState]()
    for order, number in enumerate(np.argsort(solution.punched_at, kind="stable").tolist(), start=1):
        own, punches = history_of(mesh, solution, number), bool(solution.punched_at[number] != NEVER)
        step = int(solution.punched_at[number] - 1 if punches else own.usage[: int(until) + 1].argmax())
        perimeter = given.perimeters[own.perimeter[step]]
        x, y, z = mesh.places[list(mesh.nodes).index(mesh.linked[given.table["element"][number]])].tolist()
        found[given.names[number]] = {
            "at": [x, y, z],
            "order": order if punches else None,
            "step": float(step),
            "shear": float(own.shear[step]),
            "moment_x": float(own.moment_x[step]),
            "moment_z": float(own.moment_z[step]),
            "round": PERIMETERS[perimeter["round"]],
            "perimeter": float(perimeter["length"]),
            "depth": float(perimeter["depth"][int(own.shear[step] < 0)]),
            "rotation": float(own.rotation[step]),
            "strength": float(own.strength[step]),
            "usage": float(own.usage[step]),
        }
    return found


def failures(mesh: Mesh, solution: Solution) -> Iterator[tuple[str, float, str]]:
    """The kind, the step and the connection of each. Punching belongs to the last step before it."""
    for number in np.flatnonzero(solution.punched_at != NEVER).tolist():
        name, springs = mesh.connections.names[number], mesh.connections.springs[number, [ALONG_X, SHEAR, ALONG_Z]]
        yield "punching", float(solution.punched_at[number] - 1), name
        along_x, down, along_z = solution.history.strain[:, AXIAL, mesh.elements["sections"][springs, 0]].T
        slip = np.maximum(np.abs(down), np.hypot(along_x, along_z))
        slip[: solution.punched_at[number]] = 0.0
        if (step := first_reaching(slip, mesh.connections.table["spent"][number])) is not None:
            yield "tearing", step, name
