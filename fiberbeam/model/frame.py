"""The `[frame]` form: bays and storeys in a plane, with their sections and gravity loads."""

from typing import ClassVar, Self

from pydantic import model_validator

from fiberbeam.model.detailing import Lengths, LoadsByLevel, SectionsByLevel, at_level
from fiberbeam.model.grid import Grid
from fiberbeam.model.places import GridPlace, line_name


class Frame(Grid):
    """A plane frame. Node `C1` is line C at level 1, column `C1` is under it, and beam `B-C1` is on its left.

    `beam`, `column` and the line loads are one value, or a list from the lowest level up. `members` overrides by name.
    """

    table: ClassVar[str] = "frame"
    bay_keys: ClassVar[tuple[str, ...]] = ("bays",)

    bays: Lengths
    beam: SectionsByLevel
    dead: LoadsByLevel | None = None
    live: LoadsByLevel | None = None

    @model_validator(mode="after")
    def _is_loaded_in_one_way(self) -> Self:
        if self.line_load and (self.dead or self.live or self.combination):
            raise ValueError("line_load is already factored; give either it, or dead and live with a combination")
        return self

    def columns(self) -> dict[str, tuple[int, int]]:
        """The line and the level of each column's top."""
        return {name: (place.x, place.level) for name, place in self.column_places().items()}

    def beams(self) -> dict[str, tuple[int, int]]:
        """The bay and the level of each beam."""
        return {name: (place.x, place.level) for name, place in self.places().items() if place.role == "beam"}

    def node_name(self, x: int, z: int, level: int) -> str:
        return f"{line_name(x)}{level}"

    def _name(self, place: GridPlace) -> str:
        return f"{line_name(place.x)}-{self.node_name(*place.corners[1])}"

    def _has_loads_to_combine(self) -> bool:
        return bool(self.dead or self.live)

    def _on_beam(self, place: GridPlace) -> float:
        factors = self.factors
        parts = (1.0, self.line_load), (factors.dead, self.dead), (factors.live, self.live)
        return float(sum(factor * at_level(loads, place.level) for factor, loads in parts))
