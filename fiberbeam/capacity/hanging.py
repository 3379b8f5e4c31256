"""What holds a slab once it has punched (Fernandez Ruiz, Mirzaei and Muttoni 2013). See docs/punching.md."""

import math
from typing import NamedTuple

from fiberbeam import calibration
from fiberbeam.materials.law import Law, respond
from fiberbeam.sections.slab import SlabBars
from fiberbeam.sections.slab_column import Integrity

# Published: the stress that tears concrete out over the bars, over sqrt(fc) (Model Code 2010, 7.3.5.6).
_BREAKOUT = 0.5


class Hanging(NamedTuple):
    """Integrity bars carry a `force` at the `slip` that breaks them, unless the concrete over them `tears` first."""

    force: float = 0.0
    slip: float = 0.0
    tears: float = 0.0


def peeling(layer: SlabBars, cover: float, fc: float) -> float:
    """What the bars of the tension face carry by their cover, for a unit width (EN 1992-1-1:2023, Eq. 12.12)."""
    width = min(layer.spacing - layer.diameter, 6 * layer.diameter, 4 * cover)
    return math.sqrt(fc) * layer.diameter * max(width, 0.0) / layer.spacing


def hanging(bars: Integrity, steel: Law, widths: list[float], depth: float, fc: float, ductility: float) -> Hanging:
    """`widths` are those of the column's faces that have a slab. `depth` is from these bars to the tension face's.

    The bars are straight from the column to where the cone's crack meets those, so their strain sets their slope.
    """
    breaks = steel.fracture_strain if math.isfinite(steel.fracture_strain) else calibration.STIRRUP_FRACTURE
    slope = math.acos(1 / (1 + ductility * breaks))
    force = len(widths) * bars._area * respond(steel, 0.999 * breaks)[0].item() * math.sin(slope)
    breadth = sum(width * (bars.count - 1) / bars.count + math.pi * depth / 2 for width in widths)
    return Hanging(
        force, calibration.PUNCHING_CONE * depth * math.tan(slope), _BREAKOUT * math.sqrt(fc) * depth * breadth
    )
