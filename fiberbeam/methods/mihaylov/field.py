"""The displacement field of a diagonally cracked shear span (Mihaylov, Bentz and Collins 2011, Eq. 1 to 4).

x runs from the centre of the load towards the support, and z up from the soffit. Displacements are relative to
the load.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fiberbeam.capacity.deep_span import Geometry
from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.methods.inputs import numbers

_RAYS, _ROWS = 12, 8
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Zone:
    """The fan or the block as a mesh. `points` and `displacements` are [point, (x, z)]."""

    points: Floats
    displacements: Floats
    triangles: Indices
    quads: Indices


@dataclass(frozen=True)
class Field:
    """The crack is the line x = (height - z) cot. Under it is a fan of rigid struts, and above it a rigid block."""

    span: Geometry
    cot: float
    tie_strain: float
    clz_displacement: float

    @property
    def deflection(self) -> float:
        return self.tie_strain * self.span.shear_span * self.cot + self.clz_displacement

    def outside(self, x: Floats, z: Floats) -> Indices:
        """Which points lie off the span. It may overhang its support by its height."""
        height, margin = self.span.height, _ROUNDING * self.span.height
        return (x < -margin) | (x > self.span.shear_span + height + margin) | (z < -margin) | (z > height + margin)

    def in_block(self, x: Floats, z: Floats) -> Indices:
        """The load point itself belongs to the fan."""
        return (x >= (self.span.height - z) * self.cot) & (x > 0)

    def displacements(self, x: Floats, z: Floats, in_block: Indices | bool) -> Floats:
        """As [(u_x, u_z), point]."""
        below, strain = self.span.height - z, self.tie_strain
        fan = strain * x, strain * x**2 / np.where(below > 0, below, np.inf)
        block = strain * self.cot * below, strain * self.cot * x + self.clz_displacement
        return np.where(in_block, block, fan)

    def displacement(self, x: ArrayLike, z: ArrayLike) -> Floats:
        across, up = numbers("x", x, "length"), numbers("z", z, "length")
        try:
            across, up = np.broadcast_arrays(across, up)
        except ValueError:
            raise ModelError(f"x has the shape {across.shape} and z has {up.shape}; make them alike") from None
        if (off := self.outside(across, up)).any():
            raise ModelError(f"the point ({across[off][0]:g}, {up[off][0]:g}) {self.outside_message()}")
        return self.displacements(across, up, self.in_block(across, up))

    def outside_message(self) -> str:
        return (
            "lies outside the shear span; x runs from the centre of the load towards the support, "
            f"and z from the soffit up to {self.span.height:g} mm"
        )

    def zones(self) -> tuple[Zone, Zone]:
        """The fan and the block. Each has its own points along the crack, so that it opens."""
        height, foot = self.span.height, self.span.height * self.cot
        end = max(self.span.shear_span + self.span.support_plate / 2, foot) + self.span.height - self.span.depth
        down, across = (grid.ravel() for grid in np.mgrid[0 : 1 : (_ROWS + 1) * 1j, 0 : 1 : (_RAYS + 1) * 1j])
        corner = (np.arange(_ROWS)[:, None] * (_RAYS + 1) + np.arange(_RAYS)).ravel()
        quads = corner[:, None] + np.array([0, _RAYS + 1, _RAYS + 2, 1])
        z, crack = height * (1 - down), foot * down

        def zone(x: Floats, in_block: bool, triangles: Indices, cells: Indices) -> Zone:
            return Zone(np.column_stack([x, z]), self.displacements(x, z, in_block).T, triangles, cells)

        # The fan's top row of points is all at the load, so its first cells are triangles.
        fan = zone(crack * across, False, quads[:_RAYS, :3], quads[_RAYS:])
        return fan, zone(crack + (end - crack) * across, True, quads[:0, :3], quads)
