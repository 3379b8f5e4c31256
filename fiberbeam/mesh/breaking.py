"""What each layer of bars can stretch before it is lost, as the records that the solver watches."""

import math

import numpy as np
from scipy.sparse import csr_array

from fiberbeam import calibration
from fiberbeam.capacity.shear import DIAGONAL_CRACKING
from fiberbeam.compiling.compiled import Floats, Indices, Records
from fiberbeam.elements.element import JOINT, NEVER
from fiberbeam.fibers.layout import FiberLayout
from fiberbeam.fibers.section import FiberSection
from fiberbeam.sections import outline

LIMIT_BAND = 0.002
"""Numerical: what fails at a limit does so within this share of it."""
_BAND_IN_SLABS = 0.01  # Numerical: hundreds of layers break there, and each carries little.
_SHIFT = calibration.TENSION_SHIFT / (8 / 15)  # Exact: each side of the average spans 8 h / 15.

BAR = np.dtype(
    [
        ("section", "u4"),
        ("point", "u4"),
        ("layer", "u4"),  # The same in all sections that one bar passes through.
        ("lost_at", "i4"),  # The first step without this bar, or NEVER.
        ("group", "i4"),  # One bar of each group may break at the same step. With -1, it breaks alone.
        ("band", "f8"),  # It breaks within this share of its limit.
        ("y", "f8"),
        ("z", "f8"),
        ("limit", "f8"),  # The averaged strain that breaks it. It rises as the cracks incline, and never falls.
        ("unshifted", "f8"),  # That limit while the cracks are upright,
        ("shift", "f8"),  # and the most that inclined ones add.
        ("cracking_shear", "f8"),
        ("per_moment", "f8"),  # The shear for a unit difference of moment from `partner`; zero in a joint.
        ("own_limit", "f8"),  # In a joint, slip is a real length, so the bar's own strain can break it too.
        ("bare_limit", "f8"),  # Its own limit, where the average has no meaning.
        ("steel_limit", "f8"),  # Unless zero, it holds until its law's state at `steel_state` reaches this too.
        ("neck", "f8"),  # The length that its neck adds, as a strain of this section alone.
        ("steel_state", "u4"),
        ("partner", "u4"),  # The other section of its element.
        ("placed", "u4"),  # Its group, and its place in the group.
        ("fiber", "u4"),
        ("broken_nearby", "?"),
    ],
    align=True,
)


def breakable_bars(
    layout: FiberLayout, weights: csr_array, facings: Floats, owners: Records, side: Indices, cracking: Floats
) -> Records:
    """A record for each layer in each section that can break. `owners` has each section's element, at that `side`.

    `cracking` is each section's `cracking_shear`.

    A layer breaks when its averaged strain reaches the same average of its breaking strains. At a joint, that is when
    slip and stretch together use up what anchorage and bar can give.
    """
    is_joint, length = owners["kind"] == JOINT, owners["weights"][np.arange(side.size), side]
    layers: dict[tuple[str, float, float, bool], int] = {}
    parts, turned = [np.zeros(0, BAR)], 2 * (facings[0] < 0) + (facings[-1] < 0)
    for number, (group, sections, points) in enumerate(layout.placed):
        in_joint = bool(is_joint[sections.start])
        stops = group.loss == "pull_out" and not in_joint  # Curtailed bars are not the layer that runs on beside them.
        for fiber, strain in enumerate(group.breaking_strain):
            if np.isfinite(strain):
                (y, z), part = group.points()[fiber], np.zeros(len(sections), BAR)
                seen = [
                    (group.material, round(up * y, 6), round(side * z, 6), stops) for up in (1, -1) for side in (1, -1)
                ]
                part["layer"] = np.take([layers.setdefault(key, len(layers)) for key in seen], turned[sections])
                part["section"], part["point"], part["y"], part["limit"] = sections, points[fiber], y, strain
                part["z"], part["shift"] = z, _SHIFT * group.shifts
                part["neck"] = group.neck * group.diameter[fiber] / length[sections]
                part["own_limit"] = strain if in_joint and not group.neck else np.inf
                part["bare_limit"] = strain if in_joint else max(strain, group.law.fracture_strain - group.prestrain)
                part["placed"], part["fiber"], part["lost_at"] = number, fiber, NEVER
                if group.steel_limit:
                    row, part["steel_limit"] = group.steel_limit
                    part["steel_state"] = layout.state_of(number, row)[fiber]
                parts.append(part)
    bars = np.concatenate(parts).astype(BAR)
    bars["group"], bars["band"] = -1, LIMIT_BAND
    for (*_, stops), layer in layers.items():
        if (same := bars["layer"] == layer).any():
            bars["limit"][same], beside = _averaged_limit(bars[same], weights, is_joint, stops)
            bars["shift"][same] *= beside
    bars["own_limit"] = np.where(np.isinf(bars["limit"]), bars["bare_limit"], bars["own_limit"])
    own, apart = bars["section"], np.ptp(owners["places"], axis=1) * owners["length"]
    bars["unshifted"], bars["cracking_shear"] = bars["limit"], cracking[own]
    bars["partner"] = owners["sections"][own, 1 - side[own]]
    bars["per_moment"] = np.divide(1, apart[own], out=np.zeros(own.size), where=apart[own] > 0)
    return bars


def break_by_floors(bars: Records, level: Indices) -> None:
    """Floors with slabs hardly unload one another, so each is a group. `level` is each section's."""
    bars["group"] = level[bars["section"]]
    bars["band"] = _BAND_IN_SLABS  # The beams' too: a finer band costs an eighth more steps, and moves no margin.


def cracking_shear(section: FiberSection) -> float:
    """The shear at which its cracks incline."""
    if not any(group.shifts for group in section.bars):
        return math.inf
    web = min(outline.width_at(section.polygon, y / 2) for y in (section.bottom, 0, section.top))
    return DIAGONAL_CRACKING * math.sqrt(section.fc) * max(web, 1.0) * calibration.EFFECTIVE_DEPTH * section.depth


def _averaged_limit(layer: Records, weights: csr_array, is_joint: Indices, stops: bool) -> tuple[Floats, Floats]:
    """What one layer can stretch over the hinge round each of its sections, as a mean strain.

    Then the part of that which the member's own cracks could give, without joints and neck.
    """
    sections, own, neck = layer["section"], layer["limit"], layer["neck"]

    def mean(values: Floats) -> Floats:
        everywhere = np.zeros(is_joint.size)
        everywhere[sections] = values
        return np.asarray(weights @ everywhere)[sections]

    absent = np.bincount(sections, minlength=is_joint.size) == 0
    in_joint = is_joint[sections]
    beside = mean(own * ~in_joint) + own * (weights @ absent)[sections]
    # The crack at a face opens first and widest, so only the tension shift makes those beside it share the stretch.
    limit = mean(own * in_joint) + np.where(in_joint & (neck > 0), 0.0, beside)
    # The neck forms once in a hinge, and cannot take the whole of it beyond what a bare bar would stretch.
    limit += np.minimum(neck * weights.diagonal()[sections], mean(layer["bare_limit"] - own + neck * in_joint))
    # A joint that the layer stops at opens without stretching it.
    return np.where(((weights @ (absent & is_joint))[sections] > 0) & (not stops), np.inf, limit), beside
