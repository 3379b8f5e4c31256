"""How many cells each bay of a slab is to have. They are nearly square beside a loss, and fewer far from it."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
lazy import shapely

from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.floors import centre_lines
from fiberbeam.model.places import TOUCHING, Bays, Floor, Region, cells_at, corners_of, heading, in_plan
from fiberbeam.model.structure import Structure

_FAR, _FEWEST = 1 / 3, 2  # Numerical: the share of its cells that a bay keeps far from a loss, and the least.
_SHORT = 0.5  # Numerical: the least share of a bay's cells that a short one has, and of their usual size.
# Numerical: off a grid, the cells next to those round a column are distorted, and a flat slab's answer rests on them.
_SKEW_AND_FLAT = 4 / 3
_EDGE = 0.2  # Numerical: of a bay.
_NARROWEST = 0.4  # Numerical: of the usual distance between columns. Lines that are closer than this are one.


def with_bays(building: Building, structure: Structure, floor: Floor, near: Region | None, refine: int) -> Floor:
    """`near` is what hangs at this level, which may be empty. It is None if the whole slab is to be fine."""
    under = (name for name, role in structure.roles.items() if role.kind == "column" and role.level == floor.level)
    columns = np.array([in_plan(structure.nodes[structure.members[name].nodes[1]]) for name in under], complex)
    walls = corners_of(centre_lines(structure, floor.walls)).reshape(-1, 2)
    usual = 0.0 if building._is_regular else _usual_span(structure, floor, columns)
    beside = shapely.dwithin(near, shapely.points(walls.real, walls.imag), _EDGE * usual)
    cells = cells_at(building.cells, refine) * (_SKEW_AND_FLAT if usual and not floor.beams else 1)
    fewest, bays = _FEWEST if floor.beams else _FEWEST + 1, {}
    for angle in dict.fromkeys(structure.panels[name].plan_angle for name in floor.panels):
        corners, own, lines = (
            at / heading(angle) for at in (corners_of(_turned_by(structure, floor, angle)), columns, walls)
        )
        hanging = [corners_of(piece) / heading(angle) for piece in shapely.get_parts(near)]
        bounds, fine = [], []
        for along, part in zip("xz", (np.real, np.imag), strict=True):
            aligned = part(lines[np.abs(np.diff(part(lines))[:, 0]) < TOUCHING, 0])
            given = building.lines(along) if building.bays_x and not angle else []
            between = _bounds(given, [part(own), aligned], part(corners), _NARROWEST * usual)
            bounds.append(_through(between, part(lines[beside]), _NARROWEST / 2 * usual))
            fine.append(_fine(bounds[-1], list(map(part, hanging)), near is None))
        bays[angle] = _counted(bounds, fine, cells, fewest, usual)
    return floor._replace(bays=bays)


def _turned_by(structure: Structure, floor: Floor, angle: float) -> list[Region]:
    panels = map(structure.panels.__getitem__, floor.panels)
    return [panel.region for panel in panels if panel.plan_angle == angle]


def _usual_span(structure: Structure, floor: Floor, columns: np.ndarray) -> float:
    """The median distance from a column to the next. With few columns, the walls' bays are about as large."""
    if columns.size > 2:
        points = shapely.points(columns.real, columns.imag)
        tree = shapely.STRtree(points)
        return float(np.median(tree.query_nearest(points, exclusive=True, return_distance=True, all_matches=False)[1]))
    area = sum(structure.panels[name].region.area for name in floor.panels)
    return math.sqrt(area / max(len(floor.walls) + columns.size, 1))


def _bounds(given: Sequence[float], supports: Sequence[np.ndarray], corners: np.ndarray, least: float) -> list[float]:
    """The grid's lines, then those that most supports are on, and then the slab's edges, each if there is room."""
    low, high = round(float(corners.min()), 3), round(float(corners.max()), 3)
    found, offered = list(given), list[float]()
    for own in supports:
        places, counts = np.unique(own.round(1), return_counts=True)
        offered += places[np.argsort(-counts, kind="stable")].tolist()
    for place in (*offered, low, high):
        is_new = low - least <= place <= high + least and not (given and given[0] <= place <= given[-1])
        if is_new and all(abs(place - line) > max(least, TOUCHING) for line in found):
            found.append(place)
    return sorted(found) if len(found) > 1 else [low, high]


def _through(bounds: Sequence[float], places: np.ndarray, least: float) -> list[float]:
    """With those places for which there is room. Beside a loss, the slab spans to a wall's ends as to a column."""
    found = list(bounds)
    for place in np.unique(places.round(1)).tolist():
        if bounds[0] < place < bounds[-1] and np.abs(np.subtract(found, place)).min() > least:
            found.append(place)
    return sorted(found)


def _fine(bounds: Sequence[float], hanging: Sequence[np.ndarray], everywhere: bool) -> list[bool]:
    """Those of which more than an edge hangs."""
    return [
        everywhere
        or any(min(own.max(), end) - max(own.min(), start) > _EDGE * (end - start) for own in hanging if own.size)
        for start, end in pairwise(bounds)
    ]


def _counted(
    bounds: Sequence[Sequence[float]], fine: Sequence[Sequence[bool]], cells: float, fewest: int, usual: float
) -> tuple[Bays, Bays]:
    spans = [np.diff(own) for own in bounds]
    means = (float(np.mean(own[near] if any(near) else own)) for own, near in zip(spans, fine, strict=True))
    size = max(math.sqrt(math.prod(means)), usual) / cells

    def counts(axis: int) -> Iterator[int]:
        for span, near in zip(spans[axis].tolist(), fine[axis], strict=True):
            least = min(fewest, math.ceil(span / size)) if usual else fewest
            if near and usual:  # A short span has the same hinges as a long one, so it needs nearly as many cells.
                least = max(least, round(min(cells * _SHORT, span / size / _SHORT)))
            yield max(round(min(span / size, 2 * cells) * (1 if near else _FAR) + 1e-9), least)

    along_x, along_z = (Bays(tuple(bounds[n]), tuple(counts(n)), tuple(not near for near in fine[n])) for n in (0, 1))
    return along_x, along_z


def cells_in(structure: Structure, floor: Floor) -> float:
    """An estimate."""
    total = 0.0
    for angle, bays in floor.bays.items():
        covered = shapely.area(_turned_by(structure, floor, angle)).sum() / math.prod(
            np.ptp(one.bounds) for one in bays
        )
        total += math.prod(sum(one.cells) for one in bays) * min(covered, 1)
    return total
