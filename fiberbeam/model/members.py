"""Members."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.reading import limits
from fiberbeam.reading.spec import Count, Spec
from fiberbeam.reading.units import Station, convert

End = Literal["start", "end"]
ENDS: tuple[End, End] = ("start", "end")
Point = tuple[float, float]


class Segment(Spec):
    """A stretch of a member with another section, between two distances from its first node."""

    section: str
    start: Station = 0.0
    end: Station | None = None

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise ValueError("end must be greater than start")
        return self


def _offset(value: Any) -> Any:
    if isinstance(value, list | tuple):
        if len(value) != 2:
            raise ValueError("an offset is a length along the member, or [dx, dy] from the node")
        return tuple(convert(part, "length") for part in value)
    if (length := convert(value, "length")) < 0:
        raise ValueError("a length along the member cannot be negative; use [dx, dy] to point elsewhere")
    return length


Offset = Annotated[float | Point, BeforeValidator(_offset)]


class Member(Spec):
    """A straight member. Its section's top face is on the left, looking from the first node to the second.

    `offsets` are rigid arms from each node to the member's face. `releases` pins a face.
    """

    nodes: tuple[str, str]
    section: str
    elements: Annotated[Count, Field(ge=1, le=limits.ELEMENTS_IN_A_MEMBER)] | None = None
    offsets: tuple[Offset, Offset] = (0.0, 0.0)
    releases: tuple[End, ...] = ()
    segments: tuple[Segment, ...] = ()

    def turns(self, node: str) -> bool:
        """Whether it takes part in the rotation of one of its nodes."""
        side = self.nodes.index(node)
        return ENDS[side] not in self.releases or self.offsets[side] not in (0, (0, 0))

    def arms(self, first: Point, second: Point) -> tuple[complex, complex]:
        """From each node to its face, as x + iy."""
        if self.offsets == (0.0, 0.0):
            return 0j, 0j
        chord = complex(*second) - complex(*first)
        start, end = (
            complex(*offset) if isinstance(offset, tuple) else sign * offset * chord / abs(chord)
            for offset, sign in zip(self.offsets, (1, -1), strict=True)
        )
        return start, end
