"""Which slices have failed, and how."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Indices
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.results.events.kinds import kind_of


def nearest_section(skeleton: Skeleton, event: Mapping[str, Any]) -> int:
    """Of those along the event's member. A joint has no length to colour, so the section beside it stands in."""
    member = list(skeleton.mesh.parts).index(event["member"])
    own = skeleton.beams["section"][skeleton.beams["member"] == member]
    return int(own[np.abs(skeleton.mesh.place[own] - event["position"]).argmin()])


class FailureMarks:
    def __init__(self, skeleton: Skeleton, sections: Indices) -> None:
        """`sections` is [cell, those that it shows]."""
        summary, self._sections, self._count = skeleton.summary, sections, skeleton.mesh.place.size
        placed = [event for event in summary["events"] if kind_of(event["kind"]).code and event["position"] is not None]
        self._events = [(math.ceil(e["step"]), nearest_section(skeleton, e), kind_of(e["kind"]).code) for e in placed]
        failure, self._failure = summary["failure"], (math.inf, 0)
        if failure and failure["position"] is not None:
            self._failure = math.ceil(failure["step"]), nearest_section(skeleton, failure)

    def at(self, step: int) -> dict[str, np.ndarray]:
        """`failure_mode` is the gravest that has happened in a slice. `strength_lost` marks the summary's failure."""
        modes = np.zeros(self._count + 1, np.int32)  # The last is for rigid slices, whose section is -1.
        for since, section, mode in self._events:
            if step >= since:
                modes[section] = max(modes[section], mode)
        since_lost, section = self._failure
        lost = (self._sections == section).any(axis=1) & (step >= since_lost)
        return {"failure_mode": modes[self._sections].max(axis=1), "strength_lost": lost.astype(np.int32)}
