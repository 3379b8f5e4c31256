"""The bars and the centre lines."""

from collections.abc import Iterator, Sequence

import numpy as np

from fiberbeam.output.scene.grid import Fields, Grid, at_steps, flag
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.results import sections
from fiberbeam.results.fibers import replay


class Bars(Grid):
    """A line for each layer of bars, or in space for each bar.

    Cell fields: `strain`, `stress`, `broken`, `area`, `in_joint` and `slip`.

    Across a slip joint, a bar is a line of no length until the joint opens. It has a slip there, and no strain.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        slices = np.concatenate([skeleton.beams, skeleton.joints])
        self._groups = []
        parts, areas, points = [], [], 0
        for number, (group, span, _) in enumerate(skeleton.mesh.placed):
            if group.part != "bars":
                continue
            own = slices[(slices["section"] >= span.start) & (slices["section"] < span.stop)]
            stations, ends = np.unique(own["stations"], return_inverse=True)
            self._groups.append((number, own["section"]))
            for y, z, area in zip(group.y, group.sideways, group.area, strict=True):
                parts.append((stations, skeleton.arms_to(stations, y, z), points + ends.reshape(-1, 2), own))
                areas.append(np.full(own.size, area))
                points += stations.size
        super().__init__(skeleton, *map(np.concatenate, zip(*parts, strict=True)))
        self._area = np.concatenate(areas)

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        mesh, solution, section = self._skeleton.mesh, self._skeleton.solution, self._slices["section"]
        in_joint = np.isin(section, self._skeleton.joints["section"])
        histories = [at_steps(replay(mesh, solution, *group), steps) for group in self._groups]
        for states in zip(*histories, strict=True):
            strain, stress, damage = np.hstack([np.reshape(state, (3, -1)) for state in states])
            yield {
                "strain": np.where(in_joint, np.nan, strain),
                "stress": stress,
                "broken": flag(damage >= 1),
                "area": self._area,
                "in_joint": flag(in_joint),
                "slip": np.where(in_joint, strain * mesh.weight[section], 0.0),
            }


class CentreLines(Grid):
    """Cell fields: `axial`, `shear`, `moment` and `curvature` of the section at `position`, and `rigid`.

    In space there are `side_shear`, `side_moment`, `side_curvature` and `torque` too.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        slices = np.concatenate([skeleton.beams, skeleton.arms])
        stations, ends = np.unique(slices["stations"], return_inverse=True)
        super().__init__(skeleton, stations, np.zeros((stations.size, 3)), ends.reshape(-1, 2), slices)

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        skeleton = self._skeleton
        along, unknown = skeleton.beams["section"], np.full(skeleton.arms.size, np.nan)
        mesh, names = skeleton.mesh, ["axial", "shear", "moment", "curvature"]
        if mesh.formulation.in_space:
            names += ["side_shear", "side_moment", "side_curvature", "torque"]
        forces = sections.forces_at(mesh, skeleton.solution, mesh.owner[along], mesh.place[along], rows=np.array(steps))
        fixed = {"position": np.append(skeleton.mesh.place[along], unknown), "rigid": flag(self._slices["section"] < 0)}
        for row in range(len(steps)):
            yield {name: np.append(forces[name][row], unknown) for name in names} | fixed
