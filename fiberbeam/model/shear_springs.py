"""A joint's `shear` as a force-slip curve: given as points, or worked out for a deep span."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fiberbeam.capacity.deep_span import LoadShare
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.spelling import folded
from fiberbeam.inputs.units import NOT_NEGATIVE, Distance, Force, Length, SpanLength


class ShearCurve(Spec):
    """`points` are [slip, force] in rising slip, the same either way. The last force holds."""

    points: Annotated[tuple[tuple[Distance, Annotated[Force, NOT_NEGATIVE]], ...], Field(min_length=1, max_length=1000)]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if any(b[0] <= a[0] for a, b in pairwise(self.points)):
            raise ValueError("the slips of points must rise from each point to the next; sort them")
        if not all(next((point for point in self.points if any(point)), (0, 0))):
            raise ValueError("the first of points after [0, 0] sets the stiffness; give it a slip and a force")
        return self


class DeepShear(Spec):
    """The shear spring of a deep span, from the member's own section. The plates are lengths along the member.

    `shear_span` is by default the distance between the loads, supports or other members on either side of the joint.
    `load_share` is the span's shear over the load on the plate. `tie` is the face whose bars are in tension.
    """

    load_plate: Length
    support_plate: Distance
    shear_span: SpanLength | None = None
    load_share: LoadShare = 0.5
    aggregate: Distance = 20.0
    tie: Literal["bottom", "top"] = "bottom"


def curve_or(usual: type[Spec]) -> BeforeValidator:
    """Read a table as the kind of `shear` that has most of its keys."""
    kinds: tuple[type[Spec], ...] = (usual, ShearCurve, DeepShear)

    def read(table: Any) -> Any:
        if table is None or isinstance(table, kinds):
            return table
        if not isinstance(table, Mapping):
            raise ValueError("expected a table of friction and cohesion, of points, or of load_plate and support_plate")
        return max(kinds, key=lambda kind: len(kind.model_fields.keys() & map(folded, table))).model_validate(table)

    return BeforeValidator(read)
