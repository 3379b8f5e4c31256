"""The parts of the reinforcement that the user lets change, such as `beam.top`."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs.spelling import folded, spelled
from fiberbeam.model.model import Model, intact_form
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Circle, Polygon, Rectangle, Shape, Tee
from fiberbeam.sections.wall import Wall
from fiberbeam.studies.column_loss.strengthen.options import NEW, Face, Option, stirrup_options
from fiberbeam.studies.column_loss.strengthen.sizes import Sizes
from fiberbeam.studies.column_loss.strengthen.slab_options import layers_at, slab_options
from fiberbeam.studies.column_loss.strengthen.wall_options import length_with, wall_options

STEEL_DENSITY = 7.85e-9
KINDS = {"sections": ("top", "bottom", "stirrups"), "slabs": ("top", "bottom")}
_OF_A_WALL = ("vertical", "horizontal")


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


def find_parts(model: Model, names: Iterable[str], system: str, diameters: Sequence[float]) -> list[Part]:
    """A section's or a slab's name alone stands for all its parts. `system` is that of the bare numbers to write."""
    structure = intact_form(model)
    lengths, parts = _lengths(structure), dict[tuple[str, str, str], Part]()
    used = list(dict.fromkeys(map(structure.as_given, lengths)))
    for table, owner, kinds in (_split(name, model) for name in names):
        if table == "slabs":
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
    if not (layers := list(layers_at(slab, kind == "top").values())):
        raise ModelError(f"vary: slab {name!r} has no {kind} bars to start from; give it the least that you would use")
    sizes = Sizes.beside(min(bars.diameter for bars in layers), model.units, system, diameters)
    return Part(("slabs", name), kind, slab_options(slab, kind == "top", structure, name, sizes), 1.0)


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


def edited(table: Mapping[str, Any], parts: Sequence[Part], design: Sequence[int]) -> dict[str, Any]:
    """The top-level tables of a model that differ, when each part has the option that the `design` gives."""
    made = {key: copy.deepcopy(table[key]) for key in {spelled(part.owner[0], table) for part in parts}}
    for part, choice in zip(parts, design, strict=True):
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
                    inner[spelled(key, inner)] = value
    return made
