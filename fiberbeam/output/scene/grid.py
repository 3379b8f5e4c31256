"""What the solids, the bars and the centre lines have in common."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.output.scene.failures import FailureMarks
from fiberbeam.output.scene.skeleton import Skeleton

Fields = dict[str, np.ndarray]


class Frame(NamedTuple):
    """One step's fields, in N, mm, MPa and rad. A value that the analysis does not have is NaN."""

    point_data: Fields
    cell_data: Fields


class Grid:
    """Undeformed `points`, `cells` of one `cell_type`, and the fields on them at any steps.

    Each point rides on a station, by one of the `arms`. Each cell belongs to one of the skeleton's slices.
    """

    cell_type = "line"

    def __init__(self, skeleton: Skeleton, station: Indices, arms: Floats, cells: Indices, slices: Records) -> None:
        self._skeleton, self.riding, self._slices = skeleton, (station, arms), slices
        self._marked = slices["section"][:, None]  # The sections whose failures each cell shows.
        self.points: Floats = skeleton.place[station] + arms
        self.cells: Indices = cells.astype(np.int32)

    @property
    def lost_at(self) -> np.ndarray:
        return self._slices["lost_at"]

    @property
    def member(self) -> np.ndarray:
        return np.ascontiguousarray(self._slices["member"])

    def frames(self, steps: Sequence[int]) -> Iterator[Frame]:
        """One frame at a time, since stresses are found by going through the history. `steps` must rise."""
        last = len(self._skeleton.solution.history.u) - 1
        if (np.diff([-1, *steps, last + 1]) <= 0).any():
            raise ValueError(f"steps must rise, and lie between 0 and {last}")
        member, marks = self.member, FailureMarks(self._skeleton, self._marked)
        for step, fields in zip(steps, self._fields(steps), strict=False):
            displacement = self._skeleton.movement(step, *self.riding)
            lost = flag(step >= self.lost_at)
            on_points = {"displacement": displacement} | self.point_fields(step)
            yield Frame(on_points, fields | {"member": member, "lost": lost} | marks.at(step))

    def point_fields(self, step: int) -> Fields:
        return {}

    def _fields(self, steps: Sequence[int]) -> Iterator[Fields]:
        raise NotImplementedError


def flag(condition: np.ndarray) -> np.ndarray:
    """Not bytes, which ParaView may take for colours or letters."""
    return condition.astype(np.int32)


def greatest_in_size(values: Floats) -> Floats:
    """Along the last axis, with its sign."""
    low, high = values.min(axis=-1), values.max(axis=-1)
    return np.where(high >= -low, high, low)


def at_steps[T](history: Iterator[T], steps: Sequence[int]) -> Iterator[T]:
    return compress(history, np.bincount(steps).tolist())
