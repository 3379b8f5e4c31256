"""What frames and buildings say of their members and loads, level by level."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam import calibration
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Spec, is_list
from fiberbeam.inputs.units import NOT_NEGATIVE, LineForce, Ratio, SpanLength
from fiberbeam.model.members import Member, Segment
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Section, Shape

GRAVITY = 9806.65  # Exact: standard gravity, in mm/s^2.


class Detailing(Spec):
    """A member's `section`, and another one, `ends`, for `end_length` from each face (default: a quarter of it)."""

    section: str
    ends: str | None = None
    end_length: SpanLength | None = None

    @model_validator(mode="after")
    def _end_length_has_ends(self) -> Self:
        if self.end_length is not None and self.ends is None:
            raise ValueError("end_length is the length of the section in ends; name that section, or delete end_length")
        return self


class Combination(Spec):
    """Load factors. The defaults are those of UFC 4-023-03 for a lost column."""

    dead: Annotated[Ratio, NOT_NEGATIVE] = 1.2
    live: Annotated[Ratio, NOT_NEGATIVE] = 0.5


def _named(value: Any) -> Any:
    return {"section": value} if isinstance(value, str) else value


def listed(value: Any) -> Any:
    """One value stands for a list of one."""
    return value if is_list(value) else (value,)


AnyDetailing = Annotated[Detailing, BeforeValidator(_named)]
SectionsByLevel = Annotated[tuple[AnyDetailing, ...], BeforeValidator(listed)]
LoadsByLevel = Annotated[tuple[Annotated[LineForce, NOT_NEGATIVE], ...], BeforeValidator(listed)]
Lengths = Annotated[tuple[SpanLength, ...], Field(min_length=1, max_length=limits.BAYS_OR_STOREYS)]


def at_level(values: tuple[Any, ...] | None, level: int) -> Any:
    """A key that is left out is zero."""
    return values[level - 1 if len(values) > 1 else 0] if values else 0.0


class Faces(NamedTuple):
    """The distances from a member's axis to its faces."""

    top: float
    bottom: float
    side: float


def faces_of(section: Section) -> Faces:
    polygon = section.outline()
    bottom = outline.centroid(polygon)
    return Faces(float(polygon[:, 1].max()) - bottom, bottom, float(abs(polygon[:, 0]).max()))


def has_bars(sections: Mapping[str, Section], detail: Detailing) -> bool:
    section = sections[detail.ends or detail.section]
    return isinstance(section, Shape) and section.may_slip()


@lru_cache(maxsize=256)
def detailed(detail: Detailing, offsets: tuple[float, float], length: float) -> Member:
    """With no nodes yet. Most members are alike, and checking each again would take longer than meshing it."""
    nodes = ("", "")
    clear = length - sum(offsets)
    reach = detail.end_length or calibration.END_LENGTH * clear
    if detail.ends is None or 2 * reach >= clear:
        return Member(nodes=nodes, section=detail.ends or detail.section, offsets=offsets)
    stops = (0.0, offsets[0] + reach, length - offsets[1] - reach, None)
    first, _, last = (Segment(section=detail.ends, start=a or 0.0, end=b) for a, b in pairwise(stops))
    return Member(nodes=nodes, section=detail.section, offsets=offsets, segments=(first, last))
