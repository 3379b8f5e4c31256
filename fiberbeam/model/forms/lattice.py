"""A slab as a lattice: strips along the sides of rectangular cells, with the bars, and plain concrete diagonals.

The diagonals give a cell its stiffness against twisting and against shear in its plane (Hrennikoff 1941). Once they
have cracked they are struts, which the bars must tie, so those strengths follow from the laws of the materials.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.loads import NodeLoad
from fiberbeam.model.members import Member
from fiberbeam.model.places import Strip
from fiberbeam.model.vectors import Point
from fiberbeam.sections.slab import Slab, SlabBars, StripSection

Index = tuple[int, int]
Cells = tuple[range, range]
"""Those of one panel, along x and along z."""
_MOST_IN_DIAGONALS = 2 / 3  # Of a long cell's stiffness along its length.
_STRIP = Member(nodes=("", ""), section="")


class Anchor(NamedTuple):
    """A node that the lattice joins, which may be below the slab."""

    name: str
    y: float
    reach: tuple[tuple[float, float], tuple[float, float]] = ((0.0, 0.0), (0.0, 0.0))
    """From it to the faces of its beam or column: back and forward along x, and along z."""
    holds: tuple[bool, bool] = (False, False)
    """Whether a strip along x, and one along z, may form a hinge against it."""


@dataclass
class Lattice:
    """One floor. `lines` are the cells' bounds along x and along z, and `y` is the height of the slab's middle."""

    slab_name: str
    slab: Slab
    lines: tuple[Floats, Floats]
    y: float
    panels: Mapping[str, Cells]
    anchors: dict[Index, Anchor]
    nodes: dict[str, Point] = field(default_factory=dict)
    members: dict[str, Member] = field(default_factory=dict)
    strips: dict[str, Strip] = field(default_factory=dict)
    sections: dict[str, StripSection] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._at = tuple(line.tolist() for line in self.lines)
        for panel, (across, deep) in self.panels.items():
            for i, j in product(range(across.start, across.stop + 1), range(deep.start, deep.stop + 1)):
                name = f"{panel}:{i - across.start},{j - deep.start}"
                anchor = self.anchors.setdefault((i, j), Anchor(name, self.y))
                self.nodes[anchor.name] = self._at[0][i], anchor.y, self._at[1][j]
        sides: dict[tuple[Index, int], list[tuple[str, float, float]]] = {}
        for panel, cells in self.panels.items():
            for i, j in product(*cells):
                size = self._clear((i, j), 0), self._clear((i, j), 1)
                diagonal, shares = _divide_concrete(*size)
                for start, axis in (((i, j), 0), ((i, j + 1), 0), ((i, j), 1), ((i + 1, j), 1)):
                    half = size[1 - axis] / 2
                    sides.setdefault((start, axis), []).append((panel, half, half * shares[axis]))
                self._add(panel, "d", (i, j), (i + 1, j + 1), diagonal, diagonal, ())
                self._add(panel, "e", (i, j + 1), (i + 1, j), diagonal, diagonal, ())
        for ((i, j), axis), halves in sides.items():
            panels, widths, concrete = zip(*halves, strict=True)
            bars = self.slab.layers_at("xz"[axis], self._from_support(panels[0], (i, j)[axis], axis))
            self._add(panels[0], "xz"[axis], (i, j), (i + 1 - axis, j + axis), sum(widths), sum(concrete), bars)

    def _clear(self, cell: Index, axis: int) -> float:
        """A cell's length, less any beam along its sides. A column takes only a corner."""
        (i, j), line = cell, self._at[axis]
        near, far = [(i, j), (i + axis, j + 1 - axis)], [(i + 1 - axis, j + axis), (i + 1, j + 1)]
        covered = (min(self.anchors[at].reach[axis][way] for at in side) for side, way in ((near, 1), (far, 0)))
        return float(line[cell[axis] + 1] - line[cell[axis]] - sum(covered))

    def _from_support(self, panel: str, cell: int, axis: int) -> float:
        """A strip at a support has the bars over it, however long the strip is."""
        cells, line = self.panels[panel][axis], self._at[axis]
        middle = (line[cell] + line[cell + 1]) / 2
        return 0.0 if cell in (cells[0], cells[-1]) else min(middle - line[cells.start], line[cells.stop] - middle)

    def _add(
        self, panel: str, letter: str, start: Index, end: Index, width: float, concrete: float,
        bars: tuple[SlabBars, ...],
    ) -> None:  # fmt: skip
        steps, anchors = (end[0] - start[0], end[1] - start[1]), (self.anchors[start], self.anchors[end])
        offsets, held = [], []
        for anchor, sign in zip(anchors, (1, -1), strict=True):
            dx, dz = (sign * step * anchor.reach[axis][sign * step > 0] for axis, step in enumerate(steps))
            offsets.append((dx, self.y - anchor.y, dz))
            held.append(any(step and holds for step, holds in zip(steps, anchor.holds, strict=True)))
        width, concrete = round(width, 3), round(concrete, 3)
        layers = ",".join(str(self.slab.bars.index(one)) for one in bars)
        direction: Literal["x", "z", "diagonal"] = "x" if letter == "x" else "z" if letter == "z" else "diagonal"
        section = f"slabs.{self.slab_name} {direction == 'diagonal':d} {width} {concrete} {layers}"
        if section not in self.sections:
            self.sections[section] = StripSection(
                slab=self.slab, width=width, concrete=concrete / (1 - self.slab.poisson**2), bars=bars,
                density=0.0 if direction == "diagonal" else self.slab.density / 2,  # Both ways cover the whole slab.
            )  # fmt: skip
        across, deep = self.panels[panel]
        name = f"{panel}:{letter}{min(start[0], end[0]) - across.start},{min(start[1], end[1]) - deep.start}"
        keys = {"nodes": (anchors[0].name, anchors[1].name), "section": section, "offsets": tuple(offsets)}
        self.members[name] = _STRIP.model_copy(update=keys)
        self.strips[name] = Strip(panel, direction, width, "" if held[0] == held[1] else "start" if held[0] else "end")

    def weights(self, panel: str, axis: int, between: tuple[float, float] = (-math.inf, math.inf)) -> Floats:
        """The length of a loaded stretch that each of a panel's lines carries, by the lever rule."""
        cells = self.panels[panel][axis]
        line = self.lines[axis][cells.start : cells.stop + 1]
        first, last = (np.clip(bound, line[:-1], line[1:]) for bound in between)
        forward = (last - first) * ((first + last) / 2 - line[:-1]) / np.diff(line)
        return np.append(last - first - forward, 0.0) + np.append(0.0, forward)

    def loads(self, panel: str, down: Floats) -> Iterator[NodeLoad]:
        """`down` has the force on each of a panel's nodes, as [line along x, line along z]."""
        across, deep = self.panels[panel]
        for i, j in np.argwhere(down).tolist():
            name = self.anchors[across.start + i, deep.start + j].name
            yield NodeLoad.model_construct(node=name, y=-float(down[i, j]))


def _divide_concrete(a: float, b: float) -> tuple[float, tuple[float, float]]:
    """The width of each diagonal of a cell, and the share of their widths that is left to its sides along a and b.

    An uncracked plate is alike in all directions when the diagonals' twisting rigidity is a third of its bending one.
    """
    twisting = min(1 / 3, _MOST_IN_DIAGONALS * min(a / b, b / a) ** 2)
    return twisting * math.hypot(a, b) ** 3 / (2 * a * b), (1 - twisting * (a / b) ** 2, 1 - twisting * (b / a) ** 2)


def cells_at(cells: int, refine: int) -> float:
    """`refine` multiplies the number of elements, so in a slab each way has its square root."""
    return cells * math.sqrt(refine)
