"""A building's walls as solids, with a smooth field of strain on both faces."""

from itertools import permutations

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.strains import TWISTING, at_point
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.places import TOUCHING
from fiberbeam.output.scene.grid import Fields
from fiberbeam.output.scene.plates import Surface, cracking_strains
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.scene.solids import Solids

_OUTWARDS = np.array([[1, 5, 6, 2, 0, 4, 7, 3], [0, 3, 7, 4, 1, 2, 6, 5]])  # A cell's corners, on each side of a leg.
_LEAST_TURN = 0.2  # The sine of the gentlest corner, and of the sharpest, that is mitred.


class Walls(Solids):
    """Points have the fields of a `Surface`, whose x runs along the leg and whose z runs up it."""

    def __init__(self, skeleton: Skeleton, most_cells: int | None = None) -> None:
        slices, mesh = skeleton.walls, skeleton.mesh
        super().__init__(skeleton, slices, most_cells)
        station, arms = self.riding
        up, top, side = skeleton.axes[station].swapaxes(0, 1)
        self._height, self._across = (arms * top).sum(axis=1), (arms * side).sum(axis=1)
        is_right = self._across[self.cells].sum(axis=1) > 0
        self.cells = np.take_along_axis(self.cells, _OUTWARDS[is_right.astype(int)], axis=1)

        own = np.zeros(station.size, slices.dtype)
        own[self.cells] = self._slices[:, None]
        ends = np.array([(kind.bottom, kind.top) for kind in mesh.kinds])[own["kind"]]
        share, mitres = (self._height - ends[:, 0]) / (ends[:, 1] - ends[:, 0]), _mitres(mesh)[own["member"]]
        slope = (1 - share) * mitres[:, 0] + share * mitres[:, 1]
        self.riding = station, arms + (slope * self._across)[:, None] * top
        self.points = skeleton.place[station] + self.riding[1]

        pairs = slices["stations"].ravel(), np.repeat(slices["section"], 2)
        beside = csr_array((np.ones(2 * slices.size), pairs), shape=(len(skeleton.place), mesh.kind.size))[station]
        self._mean = csr_array(beside / beside.sum(axis=1)[:, None])
        self._surface = Surface(-top, up, cracking_strains(mesh.kinds)[own["kind"]])

    def point_fields(self, step: int) -> Fields:
        """A leg's sections do not stretch along its length. Its twist shears the faces as it does any thin plate's."""
        strains = (self._mean @ self._skeleton.solution.history.strain[step].T).T
        names = self._skeleton.mesh.formulation.strains.names
        web = strains[names.index("shear")] if "shear" in names else 0.0
        upright = at_point(strains, self._height, self._across)
        shear = web + 2 * self._across * strains[TWISTING]
        # The greater principal strain would jump from tension to compression across a sheared web.
        return self._surface.fields(np.zeros(upright.size), upright, shear) | {"strain": upright}


def _mitres(mesh: Mesh) -> Floats:
    """How far a leg's end moves towards its top face, for each unit to its side, as [member, bottom or top face].

    A leg's line runs from its top face to its bottom face. Only an end that meets just one other is mitred.
    """
    storeys: dict[int, list[tuple[int, int, complex, complex, float]]] = {}
    for number, (name, span) in enumerate(mesh.members.items()):
        if (role := mesh.structure.roles[name]).line:
            half = np.abs(mesh.kinds[mesh.layout["kinds"][span[len(span) // 2], 0]].polygon[:, 0]).min()
            for end, (far, place) in enumerate((role.line, role.line[::-1])):
                storeys.setdefault(role.level, []).append((number, end, place, (far - place) / abs(far - place), half))
    slopes, met = np.zeros((2, len(mesh.members), 2))
    for ends in storeys.values():
        for (number, end, place, away, half), (_, _, other, leaving, beside) in permutations(ends, 2):
            if abs(place - other) < TOUCHING:
                met[number, end] += 1
                if abs((turn := leaving / away).imag) > _LEAST_TURN:
                    slopes[number, end] = -(beside / half + turn.real) / turn.imag
    return np.where(met == 1, slopes, 0.0)
