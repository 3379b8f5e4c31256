"""Buckling: a bar that has been shortened too far carries less in compression, and as much as ever in tension."""

import numpy as np

from fiberbeam.capacity.buckling import left_in_compression
from fiberbeam.compiling.compiled import Floats, Records, kernel
from fiberbeam.fibers.integration import Sections
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.fracture import stretch

_BAR = np.dtype(
    [
        ("section", "u4"),
        ("point", "u4"),
        ("y", "f8"),
        ("z", "f8"),
        ("onset", "f8"),
        ("buckled", "f8"),
        ("furthest", "f8"),  # Its greatest averaged strain so far, and its committed share of the strength.
        ("left", "f8"),
    ],
    align=True,
)


def build(mesh: Mesh) -> Records:
    parts = [np.zeros(0, _BAR)]
    for group, sections, points in mesh.placed:
        for fiber, limits in enumerate(group.restraint):
            parts.append(part := np.zeros(len(sections), _BAR))
            part["section"], part["point"], (part["y"], part["z"]) = sections, points[fiber], group.points()[fiber]
            part["onset"], part["buckled"], part["left"] = limits.buckling, limits.buckled, 1.0
    return np.concatenate(parts).astype(_BAR)


@kernel
def update(bars: Records, sections: Sections, averaged: Floats, ceiling: Floats, apply: bool) -> tuple[float, float]:
    """As `crushing.update`, for the share of their compression that bars carry."""
    lag = loss = 0.0
    for bar in bars:
        share, shortening = min(bar.left, ceiling[bar.section]), bar.furthest - stretch(bar, averaged)
        if shortening > bar.onset:
            share = min(share, left_in_compression(shortening, bar.onset, bar.buckled))
        lag, loss = max(lag, abs(share - sections.unbuckled[bar.point])), max(loss, bar.left - share)
        if apply:
            sections.unbuckled[bar.point] = share
    return lag, loss


@kernel
def commit(bars: Records, sections: Sections, averaged: Floats) -> None:
    for bar in bars:
        bar.furthest, bar.left = max(bar.furthest, stretch(bar, averaged)), sections.unbuckled[bar.point]
