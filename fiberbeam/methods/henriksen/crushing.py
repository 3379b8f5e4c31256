"""`crushing_rotation`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.methods.answer import Answer, Units, headline, table
from fiberbeam.methods.henriksen.crushing_model import HeavyBeam
from fiberbeam.methods.henriksen.drawing import draw_curve
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.output.plots.palette import BLUE

_DUCTILE_BAR = 0.05  # The least strain at fu of a class B bar in Eurocode 2


@dataclass(frozen=True, kw_only=True, eq=False)
class CrushingRotation(Answer):
    """The beam when its top fiber has lost all strength, and the `curve` that leads there."""

    work_rotation: float = headline("angle")
    curvature_rotation: float = headline("angle")
    midspan_rotation: float = headline("angle")
    peak_load: float = headline("force")
    yield_moment: float = headline("moment")
    ultimate_moment: float = headline("moment")
    ultimate_deflection: float = headline("length")
    ultimate_curvature: float = headline("curvature")
    compression_depth: float = headline("length")
    crushing_length: float = headline("length")
    crushing_strain: float = headline()
    steel_strain: float = headline()
    curve: Mapping[str, Floats] = table(
        displacement="length", load="force", curvature="curvature", compression_depth="length"
    )

    def _draw(self, ax: Any, units: Units) -> None:
        draw_curve(ax, units, self.curve, f"Concrete crushes: {self.work_rotation:.3g} rad", BLUE)


def crushing_rotation(
    *,
    width: Value,
    depth: Value,
    span: Value,
    steel_area: Value,
    fy: Value,
    fc: Value,
    Es: Value = 200000.0,
    Ec: Value | None = None,
    beta: float = 8.0,
    wc: Value = 4.0,
) -> CrushingRotation:
    """The rotation at which a beam in three-point bending crushes (Henriksen 1999, chapter 3).

    `depth` is the effective depth. Concrete loses its strength by shortening `wc` over `beta` compression depths.
    """
    beam = checked(HeavyBeam, locals())
    answer = crush(beam)
    if answer.steel_strain <= _DUCTILE_BAR:
        return answer
    warning = f"the bars reach a strain of {answer.steel_strain:.1%} and may break first; use rotation_capacity"
    return replace(answer, warnings=(*answer.warnings, warning))


def crush(beam: HeavyBeam) -> CrushingRotation:
    if beam.steel_area >= beam.width * beam.depth / 4:
        raise ModelError(f"steel_area: {beam.steel_area:g} mm2 is a quarter of the section or more; check the units")
    top, zone, moment = beam.hinge()
    deflection, elastic, plastic = beam.deflections(top, zone, moment)
    curve = {"displacement": deflection, "load": 4 * moment / beam.span, "curvature": top / zone, "top_strain": top}
    curve = {name: np.append(0.0, values) for name, values in curve.items()}
    curve["compression_depth"] = np.append(beam.elastic_zone, zone)
    yield_moment, steel_strain = beam.block_moment(beam.tension), top * (beam.depth - zone) / zone
    return CrushingRotation(
        work_rotation=float(np.trapezoid(curve["load"], curve["displacement"]) / yield_moment),  # Eq. 3.42
        curvature_rotation=float(plastic[-1]),
        midspan_rotation=float(4 * (deflection[-1] - elastic[-1]) / beam.span),  # Eq. 3.44
        peak_load=float(curve["load"].max()),
        yield_moment=yield_moment,
        ultimate_moment=float(moment[-1]),
        ultimate_deflection=float(deflection[-1]),
        ultimate_curvature=float(top[-1] / zone[-1]),
        compression_depth=float(zone[-1]),
        crushing_length=float(beam.beta * zone[-1]),
        crushing_strain=float(top[-1]),
        steel_strain=float(steel_strain.max()),
        curve=curve,
        warnings=tuple(_warnings(beam, zone[-1], steel_strain.max())),
    )


def _warnings(beam: HeavyBeam, zone: float, steel_strain: float) -> Iterator[str]:
    yield from beam.warnings()
    if steel_strain < beam.fy / beam.Es:
        yield "the beam is over-reinforced: its bars never yield, so the yield moment and work rotation are nominal"
    if zone > beam.width:
        yield (
            f"the compression zone is {zone:.4g} mm deep, more than width: it may fail sideways, "
            "over a shorter length than the method takes"
        )
