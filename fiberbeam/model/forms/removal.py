"""The `[removal]` table: which columns a frame or a building loses, and the stages that follow from it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fiberbeam import calibration
from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import Length, Time
from fiberbeam.model import load_places
from fiberbeam.model.forms.detailing import listed
from fiberbeam.model.forms.grid import Grid, Intact
from fiberbeam.model.forms.limits import Limits
from fiberbeam.model.loads import SIZES, FloorLoad, Load, MemberLoad, NodeLoad, acts_on
from fiberbeam.model.places import Crossing, GridPlace
from fiberbeam.model.stages import Damping, Duration, Stage, Steps
from fiberbeam.model.structure import Loss, Structure

_STEPS = 60  # Numerical: with slabs, whose many hinges make a smooth curve. The solver still cuts them where it must.


def _falling_and_held(structure: Structure, load: Load) -> tuple[Load | None, Load | None]:
    """A load's weight and moments, which a pushdown raises; and its sideways forces and free strains, which stay."""
    place = structure.grid.get(load.member) if isinstance(load, MemberLoad) and load.axes == "member" else None
    falling = {"x" if place and place.role == "column" else "y", "rx", "ry", "rz"}
    given = {key for key in SIZES if getattr(load, key, 0.0)}
    if isinstance(load, FloorLoad) or given <= falling:
        return load, None
    if given.isdisjoint(falling):
        return None, load
    first, second = (load.model_copy(update=dict.fromkeys(keys, 0.0)) for keys in (given - falling, given & falling))
    return first, second


def _first_held(structure: Structure, tops: tuple[str, ...], gone: tuple[str, ...]) -> str:
    """The first of some nodes that keeps a member or a slab. One between two lost columns may have neither."""
    held = (node for node in tops if node in structure.floor_nodes or set(structure.meeting[node]).difference(gone))
    return next(held, tops[0])


class Removal(Spec):
    """The loss of a `column`, or of a list of them. A pushdown watches the one whose node falls furthest.

    `target` and `pattern` belong to a pushdown; `removal_time`, `duration` and `damping` to a dynamic analysis.
    There, columns that go `in_turn` fall one by one, and the structure comes to rest between them.
    """

    column: Annotated[tuple[str, ...], BeforeValidator(listed), Field(min_length=1)]
    method: Literal["pushdown", "dynamic"] = "pushdown"
    pattern: Literal["bays", "point"] = "bays"
    in_turn: bool = False
    target: Length | None = None
    steps: Steps | None = None
    removal_time: Time | None = None
    duration: Duration | None = None
    damping: Damping | None = None
    limits: Limits = Field(default_factory=Limits)

    def mistakes(self, grid: Grid) -> Iterator[str]:
        columns = grid.column_places()
        if wrong := [name for name in self.column if name not in columns]:
            yield from (f"removal.column: {unknown('column', name, columns)}" for name in wrong)
            return
        lost = [columns[name] for name in self.column]
        left = {place.level for place in columns.values() if place not in lost}
        if len(set(lost)) < len(lost):
            yield "removal.column: a column is listed twice; list each once"
        elif any(place.level not in left for place in lost):
            yield "removal.column: a storey would have no column left; keep at least one"
        elif self.pattern == "point":
            lines = [place[1:3] for place in lost]
            for x, z in sorted({line for line in lines if lines.count(line) > 1}):
                yield (
                    f"removal.pattern: a point load on the roof cannot reach past a second lost column of line "
                    f"{grid.node_name(x, z, 0)[:-1].rstrip('-')}; use pattern = 'bays'"
                )

    def apply(self, grid: Grid, intact: Intact) -> Structure:
        """The structure with the stages of this analysis."""
        structure, lost = intact.structure, [intact.structure.grid[name] for name in self.column]
        above = [(x, z, level) for _, x, z, lowest, _ in lost for level in range(lowest, len(grid.storeys) + 1)]
        hanging = {at: name for at in above if (name := grid.node_name(*at)) in structure.nodes}
        spanning = {name: place for name, place in structure.grid.items() if place.role == "beam"}
        spanning |= {name: panel.place for name, panel in structure.panels.items()}
        touching = {name: place for name, place in spanning.items() if not hanging.keys().isdisjoint(place.corners)}
        touching = {name: place for at in hanging for name, place in touching.items() if at in place.corners}
        # A column has the name of the node on top of it.
        over = {*touching, *hanging.values()}

        raised, kept, total, tributary = [], [], 0.0, 0.0
        for owner, load in intact.gravity:
            if isinstance(load, MemberLoad) and owner in self.column:
                continue
            falling, held = _falling_and_held(structure, load) if owner in over else (None, load)
            if held:
                kept.append(held)
            if not falling:
                continue
            raised.append(falling)
            if structure.is_in_a_floor(acts_on(load)[1]):  # It is weighed once the mesh has placed it.
                continue
            weight = -load_places.total(structure, load).y
            share = _share_carried(grid, structure, touching[owner], load, hanging) if owner in touching else 1.0
            total, tributary = total + weight, tributary + share * weight

        beams, panels = (tuple(n for n, place in touching.items() if place.role == role) for role in ("beam", "panel"))
        headroom, span = (min(map(grid.length, places)) for places in (lost, touching.values()))
        demand = tributary if self.pattern == "point" else total
        loss = Loss(self.column, tuple(hanging.values()), beams, demand, headroom, span, panels)
        if self.method == "dynamic":
            return replace(
                structure, stages=(*intact.stages, *self._falls(structure)), loss=replace(loss, demand=total)
            )

        watched = _first_held(structure, self.column, self.column)
        if self.pattern == "point":
            raised = [NodeLoad(node=roof, y=-1) for roof in {at[:2]: name for at, name in hanging.items()}.values()]
        elif total <= 0:
            kept += raised
            raised = [MemberLoad(member=name, y=-1) for name in beams] or [NodeLoad(node=watched, y=-1)]
        push = Stage(
            control="displacement",
            node=watched,
            direction="-y",
            loads=tuple(raised),
            target=self.target or min(calibration.PUSH_TARGET * span, headroom),
            steps=self.steps or (_STEPS if structure.floors else None),
        )
        loss = replace(loss, ends_early=bool(structure.floors) and self.target is None and self.pattern == "bays")
        first, *rest = (Stage(control="load", loads=tuple(kept)), push) if kept else (push,)
        return replace(structure, stages=(first.model_copy(update={"remove": self.column}), *rest), loss=loss)

    def _falls(self, structure: Structure) -> Iterator[Stage]:
        keys = {key: getattr(self, key) for key in ("steps", "removal_time", "duration", "damping")}
        for number, columns in enumerate([(name,) for name in self.column] if self.in_turn else [self.column]):
            if number:  # It comes to rest first.
                yield Stage.model_construct(control="load")
            gone = self.column[: number + len(columns)]
            watched = _first_held(structure, (*columns, *gone), gone)
            yield Stage(control="dynamic", remove=columns, node=watched, direction="-y", **keys)


def _share_carried(
    grid: Grid, structure: Structure, owner: GridPlace, load: Load, hanging: Collection[Crossing]
) -> float:
    """The share of a load on a beam or a panel that the lever rule puts on those of its corners that are `hanging`."""
    at = load_places.centre(structure, load)
    levers = [
        (axis, grid.lines(along), grid.spans[along][getattr(owner, along)], getattr(at, along))
        for axis, along in enumerate("xz")
        if owner.along in (along, "")
    ]
    return sum(
        math.prod(1 - abs(place - lines[corner[axis]]) / span for axis, lines, span, place in levers)
        for corner in owner.corners
        if corner in hanging
    )
