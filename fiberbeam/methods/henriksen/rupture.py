"""`rupture_rotation`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.methods.answer import Answer, Quantity, Units, headline, table
from fiberbeam.methods.henriksen.drawing import draw_curve
from fiberbeam.methods.henriksen.rupture_model import LightBeam
from fiberbeam.methods.inputs import Value, checked
from fiberbeam.output.plots.palette import ORANGE

_FIRST_TO_CRUSH = 0.0025  # Of the gross area: from here on, Henriksen's beams failed in either way.


@dataclass(frozen=True, kw_only=True, eq=False)
class RuptureRotation(Answer):
    """The beam when its bars break at midspan, and the `curve` that leads there.

    `rotation` is `work_rotation` plus `crack_rotation`. `crack_positions` are measured from midspan.
    """

    rotation: float = headline("angle")
    work_rotation: float = headline("angle")
    crack_rotation: float = headline("angle")
    cracks: int = headline()
    cracking_moment: float = headline("moment")
    cracking_load: float = headline("force")
    cracking_deflection: float = headline("length")
    yield_moment: float = headline("moment")
    ultimate_moment: float = headline("moment")
    peak_load: float = headline("force")
    ultimate_deflection: float = headline("length")
    debonded_length: float = headline("length")
    crack_positions: Floats = field(repr=False)
    crack_widths: Floats = field(repr=False)
    curve: Mapping[str, Floats] = table(displacement="length", load="force")

    def _tables(self) -> dict[str, dict[str, Quantity]]:
        cracks = {"position": Quantity(self.crack_positions, "length"), "width": Quantity(self.crack_widths, "length")}
        return super()._tables() | {"cracks": cracks}

    def _draw(self, ax: Any, units: Units) -> None:
        draw_curve(ax, units, self.curve, f"Bars break: {self.rotation:.3g} rad (cracks: {self.cracks})", ORANGE)


def rupture_rotation(
    *, width: Value, height: Value, depth: Value, span: Value, diameter: Value, fy: Value, fu: Value, eps_u: Value,
    fc: Value, count: int = 1, Es: Value = 200000.0, eps_sh: Value | None = None, f_sh: Value | None = None,
    Ec: Value | None = None, ft: Value | None = None, bond: Value = 5.0, fracture_energy: Value = 0.12,
) -> RuptureRotation:  # fmt: skip
    """The rotation at which the bars of a beam in three-point bending break (Henriksen 1999, chapter 2).

    `depth` is the effective depth. The steel's law is straight from yield to (`eps_sh`, `f_sh`), and on to
    (`eps_u`, `fu`). `bond` is the friction on a debonded bar.
    """
    beam = checked(LightBeam, locals())
    if beam.is_too_heavy():
        raise ModelError(
            "the bars are too strong, or too well bonded, to break at a discrete crack; "
            "use crushing_rotation, or check count, diameter and bond"
        )
    answer, ratio = rupture(beam), beam.steel_area / (beam.width * beam.height)
    if round(ratio, 4) <= _FIRST_TO_CRUSH:
        return answer
    warning = f"with {ratio:.2%} of steel the concrete may crush first; use rotation_capacity"
    return replace(answer, warnings=(*answer.warnings, warning))


def rupture(beam: LightBeam) -> RuptureRotation:
    (cracking, at_cracking), ultimate = beam.uncracked(), beam.ultimate_moment
    if ultimate <= cracking:
        raise ModelError(
            f"the beam has less than minimum steel: its bars hold {ultimate / 1e6:.4g} kN m, but it cracks at "
            f"{cracking / 1e6:.4g} kN m, so under a rising load it breaks as it cracks. "
            "Raise count or diameter, or run the beam as a [beam] model"
        )
    places, opened_at = beam.cracks()
    curve, widths = beam.curve(places, opened_at), beam.openings(ultimate, places)[0]
    debonded = beam.cracked(ultimate * (1 - 2 * places / beam.span))[2]
    yield_moment, peak, cracks = beam.block_moment(beam.steel_area * beam.fy), curve["load"][-1], 2 * places.size - 1
    recovered = peak * at_cracking * ultimate / cracking / 2
    work = float(np.trapezoid(curve["load"], curve["displacement"]) - recovered) / yield_moment  # Eq. 2.18
    cracking_work = cracks * beam.width * beam.height * beam.fracture_energy / yield_moment
    return RuptureRotation(
        rotation=work + cracking_work,
        work_rotation=work,
        crack_rotation=cracking_work,
        cracks=cracks,
        cracking_moment=cracking,
        cracking_load=4 * cracking / beam.span,
        cracking_deflection=at_cracking,
        yield_moment=yield_moment,
        ultimate_moment=ultimate,
        peak_load=float(peak),
        ultimate_deflection=float(curve["displacement"][-1]),
        debonded_length=float(debonded[0]),
        crack_positions=np.append(-places[:0:-1], places),
        crack_widths=np.append(widths[:0:-1], widths),
        curve=curve,
        warnings=tuple(_warnings(beam, cracking > yield_moment, places[-1] + debonded[-1])),
    )


def _warnings(beam: LightBeam, yields_at_once: bool, reach: float) -> Iterator[str]:
    yield from beam.warnings()
    if beam.fu < 1.01 * beam.fy:
        yield "the steel hardly hardens, so its yield cannot spread from the crack: beams can rotate further than this"
    if yields_at_once:
        yield "the bars yield as soon as the beam cracks: it is close to minimum steel, and sensitive to ft"
    if reach > beam.span / 2:
        yield (
            f"the bars debond to {reach:.4g} mm from midspan, past the supports: "
            "they may pull out, which the method leaves out"
        )
