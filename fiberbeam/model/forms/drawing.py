"""A frame or a building as it is drawn: each column, beam and leg of a wall at each level, before they are joined."""

from typing import NamedTuple

from fiberbeam.model.forms.detailing import Detailing
from fiberbeam.model.members import End
from fiberbeam.model.places import Line


class DrawnColumn(NamedTuple):
    """One storey of it. The node on its head has its `name`, and `foot` names that below if it is a new one."""

    name: str
    foot: str
    at: complex
    level: int
    detail: Detailing
    plan_angle: float = 0.0
    releases: tuple[End, ...] = ()


class DrawnBeam(NamedTuple):
    """`nodes` names those at its ends, if they are new ones."""

    name: str
    line: Line
    level: int
    detail: Detailing
    nodes: tuple[str, str] = ("", "")
    releases: tuple[End, ...] = ()


class DrawnLeg(NamedTuple):
    """One storey of one straight leg. `ends` says which of its two have the section's confined ends."""

    wall: str
    number: int
    line: Line
    level: int
    section: str
    ends: tuple[bool, bool]
    centroid: complex
    """Of the whole wall."""

    @property
    def name(self) -> str:
        return f"{self.wall}:{self.number}-{self.level}"

    @property
    def storey(self) -> str:
        return f"{self.wall}-{self.level}"


class Drawing(NamedTuple):
    table: str
    heights: list[float]
    """Of the levels, from the ground."""
    columns: list[DrawnColumn]
    beams: list[DrawnBeam]
    legs: list[DrawnLeg]
    on_grid: bool
    """Its parts meet only at their ends, so there is no need to search."""

    @property
    def details(self) -> dict[str, Detailing]:
        """Of each column and beam."""
        return {one.name: one.detail for one in self.columns} | {one.name: one.detail for one in self.beams}
