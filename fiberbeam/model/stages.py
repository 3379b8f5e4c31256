"""The stages that apply loads."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec, is_list
from fiberbeam.inputs.units import NOT_NEGATIVE, POSITIVE, Ratio, Time, convert
from fiberbeam.model.directions import Direction, is_rotation
from fiberbeam.model.history_file import read_history
from fiberbeam.model.loads import AnyLoad, MemberLoad, Settlement
from fiberbeam.model.records import Ground, Grounds, TimeSeries

_TIMED = ("removal_time", "duration", "damping", "damping_periods", "ground", "series")
Steps = Annotated[Count, Field(ge=1, le=limits.STEPS)]
Duration = Annotated[Time, POSITIVE]
Damping = Annotated[Ratio, NOT_NEGATIVE, Field(le=1)]


class Gauge(Spec):
    """One term of a weighted sum of movements. For a rotation, `weight` is a length."""

    node: str
    direction: Direction
    weight: Ratio = 1.0

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        if is_rotation(table.get("direction")) and "weight" in table:
            with suppress(ValueError):  # The key's own check reports it.
                return table | {"weight": convert(table["weight"], "length")}
        return table


def target_dimension(stage: Mapping[str, Any]) -> str:
    """That of what a stage controls."""
    about_an_axis = is_rotation(stage.get("direction")) and not stage.get("gauge")
    if stage.get("control") in ("load", "dynamic"):
        return "moment" if about_an_axis else "force"
    return "angle" if about_an_axis else "length"


def read_target(target: Any, dimension: str) -> float | tuple[float, ...]:
    """A number, or a list of turning points."""
    if not is_list(target):
        return convert(target, dimension)
    if len(target) == 0:
        raise ValueError("the list is empty; give at least one value")
    if len(target) > limits.TARGETS:
        raise ValueError(limits.beyond("targets", len(target), limits.TARGETS, "keep only the turning points"))
    return tuple(convert(value, dimension) for value in target)


class Stage(Spec):
    """One part of the loading. Earlier stages' loads stay on.

    `target` is the watched node's total movement along `direction`; under load control, it is this stage's load along
    `direction` (default: `loads` as given). The members in `remove` let go as the stage goes on. A dynamic stage brings
    on its loads, and lets go, over `removal_time`. With a `gauge`, `target` is the value of that sum.
    In a dynamic stage the `ground` may shake, and the loads may follow a `series` in place of that rise.
    """

    control: Literal["load", "displacement", "arc_length", "dynamic"]
    node: str | None = None
    direction: Direction | None = None
    loads: tuple[AnyLoad, ...] = ()
    target: float | tuple[float, ...] | None = None
    steps: Steps | None = None
    gauge: tuple[Gauge, ...] = ()
    remove: tuple[str, ...] = ()
    removal_time: Time | None = None
    duration: Duration | None = None
    damping: Damping | None = None
    damping_periods: Annotated[tuple[Duration, ...], Field(max_length=2)] = ()
    ground: Grounds = None
    series: TimeSeries | None = None

    @property
    def grounds(self) -> tuple[Ground, ...]:
        return (self.ground,) if isinstance(self.ground, Ground) else self.ground or ()

    @property
    def strains(self) -> tuple[MemberLoad, ...]:
        """The loads that impose a free strain."""
        return tuple(load for load in self.loads if isinstance(load, MemberLoad) and (load.strain or load.curvature))

    @property
    def settlements(self) -> tuple[Settlement, ...]:
        return tuple(load for load in self.loads if isinstance(load, Settlement))

    @property
    def imposes(self) -> bool:
        """Whether it strains a member or moves a support, which takes no load."""
        return bool(self.strains or self.settlements)

    @property
    def follows_a_record(self) -> bool:
        return bool(self.ground or self.series)

    @property
    def moves_a_node(self) -> bool:
        """Whether the target is a displacement, so that the load is unknown."""
        return self.control in ("displacement", "arc_length")

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        if table.get("target") is None:
            return table
        read = read_history if isinstance(table["target"], Mapping) else read_target
        try:
            return {**table, "target": read(table["target"], target_dimension(table))}
        except ValueError as error:
            mistakes.append(f"target: {error}")
            return {**table, "target": 1.0}

    @model_validator(mode="after")
    def _says_what_to_do(self) -> Self:
        if (self.node is None) != (self.direction is None):
            raise ValueError("node and direction go together; give both")
        if self.moves_a_node and (self.node is None or self.target is None):
            raise ValueError(f"control = {self.control!r} needs a node, a direction and a target; add them")
        if self.target is None and not self.loads and not self.remove and (self.series or not self.ground):
            raise ValueError(f"control = {self.control!r} needs loads, or a node, a direction and a target; add them")
        if self.remove and not self.moves_a_node and self.target is not None:
            raise ValueError("a target would scale the forces of the removed members too; give loads in its place")
        if self.gauge and self.control != "displacement":
            raise ValueError("gauge belongs to control = 'displacement'; delete it, or change the control")
        timed = [key for key in _TIMED if getattr(self, key) not in (None, ())]
        if timed and self.control != "dynamic":
            raise ValueError(f"{timed[0]} belongs to control = 'dynamic'; delete it, or change the control")
        if self.moves_a_node and self.strains:
            raise ValueError("a strain or a curvature cannot push to a target; put it in a stage of control = 'load'")
        if self.settlements and (self.moves_a_node or self.target is not None):
            raise ValueError(
                "a target would scale the movement of the support; put that in a stage of control = 'load' without one"
            )
        if self.series and (self.remove or self.removal_time is not None):
            raise ValueError("a series says when the loads act; put remove and removal_time in a stage of their own")
        if self.target is not None and self.node is None:
            raise ValueError("a target needs a node and a direction to be measured along; add them")
        if self.control in ("arc_length", "dynamic") and isinstance(self.target, tuple):
            raise ValueError(f"control = {self.control!r} takes one target; use control = 'displacement' for cycles")
        return self
