"""The `[removal]` table: which columns a frame loses, and the stages that follow from it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fiberbeam.errors import unknown
from fiberbeam.model.frame import Frame, beam_name, line_name, listed, node_name
from fiberbeam.model.limits import Limits
from fiberbeam.model.stages import Damping, Duration, MemberLoad, NodeLoad, Stage, Steps
from fiberbeam.model.structure import Loss, Structure
from fiberbeam.reading.spec import Spec
from fiberbeam.reading.units import Length, Time

_TARGET = 0.25  # Of the span: a chord rotation that few bars survive.


class Removal(Spec):
    """The loss of a `column`, or of a list of them. The node on top of the first is watched.

    `target` and `pattern` belong to a pushdown; `removal_time`, `duration` and `damping` to a dynamic analysis.
    """

    column: Annotated[tuple[str, ...], BeforeValidator(listed), Field(min_length=1)]
    method: Literal["pushdown", "dynamic"] = "pushdown"
    pattern: Literal["bays", "point"] = "bays"
    target: Length | None = None
    steps: Steps | None = None
    removal_time: Time | None = None
    duration: Duration | None = None
    damping: Damping | None = None
    limits: Limits = Field(default_factory=Limits)

    def mistakes(self, frame: Frame) -> Iterator[str]:
        columns = frame.columns()
        if wrong := [name for name in self.column if name not in columns]:
            yield from (f"removal.column: {unknown('column', name, columns)}" for name in wrong)
        elif len(set(self.column)) < len(self.column):
            yield "removal.column: a column is listed twice; list each once"
        elif any(sum(columns[n][1] == columns[name][1] for n in self.column) > len(frame.bays) for name in self.column):
            yield "removal.column: a storey would have no column left; keep at least one"
        elif self.pattern == "point":
            lines = [columns[name][0] for name in self.column]
            for line in sorted({line for line in lines if lines.count(line) > 1}):
                yield (
                    f"removal.pattern: a point load on the roof cannot reach past a second lost column of line "
                    f"{line_name(line)}; use pattern = 'bays'"
                )

    def apply(self, frame: Frame, intact: Structure) -> Structure:
        """The frame with the stages of this analysis in place of its gravity stage."""
        places, top = [frame.columns()[name] for name in self.column], len(frame.storeys)
        hanging = [(line, level) for line, lowest in places for level in range(lowest, top + 1)]
        bays = [(bay, level) for line, level in hanging for bay in (line - 1, line) if 0 <= bay < len(frame.bays)]
        beams = tuple(dict.fromkeys(beam_name(*bay) for bay in bays))
        nodes = tuple(dict.fromkeys(node_name(*place) for place in hanging))

        gravity = intact.stages[0].loads if intact.stages else ()
        raised, kept, total, tributary = [], [], 0.0, 0.0
        for load in gravity:
            name = load.node if isinstance(load, NodeLoad) else load.member
            if isinstance(load, MemberLoad) and name in self.column:
                continue
            if name not in beams and name not in nodes:  # A column has the name of the node on top of it.
                kept.append(load)
                continue
            raised.append(load)
            weight = -load.y * (1.0 if isinstance(load, NodeLoad) else intact.length(name))
            share = sum(node in nodes for node in intact.members[name].nodes) / 2 if name in beams else 1.0
            total, tributary = total + weight, tributary + share * weight

        headroom = min(frame.storeys[level - 1] for _, level in places)
        loss = Loss(self.column, nodes, beams, tributary if self.pattern == "point" else total, headroom)
        watch = {"node": self.column[0], "direction": "-y", "steps": self.steps}
        if self.method == "dynamic":
            timing = {"removal_time": self.removal_time, "duration": self.duration, "damping": self.damping}
            fall = Stage.model_validate({"control": "dynamic", "remove": self.column, **watch, **timing})
            return replace(intact, stages=(*intact.stages, fall), loss=replace(loss, demand=total))

        if self.pattern == "point":
            raised = [NodeLoad(node=node_name(line, top), y=-1) for line in dict.fromkeys(p[0] for p in places)]
        elif total <= 0:
            raised = [MemberLoad(member=name, y=-1) for name in beams]
        target = self.target or min(_TARGET * min(frame.bays[bay] for bay, _ in bays), headroom)
        push = Stage.model_validate({"control": "displacement", "loads": raised, "target": target, **watch})
        first, *rest = (Stage(control="load", loads=tuple(kept)), push) if kept else (push,)
        return replace(intact, stages=(first.model_copy(update={"remove": self.column}), *rest), loss=loss)
