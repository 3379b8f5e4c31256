"""The room that a member takes up."""

from collections.abc import Mapping

import numpy as np
lazy import shapely

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.load_places import reach
from fiberbeam.model.places import Region
from fiberbeam.model.structure import Structure
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Section


def solids(structure: Structure, sections: Mapping[str, Section]) -> dict[str, Floats]:
    """For each member but a spandrel, the corners of its section beside each node, as [end, corner, x y or z]."""
    outlines, found = dict[str, Floats](), {}
    for name, member in structure.members.items():
        if name in structure.roles and structure.roles[name].kind == "spandrel":
            continue
        if member.section not in outlines:
            polygon = (structure.sections.get(member.section) or sections[member.section]).outline()
            outlines[member.section] = outline.rings(polygon)[0] - (0.0, outline.centroid(polygon))
        along, top, side = np.array(structure.axes(member))
        distances = np.subtract(reach(structure, name), structure.extent(member)[0])
        ends = np.array(structure.faces(member)[0]) + np.outer(distances, along)
        found[name] = ends[:, None] + outlines[member.section] @ np.array([side, top])
    return found


def footprints(structure: Structure, sections: Mapping[str, Section]) -> dict[str, Region]:
    """In plan, of a building's columns, walls and beams."""
    return {
        name: shapely.multipoints(corners[..., ::2].reshape(-1, 2)).convex_hull
        if structure.roles[name].kind == "beam"
        else shapely.polygons(corners[1, :, ::2])
        for name, corners in solids(structure, sections).items()
    }
