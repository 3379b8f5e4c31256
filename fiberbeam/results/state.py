"""The forces and displacements at a run's last step, in plain numbers that a worker can send back."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEAM
from fiberbeam.model.loads import MemberLoad
from fiberbeam.results.deflection import displacements_within
from fiberbeam.results.response import Response
from fiberbeam.results.sections import elements_at, forces_at
from fiberbeam.results.summaries import State
from fiberbeam.rounding import FORCE_NOISE, ROUNDING, without_noise

STATIONS = 21
MOVEMENT = "movement_"
_SHARES = np.linspace(1e-9, 1 - 1e-9, 9)  # Of each element, where the greatest forces are looked for.


def last_state(result: Response) -> State:
    """Each member's forces and movements at its stations, with their extremes anywhere; the nodes'; the supports'."""
    mesh, structure, last = result._mesh, result._mesh.structure, slice(-1, None)
    stations, inside = zip(*_stations(result), strict=True)
    counts = list(map(len, stations))
    elements = elements_at(mesh, np.repeat(np.arange(len(counts)), counts), np.concatenate(inside))
    beams = np.repeat(np.flatnonzero(mesh.elements["kind"] == BEAM), _SHARES.size)
    places = mesh.layout["start"][beams] + mesh.elements["length"][beams] * np.resize(_SHARES, beams.size)
    noise, reach = FORCE_NOISE * result._solution.largest_load, ROUNDING * np.abs(result._solution.history.u[-1]).max()

    def forces(where: np.ndarray, positions: np.ndarray) -> dict[str, np.ndarray]:
        found = forces_at(mesh, result._solution, where, positions, strains=False, rows=last)
        found = {key: without_noise(values[0], noise * _lever(key, structure.size)) for key, values in found.items()}
        share = ((positions - mesh.layout["start"][where]) / mesh.elements["length"][where])[:, None]
        moves = displacements_within(mesh, result._solution, np.array([-1]), where, share)[0, :, 0]
        ways = zip(mesh.formulation.translations, moves.T, strict=True)
        return found | {f"{MOVEMENT}{way}": without_noise(values, reach) for way, values in ways}

    drawn, everywhere = forces(elements, np.concatenate(stations)), forces(beams, places)
    bounds, firsts = np.searchsorted(mesh.layout["member"][beams], np.arange(len(counts) + 1)), np.cumsum([0, *counts])
    members: dict[str, Any] = {}
    for number, name in enumerate(structure.members):
        own = slice(bounds[number], bounds[number + 1])
        at = np.append(stations[number], places[own])
        members[name] = {"position": stations[number].tolist()}
        for key, values in drawn.items():
            shown = values[firsts[number] : firsts[number + 1]]
            both = np.append(shown, everywhere[key][own])
            extremes = [[float(both[index]), float(at[index])] for index in (both.argmin(), both.argmax())]
            members[name][key] = {"values": shown.tolist(), "min": extremes[0], "max": extremes[1]}
    ways = structure.directions
    moved = {n: {w: float(without_noise(result.displacement(n, w)[-1], reach)) for w in ways} for n in mesh.nodes}
    held = {
        node: {w: float(without_noise(result.reaction(node, w)[-1], noise * _lever(w, structure.size))) for w in ways}
        for node in structure.supports
    }
    return {"members": members, "displacements": moved, "reactions": held}


def _stations(result: Response) -> Iterator[tuple[Floats, Floats]]:
    """Each member's, and a place just beside each that says which side of a jump it stands for.

    They are evenly spaced, with two more at each point load of any load case, so that all combinations share them.
    """
    structure, points = result._mesh.structure, dict[str, set[float]]()
    for loads in (*result.model.load_cases.values(), *(stage.loads for stage in structure.stages)):
        for load in loads:
            if isinstance(load, MemberLoad) and load.at is not None:
                points.setdefault(load.member, set()).add(load.at)
    for name, member in structure.members.items():
        start, end = structure.extent(member)
        at, step = np.linspace(start, end, STATIONS), 1e-9 * (end - start)
        inside = np.clip(at, start + step, end - step)
        if own := [place for place in points.get(name, ()) if start + 3 * step < place < end - 3 * step]:
            apart = np.abs(at[:, None] - own).min(axis=1) > 2 * step
            at, inside = np.r_[at[apart], own, own], np.r_[inside[apart], np.subtract(own, step), np.add(own, step)]
        yield at[np.argsort(inside)], np.sort(inside)


def is_moment(key: str) -> bool:
    """Of a member's force, or of a reaction's direction."""
    return key.endswith(("moment", "torque")) or key.startswith("r")


def _lever(key: str, size: float) -> float:
    return size / 10 if is_moment(key) else 1.0
