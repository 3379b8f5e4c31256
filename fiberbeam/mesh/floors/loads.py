"""Loads on a slab as forces on its nodes, which keep their sum and both its moments."""

from collections.abc import Iterator, Sequence

import numpy as np
lazy import shapely

from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.floors.cells import Cells
from fiberbeam.mesh.floors.nodes import FloorNodes
from fiberbeam.model.loads import FloorLoad, NodeLoad
from fiberbeam.model.places import Region, coordinates, corners_of, in_plan, sides_of

_PIECE = 50.0  # Numerical: mm. A load along a line is taken in pieces no longer than this.
_ROUNDING = 1e-5  # Numerical: mm. Without it, Shapely may lose or double an area whose edges all but coincide.
_SLIVER = 0.2  # Numerical: of a cell's size. What lies beyond the cells is taken in pieces of this length.


def nodal_loads(cells: Cells, nodes: FloorNodes, loads: Sequence[FloorLoad]) -> Iterator[NodeLoad]:
    """What lies beyond the cells, as over the outer half of an edge beam, hangs from the nearest node."""
    if not loads:
        return
    points = np.array(cells.points)
    corners = np.array([(*cell.corners, cell.corners[-1])[:4] for cell in cells.all])
    shapes = shapely.polygons(coordinates(points[corners]))
    tree, whole = shapely.STRtree(shapes), shapely.coverage_union_all(shapes)
    pieces = [piece for load in loads for piece in _pieces(load, tree, whole)]
    places, forces = (np.concatenate(part) for part in zip(*pieces, strict=True))
    _, cell = tree.query_nearest(shapely.points(coordinates(places)), all_matches=False)
    shares = _shares(points[corners[cell]], places)
    # What the shares leave of each force's moment, because it is beyond its cell or the nodes are off their points.
    at = np.array([in_plan(nodes.places[nodes.names[n]]) if n in nodes.names else 0j for n in range(points.size)])
    levers = places - (shares * at[corners[cell]]).sum(axis=1)
    down = np.bincount(corners[cell].ravel(), (shares * forces[:, None]).ravel(), points.size)
    moments = np.zeros(points.size, complex)
    np.add.at(moments, corners[cell], shares * (forces * np.where(np.abs(levers) > 1e-6, levers, 0))[:, None])
    for point in np.flatnonzero(np.abs(down) > 1e-12 * np.abs(down).max()).tolist():
        moment = complex(moments[point])
        yield NodeLoad.model_construct(node=nodes.names[point], y=float(down[point]), rx=-moment.imag, rz=moment.real)


def _pieces(load: FloorLoad, cells: shapely.STRtree, whole: shapely.Geometry) -> Iterator[tuple[np.ndarray, Floats]]:
    """The centres and the forces of its parts, none of which is in more than one cell."""
    if not load.region.area:
        for start, end in sides_of(load.region):
            count = int(abs(end - start) // _PIECE) + 1
            yield (
                start + (end - start) * (np.arange(count) + 0.5) / count,
                np.full(count, load.y * abs(end - start) / count),
            )
        return
    parts = _within(load.region, cells.geometries[cells.query(load.region)])
    if shapely.area(parts).sum() < (1 - 1e-7) * load.region.area:
        size = _SLIVER * np.sqrt(whole.area / len(cells))
        beyond = shapely.get_parts(shapely.difference(load.region, whole, grid_size=_ROUNDING))
        parts = np.concatenate([parts, *(_within(part, _squares(part, size)) for part in beyond if part.area)])
    parts = parts[shapely.area(parts) > 0]
    yield corners_of(shapely.centroid(parts)), load.y * shapely.area(parts)


def _within(area: Region, shapes: np.ndarray) -> np.ndarray:
    """The parts of some shapes that are in an area."""
    shapely.prepare(area)
    is_whole = shapely.covers(area, shapes)
    cut = shapes[~is_whole & shapely.intersects(area, shapes)]
    return np.append(shapes[is_whole], shapely.intersection(cut, area, grid_size=_ROUNDING))


def _squares(area: Region, size: float) -> np.ndarray:
    """They cover it, in rows along its longest side."""
    start, end = max(sides_of(area), key=lambda side: abs(side[1] - side[0]))
    step = size * (end - start) / abs(end - start)
    own = (corners_of(area) - start) / step
    along, across = (np.arange(np.floor(part.min()), np.ceil(part.max())) for part in (own.real, own.imag))
    corners = (along[:, None] + 1j * across).reshape(-1, 1) + np.array([0, 1, 1 + 1j, 1j])
    return np.asarray(shapely.polygons(coordinates(start + corners * step)))


def _shares(corners: np.ndarray, places: np.ndarray) -> Floats:
    """Wachspress's (1975), which in a rectangle are the lever rule's. A triangle has its last corner twice."""
    sides = np.roll(corners, -1, axis=1) - corners
    heights = np.maximum((sides.conj() * (places[:, None] - corners)).imag, 0.0)  # Twice the areas that it cuts off.
    shares = (
        (np.roll(sides, 1, axis=1).conj() * sides).imag * np.roll(heights, -1, axis=1) * np.roll(heights, -2, axis=1)
    )
    shares = np.where(sides[:, 2:3] == 0, heights[:, [1, 3, 0, 2]], shares)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
