"""The members as hexahedra, with strain, stress and damage through the depth."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Indices, Records
from fiberbeam.output.scene.grid import Fields, Grid, at_steps, flag
from fiberbeam.output.scene.profile import Profile, profile
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.results.fibers import FiberState, replay

_MOST_CELLS, _FEWEST_LAYERS = 20_000, 6  # A large structure is drawn with thicker layers than it was solved with.


class _Block(NamedTuple):
    """The flexible slices of one kind of section."""

    kind: int
    profile: Profile
    sections: Indices
    cells: Indices
    """As [quad, section]."""


class Solids(Grid):
    """Cell fields: `strain`, `stress`, `damage` and `rigid`. Slip joints and pins have no cells: they open as gaps."""

    cell_type = "hexahedron"

    def __init__(self, skeleton: Skeleton, slices: Records, most_cells: int | None = None) -> None:
        in_space = skeleton.mesh.formulation.in_space
        most_layers = max((most_cells or _MOST_CELLS) // (slices.size * (1 + in_space)), _FEWEST_LAYERS)
        self._blocks: list[_Block] = []
        parts, points, cells = [], 0, 0
        for kind in np.unique(slices["kind"]).tolist():
            own, shape = slices[slices["kind"] == kind], profile(skeleton.mesh.kinds[kind], most_layers, in_space)
            stations, ends = np.unique(own["stations"], return_inverse=True)
            across, height = np.tile(shape.corners, (stations.size, 1)).T
            # Seen with `across` to the right, a member runs away from the eye; so its far face comes first.
            corners = ends.reshape(-1, 1, 2, 1)[:, :, ::-1] * len(shape.corners) + shape.quads[:, None]
            hexahedra, owners = points + corners.reshape(-1, 8), np.repeat(own, len(shape.quads))
            station = np.repeat(stations, len(shape.corners))
            parts.append((station, skeleton.arms_to(station, height, across), hexahedra, owners))
            flexible, numbers = own["section"] >= 0, cells + np.arange(owners.size).reshape(own.size, -1)
            self._blocks.append(_Block(kind, shape, own["section"][flexible], numbers[flexible].T))
            points, cells = points + height.size, cells + owners.size
        super().__init__(skeleton, *map(np.concatenate, zip(*parts, strict=True)))

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        mesh, solution, rigid = self._skeleton.mesh, self._skeleton.solution, self._slices["section"] < 0
        sources = []
        for block in self._blocks:
            placed = [number for number, one in enumerate(mesh.placed) if mesh.kind[one.sections.start] == block.kind]
            for number in placed:
                index = mesh.kinds[block.kind].groups.index(mesh.placed[number].group)
                if index in block.profile.shares:
                    states = at_steps(replay(mesh, solution, number, block.sections), steps)
                    sources.append((block, block.profile.shares[index], states))
        for _ in steps:
            fields = {name: np.zeros(rigid.size) for name in FiberState._fields}
            for block, shares, states in sources:
                for name, values in next(states)._asdict().items():
                    fields[name][block.cells] += (shares @ values)[block.profile.layer]
            fields["stress"][rigid] = np.nan
            yield fields | {"rigid": flag(rigid)}
