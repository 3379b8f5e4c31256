"""Links, integrity bars, drops and capitals that no column takes. A slab with no place to punch refuses them."""

from collections.abc import Iterator

from fiberbeam.materials.law import Setting
from fiberbeam.model.forms.column_heads import Head, heads_by_slab
from fiberbeam.model.forms.detailing import faces_of
from fiberbeam.model.model import Model
from fiberbeam.model.structure import Structure
from fiberbeam.sections.slab_column import SlabColumn


def idle_at_columns(model: Model, structure: Structure) -> Iterator[str]:
    """A structure with no slab at all is warned of that instead."""
    if not (structure.floors and any(slab.columns or _keys(slab) for slab in model.slabs.values())):
        return
    heads = heads_by_slab(structure, model.slabs, model.sections)
    if model.panel:
        heads[model.panel.slab] = list(model.panel._heads(model.slabs).values())
    for name, slab in model.slabs.items():
        for start, own in slab._at_columns().items():
            if start and not _keys(own):
                yield f"slabs.{name}.{start.removesuffix('.')}: it is empty, so it changes nothing; delete it"
            for key in _keys(own):
                if cause := _why_idle(model, structure, name, heads[name], own, key):
                    yield f"slabs.{name}.{start}{key}: nothing uses it, since {cause}; delete it"


def _keys(own: SlabColumn) -> list[str]:
    return [key for key in SlabColumn.model_fields if getattr(own, key)]


def _why_idle(model: Model, structure: Structure, slab: str, heads: list[Head], own: SlabColumn, key: str) -> str:
    if not heads:
        return "no floor has this slab"
    if key in ("links", "integrity") and model.materials[model.slabs[slab].material].law(Setting()).carries_tension:
        return "the slab's material carries tension, and so does not punch"
    if not (heads := [head for head in heads if getattr(head.given, key) is getattr(own, key)]):
        return "every column that it covers has its own in a later entry of columns"
    if key == "capital" and not any(_is_widened(model, structure, head) for head in heads):
        return "it is no wider than any column under the slab"
    return ""


def _is_widened(model: Model, structure: Structure, head: Head) -> bool:
    section = structure.section_at(structure.members[head.column], structure.length(head.column))
    faces = faces_of(model.sections[section])
    return head.is_under and head.size != complex(faces.top + faces.bottom, 2 * faces.side)
