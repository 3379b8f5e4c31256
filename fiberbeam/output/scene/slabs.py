"""The slabs as solid cells, with the strains of the lattice's strips at their faces."""

from collections.abc import Iterator, Sequence

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.output.scene.grid import Fields, Grid, greatest_in_size
from fiberbeam.output.scene.skeleton import Skeleton

_WAYS = ("x", "z", "diagonal")


class Slabs(Grid):
    """Two hexahedra for each cell of the lattice: all the lower halves, then the upper ones.

    Each shows its outer face. `strain_x`, `strain_z` and `strain_diagonal` are the greatest in size along the cell's
    two strips that run that way, and `strain` is the greatest of those.
    """

    cell_type = "hexahedron"

    def __init__(self, skeleton: Skeleton) -> None:
        mesh, beams = skeleton.mesh, skeleton.beams
        strips = mesh.layout["member"][np.concatenate([floor.cells for floor in mesh.floors])]
        first, stop = (np.searchsorted(beams["member"], strips, side) for side in ("left", "right"))
        own = beams[np.minimum(first[..., None] + np.arange((stop - first).max()), stop[..., None] - 1)]
        self._sections = own["section"].reshape(len(strips), len(_WAYS), -1)
        slices = own[:, 4, 0].copy()
        slices["lost_at"] = own["lost_at"][:, :4].min(axis=(1, 2))
        self._half = np.array([kind.top for kind in mesh.kinds])[slices["kind"]]

        # The diagonals end at the cell's corners. One that stops at a column is taken on to the beams' faces.
        stations = skeleton.faces[strips[:, [4, 5, 4, 5]], [0, 0, 1, 1]]
        corners = skeleton.place[stations]
        bounds = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
        wanted = bounds[:, [[0, 0, 0], [0, 0, 1], [1, 0, 1], [1, 0, 0]], [0, 1, 2]]
        levels = self._half[:, None, None, None] * np.multiply.outer([[-1], [0], [1]], [0, 1, 0])
        arms = (wanted - corners)[:, None] + levels
        station = np.broadcast_to(stations[:, None], arms.shape[:3]).ravel()
        arms = arms.reshape(-1, 3)
        places = (skeleton.place[station] + arms).round(3) + 0.0
        _, kept, number = np.unique(places, axis=0, return_index=True, return_inverse=True)
        cells = np.concatenate([number.reshape(-1, 12)[:, :8], number.reshape(-1, 12)[:, 4:]])
        super().__init__(skeleton, station[kept], arms[kept], cells, np.tile(slices, 2))
        self._marked = np.tile(self._sections.reshape(len(strips), -1), (2, 1))

    @property
    def lost_at(self) -> np.ndarray:
        return self._slices["lost_at"]

    def strains(self, step: int) -> Floats:
        """As [cell, way]."""
        axial, curvature = self._skeleton.solution.history.strain[step][:2, self._sections]
        bending = self._half[:, None, None] * curvature
        return greatest_in_size(np.concatenate([axial + bending, axial - bending]))

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        upper = np.repeat(np.array([0, 1], np.int32), self._half.size)
        for strains in map(self.strains, steps):
            each = {f"strain_{way}": own.copy() for way, own in zip(_WAYS, strains.T, strict=True)}
            yield {"strain": greatest_in_size(strains), **each, "upper": upper}
