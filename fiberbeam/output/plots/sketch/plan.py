"""The plan of a building's level, as seen from above. Points are x + i z, on axes whose z runs down the page."""

import cmath
import math
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.ticker import MaxNLocator

from fiberbeam.model.footprints import footprints
from fiberbeam.model.forms.column_heads import heads_by_slab
from fiberbeam.model.forms.gravity import floor_loads, part_within
from fiberbeam.model.load_path import Hanging, LoadPath
from fiberbeam.model.model import Model
from fiberbeam.model.places import TOUCHING, Region, corners_of, line_name, merged, part_name
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import VERBATIM, Axes
from fiberbeam.output.plots.palette import BLUE, ORANGE, PURPLE, RED, TEAL
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.tables.model import Units, amount

SLAB, WALL = Ink("Slab", "#c5cbd3", 0.5, "#e9edf2", layer=-3), Ink("Wall", "#4d5866", 0.5, "#7d8a9b", layer=3)
BEAM, COLUMN = Ink("Beam", "#8a939e", 0.5, "#c3cad3", layer=1), Ink("Column", "black", 0.5, "#202020", layer=4)
LOST = Ink("Lost", RED, 1.4, "white", dashed=True, layer=6)
GRID_LINE = Ink("", "#9aa3ad", 0.5, dashed=True, layer=0)
BUBBLE = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "#444444", "linewidth": 0.7}
_KINDS = {"column": COLUMN, "wall": WALL, "beam": BEAM}
_NO_SLAB = Ink("Floor with no slab", "#ddd5bd", 0.5, "#faf6e8", layer=-3)
_STANDING = Ink("Stands on this level", TEAL, 1.2, "#c9eef2", layer=2)
_RAISED = Ink("Load is raised", "none", 0.0, "#c1272d26", layer=-2)
_PATCH, _PARTITION = Ink("Patch", ORANGE, 0.8, "#c8782a33", layer=-1), Ink("Partition", PURPLE, 1.8, layer=2)
_DROP, _CAPITAL = Ink("Drop", "#8a939e", 0.6, "#d5dbe3", layer=-2), Ink("Capital", "#4d5866", 0.6, "#a9b3c0", layer=2)
_MOST_NAMED, _MOST_DIMENSIONS = 60, 12


