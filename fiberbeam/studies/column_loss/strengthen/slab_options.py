"""The ways in which the top or the bottom bars of a slab can grow."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
lazy import shapely
lazy from scipy.stats import qmc

from fiberbeam.mesh.floors.bar_layout import BarLayout
from fiberbeam.model.forms.floors import centre_lines
from fiberbeam.model.places import TOUCHING, Region, corners_of, heading, in_plan
from fiberbeam.model.structure import Structure
from fiberbeam.sections.slab import Slab, SlabBars
from fiberbeam.studies.column_loss.strengthen.options import MOST_STEEL, SPACINGS, Edit, Option, ladder
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes

_THICKEST = 1 / 8  # Of the slab's thickness.
_PLACES = 4096  # Numerical: those in a panel at which its bars are looked for.


def layers_at(slab: Slab, top: bool) -> dict[int, SlabBars]:
    """By their numbers, from the face inward."""
    own = [(n, bars) for n, bars in enumerate(slab.bars) if (bars.depth < slab.thickness / 2) == top]
    return dict(sorted(own, key=lambda pair: pair[1].depth, reverse=not top))


def meshes_beyond(diameter: float, spacing: float, thickness: float, sizes: Sizes) -> Iterator[tuple[float, float]]:
    """The sizes and spacings on offer in a slab or a wall, from these up."""
    diameters = [size for size in sizes.diameters if diameter <= size <= max(_THICKEST * thickness, diameter)]
    return product(diameters, [spacing, *(n * sizes.module for n in reversed(SPACINGS) if n * sizes.module < spacing)])


def _area_with(bars: SlabBars, structure: Structure, slab: str) -> float:
    """The area of floor that a layer lies in, once for each way that it runs. The mesh lays it by the same rule."""
    total, ways = 0.0, [way for along, way in (("x", 1), ("z", 1j)) if bars.direction in (None, along)]
    for floor in structure.floors:
        columns = [
            in_plan(structure.nodes[node])
            for node in floor.nodes
            if any(structure.roles[name].kind == "column" for name in structure.meeting[node])
        ]
        supports = [corners_of(line) for line in centre_lines(structure, floor.beams + floor.walls)]
        layout = BarLayout(columns, [(start, end) for start, end in supports])
        for panel in (own for own in map(structure.panels.__getitem__, floor.panels) if own.slab == slab):
            places = _spread_over(panel.region)
            points, axes = np.column_stack([places, places]), heading(panel.plan_angle)
            for way in ways:  # Their anchorage weighs as much as the rest, so it takes nothing off.
                total += panel.region.area * layout.share(bars, TOUCHING, way * axes, points, places).mean()
    return float(total)


def _spread_over(region: Region) -> np.ndarray:
    """Places that each stand for a like share of an area."""
    left, front, right, back = region.bounds
    shares = qmc.Sobol(2, scramble=False).random(_PLACES) + 0.5 / _PLACES
    x, z = (shares * (right - left, back - front) + (left, front)).T
    inside = shapely.contains_xy(region, x, z)
    return np.asarray(x + 1j * z)[inside] if inside.any() else corners_of(region.point_on_surface())


def slab_options(slab: Slab, top: bool, structure: Structure, name: str, sizes: Sizes) -> list[Option]:
    """Each is one size at one spacing, for every layer that has less. `steel` is its volume in the whole structure."""
    layers = layers_at(slab, top)
    areas = [_area_with(bars, structure, name) for bars in layers.values()]

    def volume(layout: Iterable[SlabBars]) -> float:
        return sum(bars.area_per_width * area for bars, area in zip(layout, areas, strict=True))

    def option(size: float, spacing: float) -> Option:
        """The clear cover stays, so a thicker layer moves those behind it too."""
        made, edits, grown = list[SlabBars](), list[Edit](), dict[float, float]()
        for number, old in layers.items():
            new = old.model_copy(update={"diameter": size, "spacing": spacing})
            new = new if new.area_per_width > old.area_per_width and size >= old.diameter else old
            outside = sum(more for depth, more in grown.items() if depth != old.depth)
            shift = sizes.rounded_up(outside + (new.diameter - old.diameter) / 2)
            grown[old.depth] = max(grown.get(old.depth, 0.0), new.diameter - old.diameter)
            made.append(new := new.model_copy(update={"depth": old.depth + (shift if top else -shift)}))
            written = {"depth": sizes.length, "diameter": sizes.diameter, "spacing": sizes.length}
            keys = {key: write(vars(new)[key]) for key, write in written.items() if vars(new)[key] != vars(old)[key]}
            edits.append((("bars", number), keys))
        return Option(volume(made), tuple(made), tuple(edits))

    def fits(made: Option) -> bool:
        inside = (bars.depth if top else slab.thickness - bars.depth for bars in made.layout)
        area = max(sum(b.area_per_width for b in made.layout if b.direction in (None, along)) for along in "xz")
        return max(inside) < 0.45 * slab.thickness and area <= MOST_STEEL * slab.thickness

    thinnest = min(bars.diameter for bars in layers.values())
    widest = max(bars.spacing for bars in layers.values())
    made = (option(*pair) for pair in meshes_beyond(thinnest, widest, slab.thickness, sizes))
    return ladder(Option(volume(layers.values()), tuple(layers.values())), list(filter(fits, made)))
