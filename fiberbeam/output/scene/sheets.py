"""The slabs and walls as their middle surfaces, each side of which shows the strains of that face."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.output.scene.grid import Grid
from fiberbeam.output.scene.plates import crack_angles
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.scene.slabs import Slabs
from fiberbeam.output.scene.walls import Walls

_MOST_WALL_CELLS = 3000


class Sheets:
    """Each side of a cell has four `corners`, among the points that are `riding`, and four `samples` of strain.

    The sides `of_slabs` come first. Each sample `last_stands` until the step at which all its cells are lost.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        self._grids: list[Grid] = [Slabs(skeleton)] if skeleton.mesh.floors else []
        self.of_slabs = sum(len(grid.cells) for grid in self._grids)
        if skeleton.walls.size:
            self._grids.append(Walls(skeleton, _MOST_WALL_CELLS))
        none, count = np.zeros(0, int), 0
        parts = [(none, np.zeros((0, 3)), np.zeros((0, 8), int), none, none)]
        for grid in self._grids:
            parts.append((*grid.riding, grid.cells + count, grid.lost_at, grid.member))
            count += len(grid.points)
        station, arms, cells, self.lost_at, self.member = map(np.concatenate, zip(*parts, strict=True))
        middle, self.corners = np.unique(cells[:, :4], return_inverse=True)
        self._outer, self.samples = np.unique(cells[:, 4:], return_inverse=True)
        self.riding = station[middle], arms[middle]
        self.last_stands = np.zeros(self._outer.size, int)
        np.maximum.at(self.last_stands, self.samples, self.lost_at[:, None])

    def state(self, step: int) -> tuple[Floats, Floats]:
        """The strain at each sample, and the angle of the cracks on each side of a cell."""
        strains, angles = [np.zeros(0)], [np.zeros(0)]
        for grid in self._grids:
            fields, faces = grid.point_fields(step), grid.cells[:, 4:]
            strains.append(fields["strain"])
            angles.append(crack_angles(grid.points[faces], fields["crack"][faces]))
        return np.concatenate(strains)[self._outer], np.concatenate(angles)
