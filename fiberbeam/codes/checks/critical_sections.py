"""Where shear is checked, and the forces that count there (ACI 318-19, 9.4.3.2).

Load within an effective depth of a face goes straight to it, but only if the reaction compresses the member's end and
no point load lies between. That can change during a run, as when a column is lost.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, chain, pairwise, permutations
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fiberbeam import calibration
from fiberbeam.codes.aci.one_way_shear import Web
from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.load_places import point_loads
from fiberbeam.model.spans import Piece, load_points, spans
from fiberbeam.model.structure import Structure
from fiberbeam.results import nodes
from fiberbeam.results.flanges import less_the_couple
from fiberbeam.results.sections import elements_at, forces_at, just_inside
from fiberbeam.solver.solution import Solution

# Numerical: of the depth. A pinned face has no moment, so the moment this far inside says which bars are pulled.
_INWARD = 0.05


class Place(NamedTuple):
    """One end of a stretch of one section. Shear is straight between the two."""

    member: str
    section: str
    position: float
    inward: float
    """A short way into the stretch, along the member."""
    face: tuple[str, int]
    """The nearer end of its span: a member, and 0 for its start or 1 for its end."""
    relieved: tuple[str, float, int]
    """The member and position whose forces count while that face is compressed; and -1 if it runs the other way."""


def places(structure: Structure, webs: Mapping[str, Web]) -> list[Place]:
    """In the order of the members."""
    points, whole = point_loads(structure), spans(structure, load_points(structure))
    found = (place for span in whole for place in _of_span(structure, webs, span, points))
    order = {name: number for number, name in enumerate(structure.members)}
    return sorted(found, key=lambda place: (order[place.member], place.position))


def _of_span(
    structure: Structure, webs: Mapping[str, Web], span: list[Piece], points: Mapping[str, list[float]]
) -> Iterator[Place]:
    extents = [structure.extent(structure.members[name]) for name, _ in span]
    *leads, length = accumulate((end - start for start, end in extents), initial=0.0)
    faces = (span[0][0], int(not span[0][1])), (span[-1][0], int(span[-1][1]))

    loaded = [
        lead + (point - start if onward else end - point)
        for (name, onward), (start, end), lead in zip(span, extents, leads, strict=True)
        for point in points.get(name, ())
    ]
    clear = min(loaded, default=length), length - max(loaded, default=0.0)  # From each face to the nearest point load.

    def at(distance: float, onward: bool) -> tuple[str, float, int]:
        piece = bisect_left(leads, distance) - 1
        (name, its_way), (start, end), within = span[piece], extents[piece], distance - leads[piece]
        least, most = just_inside(start, end)
        position = min(max(start + within if its_way else end - within, least), most)
        return name, float(position), 1 if its_way == onward else -1

    for (name, onward), (start, end), lead in zip(span, extents, leads, strict=True):
        member = structure.members[name]
        bounds = {bound for segment in member.segments for bound in (segment.start, segment.end or end)}
        bounds.update(points.get(name, ()))
        for low, high in pairwise([start, *sorted(bound for bound in bounds if start < bound < end), end]):
            if (section := structure.section_at(member, (low + high) / 2)) not in webs:
                continue
            depth = min(webs[section].depth)
            for position, inward in zip(just_inside(low, high), (_INWARD * depth, -_INWARD * depth), strict=True):
                distance = lead + (position - start if onward else end - position)
                far, relieved = distance > length / 2, (name, position, 1)
                if min(distance, length - distance) < depth < clear[far]:
                    relieved = at(length - depth if far else depth, onward)
                yield Place(name, section, position, inward, faces[far], relieved)


def critical_forces(mesh: Mesh, solution: Solution, checked: list[Place]) -> dict[str, Floats]:
    """The axial force, shear and moment that count at each place, as [step, place]."""
    columns = dict[tuple[str, float], int]()

    def columns_of(where: Iterable[tuple[str, float]]) -> list[int]:
        """Most places are members' ends, so each position is worked out only once."""
        return [columns.setdefault(one, len(columns)) for one in where]

    for name, extent in mesh.extents.items():
        columns_of((name, at) for at in just_inside(*extent))
    ends, own = len(columns), columns_of((place.member, place.position) for place in checked)
    further = columns_of(place.relieved[:2] for place in checked)
    number = {name: count for count, name in enumerate(mesh.parts)}
    members, at = np.array([number[name] for name, _ in columns]), np.array([position for _, position in columns])
    forces = forces_at(mesh, solution, elements_at(mesh, members, at), at, strains=False)

    compressed = _compressed(mesh, solution, forces["axial"][:, :ends], forces["shear"][:, :ends])
    compressed = compressed[:, [2 * number[place.face[0]] + place.face[1] for place in checked]]
    compressed &= np.not_equal(own, further)
    forces["axial"] = less_the_couple(mesh, solution, list(columns), forces["axial"])
    found, beyond = ({key: values[:, some] for key, values in forces.items()} for some in (own, further))
    for side in ("", "side_") if mesh.formulation.in_space else ("",):
        found[f"{side}moment"] += found[f"{side}shear"] * np.array([place.inward for place in checked])
    beyond["moment"] *= np.array([place.relieved[2] for place in checked], float)
    for key in ("axial", "shear", "moment"):
        np.copyto(found[key], beyond[key], where=compressed)
    return found


def _compressed(mesh: Mesh, solution: Solution, axial: Floats, shear: Floats) -> np.ndarray:
    """Whether each end of each member bears on a support or on a member in compression. All are [step, end]."""
    structure, names = mesh.structure, list(mesh.nodes)
    axes = mesh.axes[[span.start for span in mesh.parts.values()]]
    away, top = np.stack([axes, -axes], axis=1).reshape(-1, 3, 3).swapaxes(0, 1)[:2]  # From each end's node.
    meeting: dict[str, list[int]] = {}
    for end, node in enumerate(mesh.end_nodes.ravel().tolist()):
        meeting.setdefault(names[node], []).append(end)
    bearing = np.zeros_like(shear)
    pairs = [pair for here in meeting.values() for pair in permutations(here, 2)]
    end, other = np.fromiter(chain.from_iterable(pairs), int).reshape(-1, 2).T
    sine = -(away[other] * top[end]).sum(axis=1)
    if (across := np.abs(sine) > calibration.BEARING_SINE).any():
        end, other, sine = end[across], other[across], sine[across]
        rows = np.where(sine < 0, end + len(away), end)
        sides = csr_array((np.abs(sine), (rows, other)), shape=(2 * len(away), len(away)))
        left, right = np.split(sides @ np.maximum(-axial.T, 0.0), 2)
        bearing = np.where(shear > 0, left.T, right.T)
    for node in structure.supports:
        ways, here = mesh.formulation.translations, meeting[node]
        pushed = np.transpose([nodes.reaction(mesh, solution.history, node, way) for way in ways])
        bearing[:, here] += np.maximum(pushed @ top[here, : len(ways)].T * np.sign(shear[:, here]), 0.0)
    return np.asarray(bearing >= calibration.BEARING_SHARE * np.abs(shear))
