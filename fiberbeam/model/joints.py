"""Interface-slip joints: cracks of no length, held by the anchorage of the bars that cross them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import NOT_NEGATIVE, POSITIVE, Distance, Force, Length, Ratio, Stress, convert
from fiberbeam.model.shear_springs import DeepShear, ShearCurve, curve_or

BondLaw = Literal["stepped", "cyclic"]


class Anchorage(Spec):
    """How bars are held beyond the joint.

    `developed` bars are long enough for any force. `straight`, `hooked` and `lap` bars have the embedded or lapped
    `length`. `continuous` bars cross a column of width `length` and are pulled from both sides. With `none`, they stop.
    `prism` bars run on in a member whose cracks are `length` apart, as in Shukri's (2015) hinge.

    `bond_law` is `stepped`, with one stress before yield and one after, or `cyclic`: Eligehausen's, peaking at `bond`.
    """

    type: Literal["developed", "straight", "hooked", "continuous", "lap", "prism", "none"] = "developed"
    length: Length | None = None
    bond: Annotated[Stress, POSITIVE] | None = None
    bond_yielded: Annotated[Stress, POSITIVE] | None = None
    bond_law: BondLaw | None = None

    @model_validator(mode="after")
    def _suits_its_bond_law(self) -> Self:
        if self.type == "prism" and self.bond_law == "stepped":
            raise ValueError("type = 'prism' has cyclic bond; delete bond_law")
        if self.bond_yielded and (self.type == "prism" or self.bond_law == "cyclic"):
            raise ValueError("bond_yielded belongs to stepped bond, and this bond is cyclic; delete it")
        return self

    @model_validator(mode="after")
    def _has_a_length_if_it_needs_one(self) -> Self:
        if self.type in ("developed", "none") and self.length is not None:
            raise ValueError(f"type = {self.type!r} takes no length; choose straight, hooked, continuous or lap")
        if self.type not in ("developed", "none") and self.length is None:
            raise ValueError(f"type = {self.type!r} needs a length; add it")
        return self


class ShearSlip(Spec):
    """The joint slides once its shear reaches `cohesion` (a force) plus `friction` times its compression."""

    friction: Annotated[Ratio, NOT_NEGATIVE]
    cohesion: Annotated[Force, POSITIVE]
    elastic_slip: Length = 0.1


class Interface(Spec):
    """The make-up of a joint. `top` and `bottom` replace `anchorage` for the bars above and below the centroid.

    Concrete bears between the two depths of `bearing`, measured from the top face. Without `shear`, nothing slides.
    """

    anchorage: Anchorage | None = None
    top: Anchorage | None = None
    bottom: Anchorage | None = None
    bearing: tuple[Distance, Distance] | None = None
    shear: Annotated[ShearSlip | ShearCurve | DeepShear | None, curve_or(ShearSlip)] = None

    @model_validator(mode="after")
    def _bearing_has_depth(self) -> Self:
        if self.bearing and self.bearing[0] >= self.bearing[1]:
            raise ValueError("bearing is [upper depth, lower depth] from the top face; put the smaller first")
        return self


def _station(value: Any) -> Any:
    return value if value in ("start", "end") else convert(value, "span")


class Joint(Interface):
    """A joint in `member`: at its `"start"` or `"end"` face, or at a distance from its first node."""

    member: str
    at: Annotated[Literal["start", "end"] | float, BeforeValidator(_station)]
