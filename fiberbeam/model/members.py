"""Members."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import Angle, Station, convert
from fiberbeam.model.vectors import Point, Vector

End = Literal["start", "end"]
ENDS: tuple[End, End] = ("start", "end")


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
        if len(value) not in (2, 3):
            raise ValueError("an offset is a length along the member, or [dx, dy] from the node, in space [dx, dy, dz]")
        return tuple(convert(part, "length") for part in value)
    if (length := convert(value, "length")) < 0:
        raise ValueError("a length along the member cannot be negative; use [dx, dy] to point elsewhere")
    return length


Offset = Annotated[float | Point, BeforeValidator(_offset)]


class Member(Spec):
    """A straight member. Its section's top face is on the left, looking from the first node to the second.

    In space, the top face looks as nearly up as it can, and `roll` turns it about the member. `offsets` are rigid arms
    from each node to the member's face. `releases` pins a face.
    """

    nodes: tuple[str, str]
    section: str
    elements: Annotated[Count, Field(ge=1, le=limits.ELEMENTS_IN_A_MEMBER)] | None = None
    offsets: tuple[Offset, Offset] = (0.0, 0.0)
    releases: tuple[End, ...] = ()
    segments: tuple[Segment, ...] = ()
    roll: Angle = 0.0

    @property
    def _sections(self) -> tuple[str, ...]:
        return self.section, *(segment.section for segment in self.segments)

    def has_arm(self, side: int) -> bool:
        return self.offsets[side] not in (0, (0, 0), (0, 0, 0))

    def turns(self, node: str) -> bool:
        """Whether it takes part in the rotation of one of its nodes."""
        side = self.nodes.index(node)
        return ENDS[side] not in self.releases or self.has_arm(side)

    def arms(self, first: Point, second: Point) -> tuple[Vector, Vector]:
        """From each node to its face."""
        if self.offsets == (0.0, 0.0):
            return Vector(), Vector()
        along = (Vector(*second) - Vector(*first)).unit()
        start, end = (
            Vector(*offset) if isinstance(offset, tuple) else along * (sign * offset)
            for offset, sign in zip(self.offsets, (1, -1), strict=True)
        )
        return start, end
