"""The axial force-moment interaction diagram of a section."""

from dataclasses import dataclass, field

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.fibers.analysis.bending import Bending, State
from fiberbeam.fibers.analysis.isolated import GREATEST_STRAIN, IsolatedSection


@dataclass(frozen=True, eq=False)
class Envelope:
    """For each `axial` force (N, rising from compression to tension), the greatest and the least moment (N mm).

    Moments are about the outline's centroid, sagging positive, and reached before a face crushes or a bar breaks.
    """

    axial: Floats
    sagging: Floats
    hogging: Floats
    components: Floats | None = field(default=None, repr=False, kw_only=True)
    """With an `angle`: the moment and the side moment on the section's own axes, as [sagging or hogging, point, 2]."""


def diagram(section: IsolatedSection, points: int) -> Envelope:
    """`points` axial forces, evenly spaced on each side of zero."""
    crushing = min((-limit.strain for limit in section.limits if limit.kind == "crushing"), default=None)
    ends = -(crushing or section.breaking_strain()), section.breaking_strain()
    pushed, pulled = (section.axial_envelope(end) for end in ends)
    squash, pull = pushed[1][-1], pulled[1][-1]
    for end, force in zip(ends, (squash, pull), strict=True):
        if abs(end) == GREATEST_STRAIN and abs(section.forces(end / 2, 0.0)[0]) < 0.999 * abs(force):
            raise ModelError(
                "the section has no greatest axial force, since a material is elastic or hardens without ever "
                "breaking; give its steel an eps_u, or no hardening"
            )
    in_tension = int(np.clip(round((points - 1) * pull / (pull - squash)), 1, points - 3)) if pull else 0
    axial = np.append(np.linspace(squash, 0, points - in_tension), np.linspace(0, pull, in_tension + 1)[1:])
    moments, square = np.empty((2, 2, points))
    for index, force in enumerate(axial.tolist()):
        section.reset()
        strain = section.strain_on(pushed if force < 0 else pulled, force)
        if index in (0, points - 1):  # The diagram closes at the two uniform strains.
            moments[:, index], square[:, index] = section.forces(strain, 0.0)[1], section.square_moment
        else:
            for side, sign in enumerate((1.0, -1.0)):
                *_, moments[side, index], square[side, index] = _strongest(section, force, strain, sign)
    axial.flags.writeable = moments.flags.writeable = False
    return Envelope(axial, *moments, components=section.components(moments, square))


def _strongest(section: IsolatedSection, axial: float, strain: float, sign: float) -> State:
    bending = Bending(section, axial, strain, ("crushing", "fracture"))
    next(bending.to(sign * bending.furthest()), None)
    return max(bending.states, key=lambda state: sign * state.moment)
