"""Bars that break or pull out, and members that then tear through."""

import math

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.elements.element import NEVER
from fiberbeam.elements.joint import SIDE_SLIDING, SLIDING
from fiberbeam.fibers.integration import Sections, trial_row
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.mesh.breaking import LIMIT_BAND
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.average import Average, is_near

_TIE = 1e-6  # Numerical: bars that are stretched alike to this share are told apart by their order, not by rounding.
_TOUCHING = 1e-6  # Numerical: a crushed face that presses less than this strain of the whole section would is open.

_EXTENT = np.dtype(
    [
        *((face, "f8") for face in ("bottom", "top", "left", "right", "length", "touching")),
        ("element", "i8"),
        ("layers", "i8"),
    ]
)


class Fracture(Shared):
    bars: Records
    extent: Records
    """Each section's faces, the length that it stands for, its element, and how many layers still hold it together."""
    due: Indices
    due_usage: Floats
    """For each group of bars: room for the one that is furthest through its band, and its share of its limit."""


def build(mesh: Mesh) -> Fracture:
    extent, kinds = np.zeros(mesh.kind.size, _EXTENT), mesh.kinds
    holding = [sum(group.y.size for group in kind.groups if group.law.carries_tension) for kind in kinds]
    extent["bottom"], extent["top"] = np.array([(kind.bottom, kind.top) for kind in kinds])[mesh.kind].T
    extent["length"], extent["element"], extent["layers"] = mesh.weight, mesh.owner, np.array(holding)[mesh.kind]
    if mesh.formulation.in_space:
        sides = [(kind.polygon[:, 0].min(), kind.polygon[:, 0].max()) for kind in kinds]
        extent["left"], extent["right"] = np.array(sides)[mesh.kind].T
    extent["touching"] = _TOUCHING * np.array([kind.rigidity[0] for kind in kinds])[mesh.kind]
    groups = int(mesh.bars["group"].max(initial=-1)) + 1
    return Fracture(mesh.bars.copy(), extent, np.zeros(groups, int), np.zeros(groups))


@inlined
def stretch(bar: Record, strain: Floats) -> float:
    sideways = bar.z * strain[SIDE_BENDING, bar.section] if bar.z != 0.0 else 0.0
    return strain[AXIAL, bar.section] - bar.y * strain[BENDING, bar.section] - sideways


@inlined
def _limit(bar: Record, sections: Sections) -> float:
    """The tension shift grows with the shear, and is whole once that cracks the web."""
    if bar.shift == 0.0:
        return float(bar.limit)
    force, square = sections.force, 0.0
    for row in range(BENDING, sections.fibers.shape[0]):
        moment, in_key = force[row, bar.section] - force[row, bar.partner], SLIDING if row == BENDING else SIDE_SLIDING
        square += (moment * bar.per_moment if bar.per_moment else force[in_key, bar.partner]) ** 2
    shear = math.sqrt(square)
    return float(max(bar.limit, bar.unshifted + bar.shift * min(shear / bar.cracking_shear, 1.0)))


@kernel
def commit(fracture: Fracture, sections: Sections) -> None:
    """Inclined cracks stay when the shear falls."""
    for bar in fracture.bars:
        bar.limit = _limit(bar, sections)


@inlined
def used(bar: Record, sections: Sections, averaged: Floats) -> float:
    """The share of its limit that a bar has reached."""
    usage = max(stretch(bar, averaged) / _limit(bar, sections), stretch(bar, sections.strain) / bar.own_limit)
    if bar.steel_limit > 0.0:
        usage = min(usage, sections.state[trial_row(sections), bar.steel_state] / bar.steel_limit)
    return float(usage)


@kernel
def most_used(fracture: Fracture, sections: Sections, averaged: Floats) -> tuple[float, int]:
    """The greatest share of its limit that any bar has reached, and which bar that is."""
    greatest, critical = 0.0, 0
    for index in range(fracture.bars.size):
        usage = used(fracture.bars[index], sections, averaged)
        if usage > greatest:
            greatest, critical = usage, index
    return greatest, critical


@inlined
def _widest_crack(fracture: Fracture, average: Average, strain: Floats, critical: int) -> int:
    """An average says when a layer breaks. It breaks where it is stretched most, within the reach of that average."""
    bars, first, widest = fracture.bars, fracture.bars[critical], critical
    if stretch(first, strain) >= (1.0 - first.band) * first.own_limit:
        return critical
    for index in range(bars.size):
        bar = bars[index]
        if bar.layer == first.layer and bar.lost_at == NEVER and not bar.broken_nearby:
            most = stretch(bars[widest], strain) / bars[widest].bare_limit
            if stretch(bar, strain) / bar.bare_limit > most + _TIE and is_near(average, first.section, bar.section):
                widest = index
    return widest


