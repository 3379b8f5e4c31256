"""`deep_beam_kinematics`: a shear span's deformations from its two degrees of freedom."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from numpy.typing import ArrayLike
from pydantic import Field as Limits

from fiberbeam.capacity.deep_span import DEEP, Geometry
from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Count
from fiberbeam.inputs.units import NOT_NEGATIVE, Distance, Ratio
from fiberbeam.methods.answer import Answer, Units, headline
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.methods.mihaylov.drawing import draw, write_vtk
from fiberbeam.methods.mihaylov.field import Field

GREATEST_STRAIN = 0.05
_GREATEST_SLIP = 0.1  # Of the height.


class Cracked(Geometry):
    extra_cracks: Annotated[Count, Limits(ge=0, le=100)]
    crack_spacing: Distance

    def field(self, tie_strain: float, clz_displacement: float) -> Field:
        return Field(self, (self.shear_span - self.support_plate / 2) / self.height, tie_strain, clz_displacement)


class _Deformed(Cracked):
    tie_strain: Annotated[Ratio, NOT_NEGATIVE]
    clz_displacement: Distance


@dataclass(frozen=True, kw_only=True, eq=False)
class DeepBeamKinematics(Answer):
    """`deflection` is the load's, from the support. `crack_width` and `slip` are those of the critical crack.

    `dowel_length` is the length of bar between its two kinks at the foot of that crack.
    """

    tie_strain: float = headline()
    clz_displacement: float = headline("length")
    deflection: float = headline("length")
    crack_width: float = headline("length")
    slip: float = headline("length")
    dowel_length: float = headline("length")
    crack_angle: float = headline("angle")
    _field: Field = field(repr=False)

    def displacement(self, x: ArrayLike, z: ArrayLike) -> Floats:
        """(u_x, u_z) relative to the load point, at `x` from the load towards the support and `z` above the soffit."""
        return self._field.displacement(x, z)

    def _draw(self, ax: Any, units: Units) -> None:
        draw(ax, units, self._field)

    def _write_more(self, folder: Path) -> None:
        write_vtk(folder, self._field)


def deformations(span: Cracked, tie_strain: float, clz_displacement: float) -> dict[str, Any]:
    """The attributes of a `DeepBeamKinematics`, but for its warnings (Eq. 5 to 7)."""
    shape = span.field(tie_strain, clz_displacement)
    angle, length = math.atan2(1, shape.cot), max(2.5 * (span.height - span.depth) * shape.cot, span.crack_spacing)
    opening = clz_displacement * math.cos(angle) / (span.extra_cracks + 1)
    return {
        "tie_strain": tie_strain,
        "clz_displacement": clz_displacement,
        "deflection": shape.deflection,
        "crack_width": tie_strain * length / (2 * math.sin(angle)) + opening,
        "slip": clz_displacement * math.sin(angle),
        "crack_angle": angle,
        "dowel_length": length,
        "_field": shape,
    }


def slenderness(span: Geometry) -> Iterator[str]:
    if (ratio := span.shear_span / span.depth) > DEEP:
        yield f"the shear span is {ratio:.2f} effective depths; beyond {DEEP:g}, beam action may govern instead"


def deep_beam_kinematics(
    *,
    height: Value,
    depth: Value,
    shear_span: Value,
    support_plate: Value,
    tie_strain: Value,
    clz_displacement: Value,
    extra_cracks: int = 0,
    crack_spacing: Value = 0.0,
) -> DeepBeamKinematics:
    """A diagonally cracked shear span (Mihaylov, Bentz and Collins 2011). `depth` is the effective depth.

    `tie_strain` is the mean strain of the bottom bars, and `clz_displacement` the shear displacement of the critical
    loading zone. `extra_cracks` counts diagonal cracks above the critical one. `crack_spacing`, along the bars, is a
    lower limit on the dowel length.
    """
    span = checked(_Deformed, dict(locals()))
    if span.tie_strain > GREATEST_STRAIN:
        raise ModelError(
            f"tie_strain: {span.tie_strain:g} is beyond the small movements of the model, which end at "
            f"{GREATEST_STRAIN:g}; for a percentage, write '{span.tie_strain:g} %'"
        )
    if span.clz_displacement > _GREATEST_SLIP * span.height:
        raise ModelError(
            f"clz_displacement: {span.clz_displacement:g} mm is over a tenth of the height, and the model is for "
            "small movements; check the units"
        )
    keys = deformations(span, span.tie_strain, span.clz_displacement)
    return DeepBeamKinematics(**keys, warnings=tuple(slenderness(span)))
