"""The checks between tables that can still be made when a table has a mistake, so that all are reported together."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from fiberbeam.errors import closest, unknown
from fiberbeam.inputs.spec import mistakes_in
from fiberbeam.inputs.spelling import folded, respelled, spelled
from fiberbeam.model.files.changes import holds_names, split_path
from fiberbeam.model.model import SHORT_FORMS, Model

# Where a name is used, and what it names. `*` is each entry of a table or a list, and `+` one that the message leaves
# out of its place.
_USES = {
    "sections.*.material": "material",
    "sections.*.bars.*.material": "material",
    "sections.*.stirrups.material": "material",
    "sections.*.ring.material": "material",
    **{f"sections.*.{key}.material": "material" for key in ("vertical", "horizontal", "ends.bars", "ends.hoops")},
    "beam.section": "section",
    **{
        f"{key}{below}": "section"
        for key in ("frame.beam", "frame.column", "building.beam", "building.beam_z", "building.column")
        for below in ("", ".+", ".section", ".ends", ".+.section", ".+.ends")
    },
    **{f"{form}.members.+{key}": "section" for form in ("frame", "building") for key in ("", ".section", ".ends")},
    **dict.fromkeys(("building.slab", "building.slab.+", "panel.slab"), "slab"),
    **dict.fromkeys(("slabs.*.material", "slabs.*.bars.*.material"), "material"),
    "members.*.section": "section",
    "members.*.segments.+.section": "section",
}
_USES_IN_THE_GENERAL_FORM = {
    "members.*.nodes.+": "node",
    "springs.*.nodes.+": "node",
    "joints.*.member": "member",
    "stages.*.node": "node",
    "stages.*.remove.+": "member",
    "stages.*.gauge.+.node": "node",
    "stages.*.loads.+.node": "node",
    "stages.*.loads.+.member": "member",
}
_ANY_STEEL = {"type": "rebar", "fy": 4000, "fu": 5000, "eps_u": 0.1}  # Strong enough for any prestress.


def further_mistakes(kind: type[Model], table: Any, error: ValidationError) -> Iterator[str]:
    """What `error` would hide until it was put right."""
    if not isinstance(table, Mapping):
        return
    table = respelled(table, kind.model_fields)[0]
    faulty = {place[0] for place, _ in mistakes_in(error) if place}
    if faulty <= {"materials", "title"} and isinstance(table.get("materials", {}), Mapping):
        # The structure does not depend on these, so every check of it can go ahead.
        try:
            if faulty:
                kind.model_validate(
                    table | {"title": "", "materials": dict.fromkeys(table.get("materials", ()), _ANY_STEEL)}
                )
        except ValidationError as later:
            yield from (cause for place, cause in mistakes_in(later) if not place)
    else:
        yield from _wrong_names(table)


def _wrong_names(table: Mapping[str, Any]) -> Iterator[str]:
    general = not any(map(table.get, SHORT_FORMS))
    for path, what in (_USES | (_USES_IN_THE_GENERAL_FORM if general else {})).items():
        if isinstance(known := table.get(f"{what}s"), Mapping):
            for place, name in _found(table, path.split("."), "", named=True):
                if isinstance(name, str) and name not in known:
                    yield f"{place.lstrip('.')}: {unknown(what, name, map(str, known))}"
    supports, nodes = table.get("supports"), table.get("nodes")
    if general and isinstance(supports, Mapping) and isinstance(nodes, Mapping):
        yield from (f"supports.{n}: {unknown('node', n, map(str, nodes))}" for n in supports if n not in nodes)


def _found(value: Any, keys: list[str], place: str, named: bool) -> Iterator[tuple[str, Any]]:
    if not keys:
        yield place, value
        return
    key, *rest = keys
    named, value = named and key != "+", dict(value) if isinstance(value, BaseModel) else value
    entries: list[tuple[str, Any]] = []
    if isinstance(value, list | tuple) and key in "*+":
        entries = [(f"[{index}]", item) for index, item in enumerate(value)]
    elif isinstance(value, Mapping) and key in "*+":
        entries = [(f".{name}", item) for name, item in value.items() if holds_names(place.split(".")[1:])]
    elif isinstance(value, Mapping):
        entries = [(f".{key}", item) for typed, item in value.items() if folded(typed) == key]
    for step, item in entries:
        yield from _found(item, rest, place + step if named else place, named)


def mistyped_names(source: Any, changes: Mapping[str, Any]) -> Iterator[str]:
    """A change under a name that the model lacks makes a new entry. If that fails, the name was likely mistyped."""
    for path in changes:
        keys, table = split_path(path), source
        for depth, key in enumerate(keys[:-1]):
            if not isinstance(table, Mapping | BaseModel):
                break
            known = dict(table)
            if not holds_names(keys[:depth]):
                table = known.get(spelled(key, known))
                continue
            if key not in known and closest(key, map(str, known)):
                yield f"{path}: {unknown(folded(keys[depth - 1])[:-1], key, map(str, known))}"
            break