@kernel
def break_bar(
    fracture: Fracture, sections: Sections, average: Average, committed: Floats, critical: int, step: int
) -> None:
    """Lose the `critical` bar from `step` on. `committed` is the committed `undamaged`."""
    chosen = _widest_crack(fracture, average, sections.strain, critical)
    first = fracture.bars[chosen]
    pulled = stretch(first, sections.strain)
    for index in range(fracture.bars.size if sections.fibers.shape[0] > SIDE_BENDING else 0):
        bar = fracture.bars[index]  # In space, like bars that are stretched alike go together, as a layer does.
        alike = bar.section == first.section and bar.placed == first.placed and bar.bare_limit == first.bare_limit
        together = alike and abs(stretch(bar, sections.strain) - pulled) < LIMIT_BAND * abs(pulled)
        if together and index != chosen and bar.lost_at == NEVER:
            _lose(fracture, sections, average, committed, index, step)
    _lose(fracture, sections, average, committed, chosen, step)


@kernel
def find_due(fracture: Fracture, sections: Sections, averaged: Floats, critical: int) -> None:
    """Each other group may lose a bar along with the `critical` one."""
    for group in range(fracture.due.size):
        fracture.due[group], fracture.due_usage[group] = -1, 0.0
    for index in range(fracture.bars.size if fracture.due.size else 0):
        bar = fracture.bars[index]
        if bar.group >= 0 and bar.group != fracture.bars[critical].group:
            usage = used(bar, sections, averaged)
            if usage > max(fracture.due_usage[bar.group], 1.0 - bar.band):
                fracture.due[bar.group], fracture.due_usage[bar.group] = index, usage


@inlined
def _is_beside(average: Average, bar: Record, gap: Record) -> bool:
    """Whether a bar's average takes in another section of the same layer."""
    return bar.layer == gap.layer and bar.section != gap.section and is_near(average, bar.section, gap.section)


@kernel
def _lose(fracture: Fracture, sections: Sections, average: Average, committed: Floats, chosen: int, step: int) -> None:
    broken = fracture.bars[chosen]
    for index in range(fracture.bars.size):
        bar = fracture.bars[index]
        if bar.lost_at != NEVER:
            continue
        # A bar that has broken nearby has too little bond left to hold this crack together.
        lost = index == chosen or (bar.section == broken.section and bar.broken_nearby)
        if _is_beside(average, bar, broken):
            lost, bar.broken_nearby = stretch(bar, sections.strain) >= bar.bare_limit, True
        if lost:
            sections.undamaged[bar.point] = committed[bar.point] = 0.0
            bar.lost_at, bar.limit, bar.own_limit = step, math.inf, math.inf
            fracture.extent[bar.section].layers -= 1
    for gap in fracture.bars:
        for index in range(fracture.bars.size if gap.lost_at == step and gap.layer == broken.layer else 0):
            bar = fracture.bars[index]
            if bar.lost_at == NEVER and _is_beside(average, bar, gap):
                # The gap that now opens is no strain of this bar, so only its own strain counts from here on.
                bar.limit, bar.own_limit, bar.broken_nearby = math.inf, bar.bare_limit, True


@kernel
def torn_element(fracture: Fracture, strain: Floats, force: Floats, lost_at: Indices) -> int:
    """One whose last bar has broken and whose faces have parted, or -1. Its fibers would still pass shear."""
    for bar in fracture.bars:
        if bar.lost_at == NEVER:
            continue
        own, curvature = fracture.extent[bar.section], strain[BENDING, bar.section]
        narrowest = strain[AXIAL, bar.section] - max(own.bottom * curvature, own.top * curvature)
        if own.left < own.right:
            narrowest -= max(
                own.left * strain[SIDE_BENDING, bar.section], own.right * strain[SIDE_BENDING, bar.section]
            )
        if -force[AXIAL, bar.section] < own.touching:
            narrowest = max(narrowest, strain[AXIAL, bar.section])
        is_open = narrowest * own.length > calibration.TORN_CRACK * (own.top - own.bottom)
        if own.layers <= 0 and lost_at[own.element] == NEVER and is_open:
            return own.element
    return -1
