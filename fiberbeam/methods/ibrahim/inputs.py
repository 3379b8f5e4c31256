"""The inputs that Ibrahim's methods share, and their checks."""

import math
from functools import partial
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import POSITIVE, ConcreteStrength, Force, Length, convert

_RIGID = ("rigid", "fixed", "inf", "infinity")


def _stiffness(value: object) -> float:
    """In N/mm; infinite if rigid."""
    word = value.strip().lower() if isinstance(value, str) else None
    if value is None or word in _RIGID or (isinstance(value, float) and value == math.inf):
        return math.inf
    if word == "free":
        return 0.0
    try:
        stiffness = convert(value, "force per length")
    except ValueError as error:
        raise ValueError(f"{error}; or write 'rigid'") from None
    if stiffness < 0:
        raise ValueError(f"{stiffness:g} N/mm is negative; give the spring at each end, or write 'rigid'")
    return stiffness


def _at_least(size: float, least: float) -> float:
    if size < least:
        raise ValueError(
            f"{size:g} mm is too small for concrete. Bare numbers are mm; if this is in another unit, write it, "
            f"as in '{size:g} m'"
        )
    return size


Stiffness = Annotated[Any, BeforeValidator(_stiffness)]  # Not float, which a Spec holds to finite values.
Size = Annotated[Length, AfterValidator(partial(_at_least, least=10.0))]
Width = Annotated[Length, AfterValidator(partial(_at_least, least=1.0))]  # A strip of unit width is allowed.
Load = Annotated[Force, POSITIVE]


class Slab(Spec):
    span: Size
    height: Size

    @model_validator(mode="after")
    def _spans(self) -> Self:
        if self.span <= 2 * self.height:
            raise ValueError(
                f"span = {self.span:g} mm is no more than twice the height of {self.height:g} mm, so this is a block "
                "and not a slab; check both, and their units"
            )
        return self


class RestrainedSlab(Slab):
    fc: ConcreteStrength
    stiffness: Stiffness


class Strip(RestrainedSlab):
    width: Width
