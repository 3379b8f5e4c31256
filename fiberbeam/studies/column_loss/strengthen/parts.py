"""The parts of the reinforcement that the user lets change, such as `beam.top`."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fiberbeam import calibration
from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs.spelling import folded, spelled
from fiberbeam.materials.law import Setting
from fiberbeam.model.forms.column_heads import Head, heads_by_slab
from fiberbeam.model.model import Model, intact_form
from fiberbeam.model.structure import Structure
from fiberbeam.results.events.kinds import OF_CONNECTIONS
from fiberbeam.sections.shapes import Circle, Polygon, Rectangle, Shape, Tee
from fiberbeam.sections.wall import Wall
from fiberbeam.studies.column_loss.strengthen.options import NEW, Face, Option, stirrup_options
from fiberbeam.studies.column_loss.strengthen.punching_options import (
    integrity_options,
    links_options,
    thickness_options,
)
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes
from fiberbeam.studies.column_loss.strengthen.slab_options import layers_at, slab_options
from fiberbeam.studies.column_loss.strengthen.wall_options import length_with, wall_options

STEEL_DENSITY = 7.85e-9
CONCRETE_COST = 0.1  # A tonne of it, in tonnes of steel. That is roughly the ratio of their embodied carbon.
KINDS = {"sections": ("top", "bottom", "stirrups"), "slabs": ("top", "bottom", "links", "integrity", "thickness")}
_OF_A_WALL = ("vertical", "horizontal")
_AT_COLUMNS = {"links": links_options, "integrity": integrity_options}
AGAINST_PUNCHING = ("links", "integrity", "thickness")
REMEDIES = {
    **dict.fromkeys(OF_CONNECTIONS, AGAINST_PUNCHING),
    **dict.fromkeys(("joint_shear", "torsion"), ("stirrups",)),
    "shear": ("stirrups", "horizontal", "thickness"),
}
"""The parts that act on a mode of failure, which more of the main bars would hardly help."""


@dataclass(frozen=True)
class Part:
    """`options` run from what is there to the most that fits. The `owner` is the path of its section."""

    owner: tuple[str, str]
    kind: str
    options: list[Option]
    extent: float
    """The length of the members with the section, or a wall's area. It is 1 for a slab, whose options hold volumes."""

    @property
    def name(self) -> str:
        return f"{self.owner[1]}.{self.kind}"

    def added_mass(self, choice: int) -> float:
        return (self.options[choice].steel - self.options[0].steel) * self.extent * STEEL_DENSITY

    def added_concrete(self, choice: int) -> float:
        return self.options[choice].concrete * calibration.CONCRETE_DENSITY

    def cost(self, choice: int) -> float:
        return self.added_mass(choice) + CONCRETE_COST * self.added_concrete(choice)


def find_parts(model: Model, names: Iterable[str], system: str, diameters: Sequence[float]) -> list[Part]:
    """A section's or a slab's name alone stands for all its steel. `system` is that of the bare numbers to write."""
    structure = intact_form(model)
    lengths, parts = _lengths(structure), dict[tuple[str, str, str], Part]()
    used = list(dict.fromkeys(map(structure.as_given, lengths)))
    for table, owner, kinds in (_split(name, model) for name in names):
        if table == "slabs":
            if len(kinds) > 1:
                kinds = ("top", "bottom", *(k for k in _AT_COLUMNS if _heads_with(model, structure, owner, k)))
            parts |= {(table, owner, k): _of_slab(model, structure, owner, k, system, diameters) for k in kinds}
            continue
        shape = model.sections[owner]
        if not isinstance(shape, Wall | Rectangle | Tee | Circle | Polygon) or not shape.all_bars():
            raise ModelError(f"vary: section {owner!r} has no bars to start from; name a concrete section that has")
        if owner not in used:
            raise ModelError(f"vary: no member has section {owner!r}; choose from {', '.join(used)}")
        if isinstance(shape, Wall):
            parts |= {(table, owner, k): _of_wall(model, structure, owner, k, system, diameters) for k in kinds}
            continue
        for kind in kinds:
            options = _options(f"{owner}.{kind}", shape, kind, model.units, system, diameters)
            parts[table, owner, kind] = Part((table, owner), kind, options, lengths[owner])
    if not parts:
        *first, last = (f"'{used[-1]}.{kind}'" for kind in _split(used[-1], model)[2])
        raise ModelError(f"vary: name what may change, as in {', '.join(first)} or {last}")
    return list(parts.values())


def _split(name: object, model: Model) -> tuple[str, str, tuple[str, ...]]:
    """The table, the name in it, and the parts. A name may follow its table's, as in `slabs.floor.top`."""
    if not isinstance(name, str):
        raise ModelError(f"vary: give names such as 'beam.top', not {name!r:.60}")
    for table, usual in KINDS.items():
        known, text = getattr(model, table), name.removeprefix(f"{table}.")
        owner, _, kind = text.rpartition(".")
        kinds = _OF_A_WALL if isinstance(known.get(text, known.get(owner)), Wall) else usual
        if text in known:
            return table, text, kinds
        if owner in known:
            if folded(kind) not in kinds:
                raise ModelError(f"vary: {name}: {unknown('part', kind, kinds)}")
            return table, owner, (folded(kind),)
    what = "section or slab" if model.slabs else "section"
    raise ModelError(f"vary: {unknown(what, owner or text, [*model.sections, *model.slabs])}")


