"""What slabs and walls have in common: a tensor of strain at each point, and cracks across its principal tension.

Each of their cells is half the thickness. Its first four corners are on the middle surface, and the rest on a face.
"""

from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import FiberSection
from fiberbeam.output.scene.grid import Fields

_NOISE = 1e-6
STROKE = 0.3
"""How far the stroke of a crack runs each way from the middle of its cell, over the cell's size."""


class Surface(NamedTuple):
    """At each point: the directions of its own x and z, and the strain at which its concrete cracks."""

    x: Floats
    z: Floats
    cracking: Floats

    def fields(self, along_x: Floats, along_z: Floats, shear: Floats) -> Fields:
        """By Mohr's circle. `shear` is the engineering strain."""
        centre, radius = (along_x + along_z) / 2, np.hypot(along_x - along_z, shear) / 2
        greatest, least, angle = centre + radius, centre - radius, np.arctan2(shear, along_x - along_z)[:, None] / 2
        across = np.where(greatest > self.cracking, greatest, 0.0)[:, None]
        return {
            "strain": np.where(centre >= 0, greatest, least),
            "strain_x": along_x,
            "strain_z": along_z,
            "strain_shear": shear,
            "strain_max": greatest,
            "strain_min": least,
            "crack": across * (self.z * np.cos(angle) - self.x * np.sin(angle)),
        }


def cracking_strains(kinds: list[FiberSection]) -> Floats:
    """Concrete with no tensile strength is cracked by any stretch."""
    laws = (kind.groups[0].law for kind in kinds)
    return np.array(
        [_NOISE if np.isinf(law.cracking_strain) and not law.carries_tension else law.cracking_strain for law in laws]
    )


def midlines(corners: Floats) -> Floats:
    """The two lines between the middles of opposite sides, as [face, line, x y or z]."""
    return np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 2 @ corners


def crack_angles(corners: Floats, cracks: Floats) -> Floats:
    """From a face's first midline towards its second, as if it were square, so that a stroke deforms with the face.

    Both arguments are [face, corner, x y or z]. It is NaN unless half the corners are cracked.
    """
    first, second = midlines(corners).swapaxes(0, 1)
    normal = np.cross(first, second)
    own = np.einsum("fcn,fn->fc", cracks, np.cross(second, normal) + 1j * np.cross(normal, first))
    # A crack has no sense, so angles are doubled.
    doubled = np.linalg.norm(cracks, axis=2) * np.exp(2j * np.angle(own))
    return np.where(cracks.any(axis=2).sum(axis=1) >= 2, np.angle(doubled.sum(axis=1)) / 2 % np.pi, np.nan)
