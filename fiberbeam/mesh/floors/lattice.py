"""A slab as a lattice: strips along the sides of its cells, with the bars, and plain concrete diagonals.

The diagonals give a cell its stiffness against twisting and against shear in its plane (Hrennikoff 1941). Once they
have cracked they are struts, which the bars must tie, so those strengths follow from the laws of the materials.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
lazy import shapely

from fiberbeam.capacity.bond import anchored
from fiberbeam.materials.law import Setting
from fiberbeam.mesh.floors.bar_layout import BarLayout
from fiberbeam.mesh.floors.cells import Cell, Cells
from fiberbeam.mesh.floors.edges import Footprint, Pair, pair
from fiberbeam.mesh.floors.floor import Direction, Strip
from fiberbeam.mesh.floors.nodes import FloorNodes
from fiberbeam.mesh.floors.widths import Widths, area, widths_in
from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING, Floor, heading, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.sections.slab import Slab, SlabBars

_STEP = 1.08  # Numerical: the widths in cells that are no rectangles go by this ratio, so that strips share fibers.
_LEAST_CLEAR = 0.2  # Numerical: of its length, the part of a strip that its arms must leave.
_LETTERS = {(1, 0): "x", (0, 1): "z", (1, 1): "d", (1, -1): "e"}  # Layout


class Share(NamedTuple):
    """What half of a strip takes of a `slab`: a `width`, one of `concrete`, and one of each of its layers of `bars`."""

    slab: str
    thickness: float
    """It is more than the slab's own in a drop."""
    width: float
    concrete: float
    bars: tuple[float, ...]


class _Part(NamedTuple):
    """What one cell gives to a strip."""

    cell: Cell
    ends: Pair
    widths: Widths
    is_diagonal: bool
    is_regular: bool


def _direction(way: complex) -> Direction:
    if abs(way.imag) < 1e-3:
        return "x"
    return "z" if abs(way.real) < 1e-3 else "skew"