def _of_slab(model: Model, structure: Structure, name: str, kind: str, system: str, diameters: Sequence[float]) -> Part:
    slab = model.slabs[name]
    if not any(panel.slab == name for panel in structure.panels.values()):
        raise ModelError(f"vary: no floor has slab {name!r}; name one that building.slab or a listed floor has")
    layers = slab.bars if kind in AGAINST_PUNCHING else tuple(layers_at(slab, kind == "top").values())
    if not layers:
        which = "bars" if kind in AGAINST_PUNCHING else f"{kind} bars"
        raise ModelError(f"vary: slab {name!r} has no {which} to start from; give it the least that you would use")
    present = getattr(slab, kind) if kind in _AT_COLUMNS else None
    size = present.diameter if present else min(bars.diameter for bars in layers)
    sizes = Sizes.beside(size, model.units, system, () if kind == "links" else diameters)
    if kind == "thickness":
        area = sum(panel.region.area for panel in structure.panels.values() if panel.slab == name)
        options = thickness_options(slab, area, sizes)
    elif kind not in _AT_COLUMNS:
        options = slab_options(slab, kind == "top", structure, name, sizes)
    elif heads := _heads_with(model, structure, name, kind):
        options = _AT_COLUMNS[kind](slab, heads, structure, sizes)
    else:
        raise ModelError(
            f"vary: {name}.{kind}: this slab can punch at no column, or each has its own {kind} in "
            f"slabs.{name}.columns; vary another part"
        )
    return Part(("slabs", name), kind, options, 1.0)


def _heads_with(model: Model, structure: Structure, name: str, key: str) -> list[Head]:
    """The columns at which a slab can punch, and that take this key from the slab itself."""
    slab = model.slabs[name]
    if model.materials[slab.material].law(Setting()).carries_tension:
        return []
    heads = heads_by_slab(structure, model.slabs, model.sections)[name]
    return [head for head in heads if getattr(head.given, key) is getattr(slab, key)]


def _of_wall(model: Model, structure: Structure, name: str, way: str, system: str, diameters: Sequence[float]) -> Part:
    wall, area = model.sections[name], 0.0
    assert isinstance(wall, Wall)
    if not (bars := getattr(wall, way)):
        raise ModelError(f"vary: wall {name!r} has no {way} bars to start from; give it the least that you would use")
    for section, height in _lengths(structure).items():
        if structure.as_given(section) == name and isinstance(leg := structure.sections.get(section, wall), Wall):
            area += height * length_with(leg, way)
    sizes = Sizes.beside(bars.diameter, model.units, system, diameters)
    return Part(("sections", name), way, wall_options(wall, way, sizes), area)


def _options(name: str, shape: Shape, kind: str, units: str, system: str, diameters: Sequence[float]) -> list[Option]:
    if kind == "stirrups" and (shape.stirrups or shape.bars):
        like = shape.stirrups or shape.bars[0]
        return stirrup_options(shape, Sizes.beside(like.diameter, units, system))
    if isinstance(shape, Circle):
        raise ModelError(f"vary: {name}: the bars of a circle cannot be chosen; use a sweep of its ring's count")
    face = Face(shape, kind == "top")
    if any(bars.prestress for bars in (*face.layers, face.like)):
        raise ModelError(f"vary: {name}: these bars are prestressed; put a layer of ordinary bars outside them")
    return face.options(Sizes.beside(face.like.diameter, units, system, diameters))


def _lengths(structure: Structure) -> dict[str, float]:
    lengths = defaultdict[str, float](float)
    for name, member in structure.members.items():
        whole = structure.length(name)
        own = [(part.section, (part.end or whole) - part.start) for part in member.segments]
        for section, length in (*own, (member.section, whole - sum(length for _, length in own))):
            lengths[section] += length
    return dict(lengths)


def layouts(parts: Sequence[Part], design: Sequence[int]) -> list[list[dict[str, Any]]]:
    """The tables that each part has in a design, in mm. The bottom bars of a thicker slab lie deeper."""
    chosen = [(part, part.options[choice].layout) for part, choice in zip(parts, design, strict=True)]
    found = {(part.owner, part.kind): [one.model_dump(exclude_none=True) for one in own] for part, own in chosen}
    for part, own in chosen:
        for bars in found.get((part.owner, "bottom"), ()) if part.kind == "thickness" else ():
            bars["depth"] += own[0].thickness - part.options[0].layout[0].thickness
    return list(found.values())


def edited(table: Mapping[str, Any], parts: Sequence[Part], design: Sequence[int]) -> dict[str, Any]:
    """The top-level tables of a model that differ, when each part has the option that the `design` gives."""
    made = {key: copy.deepcopy(table[key]) for key in {spelled(part.owner[0], table) for part in parts}}
    # A thickness comes last, since it moves the bars from wherever the other parts have put them.
    for part, choice in sorted(zip(parts, design, strict=True), key=lambda pair: pair[0].kind == "thickness"):
        for path, keys in part.options[choice].edits:
            inner: Any = made[spelled(part.owner[0], made)][part.owner[1]]
            for key in path:
                if key == NEW:
                    inner.append({})
                inner = inner[key] if isinstance(key, int) else inner.setdefault(spelled(key, inner), {})
            for key, value in keys.items():
                if value is None:
                    inner.pop(spelled(key, inner), None)
                else:
                    inner[spelled(key, inner)] = value(inner[spelled(key, inner)]) if callable(value) else value
    return made
