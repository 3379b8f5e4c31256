"""Crushing: a fiber's law holds its peak stress, and its damage grows with the averaged strain."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.compiling.vector import copy
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.materials.tabulated import interpolate
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.strut_slope import SLOPE, delayed, strut_slope, unloaded_slopes


class Crushing(Shared):
    undamaged: Floats
    """The committed `undamaged`."""
    softened: Indices
    """Whether each section has begun to crush."""
    reach: Floats
    """The least and greatest lever arm of each curvature, as [group, curvature, 2]."""
    slopes: Records
    """Of the strut in each section; none if no law heeds it."""
    strut_gain: Floats
    """Of each group."""


def build(mesh: Mesh, sections: Sections) -> Crushing:
    blocks = sections.blocks[np.unique(sections.blocks["group"], return_index=True)[1]]
    levers = (sections.fibers[1:, block["fiber"] : block["fiber"] + block["fibers"]] for block in blocks)
    reach = np.array([np.column_stack([own.min(axis=1), own.max(axis=1)]) for own in levers])
    softened = np.zeros(sections.strain.shape[1], bool)
    sections.whole[:] = sections.blocks["softening_points"] > 0
    gains = np.array([group.law.strut_gain * group.softened_by_solver for group, *_ in mesh.placed], float)
    slopes = unloaded_slopes(mesh) if gains.any() else np.zeros(0, SLOPE)
    return Crushing(sections.undamaged.copy(), softened, reach, slopes, gains)


@inlined
def fiber_strain(sections: Sections, block: Record, fiber: int, strain: Floats, section: int) -> float:
    total = strain[0, section]
    for row in range(1, sections.fibers.shape[0]):
        total += sections.fibers[row, block.fiber + fiber] * strain[row, section]
    return total


@inlined
def _least_strain(reach: Floats, strain: Floats, section: int) -> float:
    """No fiber of the group is squeezed beyond this."""
    total = strain[0, section]
    for row in range(reach.shape[0]):
        total += min(reach[row, 0] * strain[row + 1, section], reach[row, 1] * strain[row + 1, section])
    return total


@kernel
def update(
    crushing: Crushing, sections: Sections, averaged: Floats, ceiling: Floats, apply: bool
) -> tuple[float, float]:
    """How far any fiber's damage is from what the averaged strains call for, and from its committed value.

    If `apply`, it is then set to what they call for. A section that slides in shear keeps no more than its `ceiling`.
    """
    lag = loss = 0.0
    for number in range(sections.blocks.size):
        block = sections.blocks[number]
        if block.softening_points == 0:
            continue
        curve, points = sections.numbers[block.softening :], block.softening_points
        strains, shares = curve[:points], curve[points : 2 * points]
        for i in range(block.sections):
            section = block.section + i
            intact = -_least_strain(crushing.reach[block.group], averaged, section) <= strains[0]
            if intact and ceiling[section] == 1.0 and not crushing.softened[section]:
                continue
            crushing.softened[section], sections.whole[number] = True, False
            gain = crushing.strut_gain[block.group]
            delay = gain * crushing.slopes[section].slope if gain else 0.0
            for fiber in range(block.fibers):
                point = block.point + fiber * block.sections + i
                share, squeeze = crushing.undamaged[point], -fiber_strain(sections, block, fiber, averaged, section)
                share = min(share, ceiling[section])
                if squeeze > strains[0]:
                    share = min(share, interpolate(delayed(squeeze, strains[0], delay), strains, shares)[0])
                lag = max(lag, abs(share - sections.undamaged[point]))
                loss = max(loss, crushing.undamaged[point] - share)
                if apply:
                    sections.undamaged[point] = share
    return lag, loss


@kernel
def commit(crushing: Crushing, sections: Sections) -> None:
    for number in range(sections.blocks.size):
        block = sections.blocks[number]
        if block.softening_points > 0 and not sections.whole[number]:
            last = block.point + block.fibers * block.sections
            copy(crushing.undamaged[block.point :], 1.0, sections.undamaged[block.point : last])
    axial, moment = sections.force[AXIAL], sections.force[BENDING]
    for section in range(crushing.slopes.size):
        own = crushing.slopes[section]
        size, change = abs(moment[section]), moment[own.second] - moment[own.first]
        if own.sideways:
            side = sections.force[SIDE_BENDING]
            size = math.sqrt(size**2 + (side[section] * own.sideways) ** 2)
            change = math.sqrt(change**2 + (side[own.second] - side[own.first]) ** 2)
        if size >= own.greatest_moment:
            own.greatest_moment, own.slope = size, strut_slope(change * own.per_length, size, axial[section], own.lever)
