"""A moving structure in space, packed for the page's script: blocks for members, and sheets for slabs and walls."""

from itertools import pairwise
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import NEVER
from fiberbeam.output.report.structure import (
    BYTES,
    FEWEST_FRAMES,
    MOST_FRAMES,
    legend,
    packed,
    packed_displacements,
    slider_steps,
)
from fiberbeam.output.scene.blocks import Blocks
from fiberbeam.output.scene.colours import magnification, strain_edges, strain_levels
from fiberbeam.output.scene.failures import sections_of
from fiberbeam.output.scene.plates import STROKE
from fiberbeam.output.scene.projection import eye_for, grid_labels, supported_places
from fiberbeam.output.scene.sheets import Sheets
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.tables.failure import mode_name
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import Failure

_MOST_BLOCKS = 300  # Among the members that move most, and again among the rest.
_LARGE_DISPLACEMENT = 0.1  # Of the greatest displacement.
_SHADES = 23  # In each class of strain, so that all of them fit in a byte.


def moving_in_space(result: Response) -> tuple[list[int], dict[str, Any] | None]:
    """As `moving_structure`. A piece is a block, with four corners at each end, or one side of a sheet, with four."""
    skeleton, structure, names = Skeleton(result), result._mesh.structure, list(result._mesh.parts)
    blocks, sheets = Blocks(skeleton, _slices_in_one(skeleton)), Sheets(skeleton)
    station, arms = np.repeat(blocks.riding[0], 4), blocks.riding[1].reshape(-1, 3)
    corners = station.size + sheets.corners
    station, arms = np.append(station, sheets.riding[0]), np.vstack([arms, sheets.riding[1]])
    lost_at, member = np.append(blocks.lost_at, sheets.lost_at), np.append(blocks.member, sheets.member)
    most = min(BYTES // (6 * station.size + 4 * blocks.flexible + sheets.last_stands.size + len(corners)), MOST_FRAMES)
    if most < FEWEST_FRAMES:
        return slider_steps(result.summary), None
    steps, points = slider_steps(result.summary, most), skeleton.place[station] + arms
    displacements = np.array([skeleton.movement(step, station, arms).ravel() for step in steps])
    strains = np.array([blocks.strain(step).ravel() for step in steps])
    smooth, cracks = map(np.array, zip(*map(sheets.state, steps), strict=True))
    gone = np.append(np.repeat(lost_at[: blocks.flexible], 4), sheets.last_stands)
    edges = strain_edges(float(np.abs(np.hstack([strains, smooth])[np.array(steps)[:, None] < gone]).max(initial=0.0)))
    origin, lost = points.min(axis=0), np.flatnonzero(lost_at != NEVER)
    owners = {
        piece: names[member[piece]] if member[piece] < len(structure.members) else "slab" for piece in lost.tolist()
    }
    size = float(np.ptp(points, axis=0).max())
    return steps, legend(edges) | {
        "points": packed(points - origin, "<f4"),
        "blocks": packed(blocks.strips, "<i4"),
        "sheets": packed(corners, "<i4"),
        "slabSheets": sheets.of_slabs,
        "samples": packed(sheets.samples, "<i4"),
        "shades": packed(np.floor(_SHADES * strain_levels(smooth, edges)), "u1"),
        "shadesInClass": _SHADES,
        "cracks": packed(np.where(np.isnan(cracks), 0, 1 + np.degrees(cracks).round()), "u1"),
        "stroke": STROKE,
        "flexible": blocks.flexible,
        "rigid": len(blocks.strips) > blocks.flexible,
        "merged": blocks.merged,
        **packed_displacements(displacements, np.abs(displacements).max(axis=1)),
        "classes": packed(np.searchsorted(edges, strains), "u1"),
        "magnification": magnification(float(np.abs(displacements).max()), skeleton.mesh.longest, size),
        "lostAt": dict(zip(lost.tolist(), lost_at[lost].tolist(), strict=True)),
        "lostNames": owners,
        **_marks(skeleton, points, result.summary["failure"]),
        "supports": (supported_places(structure) - origin).tolist(),
        "labels": [(name, (place - origin).tolist()) for name, place in grid_labels(structure)],
        "levels": _levels(skeleton, float(origin[1])),
        "eye": eye_for(structure),
    }


def _slices_in_one(skeleton: Skeleton) -> Indices:
    member = (beams := skeleton.solid(skeleton.beams))["member"]
    distance = np.linalg.norm(skeleton.motion(skeleton.summary["steps"])[0], axis=1)
    much = np.isin(member, member[distance[beams["stations"][:, 0]] >= _LARGE_DISPLACEMENT * distance.max()])
    return np.asarray(np.ceil(np.where(much, much.sum(), (~much).sum()) / _MOST_BLOCKS), int)


def _marks(skeleton: Skeleton, points: Floats, failure: Failure | None) -> dict[str, Any]:
    """Each rides on the drawn point that is nearest to it."""
    slices, bars = np.concatenate([skeleton.beams, skeleton.joints]), skeleton.solution.bars

    def nearest(section: int, height: float = 0.0) -> int:
        stations = slices["stations"][slices["section"] == section][0]
        place = skeleton.place[stations].mean(axis=0) + height * skeleton.axes[stations[0], 1]
        return int(np.linalg.norm(points - place, axis=1).argmin())

    first: dict[int, int] = {}
    for step, section, y in np.unique(bars[bars["lost_at"] != NEVER][["lost_at", "section", "y"]]).tolist():
        first.setdefault(nearest(section, y), step)
    ring = None
    if failure and (sections := sections_of(skeleton, failure)):
        words = f"Strength lost: {mode_name(failure)}"
        ring = int(np.ceil(failure["step"])), nearest(sections[0]), words
    return {"lostBars": [(step, point) for point, step in first.items()], "failure": ring}


def _levels(skeleton: Skeleton, ground: float) -> list[float]:
    """For each floor of a building, a height a little above it."""
    return [top + (top - foot) / 4 - ground for foot, top in pairwise(skeleton.mesh.structure.heights)]
