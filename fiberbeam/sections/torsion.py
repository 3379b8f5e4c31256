"""Saint-Venant's torsion of any section, by finite elements for its warping.

Under a unit twist, a point at (z, y) warps by w and has the shear strains grad w + (-y, z). The warping makes the
integral of G times their square least, and that least is GJ (Timoshenko and Goodier 1970, chapter 10). Holes and
changes of material need no condition of their own. Quadratic triangles hold a thin wall's warping exactly, so they need
be small only at its ends and corners.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import coo_array

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.errors import ModelError
from fiberbeam.sections.triangles import Triangles, triangulate

_TOLERANCE = 0.005  # Numerical: of GJ, for the estimate of its error.
_ERROR_SCALE = 0.05  # Numerical: chosen so that the estimate is near the error that far finer meshes show.
_MOST_TRIANGLES = 100_000  # Numerical
_REFINED = 0.8  # Numerical: each pass refines the triangles that have this share of the error.


def rigidity(outlines: Sequence[Floats], moduli: Sequence[float]) -> float:
    """GJ of regions with these shear moduli, to about 1 %. Each is a polygon, or rings from `outline.joined`.

    Where two overlap, the later takes the earlier's place. Those that share an edge are bonded along it, and the others
    only twist together.
    """
    greatest, packed = max(moduli), tuple(np.asarray(polygon, float).tobytes() for polygon in outlines)
    return greatest * _converged(packed, tuple(modulus / greatest for modulus in moduli))


@lru_cache(maxsize=256)
def _converged(outlines: tuple[bytes, ...], moduli: tuple[float, ...]) -> float:
    mesh = triangulate([np.frombuffer(polygon).reshape(-1, 2) for polygon in outlines])
    while 0 < len(mesh.corners) <= _MOST_TRIANGLES:
        modulus, sides = np.take(moduli, mesh.region), mesh.sides()
        strains = _strains(mesh, sides, modulus)
        found = float(modulus * mesh.areas() / 3 @ (strains**2).sum(axis=(1, 2)))
        errors = _errors(mesh, sides, modulus, strains)
        if errors.sum() <= _TOLERANCE * found:
            return found
        worst = np.argsort(-errors, kind="stable")
        mesh = mesh.refined(worst[: 1 + np.searchsorted(np.cumsum(errors[worst]), _REFINED * errors.sum())])
    raise ModelError("sections: one is too thin or too intricate for its torsion to be solved; give its GJ")


def _shape_slopes() -> Floats:
    """Against the area coordinates, as [middle of a side, function, coordinate]. The corners' functions come first."""
    unit = np.eye(3)
    following, middles = np.roll(unit, -1, axis=0), (unit + np.roll(unit, -1, axis=0)) / 2
    at_corners = (4 * middles[:, :, None] - 1) * unit
    on_sides = 4 * (middles[:, :, None] * following + np.roll(middles, -1, axis=1)[:, :, None] * unit)
    return np.concatenate([at_corners, on_sides], axis=1)


def _strains(mesh: Triangles, sides: Indices, modulus: Floats) -> Floats:
    """The shear strains as [triangle, middle of a side, axis]. Those three points integrate their squares exactly."""
    from scipy.sparse.linalg import splu

    vectors, areas = mesh.vectors(), mesh.areas()
    gradients = _turned(np.roll(vectors, -1, axis=1)) / (2 * areas[:, None, None])  # Of the area coordinates.
    slopes = (_shape_slopes() @ gradients[:, None]).swapaxes(1, 2).reshape(-1, 6, 6)
    twisting = _turned(mesh.points[mesh.corners] + vectors / 2).reshape(-1, 6, 1)
    weighted = slopes * (modulus * areas / 3)[:, None, None]
    corners = _corner_nodes(sides)
    nodes = np.hstack([corners, corners.max() + 1 + sides])
    rows, columns = np.repeat(nodes, 6, axis=1).ravel(), np.tile(nodes, 6).ravel()
    stiffness = coo_array(((weighted @ slopes.swapaxes(1, 2)).ravel(), (rows, columns))).tocsc()
    load = -np.bincount(nodes.ravel(), (weighted @ twisting).ravel())
    # Each separate piece could slide along the member, so one of its nodes is held.
    free = np.delete(np.arange(load.size), np.unique(_joined(rows, columns), return_index=True)[1])
    warping = np.zeros(load.size)
    factors = splu(stiffness[free][:, free], "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    warping[free] = factors.solve(load[free])
    return np.asarray(slopes.swapaxes(1, 2) @ warping[nodes][:, :, None] + twisting).reshape(-1, 3, 2)


def _corner_nodes(sides: Indices) -> Indices:
    """Triangles share a corner's node only by way of shared sides, since no shear passes through a point."""
    one, other = _neighbours(sides)
    own = np.arange(sides.size)
    following = np.roll(own.reshape(-1, 3), -1, axis=1).ravel()
    return _joined(np.r_[own, one, following[one]], np.r_[own, following[other], other]).reshape(-1, 3)


def _neighbours(sides: Indices) -> tuple[Indices, Indices]:
    """The two places in the flattened `sides` of each that is shared."""
    order = np.argsort(sides.ravel())
    shared = np.flatnonzero(np.diff(sides.ravel()[order]) == 0)
    return order[shared], order[shared + 1]


def _joined(one: Indices, other: Indices) -> Indices:
    """For each number, the group that these pairs put it in."""
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(coo_array((np.ones(one.size), (one, other))), directed=False)[1], int)


def _errors(mesh: Triangles, sides: Indices, modulus: Floats, strains: Floats) -> Floats:
    """Each triangle's part in the error of GJ, from the shear flow that is out of balance on and within its sides."""
    outward, stress = -_turned(mesh.vectors()), modulus[:, None, None] * strains
    at_corners = stress.sum(axis=1, keepdims=True) - 2 * np.roll(stress, -1, axis=1)
    mean = (stress * outward).sum(axis=2)
    rise = ((np.roll(at_corners, -1, axis=1) - at_corners) * outward).sum(axis=2).ravel()
    within, mean, stiffer = mean.sum(axis=1), mean.ravel(), np.repeat(modulus, 3)
    one, other = _neighbours(sides)
    mean[one] = mean[other] = mean[one] + mean[other]
    rise[one] = rise[other] = rise[one] - rise[other]
    stiffer[one] = stiffer[other] = 2 * (stiffer[one] + stiffer[other])
    on_sides = ((mean**2 + rise**2 / 12) / stiffer).reshape(-1, 3).sum(axis=1)
    return np.asarray(_ERROR_SCALE * (on_sides + within**2 / modulus))


def _turned(vectors: Floats) -> Floats:
    """By a right angle, anticlockwise."""
    return vectors[..., ::-1] * [-1, 1]
