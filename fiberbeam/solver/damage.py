"""What is held still while a step is solved: crushing, broken bars, torn members, friction and struts.

With these frozen, no fiber softens in compression, and a step is the minimum of a potential.
"""

import math

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH
from fiberbeam.elements.element import NEVER
from fiberbeam.materials.tabulated import interpolate
from fiberbeam.sections.bank import Bank
from fiberbeam.solver.system import Damage
from fiberbeam.solver.vector import copy

_BOTTOM, _TOP, _WEIGHT, _ELEMENT = range(4)
FRACTURE_BAND = 0.002
"""A bar breaks within this share of its limit."""
_TIE = 1e-6  # Bars that are stretched alike to this share are told apart by their order, not by rounding.
_TORN = 0.002  # A crack with no bars left passes no shear once it is this share of the depth wide at both faces.


@kernel
def average(damage: Damage, strain: Floats) -> None:
    for section in range(damage.starts.size - 1):
        axial = curvature = 0.0
        for entry in range(damage.starts[section], damage.starts[section + 1]):
            axial += damage.weights[0, entry] * strain[0, damage.neighbours[entry]]
            curvature += damage.weights[1, entry] * strain[1, damage.neighbours[entry]]
        damage.averaged_now[0, section], damage.averaged_now[1, section] = axial, curvature


@kernel
def lean(struts: Records, force: Floats, apply: bool) -> float:
    """How far any strut's push is from what the present forces call for, as a share of the greatest chord force.

    It is zero where the thrust keeps the section uncracked (Mansour 2016, Eq. 3.10), and grows from there as in a fan.
    """
    change, scale = 0.0, 1e-300
    for strut in struts:
        moment, thrust = force[1, strut.section], -force[0, strut.section]
        cracked = 2.0 * (abs(moment) - strut.cracking_moment) / strut.lever - thrust
        push = max(min(abs(moment - force[1, strut.partner]) * strut.per_moment, cracked), 0.0)
        change, scale = max(change, abs(push - strut.push)), max(scale, abs(moment) / strut.lever, abs(thrust))
        if apply:
            strut.push = push
    return change / scale


@kernel
def soften(damage: Damage, bank: Bank, apply: bool) -> tuple[float, float]:
    """How far any fiber's integrity is from what the present strains call for, and from its committed value.

    If `apply`, it is then set to what they call for.
    """
    lag = loss = 0.0
    for number, block in enumerate(bank.blocks):
        if block.softening_points == 0:
            continue
        curve, points = bank.numbers[block.softening :], block.softening_points
        strains, shares, heights = curve[:points], curve[points : 2 * points], bank.fibers[0, block.fiber :]
        for i in range(block.sections):
            section = block.section + i
            axial, curvature = damage.averaged_now[0, section], damage.averaged_now[1, section]
            worst = max(heights[0] * curvature, heights[block.fibers - 1] * curvature) - axial
            if worst <= strains[0] and not damage.softened[section]:
                continue
            damage.softened[section] = damage.softened_blocks[number] = True
            for fiber in range(block.fibers):
                point, squeeze = block.point + fiber * block.sections + i, heights[fiber] * curvature - axial
                share = damage.integrity[point]
                if squeeze > strains[0]:
                    share = min(share, interpolate(squeeze, strains, shares)[0])
                lag, loss = max(lag, abs(share - bank.integrity[point])), max(loss, damage.integrity[point] - share)
                if apply:
                    bank.integrity[point] = share
    for joint in damage.friction:
        share = 1.0 + joint.coefficient * max(-bank.force[0, joint.section], 0.0)
        lag = max(lag, abs(share / bank.integrity[joint.point] - 1.0))
        if apply:
            bank.integrity[joint.point] = share
    lag = max(lag, lean(damage.struts, bank.force, apply))
    for row in range(2 if apply else 0):
        copy(damage.averaged[row], 1.0, damage.averaged_now[row, : damage.starts.size - 1])
    return lag, loss


