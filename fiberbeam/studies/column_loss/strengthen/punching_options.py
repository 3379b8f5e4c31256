"""The ways in which a slab's links, integrity bars and thickness can grow."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from fiberbeam.inputs.spec import Spec
from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.places import Region
from fiberbeam.model.structure import Structure
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.slab_column import Integrity, Links
from fiberbeam.studies.column_loss.strengthen.options import Edit, Option, ladder
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes
from fiberbeam.studies.column_loss.strengthen.slab_options import layers_at

# In effective depths. The spacings are the limits of Eurocode 2, 9.4.3, and the thickest integrity bar is that of the
# Model Code 2010.
_RINGS_APART, _LEGS_APART, _THICKEST_LINK, _THICKEST_INTEGRITY = 0.75, 2.0, 1 / 12, 0.12
_RINGS, _MOST_LEGS, _MOST_INTEGRITY = (3, 4, 5, 6, 8, 10), 200, 8
_THINNEST_INTEGRITY, _COLUMN_COVER = 11.0, 50.0  # mm
_ANCHORED = 40  # In diameters, beyond each face of the column. It only sets their mass.
_MOST_THICKENING = 0.6  # Of the present thickness.


class Thickness(Spec):
    thickness: float


def _share_in_slab(head: Head, structure: Structure, reach: float) -> float:
    """Of a line round a column."""
    ring: Region = head.outline().buffer(reach).exterior
    level = structure.panels[head.panel].level
    panels = [panel.region for panel in structure.panels.values() if panel.level == level and panel.slab]
    return min(sum((ring & panel).length for panel in panels) / float(ring.length), 1.0)


def links_options(slab: Slab, heads: Sequence[Head], structure: Structure, sizes: Sizes) -> list[Option]:
    """More rings, with legs enough for the last, and thicker legs. `steel` is the volume at all the `heads`."""
    old, depth = slab.links, float(slab._effective_depths()[0])
    spacing = min(sizes.module * (_RINGS_APART * depth // sizes.module), old.spacing if old else math.inf)
    columns = sum(_share_in_slab(head, structure, 2 * depth) for head in heads)
    girth = max(head.outline().length for head in heads)

    def option(links: Links) -> Option:
        keys = {"diameter": sizes.diameter(links.diameter), "spacing": sizes.length(links.spacing)}
        edit = ("links",), keys | {"legs": links.legs, "rings": links.rings, "material": links.material}
        return Option(columns * links.rings * links._area * depth, (links,), (edit,))

    def offered() -> Iterator[Links]:
        like = old or Links(diameter=sizes.diameters[0], spacing=spacing, legs=4, rings=1, material=_steel_of(slab))
        diameters = (
            one for one in sizes.diameters if like.diameter <= one <= max(_THICKEST_LINK * depth, like.diameter)
        )
        for size, rings in product(diameters, sorted({*_RINGS, like.rings} if old else _RINGS)):
            reach = (rings - 0.5) * spacing
            legs = max(4 * math.ceil((girth + 2 * math.pi * reach) / (_LEGS_APART * depth) / 4), like.legs)
            if reach >= like._reach and rings >= like.rings and legs <= _MOST_LEGS:
                yield like.model_copy(update={"diameter": size, "spacing": spacing, "legs": legs, "rings": rings})

    present = option(old)._replace(edits=()) if old else Option(0.0, ())
    return ladder(present, list(map(option, offered())) if spacing else [])


def integrity_options(slab: Slab, heads: Sequence[Head], structure: Structure, sizes: Sizes) -> list[Option]:
    """More bars and thicker ones, as far as they pass through the narrowest column."""
    old, depth = slab.integrity, float(slab._effective_depths()[0])
    faces = 4 * sum(_share_in_slab(head, structure, 2 * depth) for head in heads)
    through = sum(head.size.real + head.size.imag for head in heads)
    room = min(min(head.size.real, head.size.imag) for head in heads) - 2 * _COLUMN_COVER

    def option(bars: Integrity) -> Option:
        keys = {"count": bars.count, "diameter": sizes.diameter(bars.diameter), "material": bars.material}
        length = through + faces * _ANCHORED * bars.diameter
        return Option(bars._area * length, (bars,), ((("integrity",), keys),))

    thinnest, fewest = (old.diameter, old.count) if old else (_THINNEST_INTEGRITY, 2)
    made = [
        option(Integrity(count=count, diameter=size, material=old.material if old else _steel_of(slab)))
        for count, size in product(range(fewest, max(_MOST_INTEGRITY, fewest) + 1), sizes.diameters)
        if thinnest <= size <= max(_THICKEST_INTEGRITY * depth, thinnest)
        and count * size + (count - 1) * max(size, sizes.module) <= room
    ]
    return ladder(option(old)._replace(edits=()) if old else Option(0.0, ()), made)


def _steel_of(slab: Slab) -> str:
    return max(slab.bars, key=lambda bars: bars.area_per_width).material


def thickness_options(slab: Slab, area: float, sizes: Sizes) -> list[Option]:
    """The slab grows downward. So its bottom bars go down too and keep their cover, and its drops keep their depth."""

    def option(more: float) -> Option:
        def grown(written: Any) -> float | str:
            return sizes.length(sizes.read(written) + more)

        edits: list[Edit] = [((), {"thickness": grown})]
        edits += [(("bars", number), {"depth": grown}) for number in layers_at(slab, top=False)]
        owners = [((), slab), *((("columns", pattern), own) for pattern, own in slab.columns.items())]
        edits += [((*path, "drop"), {"thickness": grown}) for path, own in owners if own.drop]
        return Option(0.0, (Thickness(thickness=slab.thickness + more),), tuple(edits) if more else (), area * more)

    steps = range(max(int(_MOST_THICKENING * slab.thickness // sizes.module), 1) + 1)
    return [option(step * sizes.module) for step in steps]
