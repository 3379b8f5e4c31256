"""Regions of a plane cut into triangles, which can be refined where a solution needs it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.sections.regions import as_region

_SNAP = 1e-7  # Numerical: of the size: edges that only rounding parts are one edge.
_PIECES = 400  # Numerical: the first triangles' sides are no shorter than all the boundaries' length over this.


class Triangles(NamedTuple):
    """Anticlockwise, and joined side to side. Side k of a triangle runs from its corner k to the next."""

    points: Floats
    corners: Indices
    region: Indices
    """The one that each lies in."""

    def sides(self) -> Indices:
        """A number for each side, as [triangle, side], which two neighbours share."""
        low, high = np.sort([self.corners, np.roll(self.corners, -1, axis=1)], axis=0)
        return np.unique(low * len(self.points) + high, return_inverse=True)[1].reshape(-1, 3)

    def vectors(self) -> Floats:
        """Along each side, as [triangle, side, axis]."""
        return self.points[np.roll(self.corners, -1, axis=1)] - self.points[self.corners]

    def areas(self) -> Floats:
        (a, b), (c, d) = self.vectors().transpose(1, 2, 0)[:2]
        return np.asarray((a * d - b * c) / 2)

    def refined(self, chosen: Indices) -> Triangles:
        """The chosen are cut in four. A triangle's first cut is at its longest side, so that none degenerates."""
        order = (np.linalg.norm(self.vectors(), axis=2).argmax(axis=1)[:, None] + np.arange(3)) % 3
        corners, sides = (np.take_along_axis(each, order, axis=1) for each in (self.corners, self.sides()))
        halved = np.zeros(sides.max() + 1, bool)
        halved[sides[chosen]] = True
        while (lagging := halved[sides].any(axis=1) & ~halved[sides[:, 0]]).any():
            halved[sides[lagging, 0]] = True
        middles = np.zeros((halved.size, 2))
        middles[sides] = (self.points[corners] + self.points[np.roll(corners, -1, axis=1)]) / 2
        a, b, c = corners.T
        ab, bc, ca = (len(self.points) - 1 + np.cumsum(halved))[sides].T
        at_ab, at_bc, at_ca = halved[sides].T
        parts = [
            (~at_ab, (a, b, c)),
            (at_ab & ~at_bc, (ab, b, c)),
            (at_bc, (ab, b, bc)),
            (at_bc, (ab, bc, c)),
            (at_ab & ~at_ca, (a, ab, c)),
            (at_ca, (a, ab, ca)),
            (at_ca, (ca, ab, c)),
        ]
        return Triangles(
            np.vstack([self.points, middles[halved]]),
            np.vstack([np.column_stack(part)[made] for made, part in parts]),
            np.concatenate([self.region[made] for made, _ in parts]),
        )


def triangulate(outlines: Sequence[Floats]) -> Triangles:
    """Where outlines overlap, the later takes the earlier's place. The points are measured from the mean corner."""
    import shapely

    regions = [as_region(polygon).buffer(0) for polygon in outlines]  # Without any spike that has no area.
    grid = 2.0 ** round(math.log2(_SNAP * np.ptp(np.vstack(outlines), axis=0).max()))
    lines = shapely.union_all(shapely.boundary(regions), grid_size=grid)
    wall = 2 * sum(shapely.area(regions)) / sum(shapely.length(regions))
    lines = shapely.segmentize(lines, max(wall, lines.length / _PIECES))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    pieces, face = shapely.get_parts(shapely.constrained_delaunay_triangles(faces), return_index=True)
    # Snapping has moved the edges a little, so a face is judged well inside: in the middle of its stoutest triangle.
    order = np.lexsort((-shapely.area(pieces) / shapely.length(pieces), face))
    inside = shapely.centroid(pieces[order[np.unique(face[order], return_index=True)[1]]])
    owner = np.full(len(faces), -1)
    for index, region in enumerate(regions):
        owner[shapely.intersects(region, inside)] = index
    pieces, face = pieces[owner[face] >= 0], face[owner[face] >= 0]
    places = shapely.get_coordinates(shapely.orient_polygons(pieces)).reshape(-1, 4, 2)[:, :3]
    points, corners = np.unique(places.reshape(-1, 2), axis=0, return_inverse=True)
    return Triangles(points - np.vstack(outlines).mean(axis=0), corners.reshape(-1, 3), owner[face])
