"""The loads on a structure in space, as arrows in the colour of their stage. They show direction, not size."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.model.load_places import centre, stretch, total
from fiberbeam.model.loads import FloorLoad, Load, MemberLoad, NodeLoad, Settlement, acts_on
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


def _apart_from_floors(
    structure: Structure, stage: Stage
) -> tuple[list[NodeLoad | MemberLoad | Settlement], list[Arrow]]:
    """A panel has one arrow, at the middle of its load. Loads on the slab's own nodes and strips have none."""
    others, panels = list[NodeLoad | MemberLoad | Settlement](), dict[str, list[FloorLoad]]()
    for load in stage.loads or unit_load(stage):
        if isinstance(load, FloorLoad):
            panels.setdefault(load.panel, []).append(load)
        elif not structure.is_in_a_floor(acts_on(load)[1]) and not _is_weight(structure, load):
            others.append(load)
    arrows = []
    for loads in panels.values():
        forces = np.array([total(structure, load) for load in loads])
        middle = np.average([centre(structure, load) for load in loads], axis=0, weights=np.abs(forces[:, 1]))
        arrows.append((middle, forces.sum(axis=0), False))
    return others, arrows


def _is_weight(structure: Structure, load: Load) -> bool:
    """On a building's column, or on a beam under a slab. Its arrows would hide the rest."""
    if not isinstance(load, MemberLoad) or load.member not in structure.roles:
        return False
    is_hidden = structure.roles[load.member].kind != "beam" or load.member in structure.floor_beams
    return is_hidden and load.is_even and load.axes == "global" and not (load.x or load.z)


def _arrows(structure: Structure, load: NodeLoad | MemberLoad | Settlement) -> Iterator[Arrow]:
    if not isinstance(load, MemberLoad):
        at = np.array(structure.places[load.node if isinstance(load, NodeLoad) else load.support])
        yield at, np.array([load.x, load.y, load.z]), False
        yield at, np.array([load.rx, load.ry, load.rz]), True
        return
    member = structure.members[load.member]
    axes, (start, end) = structure.axes(member), stretch(structure, load)
    first, last = (np.array(force) for force in load.forces(axes))
    origin = np.array(structure.faces(member)[0]) - structure.extent(member)[0] * np.array(axes.along)
    for share in _ALONG_A_MEMBER if load.at is None and not structure.roles else (0.5,):
        at = origin + (start + share * (end - start)) * np.array(axes.along)
        yield at, first + share * (last - first), False
    yield at, np.array(load.moment(axes)), True
