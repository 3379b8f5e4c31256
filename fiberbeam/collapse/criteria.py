"""When the solver should stop short of its target, because the structure is down or the answer is known."""

import math

from fiberbeam.collapse.energy_method import is_past_the_capacity
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.stopping import Criteria

_TORN_SHARE, _LEAST_SHARE, _LONGEST_DIP = 0.5, 0.01, 0.25


def criteria_for(mesh: Mesh) -> Criteria:
    """The distances are those of docs/theory.md. An elastic structure cannot break, so it may move its whole size."""
    structure, loss = mesh.structure, mesh.structure.loss
    longest = mesh.longest
    if all(math.isinf(min(group.law.yield_strain, group.law.crushing_strain)) for group, *_ in mesh.placed):
        reach, hanging, headroom = structure.size, math.inf, structure.size
    else:
        furthest = longest / 4 if mesh.floors and mesh.members else longest  # Slabs fall too slowly to follow further.
        reach, hanging, headroom = min(0.2 * structure.size, furthest), longest / 5, longest / 2
    return Criteria(
        reach=reach,
        # A part that jumps so far in the shortest step is not held by the beams that are pushed.
        reach_in_a_push=min(reach, hanging / 2),
        headroom=min(longest / 2, loss.headroom) if loss else headroom,
        hanging=hanging,
        torn_share=_TORN_SHARE,
        # The loads over a lost column are weights, so a structure that carries none of them is down.
        least_share=_LEAST_SHARE if loss else -math.inf,
        longest_dip=_LONGEST_DIP,
        pushed=loss.columns if loss else (),
        enough=is_past_the_capacity if loss and loss.ends_early else None,
    )