class Plans:
    """Those of a building, with the `lost` members marked. A `pushed` one also shows the floor whose load is raised."""

    def __init__(self, model: Model, structure: Structure, lost: Collection[str] = (), pushed: bool = False) -> None:
        assert model.building is not None
        self._structure, self._building, self._lost = structure, model.building, lost
        self.footprints = footprints(structure, model.sections)
        self._raised = Hanging(LoadPath(structure), lost).regions if pushed else {}
        self._loads = [one for one in floor_loads(model.building, structure) if one.key.endswith("]")]
        self._heads = [head for own in heads_by_slab(structure, model.slabs, model.sections).values() for head in own]
        regions = [*self.footprints.values(), *(panel.region for panel in structure.panels.values())]
        left, back, right, front = shapely.total_bounds(regions).tolist()
        self.first, self.last = complex(left, back), complex(right, front)
        """Two opposite corners of the box round all its levels."""
        self.margin = max(right - left, front - back) / 9
        """The room that a plan needs round that box."""

    def different(self) -> list[list[int]]:
        """The levels, in sets that have the same plan."""
        alike: dict[frozenset[object], list[int]] = {}
        for level in range(1, len(self._structure.heights)):
            parts = ((ink, name, *corners_of(region).round().tolist()) for ink, name, region in self._parts(level))
            alike.setdefault(frozenset(parts), []).append(level)
        return list(alike.values())

    def _parts(self, level: int) -> Iterator[tuple[Ink, str, Region]]:
        """Each with its label. The grid's own have none, since its lines name them."""
        structure, building = self._structure, self._building
        panels = {name: panel for name, panel in structure.panels.items() if panel.level == level}
        for name, panel in panels.items():
            label = part_name(name) if part_name(name) in building.floors else ""
            yield SLAB if panel.slab else _NO_SLAB, label, panel.region
        for head in (head for head in self._heads if head.panel in panels):
            if head.given.drop:
                yield _DROP, "", part_within(merged([one.region for one in panels.values()]), head.drop())
            if head.given.capital and head.is_under:
                yield _CAPITAL, "", head.outline()
        if panels and level in self._raised:
            yield _RAISED, "", part_within(merged([one.region for one in panels.values()]), self._raised[level])
        for load in self._loads:
            if load.panel in panels:
                yield _PATCH if load.region.area else _PARTITION, "", load.region
        own = [name for name in self.footprints if structure.roles[name].level == level]
        uprights = [self.footprints[name] for name in own if structure.roles[name].kind != "beam"]
        under = shapely.union_all(shapely.buffer(uprights, TOUCHING, join_style="mitre"))
        for name, footprint in self.footprints.items():
            kind, top = structure.roles[name][:2]
            label = part_name(name) if part_name(name) in getattr(building, f"{kind}s") else ""
            if label and kind == "wall":
                label = name.rpartition("-")[0]
            if top == level:
                yield LOST if name in self._lost else _KINDS[kind], label, footprint
            elif top == level + 1 and kind != "beam" and not under.covers(footprint):
                yield _STANDING, label, footprint

    def draw(self, ax: Axes, level: int, unit: Units, shift: complex = 0j, named: bool = True) -> list[Any]:
        """A level's floor, with the columns and walls under it. Returns the legend's entries."""
        pen, labels = Pen(ax, self.margin / 3, 1.0), dict[tuple[str, bool], tuple[Ink, Region]]()
        for ink, label, region in self._parts(level):
            _draw_region(pen, ink, region, shift)
            if ink == LOST and region.length < 8 * pen.size:
                ring = 0.9 * np.exp(2j * np.pi * np.linspace(0, 1, 30))
                pen.symbol(Ink("", RED, 1.2, layer=6), corners_of(region.centroid)[0] + shift, 1, ring)
            key = label, ink in (SLAB, _NO_SLAB)  # A floor may have the name of a member.
            if label and (key not in labels or region.area > labels[key][1].area):
                labels[key] = ink, region
        if len(labels) > _MOST_NAMED:
            labels = {key: own for key, own in labels.items() if own[0] != BEAM}
        for (label, _), (ink, region) in labels.items() if named and len(labels) <= 2 * _MOST_NAMED else ():
            _label(ax, label[:30], ink, region, shift)
        self._draw_grid(ax, pen, shift, unit)
        corners = self.first + shift - self.margin * (1 + 1j), self.last + shift + self.margin * (0.6 + 0.6j)
        ax.update_datalim([(corner.real, corner.imag) for corner in corners])
        entries = pen.finish()
        ax.margins(0)
        ax.set_aspect("equal")
        ax.autoscale_view()
        ax.yaxis.set_inverted(True)
        ax.set_axis_off()
        return entries

    def _draw_grid(self, ax: Axes, pen: Pen, shift: complex, unit: Units) -> None:
        """Its lines are named along the top and down the left. With no grid, a scale is there in its place."""
        first, last, lines = self.first + shift, self.last + shift, self._structure.grid_lines
        edge = first - 0.7 * self.margin * (1 + 1j)
        centred: dict[str, Any] = {"ha": "center", "va": "center"}
        for along, part, way in (("x", np.real, 1), ("z", np.imag, 1j)):
            start, end = (corner - way * part(corner - shift) for corner in (edge, last))
            places = lines.get(along) or _round_distances(part(self.first), part(self.last), unit)
            style = {"size": 7, "color": "#566170", "rotation": 90 if along == "z" else 0, **centred}
            for number, distance in enumerate(places):
                at = start + way * distance
                pen.stroke(GRID_LINE, (at, end + at - start))
                if along not in lines:
                    words = f"{along} = {amount(distance, unit['span'])}"
                    ax.text(at.real, at.imag, words, backgroundcolor="white", **style)
                    continue
                name = line_name(number) if along == "x" else str(number + 1)
                ax.text(at.real, at.imag, name, size=8, bbox=BUBBLE, **centred)
                if number and len(places) <= _MOST_DIMENSIONS:
                    at -= way * (bay := distance - places[number - 1]) / 2
                    ax.text(at.real, at.imag, amount(bay, unit["span"]), **style)


def _round_distances(low: float, high: float, unit: Units) -> list[float]:
    size = unit["span"].size
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low / size, high / size)
    return [tick * size for tick in ticks if low - TOUCHING <= tick * size <= high + TOUCHING]


def _draw_region(pen: Pen, ink: Ink, region: Region, shift: complex) -> None:
    for part in shapely.get_parts(shapely.orient_polygons(region)):
        pen.area(ink, [corners_of(ring) + shift for ring in (shapely.get_rings(part) if part.area else [part])])


def _label(ax: Axes, label: str, ink: Ink, region: Region, shift: complex) -> None:
    """Along a beam or a wall, beside a column, and within a floor."""
    box = corners_of(shapely.oriented_envelope(region))
    short, long = sorted(np.diff(box[:3]).tolist(), key=abs)
    at = corners_of(region.centroid)[0]
    style: dict[str, Any] = {"ha": "center", "va": "center", "rotation_mode": "anchor"}
    angle = (-math.degrees(cmath.phase(long)) + 89) % 180 - 89
    if ink in (SLAB, _NO_SLAB):
        at = corners_of(region.point_on_surface())[0] + short / 10 + long / 10  # A column may be at its middle.
        style |= {"style": "italic", "color": "#566170", "rotation": angle if abs(long) > 2 * abs(short) else 0}
    elif abs(long) > 3 * abs(short):
        at -= 0.6j * abs(short) * cmath.rect(1.0, -math.radians(angle))
        style |= {"va": "bottom", "rotation": angle, "color": BLUE}
    else:
        at = complex(*region.bounds[2:])
        style |= {"ha": "left", "va": "top"}
    ax.text((at + shift).real, (at + shift).imag, label, size=7, zorder=9, **style, **VERBATIM)
