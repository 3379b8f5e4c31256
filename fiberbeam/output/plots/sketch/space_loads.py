"""The loads on a structure in space, as arrows in the colour of their stage. They show direction, not size."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.load_places import stretch
from fiberbeam.model.loads import Load, MemberLoad, NodeLoad
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.sketch.loads import stage_inks, unit_load
from fiberbeam.output.plots.sketch.pen import Pen
from fiberbeam.output.scene.projection import Projection
from fiberbeam.output.tables.model import Units

_ALONG_A_MEMBER = (0.25, 0.5, 0.75)
_FORCE, _ON_A_PANEL, _SPREAD = 2.2, 1.5, 1.0  # The arrows' lengths, in symbols.
Arrow = tuple[Floats, Floats, bool]
"""Where it acts, its direction, and whether it is a moment, which has two heads."""


def draw_loads(pen: Pen, seen: Projection, structure: Structure, unit: Units) -> None:
    for stage, ink in stage_inks(structure, unit):
        loads, on_floors = _apart_from_floors(structure, stage)
        arrows = [(arrow, _ON_A_PANEL) for arrow in on_floors]
        for load in loads:
            is_spread = isinstance(load, MemberLoad) and load.at is None
            arrows += [(arrow, _SPREAD if is_spread else _FORCE) for arrow in _arrows(structure, load)]
        for (at, way, is_moment), length in arrows:
            if along := complex(seen(way)):
                tip, along = complex(seen(at)), along / abs(along)
                for head in range(2 if is_moment else 1):
                    pen.arrow(ink, tip - 0.35 * head * along * pen.size, along, length - 0.35 * head)


def _apart_from_floors(structure: Structure, stage: Stage) -> tuple[list[Load], list[Arrow]]:
    """A panel has one arrow, at the middle of its load."""
    panels = {node: strip.panel for name, strip in structure.strips.items() for node in structure.members[name].nodes}
    on_beams = {node for nodes in structure.through.values() for node in nodes} | structure.grid.keys()
    others, floors = list[Load](), dict[str, list[NodeLoad]]()
    for load in stage.loads or unit_load(stage):
        if isinstance(load, NodeLoad) and load.node in panels and load.y and not (load.x or load.z):
            floors.setdefault("" if load.node in on_beams else panels[load.node], []).append(load)
        elif not (isinstance(load, MemberLoad) and _is_weight(structure, load)):
            others.append(load)
    at_edges, arrows = floors.pop("", []), []
    others += [] if floors else at_edges  # Beside a loaded panel, these are its share.
    for loads in floors.values():
        down = np.array([load.y for load in loads])
        middle = np.average([structure.places[load.node] for load in loads], axis=0, weights=np.abs(down))
        arrows.append((middle, np.array([0.0, down.sum(), 0.0]), False))
    return others, arrows


def _is_weight(structure: Structure, load: MemberLoad) -> bool:
    """On a building's column, on a strip, or on a beam under a slab. Its arrows would hide the rest."""
    place = structure.grid.get(load.member)
    is_hidden = load.member in structure.strips or (
        place is not None and (place.role == "column" or bool(structure.strips))
    )
    return is_hidden and load.is_even and load.axes == "global" and not (load.x or load.z)


def _arrows(structure: Structure, load: Load) -> Iterator[Arrow]:
    if not isinstance(load, MemberLoad):
        at = np.array(structure.places[load.node if isinstance(load, NodeLoad) else load.support])
        yield at, np.array([load.x, load.y, load.z]), False
        yield at, np.array([load.rx, load.ry, load.rz]), True
        return
    member = structure.members[load.member]
    axes, (start, end) = structure.axes(member), stretch(structure, load)
    first, last = (np.array(force) for force in load.forces(axes))
    origin = np.array(structure.faces(member)[0]) - structure.extent(member)[0] * np.array(axes.along)
    for share in _ALONG_A_MEMBER if load.at is None and not structure.grid else (0.5,):
        at = origin + (start + share * (end - start)) * np.array(axes.along)
        yield at, first + share * (last - first), False
    yield at, np.array(load.moment(axes)), True
