"""Refusing a structure that is beyond the limits, before it is meshed."""

from collections.abc import Iterator, Mapping

from fiberbeam.inputs import limits
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import Section

# The mesh has at least so many elements in a member, and one for so many section depths however slender that is.
_FEWEST_ELEMENTS, _MOST_DEPTHS = 2, 160


def too_many_members(key: str, count: int) -> Iterator[str]:
    if count > limits.MEMBERS:
        yield f"{key}: " + limits.beyond("members", count, limits.MEMBERS, "model a part of the structure")


def too_many_cells(key: str, count: int) -> Iterator[str]:
    if count > limits.CELLS:
        fix = "lower cells or analysis.refine, or model a part of the structure"
        yield f"{key}: " + limits.beyond("cells of slab", count, limits.CELLS, fix)


def too_fine(structure: Structure, sections: Mapping[str, Section], refine: int) -> Iterator[str]:
    """The counts here are low estimates. The mesh checks its own again before it makes its arrays."""
    shapes = {name: section for name, section in sections.items() if section.shapes()}
    layers = {name: sum(shape.layers for shape in section.shapes().values()) for name, section in shapes.items()}
    depths = {name: vars(shape).get("height") or shape.outline()[:, 1].max() for name, shape in shapes.items()}
    elements = fibers = 0.0
    for name, member in structure.members.items():
        count: float = max(member.elements or _FEWEST_ELEMENTS, len(member.segments))
        for used in (member.section, *(segment.section for segment in member.segments)):
            if used in depths:
                start, end = (
                    structure.extent(member) if tuple in map(type, member.offsets) else (0.0, structure.length(name))
                )
                count = max(count, (end - start) / (_MOST_DEPTHS * depths[used]))
        elements += count * refine
        fibers += 2 * count * refine * layers.get(member.section, 1)
    yield from too_large(elements, fibers)


def too_large(elements: float, fibers: float) -> Iterator[str]:
    fix = "lower analysis.refine, elements or layers, or check the units of the lengths"
    if elements > limits.ELEMENTS:
        yield "the mesh is too large: " + limits.beyond("elements", elements, limits.ELEMENTS, fix)
    elif fibers > limits.FIBERS:
        yield "the mesh is too large: " + limits.beyond("fibers", fibers, limits.FIBERS, fix)
