"""Torsion: where the torque reaches the strength that the shear leaves, one element twists on at that torque."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Records, kernel
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import TWISTING
from fiberbeam.mesh.breaking import LIMIT_BAND
from fiberbeam.solver.damage.average import Average, is_near
from fiberbeam.solver.damage.shear import SPARED, Shear
from fiberbeam.solver.damage.sliding import Cracks, let_slide, new_crack

_TWIST = np.dtype([("check", "i8"), ("margin", "f8")], align=True)
"""A section's check of shear, and a margin on its strength in torsion, as that check has."""


def build(shear: Shear) -> Records:
    checks = np.flatnonzero(shear.webs["torque"][shear.checks["web"]])
    twists = np.zeros(checks.size, _TWIST)
    twists["check"], twists["margin"] = checks, 1.0
    return twists


@kernel
def most_used(twists: Records, shear: Shear, force: Floats, lost_at: Indices) -> tuple[float, int]:
    """The greatest share of its strength that any section carries, and which that is. It follows `shear.most_used`.

    The shares of shear and torsion add as a circle. The torsion gives way, since most can be shed to other members.
    """
    greatest, critical = 0.0, 0
    for index in range(twists.size):
        check = shear.checks[twists[index].check]
        if twists[index].margin > 0.0 and lost_at[check.element] == NEVER:
            web, spare = shear.webs[check.web], 1.0 - check.usage**2 - shear.checks[check.other].usage ** 2
            resisted = max(web.torque * math.sqrt(max(spare, 0.0)), web.least_torque)
            usage = abs(force[TWISTING, check.section]) / (twists[index].margin * resisted)
            if usage > (1.0 + 1e-6) * greatest:  # Like sections are told apart by their order, not by rounding.
                greatest, critical = usage, index
    return greatest, critical


@kernel
def fail(
    twists: Records, shear: Shear, cracks: Cracks, sections: Sections, average: Average, critical: int, step: int
) -> None:
    """Let the `critical` section's element twist from `step` on."""
    failed = shear.checks[twists[critical].check]
    crack, web = new_crack(cracks, failed.section, failed.partner, TWISTING, step), shear.webs[failed.web]
    crack.strength = (1.0 - LIMIT_BAND) * min(abs(sections.force[TWISTING, failed.section]), web.torque)
    crack.fade = web.fading_twist / failed.length
    let_slide(cracks, sections, crack)
    for twist in twists:
        check = shear.checks[twist.check]
        if check.member == failed.member and twist.margin == 1.0:
            twist.margin = SPARED
        if check.element == failed.element or is_near(average, failed.section, check.section):
            twist.margin = 0.0
