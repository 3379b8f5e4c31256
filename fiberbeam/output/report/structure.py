"""The moving structure, packed as 16-bit numbers for the page's script."""

import base64
from typing import Any

import numpy as np

from fiberbeam.elements.element import NEVER
from fiberbeam.output.scene.blocks import Blocks
from fiberbeam.output.scene.colours import LOST_COLOUR, RIGID_COLOUR, STRAIN_COLOURS, magnification, strain_edges
from fiberbeam.output.scene.projection import side_view
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.scene.steps import choose_steps
from fiberbeam.output.tables.failure import mode_name
from fiberbeam.output.tables.verdict import leading_step
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import Summary

MOST_FRAMES, FEWEST_FRAMES, _MOST_STRIPS, BYTES = 400, 4, 3000, 1_600_000
_SHORT = 32767
# Strains are stored as asinh(strain / least) in thousandths, which keeps three figures at every size.
_LEAST_STRAIN, _PARTS = 1e-12, 1000


def slider_steps(summary: Summary, most: int = MOST_FRAMES) -> list[int]:
    """As for ParaView, but never more than `most`, however many bars break."""
    steps = choose_steps(summary, most - 2)
    if len(steps) <= most:
        return steps
    kept = {steps[n] for n in np.linspace(0, len(steps) - 1, most - 1).round().astype(int)}
    return sorted(kept | {leading_step(summary)[0]})


def moving_structure(result: Response) -> tuple[list[int], dict[str, Any] | None]:
    """The steps that the slider stops at, and the structure at each; or None if it is too large for a page."""
    mesh, skeleton = result._mesh, Skeleton(result)
    view = Blocks(skeleton, -(-skeleton.beams.size // _MOST_STRIPS))
    seen = side_view(view.points)
    most = min(BYTES // (4 * (seen.size + view.flexible)), MOST_FRAMES)
    if most < FEWEST_FRAMES:
        return slider_steps(result.summary), None
    steps = slider_steps(result.summary, most)
    displacements = np.array([side_view(view.movement(step)) for step in steps]).reshape(len(steps), -1)
    strains = np.array([view.strain(step) for step in steps])
    standing = np.array(steps)[:, None] < view.lost_at[: view.flexible]
    reach = np.abs(displacements).max(axis=1)
    corner = complex(seen.real.min(), seen.imag.min())
    points, lost = (seen - corner).ravel(), np.flatnonzero(view.lost_at != NEVER)
    size, names = max(points.real.max(), points.imag.max()), list(mesh.members)
    failure = result.summary["failure"]
    return steps, {
        "points": packed(points.view(float), "<f4"),
        "strips": packed(view.strips, "<i4"),
        "member": packed(view.member, "<i4"),
        "flexible": view.flexible,
        "merged": view.merged,
        **packed_displacements(displacements.view(float), reach),
        "strains": packed((np.arcsinh(strains / _LEAST_STRAIN) * _PARTS).clip(-_SHORT, _SHORT).round(), "<i2"),
        "strainUnit": [_LEAST_STRAIN, _PARTS],
        **legend(strain_edges(float(np.abs(strains[standing]).max(initial=0.0)))),
        "magnification": magnification(float(reach.max()), max(map(mesh.structure.length, names)), float(size)),
        "lostAt": dict(zip(lost.tolist(), view.lost_at[lost].tolist(), strict=True)),
        "lostNames": {number: names[number] for number in np.unique(view.member[lost]).tolist()},
        "lostBars": [(step, strip, round(along, 3), round(up, 3)) for step, strip, along, up in view.lost_bars()],
        "failure": failure and (at := view.failure()) and [*at, f"Strength lost: {mode_name(failure)}"],
        "supports": [
            (x - corner.real, y - corner.imag)
            for x, y in map(mesh.structure.nodes.__getitem__, mesh.structure.supports)
        ],
    }


def legend(edges: list[float]) -> dict[str, Any]:
    return {"edges": edges, "colours": STRAIN_COLOURS, "rigidColour": RIGID_COLOUR, "lostColour": LOST_COLOUR}


def packed_displacements(displacements: np.ndarray, reach: np.ndarray) -> dict[str, Any]:
    """Each frame has its own unit, which suits its greatest displacement."""
    unit = np.where(reach > 0, reach, 1.0) / _SHORT
    return {"displacements": packed((displacements / unit[:, None]).round(), "<i2"), "displacementUnit": unit.tolist()}


def packed(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode("ascii")
