"""A slab as a lattice: strips along the sides of rectangular cells, with the bars, and plain concrete diagonals.

The diagonals give a cell its stiffness against twisting and against shear in its plane (Hrennikoff 1941). Once they
have cracked they are struts, which the bars must tie, so those strengths follow from the laws of the materials.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.floors.cells import Anchor, Cells, Index
from fiberbeam.mesh.floors.floor import Strip
from fiberbeam.model.loads import FloorLoad, NodeLoad
from fiberbeam.model.places import Floor, Stretch
from fiberbeam.model.vectors import Point
from fiberbeam.sections.slab import Slab

_DIRECTIONS: dict[str, Literal["x", "z", "diagonal"]] = {"x": "x", "z": "z", "d": "diagonal", "e": "diagonal"}


class Share(NamedTuple):
    """What a strip takes of a slab: some `layers` of bars over a `width`, and a width of `concrete`."""

    width: float
    concrete: float
    layers: tuple[int, ...] = ()


class Lattice:
    """One floor's nodes and strips, by name, and each strip's share of the slab."""

    def __init__(self, floor: Floor, slab: Slab, cells: Cells) -> None:
        self.floor, self.cells, self._slab = floor, cells, slab
        self._lines, self._anchors = [line.tolist() for line in cells.lines], dict(cells.anchors)
        self.nodes: dict[str, Point] = {}
        self.strips: dict[str, Strip] = {}
        self.shares: dict[str, Share] = {}
        for panel, (across, deep) in cells.panels.items():
            for i, j in product(range(across.start, across.stop + 1), range(deep.start, deep.stop + 1)):
                name = f"{panel}:{i - across.start},{j - deep.start}"
                anchor = self._anchors.setdefault((i, j), Anchor(name, floor.y))
                self.nodes[anchor.name] = self._lines[0][i], anchor.y, self._lines[1][j]
        sides: dict[tuple[Index, int], list[tuple[str, float, float]]] = {}
        for panel, own in cells.panels.items():
            for i, j in product(*own):
                size = self._clear((i, j), 0), self._clear((i, j), 1)
                diagonal, shares = _divide_concrete(*size)
                for start, axis in (((i, j), 0), ((i, j + 1), 0), ((i, j), 1), ((i + 1, j), 1)):
                    half = size[1 - axis] / 2
                    sides.setdefault((start, axis), []).append((panel, half, half * shares[axis]))
                self._add(panel, "d", (i, j), (i + 1, j + 1), Share(diagonal, diagonal))
                self._add(panel, "e", (i, j + 1), (i + 1, j), Share(diagonal, diagonal))
        for ((i, j), axis), halves in sides.items():
            panels, widths, concrete = zip(*halves, strict=True)
            bars = slab.layers_at("xz"[axis], self._from_support(panels[0], (i, j)[axis], axis))
            share = Share(sum(widths), sum(concrete), tuple(map(slab.bars.index, bars)))
            self._add(panels[0], "xz"[axis], (i, j), (i + 1 - axis, j + axis), share)

    def _clear(self, cell: Index, axis: int) -> float:
        """A cell's length, less any beam along its sides. A column takes only a corner."""
        (i, j), line = cell, self._lines[axis]
        near, far = [(i, j), (i + axis, j + 1 - axis)], [(i + 1 - axis, j + axis), (i + 1, j + 1)]
        covered = (min(self._anchors[at].reach[axis][way] for at in side) for side, way in ((near, 1), (far, 0)))
        return float(line[cell[axis] + 1] - line[cell[axis]] - sum(covered))

    def _from_support(self, panel: str, cell: int, axis: int) -> float:
        """A strip at a support has the bars over it, however long the strip is."""
        cells, line = self.cells.panels[panel][axis], self._lines[axis]
        middle = (line[cell] + line[cell + 1]) / 2
        return 0.0 if cell in (cells[0], cells[-1]) else min(middle - line[cells.start], line[cells.stop] - middle)

    def _add(self, panel: str, letter: str, start: Index, end: Index, share: Share) -> None:
        steps, anchors = (end[0] - start[0], end[1] - start[1]), (self._anchors[start], self._anchors[end])
        offsets, held = [], []
        for anchor, sign in zip(anchors, (1, -1), strict=True):
            dx, dz = (sign * step * anchor.reach[axis][sign * step > 0] for axis, step in enumerate(steps))
            offsets.append((dx, self.floor.y - anchor.y, dz))
            held.append(any(step and holds for step, holds in zip(steps, anchor.holds, strict=True)))
        across, deep = self.cells.panels[panel]
        name = f"{panel}:{letter}{min(start[0], end[0]) - across.start},{min(start[1], end[1]) - deep.start}"
        # Strips whose widths differ only by rounding share their fibers.
        self.shares[name] = share = Share(round(share.width, 3), round(share.concrete, 3), share.layers)
        hinge: Literal["start", "end", ""] = "" if held[0] == held[1] else "start" if held[0] else "end"
        nodes = anchors[0].name, anchors[1].name
        self.strips[name] = Strip(nodes, (offsets[0], offsets[1]), panel, _DIRECTIONS[letter], share.width, hinge)

    def nodal_loads(self, panel: str, loads: Iterable[FloorLoad]) -> Iterator[NodeLoad]:
        across, deep = self.cells.panels[panel]
        along_x = self.cells.lines[0][across.start : across.stop + 1]
        along_z = self.cells.lines[1][deep.start : deep.stop + 1]
        forces = np.zeros((along_x.size, along_z.size))
        for load in loads:
            forces += load.y * np.outer(_lever_rule(along_x, load.along_x), _lever_rule(along_z, load.along_z))
        for i, j in np.argwhere(forces).tolist():
            name = self._anchors[across.start + i, deep.start + j].name
            yield NodeLoad.model_construct(node=name, y=float(forces[i, j]))


def _lever_rule(lines: Floats, loaded: Stretch) -> Floats:
    """The length of a `loaded` stretch that each line carries; or, if that is a point, each line's share of it."""
    if loaded[0] == loaded[1]:
        return np.array([np.interp(loaded[0], lines, own) for own in np.eye(lines.size)])
    first, last = (np.clip(bound, lines[:-1], lines[1:]) for bound in loaded)
    forward = (last - first) * ((first + last) / 2 - lines[:-1]) / np.diff(lines)
    return np.append(last - first - forward, 0.0) + np.append(0.0, forward)


def _divide_concrete(a: float, b: float) -> tuple[float, tuple[float, float]]:
    """The width of each diagonal of a cell, and the share of their widths that is left to its sides along a and b.

    An uncracked plate is alike in all directions when the diagonals' twisting rigidity is a third of its bending one.
    """
    twisting = min(1 / 3, calibration.MOST_IN_DIAGONALS * min(a / b, b / a) ** 2)
    return twisting * math.hypot(a, b) ** 3 / (2 * a * b), (1 - twisting * (a / b) ** 2, 1 - twisting * (b / a) ** 2)
