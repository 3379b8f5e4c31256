"""The slope at which compression arrives in a section, which is the shear over the force in its compression zone.

A load or a support turns that strut, and in doing so presses on the compression zone from the side. So concrete crushes
later under a steep gradient of moment than where the moment is constant.
"""

from typing import Any

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices, Records, for_arrays, inlined
from fiberbeam.elements import beam
from fiberbeam.elements.element import JOINT, is_flexural
from fiberbeam.fibers.strains import AXIAL, BENDING, SIDE_BENDING
from fiberbeam.mesh.mesh import Mesh

_TINY = 1e-30  # Numerical

SLOPE = np.dtype(
    [
        ("first", "u4"),  # The two sections whose moments give this section's shear.
        ("second", "u4"),
        ("per_length", "f8"),
        ("lever", "f8"),
        ("sideways", "f8"),  # In space: its depth over its width, which scales a side moment to that lever.
        ("greatest_moment", "f8"),
        ("slope", "f8"),  # When it carried that moment. Later the forces say little of how the zone was loaded.
    ],
    align=True,
)


def unloaded_slopes(mesh: Mesh) -> Records:
    """A record for each section. A joint takes the shear of an element beside it."""
    elements, member = mesh.elements, mesh.layout["member"]
    is_beam, source = is_flexural(elements), np.arange(len(elements))
    joints = np.flatnonzero(elements["kind"] == JOINT)
    for way in (-1, 1):
        beside = np.clip(joints + way, 0, len(elements) - 1)
        serves = is_beam[beside] & (member[beside] == member[joints])
        source[joints[serves]] = beside[serves]
    per_length = np.zeros(len(elements))
    per_length[is_beam] = 1 / (beam.levers(elements[is_beam]) * np.ptp(elements["places"][is_beam], axis=1))
    slopes, source = np.zeros(mesh.kind.size, SLOPE), source[mesh.owner]
    slopes["first"], slopes["second"] = np.maximum(elements["sections"][source], 0).T
    slopes["per_length"] = per_length[source]
    depths = np.array([kind.depth for kind in mesh.kinds])[mesh.kind]
    slopes["lever"] = np.maximum(calibration.STRUT_LEVER * depths, _TINY)
    if mesh.formulation.in_space:
        slopes["sideways"] = np.array([kind.depth / max(kind.width, _TINY) for kind in mesh.kinds])[mesh.kind]
    return slopes


@inlined
def strut_slope(shear: Any, moment: Any, axial: Any, lever: Any) -> Any:
    compression = np.abs(moment) / lever + np.maximum(-axial, 0.0) / 2.0
    return np.minimum(np.abs(shear) / (compression + _TINY), calibration.STEEPEST_STRUT)


def slope_in_a_span(depth: float, shear_span: float) -> float:
    """The same from the geometry, with no axial force."""
    return min(calibration.STRUT_LEVER * depth / shear_span, calibration.STEEPEST_STRUT)


@inlined
def delayed(squeeze: Any, peak: float, delay: Any) -> Any:
    """The strain that would crush as much under a constant moment. `delay` is the slope times `Law.strut_gain`."""
    return squeeze - np.maximum(squeeze - peak, 0.0) * (1.0 - 1.0 / np.sqrt(1.0 + delay * delay))


def slope_history(slopes: Records, force: Floats, sections: Indices) -> Floats:
    """The slopes that the solver held in each step, as [step, section]: those of the steps before it."""
    own, moment = slopes[sections], force[:, BENDING, sections]
    shear = (force[:, BENDING, own["second"]] - force[:, BENDING, own["first"]]) * own["per_length"]
    if own["sideways"].any():
        side = force[:, SIDE_BENDING]
        shear = np.hypot(shear, (side[:, own["second"]] - side[:, own["first"]]) * own["per_length"])
        moment = np.hypot(moment, side[:, sections] * own["sideways"])
    each = for_arrays(strut_slope)(shear, moment, force[:, AXIAL, sections], own["lever"])
    record = np.abs(moment) >= np.maximum.accumulate(np.abs(moment))
    held = np.take_along_axis(each, np.maximum.accumulate(record * np.arange(len(force))[:, None]), axis=0)
    return np.vstack([held[:1], held[:-1]])
