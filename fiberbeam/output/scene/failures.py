"""Which slices have failed, and how."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Indices
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.results.events.kinds import KINDS, OF_CONNECTIONS, kind_of

_CODES = (0, *(kind.code for kind in reversed(KINDS.values()) if kind.code))  # The gravest comes last.


def nearest_section(skeleton: Skeleton, event: Mapping[str, Any]) -> int:
    """Of those along the event's member. A joint has no length to colour, so the section beside it stands in."""
    member = list(skeleton.mesh.parts).index(event["member"])
    own = skeleton.beams["section"][skeleton.beams["member"] == member]
    return int(own[np.abs(skeleton.mesh.place[own] - event["position"]).argmin()])


def sections_of(skeleton: Skeleton, event: Mapping[str, Any]) -> list[int]:
    """Those that show an event or a failure. For a slab's connection, they are the ends of the strips that meet it."""
    mesh, name = skeleton.mesh, event["member"] or ""
    if event["position"] is not None:
        return [nearest_section(skeleton, event)]
    if (event.get("kind") or event["mode"]) not in OF_CONNECTIONS or name not in mesh.connections.names:
        return []
    node = mesh.linked[mesh.connections.table["element"][mesh.connections.names.index(name)]]
    parts, ends = np.nonzero(mesh.end_nodes == list(mesh.nodes).index(node))
    is_strip = parts >= len(mesh.members)
    slices = np.searchsorted(skeleton.beams["member"], parts[is_strip]) + ends[is_strip]
    return list(skeleton.beams["section"][slices].tolist())


class FailureMarks:
    def __init__(self, skeleton: Skeleton, sections: Indices) -> None:
        """`sections` is [cell, those that it shows]."""
        summary, self._sections, self._count = skeleton.summary, sections, skeleton.mesh.place.size
        marked = [event for event in summary["events"] if kind_of(event["kind"]).code]
        self._events = [
            (math.ceil(e["step"]), sections_of(skeleton, e), _CODES.index(kind_of(e["kind"]).code)) for e in marked
        ]
        failure = summary["failure"]
        self._lost_since = math.ceil(failure["step"]) if failure else math.inf
        self._is_lost = np.isin(sections, sections_of(skeleton, failure) if failure else []).any(axis=1)

    def at(self, step: int) -> dict[str, np.ndarray]:
        """`failure_mode` is the gravest that has happened in a slice. `strength_lost` marks the summary's failure."""
        modes = np.zeros(self._count + 1, np.int32)  # The last is for rigid slices, whose section is -1.
        for since, sections, mode in self._events:
            if step >= since:
                modes[sections] = np.maximum(modes[sections], mode)
        lost = self._is_lost & (step >= self._lost_since)
        gravest = np.take(np.array(_CODES, np.int32), modes[self._sections].max(axis=1))
        return {"failure_mode": gravest, "strength_lost": lost.astype(np.int32)}
