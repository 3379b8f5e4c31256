"""The ways in which the top or the bottom bars of a slab can grow."""

from collections.abc import Sequence
from itertools import product

from fiberbeam.sections.slab import Slab, SlabBars
from fiberbeam.studies.column_loss.strengthen.options import MOST_STEEL, SPACINGS, Edit, Option, ladder
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes

_THICKEST = 1 / 8  # Of the slab's thickness.


def layers_at(slab: Slab, top: bool) -> dict[int, SlabBars]:
    """By their numbers, from the face inward."""
    own = [(n, bars) for n, bars in enumerate(slab.bars) if (bars.depth < slab.thickness / 2) == top]
    return dict(sorted(own, key=lambda pair: pair[1].depth, reverse=not top))


def slab_options(slab: Slab, top: bool, panels: Sequence[tuple[float, float]], sizes: Sizes) -> list[Option]:
    """Each is one size at one spacing, for every layer that has less. `steel` is the volume in all the `panels`."""
    layers = layers_at(slab, top)

    def volume(bars: SlabBars) -> float:
        ways = [n for n, along in enumerate("xz") if bars.direction in (None, along)]
        lengths = (min(spans[n], 2 * (bars.reach or spans[n])) * spans[1 - n] for spans in panels for n in ways)
        return bars.area_per_width * sum(lengths)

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
        return Option(sum(map(volume, made)), tuple(made), tuple(edits))

    def fits(made: Option) -> bool:
        inside = (bars.depth if top else slab.thickness - bars.depth for bars in made.layout)
        area = max(sum(b.area_per_width for b in made.layout if b.direction in (None, along)) for along in "xz")
        return max(inside) < 0.45 * slab.thickness and area <= MOST_STEEL * slab.thickness

    thinnest = min(bars.diameter for bars in layers.values())
    widest = max(bars.spacing for bars in layers.values())
    diameters = [size for size in sizes.diameters if thinnest <= size <= max(_THICKEST * slab.thickness, thinnest)]
    spacings = [widest, *(n * sizes.module for n in reversed(SPACINGS) if n * sizes.module < widest)]
    made = (option(*pair) for pair in product(diameters, spacings))
    return ladder(Option(sum(map(volume, layers.values())), tuple(layers.values())), list(filter(fits, made)))
