"""Beam-column joints: where the shear reaches the strength, the springs at the ends of the columns start to turn."""

import math

import numpy as np

from fiberbeam.capacity.beam_column_joint import strength
from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL, BENDING
from fiberbeam.mesh.breaking import LIMIT_BAND
from fiberbeam.mesh.joint_panels import JOINT_PANEL
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.sliding import Cracks, let_slide, new_crack

_JOINT = np.dtype(
    [
        ("given", JOINT_PANEL),
        ("sections", "i8", 2),
        ("ways", "i8"),  # In which its columns bend.
        ("holds", "?"),  # It has beams this way, and has not failed.
        ("strength", "f8"),  # As a moment.
    ],
    align=True,
)


def build(mesh: Mesh) -> Records:
    """Two for each joint, one after the other."""
    given, joints = mesh.joint_panels.ravel(), np.zeros(mesh.joint_panels.size, _JOINT)
    joints["given"], joints["sections"] = given, mesh.elements["sections"][given["elements"], 0]
    joints["ways"], joints["holds"] = 1 + mesh.formulation.in_space, given["panel"]["area"] > 0
    return joints


@inlined
def _stands(joint: Record, column: int, lost_at: Indices) -> bool:
    element = joint.given.elements[column]
    return bool(element >= 0 and lost_at[element] == NEVER)


@inlined
def _usage(joint: Record, force: Floats, lost_at: Indices) -> float:
    """Only the compression that passes through the joint helps it."""
    if not joint.holds:
        return 0.0
    moment, compression = 0.0, math.inf
    for column in range(2):
        stands, section = _stands(joint, column, lost_at), joint.sections[column]
        compression = min(compression, -force[AXIAL, section] if stands else 0.0)
        for way in range(joint.ways if stands else 0):
            moment += joint.given.shares[column, way] * force[BENDING + way, section]
    own = joint.given.panel
    joint.strength = strength(own, compression) * own.lever
    return float(abs(moment) / joint.strength)


@kernel
def most_used(joints: Records, force: Floats, lost_at: Indices) -> tuple[float, int]:
    """The greatest share of its strength that any joint carries, and its record for the worse direction.

    Its shares in the two directions add as an ellipse.
    """
    greatest, critical = 0.0, 0
    for index in range(0, joints.size, 2):
        first, second = _usage(joints[index], force, lost_at), _usage(joints[index + 1], force, lost_at)
        if math.hypot(first, second) > (1.0 + 1e-6) * greatest:  # Like joints are told apart by their order.
            greatest, critical = math.hypot(first, second), index + (second > first)
    return greatest, critical


@kernel
def fail(joints: Records, cracks: Cracks, sections: Sections, lost_at: Indices, critical: int, step: int) -> None:
    """Each column keeps the moment that it has. One that has little may take up to half of an even share."""
    joint = joints[critical]
    joint.holds = False
    for column in range(2):
        if _stands(joint, column, lost_at):
            shares, section = joint.given.shares[column], joint.sections[column]
            row = BENDING + int(abs(shares[1]) > abs(shares[0]))
            crack, whole = new_crack(cracks, section, section, row, step), joint.strength
            crack.strength = (1.0 - LIMIT_BAND) * max(abs(sections.force[row, section]), whole / 4.0)
            crack.fade = joint.given.panel.fade
            let_slide(cracks, sections, crack)
