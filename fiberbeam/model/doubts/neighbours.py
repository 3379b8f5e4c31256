"""Bare numbers that do not fit the units typed around them. Each may be plausible alone, and yet be a slip."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from fiberbeam.inputs.bare_numbers import SYSTEMS, Unit, meaning
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import convert, number_and_unit
from fiberbeam.inputs.us_notation import is_us
from fiberbeam.model.dimensions import dimension
from fiberbeam.model.model import Model

# Keys whose values are similar in size. Any other key is compared only with itself.
_GROUPS = (
    ("bays", "bays_x", "bays_z", "storeys"),
    ("width", "height", "flange_width"),
    ("dead", "live", "line_load"),
    ("x", "y"),
    ("fy", "fu"),
    ("start", "end"),
    ("stiffness", "slip_stiffness"),
)
_GROUP_OF = {key: group[0] for group in _GROUPS for key in group}
_NEAR, _FAR = 6.0, 8.0  # Within the first factor, two such values are similar; beyond the second, they are not.
_MOST_KEYS = 12
_SPAN_KEYS = ("span", "spans", "bays", "bays_x", "bays_z", "storeys", "nodes")


class _Quantity(NamedTuple):
    """`unit` is the one that was typed; or, for a bare `number`, the one that it was read in."""

    place: str
    key: str
    kind: str
    number: float
    unit: Unit
    text: str | None

    @property
    def size(self) -> float:
        return abs(self.number) * self.unit.size


def doubts(model: Model) -> Iterator[str]:
    """One line for each kind of key, at the first place where it is doubted."""
    quantities = list(_quantities(model, ""))
    bare, written = [q for q in quantities if q.text is None], [q for q in quantities if q.text]
    why = dict(_unlike_similar_keys(bare, written))
    if _is_a_us_file(model, bare, written):
        hint = 'the model\'s other values are in US units. {}; write its unit, or put units = "us" at the top'
        why = {q: hint.format(meaning(q.unit)) for q in bare if q.unit.size == 1} | why
    why = dict(_odd_spans(model, bare)) | why
    by_key = defaultdict(list)
    for one in filter(why.__contains__, bare):
        by_key[one.key, one.kind].append(one)
    for first, *others in list(by_key.values())[:_MOST_KEYS]:
        more = f" (and {len(others)} more like it)" if others else ""
        yield f"{first.place}: {first.number:g}{more} has no unit, but {why[first]}"


def _quantities(value: Any, place: str) -> Iterator[_Quantity]:
    if isinstance(value, dict):
        for name, entry in value.items():
            yield from _quantities(entry, f"{place}.{name}") if isinstance(entry, Spec) else ()
    elif isinstance(value, tuple) and value and isinstance(value[0], Spec):
        for index, entry in enumerate(value):
            yield from _quantities(entry, f"{place}[{index}]")
    elif isinstance(value, Spec):
        yield from _own_quantities(value, place)
        for key in type(value).model_fields:
            if isinstance(entry := getattr(value, key), Spec | dict | tuple):
                yield from _quantities(entry, f"{place}.{key}")


def _own_quantities(table: Spec, place: str) -> Iterator[_Quantity]:
    for (key, *inside), (given, system) in table._typed.places.items():
        assert isinstance(key, str)
        kind = dimension(table, key)
        kind = kind[int(inside[-1])] if isinstance(kind, tuple) else kind
        if kind is None or kind not in SYSTEMS[system]:
            continue
        unit, text, number = SYSTEMS[system][kind], None, given
        if isinstance(given, str):
            is_bar = key == "diameter" and hasattr(table, "material") and not hasattr(table, "bars")
            number, symbol = number_and_unit(given, "bar" if is_bar else "modulus" if kind == "stress" else kind)
            if symbol:
                unit, text = Unit(symbol, convert(f"1 {symbol}", kind)), given
        if inside == [0] and len(getattr(table, key)) == 1:
            inside = []
        at = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in inside)
        if number:
            yield _Quantity(f"{place}.{key}{at}".lstrip("."), key, kind, float(number), unit, text)


def _is_a_us_file(model: Model, bare: list[_Quantity], written: list[_Quantity]) -> bool:
    """One or two US values, such as a strength or a bar's size, do not make it one. Nor can any, if it says `units`."""
    us = {(q.key, q.kind) for q in written if is_us(q.text or "") and q.unit.symbol != "mm"}
    metric = {(q.key, q.kind) for q in written if not is_us(q.text or "")}
    others = metric | {(q.key, q.kind) for q in bare}
    kinds = {kind for _, kind in us}
    throughout = not metric and len(kinds) > 1 and bool(kinds & {"length", "span"})
    return "units" not in model.model_fields_set and bool(us) and (throughout or len(us) >= len(others))


def _unlike_similar_keys(bare: list[_Quantity], written: list[_Quantity]) -> Iterator[tuple[_Quantity, str]]:
    """Those that are far from all values of their kind as they stand, and near one in that one's unit."""
    similar: dict[tuple[str, str], dict[tuple[Unit, int], _Quantity]] = defaultdict(dict)
    for one in written:  # One of each size is enough.
        similar[_GROUP_OF.get(one.key, one.key), one.kind].setdefault((one.unit, round(4 * math.log(one.size))), one)
    for one in bare:
        others = similar[_GROUP_OF.get(one.key, one.key), one.kind].values()
        if any(_ratio(one.size, other.size) < _FAR for other in others):
            continue
        if like := next((other for other in others if _ratio(one.number, other.number) < _NEAR), None):
            meant = f"'{one.number:g} {like.unit.symbol}'"
            yield one, f"{like.place} is {like.text!r}. {meaning(one.unit)}; if you mean {meant}, write that"


def _ratio(one: float, other: float) -> float:
    return max(abs(one / other), abs(other / one))


def _odd_spans(model: Model, bare: list[_Quantity]) -> Iterator[tuple[_Quantity, str]]:
    """Feet and inches differ too little for the wide ranges that catch metres."""
    spans = [q for q in bare if q.unit.size != 1 and q.key in _SPAN_KEYS]
    depths = [section._span_depth() for section in model.sections.values()] if spans else []
    depth = max([0.0, *depths, *(slab.thickness for slab in model.slabs.values())])
    nodes = [q for q in spans if q.key == "nodes"]
    for one in [q for q in spans if q.key != "nodes"] + sorted(nodes, key=lambda q: q.size)[-1:]:
        if one.unit.symbol == "in" and one.size < 2 * depth:
            yield one, 'is under two section depths. Bare numbers are inches; for spans in feet, put units = "kip-ft"'
        elif one.unit.symbol == "ft" and one.key != "nodes" and one.size > 60 * depth:
            yield one, f"is over 60 section depths. Bare numbers are ft here; for inches, write '{one.number:g} in'"
