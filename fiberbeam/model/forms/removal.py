"""The `[removal]` table: which columns, walls or beams a structure loses, and the stages that follow from it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fiberbeam import calibration
from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import Length, SpanLength, Station, Time
from fiberbeam.model import load_places
from fiberbeam.model.forms.detailing import listed
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.forms.intact import Intact
from fiberbeam.model.forms.limits import Limits
from fiberbeam.model.forms.point_load import column_lines, tributary
from fiberbeam.model.forms.raised import Gap
from fiberbeam.model.load_path import LoadPath, losable
from fiberbeam.model.loads import MemberLoad, NodeLoad
from fiberbeam.model.stages import Damping, Duration, Stage, Steps
from fiberbeam.model.structure import Structure

_STEPS = 60  # Numerical: with slabs, whose many hinges make a smooth curve. The solver still cuts them where it must.


class Removal(Spec):
    """The loss of a `column`, or of a list of them. A pushdown watches the one whose node falls furthest.

    A wall's storey, a leg of that, or a beam that carries others may be named too. Of a leg, only `length` is lost if
    that is given, with its middle `at` a distance from the leg's start (default: half way).
    `target` and `pattern` belong to a pushdown; `removal_time`, `duration` and `damping` to a dynamic analysis.
    There, columns that go `in_turn` fall one by one, and the structure comes to rest between them.
    """

    column: Annotated[tuple[str, ...], BeforeValidator(listed), Field(min_length=1)]
    length: SpanLength | None = None
    at: Station | None = None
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
        """Those that the centre lines of a frame or a building show."""
        try:
            gap = self._gap(grid._centre_lines())
            if self.pattern == "point":
                column_lines(gap)
        except ValueError as error:
            yield from str(error).splitlines()

    def _mistakes(self, path: LoadPath) -> Iterator[str]:
        structure, roles = path.structure, path.structure.roles
        named = {name: structure.members_named([name]) for name in self.column}
        for name, members in named.items():
            if not members:
                yield f"removal.column: {unknown('column', name, losable(path))}"
            elif not path.held_by(members):
                yield (
                    f"removal.column: {name!r} is a beam with no column or other beam on it, so no node would fall; "
                    "name a column, a wall or a transfer beam"
                )
        lost = [member for name in self.column for member in named[name]]
        left = {roles[name].level for name in path.uprights if roles and name not in lost}
        if len(set(lost)) < len(lost):
            yield "removal.column: a column is listed twice; list each once"
        elif any(name in path.uprights and roles[name].level not in left for name in (lost if roles else ())):
            yield "removal.column: a storey would have no column left; keep at least one"
        if self.at is not None and self.length is None:
            yield "removal.at: it places the lost length of a wall; give length too, or delete it"

    def _gap(self, structure: Structure) -> Gap:
        path = LoadPath(structure)
        if mistakes := list(self._mistakes(path)):
            raise ValueError("\n".join(mistakes))
        return Gap(path, self.column)

    def _apply(self, intact: Intact) -> Structure:
        """The structure with the stages of this analysis."""
        structure, gap = intact.structure, self._gap(intact.structure)
        if structure.roles and not gap.is_held(gap.first_held(self.column, self.column), gap.members):
            raise ValueError(
                f"removal.column: no slab, beam, column or wall rests on what {self.column[0]!r} loses, so no node "
                "would fall; give its floor a slab or a beam there, or name another"
            )
        raised, kept = gap.raised_and_kept(intact.gravity)
        total = sum(-load_places.total(structure, load).y for load in raised if gap.is_placed(load))
        loss = gap.loss(total)
        if self.method == "dynamic":
            return replace(structure, stages=(*intact.stages, *self._falls(gap)), loss=loss)

        watched = gap.first_held(self.column, self.column)
        if self.pattern == "point":
            lines = column_lines(gap)
            loss = replace(loss, demand=tributary(gap, {node for line in lines for node in line}, raised))
            raised = [NodeLoad(node=line[-1], y=-1) for line in lines]
        elif total <= 0:
            kept += raised
            raised = [MemberLoad(member=name, y=-1) for name in loss.beams] or [NodeLoad(node=watched, y=-1)]
        assert loss.span
        push = Stage(
            control="displacement",
            node=watched,
            direction="-y",
            loads=tuple(raised),
            target=self.target or min(calibration.PUSH_TARGET * loss.span, loss.headroom),
            steps=self.steps or (_STEPS if structure.floors else None),
        )
        loss = replace(loss, ends_early=bool(structure.floors) and self.target is None and self.pattern == "bays")
        first, *rest = (Stage(control="load", loads=tuple(kept)), push) if kept else (push,)
        return replace(structure, stages=(first.model_copy(update={"remove": gap.members}), *rest), loss=loss)

    def _falls(self, gap: Gap) -> Iterator[Stage]:
        keys = {key: getattr(self, key) for key in ("steps", "removal_time", "duration", "damping")}
        for number, columns in enumerate([(name,) for name in self.column] if self.in_turn else [self.column]):
            if number:  # It comes to rest first.
                yield Stage.model_construct(control="load")
            gone = self.column[: number + len(columns)]
            members, watched = gap.structure.members_named(columns), gap.first_held((*columns, *gone), gone)
            yield Stage(control="dynamic", remove=members, node=watched, direction="-y", **keys)
