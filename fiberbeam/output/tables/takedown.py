"""A load take-down as two short tables: the levels, and the bases that carry the most."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from fiberbeam.inputs.bare_numbers import Unit
from fiberbeam.model.places import levels_in_words
from fiberbeam.output.tables.rows import aligned
from fiberbeam.results.summaries import Takedown

_HEADINGS = {
    "column_length": "Columns",
    "beam_length": "Beams",
    "wall_area": "Walls",
    "floor_area": "Floor",
    "self_weight": "Self-weight",
    "dead": "Dead",
    "live": "Live",
    "factored": "Factored",
}
_MOST_BASES = 8


def takedown_lines(takedown: Takedown, force: Unit) -> Iterator[str]:
    """What is zero throughout is left out."""
    length = Unit("m", 1000.0) if force.symbol == "kN" else Unit("ft", 304.8)
    by_ending = {"length": length, "area": Unit(f"{length.symbol}2", length.size**2)}
    totals: Mapping[str, Any] = takedown
    units = {key: by_ending.get(key.rpartition("_")[2], force) for key in _HEADINGS if totals[key]}

    def headings(own: Mapping[str, Any]) -> list[str]:
        return [f"{_HEADINGS[key]} ({unit.symbol})" for key, unit in units.items() if key in own]

    def figures(own: Mapping[str, Any]) -> list[str]:
        return [f"{own[key] / unit.size:z,.1f}" for key, unit in units.items() if key in own]

    rows = [["", *headings(takedown)]]
    for row, alike in groupby(reversed(takedown["levels"]), figures):
        levels = [one["level"] for one in alike]
        rows.append([levels_in_words(levels).capitalize() + (", each" if len(levels) > 1 else ""), *row])
    yield from aligned([*rows, ["Total", *figures(takedown)]]).splitlines()
    bases = [(name, one) for name, one in takedown["columns"].items() if one["is_base"]]
    bases.sort(key=lambda base: -round(sum(base[1][key] for key in ("self_weight", "dead", "live", "factored"))))
    if not (bases and headings(bases[0][1])):
        return
    rows = [["Foot of", *headings(bases[0][1])], *([name, *figures(one)] for name, one in bases[:_MOST_BASES])]
    yield from aligned(rows).splitlines()
    if len(bases) > _MOST_BASES:
        yield f"and {len(bases) - _MOST_BASES} more, none of which carries more than these"
