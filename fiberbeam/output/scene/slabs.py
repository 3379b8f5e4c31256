"""The slabs as solid cells, with a smooth field of strain that is fitted to the lattice's strips."""

from collections.abc import Iterator, Sequence

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.output.scene.grid import Fields, Grid, greatest_in_size
from fiberbeam.output.scene.plates import Surface, cracking_strains
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.scene.slab_cells import slab_cells

_WAYS = {"x": ["x"], "z": ["z"], "diagonal": ["diagonal", "skew"]}
_LEVELS = np.array([-1.0, 0.0, 1.0])
# Weights in the fit, which matter only where the sound strips that meet at a corner run in fewer than three directions.
_NEARBY, _LOST = 1e-4, 1e-8


class Slabs(Grid):
    """Two hexahedra for each cell of the lattice: all the lower halves, then the upper ones.

    Points have the fields of a `Surface`, in the slab's own axes. Cells keep the peaks that those smooth away:
    `strain_x`, `strain_z` and `strain_diagonal` are the greatest in size along the cell's strips that run that way.
    """

    cell_type = "hexahedron"

    def __init__(self, skeleton: Skeleton) -> None:
        mesh, beams, cells = skeleton.mesh, skeleton.beams, slab_cells(skeleton.mesh)
        own = beams[np.searchsorted(beams["member"], cells.strips)[..., None] + np.arange(2)]  # As [cell, strip, end].
        slices = own[:, 4, 0].copy()
        slices["lost_at"] = own["lost_at"][:, :4].min(axis=(1, 2))
        self._sections, self._ways = own["section"], np.tile(cells.ways, (2, 1))
        self._half = np.array([kind.top for kind in mesh.kinds])[slices["kind"]]

        # A corner takes, from each strip of the cells round it, the section that is nearer to it.
        corner, cell, strip = np.broadcast_arrays(cells.corners[..., None], *np.ogrid[: len(own), :1, :6][::2])
        is_at = mesh.end_nodes[cells.strips][:, None] == cells.nodes[..., None, None]
        _, once = np.unique(corner * len(mesh.parts) + cells.strips[cell, strip], return_index=True)
        corner, cell, strip, is_at = corner.flat[once], cell.flat[once], strip.flat[once], is_at.reshape(-1, 2)[once]
        end, meets = is_at[:, 1].astype(int), is_at.any(axis=1)
        self._corner, self._taken, self._weight = corner, own[cell, strip, end], np.where(meets, 1.0, _NEARBY)
        station = skeleton.faces[cells.strips[cell, strip], end]
        way = skeleton.axes[station, 0] @ (1, 0, 1j) * np.exp(1j * cells.angles[cell])
        self._terms = np.column_stack([way.real**2, way.imag**2, way.real * way.imag])

        # It rides on the strip that lasts longest, of those that meet there.
        order = np.lexsort((-self._taken["lost_at"], ~meets, corner))
        chosen = order[np.unique(corner[order], return_index=True)[1]]
        station, cell, count = np.tile(station[chosen], 3), np.tile(cell[chosen], 3), chosen.size
        self._heights = np.repeat(_LEVELS, count) * self._half[cell]
        level = np.tile(cells.places, 3) - skeleton.place[station] @ (1, 0, 1j)
        lower, upper = (
            np.hstack([turning + count, turning + face])
            for turning, face in ((cells.corners, 0), (cells.corners[:, ::-1], 2 * count))
        )
        arms = np.column_stack([level.real, self._heights, level.imag])
        super().__init__(skeleton, station, arms, np.vstack([lower, upper]), np.tile(slices, 2))
        self._marked = np.tile(self._sections.reshape(len(own), -1), (2, 1))
        x = np.cos(cells.angles[cell, None]) * (1, 0, 0) - np.sin(cells.angles[cell, None]) * (0, 0, 1)
        self._surface = Surface(x, np.cross(x, (0, 1, 0)), cracking_strains(mesh.kinds)[slices["kind"][cell]])

    def point_fields(self, step: int) -> Fields:
        membrane, curvature = np.tile(self._fitted(step), 3)
        return self._surface.fields(*(membrane - self._heights * curvature))

    def _fitted(self, step: int) -> Floats:
        """By least squares, as [membrane strain or curvature, x z or shear, corner]."""
        weighted = self._terms * np.where(step < self._taken["lost_at"], self._weight, _LOST)[:, None]
        measured = self._skeleton.solution.history.strain[step][:2, self._taken["section"]].T
        products = weighted[:, :, None] * np.hstack([self._terms, measured])[:, None]
        sums = np.add.reduceat(products, np.flatnonzero(np.diff(self._corner, prepend=-1)))
        return np.asarray(np.linalg.solve(sums[..., :3], sums[..., 3:]).T)

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        upper = np.repeat(np.array([0, 1], np.int32), self._half.size)
        runs = {name: np.isin(self._ways, ways) for name, ways in _WAYS.items()}
        for step in steps:
            axial, curvature = self._skeleton.solution.history.strain[step][:2, self._sections]
            bending = self._half[:, None, None] * curvature
            strains = greatest_in_size(np.concatenate([axial + bending, axial - bending]))
            fields: Fields = {"strain": greatest_in_size(strains), "upper": upper}
            for name, own in runs.items():
                greatest = greatest_in_size(np.where(own, strains, 0.0))
                fields[f"strain_{name}"] = np.where(own.any(axis=1), greatest, np.nan)
            yield fields
