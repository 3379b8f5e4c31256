"""When the solver should stop short of its target, because the structure is down or the answer is known."""

import math

from fiberbeam import calibration
from fiberbeam.collapse.energy_method import is_past_the_capacity
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.stopping import Criteria


def criteria_for(mesh: Mesh) -> Criteria:
    """The distances are those of docs/theory.md. An elastic structure cannot break, so it may move its whole size."""
    structure, loss = mesh.structure, mesh.structure.loss
    longest = mesh.longest
    if all(math.isinf(min(group.law.yield_strain, group.law.crushing_strain)) for group, *_ in mesh.placed):
        reach, hanging, headroom = structure.size, math.inf, structure.size
    else:
        furthest = calibration.REACH_WITH_SLABS * longest if mesh.floors and mesh.members else longest
        reach = min(calibration.REACH * structure.size, furthest)
        hanging, headroom = longest / calibration.LENGTH_OVER_HANGING, calibration.HEADROOM * longest
    return Criteria(
        reach=reach,
        reach_in_a_push=min(reach, calibration.REACH_IN_A_PUSH * hanging),
        headroom=min(calibration.HEADROOM * longest, loss.headroom) if loss else headroom,
        hanging=hanging,
        torn_share=calibration.TORN_SHARE,
        # The loads over a lost column are weights, so a structure that carries none of them is down.
        least_share=calibration.LEAST_SHARE if loss else -math.inf,
        longest_dip=calibration.LONGEST_DIP,
        pushed=loss.heads if loss else (),
        enough=is_past_the_capacity if loss and loss.ends_early else None,
    )
