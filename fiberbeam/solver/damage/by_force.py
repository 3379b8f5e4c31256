"""What follows the sections' forces: friction in joints, and the push of diagonal struts."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records, kernel
from fiberbeam.elements.element import JOINT
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL, BENDING
from fiberbeam.mesh.mesh import Mesh

# A joint whose shear strength grows with its compression.
FRICTION = np.dtype([("point", "u4"), ("section", "u4"), ("coefficient", "f8")], align=True)


def joints_with_friction(mesh: Mesh) -> Records:
    """In space, a joint has a record for each way that it slides."""
    sliding = np.flatnonzero((mesh.elements["kind"] == JOINT) & (mesh.layout["friction"] > 0))
    springs = [placed for placed in mesh.fibers.placed if placed.group.part == "spring"]
    records = [
        (points[0, key - span.start], crack, mesh.layout["friction"][joint])
        for joint, (crack, key) in zip(sliding, mesh.elements["sections"][sliding].tolist(), strict=True)
        for _, span, points in springs
        if key in span
    ]
    return np.array(records, FRICTION)


@kernel
def update_friction(joints: Records, sections: Sections, apply: bool) -> float:
    """How far any joint's strength is from what its compression calls for, as a share."""
    lag = 0.0
    for joint in joints:
        share = 1.0 + joint.coefficient * max(-sections.force[AXIAL, joint.section], 0.0)
        lag = max(lag, abs(share / sections.undamaged[joint.point] - 1.0))
        if apply:
            sections.undamaged[joint.point] = share
    return lag


@kernel
def update_struts(struts: Records, force: Floats, apply: bool) -> float:
    """How far any strut's push is from what the present forces call for, as a share of the greatest chord force.

    It is zero where the thrust keeps the section uncracked (Mansour 2016, Eq. 3.10), and grows from there as in a fan.
    """
    change, scale = 0.0, 1e-300
    for strut in struts:
        moment, thrust = force[BENDING, strut.section], -force[AXIAL, strut.section]
        cracked = 2.0 * (abs(moment) - strut.cracking_moment) / strut.lever - thrust
        push = max(min(abs(moment - force[BENDING, strut.partner]) * strut.per_moment, cracked), 0.0)
        change, scale = max(change, abs(push - strut.push)), max(scale, abs(moment) / strut.lever, abs(thrust))
        if apply:
            strut.push = push
    return change / scale
