"""The forces and movements at a run's last step, in plain numbers that a worker can send back."""

from typing import Any

import numpy as np

from fiberbeam.elements.element import BEAM
from fiberbeam.results.critical_sections import elements_at
from fiberbeam.results.response import Response
from fiberbeam.results.sections import forces_at
from fiberbeam.rounding import FORCE_NOISE, ROUNDING, without_noise

STATIONS = 21
_SHARES = np.linspace(1e-9, 1 - 1e-9, 9)  # Of each element, where the greatest forces are looked for.


def last_state(result: Response) -> dict[str, Any]:
    """Each member's forces at evenly spaced stations, and their extremes anywhere; the nodes'; and the supports'."""
    mesh, structure, last = result._mesh, result._mesh.structure, slice(-1, None)
    extents = np.array([structure.extent(member) for member in structure.members.values()])
    stations = np.linspace(*extents.T, STATIONS).T
    inside = extents[:, :1] + np.linspace(1e-9, 1 - 1e-9, STATIONS) * np.ptp(extents, axis=1)[:, None]
    elements = elements_at(mesh, np.repeat(np.arange(len(extents)), STATIONS), inside.ravel())
    beams = np.repeat(np.flatnonzero(mesh.elements["kind"] == BEAM), _SHARES.size)
    places = mesh.layout["start"][beams] + mesh.elements["length"][beams] * np.resize(_SHARES, beams.size)
    noise = FORCE_NOISE * result._solution.largest_load

    def forces(where: np.ndarray, positions: np.ndarray) -> dict[str, np.ndarray]:
        found = forces_at(mesh, result._solution, where, positions, strains=False, rows=last)
        return {key: without_noise(values[0], noise * _lever(key, structure.size)) for key, values in found.items()}

    drawn, everywhere = forces(elements, stations.ravel()), forces(beams, places)
    bounds = np.searchsorted(mesh.layout["member"][beams], np.arange(len(extents) + 1))
    members: dict[str, Any] = {}
    for number, name in enumerate(structure.members):
        own = slice(bounds[number], bounds[number + 1])
        at = np.append(stations[number], places[own])
        members[name] = {"position": stations[number].tolist()}
        for key, values in drawn.items():
            shown = values.reshape(stations.shape)[number]
            both = np.append(shown, everywhere[key][own])
            extremes = [[float(both[index]), float(at[index])] for index in (both.argmin(), both.argmax())]
            members[name][key] = {"values": shown.tolist(), "min": extremes[0], "max": extremes[1]}
    ways, reach = structure.directions, ROUNDING * np.abs(result._solution.history.u[-1]).max()
    moved = {n: {w: float(without_noise(result.displacement(n, w)[-1], reach)) for w in ways} for n in structure.nodes}
    held = {
        node: {w: float(without_noise(result.reaction(node, w)[-1], noise * _lever(w, structure.size))) for w in ways}
        for node in structure.supports
    }
    return {"members": members, "displacements": moved, "reactions": held}


def is_moment(key: str) -> bool:
    """Of a member's force, or of a reaction's direction."""
    return key.endswith(("moment", "torque")) or key.startswith("r")


def _lever(key: str, size: float) -> float:
    return size / 10 if is_moment(key) else 1.0
