"""Torsion: an element twists on at the strength that its shear leaves, and in the end loses that strength.

Nothing drops when it gets there, so the steps need not land on it. Each element's law has its strength all along.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Record, Records, inlined, kernel
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import TWISTING
from fiberbeam.solver.damage.average import Average, is_near
from fiberbeam.solver.damage.shear import SPARED, Shear
from fiberbeam.solver.damage.sliding import Cracks, let_all_slide, let_slide, new_crack

REACHED = 0.995
"""Numerical: of the strength. Load control stops just short of it."""
_GRADED = 1e-4  # Numerical: each element of a member is this much stronger than the last, so that only one twists.

_TWIST = np.dtype(
    [
        ("checks", "i8", 2),  # Those of the shear in an element's two sections.
        ("section", "u4"),  # These are as in a crack.
        ("partner", "u4"),
        ("row", "u4"),
        ("strength", "f8"),
        ("fade", "f8"),
        ("rigidity", "f8"),
        ("margin", "f8"),  # On its strength. It is zero in a crack, and within a depth of one.
    ],
    align=True,
)


def build(shear: Shear, cracks: Cracks, sections: Sections) -> Records:
    """A record for each element that can fail so."""
    own = np.flatnonzero(shear.webs["torque"][shear.checks["web"]])
    pairs = own[np.argsort(shear.checks["element"][own], kind="stable")].reshape(-1, 2)
    twists, first = np.zeros(len(pairs), _TWIST), shear.checks[pairs[:, 0]]
    webs, along = shear.webs[first["web"]], np.arange(first.size) - np.searchsorted(first["member"], first["member"])
    twists["checks"], twists["section"], twists["partner"] = pairs, first["section"], first["partner"]
    twists["row"], twists["margin"], twists["fade"] = (
        TWISTING,
        1.0 + _GRADED * along,
        webs["fading_twist"] / first["length"],
    )
    twists["strength"], twists["rigidity"] = twists["margin"] * webs["torque"], webs["torsional_rigidity"]
    let_all_slide(cracks, sections, twists)
    return twists


@inlined
def _strength(twist: Record, shear: Shear) -> float:
    """The shares of shear and torsion add as a circle. Torsion gives way, since most of it can be shed."""
    web, spare = shear.webs[shear.checks[twist.checks[0]].web], 1.0
    for index in twist.checks:
        check = shear.checks[index]
        spare = min(spare, 1.0 - check.usage**2 - shear.checks[check.other].usage ** 2)
    return float(twist.margin * max(web.torque * math.sqrt(max(spare, 0.0)), web.least_torque))


@inlined
def _spare_others(twists: Records, shear: Shear, average: Average, failed: Record) -> None:
    """Within a depth it is the same crack."""
    for twist in twists:
        if is_near(average, failed.section, twist.section):
            twist.margin = 0.0
        elif shear.checks[twist.checks[0]].member == shear.checks[failed.checks[0]].member:
            twist.margin *= SPARED
    failed.margin = 0.0


@kernel
def commit(twists: Records, shear: Shear, cracks: Cracks, sections: Sections, average: Average, step: int) -> None:
    """Record the cracks that have formed in this `step`, and give every other element its strength for the next."""
    while True:
        critical, most = -1, REACHED
        for index in range(twists.size):
            twist = twists[index]
            usage = abs(sections.strain[TWISTING, twist.section]) * twist.rigidity / twist.strength
            if twist.margin > 0.0 and usage > most:
                critical, most = index, usage
        if critical < 0:
            break
        failed = twists[critical]
        crack = new_crack(cracks, failed.section, failed.partner, TWISTING, step)
        crack.strength, crack.fade = failed.strength, failed.fade
        _spare_others(twists, shear, average, failed)
    for twist in twists:
        if twist.margin > 0.0:
            twist.strength = _strength(twist, shear)
            let_slide(cracks, sections, twist)
