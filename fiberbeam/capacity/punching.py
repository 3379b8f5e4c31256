"""The punching strength of a slab as it rotates, by the critical shear crack theory. See docs/punching.md."""

import math
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Records, inlined
from fiberbeam.materials.law import Law
from fiberbeam.sections.slab_column import Links

PERIMETERS = ("column", "links", "drop")
"""What a control perimeter goes round."""
PERIMETER = np.dtype(
    [
        ("connection", "i8"),
        ("round", "i8"),  # Among `PERIMETERS`.
        ("length", "f8"),
        ("diameter", "f8"),  # That of a circle with its area. It is infinite where moments do not count.
        ("centroid", "f8", 2),  # From the node, along x and z.
        ("depth", "f8", 2),  # Each pair is for a slab that bears down on its support, and then for one that bears up.
        ("concrete", "f8", 2),  # What concrete carries before the slab rotates.
        ("size", "f8", 2),  # The critical crack's width over its roughness, for a unit rotation.
        ("links", "f8", 2),  # The yield force of those that cross the crack, and the rotation that makes them yield.
        ("yield_rotation", "f8", 2),
        ("gain", "f8"),  # The most that links can multiply the concrete's strength by.
        ("stirrups", "f8"),  # What those of shallow beams add.
    ],
    align=True,
)

_UNCRACKED, _ROUGHNESS = 0.75, 15.0  # Published: the failure criterion (Muttoni 2008).
# Published: the links between 0.35 d and d from the column count, and have this bond (Model Code 2010, 7.3.5.3).
_CROSSED, _BOND = 0.65, 3.0
_GAIN = {"links": 2.0, "stirrups": 2.4, "studs": 2.8}  # Published: ksys (Model Code 2010, 7.3.5.3).


def perimeter(length: float, depth: np.ndarray, fc: float, aggregate: float, ductility: float) -> Records:
    """With no shear bars. `depth` has both sides'."""
    found: Records = np.zeros((), PERIMETER)
    found["length"], found["depth"], found["diameter"] = length, depth, math.inf
    found["concrete"] = concrete(length * depth, fc)
    found["size"] = _ROUGHNESS * depth / (16 + aggregate) / ductility
    found["yield_rotation"] = found["gain"] = 1.0
    return found


def concrete(area: Any, fc: float) -> Any:
    return _UNCRACKED * area * math.sqrt(fc)


def add_links(found: Records, links: Links, steel: Law, share: float) -> None:
    """`share` of each ring lies in the slab. The crack stretches them as it opens (Model Code 2010, Eq. 7.3-65)."""
    depth, fy = found["depth"], steel.strength
    found["links"] = share * links._area * fy * np.minimum(_CROSSED * depth / links.spacing, links.rings)
    found["yield_rotation"] = 6 * fy / steel.modulus / (1 + _BOND * depth / (fy * links.diameter))
    found["gain"] = _GAIN[links.form]


@inlined
def strength(own: Any, side: Any, rotation: Any) -> Any:
    """Under a concentric shear. With links, the struts beside the column may crush first."""
    plain = own["concrete"][side] / (1.0 + own["size"][side] * rotation)
    linked = plain + own["links"][side] * np.minimum(rotation / own["yield_rotation"][side], 1.0)
    crushing = np.minimum(own["gain"] * plain, own["concrete"][side] / _UNCRACKED)
    return np.minimum(linked, crushing) + own["stirrups"]


@inlined
def demand(own: Any, shear: Any, along_x: Any, along_z: Any) -> Any:
    """The concentric shear that is as severe: V / ke, with ke = 1 / (1 + e / bu) (Model Code 2010, 7.3.5.2).

    `along_x` and `along_z` are the shear's first moments about the node.
    """
    moment = np.hypot(along_x - shear * own["centroid"][0], along_z - shear * own["centroid"][1])
    return np.abs(shear) + moment / own["diameter"]
