"""The `[frame]` form: bays and storeys in a plane, with their sections and gravity loads."""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from fiberbeam.inputs.units import SpanLength
from fiberbeam.model.forms.detailing import Lengths, LoadsByLevel, SectionsByLevel, at_level
from fiberbeam.model.forms.grid import Grid, GridPlace
from fiberbeam.model.loads import read_as
from fiberbeam.model.places import line_name


class Frame(Grid):
    """A plane frame. Node `C1` is line C at level 1, column `C1` is under it, and beam `B-C1` is on its left.

    `beam`, `column` and the line loads are one value, or a list from the lowest level up. `members` overrides by name.
    With `tributary_width`, the width of floor that the frame carries, `dead` and `live` are loads by area.
    """

    table: ClassVar[str] = "frame"
    bay_keys: ClassVar[tuple[str, ...]] = ("bays",)

    bays: Lengths
    beam: SectionsByLevel
    column: SectionsByLevel
    dead: LoadsByLevel | None = None
    live: LoadsByLevel | None = None
    tributary_width: SpanLength | None = None

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        by_area = table.get("tributary_width") is not None
        return read_as(table, ("dead", "live"), "pressure", mistakes) if by_area else table

    @model_validator(mode="after")
    def _is_loaded_in_one_way(self) -> Self:
        if self.line_load and (self.dead or self.live or self.combination):
            raise ValueError("line_load is already factored; give either it, or dead and live with a combination")
        if self.tributary_width and not (self.dead or self.live):
            raise ValueError("tributary_width turns dead and live into line loads; give those, by area, or delete it")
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

    def _on_beams(self, level: int) -> float:
        factors, width = self.factors, self.tributary_width or 1.0
        parts = (1.0, self.line_load), (factors.dead * width, self.dead), (factors.live * width, self.live)
        return float(sum(factor * at_level(loads, level) for factor, loads in parts))
