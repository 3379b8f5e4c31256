"""The parts of the reinforcement that the user lets change, such as `beam.top`."""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.model import Model, general_form
from fiberbeam.reading.spelling import folded, spelled
from fiberbeam.sections.shapes import Circle, Shape
from fiberbeam.studies.strengthen.options import NEW, Face, Option, stirrup_options
from fiberbeam.studies.strengthen.sizes import Sizes

STEEL_DENSITY = 7.85e-9
KINDS = ("top", "bottom", "stirrups")


@dataclass(frozen=True)
class Part:
    """`options` run from what is there to the most that fits. The `owner` is the path of its section."""

    owner: tuple[str, str]
    kind: str
    options: list[Option]
    extent: float
    """The length of the members that have the section."""

    @property
    def name(self) -> str:
        return f"{self.owner[1]}.{self.kind}"

    def added_mass(self, choice: int) -> float:
        return (self.options[choice].steel - self.options[0].steel) * self.extent * STEEL_DENSITY


def find_parts(model: Model, names: Iterable[str], system: str, diameters: Sequence[float]) -> list[Part]:
    """A section's name alone stands for all its parts. `system` is that of the bare numbers to be written."""
    lengths, parts = _lengths(model), dict[tuple[str, str], Part]()
    for name in names:
        owner, kinds = _split(name, model)
        shape = model.sections[owner]
        if not isinstance(shape, Shape) or not shape.all_bars():
            raise ModelError(f"vary: section {owner!r} has no bars to start from; give it the least that you would use")
        if owner not in lengths:
            raise ModelError(f"vary: no member has section {owner!r}; choose from {', '.join(lengths)}")
        for kind in kinds:
            options = _options(f"{owner}.{kind}", shape, kind, model.units, system, diameters)
            parts[owner, kind] = Part(("sections", owner), kind, options, lengths[owner])
    if not parts:
        example = next(iter(reversed(lengths)))
        raise ModelError(
            f"vary: name what may change, as in '{example}.top', '{example}.bottom' or '{example}.stirrups'"
        )
    return list(parts.values())


def _split(name: object, model: Model) -> tuple[str, tuple[str, ...]]:
    if not isinstance(name, str):
        raise ModelError(f"vary: give names such as 'beam.top', not {name!r:.60}")
    for text in (name, name.removeprefix("sections.")):
        owner, _, kind = text.rpartition(".")
        if text in model.sections:
            return text, KINDS
        if owner in model.sections:
            if folded(kind) not in KINDS:
                raise ModelError(f"vary: {name}: {unknown('part', kind, KINDS)}")
            return owner, (folded(kind),)
    raise ModelError(f"vary: {unknown('section', owner or text, model.sections)}")


def _options(name: str, shape: Shape, kind: str, units: str, system: str, diameters: Sequence[float]) -> list[Option]:
    if kind == "stirrups" and (shape.stirrups or shape.bars):
        like = shape.stirrups or shape.bars[0]
        return stirrup_options(shape, Sizes.beside(like.diameter, units, system))
    if isinstance(shape, Circle):
        raise ModelError(f"vary: {name}: the bars of a circle cannot be chosen; use a sweep of its ring's count")
    face = Face(shape, kind == "top")
    if any(vars(bars).get("prestress") for bars in (*face.layers, face.like)):
        raise ModelError(f"vary: {name}: these bars are prestressed; put a layer of ordinary bars outside them")
    return face.options(Sizes.beside(face.like.diameter, units, system, diameters))


def _lengths(model: Model) -> dict[str, float]:
    structure, lengths = general_form(model), Counter[str]()
    for name, member in structure.members.items():
        whole = structure.length(name)
        own = [(part.section, (part.end or whole) - part.start) for part in member.segments]
        for section, length in (*own, (member.section, whole - sum(length for _, length in own))):
            lengths[section] += length  # type: ignore[assignment]
    return {name: length for name, length in lengths.items() if name in model.sections}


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