class Lattice:
    """One floor's `nodes` and `strips`, by name, and the share of the slab that each half of a strip has."""

    def __init__(
        self, structure: Structure, floor: Floor, model: Model, cells: Cells, heads: Mapping[str, Head]
    ) -> None:
        self._structure, self.floor, self._slabs, self.cells = structure, floor, model.slabs, cells
        self._materials, self.heads = model.materials, heads
        slabs = {node: model.slabs[str(structure.panels[head.panel].slab)] for node, head in heads.items()}
        brittle = [
            node for node, slab in slabs.items() if not model.materials[slab.material].law(Setting()).carries_tension
        ]
        self.nodes = FloorNodes(structure, floor, cells, brittle)
        self.strips: dict[str, Strip] = {}
        self.shares: dict[str, tuple[Share, Share]] = {}
        self.spanning: dict[str, list[str]] = {}
        """The strips that can fail in shear, each with the diagonals of its cells. Those along an edge only twist."""
        self._clamped = {
            n for n, node in enumerate(floor.nodes) if not structure.members and structure.is_restrained(node, "rx")
        }
        self._held = {ends for ends, edge in cells.between.items() if edge.half_width or self._clamped.issuperset(ends)}
        self._on_held = {point for ends in self._held for point in ends}
        columns = [cells.points[point] for point, own in cells.footprints.items() if own.columns]
        supports = [ends for ends, edge in cells.between.items() if edge.half_width or not structure.members]
        self._layout = BarLayout(columns, list(map(cells.line, supports)))

        dropped = dict(zip(cells.all, self._in_drops(), strict=True))

        def kind(cell: Cell) -> tuple[str, float, float]:
            _, slab, _, angle = structure.panels[cell.panel]
            return str(slab), max(model.slabs[str(slab)].thickness, dropped[cell]), angle

        for (slab, thickness, angle), own in groupby(sorted(cells.all, key=kind), kind):
            self._add_strips([part for cell in own for part in self._parts(cell, angle)], slab, thickness, angle)

    def _in_drops(self) -> list[float]:
        """The thickness of the drop that each cell is in, or zero."""
        found, drops = (
            np.zeros(len(self.cells.all)),
            [(head.drop(), head.given.drop.thickness) for head in self.heads.values() if head.given.drop],
        )
        middles = np.array([np.take(self.cells.points, cell.corners).mean() for cell in self.cells.all if drops])
        for region, thickness in drops:
            found[shapely.contains_xy(region, middles.real, middles.imag)] = thickness
        return list(found.tolist())

    def _clear(self, cell: Cell) -> np.ndarray:
        """A cell's corners, less any beam or wall along its sides. A column takes only a corner."""
        corners, cells = np.array([self.cells.points[corner] for corner in cell.corners]), self.cells
        sides = (cells.between.get(pair(a, b)) for a, b in zip(cell.corners, np.roll(cell.corners, -1), strict=True))
        inset = np.array([edge.half_width if edge and self.floor.rigid_joints else 0.0 for edge in sides])
        if not inset.any():
            return corners
        after = np.roll(corners, -1) - corners
        after, before = after / np.abs(after), np.roll(after / np.abs(after), 1)
        moved = corners + (np.roll(inset, 1) * after - inset * before) / np.maximum((after / before).imag, 0.2)
        is_reversed = (((np.roll(moved, -1) - moved) / after).real <= 0).any()
        return corners if is_reversed or area(moved) <= _LEAST_CLEAR * area(corners) else moved

    def _parts(self, cell: Cell, angle: float) -> Iterator[_Part]:
        clear = self._clear(cell)
        corners = tuple(((clear - clear[0]) / heading(angle)).round(4).tolist())
        is_regular = (
            len(corners) == 4
            and abs(corners[1].imag) + abs(corners[3].real) + abs(corners[2] - corners[1] - corners[3]) < 0.1
        )
        for number, widths in enumerate(widths_in(corners)):
            a, b = widths.corners
            is_back = number < len(corners) and round(((corners[b] - corners[a]) * (1 - 0.01j)).real, 2) < 0
            ends = (cell.corners[b], cell.corners[a]) if is_back else (cell.corners[a], cell.corners[b])
            yield _Part(cell, ends, widths, number >= len(corners), is_regular)

    def _add_strips(self, parts: list[_Part], name: str, thickness: float, angle: float) -> None:
        slab, points, along = self._slabs[name], np.array(self.cells.points), heading(angle)
        numbers: dict[Pair, int] = {}
        strip = np.array([numbers.setdefault(pair(*part.ends), len(numbers)) for part in parts])
        concrete, *ways = np.array([part.widths[1:] for part in parts]).T
        firsts = np.unique(strip, return_index=True)[1].tolist()
        start, end = points[[parts[first].ends for first in firsts]][strip].T
        # Each of a strip's two sections has the bars of its own half, so a hinge can form where a layer stops.
        halves = np.column_stack([start, (start + end) / 2]), np.column_stack([(start + end) / 2, end])
        middles = np.array([points[list(part.cell.corners)].mean() for part in parts])
        # A skew strip may get less than none of the bars along one axis. It then has less of those along the other.
        along_x, along_z = (np.bincount(strip, own) for own in ways)
        taken = np.maximum([along_x + np.minimum(along_z, 0), along_z + np.minimum(along_x, 0)], 0)
        bars = np.zeros((len(numbers), 2, len(slab.bars)))
        for layer, own in enumerate(slab.bars):
            anchorage = self._anchorage(slab, own)
            for axis, way in enumerate((along, 1j * along)):
                if own.direction in (None, "xz"[axis]):
                    weights = np.abs(ways[axis]) + 1e-12
                    shares = (self._layout.share(own, anchorage, way, half, middles) for half in halves)
                    covered = np.array([np.bincount(strip, weights * share) for share in shares])
                    bars[:, :, layer] += (taken[axis] * covered / np.bincount(strip, weights)).T
        widths, is_regular = taken.sum(axis=0), np.bincount(strip, [not part.is_regular for part in parts]) == 0
        rows = np.column_stack([widths, np.maximum(np.bincount(strip, concrete), widths / 3), bars[:, 0], bars[:, 1]])
        stepped = _STEP ** np.round(np.log(np.maximum(rows, 1e-9)) / math.log(_STEP))
        # Strips whose widths differ only by rounding share their fibers.
        rows = np.where(rows > 0.02 * rows[:, 1:2], np.where(is_regular[:, None], rows, stepped), 0.0).round(3).tolist()
        names = []
        for first, (width, solid, *own) in zip(firsts, rows, strict=True):
            near, far = (
                Share(name, thickness, width, solid, tuple(own[at:][: len(slab.bars)])) for at in (0, len(slab.bars))
            )
            names.append(self._add(parts[first], angle, (near, far)))
        diagonals: dict[Cell, list[str]] = {}
        for part, number in sorted(zip(parts, strip.tolist(), strict=True), key=lambda row: not row[0].is_diagonal):
            if part.is_diagonal:
                diagonals.setdefault(part.cell, []).append(names[number])
            elif names[number] in self.spanning:
                self.spanning[names[number]] += diagonals.get(part.cell, ())

    def _anchorage(self, slab: Slab, bars: SlabBars) -> float:
        """The length over which bond brings a bar that stops to its yield stress."""
        steel, concrete = (self._materials[one.material].law(Setting()) for one in (bars, slab))
        if (bars.reach is None and bars.anchorage is None) or not math.isfinite(steel.strength + concrete.strength):
            return TOUCHING
        pulled = anchored(steel, bars.diameter, concrete.strength)
        return float(pulled.length[pulled.yields_at])

    def _add(self, part: _Part, angle: float, shares: tuple[Share, Share]) -> str:
        cells, (start, end), share = self.cells, self.cells.line(part.ends), shares[0]
        own = [cells.footprints.get(point, Footprint()) for point in part.ends]
        arms = own[0].nearest(end - start), own[1].nearest(start - end)
        leaves = pair(*part.ends) not in self._held
        if not leaves:  # It stays over its beam, whichever way the columns face.
            arms = (arms[0] / (end - start)).real * (end - start), (arms[1] / (end - start)).real * (end - start)
        taken = ((arms[0] - arms[1]) / (end - start)).real
        scale = 1.0 if taken <= 1 - _LEAST_CLEAR else (1 - _LEAST_CLEAR) / taken
        y, names = self.floor.top - share.thickness / 2, [self.nodes.names[n] for n in part.ends]
        offsets = []
        for name, place, arm in zip(names, (start, end), arms, strict=True):
            level = place + scale * arm - in_plan(node := self.nodes.places[name])
            offsets.append((round(level.real, 9), round(y - node[1], 9), round(level.imag, 9)))
        held = [
            bool(one.columns) or (leaves and point in self._on_held) for one, point in zip(own, part.ends, strict=True)
        ]
        hinge: Literal["start", "end", ""] = "" if held[0] == held[1] else "start" if held[0] else "end"
        way = (end - start) / heading(angle) / abs(end - start)
        direction = "diagonal" if part.is_diagonal else _direction(way)
        coarse = self._is_coarse(sum(map(cells.points.__getitem__, part.cell.corners)) / len(part.cell.corners), angle)
        name, ends, width = self._name(part, direction), (names[0], names[1]), share.width or share.concrete
        self.strips[name] = Strip(ends, (offsets[0], offsets[1]), part.cell.panel, direction, width, hinge, coarse)
        self.shares[name] = shares
        if not part.is_diagonal and all(any(own.bars) for own in shares) and pair(*part.ends) not in cells.between:
            self.spanning[name] = []
        return name

    def _name(self, part: _Part, direction: Direction) -> str:
        """By its cell, counted from its panel's first corner, if it runs between two crossings of the ruling."""
        panel = part.cell.panel
        start, end = (self.nodes.index(point, panel) for point in part.ends)
        if start and end and (step := (end[0] - start[0], end[1] - start[1])) in _LETTERS:
            name = f"{panel}:{_LETTERS[step]}{min(start[0], end[0])},{min(start[1], end[1])}"
            if name not in self.strips and (direction == "diagonal") == (0 not in step):
                return name
        return f"{panel}:s{len(self.strips)}"

    def _is_coarse(self, place: complex, angle: float) -> bool:
        own = place / heading(angle)
        pairs = zip(self.floor.bays[angle], (own.real, own.imag), strict=True)
        return any(bays.coarse[bisect(bays.bounds, at, 1, len(bays.coarse)) - 1] for bays, at in pairs)