@kernel
def commit(damage: Damage, bank: Bank) -> None:
    for number, block in enumerate(bank.blocks):
        if damage.softened_blocks[number]:
            last = block.point + block.fibers * block.sections
            copy(damage.integrity[block.point :], 1.0, bank.integrity[block.point : last])


@inlined
def _stretch(bar: Record, strain: Floats) -> float:
    return strain[0, bar.section] - bar.y * strain[1, bar.section]


@kernel
def _is_near(damage: Damage, section: int, other: int) -> bool:
    """Whether the average at `section` takes in `other`."""
    if damage.starts.size == 1:
        return False
    for entry in range(damage.starts[section], damage.starts[section + 1]):  # noqa: SIM110  Compiled.
        if damage.neighbours[entry] == other:
            return True
    return False


@kernel
def find_critical_bar(damage: Damage, bank: Bank, progress: Record) -> None:
    progress.usage = 0.0
    for index in range(damage.bars.size):
        bar = damage.bars[index]
        usage = max(_stretch(bar, damage.averaged_now) / bar.limit, _stretch(bar, bank.strain) / bar.own_limit)
        if bar.steel_limit > 0.0:  # Worn bond lets a bar slip further than a steady pull would.
            usage = min(usage, bank.state[1 - bank.laws[-1], bar.steel_state] / bar.steel_limit)
        if usage > progress.usage:
            progress.usage, progress.critical_bar = usage, index


@kernel
def _widest_crack(damage: Damage, strain: Floats, critical: int) -> int:
    """An average says when a layer breaks. It breaks where it is stretched most, within the reach of that average."""
    first, widest = damage.bars[critical], critical
    if _stretch(first, strain) >= (1.0 - FRACTURE_BAND) * first.own_limit:
        return critical
    for index, bar in enumerate(damage.bars):
        if bar.layer == first.layer and bar.lost_at == NEVER and not bar.broken_nearby:
            most = _stretch(damage.bars[widest], strain) / damage.bars[widest].bare_limit
            if _stretch(bar, strain) / bar.bare_limit > most + _TIE and _is_near(damage, first.section, bar.section):
                widest = index
    return widest


@kernel
def break_critical_bar(damage: Damage, bank: Bank, progress: Record) -> None:
    chosen = _widest_crack(damage, bank.strain, progress.critical_bar)
    broken = damage.bars[chosen]
    for index, bar in enumerate(damage.bars):
        if bar.lost_at != NEVER:
            continue
        # A bar that has broken nearby has too little bond left to hold this crack together.
        lost = index == chosen or (bar.section == broken.section and bar.broken_nearby)
        if (
            bar.layer == broken.layer
            and bar.section != broken.section
            and _is_near(damage, bar.section, broken.section)
        ):
            # The gap that now opens is no strain of this bar, so only its own strain counts from here on.
            bar.limit, bar.own_limit, bar.broken_nearby = math.inf, bar.bare_limit, True
            lost = _stretch(bar, bank.strain) >= bar.bare_limit
        if lost:
            bank.integrity[bar.point] = damage.integrity[bar.point] = 0.0
            bar.lost_at, bar.limit, bar.own_limit = progress.steps + 1, math.inf, math.inf
            damage.bars_left[bar.section] -= 1
    progress.committed_usage = 0.0


@kernel
def tear(damage: Damage, sections: Indices, strain: Floats, progress: Record) -> bool:
    """Take out an element whose last bar has broken and whose faces have parted. Its fibers still pass shear."""
    for bar in damage.bars:
        if bar.lost_at == NEVER or damage.bars_left[bar.section] > 0:
            continue
        section, element = bar.section, damage.presence[int(damage.extent[_ELEMENT, bar.section])]
        bottom, top = damage.extent[_BOTTOM, section], damage.extent[_TOP, section]
        narrowest = strain[0, section] - max(bottom * strain[1, section], top * strain[1, section])
        if element.lost_at == NEVER and narrowest * damage.extent[_WEIGHT, section] > _TORN * (top - bottom):
            element.lost_at, progress.torn = progress.steps + 1, True
            sections[element.lane] = sections[element.lane + WIDTH] = -1
            return True
    return False
